//! How the fit divides among the degrees and the clock.
//!
//! On a finite record, targets of different degrees are not quite unrelated, and slow ones are far from it.
//! The share of a part f of the fit is therefore its covariance with the states, and these add up to the
//! whole. It is the part's own variance on an endless record.

use super::filters::Feature;
use super::span::{Member, Span};
use crate::estimate::ceiling::Measured;
use crate::numeric::dense::{Matrix, column, column_mut, product};
use crate::numeric::stats::student_95;
use crate::numeric::vector::{add_scaled, dot};

/// A slow device has few stretches that are independent.
const BLOCKS: usize = 12;

pub struct Shares<'a> {
    span: &'a Span,
    /// As in [`Span::solution`].
    pub coefficients: Matrix,
    /// For each member, its share with chance and without it.
    gross: Vec<f64>,
    net: Vec<f64>,
}

impl<'a> Shares<'a> {
    pub fn new(span: &'a Span) -> Self {
        let (widening, in_basis, coefficients) = (span.widening(), &span.in_basis, span.solution());
        let share = |(index, member): (usize, &Member)| {
            let overlap = |j: usize| dot(&member.coordinates, column(in_basis, j));
            (0..in_basis.ncols()).map(|j| overlap(j) * coefficients[(index, j)]).sum()
        };
        let gross: Vec<f64> = span.members.iter().enumerate().map(share).collect();
        let (rank, chances) = (span.states.width(), span.chances());
        let variance: f64 = (0..rank).map(|j| squares(span.states.column(j))).sum();
        let plain = variance - span.left.total();
        let chance = (gross.iter().sum::<f64>() - plain) / chances.iter().sum::<f64>().max(1e-12);
        let net = gross.iter().zip(chances).map(|(gross, own)| widening * (gross - chance * own));
        Self { span, coefficients, net: net.collect(), gross }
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

    /// The net share of each of some `parts`, with its error from how far each block of time pulls it: through
    /// the part itself, through its coefficients, and through the states' covariance. Twice the error is half a 95%
    /// interval.
    pub fn measured(&self, parts: &[&dyn Fn(&Feature) -> bool]) -> Vec<Measured> {
        let Span { states, basis, left, in_basis, .. } = self.span;
        let ((count, rank), blocks) = (in_basis.shape(), states.blocks(BLOCKS));
        let levers: Vec<_> = parts.iter().map(|chosen| self.levers(chosen)).collect();
        let pulls = blocks.iter().map(|rows| {
            let with = |other| basis.inner_on(rows.clone(), 0..count, other, 0..rank);
            let covariance = states.inner_on(rows.clone(), 0..rank, states, 0..rank);
            let (moved, left) = (with(states) - product(in_basis, &covariance), with(&left.series));
            levers.iter().map(|[part, dual]| part.dot(&moved) + dual.dot(&left)).collect()
        });
        let (pulls, samples): (Vec<Vec<f64>>, _) = (pulls.collect(), states.rows() as f64);
        // The residual has lost the share of its variance that the fit took.
        let free = (1.0 - 1.0 / blocks.len().max(2) as f64) * (1.0 - count as f64 / samples);
        let measured = parts.iter().enumerate().map(|(index, chosen)| {
            let mean = pulls.iter().map(|pulls| pulls[index]).sum::<f64>() / samples;
            let off =
                pulls.iter().zip(&blocks).map(|(p, rows)| p[index] - mean * rows.len() as f64);
            let spread = (off.map(|off| off * off).sum::<f64>() / free).sqrt();
            let error = spread * student_95(blocks.len().max(2) - 1) / 2.0;
            Measured { value: self.net(chosen), error }
        });
        measured.collect()
    }

    /// In the basis: a part of the fit, and the series through which the residual moves its share.
    fn levers(&self, chosen: &dyn Fn(&Feature) -> bool) -> [Matrix; 2] {
        let Span { members, in_basis, .. } = self.span;
        let (count, rank) = in_basis.shape();
        let (mut part, mut dual) = (Matrix::zeros(count, rank), Matrix::zeros(count, rank));
        let is_chosen: Vec<_> = members.iter().map(|member| chosen(&member.feature)).collect();
        let first = is_chosen.iter().take_while(|is_chosen| !**is_chosen).count();
        for j in 0..rank {
            let (part, dual) = (column_mut(&mut part, j), column_mut(&mut dual, j));
            for (index, Member { coordinates, .. }) in members.iter().enumerate().skip(first) {
                let mut wanted = -dot(&coordinates[first..index], &dual[first..]);
                if is_chosen[index] {
                    add_scaled(part, self.coefficients[(index, j)], coordinates);
                    wanted += dot(coordinates, column(in_basis, j));
                }
                dual[index] = wanted / coordinates[index];
            }
        }
        [part, dual]
    }
}

fn squares(series: &[f32]) -> f64 {
    crate::numeric::tile::moments(series)[1]
}
