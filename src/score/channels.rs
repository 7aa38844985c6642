//! A task's error with only some of the states.

use super::ridge::{Moments, scaled, sum_without};
use crate::numeric::dense::{Matrix, inner};
use crate::numeric::random::{Purpose, stream};
use crate::numeric::stats::{self, dot};
use crate::numeric::symmetric::{row_squares, variances_along};
use crate::numeric::vector::add_scaled;
use crate::report::Subsets;
use rand::seq::SliceRandom;

const RANDOM_ORDERS: u32 = 5;
const MOST_CHANNELS: usize = 128;

/// `penalties` are those that each fold chose for all the states.
pub fn subsets(moments: &[Moments], penalties: &[f64]) -> Vec<Subsets> {
    let width = moments[0].features.nrows() - 1;
    let most = width.min(MOST_CHANNELS);
    let sizes: Vec<usize> =
        (0..).map(|n| 1 << n).take_while(|&size| size < most).chain([most]).collect();
    let orders = (0..RANDOM_ORDERS).map(|seed| {
        let mut order: Vec<usize> = (0..width).collect();
        order.shuffle(&mut stream(1, Purpose::Shuffle(seed)));
        Some(order)
    });
    let orders: Vec<_> = [None].into_iter().chain(orders).collect();

    let mut errors = Matrix::zeros(orders.len(), sizes.len());
    for (fold, test) in moments.iter().enumerate() {
        let gram = sum_without(moments.iter().map(|fold| &fold.features), [fold; 2]);
        let across =
            sum_without(moments.iter().map(|fold| &fold.across), [fold; 2]) / gram[(width, width)];
        let (scaling, correlations) = scaled(&gram);
        let covariances = inner(&scaling, &across);
        for (index, order) in orders.iter().enumerate() {
            let path =
                Path::new((&correlations, &covariances), penalties[fold], order.as_deref(), most);
            for (place, &size) in sizes.iter().enumerate() {
                let mut weights = Matrix::zeros(width + 1, across.ncols());
                for target in 0..across.ncols() {
                    weights[(width, target)] = across[(width, target)];
                    for (&channel, weight) in path.chosen.iter().zip(path.weights(size, target)) {
                        weights[(channel, target)] = weight * scaling[(channel, channel)];
                        weights[(width, target)] += weight * scaling[(width, channel)];
                    }
                }
                let power: f64 =
                    variances_along(&test.features, &weights).iter().chain(&test.squares).sum();
                errors[(index, place)] +=
                    power - 2.0 * dot(weights.as_slice(), test.across.as_slice());
            }
        }
    }
    let total: f64 = moments.iter().flat_map(|fold| &fold.squares).sum();
    let subsets = sizes.iter().enumerate().map(|(place, &channels)| {
        let errors: Vec<f64> =
            errors.column(place).iter().map(|error| error.max(0.0) / total).collect();
        let (best, random) = (errors[0], &errors[1..]);
        Subsets {
            channels,
            best,
            random: stats::mean(random),
            range: stats::extent(random.iter().copied()),
        }
    });
    subsets.collect()
}

/// A Cholesky factor that takes in one channel after another, so that its first part serves the first ones.
struct Path {
    chosen: Vec<usize>,
    /// For each channel, its row of the factor.
    rows: Vec<Vec<f64>>,
    /// For each step, what it explains of each target.
    explained: Vec<Vec<f64>>,
}

impl Path {
    /// Without an `order`, each step takes the channel that adds the most.
    fn new(
        (correlations, covariances): (&Matrix, &Matrix),
        penalty: f64,
        order: Option<&[usize]>,
        steps: usize,
    ) -> Self {
        let (width, mut left) = (correlations.nrows(), covariances.clone());
        let mut open: Vec<usize> =
            order.map_or_else(|| (0..width).collect(), |order| order[..steps].to_vec());
        let mut novelty: Vec<f64> = (0..width).map(|j| correlations[(j, j)] + penalty).collect();
        let mut path =
            Self { chosen: Vec::new(), rows: vec![Vec::new(); width], explained: Vec::new() };
        for _ in 0..steps {
            let best = || {
                let sizes = row_squares(&left);
                let gain = |place: &usize| sizes[open[*place]] / novelty[open[*place]];
                (0..open.len()).max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap_or(0)
            };
            let channel = open.remove(if order.is_some() { 0 } else { best() });
            let (pivot, own) = (novelty[channel].sqrt(), path.rows[channel].clone());
            let explained: Vec<f64> = left.row(channel).iter().map(|x| x / pivot).collect();
            for &other in &open {
                let entry = (correlations[(other, channel)] - dot(&path.rows[other], &own)) / pivot;
                path.rows[other].push(entry);
                novelty[other] = (novelty[other] - entry * entry).max(penalty);
                explained
                    .iter()
                    .enumerate()
                    .for_each(|(target, part)| left[(other, target)] -= entry * part);
            }
            path.rows[channel].push(pivot);
            path.chosen.push(channel);
            path.explained.push(explained);
        }
        path
    }

    /// Of the first `size` channels.
    fn weights(&self, size: usize, target: usize) -> Vec<f64> {
        let mut weights: Vec<f64> =
            self.explained[..size].iter().map(|step| step[target]).collect();
        for step in (0..size).rev() {
            let row = &self.rows[self.chosen[step]];
            weights[step] /= row[step];
            let (earlier, own) = weights.split_at_mut(step);
            add_scaled(earlier, -own[0], &row[..step]);
        }
        weights
    }
}
