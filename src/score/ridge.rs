//! Ridge regression under nested cross-validation in blocks of time.
//!
//! Each of five stretches is predicted by a readout that was trained on the other four. Its penalty, and the
//! features' means and scales, come from those four alone: each in turn tests readouts trained on three.

use crate::numeric::dense::{self, Matrix, Part, column, column_mut, inner, product};
use crate::numeric::stats::{Spread, dot, nrmse};
use crate::numeric::symmetric::{transformed, variances_along};
use crate::readout::errors::beyond_rounding;
use std::ops::Range;

pub const FOLDS: usize = 5;
/// The first sample of each fold, and then the number of samples.
pub type Edges = [usize; FOLDS + 1];
/// Penalties to choose from, for each sample and for features of unit variance.
pub const FINE: [f64; 15] =
    [1e-12, 1e-11, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 10.0, 100.0];
pub const COARSE: [f64; 5] = [1e-10, 1e-6, 1e-3, 0.1, 10.0];

/// Sums over one fold or several, of the features with a constant 1 after them.
pub struct Moments {
    /// Of the features with one another.
    pub features: Matrix,
    /// Of the features with the targets, and of each target with itself.
    pub across: Matrix,
    pub squares: Vec<f64>,
}

/// The principal axes of the features on some folds.
struct Basis {
    left_out: [usize; 2],
    /// From the features and the constant to the centred components, whose `variances` these are.
    axes: Matrix,
    variances: Vec<f64>,
    /// The components' products on each fold that was left out.
    tests: [Matrix; 2],
}

pub struct Ridge {
    /// Samples × (features + 1).
    features: Matrix,
    spreads: Vec<Spread>,
    edges: Edges,
    grams: Vec<Matrix>,
    bases: Vec<Basis>,
}

pub struct Fit {
    /// Samples × targets, each from the readout that was not taught it.
    pub outputs: Matrix,
    /// Folds × targets.
    pub penalties: Matrix,
    /// The first target's NMSE on the samples that taught the last fold's readout.
    pub training: f64,
    /// That readout's weights on the features in their own units, and then its constant.
    pub weights: Vec<f64>,
}

impl Ridge {
    /// With a `split`, the last fold is all that follows this share of the samples.
    pub fn new(features: Matrix, split: Option<f64>) -> Self {
        let (count, width) = features.shape();
        let taught =
            split.map_or(count * (FOLDS - 1) / FOLDS, |share| (share * count as f64) as usize);
        let edges: Edges = std::array::from_fn(|fold| match split {
            Some(_) if fold < FOLDS => taught * fold / (FOLDS - 1),
            _ => count * fold / FOLDS,
        });
        let (features, spreads) = standardised(features);
        let features = features.insert_column(width, 1.0);
        let gram =
            |fold: usize| dense::gram(Part::of(&features).rows(edges[fold]..edges[fold + 1]));
        let grams: Vec<Matrix> = (0..FOLDS).map(gram).collect();
        let pairs = (0..FOLDS).flat_map(|a| (a..FOLDS).map(move |b| [a, b]));
        let bases = pairs.map(|left_out| Basis::new(&grams, left_out)).collect();
        Self { features, spreads, edges, grams, bases }
    }

    pub fn rows(&self, fold: usize) -> Range<usize> {
        self.edges[fold]..self.edges[fold + 1]
    }

    /// For each fold, with standardised targets.
    pub fn moments(&self, targets: &Matrix) -> Vec<Moments> {
        let targets = standardised(targets.clone()).0;
        let of_fold = |fold: usize| {
            let rows = self.rows(fold);
            let mut across = Matrix::zeros(self.features.ncols(), targets.ncols());
            let [x, y] = [&self.features, &targets].map(|all| Part::of(all).rows(rows.clone()));
            dense::add_product(&mut across, (0, 0), x.transposed(), y);
            let squares =
                (0..targets.ncols()).map(|j| &column(&targets, j)[rows.clone()]).map(|y| dot(y, y));
            Moments { features: self.grams[fold].clone(), across, squares: squares.collect() }
        };
        (0..FOLDS).map(of_fold).collect()
    }

    /// Each target gets its own choice of the `penalties`.
    pub fn fit(&self, targets: &Matrix, penalties: &[f64]) -> Fit {
        let (moments, (count, width)) = (self.moments(targets), targets.shape());
        // For each outer fold: penalties × targets.
        let mut errors = vec![Matrix::zeros(penalties.len(), width); FOLDS];
        for basis in self.bases.iter().filter(|basis| basis.left_out[0] != basis.left_out[1]) {
            let (means, products) = basis.trained(&moments);
            for side in 0..2 {
                let (test, errors) =
                    (&moments[basis.left_out[side]], &mut errors[basis.left_out[1 - side]]);
                let ones = test.features.columns(test.features.ncols() - 1, 1);
                let across = inner(
                    &basis.axes,
                    &Matrix::from_fn(ones.nrows(), width, |i, j| {
                        test.across[(i, j)] - ones[i] * means[j]
                    }),
                );
                for (choice, &penalty) in penalties.iter().enumerate() {
                    let weights = basis.weights(&products, |_| penalty);
                    for (j, power) in
                        variances_along(&basis.tests[side], &weights).into_iter().enumerate()
                    {
                        errors[(choice, j)] +=
                            power - 2.0 * dot(column(&weights, j), column(&across, j));
                    }
                }
            }
        }
        let best = |fold: usize, j: usize| {
            let errors = column(&errors[fold], j);
            // Among equals the strongest penalty is the steadiest.
            let choices = (0..penalties.len()).rev();
            choices
                .min_by(|&a, &b| errors[a].total_cmp(&errors[b]))
                .map_or(0.0, |choice| penalties[choice])
        };
        let (penalties, mut outputs) =
            (Matrix::from_fn(FOLDS, width, best), Matrix::zeros(count, width));
        let mut last = Vec::new();
        for basis in self.bases.iter().filter(|basis| basis.left_out[0] == basis.left_out[1]) {
            let (fold, (means, products)) = (basis.left_out[0], basis.trained(&moments));
            let mut weights =
                product(&basis.axes, &basis.weights(&products, |j| penalties[(fold, j)]));
            let constant = weights.nrows() - 1;
            means.iter().enumerate().for_each(|(j, mean)| weights[(constant, j)] += mean);
            let rows = self.rows(fold);
            last = column(&weights, 0).to_vec();
            dense::add_product(
                &mut outputs,
                (rows.start, 0),
                Part::of(&self.features).rows(rows),
                Part::of(&weights),
            );
        }
        let (standard, spreads) = standardised(targets.clone());
        let taught = self.edges[FOLDS - 1];
        let fitted = product(&self.features, &Matrix::from_column_slice(last.len(), 1, &last));
        let training = nrmse(&column(&standard, 0)[..taught], &fitted.as_slice()[..taught])
            .map_or(1.0, |error| error * error);
        let scaled = |(weight, own): (&f64, &Spread)| {
            if own.deviation > 0.0 { weight * spreads[0].deviation / own.deviation } else { 0.0 }
        };
        let mut weights: Vec<f64> = last.iter().zip(&self.spreads).map(scaled).collect();
        let means = weights.iter().zip(&self.spreads).map(|(weight, own)| weight * own.mean);
        weights.push(
            spreads[0].mean + spreads[0].deviation * last[last.len() - 1] - means.sum::<f64>(),
        );
        for (j, spread) in spreads.into_iter().enumerate() {
            column_mut(&mut outputs, j)
                .iter_mut()
                .for_each(|y| *y = spread.mean + spread.deviation * *y);
        }
        Fit { outputs, penalties, training, weights }
    }
}

impl Basis {
    fn new(grams: &[Matrix], left_out: [usize; 2]) -> Self {
        let (scaling, correlations) = scaled(&sum_without(grams.iter(), left_out));
        let width = correlations.nrows();
        let (variances, axes) =
            dense::eigen(&correlations).unwrap_or((vec![0.0; width], Matrix::zeros(width, width)));
        let axes = product(&scaling, &axes);
        let is_inner = left_out[0] != left_out[1];
        let tests = left_out.map(|fold| {
            if is_inner { transformed(&grams[fold], &axes) } else { Matrix::zeros(0, 0) }
        });
        Self {
            left_out,
            axes,
            variances: variances.into_iter().map(|v| v.max(0.0)).collect(),
            tests,
        }
    }

    /// The targets' means on the training folds, and their covariances with the components.
    fn trained(&self, moments: &[Moments]) -> (Vec<f64>, Matrix) {
        let across = sum_without(moments.iter().map(|fold| &fold.across), self.left_out);
        let last = across.nrows() - 1;
        let folds = (0..FOLDS).filter(|fold| !self.left_out.contains(fold));
        let count: f64 = folds.map(|fold| moments[fold].features[(last, last)]).sum();
        (
            across.row(last).iter().map(|sum| sum / count).collect(),
            inner(&self.axes, &across) / count,
        )
    }

    fn weights(&self, products: &Matrix, penalty: impl Fn(usize) -> f64) -> Matrix {
        let mut weights = products.clone();
        for j in 0..weights.ncols() {
            let (penalty, weights) = (penalty(j), column_mut(&mut weights, j));
            weights
                .iter_mut()
                .zip(&self.variances)
                .for_each(|(w, variance)| *w /= variance + penalty);
        }
        weights
    }
}

pub fn sum_without<'a>(folds: impl Iterator<Item = &'a Matrix>, left_out: [usize; 2]) -> Matrix {
    let kept =
        folds.enumerate().filter(|fold| !left_out.contains(&fold.0)).map(|fold| fold.1.clone());
    kept.reduce(|sum, fold| sum + &fold).expect("a fold")
}

/// From the sums on some samples: the map from the features and the constant to features of mean 0 and
/// variance 1 there, and their correlations. A feature that is constant there becomes 0.
pub fn scaled(gram: &Matrix) -> (Matrix, Matrix) {
    let (width, count) = (gram.nrows() - 1, gram[gram.len() - 1]);
    let mean = |j: usize| gram[(j, width)] / count;
    let covariance = |i: usize, j: usize| gram[(i, j)] / count - mean(i) * mean(j);
    let scales: Vec<f64> = (0..width)
        .map(|j| covariance(j, j))
        .map(|v| if v > 1e-12 { v.sqrt().recip() } else { 0.0 })
        .collect();
    let scaling = Matrix::from_fn(width + 1, width, |i, j| {
        scales[j] * if i == width { -mean(j) } else { f64::from(i == j) }
    });
    (scaling, Matrix::from_fn(width, width, |i, j| covariance(i, j) * scales[i] * scales[j]))
}

/// Each column with mean 0 and variance 1, which keeps sums in range. Gaps count as the mean.
pub fn standardised(mut columns: Matrix) -> (Matrix, Vec<Spread>) {
    let spreads = (0..columns.ncols()).map(|j| {
        let values = column_mut(&mut columns, j);
        let spread = Spread::of_slice(values);
        let constant = Spread { mean: values.first().copied().unwrap_or(0.0), deviation: 0.0 };
        match spread {
            Some(spread) => spread.standardise(values),
            None => values.fill(0.0),
        }
        spread.unwrap_or(constant)
    });
    let spreads = spreads.collect();
    (columns, spreads)
}

/// The NMSE of each column.
pub fn errors(targets: &Matrix, outputs: &Matrix) -> Vec<f64> {
    let error = |j| nrmse(column(targets, j), column(outputs, j));
    (0..targets.ncols())
        .map(|j| error(j).map_or(1.0, |error| beyond_rounding(error * error)))
        .collect()
}
