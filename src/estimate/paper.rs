//! The `paper` estimator: plain capacities, kept when they beat time-shuffled surrogates.
//!
//! As in the authors' code, targets with the same degrees share one set of surrogates. A shuffle keeps
//! only the distribution of a target's values, so that holds across inputs that are distributed alike.

use super::intervals::mixing::Mixing;
use super::result::{Errors, Estimate, Expansion, Term};
use super::screen::{self, Projection};
use super::search::{Depth, Explorer, Interim};
use super::states::{Against, States, Sums};
use super::{Record, intervals, residual};
use crate::basis::design::Design;
use crate::basis::search::MAX_DEGREE;
use crate::basis::target::{Slot, Target};
use crate::error::Result;
use crate::numeric::dense::product;
use crate::numeric::symmetric::{Axes, row_squares};
use crate::numeric::{Matrix, stats};
use ordered_float::OrderedFloat;
use std::cmp::Reverse;
use std::collections::HashMap;

const SURROGATES: u32 = 200;
/// The ratio of two inputs' kurtoses up to which they count as distributed alike.
const ALIKE: f64 = 1.25;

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

/// The kinds of input and the degrees of a target's factors, whatever their delays, and whether it has a wave.
type Pattern = (Vec<(usize, usize)>, bool);

/// The threshold of each pattern that has been met.
struct Thresholds {
    rule: Rule,
    /// For each input, the first one that is distributed like it.
    kinds: Vec<usize>,
    known: HashMap<Pattern, f64>,
}

impl Thresholds {
    fn new(design: &Design, rule: Rule) -> Self {
        let shape = |(input, top): (usize, usize)| {
            let first = Target::power(Slot { delay: 0, input }, 1);
            let values = design.values(&first, 0..design.samples()).into_iter().map(f64::from);
            (top, stats::kurtosis(&stats::standardised(&values.collect::<Vec<_>>())))
        };
        let shapes: Vec<_> = design.tops().into_iter().enumerate().map(shape).collect();
        let kind = |(input, own): (usize, &(usize, f64))| {
            let is_alike = |other: &(usize, f64)| {
                other.0 == own.0 && other.1.max(own.1) < ALIKE * other.1.min(own.1)
            };
            shapes.iter().position(is_alike).unwrap_or(input)
        };
        Self { rule, kinds: shapes.iter().enumerate().map(kind).collect(), known: HashMap::new() }
    }

    fn pattern(&self, target: &Target) -> Pattern {
        let factors = target.factors.iter();
        let mut pattern: Vec<_> = factors.map(|f| (self.kinds[f.input], f.degree)).collect();
        pattern.sort_by_key(|&(kind, degree)| kind * (MAX_DEGREE + 1) + degree);
        (pattern, target.wave.is_some())
    }

    /// For each of the targets.
    async fn of(&mut self, states: &mut impl States, targets: &[Target]) -> Result<Vec<f64>> {
        let patterns: Vec<_> = targets.iter().map(|target| self.pattern(target)).collect();
        let mut examples = Vec::new();
        for (target, pattern) in targets.iter().zip(&patterns) {
            if !self.known.contains_key(pattern) {
                self.known.insert(pattern.clone(), 0.0);
                examples.push(target.clone());
            }
        }
        let shares = surrogates(states, &examples, self.rule).await?;
        for (example, shares) in examples.iter().zip(shares) {
            self.known.insert(self.pattern(example), self.rule.threshold(&shares));
        }
        Ok(patterns.iter().map(|pattern| self.known[pattern]).collect())
    }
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
    let mut thresholds = Thresholds::new(states.design(), rule);
    let (mut terms, mut seen, mut scanned) = (Vec::new(), 0, false);
    // From the mean of repeats to coordinates in which one run is white, and back.
    let one_run = noise.map(|noise| Matrix::identity(rank, rank) + &noise.covariance);
    let one_run = one_run.as_ref().map(Axes::of_any).transpose()?.map(|axes| {
        [axes.scaled(|v| Some(v.sqrt().recip())), axes.scaled(|v| Some(v.sqrt())).transpose()]
    });
    let mut estimate = loop {
        let fresh = &explorer.targets()[seen..];
        let least = thresholds.of(states, fresh).await?;
        let mut new = vec![None; fresh.len()];
        let mut keep = |index: usize, sums: Sums| {
            let (target, projection) = (&fresh[index], Projection::new(sums, samples));
            let kept = projection.filter(|p| p.share() > least[index]);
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
        residual::form(
            states,
            Against::States,
            (&terms, &overlaps(&terms, rank)),
            &Matrix::identity(rank, rank),
        )
        .await?;
        if !explorer
            .discover(
                states,
                Depth::Full,
                (&Against::Residual, terms.len(), 1.0),
                &estimate,
                rule.alpha,
            )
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
    let detectable = (worth * stats::extent(thresholds.known.into_values())[0] - chance).max(0.0);
    estimate.errors = Some(Errors::new(influence, Vec::new(), chance, detectable));
    estimate.limit = explorer.limit();
    Ok(estimate)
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
    shares.iter_mut().for_each(|shares| shares.sort_by_key(|&share| Reverse(OrderedFloat(share))));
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
    let expansion = Expansion {
        coefficients,
        noise: vec![0.0; terms.len()],
        residual,
        back,
        widening: 1.0,
        plain: None,
    };
    let total = capacities.iter().fold(0.0, |sum, capacity| sum + capacity);
    Estimate {
        terms,
        capacities,
        total,
        expansion,
        loose: Vec::new(),
        faint: Vec::new(),
        overlooked: 0.0,
        alias: None,
        shared: 0.0,
        errors: None,
        limit: None,
    }
}
