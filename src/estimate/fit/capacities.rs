//! The capacities that a joint fit implies.
//!
//! With coefficients A, residual covariance R and d = diag (ZᵀZ)⁻¹, the states' covariance is estimated as
//! Σ = AᵀA + (1 − Σd)·R + E, and Cᵢ = w·(aᵢᵀΣ⁻¹aᵢ − dᵢ·u), with u = tr(Σ⁻¹R) and the
//! [`widening`] w = 1/(1 − dᵢ·u). These add up to about w·(r − u − tr(Σ⁻¹E)), which cannot exceed the
//! rank r. E is the noise that the fit has no part in: what averaging repeats has removed, and the [`idle`]
//! directions.

use super::joint::{Solution, inflation, widening};
use super::{faint, idle};
use crate::error::Result;
use crate::estimate::Record;
use crate::estimate::intervals::mixing::{self, Link};
use crate::estimate::noise::Noise;
use crate::estimate::result::{Estimate, Expansion, Term};
use crate::estimate::thresholds::FLOOR;
use crate::numeric::dense::{self, Part, inner, outer, product};
use crate::numeric::symmetric::{Axes, row_squares, variances_along};
use crate::numeric::{Matrix, stats};

/// The capacities, and the transform from the residual to the expansion's coordinates. Terms that the
/// joint fit shows to be empty stay in it, but count for nothing.
pub fn estimate(
    terms: &[Term],
    solution: &Solution,
    links: &[Link],
    samples: usize,
    record: Record,
) -> Result<(Estimate, Matrix)> {
    let fit = Active::new(solution, inflation(terms.len(), samples), samples, record.noise);
    let (mut kept, mut faint) = (fit.standing_out(links, record.limits().standing_out), Vec::new());
    // A term's own d makes a perfect term exactly 1. That of a term which others nearly span is too wild.
    let own_widening = |d: f64, unexplained: f64| {
        widening(unexplained * (d * (samples - 1) as f64).min(1.5), samples)
    };
    let mut passes = 0;
    let (covariance, forward, coefficients, root, capacities) = loop {
        let covariance = fit.covariance(&kept)?;
        let forward = covariance.scaled(|variance| Some(steady(variance).sqrt().recip()));
        let (coefficients, root) =
            (product(&fit.coefficients, &forward), inner(&forward, &fit.root));
        let (sizes, unexplained) = (row_squares(&coefficients).into_iter(), root.norm_squared());
        let capacity =
            |(size, &d): (f64, &f64)| (size - d * unexplained) * own_widening(d, unexplained);
        let capacities: Vec<f64> = sizes.zip(fit.noise).map(capacity).collect();
        // Leaving terms out moves Σ a little, so the balance is struck twice.
        passes += 1;
        let taken = faint::take(&mut kept, terms, &capacities, passes <= 2);
        if taken.is_empty() {
            break (covariance, forward, coefficients, root, capacities);
        }
        faint.extend(taken);
    };

    // The sum of the capacities, in a form that rounding cannot lift above the rank.
    let spanned: f64 = covariance.variances.iter().map(|&v| v / steady(v)).sum();
    let outside: f64 = fit.outside.iter().flat_map(|noise| variances_along(noise, &forward)).sum();
    let widening = widening(root.norm_squared(), samples);
    let own = kept.iter().map(|&term| {
        capacities[term] * (1.0 - widening / own_widening(fit.noise[term], root.norm_squared()))
    });
    let explained = widening * (spanned - root.norm_squared() - outside) + own.sum::<f64>();
    let total = if kept.is_empty() { 0.0 } else { explained.min(spanned) };
    let residual = dense::gram(Part::of(&root).transposed());
    let luck = 2.0 * residual.norm_squared();
    let doubt = |term: usize| (terms[term].target.clone(), luck * fit.noise[term].powi(2));
    let of_kept = |values: &[f64]| kept.iter().map(|&term| values[term]).collect();
    let estimate = Estimate {
        terms: kept.iter().map(|&term| terms[term].clone()).collect(),
        capacities: of_kept(&capacities),
        total,
        expansion: Expansion {
            coefficients: coefficients.select_rows(&kept),
            noise: of_kept(fit.noise),
            residual,
            widening,
            plain: None,
            back: covariance.scaled(|variance| Some(steady(variance).sqrt())).transpose(),
        },
        loose: Vec::new(),
        faint: faint.into_iter().map(doubt).collect(),
        overlooked: fit.overlooked,
        alias: None,
        shared: 0.0,
        errors: None,
        limit: None,
    };
    Ok((estimate, fit.projector.map_or(forward.clone(), |onto| product(&onto, &forward))))
}

/// Every variance is near 1 or above, unless the targets are far from orthogonal.
fn steady(variance: f64) -> f64 {
    variance.max(1e-4)
}

/// A solution without its idle directions.
struct Active<'a> {
    coefficients: Matrix,
    /// d.
    noise: &'a [f64],
    /// R is `root·rootᵀ`, and `whitening` makes it white.
    root: Matrix,
    whitening: Matrix,
    /// E.
    outside: Option<Matrix>,
    /// Onto the active directions, unless that is all of them.
    projector: Option<Matrix>,
    overlooked: f64,
}

impl<'a> Active<'a> {
    fn new(
        solution: &'a Solution,
        inflation: f64,
        samples: usize,
        averaged: Option<&Noise>,
    ) -> Self {
        let (idle, rank) =
            (idle::find(solution, inflation, samples), solution.coefficients.ncols());
        let axes = |scale: &dyn Fn(f64) -> f64| {
            let axes = solution.residual.scaled(|variance| Some(scale(inflation * variance)));
            Part::of(&axes).columns(0..rank - idle.count).to_matrix()
        };
        let projector = (idle.count > 0).then(|| axes(&|_| 1.0)).map(|axes| outer(&axes, &axes));
        let of_idle = projector.as_ref().map(|onto| Matrix::identity(rank, rank) - onto);
        let parts = averaged.map(|averaged| averaged.covariance.clone()).into_iter().chain(of_idle);
        Self {
            coefficients: match &projector {
                Some(onto) => product(&solution.coefficients, onto),
                None => solution.coefficients.clone(),
            },
            noise: &solution.noise,
            root: axes(&f64::sqrt),
            whitening: axes(&|variance| variance.max(FLOOR / 10.0).sqrt().recip()),
            outside: parts.reduce(|sum, part| sum + &part),
            projector,
            overlooked: idle.overlooked,
        }
    }

    /// The terms that are neither noise nor leaks.
    fn standing_out(&self, links: &[Link], level: f64) -> Vec<usize> {
        let against_noise = row_squares(&product(&self.coefficients, &self.whitening));
        let is_leak = mixing::are_leaks(links, &self.coefficients);
        let stands_out = |&i: &usize| {
            let tail = stats::chi_squared_tail(against_noise[i] / self.noise[i], self.root.ncols());
            !is_leak[i] && tail < level
        };
        (0..is_leak.len()).filter(stands_out).collect()
    }

    /// Σ, if these terms count.
    fn covariance(&self, kept: &[usize]) -> Result<Axes> {
        let unfitted = 1.0 - kept.iter().map(|&term| self.noise[term]).sum::<f64>();
        let explained = dense::gram(Part::of(&self.coefficients.select_rows(kept)));
        let covariance = explained + &(dense::gram(Part::of(&self.root).transposed()) * unfitted);
        match &self.outside {
            Some(outside) => Axes::of_any(&(covariance + outside)),
            None => Axes::of(&covariance, &self.coefficients),
        }
    }
}
