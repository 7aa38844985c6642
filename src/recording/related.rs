//! The runs of a paired drive, whose inputs are related to the first one without being repeats of it.
//!
//! What a search has not found is partly the same in all of them, so like repeats they are no new samples.
//! They are set aside, and compared with the first input's run as wholes.

use super::series::Recording;
use crate::numeric::stats::{correlation, standardised};
use std::ops::Range;

/// A shorter trial may resemble another by chance.
const LEAST_STEPS: usize = 200;
/// The correlations from which an input is the same or the mirror image, and from which it is related.
const SAME: f64 = 0.95;
const RELATED: f64 = 0.3;
/// The first trials, among which the one that the others are compared with is chosen.
const TRIED: usize = 8;

pub struct Related<'a> {
    /// ρ, or −1 for the mirror image.
    pub correlation: f64,
    /// Whether its squares are related as ρ², which the bounds on the degrees rest on.
    pub is_regular: bool,
    /// Its one trial, whose rows go with those of the recording's first.
    pub run: Recording<'a>,
}

/// If a trial has a mirror image, this puts it first and takes out the runs that are related to it.
pub fn take<'a>(recording: &mut Recording<'a>) -> Vec<Related<'a>> {
    let trials = recording.trials.clone();
    if trials.len() < 2 {
        return Vec::new();
    }
    let of_power = |power: i32, [a, b]: [&Range<usize>; 2]| {
        let steps = a.len().min(b.len());
        let each = recording.inputs.iter().filter(|_| steps >= LEAST_STEPS).map(|input| {
            let [a, b] = [a, b].map(|rows| {
                let values = standardised(&input.values[rows.start..][..steps]).into_iter();
                standardised(&values.map(|x| x.powi(power)).collect::<Vec<_>>())
            });
            correlation(&a, &b, 0)
        });
        each.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    };
    let with =
        |first: usize| trials.iter().map(|other| of_power(1, [&trials[first], other])).collect();
    let firsts =
        (0..trials.len().min(TRIED)).rev().map(|first| -> (_, Vec<f64>) { (first, with(first)) });
    let mirrored = firsts.filter(|first| first.1.iter().any(|&rho| rho < -SAME));
    let repeats = |first: &(usize, Vec<f64>)| first.1.iter().filter(|&&rho| rho > SAME).count();
    let Some((first, correlations)) = mirrored.max_by_key(repeats) else { return Vec::new() };

    let (mut kept, mut related) = (vec![trials[first].clone()], Vec::new());
    for (rows, rho) in trials.iter().zip(correlations).filter(|trial| *trial.0 != trials[first]) {
        if rho > SAME || rho.abs() < RELATED {
            kept.push(rows.clone());
            continue;
        }
        let squares = of_power(2, [&trials[first], rows]);
        let is_binary = recording.inputs.iter().all(|input| {
            let values = &input.values[rows.clone()];
            let other = values.iter().find(|&&x| x != values[0]);
            values.iter().all(|x| *x == values[0] || Some(x) == other)
        });
        related.push(Related {
            correlation: if rho < -SAME { -1.0 } else { rho },
            is_regular: is_binary
                || (squares - rho * rho).abs() < 0.02 + 5.0 / (rows.len() as f64).sqrt(),
            run: only(recording, std::slice::from_ref(rows)),
        });
    }
    *recording = only(recording, &kept);
    related
}

fn only<'a>(recording: &Recording<'a>, trials: &[Range<usize>]) -> Recording<'a> {
    let mut only = recording.clone();
    only.pick(&trials.iter().map(|trial| trial.clone().map(Some).collect()).collect::<Vec<_>>());
    only
}
