//! The `paper` estimator: plain capacities, kept when they beat time-shuffled surrogates.
//!
//! As in the authors' code, targets with the same degrees share one set of surrogates.

use super::intervals::mixing::Mixing;
use super::result::{Errors, Estimate, Expansion, Term};
use super::screen::{self, Projection};
use super::search::{Depth, Explorer, Interim};
use super::states::{Against, States, Sums};
use super::{Record, intervals, residual};
use crate::basis::search::MAX_DEGREE;
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::dense::product;
use crate::numeric::order::{sort_falling, sort_rising};
use crate::numeric::symmetric::{Axes, row_squares};
use crate::numeric::{Matrix, stats};
use std::collections::HashMap;

const SURROGATES: u32 = 200;

#[derive(Clone, Copy)]
pub struct Rule {
    /// The threshold is `factor` times the surrogate at the top `alpha`/2.
    pub alpha: f64,
    pub factor: f64,
    pub seed: u32,
}

impl Rule {
    /// From one target's [`surrogates`].
    pub fn threshold(self, shares: &[f64]) -> f64 {
        let place = (f64::from(SURROGATES) * self.alpha / 2.0 - 1e-9).floor().max(0.0);
        self.factor * shares[place as usize]
    }
}

/// The inputs and degrees of a target's factors, whatever their delays, and whether it has a wave.
type Pattern = (Vec<(usize, usize)>, bool);

fn pattern(target: &Target) -> Pattern {
    let mut pattern: Vec<_> =
        target.factors.iter().map(|factor| (factor.input, factor.degree)).collect();
    sort_rising(&mut pattern, |&(input, degree)| (input * (MAX_DEGREE + 1) + degree) as f64);
    (pattern, target.wave.is_some())
}

/// The other arguments are those of [`super::fit::estimate`].
pub async fn estimate(
    states: &mut impl intervals::Blocks,
    explorer: &mut Explorer,
    rule: Rule,
    Record { estimated, noise, .. }: Record<'_>,
    interim: Interim<'_>,
) -> Result<Estimate> {
    let (samples, rank) = (states.samples(), states.rank());
    let (mut thresholds, mut terms, mut seen) = (HashMap::new(), Vec::new(), 0);
    let mut scanned = false;
    // From the mean of repeats to coordinates in which one run is white, and back.
    let one_run = noise.map(|noise| Matrix::identity(rank, rank) + &noise.covariance);
    let one_run = one_run.as_ref().map(Axes::of_any).transpose()?.map(|axes| {
        [axes.scaled(|v| Some(v.sqrt().recip())), axes.scaled(|v| Some(v.sqrt())).transpose()]
    });
    let mut estimate = loop {
        let fresh = &explorer.targets()[seen..];
        add_thresholds(states, fresh, rule, &mut thresholds).await?;
        let mut new = vec![None; fresh.len()];
        let mut keep = |index: usize, sums: Sums| {
            let (target, projection) = (&fresh[index], Projection::new(sums, samples));
            let kept = projection.filter(|p| p.share() > thresholds[&pattern(target)]);
            new[index] = kept.map(|projection| Term::new(target.clone(), projection));
        };
        states.project(fresh, &Against::States, &mut keep).await?;
        terms.extend(new.into_iter().flatten());
        seen += fresh.len();
        let estimate = from_terms(terms.clone(), rank, one_run.as_ref());
        interim(&estimate, explorer);

        // Some terms pass by chance at any delay, so only sure ones may steer the search.
        let sure =
            screen::critical_share(rule.alpha / explorer.multiplicity() as f64, rank, samples);
        let is_sure = |term: &Term| stats::dot(&term.overlaps, &term.overlaps) > sure;
        let found = estimate.found().zip(&terms).filter(|pair| is_sure(pair.1));
        let found: Vec<_> = found.map(|pair| pair.0).collect();
        if explorer.is_satisfied(&estimate) {
            break estimate;
        }
        if explorer.grow(&found) {
            continue;
        }
        // One scan sees all that there is. Plain terms are taken out for it, because their
        // products with a slow wave would pass for noise.
        if !explorer.is_temporal() || std::mem::replace(&mut scanned, true) {
            break estimate;
        }
        residual::form(states, &terms, &overlaps(&terms, rank), &Matrix::identity(rank, rank))
            .await?;
        if !explorer
            .discover(states, Depth::Full, (&Against::Residual, 1.0), &estimate, rule.alpha)
            .await?
        {
            break estimate;
        }
    };

    let links = Mixing::new(estimated).links(states.design(), &terms);
    let identity = Matrix::identity(rank, rank);
    let forward = one_run.as_ref().map_or(&identity, |transforms| &transforms[0]);
    states.combine(Against::States, &[], forward).await?;
    let mut influence = intervals::of_plain(states, &estimate, links).await?;
    noise.inspect(|noise| noise.add_pulls(&mut influence, &estimate, forward));
    let worth = forward.norm_squared() / rank as f64;
    let chance = worth * rank as f64 / samples as f64;
    let detectable = (worth * stats::extent(thresholds.into_values())[0] - chance).max(0.0);
    estimate.errors = Some(Errors::new(influence, Vec::new(), chance, detectable));
    estimate.limit = explorer.limit();
    Ok(estimate)
}

async fn add_thresholds(
    states: &mut impl States,
    targets: &[Target],
    rule: Rule,
    thresholds: &mut HashMap<Pattern, f64>,
) -> Result<()> {
    let mut examples = targets.to_vec();
    examples.retain(|target| {
        let pattern = pattern(target);
        !thresholds.contains_key(&pattern) && thresholds.insert(pattern, 0.0).is_none()
    });
    for (example, shares) in examples.iter().zip(surrogates(states, &examples, rule).await?) {
        thresholds.insert(pattern(example), rule.threshold(&shares));
    }
    Ok(())
}

/// The plain capacities of each target's shuffles, largest first.
pub async fn surrogates(
    states: &mut impl States,
    targets: &[Target],
    rule: Rule,
) -> Result<Vec<Vec<f64>>> {
    let (samples, mut shares) = (states.samples(), vec![Vec::new(); targets.len()]);
    let collect = |index: usize, sums: Sums| {
        shares[index].push(Projection::new(sums, samples).map_or(0.0, |p| p.share()));
    };
    states.project_shuffled(targets, (rule.seed, SURROGATES), collect).await?;
    shares.iter_mut().for_each(|shares| sort_falling(shares, |&share| share));
    Ok(shares)
}

fn overlaps(terms: &[Term], rank: usize) -> Matrix {
    Matrix::from_fn(terms.len(), rank, |i, j| terms[i].overlaps[j])
}

fn from_terms(terms: Vec<Term>, rank: usize, transforms: Option<&[Matrix; 2]>) -> Estimate {
    let (coefficients, back) = match transforms {
        Some([forward, back]) => (product(&overlaps(&terms, rank), forward), back.clone()),
        None => (overlaps(&terms, rank), Matrix::identity(rank, rank)),
    };
    let (capacities, residual) = (row_squares(&coefficients), Matrix::zeros(rank, rank));
    let expansion =
        Expansion { coefficients, noise: vec![0.0; terms.len()], residual, back, plain: None };
    let total = capacities.iter().fold(0.0, |sum, capacity| sum + capacity);
    Estimate {
        terms,
        capacities,
        total,
        expansion,
        faint: Vec::new(),
        overlooked: 0.0,
        alias: None,
        shared: 0.0,
        errors: None,
        limit: None,
    }
}
