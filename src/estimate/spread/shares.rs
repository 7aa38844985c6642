//! How the fit divides among the degrees and the clock.
//!
//! On a finite record, targets of different degrees are not quite unrelated, and slow ones are far from it.
//! The share of a part f of the fit is therefore its covariance with the states, and these add up to the
//! whole. It is the part's own variance on an endless record.

use super::filters::Feature;
use super::span::{Member, Span};
use crate::estimate::ceiling::Measured;
use crate::numeric::dense::{Matrix, column, column_mut, inner};
use crate::numeric::stats::student_95;
use crate::numeric::vector::{add_scaled, dot};

/// A slow device has few stretches that are independent.
const BLOCKS: usize = 12;

pub struct Shares<'a> {
    span: &'a Span,
    /// Members × rank, as in [`Span::solution`].
    in_basis: Matrix,
    pub coefficients: Matrix,
    /// For each member, its share with chance and without it.
    gross: Vec<f64>,
    net: Vec<f64>,
}

impl<'a> Shares<'a> {
    pub fn new(span: &'a Span) -> Self {
        let (widening, [in_basis, coefficients]) = (span.widening(), span.solution());
        let share = |(index, member): (usize, &Member)| {
            let overlap = |j: usize| dot(&member.coordinates, column(&in_basis, j));
            (0..in_basis.ncols()).map(|j| overlap(j) * coefficients[(index, j)]).sum()
        };
        let gross: Vec<f64> = span.members.iter().enumerate().map(share).collect();
        let (rank, chances) = (span.states.width(), span.chances());
        let variance: f64 = (0..rank).map(|j| squares(span.states.column(j))).sum();
        let plain = variance - span.left.total();
        let chance = (gross.iter().sum::<f64>() - plain) / chances.iter().sum::<f64>().max(1e-12);
        let net = gross.iter().zip(chances).map(|(gross, own)| widening * (gross - chance * own));
        Self { span, in_basis, coefficients, net: net.collect(), gross }
    }

    fn sum(&self, shares: &[f64], chosen: &dyn Fn(&Feature) -> bool) -> f64 {
        let members = self.span.members.iter().zip(shares);
        members.filter(|member| chosen(&member.0.feature)).map(|member| member.1).sum()
    }

    pub fn net(&self, chosen: &dyn Fn(&Feature) -> bool) -> f64 {
        self.sum(&self.net, chosen)
    }

    /// With what chance adds to it.
    pub fn gross(&self, chosen: &dyn Fn(&Feature) -> bool) -> f64 {
        self.sum(&self.gross, chosen)
    }

    /// The net share, with its error from how far each block of time pulls it: through the part itself,
    /// through its coefficients, and through the states' covariance. Twice the error is half a 95% interval.
    pub fn measured(&self, chosen: &dyn Fn(&Feature) -> bool) -> Measured {
        let (span, (count, rank)) = (self.span, self.in_basis.shape());
        let (mut part, mut dual) = (Matrix::zeros(count, rank), Matrix::zeros(count, rank));
        let is_chosen: Vec<_> = span.members.iter().map(|member| chosen(&member.feature)).collect();
        if !is_chosen.contains(&true) {
            return Measured { value: 0.0, error: 0.0 };
        }
        for j in 0..rank {
            let (part, dual) = (column_mut(&mut part, j), column_mut(&mut dual, j));
            for (index, Member { coordinates, .. }) in span.members.iter().enumerate() {
                let mut wanted = -dot(&coordinates[..index], dual);
                if is_chosen[index] {
                    add_scaled(part, self.coefficients[(index, j)], coordinates);
                    wanted += dot(coordinates, column(&self.in_basis, j));
                }
                dual[index] = wanted / coordinates[index];
            }
        }
        let both = Matrix::from_vec(count, 2 * rank, [part.as_slice(), dual.as_slice()].concat());
        let both = span.basis.mixtures(&both);
        let (mut moved, mut pulls) = (both.part(0..rank), vec![0.0; span.states.rows()]);
        moved.add_mixtures(-1.0, &span.states, 0, &inner(&part, &self.in_basis));
        moved.add_row_products(&span.states, &mut pulls);
        both.part(rank..2 * rank).add_row_products(&span.left.series, &mut pulls);
        let mean = pulls.iter().sum::<f32>() / pulls.len() as f32;
        let pull =
            |rows: std::ops::Range<usize>| pulls[rows].iter().map(|pull| pull - mean).sum::<f32>();
        let blocks = span.blocks(BLOCKS).map(|rows| f64::from(pull(rows)).powi(2));
        // The residual has lost the share of its variance that the fit took.
        let free = (1.0 - 1.0 / BLOCKS as f64) * (1.0 - count as f64 / pulls.len() as f64);
        Measured {
            value: self.net(chosen),
            error: (blocks.sum::<f64>() / free).sqrt() * student_95(BLOCKS - 1) / 2.0,
        }
    }
}

fn squares(series: &[f32]) -> f64 {
    crate::numeric::tile::moments(series)[1]
}
