//! How far each block of time pulls each capacity: a linearised block jackknife.
//!
//! In the expansion's coordinates Cᵢ = aᵢᵀΣ⁻¹aᵢ − dᵢ·tr(Σ⁻¹R) with Σ = I, so
//! δCᵢ = 2aᵢ·δaᵢ − aᵢᵀδΣaᵢ − dᵢ·(tr δR − tr(δΣ·R)). The estimators differ in δa and δΣ.

use super::mixing::{self, Link};
use crate::basis::design::BLOCKS;
use crate::basis::target::Target;
use crate::basis::wave::Wave;
use crate::estimate::states::Sums;
use crate::numeric::dense::{self, Matrix, Part, column, column_mut, product};
use crate::numeric::packed::Packed;
use crate::numeric::stats::Spread;
use crate::numeric::vector::{add_scaled, dot, scale};
use serde::{Deserialize, Serialize};

/// All that is needed to judge a block, besides its own sums.
#[derive(Serialize, Deserialize)]
pub struct Pulls {
    /// Those of the terms that are not loose, and then the constant.
    pub targets: Vec<Target>,
    pub spreads: Vec<Spread>,
    /// As in [`crate::estimate::result::Estimate::loose`].
    pub loose: Vec<[f64; BLOCKS]>,
    /// Each block's share of the power of each wave.
    pub powers: Vec<(Option<Wave>, [f64; BLOCKS])>,
    pub samples: f64,
    /// Rank × terms.
    pub coefficients: Packed<Matrix>,
    pub links: Vec<Link>,
    /// Absent for plain correlations.
    pub fit: Option<Fit>,
}

#[derive(Serialize, Deserialize)]
pub struct Fit {
    /// Of the residual's covariance, for the terms that were fitted.
    pub inflation: f64,
    /// As in [`crate::estimate::result::Expansion`].
    pub noise: Vec<f64>,
    pub residual: Packed<Matrix>,
}

impl Pulls {
    pub fn terms(&self) -> usize {
        self.spreads.len() + self.loose.len()
    }

    /// See [`mixing::sources`].
    pub fn sources(&self) -> Matrix {
        mixing::sources(&self.links, &self.coefficients.0)
    }

    /// From a column of sums for each target, and the sums of the products of every two series. The
    /// columns are used up, and there must be one for each term at least.
    pub fn of_block(
        &self,
        block: usize,
        (sums, mut scatter): (&mut Matrix, Matrix),
        sources: &Matrix,
    ) -> Vec<f64> {
        let (a, joint) = (&self.coefficients.0, self.spreads.len());
        let share = self.move_coefficients(block, sums);
        mixing::add_pull(sums, &self.links, sources, block);
        let moved = &*sums;

        let inflation = self.fit.as_ref().map_or(1.0, |fit| fit.inflation);
        scale(scatter.as_mut_slice(), inflation / self.samples);
        let (mut covariance_moved, mut bias_moved) = (scatter, 0.0);
        if let Some(Fit { noise, residual: Packed(residual), .. }) = &self.fit {
            add_scaled(covariance_moved.as_mut_slice(), -share, residual.as_slice());
            let residual_trace = covariance_moved.trace();
            // δΣ counts only in quadratic forms, so twice the cross term stands for it and its
            // transpose.
            scale(
                covariance_moved.as_mut_slice(),
                (1.0 - noise[..joint].iter().sum::<f64>()) / 2.0,
            );
            let moved = Part::of(moved).rows(0..a.nrows()).columns(0..joint);
            let fitted = Part::of(a).columns(0..joint).transposed();
            dense::add_product(&mut covariance_moved, (0, 0), moved, fitted);
            scale(covariance_moved.as_mut_slice(), 2.0);
            bias_moved = residual_trace - dot(covariance_moved.as_slice(), residual.as_slice());
        }
        let images = product(&covariance_moved, a);
        let pull = |i: usize| {
            let along = |matrix: &Matrix| dot(column(matrix, i), column(a, i));
            let noise = self.fit.as_ref().map_or(0.0, |fit| fit.noise[i]);
            2.0 * along(moved) - along(&images) - noise * bias_moved
        };
        (0..a.ncols()).map(pull).collect()
    }

    /// Turns each term's products into δa, but for the mixing of polynomials. Returns the block's
    /// share of the samples.
    fn move_coefficients(&self, block: usize, sums: &mut Matrix) -> f64 {
        let (a, ones) = (&self.coefficients.0, column(sums, self.spreads.len()).to_vec());
        let (ones, samples) = (Sums::split(&ones), self.samples);
        let share = ones.sum / samples;
        for (i, &Spread { mean, deviation }) in self.spreads.iter().enumerate() {
            let z = Sums::split(column(sums, i));
            let power = (z.squares - 2.0 * mean * z.sum + ones.sum * mean * mean)
                / (deviation * deviation * samples);
            let expected = self.powers.iter().find(|known| known.0 == self.targets[i].wave);
            let surplus = power - expected.expect("every wave's power").1[block];
            let (of_products, of_coefficients) = match &self.fit {
                // (ZᵀZ)⁻¹ is nearly diagonal, so scaling gives each score the variance dᵢ·R that it
                // needs.
                Some(fit) => ((fit.noise[i] * samples * fit.inflation).sqrt(), surplus / 2.0),
                None => (1.0, -(surplus + share) / 2.0),
            };
            let moved = &mut column_mut(sums, i)[..a.nrows()];
            add_scaled(moved, -mean, ones.products);
            scale(moved, of_products / (deviation * samples));
            add_scaled(moved, of_coefficients, column(a, i));
        }
        // Of a loose term's δa, only the part along its coefficients counts.
        for (i, pulls) in (self.spreads.len()..).zip(&self.loose) {
            column_mut(sums, i).fill(0.0);
            add_scaled(column_mut(sums, i), pulls[block], column(a, i));
        }
        share
    }
}
