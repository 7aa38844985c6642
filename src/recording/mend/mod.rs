//! Mends the faults of a recording that are beyond doubt, and says what it did.
//!
//! `order`, `frozen` and `glitches` look at the rows alone. The others hold the record against a small model of the
//! response, which is in `model`: does every stretch of it fit, and would another alignment or scale fit better?
//!
//! That model keeps only what the states' own last row does not foretell, so even a slow device answers sharply, at
//! one or two lags of the input and its square. The Viterbi algorithm finds the likeliest alignment of each eight
//! rows. The same model compares the runs' scales, finds the first answer, and shows where the response changes.

mod align;
mod change;
mod frozen;
mod glitches;
mod model;
mod onset;
mod order;
mod remedy;
mod runs;
mod track;

use super::series::Recording;
use crate::finding::{Repair, Warning};
use crate::table::{Table, timeline};
use crate::text::grouped;
use model::Model;
use std::ops::Range;

#[derive(Default)]
pub struct Findings {
    pub repairs: Vec<Repair>,
    /// What does not fit and has no sure remedy.
    pub doubts: Vec<Warning>,
    /// Whether time stamps vouch for the order of the rows.
    is_in_order: bool,
}

impl Findings {
    /// Of the rows as they were saved. `time` is the column of their stamps.
    pub fn order(&mut self, recording: &mut Recording, table: &Table, time: Option<usize>) {
        let stamps = time.and_then(|time| order::stamps(&table.columns[time]));
        let stamps = stamps.as_deref();
        self.is_in_order =
            stamps.is_some() && time.is_some_and(|time| timeline::is_time(&table.columns[time]));
        self.repairs.extend(order::drop_doubles(recording, stamps));
        self.repairs.extend(stamps.and_then(|stamps| order::sort(recording, stamps)));
    }

    pub fn readings(&mut self, recording: &mut Recording) {
        self.repairs.extend(frozen::remove(recording));
        self.repairs.extend(glitches::remove(recording));
    }

    /// Of the rows of some `repeats` of one input.
    pub fn repeats(&mut self, recording: &Recording, repeats: &mut Vec<Range<usize>>) {
        self.repairs.extend(runs::drop_derived(recording, repeats));
    }

    /// Of rows that are steps, in which each channel has so many `nodes`. Unless the start `is_open`, the first
    /// states stay with the input that they have.
    pub fn alignment(&mut self, recording: &mut Recording, nodes: usize, is_open: bool) {
        self.repairs.extend(runs::match_inputs(recording));
        let Some(mut model) = Model::of(recording) else {
            return self.repairs.extend(runs::match_units(recording, None));
        };
        let mut apply = |model: &mut Model, recording: &Recording, repairs: Vec<Repair>| {
            if !repairs.is_empty() {
                *model = Model::of(recording).unwrap_or_else(|| model.clone());
            }
            self.repairs.extend(repairs);
        };
        if is_open && !self.is_in_order && !model.is_of_part {
            let repairs = onset::reverse(recording, &model).into_iter().collect();
            apply(&mut model, recording, repairs);
        }
        let repairs = align::slips(recording, &model);
        apply(&mut model, recording, repairs);
        if model.is_of_part {
            self.repairs.extend(runs::match_units(recording, None));
            let message = "Short stretches of the record answer the input, but the whole does not. The clocks of the input and \
                           the states may run apart, or the response may keep changing. Record both on one clock, or \
                           measure temporal capacity.";
            return self.doubts.extend(
                model::is_random(recording).then(|| Warning::new("device-changed", message)),
            );
        }
        let repairs = remedy::try_all(recording, &model, nodes);
        apply(&mut model, recording, repairs);
        let repairs = runs::match_units(recording, Some(&model));
        apply(&mut model, recording, repairs);
        if let Some(change) = change::find(recording, &model) {
            self.doubts.push(change.warning(recording));
        }
        self.repairs.extend(is_open.then(|| onset::realign(recording, &model)).flatten());
    }
}

impl Repair {
    /// At these `places` among the steps of a `recording`.
    fn new(code: &str, message: String, recording: &Recording, places: &[Range<usize>]) -> Self {
        let rows = places.iter().take(Self::MOST_PLACES).map(|place| {
            let [first, last] = [place.start, place.end - 1].map(|step| recording.origin(step) + 1);
            [first.min(last), first.max(last)]
        });
        Self { code: code.to_owned(), message, rows: rows.collect() }
    }
}

/// The number of a step's row in the table.
fn row(recording: &Recording, step: usize) -> String {
    grouped(recording.origin(step) as u64 + 1)
}

/// The ranges of neighbours among some rising `rows`.
fn ranges(rows: &[usize]) -> Vec<Range<usize>> {
    rows.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[run.len() - 1] + 1).collect()
}

/// The longest delay at which the states plainly answer the input.
pub fn reach(recording: &Recording) -> Option<usize> {
    Model::of(recording)?.taps.iter().map(|tap| tap.lag).max()?.try_into().ok()
}
