//! How many independent signals the states hold.

use super::ridge::standardised;
use super::samples::Samples;
use crate::basis::target::{self, Target};
use crate::numeric::dense::{self, Matrix, Part, column, inner};
use crate::numeric::stats::{self, correlation};
use crate::numeric::symmetric::{Axes, row_squares, whitener};
use crate::settings::Convention;
use ordered_float::OrderedFloat;
use std::cmp::Reverse;

/// By how much a direction must exceed the most that chance gives.
const MARGIN: f64 = 1.15;
/// By degree from 1: the longest delay among the functions of the input that show a signal.
const REACH: [usize; 3] = [31, 7, 5];
/// Samples that are enough to tell.
const SAMPLES: usize = 20_000;

/// `recalled` is the longest delay that the states are known to recall.
pub fn of(samples: &Samples, convention: Option<Convention>, recalled: usize) -> usize {
    let singular = |rows: &[usize]| {
        let states = samples.states_on(rows);
        let triangle = dense::triangle(&states / states.amax());
        let mut values = dense::singular(&triangle, false).map_or(Vec::new(), |all| all.0);
        values.sort_by_key(|&value| Reverse(OrderedFloat(value)));
        values
    };
    match convention {
        // Its cut for the kernel rank is 10⁻⁶ of XᵀX, which is the same as its cut for the other.
        Some(Convention::Rcbench) => {
            let values = singular(&samples.complete);
            values.iter().filter(|&&value| value > 1e-3 * values[0]).count()
        }
        Some(Convention::Charc) => {
            let rows = (3 * samples.states.len()).div_ceil(2).min(samples.rows.len());
            let values = singular(&samples.rows[..rows]);
            let mut left = 0.99 * values.iter().sum::<f64>();
            values
                .iter()
                .take_while(|&&value| {
                    left -= value;
                    left + value > 0.0
                })
                .count()
        }
        _ => {
            let rows = &samples.rows[..samples.rows.len().min(SAMPLES)];
            let states = standardised(samples.states_on(rows)).0;
            let correlations = dense::gram(Part::of(&states)) / rows.len() as f64;
            let counts = [
                shared(&correlations, rows.len()),
                driven((samples, recalled), rows, &states, &correlations),
            ];
            counts.into_iter().flatten().max().unwrap_or(0)
        }
    }
}

/// The signals that several channels have in common, whatever causes them. What the other channels cannot
/// predict bounds a channel's noise, so noise alone gives no direction a variance of over 1 in those units.
fn shared(correlations: &Matrix, samples: usize) -> Option<usize> {
    let width = correlations.nrows();
    let spare = (samples > 2 * width).then(|| (samples - width) as f64 / samples as f64)?;
    let scales: Vec<f64> = row_squares(&whitener(correlations)?)
        .iter()
        .map(|precision| (spare * precision).sqrt())
        .collect();
    let scaled = Matrix::from_fn(width, width, |i, j| correlations[(i, j)] * scales[i] * scales[j]);
    let edge = MARGIN * (1.0 + (width as f64 / samples as f64).sqrt()).powi(2);
    Some(dense::eigen(&scaled)?.0.iter().filter(|&&variance| variance > edge).count())
}

/// The directions that products of the input's last values explain better than chance would.
fn driven(
    (samples, recalled): (&Samples, usize),
    rows: &[usize],
    states: &Matrix,
    correlations: &Matrix,
) -> Option<usize> {
    let inputs = samples.recording.inputs.len();
    let reach = |degree: usize| {
        if degree > 1 { REACH[degree - 1] / inputs } else { REACH[0].max(recalled) }
            .min(samples.horizon)
    };
    let taps = standardised(samples.taps_on(rows, &(0..=reach(1)).collect::<Vec<_>>(), inputs)).0;
    let products = (1..=REACH.len()).flat_map(|degree| {
        target::products(&target::slots(inputs, reach(degree)), degree, &vec![degree; inputs])
    });
    let products: Vec<Target> = products.take(rows.len() / 8).collect();
    let values = Matrix::from_fn(rows.len(), products.len(), |t, j| {
        let factors = products[j].factors.iter();
        factors
            .map(|f| taps[(t, f.delay as usize * inputs + f.input)].powi(f.degree as i32))
            .product()
    });
    let values = standardised(values).0;
    let count = rows.len() as f64;
    let white = |correlations: &Matrix| {
        Some(Axes::of_any(correlations).ok()?.scaled(|v| (v > 1e-12).then(|| v.sqrt().recip())))
    };
    let (ours, theirs) = (white(correlations)?, white(&(dense::gram(Part::of(&values)) / count))?);
    let across = dense::product(&inner(&theirs, &inner(&values, states)), &ours) / count;

    // Two slow series agree by chance as if they had fewer samples.
    let slowness = |series: &Matrix| {
        let lags =
            (0..series.ncols()).map(|j| correlation(column(series, j), column(series, j), 1));
        stats::mean(&lags.collect::<Vec<_>>()).max(0.0)
    };
    let both =
        slowness(&dense::product(states, &ours)) * slowness(&dense::product(&values, &theirs));
    let share = |width: usize| (width as f64 * (1.0 + both) / (1.0 - both) / count).sqrt();
    let edge = (MARGIN * (share(ours.ncols() + 1) + share(theirs.ncols() + 1)).powi(2)).min(0.99);
    Some(
        dense::eigen(&dense::gram(Part::of(&across)))?
            .0
            .iter()
            .filter(|&&square| square > edge)
            .count(),
    )
}
