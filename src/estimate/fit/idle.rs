//! Directions of the states that hold nothing of the input, as idle channels do.
//!
//! Each of them lends every term a chance coefficient. With hundreds of terms that drowns the small ones,
//! so directions that together hold no more than chance are given no capacity at all.

use super::joint::Solution;
use crate::estimate::thresholds::IDLENESS;
use crate::numeric::dense::product;
use crate::numeric::stats;
use crate::numeric::symmetric::row_squares;

#[derive(Default)]
pub struct Idle {
    /// How many of the residual's last directions.
    pub count: usize,
    /// The capacity that they might hold after all.
    pub overlooked: f64,
}

/// `inflation` is that of the residual's covariance.
pub fn find(solution: &Solution, inflation: f64, samples: usize) -> Idle {
    let (terms, rank) = solution.coefficients.shape();
    let (unit, variances) = (inflation / samples as f64, &solution.residual.variances);
    // The most that chance explains of any direction: the edge of the Marchenko–Pastur law.
    let edge = unit * (2.0 * ((terms * rank) as f64).sqrt() + rank as f64);
    let least = (1.0 - edge).max(0.5) / inflation;
    let idle = &variances[variances.partition_point(|&variance| variance < least)..];
    if terms < IDLENESS.least_terms * rank || idle.is_empty() || idle.len() == rank {
        return Idle::default();
    }
    let held: f64 = idle.iter().map(|variance| 1.0 - inflation * variance).sum();
    let error = unit * ((2 * idle.len() * terms) as f64).sqrt();

    let whitening =
        solution.residual.scaled(|v| (v >= least).then(|| (inflation * v).sqrt().recip()));
    let sizes = row_squares(&product(&solution.coefficients, &whitening));
    let largest = stats::extent(sizes.iter().zip(&solution.noise).map(|(size, d)| size / d))[1];
    let has_term = stats::chi_squared_tail(largest, idle.len()) < 1e-3 / terms as f64;
    if has_term || held > IDLENESS.chance * error {
        return Idle::default();
    }
    Idle { count: idle.len(), overlooked: held.max(0.0) + error }
}
