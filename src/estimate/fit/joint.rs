//! The joint least-squares fit of the states on the kept targets.

use super::gram::Gram;
use crate::basis::design::Design;
use crate::basis::target::Target;
use crate::error::Result;
use crate::estimate::overlap::{Alias, SAME};
use crate::estimate::result::Term;
use crate::estimate::screen::Projection;
use crate::estimate::states::{Against, States, Sums};
use crate::estimate::thresholds::{Limits, SCREENING};
use crate::numeric::dense::{self, Part};
use crate::numeric::factor::{self, Offer};
use crate::numeric::symmetric::Axes;
use crate::numeric::{Matrix, stats};

pub struct Joint {
    pub terms: Vec<Term>,
    /// How much the trace of the inverse of the terms' correlations may still grow.
    room: f64,
    /// The part of the states' covariance that the terms explain.
    explained: Matrix,
    /// Whether the errors of the coefficients leave no room for another term.
    pub saturated: bool,
    /// The first term that kept out a target which is the same series.
    pub alias: Option<Alias>,
    /// As in [`Limits::novelty`].
    pub least_novelty: f64,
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
    pub fn new(rank: usize, samples: usize, limits: Limits) -> Self {
        Self {
            terms: Vec::new(),
            // Σd is the trace over the number of samples.
            room: limits.errors * samples as f64,
            explained: Matrix::zeros(rank, rank),
            saturated: false,
            alias: None,
            least_novelty: limits.novelty,
        }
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

        let (new, mut decided): (Vec<_>, Vec<usize>) =
            (new.into_iter().flatten().collect(), Vec::new());
        self.saturated &= new.is_empty();
        let offered: Vec<_> = new.iter().map(|(_, term): &(_, Term)| &term.target).collect();
        let (chains, terms) = (gram.len(), self.terms.len());
        gram.enrol(states, &offered, terms).await?;
        let mut left = &new[..];
        while !left.is_empty() && !self.saturated {
            // Each panel reads the whole factor, so a large factor takes wide ones.
            let size = if self.terms.len() < 1000 { 96 } else { 192 };
            let panel = left.split_off(..size.min(left.len())).expect("within the offers");
            self.admit_panel(states, gram, panel, &mut decided).await?;
        }
        if self.alias.is_none() {
            let is_out =
                |term: &Term| self.terms[terms..].iter().all(|known| known.target != term.target);
            let refused =
                new.iter().filter(|(offer, _)| decided.contains(&offer.0)).map(|offer| &offer.1);
            self.alias = self.alias_of(
                refused.filter(|term| is_out(term)).take(8).collect(),
                gram,
                states.design(),
            );
        }
        gram.prune(chains, self.terms[terms..].iter().map(|term| &term.target));
        Ok(decided)
    }

    /// A term that is the same series as one of the `refused` ones, but of another degree.
    fn alias_of(&self, refused: Vec<&Term>, gram: &Gram, design: &Design) -> Option<Alias> {
        (!refused.is_empty() && !self.terms.is_empty()).then_some(())?;
        let terms: Vec<_> = self.terms.iter().collect();
        let across = correlations(gram, &refused, &terms, design.samples());
        let pairs = (0..refused.len()).flat_map(|i| (0..terms.len()).map(move |j| (i, j)));
        let alike = pairs.filter(|&pair| across[pair].powi(2) > SAME);
        let mut alike = alike
            .map(|(i, j)| [terms[j], refused[i]])
            .filter(|[a, b]| a.target.degree() < b.target.degree());
        let [term, other] = alike.next()?;
        let values = design.values(&other.target, 0..design.samples()).into_iter();
        let values: Vec<f64> = values.map(|z| other.spread.standard(z.into())).collect();
        (stats::kurtosis(&values) < SCREENING.spiky)
            .then(|| [term.target.clone(), other.target.clone()])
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
            if offer.novelty < self.least_novelty {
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

    /// The total if every term counted and Σ were I, for far less work than [`super::capacities::estimate`].
    pub fn rough_total(&self, solution: &Solution, samples: usize) -> f64 {
        let variances = solution.residual.variances.iter();
        variances.map(|variance| 1.0 - inflation(self.terms.len(), samples) * variance).sum()
    }
}

/// Of the residual's covariance, for the terms that were fitted.
pub fn inflation(terms: usize, samples: usize) -> f64 {
    samples as f64 / (samples - 1 - terms) as f64
}

/// What capacities are multiplied by, where this much of the rank is `unexplained`. By chance those
/// directions explain a part of every target, but only of what the states do not explain already.
pub fn widening(unexplained: f64, samples: usize) -> f64 {
    (1.0 - unexplained / (samples - 1) as f64).max(0.25).recip()
}

/// The correlation of each of the `rows` with each of the `columns`.
pub fn correlations(gram: &Gram, rows: &[&Term], columns: &[&Term], samples: usize) -> Matrix {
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
