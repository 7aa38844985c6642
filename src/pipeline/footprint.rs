//! How much memory an analysis will need, and so how many workers the device can afford.
//!
//! The sizes are upper estimates of what is alive at the peak. `npm run bench` prints them beside
//! the memory really used.

use super::checked::Checked;
use crate::basis::design::BLOCKS;
use crate::basis::search::{MAX_TARGETS, top_degree};
use crate::basis::target;
use crate::compute::team::HELD_VALUES;
use crate::error::Result;
use crate::estimate::fit::gram::MOST_STEPS;
use crate::estimate::search::MOST_TERMS;
use crate::estimate::search::growth::MOST_TARGETS;
use crate::estimate::thresholds::SPREADING;
use crate::memory::Memory;
use crate::recording::prepare::Prepared;
use crate::settings::Method;
use crate::text::counted;
use std::borrow::Cow;

/// Bytes up to which more workers are always welcome, which keeps the whole tab under 1.5 GB. A
/// larger job's workers may add a fifth.
const MODEST: f64 = 1.25e9;
/// A worker's engine and tiles, and the most that its spectra and messages add.
const WORKER: f64 = 12e6;
const BATCH: f64 = 45e6;
/// What the browser holds for each further worker, besides the engine's own memory.
const HELPER: f64 = 15e6;
/// For each value of the states: itself whitened, its residual, and the lead's copy of it for a
/// readout or for targets that overlap.
const SERIES: f64 = 12.0;

/// In bytes.
pub struct Footprint {
    /// With one worker.
    pub alone: f64,
    each_helper: f64,
    rows: usize,
    states: usize,
}

impl Footprint {
    pub fn of(
        prepared @ Prepared { table, recording, settings, .. }: &Prepared,
        checked: &Checked,
    ) -> Self {
        let (rows, states) = (recording.rows() as f64, recording.states.len() as f64);
        let (values, inputs) = (rows * states, recording.inputs.len());
        let temporal = settings.temporal == Some(true);

        let runs = prepared.runs();
        let folded = runs.states.iter().any(|state| matches!(state.values, Cow::Owned(_)));
        let cleaned = temporal || settings.detrend == Some(true);
        let copies = 2.0 * f64::from(folded) + f64::from(cleaned);
        let data = 8.0
            * (table.rows() as f64 * table.columns.len() as f64
                + copies * runs.rows() as f64 * states);
        // The mean as it is, as recorded and while it is renewed, and three sums for every block.
        let repeats = match prepared.repeats {
            Some(_) => 40.0 * values + 8.0 * (3 * BLOCKS + 16) as f64 * states * states,
            None => 0.0,
        };

        let top = top_degree(checked.search.as_ref());
        let polynomials = 4.0 * rows * (top * inputs) as f64;
        // The check-up's series come and go before there is a residual.
        let series = (SERIES * values).max(4.0 * values + 220.0 * rows);
        let scans = if temporal {
            4.0 * (values + values.max(HELD_VALUES as f64).min(8.0 * values))
        } else {
            0.0
        };

        let tops = vec![top; inputs];
        let targets = checked.search.as_ref().map_or(MOST_TARGETS as f64, |search| {
            let counts = search.0.iter().map(|(&d, &reach)| target::count(d, reach, &tops));
            counts.sum::<f64>().min(MAX_TARGETS as f64)
        });
        // Each frequency brings a cosine and a sine of many products.
        let targets = if temporal { 8.0 * targets } else { targets };
        let terms = targets.min(rows / 4.0).min(MOST_TERMS as f64);
        // Half a square of `f64` for the factor, and the sums of pairs on each of five records.
        let sums = (terms * terms).min(0.6 * (MOST_TERMS as f64).powi(2));
        let pairs =
            if checked.method == Method::Fit { 4.0 * terms * terms + 20.0 * sums } else { 0.0 };
        let ends = 8.0 * terms * (16 * recording.trials.len()).min(MOST_STEPS) as f64;
        let fit = 500.0 * targets + pairs + ends + states * (130.0 * terms + 160.0 * states);

        // The filters' basis, the groups on offer, and some copies of the states.
        let sampled = rows.min((SPREADING.samples as f64).max(6.0 * states));
        let spread =
            4.0 * sampled * (1.5 * (SPREADING.room as f64).min(sampled / 3.0) + 6.0 * states);
        let fit = fit + spread;

        let worker = WORKER + BATCH.min(900.0 * states * targets) + states * (12e3 + 24.0 * states);
        Self {
            alone: data + repeats + polynomials + series + scans + fit + worker,
            each_helper: worker + HELPER + 2.0 * polynomials,
            rows: recording.rows(),
            states: recording.states.len(),
        }
    }

    /// The most workers that the device can afford.
    pub fn workers(&self, spare: Memory) -> Result<usize> {
        let [rows, states] = [counted(self.rows, "row"), counted(self.states, "state")];
        let what = || format!("{rows} of {states} with this search");
        spare.check(self.alone, &what, "use fewer rows, fewer states or a shorter search")?;
        if spare.0.is_infinite() {
            return Ok(usize::MAX);
        }
        let allowed = spare.0.min(MODEST.max(1.2 * self.alone));
        Ok((1.0 + (allowed - self.alone) / self.each_helper) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_device_gets_fewer_workers_and_then_a_refusal() {
        let workers = |alone, spare| {
            Footprint { alone, each_helper: 1e8, rows: 1_000_000, states: 50 }
                .workers(Memory(spare))
        };
        assert_eq!([3.6e9, 1.15e9, 9e8].map(|spare| workers(9e8, spare)), [4, 3, 1].map(Ok));
        assert_eq!(workers(2.1e9, 3.6e9), Ok(5));
        let message = workers(9e8, 4.5e8).unwrap_err().to_string();
        assert!(message.contains("about 900 MB") && message.contains("450 MB"), "{message}");
    }
}
