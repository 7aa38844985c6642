//! *Loose* terms: the weak terms of a long record, which stay outside the joint fit and are measured
//! against its residual.
//!
//! A joint fit pays for every pair of terms, and gains by taking the strong ones out of the noise. Weak
//! terms add little to that noise, and on a long record they hardly overlap. So each is given its plain
//! capacity in the residual, less what chance gives it. The blocks measure that chance, since a product of
//! high degree tends to be large just when the residual is.
//!
//! A term is more likely to end up here if chance worked against it, so the chance that was taken off is added to
//! the total's upper limit. Together they never get more than the fit has left.

use super::joint::{Solution, inflation};
use crate::basis::design::BLOCKS;
use crate::basis::target::Target;
use crate::error::Result;
use crate::estimate::intervals::mixing::{self, Link};
use crate::estimate::result::{Estimate, Term};
use crate::estimate::screen::{self, ByBlock, Projection};
use crate::estimate::states::{Against, States};
use crate::estimate::thresholds::{FLOOR, SCOUTING};
use crate::numeric::dense::{self, Matrix, product};
use crate::numeric::symmetric::row_squares;
use crate::numeric::vector::scale;

pub struct Loose {
    /// Its overlaps are with the whitened residual.
    pub term: Term,
    /// By how much chance exceeds that of a target which is independent of the residual.
    excess: f64,
    /// As in [`Estimate::loose`].
    pulls: [f64; BLOCKS],
}

/// How overlaps with the whitened residual of a fit become coefficients.
pub struct Frame {
    /// Rank × series, for the states.
    back: Matrix,
    /// Series × rank, for the expansion.
    forward: Matrix,
    /// The variance of a coefficient, for a residual of unit variance.
    unit: f64,
}

impl Frame {
    /// `forward` leads from the states to the expansion's coordinates.
    pub fn new(solution: &Solution, forward: &Matrix, samples: usize) -> Self {
        // The residual lacks the part of each target that the fitted terms span.
        let inflation = inflation(solution.noise.len(), samples);
        let back = solution.residual.scaled(|v| (v > FLOOR).then(|| inflation * v.sqrt()));
        Self { forward: dense::inner(&back, forward), back, unit: inflation / samples as f64 }
    }
}

/// The `offers`, each with the tail of its block test in so many of the first directions. These have the
/// `variances`.
pub async fn tested(
    states: &mut impl States,
    offers: &[(Target, usize)],
    (variances, frame): (&[f64], &Frame),
) -> Result<Vec<Option<(Loose, f64)>>> {
    let mut quiet = (1.0 - SCOUTING.loud) * variances.iter().sum::<f64>();
    let is_loud = |variance: &f64| {
        quiet -= variance;
        quiet < 0.0
    };
    let loud = variances.iter().position(is_loud).unwrap_or(0)..variances.len();
    let targets: Vec<_> = offers.iter().map(|offer| offer.0.clone()).collect();
    let (samples, mut found) = (states.samples(), Vec::new());
    found.resize_with(offers.len(), || None);
    let metric = dense::outer(&frame.forward, &frame.forward);
    let mut judge = |place: usize, sums: &ByBlock| {
        found[place] = Projection::new(sums.whole, samples).map(|projection| {
            let mut own_direction = vec![0.0; metric.nrows()];
            dense::add_applied(&mut own_direction, &metric, &projection.overlaps);
            let loose = Loose {
                term: Term::new(targets[place].clone(), projection),
                excess: sums.evidence(loud.clone()).excess,
                pulls: sums.pulls(&own_direction),
            };
            (loose, sums.evidence(0..offers[place].1).tail())
        });
    };
    screen::examine(states, &targets, &Against::Residual, &mut judge).await?;
    Ok(found)
}

/// Adds them to the estimate of a fit. The `links` are among its terms, followed by these.
pub fn add(estimate: &mut Estimate, (loose, links): (&[Loose], &[Link]), frame: &Frame) {
    let Frame { back, forward, unit } = frame;
    let overlaps = Matrix::from_fn(loose.len(), back.ncols(), |i, j| loose[i].term.overlaps[j]);
    let (plain, mut coefficients) = (dense::outer(&overlaps, back), product(&overlaps, forward));
    let expansion = &mut estimate.expansion;
    let unexplained = expansion.residual.trace().max(0.0);
    let sizes = row_squares(&coefficients).into_iter().zip(loose);
    let capacities: Vec<_> = sizes
        .map(|(size, loose)| expansion.widening * (size - loose.excess * unit * unexplained))
        .collect();
    let all = dense::stacked(&expansion.coefficients, &coefficients);
    let is_leak = &mixing::are_leaks(links, &all)[estimate.terms.len()..];
    let kept: Vec<_> =
        (0..loose.len()).filter(|&i| capacities[i] > FLOOR / 2.0 && !is_leak[i]).collect();

    // Together they cannot hold more than the fit has left.
    let sum: f64 = kept.iter().map(|&i| capacities[i]).sum();
    let share = if sum > unexplained { unexplained / sum } else { 1.0 };
    scale(coefficients.as_mut_slice(), share.sqrt());
    for &i in &kept {
        let Loose { term, excess, pulls } = &loose[i];
        let overlaps = plain.row(i).iter().copied().collect();
        estimate.terms.push(Term { overlaps, target: term.target.clone(), spread: term.spread });
        estimate.capacities.push(share * capacities[i]);
        estimate.loose.push(*pulls);
        expansion.noise.push(share * excess * unit);
        // Terms are more likely to be left loose if chance worked against them, by up to this much each.
        estimate.overlooked += excess * unit * unexplained;
    }
    expansion.coefficients =
        dense::stacked(&expansion.coefficients, &coefficients.select_rows(&kept));
    estimate.total = (estimate.total + share * sum).min(forward.ncols() as f64);
}
