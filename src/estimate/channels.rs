//! Who computes what: the capacity of single channels, and of growing sets of them.
//!
//! In the expansion's coordinates a channel is a vector, and a set of channels is the subspace that
//! they span. A unit direction v holds (v·aᵢ)² − dᵢ·vᵀRv of term i, so all this needs no new fit.

use super::result::Expansion;
use crate::numeric::dense::{self, Matrix, Part, column, column_mut, outer, product};
use crate::numeric::symmetric::{row_squares, variances_along};
use crate::numeric::vector::{add_scaled, dot};
use crate::numeric::whiten::Whitened;

/// Each matrix is terms × channels.
pub struct Channels {
    /// In units of each channel's standard deviation, for targets of unit variance.
    pub coefficients: Matrix,
    /// The capacity of each channel by itself.
    pub alone: Matrix,
    /// The capacity that is lost without each channel.
    pub lost: Matrix,
    /// The channels in the order that adds the most, each with the total so far.
    pub growth: Vec<(usize, f64)>,
}

pub fn channels(expansion: &Expansion, white: &Whitened) -> Channels {
    let Whitened { loadings, transform, .. } = white;
    let vectors = product(&expansion.back, loadings);
    // Column j of the dual is orthogonal to all other channels, unless they span channel j too.
    let (mut dual, scales) = (outer(&expansion.back, transform), row_squares(&expansion.back));
    for channel in 0..loadings.ncols() {
        let leverage = transform.row(channel).tr_dot(&loadings.column(channel));
        for (x, scale) in column_mut(&mut dual, channel).iter_mut().zip(&scales) {
            *x = if leverage < 1.0 - 1e-6 { 0.0 } else { *x / scale };
        }
    }
    Channels {
        coefficients: match &expansion.plain {
            Some(plain) => product(plain, loadings),
            None => product(&expansion.coefficients, &vectors),
        },
        alone: along(expansion, vectors.clone()),
        lost: along(expansion, dual),
        growth: growth(expansion, vectors),
    }
}

/// Terms × columns: the capacities of some mixtures of the whitened states, each by itself.
pub fn of_mixtures(expansion: &Expansion, mixtures: &Matrix) -> Matrix {
    along(expansion, product(&expansion.back, mixtures))
}

/// Each term's capacity in the direction of each column.
fn along(expansion: &Expansion, mut directions: Matrix) -> Matrix {
    for mut column in directions.column_iter_mut() {
        column.try_normalize_mut(0.0);
    }
    let mut capacities = product(&expansion.coefficients, &directions);
    for (j, noise) in variances_along(&expansion.residual, &directions).into_iter().enumerate() {
        for (overlap, d) in column_mut(&mut capacities, j).iter_mut().zip(&expansion.noise) {
            *overlap = *overlap * *overlap - d * noise;
        }
    }
    capacities
}

/// Greedy forward selection, by Gram–Schmidt on the channels not yet chosen.
fn growth(expansion: &Expansion, mut vectors: Matrix) -> Vec<(usize, f64)> {
    let noise: f64 = expansion.noise.iter().sum();
    let explained = dense::gram(Part::of(&expansion.coefficients)) - &expansion.residual * noise;
    let mut images = product(&explained, &vectors);
    let (mut open, mut growth): (Vec<usize>, Vec<(usize, f64)>) =
        ((0..vectors.ncols()).collect(), Vec::new());
    // Each channel's squared length, and its capacity times that. They are renewed while it is in the cache.
    let sums = |vector: &[f64], image: &[f64]| (dot(vector, vector), dot(vector, image));
    let mut held: Vec<_> =
        open.iter().map(|&j| sums(column(&vectors, j), column(&images, j))).collect();
    while !open.is_empty() {
        let total = growth.last().map_or(0.0, |last| last.1);
        let gain = |(size, capacity): (f64, f64)| {
            (size > 1e-20 && growth.len() < vectors.nrows()).then(|| (capacity / size, size))
        };
        let gains = open.iter().enumerate().filter_map(|(place, &j)| Some((place, gain(held[j])?)));
        // Weak directions are the least accurate, so among equals the most novel channel wins.
        let merit = |(gain, size): (f64, f64)| gain + 1e-6 * size.ln();
        let Some((place, (gain, size))) = gains.max_by(|a, b| merit(a.1).total_cmp(&merit(b.1)))
        else {
            growth.extend(open.drain(..).map(|channel| (channel, total)));
            break;
        };
        let channel = open.remove(place);
        growth.push((channel, total + gain));
        let (unit, image) =
            (vectors.column(channel) / size.sqrt(), images.column(channel) / size.sqrt());
        for &j in &open {
            let overlap = dot(column(&vectors, j), unit.as_slice());
            add_scaled(column_mut(&mut vectors, j), -overlap, unit.as_slice());
            add_scaled(column_mut(&mut images, j), -overlap, image.as_slice());
            held[j] = sums(column(&vectors, j), column(&images, j));
        }
    }
    // The widening grows with what the chosen channels leave unexplained.
    let left = |place: usize, total: f64| (place + 1).min(vectors.nrows()) as f64 - total;
    let all = growth.last().map_or(0.0, |last| left(growth.len(), last.1)).max(1e-9);
    for (place, (_, total)) in growth.iter_mut().enumerate() {
        *total /= 1.0 - (1.0 - expansion.widening.recip()) * left(place, *total) / all;
    }
    growth
}
