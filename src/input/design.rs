//! Inputs that were laid out to fill a space: grids, and points such as Sobol's or Halton's, in any order.

use super::serial;
use crate::basis::family::levels;
use crate::numeric::stats::{self, correlation, standardised};
use std::collections::HashSet;

const LEAST_ROWS: usize = 60;

/// Shuffled points may also drive a system with memory, so it takes an order that no such experiment would have.
pub fn is_design(inputs: &[&[f64]]) -> bool {
    let is_complete = |input: &&[f64]| input.iter().all(|x| x.is_finite());
    if inputs.len() < 2 || inputs[0].len() < LEAST_ROWS || !inputs.iter().all(is_complete) {
        return false;
    }
    let standard: Vec<Vec<f64>> = inputs.iter().map(|input| standardised(input)).collect();
    let are_apart = (1..inputs.len())
        .all(|a| (0..a).all(|b| correlation(&standard[a], &standard[b], 0).abs() < 0.6));
    let is_rough = |input: &Vec<f64>| correlation(input, input, 1) < 0.9;
    let is_sorted = |input: &&[f64]| input.is_sorted() || input.iter().rev().is_sorted();
    let is_ordered = || standard.iter().any(|input| serial::dependence(input).is_some());
    // Halton's later inputs are even only over very many points.
    let are_even = || {
        inputs.iter().filter(|input| is_even(input)).count()
            >= inputs.len().min(4).max(inputs.len() / 4)
    };
    are_apart
        && (is_grid(inputs) && is_ordered()
            || standard.iter().any(is_rough)
                && (inputs.iter().any(is_sorted) || are_even() && is_ordered()))
}

/// Whether nearly every combination of the inputs' levels occurs, and all that do occur equally often.
fn is_grid(inputs: &[&[f64]]) -> bool {
    let rows = inputs[0].len();
    let cells: f64 = inputs.iter().map(|input| levels(input).len() as f64).product();
    if cells > 1.4 * rows as f64 || cells < 16.0 {
        return false;
    }
    let point = |row: usize| inputs.iter().map(|input| input[row].to_bits()).collect::<Vec<_>>();
    let mut points: Vec<_> = (0..rows).map(point).collect();
    points.sort_unstable();
    let counts: HashSet<usize> = points.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
    counts.len() == 1
}

/// Whether its values are spread far more evenly than random ones are.
fn is_even(input: &[f64]) -> bool {
    let mut sorted = input.to_vec();
    sorted.sort_by(f64::total_cmp);
    let ([low, high], count) = (stats::finite_extent(input), input.len() as f64);
    let misses = sorted
        .iter()
        .enumerate()
        .map(|(rank, x)| ((x - low) / (high - low) - rank as f64 / (count - 1.0)).powi(2));
    // Cramér and von Mises' statistic is 1/6 on average for random values.
    misses.sum::<f64>() < if count > 500.0 { 0.05 } else { 0.03 }
}
