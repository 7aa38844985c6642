//! A least-squares readout for a task, trained on the first samples and tested on the rest.

use super::errors::Errors;
use super::regress;
use crate::error::{Result, error, refuse};
use crate::numeric::Matrix;
use crate::numeric::stats::{Spread, nrmse};
use crate::report::excerpt::{COMPARED, bounded};
use crate::text::counted;

const TRAINING_SHARE: f64 = 0.7;
const LEAST_TEST: usize = 20;

pub struct Trained {
    /// On every sample, in the target's standard deviations from its mean.
    pub output: Vec<f64>,
    /// The output's variance where there is a target, on the same scale.
    pub power: f64,
    /// Of training, and of the test.
    pub nrmse: [f64; 2],
    /// Of the test's error.
    pub interval: Option<[f64; 2]>,
    pub samples: [usize; 2],
    /// The target and the output on the first test samples, in the target's units.
    pub traces: [Vec<f64>; 2],
}

/// `wanted` has the target's value on each sample of the whitened `series`, or NaN.
pub fn train(series: &mut Vec<Vec<f32>>, wanted: &[f64], name: &str) -> Result<Trained> {
    let known: Vec<usize> = (0..wanted.len()).filter(|&t| wanted[t].is_finite()).collect();
    let split = (TRAINING_SHARE * known.len() as f64) as usize;
    if split <= series.len() + 1 || known.len() - split < LEAST_TEST {
        refuse!(
            "Only {} have a value for {name}: too few to train a readout and test it.",
            counted(known.len(), "sample");
            "record for longer";
            "choose another task"
        );
    }
    let constant = || {
        error!(
            "The task is constant on the training or the test samples, so its error has no scale.";
            "choose another than {name}"
        )
    };
    let spread = Spread::of(known.iter().map(|&t| wanted[t])).ok_or_else(constant)?;
    let z: Vec<f64> = wanted.iter().map(|&y| spread.standard(y)).collect();
    let mut training = vec![false; z.len()];
    known[..split].iter().for_each(|&t| training[t] = true);
    // The intercept.
    series.push(vec![1.0; z.len()]);
    let output = regress::fitted(series, &z, &training);
    series.pop();

    let [z, guess] = [&z, &output].map(|all| known.iter().map(|&t| all[t]).collect::<Vec<_>>());
    let error =
        |part: std::ops::Range<usize>| nrmse(&z[part.clone()], &guess[part]).ok_or_else(constant);
    let trace = |series: &Vec<f64>| {
        let first = series[split..].iter().take(COMPARED);
        first.map(|y| bounded(spread.mean + spread.deviation * y)).collect()
    };
    let tested = |all: &[f64]| Matrix::from_column_slice(known.len() - split, 1, &all[split..]);
    let errors = Errors::of(&tested(&z), [&tested(&guess)]);
    Ok(Trained {
        interval: errors.map(|[errors]| errors.interval.map(f64::sqrt)),
        power: Spread::of_slice(&guess).map_or(0.0, |spread| spread.deviation.powi(2)),
        nrmse: [error(0..split)?, error(split..known.len())?],
        samples: [split, known.len() - split],
        traces: [&z, &guess].map(trace),
        output,
    })
}
