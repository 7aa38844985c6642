//! States that wander slowly, whatever the input does.

use super::plan::Plan;
use super::series::Recording;
use super::trends::Trends;
use crate::numeric::stats;
use std::ops::Range;

/// The states that drift, each with the share of its variance that is slow.
pub fn drifting(recording: &Recording, plan: &Plan) -> Vec<(usize, f64)> {
    let drift = Drift::new(recording, plan);
    let share = |values: &[f64]| drift.share(&plan.standardised(values));
    recording
        .states
        .iter()
        .enumerate()
        .filter_map(|(index, state)| Some((index, share(&state.values)?)))
        .collect()
}

/// Whether removing trends would end the drift of these states. Short trials share one trend, which
/// cannot follow a drift of each trial's own.
pub fn is_curable(recording: &Recording, plan: &Plan, states: &[usize]) -> bool {
    if !recording.has_short_trials() {
        return true;
    }
    let states = states.iter().map(|&state| recording.states[state].clone()).collect();
    let trials = recording.trials.clone();
    let mut cured =
        Recording { inputs: Vec::new(), states, trials, step: None, unit: None, origins: None };
    cured.remove_trends(&plan.analysed(), 3, &[]);
    drifting(&cured, plan).is_empty()
}

/// Polynomials of time on the samples of each trial.
struct Drift(Vec<Trial>);

/// A long trial's samples are added up, `step` at a time, which loses nothing that is slow.
struct Trial {
    samples: usize,
    step: usize,
    trends: Vec<Vec<f64>>,
}

impl Drift {
    const SLOW: usize = 3;
    const FASTER: usize = 8;
    const MOST_POINTS: usize = 30_000;

    fn new(recording: &Recording, plan: &Plan) -> Self {
        let analysed = plan.analysed();
        let trial = |rows: &Range<usize>| {
            let samples = analysed[rows.clone()].iter().filter(|&&used| used).count();
            let step = samples.div_ceil(Self::MOST_POINTS).max(1);
            let points = vec![true; samples / step];
            Trial {
                samples,
                step,
                trends: Trends::polynomial(&points, Self::SLOW + Self::FASTER).basis,
            }
        };
        Self(recording.trials.iter().map(trial).collect())
    }

    /// The share of a standardised state that is slow, if that is large, or small but far more
    /// than its faster wiggles suggest. Long memory makes a state wander too, at every speed.
    fn share(&self, values: &[f64]) -> Option<f64> {
        let (mut slow, mut faster, mut rest) = (0.0, 0.0, values);
        for Trial { samples, step, trends } in &self.0 {
            let points = rest.split_off(..*samples)?.chunks_exact(*step);
            let sums: Vec<f64> = points.map(|values| values.iter().sum()).collect();
            for (degree, trend) in trends.iter().enumerate() {
                let share = stats::dot(trend, &sums).powi(2) / (step * values.len()) as f64;
                *(if degree <= Self::SLOW { &mut slow } else { &mut faster }) += share;
            }
        }
        let chance = (self.0.len() * (Self::SLOW + 1)) as f64 / values.len() as f64;
        let stands_out = (slow > 0.3 && slow > faster) || (slow > 0.05 && slow > 8.0 * faster);
        (stands_out && slow > 5.0 * chance).then_some(slow)
    }
}
