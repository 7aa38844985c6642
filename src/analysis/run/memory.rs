//! How much memory an analysis will need, and so how many workers the device can afford.
//!
//! The sizes are upper estimates of what is alive at the peak. `npm run bench` prints them beside
//! the memory really used.

use crate::analysis::prepare::Prepared;
use crate::analysis::settings::{Checked, Method};
use crate::basis::search::{MAX_TARGETS, Search};
use crate::basis::target;
use crate::capacity::explore::MOST_TERMS;
use crate::capacity::growth::{MOST_TARGETS, TOP_DEGREE};
use crate::capacity::team::HELD_VALUES;
use crate::error::{Result, refuse};
use crate::text::{counted, grouped};
use std::borrow::Cow;

/// Bytes up to which more workers are always welcome. Beyond it they may add a quarter.
const MODEST: f64 = 1.4e9;
/// A worker's engine, tiles, transforms and messages.
const WORKER: f64 = 30e6;
/// What the browser holds for each further worker in a large job, besides the engine's own memory.
const HELPER: f64 = 100e6;

/// In bytes.
pub struct Footprint {
    /// With one worker.
    pub alone: f64,
    each_helper: f64,
    rows: usize,
    states: usize,
}

impl Footprint {
    pub fn of(Prepared { table, recording, settings, .. }: &Prepared, checked: &Checked) -> Self {
        let (rows, states) = (recording.rows() as f64, recording.states.len() as f64);
        let (values, inputs) = (rows * states, recording.inputs.len());
        let temporal = settings.temporal == Some(true);

        let folded = recording.states.iter().any(|state| matches!(state.values, Cow::Owned(_)));
        let cleaned = temporal || settings.detrend == Some(true);
        let copies = 2.0 * f64::from(folded) + f64::from(cleaned);
        let data = 8.0 * (table.rows() as f64 * table.columns.len() as f64 + copies * values);

        let top = checked.search.as_ref().map_or(TOP_DEGREE, Search::top_degree);
        let polynomials = 4.0 * rows * (top * inputs) as f64;
        // The whitened states, the residual, and the states of the next shorter record. The
        // check-up's trends come and go before the last two.
        let series = 4.0 * values + (8.0 * values).max(220.0 * rows);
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
        let pairs = if checked.method == Method::Fit { 12.0 * terms * terms } else { 0.0 };
        let fit = 500.0 * targets + pairs + states * (130.0 * terms + 160.0 * states);

        let worker = WORKER + states * (12e3 + 24.0 * states);
        Self {
            alone: data + polynomials + series + scans + fit + worker,
            each_helper: worker + HELPER + 2.0 * polynomials,
            rows: recording.rows(),
            states: recording.states.len(),
        }
    }

    /// The most workers that fit into `available` bytes.
    pub fn workers(&self, available: f64) -> Result<usize> {
        if self.alone > available {
            let [needed, available] =
                [self.alone, available].map(|bytes| grouped((bytes / 1e7).ceil() as u64 * 10));
            refuse!(
                "{} of {} with this search need about {needed} MB of memory, and this device can \
                 spare about {available} MB. Use fewer rows, fewer states or a shorter search, or \
                 run the caplab command on a larger computer.",
                counted(self.rows, "row"),
                counted(self.states, "state")
            );
        }
        let allowed = available.min(MODEST.max(1.25 * self.alone));
        Ok((1.0 + (allowed - self.alone) / self.each_helper) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_device_gets_fewer_workers_and_then_a_refusal() {
        let job = |alone| Footprint { alone, each_helper: 1e8, rows: 1_000_000, states: 50 };
        assert_eq!([3.6e9, 1.15e9, 9e8].map(|spare| job(9e8).workers(spare)), [6, 3, 1].map(Ok));
        assert_eq!(job(2e9).workers(f64::INFINITY), Ok(6));
        let message = job(9e8).workers(4.5e8).unwrap_err().0;
        assert!(message.contains("about 900 MB") && message.contains("450 MB"), "{message}");
    }
}
