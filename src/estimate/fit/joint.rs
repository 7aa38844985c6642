//! The joint least-squares fit of the states on the kept targets, and the capacities it implies.
//!
//! With coefficients A, residual covariance R and d = diag (ZᵀZ)⁻¹, the states' covariance is
//! estimated as Σ = AᵀA + (1 − Σd)·R, and Cᵢ = aᵢᵀΣ⁻¹aᵢ − dᵢ·tr(Σ⁻¹R). These add up to
//! r − tr(Σ⁻¹R), which cannot exceed the rank r.

use super::gram::Gram;
use crate::basis::target::Target;
use crate::error::Result;
use crate::estimate::intervals::mixing::{self, Link};
use crate::estimate::result::{Estimate, Expansion, Term};
use crate::estimate::screen::Projection;
use crate::estimate::states::{Against, States, Sums};
use crate::numeric::dense::{self, Part, product};
use crate::numeric::factor::{self, Offer};
use crate::numeric::symmetric::{Axes, inner, row_squares};
use crate::numeric::{Matrix, stats};

/// The smallest capacity worth a term. It is well above the rounding of the 32-bit sums.
pub const FLOOR: f64 = 1e-6;
/// A target that the kept ones span this nearly would make every coefficient unstable.
const LEAST_NOVELTY: f64 = 0.02;

pub struct Joint {
    pub terms: Vec<Term>,
    /// How much the trace of the inverse of the terms' correlations may still grow.
    room: f64,
    /// The part of the states' covariance that the terms explain.
    explained: Matrix,
    /// Whether the errors of the coefficients leave no room for another term.
    pub saturated: bool,
}

pub struct Solution {
    /// Terms × rank.
    pub coefficients: Matrix,
    /// The residual's covariance on these samples.
    pub residual: Axes,
    /// The diagonal d of (ZᵀZ)⁻¹.
    noise: Vec<f64>,
}

impl Joint {
    pub fn new(rank: usize, samples: usize) -> Self {
        // Σd is the trace over the number of samples. It has to stay well below 1.
        let (room, explained) = (0.5 * samples as f64, Matrix::zeros(rank, rank));
        Self { terms: Vec::new(), room, explained, saturated: false }
    }

    /// Offers targets by index, strongest first, each with the capacity that screening promised.
    /// Returns the indices of those that joined or never can. One that falls well short of its
    /// promise only mirrored a stronger target; it is left for the next round to judge.
    pub async fn admit(
        &mut self,
        states: &mut impl States,
        gram: &mut Gram,
        targets: &[Target],
        offers: &[(usize, f64)],
    ) -> Result<Vec<usize>> {
        let (samples, mut new) = (states.samples(), vec![None; offers.len()]);
        let offered: Vec<_> = offers.iter().map(|offer| targets[offer.0].clone()).collect();
        let mut keep = |place: usize, sums: Sums| {
            let projection = Projection::new(sums, samples);
            new[place] = projection.map(|p| (offers[place], Term::new(offered[place].clone(), p)));
        };
        states.project(&offered, &Against::States, &mut keep).await?;

        let (new, mut decided): (Vec<_>, _) = (new.into_iter().flatten().collect(), Vec::new());
        self.saturated &= new.is_empty();
        let offered: Vec<_> = new.iter().map(|(_, term)| &term.target).collect();
        let (chains, terms) = (gram.len(), self.terms.len());
        gram.enrol(states, &offered, terms).await?;
        let mut left = &new[..];
        while !left.is_empty() && !self.saturated {
            // Each panel reads the whole factor, so a large factor takes wide ones.
            let size = if self.terms.len() < 1000 { 96 } else { 192 };
            let panel = left.split_off(..size.min(left.len())).expect("within the offers");
            self.admit_panel(states, gram, panel, &mut decided).await?;
        }
        gram.prune(chains, self.terms[terms..].iter().map(|term| &term.target));
        Ok(decided)
    }

    async fn admit_panel(
        &mut self,
        states: &mut impl States,
        gram: &Gram,
        panel: &[((usize, f64), Term)],
        decided: &mut Vec<usize>,
    ) -> Result<()> {
        let (samples, rank) = (states.samples(), states.rank());
        let new: Vec<_> = panel.iter().map(|(_, term)| term).collect();
        let old: Vec<_> = self.terms.iter().collect();
        let across =
            states.for_terms(&old, &|old| correlations(gram, &new, old, samples).data.into());
        let spanned = states.overlaps(Matrix::from_vec(new.len(), old.len(), across)).await?;
        let sides = Matrix::from_fn(rank, new.len(), |j, i| new[i].overlaps[j]);
        let mut accept = |offer: Offer| {
            let (index, promise) = panel[offer.index].0;
            if offer.novelty < LEAST_NOVELTY {
                decided.push(index);
                return false;
            }
            stats::dot(offer.explained, offer.explained) > promise / 4.0
        };
        let choice =
            factor::choose((correlations(gram, &new, &new, samples), sides), &spanned, &mut accept);
        if choice.taken.is_empty() {
            return Ok(());
        }
        let age = self.terms.len();
        let rows = choice.panel(states.through_old(&choice.mixing, age).await?, &mut self.room);
        let taken = &choice.taken[..rows.solved.ncols()];
        self.terms.extend(taken.iter().map(|&place| panel[place].1.clone()));
        decided.extend(taken.iter().map(|&place| panel[place].0.0));
        self.saturated = taken.len() < choice.taken.len();
        self.explained += dense::gram(Part::of(&rows.solved).transposed());
        states.keep(rows, age).await
    }

    pub async fn solve(&self, states: &mut impl States) -> Result<Solution> {
        let (rank, count) = (states.rank(), self.terms.len());
        let columns = states.solution(count).await?;
        let mut coefficients = Matrix::zeros(count, rank);
        for side in 0..rank {
            let entries = dense::column_mut(&mut coefficients, side).iter_mut();
            entries.enumerate().for_each(|(term, out)| *out = columns[term * (rank + 1) + side]);
        }
        let noise =
            columns.chunks(rank + 1).map(|term| term[rank] / states.samples() as f64).collect();
        let residual = Axes::of(&(Matrix::identity(rank, rank) - &self.explained), &coefficients)?;
        Ok(Solution { coefficients, residual, noise })
    }

    /// Of the residual's covariance, for the terms that were fitted.
    pub fn inflation(&self, samples: usize) -> f64 {
        samples as f64 / (samples - 1 - self.terms.len()) as f64
    }

    /// The total if every term counted and Σ were I, for far less work than [`Self::estimate`].
    pub fn rough_total(&self, solution: &Solution, samples: usize) -> f64 {
        let variances = solution.residual.variances.iter();
        variances.map(|variance| 1.0 - self.inflation(samples) * variance).sum()
    }

    /// The capacities, and the transform from the whitened states to the expansion's coordinates.
    /// Terms that the joint fit shows to be empty stay in it, but count for nothing.
    pub fn estimate(
        &self,
        solution: &Solution,
        links: &[Link],
        samples: usize,
    ) -> Result<(Estimate, Matrix)> {
        let noise = &solution.noise;
        let inflation = self.inflation(samples);
        let root = solution.residual.scaled(|variance| Some((inflation * variance).sqrt()));
        let (rank, spread) = (root.nrows(), dense::gram(Part::of(&root).transposed()));

        let whitening =
            solution.residual.scaled(|v| Some((inflation * v).max(FLOOR / 10.0).sqrt().recip()));
        let against_noise = row_squares(&(product(&solution.coefficients, &whitening)));
        let sizes = row_squares(&solution.coefficients);
        let leaks = mixing::leaks(links, &solution.coefficients.transpose());
        let stands_out = |&i: &usize| {
            let is_leak = sizes[i] < (16.0 * leaks[i]).min(0.02);
            !is_leak && stats::chi_squared_tail(against_noise[i] / noise[i], rank) < 1e-3
        };
        let mut kept: Vec<usize> = (0..self.terms.len()).filter(stands_out).collect();

        loop {
            let coefficients = solution.coefficients.select_rows(&kept);
            let noise: Vec<f64> = kept.iter().map(|&i| noise[i]).collect();
            let unfitted = 1.0 - noise.iter().sum::<f64>();
            let covariance = Axes::of(
                &(dense::gram(Part::of(&coefficients)) + &spread * unfitted),
                &solution.coefficients,
            )?;
            // Every variance is near 1, unless the targets are far from orthogonal.
            let steady = |variance: f64| variance.max(1e-4);
            let forward = covariance.scaled(|variance| Some(steady(variance).sqrt().recip()));
            let (coefficients, residual_root) =
                (product(&coefficients, &forward), inner(&forward, &root));
            let unexplained = residual_root.norm_squared();
            let capacities = row_squares(&coefficients).into_iter().zip(&noise);
            let capacities: Vec<f64> = capacities.map(|(size, d)| size - d * unexplained).collect();
            if capacities.iter().any(|&capacity| capacity < FLOOR / 2.0) {
                let pairs = kept.iter().zip(capacities).filter(|pair| pair.1 >= FLOOR / 2.0);
                kept = pairs.map(|pair| *pair.0).collect();
                continue;
            }
            // The sum of the capacities, in a form that rounding cannot lift above the rank.
            let spanned: f64 = covariance.variances.iter().map(|&v| v / steady(v)).sum();
            let total = if kept.is_empty() { 0.0 } else { spanned - unexplained };
            let back = covariance.scaled(|variance| Some(steady(variance).sqrt())).transpose();
            let residual = dense::gram(Part::of(&residual_root).transposed());
            let expansion = Expansion { coefficients, noise, residual, back };
            let terms = kept.iter().map(|&i| self.terms[i].clone()).collect();
            let estimate =
                Estimate { terms, capacities, total, expansion, errors: None, limit: None };
            return Ok((estimate, forward));
        }
    }
}

/// The correlation of each of the `rows` with each of the `columns`.
fn correlations(gram: &Gram, rows: &[&Term], columns: &[&Term], samples: usize) -> Matrix {
    let [a, b] = [rows, columns].map(|terms| terms.iter().map(|t| &t.target).collect::<Vec<_>>());
    let scales =
        |term: &&Term| (1.0 / term.spread.deviation, term.spread.mean / term.spread.deviation);
    let (mut sums, others) = (gram.sums(&a, &b), rows.iter().map(scales).collect::<Vec<_>>());
    for (index, (scale, mean)) in columns.iter().map(scales).enumerate() {
        let scale = scale / samples as f64;
        for (sum, other) in dense::column_mut(&mut sums, index).iter_mut().zip(&others) {
            *sum = *sum * scale * other.0 - mean * other.1;
        }
    }
    sums
}
