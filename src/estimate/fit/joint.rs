//! The joint least-squares fit of the states on the kept targets.

use super::gram::Gram;
use crate::basis::target::Target;
use crate::error::Result;
use crate::estimate::result::Term;
use crate::estimate::screen::Projection;
use crate::estimate::states::{Against, States, Sums};
use crate::numeric::dense::{self, Part};
use crate::numeric::factor::{self, Offer};
use crate::numeric::symmetric::Axes;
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
    /// The residual's covariance on these samples, quietest direction first.
    pub residual: Axes,
    /// The diagonal d of (ZᵀZ)⁻¹.
    pub noise: Vec<f64>,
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
        Ok(Solution { coefficients, residual: residual.rising(), noise })
    }

    /// Of the residual's covariance, for the terms that were fitted.
    pub fn inflation(&self, samples: usize) -> f64 {
        samples as f64 / (samples - 1 - self.terms.len()) as f64
    }

    /// The total if every term counted and Σ were I, for far less work than [`super::capacities::estimate`].
    pub fn rough_total(&self, solution: &Solution, samples: usize) -> f64 {
        let variances = solution.residual.variances.iter();
        variances.map(|variance| 1.0 - self.inflation(samples) * variance).sum()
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
