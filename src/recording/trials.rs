//! Trials of one system should differ only in their inputs. These are the ways in which real ones differ more.

use super::plan::Plan;
use super::series::Recording;
use crate::numeric::series::{Basis, delayed, innovations};
use crate::numeric::stats::{self, Spread, correlation, standardised};
use std::ops::Range;

/// States that are enough to tell.
const STATES: usize = 32;
/// Blocks of a trial, whose means show how far its own may stray by chance.
const BLOCKS: usize = 12;
/// Delays at which responses are compared, and the samples that a trial needs for that.
const DELAYS: isize = 10;
const LEAST_SAMPLES: usize = 100;

/// The samples of each trial that has any, counted through all trials.
fn samples(recording: &Recording, analysed: &[bool]) -> Vec<Range<usize>> {
    let mut trials = recording.trials.clone();
    trials.sort_by_key(|trial| trial.start);
    let mut end = 0;
    let ranges = trials.into_iter().map(|trial| {
        let start = end;
        end += analysed[trial].iter().filter(|&&is_sample| is_sample).count();
        start..end
    });
    ranges.filter(|samples| !samples.is_empty()).collect()
}

fn some_states<'a>(
    recording: &'a Recording,
    plan: &'a Plan,
) -> impl Iterator<Item = Vec<f64>> + 'a {
    let states = recording.states.iter().step_by(recording.states.len().div_ceil(STATES).max(1));
    states.map(|state| plan.standardised(&state.values))
}

/// Whether the means of a series differ between the trials by far more than between blocks of one.
fn has_offsets(series: &[f64], trials: &[Range<usize>]) -> bool {
    let (mut between, mut within, mut freedom) = (0.0, 0.0, 0.0);
    for trial in trials {
        let values = &series[trial.clone()];
        let (mean, count) = (stats::mean(values), (values.len() / 25).clamp(2, BLOCKS));
        let blocks = values.chunks(values.len().div_ceil(count));
        between += values.len() as f64 * mean * mean;
        freedom += blocks.len() as f64 - 1.0;
        within += blocks
            .map(|block| block.len() as f64 * (stats::mean(block) - mean).powi(2))
            .sum::<f64>();
    }
    let count = trials.len() as f64 - 1.0;
    let ratio = (between / count) / (within / freedom).max(1e-300);
    // The blocks of a slow state are alike, which raises the ratio by itself, so a third of it has to suffice.
    freedom > 0.0 && stats::f_tail(ratio / 3.0, count, freedom) < 1e-4
}

/// Subtracts from the states their mean in each trial, if those differ beyond chance. Otherwise that would only
/// take a little of the response with it. Returns whether it did.
pub fn centre(recording: &mut Recording, plan: &Plan) -> bool {
    let analysed = plan.analysed();
    let trials = samples(recording, &analysed);
    if trials.len() < 2 {
        return false;
    }
    // An offset that is small in every state may still swamp a weak direction among them.
    let mut basis = Basis::default();
    let is_offset = |state: Vec<f64>| {
        has_offsets(&state, &trials)
            || basis.add(&state) && has_offsets(&basis.series[basis.series.len() - 1], &trials)
    };
    if !some_states(recording, plan).any(is_offset) {
        return false;
    }
    for state in &mut recording.states {
        let mean = |rows: Range<usize>| {
            let own: Vec<f64> =
                rows.filter(|&row| analysed[row]).map(|row| state.values[row]).collect();
            (!own.is_empty()).then(|| stats::mean(&own))
        };
        let means: Vec<Option<f64>> = recording.trials.iter().cloned().map(mean).collect();
        let (whole, before) =
            (mean(0..analysed.len()).unwrap_or(0.0), Spread::of_slice(&state.values));
        for (trial, mean) in recording.trials.iter().zip(means) {
            state.values.to_mut()[trial.clone()]
                .iter_mut()
                .for_each(|x| *x += whole - mean.unwrap_or(whole));
        }
        // What rounding leaves of a level that is set for each trial must not count as a state.
        let after = Spread::of_slice(&plan.design.sampled(&state.values));
        if after
            .zip(before)
            .is_some_and(|(after, before)| after.deviation < 1e-9 * before.deviation)
        {
            state.values.to_mut().iter_mut().filter(|x| x.is_finite()).for_each(|x| *x = whole);
        }
    }
    true
}

/// The share of the states' response to the input that differs between the trials, if that is beyond doubt.
pub fn difference(recording: &Recording, plan: &Plan) -> Option<f64> {
    let mut trials = samples(recording, &plan.analysed());
    trials.retain(|trial| trial.len() >= LEAST_SAMPLES);
    (trials.len() > 1).then_some(())?;
    let input = innovations(&recording.inputs[0].values);
    let square = standardised(&input.iter().map(|x| x * x).collect::<Vec<_>>());
    let past = (0..DELAYS).flat_map(|delay| {
        [&input, &square].map(|series| plan.design.sampled(&delayed(series, delay)))
    });
    let past: Vec<Vec<f64>> = past.collect();
    let (mut whole, mut between, mut within) = (0.0, 0.0, 0.0);
    for state in some_states(recording, plan) {
        for feature in &past {
            // The slope in each half of each trial.
            let slope = |rows: Range<usize>| {
                let spread = Spread::of_slice(&feature[rows.clone()])
                    .filter(|spread| spread.deviation > 0.05)?;
                let centred = standardised(&feature[rows.clone()]);
                Some(correlation(&centred, &state[rows], 0) / spread.deviation)
            };
            let halves = |trial: &Range<usize>| {
                let middle = trial.start.midpoint(trial.end);
                Some([slope(trial.start..middle)?, slope(middle..trial.end)?])
            };
            let Some(halves) = trials.iter().map(halves).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let slopes: Vec<f64> = halves.iter().map(|[a, b]| a.midpoint(*b)).collect();
            let (mean, count) = (stats::mean(&slopes), slopes.len() as f64);
            whole += halves.iter().map(|[a, b]| a * b).sum::<f64>();
            between += slopes.iter().map(|slope| (slope - mean).powi(2)).sum::<f64>();
            within += halves.iter().map(|[a, b]| (a - b).powi(2) / 4.0).sum::<f64>()
                * (count - 1.0)
                / count;
        }
    }
    let share = (between - within) / whole;
    let certain = 1.5 + 2.5 / (trials.len() as f64 - 1.0).sqrt();
    (between > certain * within && share > 0.05).then_some(share.min(1.0))
}
