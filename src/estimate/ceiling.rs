//! The noise ceiling: how much of the states repeats when the input does.
//!
//! With Σ the covariance of one run and G the covariance between repeats, the ceiling is tr(Σ⁻¹G). The
//! solutions of G·v = γ·Σ·v are the eigentasks, and γ is the share of each that repeats.
//!
//! Chance makes large γ too large and small ones too small. So each is also measured on blocks that were not used to
//! find it, and the two figures are weighted to cancel the bias. Those within three standard errors of zero get their
//! common mean, or zero if that is not significant either.

use super::noise::Scatter;
use crate::numeric::dense::{self, Matrix, product};
use crate::numeric::stats;
use crate::numeric::stats::falling;
use crate::numeric::symmetric::{transformed, variances_along, whitener};
use ordered_float::OrderedFloat;
use std::cmp::Reverse;

/// Each is scored on directions that the others gave.
const FOLDS: usize = 4;
/// Standard errors by which a share must exceed zero to count by itself.
const DETECTED: f64 = 3.0;

/// What some samples say of the whitened states.
#[derive(Clone)]
pub struct Moments {
    /// Of the mean over repeats.
    pub mean: Scatter,
    /// Of the repeats around that mean.
    pub noise: Scatter,
    /// Of the means for different inputs around their own mean at the same time, if there are any.
    pub inputs: Option<Scatter>,
}

impl Moments {
    fn sum(blocks: &[Self]) -> Self {
        let inputs = blocks.iter().filter_map(|block| block.inputs.as_ref());
        Self {
            mean: Scatter::sum(blocks.iter().map(|block| &block.mean)),
            noise: Scatter::sum(blocks.iter().map(|block| &block.noise)),
            inputs: blocks[0].inputs.as_ref().map(|_| Scatter::sum(inputs)),
        }
    }

    fn without(&self, part: &Self) -> Self {
        let inputs = self.inputs.as_ref().zip(part.inputs.as_ref());
        Self {
            mean: self.mean.without(&part.mean),
            noise: self.noise.without(&part.noise),
            inputs: inputs.map(|(all, part)| all.without(part)),
        }
    }
}

/// Shares of one run's noise.
#[derive(Clone, Copy)]
pub struct NoiseLeft {
    pub in_mean: f64,
    /// In the states whose capacity is wanted: 1 for a single run.
    pub in_subject: f64,
}

impl NoiseLeft {
    /// Σ and G. What does not depend on the input is left out of G if it is `locked`.
    fn covariances(self, moments: &Moments, locked: bool) -> [Matrix; 2] {
        let (mean, noise) = (moments.mean.covariance(), moments.noise.covariance());
        let driven = moments.inputs.as_ref().filter(|_| locked).map(Scatter::covariance);
        let repeating = driven.as_ref().unwrap_or(&mean) - &noise * self.in_mean;
        [mean + noise * (self.in_subject - self.in_mean), repeating]
    }
}

/// An estimate and its standard error.
#[derive(Clone, Copy, Default)]
pub struct Measured {
    pub value: f64,
    pub error: f64,
}

impl Measured {
    /// From its value on all blocks and on all but each one. That also removes a bias of order r²/T,
    /// which is larger than the error once the rank r is a few dozen.
    pub fn jackknife(whole: f64, parts: &[f64]) -> Self {
        let (mean, others) = (stats::mean(parts), parts.len() as f64 - 1.0);
        let squares: f64 = parts.iter().map(|part| (part - mean).powi(2)).sum();
        let error = (squares * others / parts.len() as f64).sqrt();
        Self { value: whole + others * (whole - mean), error }
    }

    pub fn is_detected(self) -> bool {
        self.value > DETECTED * self.error
    }
}

pub struct Ceiling {
    pub total: Measured,
    /// What repeats whatever the input, if there were several. Where it is beyond doubt, `total` is
    /// without it.
    pub locked: Option<Measured>,
    pub is_locked: bool,
    /// The eigentasks as columns, in the whitened states, best first.
    pub directions: Matrix,
    /// The share of each that repeats. Those too small to tell apart have their mean.
    pub shares: Vec<f64>,
    errors: Vec<f64>,
    /// How many of the first shares stand out by themselves.
    pub detected: usize,
}

impl Ceiling {
    /// `None` if the covariances are too ill-defined.
    pub fn new(blocks: &[Moments], left: NoiseLeft) -> Option<Self> {
        let whole = Moments::sum(blocks);
        let traces = |moments: &Moments| {
            let [one_run, repeating] = left.covariances(moments, false);
            let whitener = whitener(&one_run)?;
            let trace = |matrix: &Matrix| variances_along(matrix, &whitener).iter().sum::<f64>();
            let all = trace(&repeating);
            let driven =
                moments.inputs.as_ref().map(|_| trace(&left.covariances(moments, true)[1]));
            Some([all, driven.unwrap_or(all), all - driven.unwrap_or(all)])
        };
        let parts = blocks.iter().map(|block| traces(&whole.without(block)));
        let (parts, traces) = (parts.collect::<Option<Vec<_>>>()?, traces(&whole)?);
        let [all, driven, locked] = [0, 1, 2].map(|kind| {
            Measured::jackknife(traces[kind], &parts.iter().map(|p| p[kind]).collect::<Vec<_>>())
        });
        // Taking it out makes the ceiling less precise, so that is done only where it is there.
        let is_locked = locked.is_detected();

        let (seen, directions) = eigentasks(left.covariances(&whole, is_locked))?;
        let held_out = held_out(blocks, &whole, |moments| left.covariances(moments, is_locked))?;
        // Chance spreads the shares apart on the samples that chose the directions, and pulls them
        // together on other samples, by as much more as fewer samples chose them.
        let weight = FOLDS as f64 / (2 * FOLDS - 1) as f64;
        let shares = seen.iter().zip(&held_out);
        let mut shares: Vec<f64> =
            shares.map(|(seen, other)| weight * seen + (1.0 - weight) * other.value).collect();
        let detected = held_out.iter().take_while(|share| share.is_detected()).count();
        let errors: Vec<f64> = held_out.iter().map(|share| share.error).collect();
        let (first, rest) = shares.split_at_mut(detected);
        first.sort_by_key(|&share| Reverse(OrderedFloat(share)));
        let pooled = Measured {
            value: stats::mean(rest),
            error: stats::dot(&errors[detected..], &errors[detected..]).sqrt() / rest.len() as f64,
        };
        let least = first.last().map_or(1.0, |&share| share);
        rest.fill(if pooled.value > 2.0 * pooled.error { pooled.value.min(least) } else { 0.0 });
        shares.iter_mut().for_each(|share| *share = share.clamp(0.0, 1.0));

        let total = if is_locked { driven } else { all };
        let locked = whole.inputs.map(|_| locked);
        Some(Self { total, locked, is_locked, directions, shares, errors, detected })
    }

    /// The ceiling if the noise's variance were `factor` times smaller. It multiplies the error of
    /// every empty direction, so those add nothing but doubt.
    pub fn with_less_noise(&self, factor: f64) -> Measured {
        let (mut value, mut variance) = (self.total.value, self.total.error.powi(2));
        for (&share, error) in self.shares.iter().zip(&self.errors) {
            let whole = 1.0 + (factor - 1.0) * share;
            value += factor * share / whole - share;
            variance += ((factor / (whole * whole)).powi(2) - 1.0) * error * error;
        }
        Measured { value, error: variance.max(self.total.error.powi(2) / factor.powi(2)).sqrt() }
    }
}

/// The shares, falling, and their directions.
fn eigentasks([one_run, repeating]: [Matrix; 2]) -> Option<(Vec<f64>, Matrix)> {
    let whitener = whitener(&one_run)?;
    let (shares, axes) = dense::eigen(&transformed(&repeating, &whitener))?;
    let order = falling(&shares);
    let directions = product(&whitener, &axes.select_columns(&order));
    Some((order.iter().map(|&index| shares[index]).collect(), directions))
}

/// The share of each eigentask, on blocks that had no part in finding it.
fn held_out(
    blocks: &[Moments],
    whole: &Moments,
    covariances: impl Fn(&Moments) -> [Matrix; 2],
) -> Option<Vec<Measured>> {
    let mut scores: Vec<[Vec<f64>; 2]> = Vec::new();
    for fold in blocks.chunks(blocks.len().div_ceil(FOLDS)) {
        let (_, directions) = eigentasks(covariances(&whole.without(&Moments::sum(fold))))?;
        scores.extend(fold.iter().map(|block| {
            // With the whole record's divisors, the blocks' covariances add up.
            let mut block = block.clone();
            block.mean.freedom = whole.mean.freedom;
            block.noise.freedom = whole.noise.freedom;
            block.inputs.iter_mut().zip(&whole.inputs).for_each(|(a, b)| a.freedom = b.freedom);
            covariances(&block).map(|matrix| variances_along(&matrix, &directions))
        }));
    }
    let share = |k: usize| {
        let [all, repeating] = [0, 1].map(|side| scores.iter().map(|s| s[side][k]).sum::<f64>());
        let value = repeating / all;
        let misfits = scores.iter().map(|[all, repeating]| (repeating[k] - value * all[k]).powi(2));
        Measured { value, error: misfits.sum::<f64>().sqrt() / all }
    };
    Some((0..whole.mean.products.nrows()).map(share).collect())
}
