//! Ridge regression with one penalty for all targets, as classes need for their outputs to be comparable. It solves
//! by Cholesky's method, which is much faster than principal axes where there are many features.

use super::ridge::{Edges, FOLDS, scaled, standardised, sum_without};
use crate::numeric::dense::{self, Matrix, Part, inner, product};
use crate::numeric::stats::dot;
use crate::numeric::symmetric::variances_along;

/// For each sample and for features of unit variance.
const PENALTIES: [f64; 7] = [10.0, 1.0, 0.1, 1e-2, 1e-3, 1e-5, 1e-8];
/// With more features, each fold's penalty is chosen on one or two inner folds and not on all four.
const WIDE: usize = 200;

/// Each sample's outputs from the readout that was not taught its fold, and each fold's penalty.
pub fn fit(features: Matrix, edges: Edges, targets: &Matrix) -> (Matrix, Vec<f64>) {
    let width = features.ncols();
    let features = standardised(features).0.insert_column(width, 1.0);
    let on = |all, fold: usize| Part::of(all).rows(edges[fold]..edges[fold + 1]);
    let grams: Vec<Matrix> = (0..FOLDS).map(|fold| dense::gram(on(&features, fold))).collect();
    let across = (0..FOLDS).map(|fold| {
        let mut across = Matrix::zeros(width + 1, targets.ncols());
        dense::add_product(
            &mut across,
            (0, 0),
            on(&features, fold).transposed(),
            on(targets, fold),
        );
        across
    });
    let across: Vec<Matrix> = across.collect();
    let trained = |left_out: [usize; 2]| {
        let gram = sum_without(grams.iter(), left_out);
        let across = sum_without(across.iter(), left_out) / gram[(width, width)];
        let (scaling, correlations) = scaled(&gram);
        let covariances = inner(&scaling, &across);
        move |penalty: f64| {
            let mut damped = correlations.clone();
            (0..width).for_each(|j| damped[(j, j)] += penalty);
            let solved = dense::solve_positive(damped, &covariances);
            let mut weights = product(&scaling, &solved.unwrap_or_else(|| &covariances * 0.0));
            (0..across.ncols()).for_each(|j| weights[(width, j)] += across[(width, j)]);
            weights
        }
    };

    let mut errors = Matrix::zeros(PENALTIES.len(), FOLDS);
    let pairs = (0..FOLDS).flat_map(|a| (a + 1..FOLDS).map(move |b| [a, b]));
    for [a, b] in pairs
        .filter(|&[a, b]| width <= WIDE || a % 2 == 0 && b == a + 1 || [a, b] == [0, FOLDS - 1])
    {
        for (choice, weights) in PENALTIES.into_iter().map(trained([a, b])).enumerate() {
            for [outer, test] in [[a, b], [b, a]] {
                let power: f64 = variances_along(&grams[test], &weights).iter().sum();
                errors[(choice, outer)] +=
                    power - 2.0 * dot(weights.as_slice(), across[test].as_slice());
            }
        }
    }
    let penalties: Vec<f64> =
        errors.column_iter().map(|errors| PENALTIES[errors.argmin().0]).collect();
    let mut outputs = Matrix::zeros(targets.nrows(), targets.ncols());
    for (fold, &penalty) in penalties.iter().enumerate() {
        dense::add_product(
            &mut outputs,
            (edges[fold], 0),
            on(&features, fold),
            Part::of(&trained([fold; 2])(penalty)),
        );
    }
    (outputs, penalties)
}
