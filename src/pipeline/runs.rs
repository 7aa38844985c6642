//! What further runs share with the one that was analysed: a simulator's, and those of a paired drive.

use super::setup::Setup;
use crate::basis::design::{Design, Run};
use crate::data::{Rerun, Source};
use crate::estimate::agreement::agreement;
use crate::estimate::ceiling::Measured;
use crate::numeric::whiten::Chores;
use crate::recording::clean;
use crate::recording::prepare::prepare;
use crate::recording::series::Series;
use crate::settings::Settings;
use crate::table::Table;

/// The most values of a run that is made only to be compared.
const MOST_VALUES: usize = 4_000_000;
/// The share of the rank that rounding may take.
const ROUNDING: f64 = 1e-5;

/// A simulator's measured causes.
#[derive(Clone, Copy)]
pub struct Reruns {
    /// What runs from two starts share, beyond what they share under different inputs.
    pub shared: Measured,
    /// What runs from one start do not share.
    pub noise: f64,
    /// What runs from one start share, and runs from two do not.
    pub start: f64,
    /// What runs from two starts share under different inputs.
    pub blind: f64,
}

/// The samples of the first trial among its first so many rows.
fn first_rows(setup: &Setup, rows: usize) -> Option<Design> {
    let (design, end) = (&setup.plan.design, rows.min(setup.prepared.recording.trials[0].end));
    let runs = design.runs(0..design.samples()).into_iter().filter(|run| run.rows.start < end);
    let design = design
        .on(runs.map(|run| Run { rows: run.rows.start..run.rows.end.min(end), ..run }).collect());
    (design.samples() >= 2 * setup.whitening.white.rank() + 32).then_some(design)
}

fn whitened(setup: &Setup, states: &[Series], design: &Design, chores: Chores) -> Vec<Vec<f32>> {
    setup.whitening.series((states, design), 0..design.samples(), chores)
}

/// `None` for a recording, and if a further run diverges. `resolved` is the total of the terms.
pub fn reruns(setup: &Setup, source: &Source, resolved: f64, chores: Chores) -> Option<Reruns> {
    let Source::Simulation { simulation } = source else { return None };
    let Setup { prepared, plan, removed, .. } = setup;
    let (recording, rank) = (&prepared.recording, setup.whitening.white.rank() as f64);
    let averaged = prepared.repeats.as_ref().filter(|_| prepared.unaveraged().is_none());
    let repeats = averaged.map_or(1, |repeats| repeats.sequences[0].len());
    let affordable = MOST_VALUES / (repeats * recording.states.len());
    let rows = recording.trials[0].len().min(plan.washout + affordable.max(10 * rank as usize));
    let design = first_rows(setup, rows)?;

    let trial = prepared.settings.trial.clone().filter(|_| repeats > 1);
    let settings = Settings { trial, only_repeat: None, ..prepared.settings.clone() };
    let rerun = |number: u32, other_start: bool, other_input: bool| {
        let steps = rows * prepared.hold;
        let columns = simulation.rerun(number, Rerun { steps, repeats, other_start, other_input });
        let table = Table::of_numbers(columns.ok()?);
        let mut run = prepare(&table, &settings).ok()?.recording;
        (run.rows() == rows && run.states.len() == recording.states.len()).then_some(())?;
        if removed.trend || setup.is_temporal() {
            clean::likewise(&mut run, &plan.analysed(), removed.trend, setup.is_temporal());
        }
        Some(whitened(setup, &run.states, &design, chores))
    };
    let own = match prepared.unaveraged() {
        Some(repeats) => whitened(setup, &repeats.states(1), &design, chores),
        None => whitened(setup, &recording.states, &design, chores),
    };

    let mut shared = agreement(&own, &rerun(1, true, false)?)?;
    let mut same_start = Measured { value: rank, error: 0.0 };
    if shared.value < (1.0 - ROUNDING) * rank {
        same_start = agreement(&own, &rerun(2, false, false)?)?;
    }
    let noise =
        Some(rank - same_start.value).filter(|&noise| noise > ROUNDING * rank).unwrap_or(0.0);
    let apart = Measured {
        value: same_start.value - shared.value,
        error: same_start.error.hypot(shared.error),
    };
    // Without noise, whatever keeps two runs apart is their start.
    let start = if noise == 0.0 || apart.is_detected() { apart.value.max(0.0) } else { 0.0 };
    let mut blind = 0.0;
    if (shared.value - resolved).abs() > 0.02 * rank {
        let whatever = agreement(&own, &rerun(3, true, true)?)?;
        if whatever.value.abs() > 3.0 * whatever.error {
            (blind, shared.error) = (whatever.value, shared.error.hypot(whatever.error));
            shared.value -= blind;
        }
    }
    Some(Reruns { shared, noise, start, blind })
}

/// For each related run of a paired drive that can be used, its correlation and what it shares with the first.
pub fn related(setup: &Setup, chores: Chores) -> Vec<(f64, Measured)> {
    let prepared = &setup.prepared;
    let repeats =
        prepared.unaveraged().filter(|repeats| repeats.shift == 0 && !prepared.related.is_empty());
    let Some(first) = repeats.map(|repeats| repeats.states(1)) else { return Vec::new() };
    let usable = prepared.related.iter().filter(|related| related.is_regular);
    let shared = usable.filter_map(|related| {
        let design = first_rows(setup, related.run.rows())?;
        let [a, b] =
            [&first, &related.run.states].map(|states| whitened(setup, states, &design, chores));
        Some((related.correlation, agreement(&a, &b)?))
    });
    shared.collect()
}
