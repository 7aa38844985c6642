//! What either estimator returns.

use super::overlap::Alias;
use super::screen::Projection;
use crate::basis::design::BLOCKS;
use crate::basis::target::Target;
use crate::numeric::Matrix;
use crate::numeric::stats::{self, Spread};
use crate::numeric::symmetric::{row_squares, variances_along};

/// A target that has been kept, with its plain projection on the whitened states.
#[derive(Clone)]
pub struct Term {
    pub target: Target,
    pub spread: Spread,
    pub overlaps: Vec<f64>,
}

impl Term {
    pub fn new(target: Target, projection: Projection) -> Self {
        Self { target, spread: projection.spread, overlaps: projection.overlaps }
    }
}

/// The states as a sum of terms plus a residual, in coordinates where their covariance is I.
#[derive(Clone)]
pub struct Expansion {
    /// Terms × rank.
    pub coefficients: Matrix,
    /// The error of a term's coefficients has covariance `noise[term]·residual`.
    pub noise: Vec<f64>,
    pub residual: Matrix,
    /// What a term's size less its chance is multiplied by, for its capacity in all the states.
    pub widening: f64,
    /// From these coordinates back to the whitened states. Its rows are orthogonal.
    pub back: Matrix,
    /// If the terms overlap, `coefficients` are for their orthonormalised series. These are then the terms'
    /// own, for the whitened states.
    pub plain: Option<Matrix>,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Limit {
    /// The fit holds as many terms as this many samples can support.
    Samples,
    /// The fit holds as many terms as it can solve for in reasonable time.
    Terms,
    /// Capacity was still appearing when the automatic search had used its targets.
    Targets,
    /// Capacity was still appearing at the automatic search's highest degrees.
    Degrees,
    /// Capacity was still appearing at the longest delay that the washout leaves room for.
    Horizon,
}

#[derive(Clone)]
pub struct Estimate {
    pub terms: Vec<Term>,
    pub capacities: Vec<f64>,
    pub total: f64,
    pub expansion: Expansion,
    /// For each of the last terms, which are [loose](super::fit::loose): by what share each block of time
    /// lengthens its coefficients.
    pub loose: Vec<[f64; BLOCKS]>,
    /// Fitted targets whose capacities are lost in chance, each with the variance of its estimate.
    pub faint: Vec<(Target, f64)>,
    /// The capacity that idle directions or targets that were dropped early might hold, or that loose terms
    /// might lack. It raises the total's upper limit.
    pub overlooked: f64,
    /// One of the terms and a target that is the same series, if any was met.
    pub alias: Option<Alias>,
    /// Where terms overlap: the share of the total that degree 1 has only because it comes first.
    pub shared: f64,
    /// Absent from partial results.
    pub errors: Option<Errors>,
    pub limit: Option<Limit>,
}

#[derive(Clone)]
pub struct Errors {
    /// Terms × blocks: how far each block of time pulls each capacity.
    pub influence: Matrix,
    /// Targets that nearly passed, with their capacity. They raise upper limits.
    pub runners_up: Vec<(Target, f64)>,
    /// The chance capacity left in each term. It lowers lower limits.
    pub bias: f64,
    /// For each term, if any, what coloured noise in many channels may have added. It lowers lower limits too.
    excess: Vec<f64>,
    /// The capacity at which a term in the noisiest direction is found half the time.
    pub detectable: f64,
    /// Standard errors in half an interval.
    student: f64,
}

impl Errors {
    pub fn new(
        influence: Matrix,
        runners_up: Vec<(Target, f64)>,
        bias: f64,
        detectable: f64,
    ) -> Self {
        Self {
            influence,
            runners_up,
            bias,
            excess: Vec::new(),
            detectable,
            student: stats::student_95(BLOCKS - 1),
        }
    }

    /// `hidden` raises the upper limit, and `doubt` adds to the variance.
    fn bounds(
        &self,
        terms: &[usize],
        capacity: f64,
        [hidden, doubt]: [f64; 2],
        ceiling: f64,
    ) -> [f64; 2] {
        let pulls = self.influence.select_rows(terms).row_sum();
        let variance = pulls.add_scalar(-pulls.mean()).norm_squared() / (1.0 - 1.0 / BLOCKS as f64);
        // The floor is the rounding of the 32-bit sums.
        let margin = (self.student * (variance + doubt).sqrt()).max(1e-6 * capacity);
        let excess: f64 = terms.iter().filter_map(|&term| self.excess.get(term)).sum();
        let low = capacity - margin - excess - self.bias * terms.len() as f64;
        [low.max(0.0), (capacity + margin + hidden).min(ceiling.max(capacity))]
    }
}

impl Estimate {
    pub fn rank(&self) -> usize {
        self.expansion.back.nrows()
    }

    /// Lowers the lower limits for a readout whose ratio of signal to noise may be too high by this `share`.
    /// Returns what that may have added to the total.
    pub fn allow_for(&mut self, share: f64) -> f64 {
        let Some(errors) = self.errors.as_mut().filter(|_| share > 0.0) else { return 0.0 };
        let Expansion { coefficients, residual, widening, .. } = &self.expansion;
        // A capacity moves by its own size times the share of noise in its readout.
        let noisy = variances_along(residual, &coefficients.transpose())
            .into_iter()
            .zip(row_squares(coefficients));
        let excess = |((noisy, size), capacity): ((f64, f64), &f64)| {
            share * capacity * (widening * noisy / size.max(1e-300)).min(1.0)
        };
        errors.excess = noisy.zip(&self.capacities).map(excess).collect();
        errors.excess.iter().sum()
    }

    /// How many of the first terms are not loose.
    pub fn joint(&self) -> usize {
        self.terms.len() - self.loose.len()
    }

    /// Each term's target and capacity.
    pub fn found(&self) -> impl Iterator<Item = (&Target, f64)> {
        self.terms.iter().map(|term| &term.target).zip(self.capacities.iter().copied())
    }

    /// The capacity of one term, or of a cosine and its sine, and its 95% interval.
    pub fn part(&self, terms: &[usize]) -> (f64, Option<[f64; 2]>) {
        let capacity = terms.iter().map(|&term| self.capacities[term]).sum();
        (
            capacity,
            self.errors
                .as_ref()
                .map(|errors| errors.bounds(terms, capacity, [0.0; 2], terms.len() as f64)),
        )
    }

    /// The summed capacity of the chosen targets, and its 95% interval.
    pub fn sum(&self, chosen: impl Fn(&Target) -> bool) -> (f64, Option<[f64; 2]>) {
        let terms: Vec<_> =
            (0..self.terms.len()).filter(|&i| chosen(&self.terms[i].target)).collect();
        let is_all = terms.len() == self.terms.len();
        let capacity = match is_all {
            true => self.total,
            false => terms.iter().fold(0.0, |sum, &i| sum + self.capacities[i]),
        };
        let interval = self.errors.as_ref().map(|errors| {
            let near = errors.runners_up.iter().filter(|(target, _)| chosen(target));
            let hidden = near.map(|(_, capacity)| capacity).sum::<f64>()
                + if is_all { self.overlooked } else { 0.0 };
            let hidden = if terms.is_empty() { hidden.max(errors.detectable) } else { hidden };
            let doubt =
                self.faint.iter().filter(|faint| chosen(&faint.0)).map(|faint| faint.1).sum();
            errors.bounds(&terms, capacity, [hidden, doubt], self.rank() as f64)
        });
        (capacity, interval)
    }
}
