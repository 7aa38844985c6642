//! The noise that averaging repeats has removed.
//!
//! Repeats are no new samples of the input, so the estimators work on their mean. One run has more
//! variance than that mean, and its capacities are smaller by as much.

use super::result::Estimate;
use crate::numeric::Matrix;
use crate::numeric::symmetric::{Axes, inner, transformed, variances_along, whitener};
use crate::numeric::vector::dot;

const FEW: f64 = 2.5;

/// A sum of products of whitened states, and its degrees of freedom.
#[derive(Clone)]
pub struct Scatter {
    pub products: Matrix,
    pub freedom: f64,
}

impl Scatter {
    pub fn sum<'a>(mut parts: impl Iterator<Item = &'a Self>) -> Self {
        let first = parts.next().expect("a part").clone();
        parts.fold(first, |sum, part| Self {
            products: sum.products + &part.products,
            freedom: sum.freedom + part.freedom,
        })
    }

    pub fn without(&self, part: &Self) -> Self {
        Self { products: &self.products - &part.products, freedom: self.freedom - part.freedom }
    }

    pub fn covariance(&self) -> Matrix {
        &self.products / self.freedom.max(1e-9)
    }
}

pub struct Noise {
    /// The covariance of one run less that of the mean.
    pub covariance: Matrix,
    /// The repeats' scatter around their mean in each block of time, scaled to add up to `covariance`.
    blocks: Vec<Scatter>,
    /// The share of one run's noise that is left in the mean.
    left: f64,
}

impl Noise {
    /// `left` is the share of one run's noise that is left in the mean. `None` if nothing repeats.
    pub fn new(mut blocks: Vec<Scatter>, left: f64) -> Option<Self> {
        let freedom: f64 = blocks.iter().map(|block| block.freedom).sum();
        (freedom > 0.0).then_some(())?;
        for block in &mut blocks {
            block.products *= (1.0 - left) / freedom;
            block.freedom /= freedom;
        }
        Some(Self { covariance: Scatter::sum(blocks.iter()).products, blocks, left })
    }

    /// Adds to `influence` how far each block's noise pulls each capacity. It moves Σ alone; see
    /// [`super::intervals::pulls`]. `forward` leads from the states to the expansion's coordinates.
    pub fn add_pulls(&self, influence: &mut Matrix, estimate: &Estimate, forward: &Matrix) {
        let expansion = &estimate.expansion;
        let coefficients = expansion.coefficients.transpose();
        for (index, block) in self.blocks.iter().enumerate() {
            let moved = transformed(&(&block.products - &self.covariance * block.freedom), forward);
            let bias = dot(moved.as_slice(), expansion.residual.as_slice());
            for (term, along) in variances_along(&moved, &coefficients).into_iter().enumerate() {
                influence[(term, index)] += expansion.noise[term] * bias - along;
            }
        }
    }

    /// For each direction of a `residual`, by how much a correlation would be smaller with only a few repeats.
    pub fn with_few_repeats(&self, residual: &Axes) -> Vec<f64> {
        let share = (FEW.recip() - self.left).max(0.0) / (1.0 - self.left);
        let added = variances_along(&self.covariance, &residual.scaled(|_| Some(1.0)));
        let pairs = residual.variances.iter().zip(added);
        pairs
            .map(|(variance, added)| (variance / (variance + share * added).max(1e-300)).sqrt())
            .collect()
    }

    /// What a capacity of the mean is worth in one run, on average over the directions of a `residual`.
    pub fn worth(&self, residual: &Axes) -> f64 {
        let root = residual.scaled(|variance| Some(variance.sqrt()));
        let one_run = Matrix::identity(root.nrows(), root.nrows()) + &self.covariance;
        let whitened = whitener(&one_run).map(|whitener| inner(&whitener, &root).norm_squared());
        whitened.map_or(1.0, |squares| (squares / root.norm_squared()).min(1.0))
    }
}
