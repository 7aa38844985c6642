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
use crate::basis::target::Target;
use crate::error::Result;
use crate::estimate::intervals::mixing::{self, Link};
use crate::estimate::result::{Estimate, Term};
use crate::estimate::screen::{self, BlockTest, Projection};
use crate::estimate::states::{Against, States, Sums};
use crate::estimate::thresholds::{FLOOR, SCOUTING};
use crate::numeric::dense::{self, Matrix, product};
use crate::numeric::symmetric::row_squares;
use crate::numeric::vector::scale;

pub struct Loose {
    /// Its overlaps are with the whitened residual.
    pub term: Term,
    /// By how much chance exceeds that of a target which is independent of the residual.
    excess: f64,
}

/// The `offers`, each with the tail of its block test in so many of the first directions. These have the
/// `variances`.
pub async fn tested(
    states: &mut impl States,
    offers: &[(Target, usize)],
    variances: &[f64],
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
    let mut judge = |place: usize, sums: Sums, test: BlockTest| {
        found[place] = Projection::new(sums, samples).map(|projection| {
            let term = Term::new(targets[place].clone(), projection);
            (Loose { term, excess: test(loud.clone()).excess }, test(0..offers[place].1).tail())
        });
    };
    screen::examine(states, &targets, &Against::Residual, &mut judge).await?;
    Ok(found)
}

/// The loose terms of the `whole` record's estimate, on a part of that record.
pub async fn again(states: &mut impl States, whole: &Estimate) -> Result<Vec<Loose>> {
    let terms = &whole.terms[whole.joint()..];
    let targets: Vec<_> = terms.iter().map(|term| term.target.clone()).collect();
    let (samples, mut found) = (states.samples(), Vec::new());
    let mut keep = |place: usize, sums: Sums| {
        found.extend(Projection::new(sums, samples).map(|projection| Loose {
            term: Term::new(targets[place].clone(), projection),
            excess: whole.loose[place],
        }));
    };
    states.project(&targets, &Against::Residual, &mut keep).await?;
    Ok(found)
}

/// Adds them to the estimate of a fit that has this `solution`. `forward` leads from the states to the
/// expansion's coordinates. The `links` are among the estimate's terms, followed by these.
pub fn add(
    estimate: &mut Estimate,
    (loose, links): (&[Loose], &[Link]),
    (solution, forward): (&Solution, &Matrix),
    samples: usize,
) {
    // The residual lacks the part of each target that the fitted terms span.
    let inflation = inflation(solution.noise.len(), samples);
    let back = solution.residual.scaled(|v| (v > FLOOR).then(|| inflation * v.sqrt()));
    let overlaps = Matrix::from_fn(loose.len(), back.ncols(), |i, j| loose[i].term.overlaps[j]);
    let plain = dense::outer(&overlaps, &back);
    let mut coefficients = product(&plain, forward);
    let (expansion, unit) = (&mut estimate.expansion, inflation / samples as f64);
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
        let Loose { term, excess } = &loose[i];
        let overlaps = plain.row(i).iter().copied().collect();
        estimate.terms.push(Term { overlaps, target: term.target.clone(), spread: term.spread });
        estimate.capacities.push(share * capacities[i]);
        estimate.loose.push(*excess);
        expansion.noise.push(share * excess * unit);
        // Terms are more likely to be left loose if chance worked against them, by up to this much each.
        estimate.overlooked += excess * unit * unexplained;
    }
    expansion.coefficients =
        dense::stacked(&expansion.coefficients, &coefficients.select_rows(&kept));
    estimate.total = (estimate.total + share * sum).min(forward.ncols() as f64);
}
