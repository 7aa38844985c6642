//! The `paper` estimator: plain capacities, kept when they beat time-shuffled surrogates.
//!
//! As in the authors' code, targets with the same degrees share one set of surrogates.

use super::estimate::{Errors, Estimate, Expansion, Term};
use super::explore::{Depth, Explorer};
use super::mixing::Mixing;
use super::screen::{self, Projection};
use super::task::Against;
use super::team::{Crew, Sums, Team};
use super::{influence, residual};
use crate::basis::search::MAX_DEGREE;
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::order::{sort_falling, sort_rising};
use crate::numeric::symmetric::row_squares;
use crate::numeric::{Matrix, stats};
use crate::text::counted;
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
pub async fn estimate<C: Crew>(
    team: &mut Team<'_, C>,
    explorer: &mut Explorer,
    rule: Rule,
    estimated: &[bool],
    partial: &dyn Fn(&Estimate, &Explorer),
) -> Result<Estimate> {
    let (samples, rank) = (team.samples(), team.rank);
    let (mut thresholds, mut terms, mut seen) = (HashMap::new(), Vec::new(), 0);
    let mut scanned = false;
    let mut estimate = loop {
        let fresh = &explorer.targets()[seen..];
        let stage = format!("Screening {} and their surrogates", counted(fresh.len(), "target"));
        let ahead = fresh.len() + explorer.withheld() + 10 * SURROGATES as usize;
        team.announce(stage, ahead as f64 * team.target_work());
        add_thresholds(team, fresh, rule, &mut thresholds).await?;
        let mut new = vec![None; fresh.len()];
        let mut keep = |index: usize, sums: Sums| {
            let (target, projection) = (&fresh[index], Projection::new(sums, samples));
            let kept = projection.filter(|p| p.share() > thresholds[&pattern(target)]);
            new[index] = kept.map(|projection| Term::new(target.clone(), projection));
        };
        team.project(fresh, &Against::States, &mut keep).await?;
        terms.extend(new.into_iter().flatten());
        seen += fresh.len();
        let estimate = from_terms(terms.clone(), rank);
        partial(&estimate, explorer);

        // Some terms pass by chance at any delay, so only sure ones may steer the search.
        let sure =
            screen::critical_share(rule.alpha / explorer.multiplicity() as f64, rank, samples);
        let found: Vec<_> = estimate.found().filter(|pair| pair.1 > sure).collect();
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
        residual::share(
            team,
            &terms,
            &estimate.expansion.coefficients,
            &Matrix::identity(rank, rank),
        )
        .await?;
        if !explorer
            .discover(team, Depth::Full, (&Against::Residual, 1.0), &estimate, rule.alpha)
            .await?
        {
            break estimate;
        }
    };

    team.announce("Estimating intervals", (terms.len() + rank) as f64 * team.target_work());
    let links = Mixing::new(estimated).links(&team.design, &terms);
    let influence = influence::of_plain(team, &estimate, links).await?;
    let chance = rank as f64 / samples as f64;
    let detectable = (stats::extent(thresholds.into_values())[0] - chance).max(0.0);
    estimate.errors = Some(Errors::new(influence, Vec::new(), chance, detectable));
    estimate.limit = explorer.limit();
    Ok(estimate)
}

async fn add_thresholds<C: Crew>(
    team: &mut Team<'_, C>,
    targets: &[Target],
    rule: Rule,
    thresholds: &mut HashMap<Pattern, f64>,
) -> Result<()> {
    let mut examples = targets.to_vec();
    examples.retain(|target| {
        let pattern = pattern(target);
        !thresholds.contains_key(&pattern) && thresholds.insert(pattern, 0.0).is_none()
    });
    for (example, shares) in examples.iter().zip(surrogates(team, &examples, rule).await?) {
        thresholds.insert(pattern(example), rule.threshold(&shares));
    }
    Ok(())
}

/// The plain capacities of each target's shuffles, largest first.
pub async fn surrogates<C: Crew>(
    team: &mut Team<'_, C>,
    targets: &[Target],
    rule: Rule,
) -> Result<Vec<Vec<f64>>> {
    let (samples, mut shares) = (team.samples(), vec![Vec::new(); targets.len()]);
    let collect = |index: usize, sums: Sums| {
        shares[index].push(Projection::new(sums, samples).map_or(0.0, |p| p.share()));
    };
    team.project_shuffled(targets, (rule.seed, SURROGATES), collect).await?;
    shares.iter_mut().for_each(|shares| sort_falling(shares, |&share| share));
    Ok(shares)
}

fn from_terms(terms: Vec<Term>, rank: usize) -> Estimate {
    let coefficients = Matrix::from_fn(terms.len(), rank, |i, j| terms[i].overlaps[j]);
    let capacities = row_squares(&coefficients);
    let (residual, back) = (Matrix::zeros(rank, rank), Matrix::identity(rank, rank));
    let expansion = Expansion { coefficients, noise: vec![0.0; terms.len()], residual, back };
    let total = capacities.iter().fold(0.0, |sum, capacity| sum + capacity);
    Estimate { terms, capacities, total, expansion, errors: None, limit: None }
}
