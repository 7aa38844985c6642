//! The fit, expanded again into single delays and pairs of them.

use super::filters::{Feature, Filters};
use super::span::Span;
use crate::basis::target::Factor;
use crate::numeric::dense::{Matrix, column, column_mut, product};
use crate::numeric::stats::falling;
use crate::numeric::symmetric::{Axes, inner, row_squares};
use crate::numeric::vector::dot;

/// The most cells along a side of the map of pairs, and the most delays that are looked at in each.
const CELLS: usize = 40;
const LOOKS: usize = 2;

/// Slots × rank: each direction's response to one value of each input, as [`Filters::taps`] lays them out.
pub fn linear(span: &Span, coefficients: &Matrix, filters: &Filters) -> Matrix {
    let mut taps = Matrix::zeros(filters.inputs() * filters.reach, span.members.len());
    let mut chosen = Vec::new();
    for (index, member) in span.members.iter().enumerate() {
        let out = column_mut(&mut taps, chosen.len());
        match &member.feature {
            Feature::Term(target) if target.degree() == 1 && target.wave.is_none() => {
                let Factor { input, delay, .. } = target.factors[0];
                out[input * filters.reach + delay as usize] = 1.0;
            }
            Feature::Product(factors) if factors.len() == 1 => {
                out.copy_from_slice(&filters.taps[factors[0]]);
            }
            _ => continue,
        }
        chosen.push(index);
    }
    product(&taps.columns(0, chosen.len()).into_owned(), &coefficients.select_rows(&chosen))
}

/// Slots × channels: the `linear` kernels of some `channels`, or zeros for a channel that wanders about as much
/// by itself. Slow filters fit such wandering by chance, and would make it look like a slow response.
pub fn steady(
    span: &mut Span,
    coefficients: &Matrix,
    linear: &Matrix,
    channels: &Matrix,
) -> Matrix {
    let is_drift = |&index: &usize| matches!(span.members[index].feature, Feature::Drift);
    let drifts: Vec<usize> = (0..span.members.len()).filter(is_drift).collect();
    let drifts = row_squares(&product(&coefficients.select_rows(&drifts), channels).transpose());
    let (mut kernels, samples) = (product(linear, channels), span.states.rows() as f64);
    for (index, (slow, drift)) in span.slow_powers(channels).into_iter().zip(drifts).enumerate() {
        let taps = column_mut(&mut kernels, index);
        if samples * dot(taps, taps) < 2.0 * (slow + drift) {
            taps.fill(0.0);
        }
    }
    kernels
}

/// The few filters that best span the `kernels` of some channels, the strongest first.
pub fn leading(kernels: &Matrix, most: usize) -> Vec<Vec<f64>> {
    let Ok(axes) = Axes::of_any(&inner(kernels, kernels)) else { return Vec::new() };
    let (filters, order) =
        (product(kernels, &axes.scaled(|_| Some(1.0))), falling(&axes.variances));
    let least = 1e-6 * axes.variances[order[0]];
    let strong = order.into_iter().take(most).filter(|&index| axes.variances[index] > least);
    strong.map(|index| filters.column(index).iter().copied().collect()).collect()
}

/// Degree 2 of one input with itself, in square cells of delays.
pub struct Pairs {
    /// The delays along a cell's side.
    pub width: usize,
    /// For each cell of the longer delay, those of the shorter one up to it.
    pub cells: Vec<Vec<f64>>,
}

pub fn pairs(span: &Span, coefficients: &Matrix, filters: &Filters, input: usize) -> Option<Pairs> {
    let is_pair = |&index: &usize| span.members[index].feature.degree() == Some(2);
    let chosen: Vec<usize> = (0..span.members.len()).filter(is_pair).collect();
    let coefficients = coefficients.select_rows(&chosen) * (span.states.rows() as f64).sqrt();
    let (square, first) = (filters.monic(input, 2), input * filters.reach);
    let tap = |filter: usize, delay: usize| filters.taps[filter][first + delay];
    // The capacity at each of some pairs of delays, of which the second is the longer.
    let capacities = |pairs: &[[usize; 2]]| {
        let weight = |row: usize, member: usize| {
            let [s, t] = pairs[row];
            match &span.members[chosen[member]].feature {
                Feature::Product(f) if s == t => square * tap(f[0], s) * tap(f[1], s),
                Feature::Product(f) => tap(f[0], s) * tap(f[1], t) + tap(f[0], t) * tap(f[1], s),
                Feature::Encoded { filter, .. } if s == t => square * tap(*filter, s),
                Feature::Term(target) if target.wave.is_none() => {
                    let ends = [target.factors[0], target.factors[target.factors.len() - 1]];
                    f64::from(ends.map(|f| (f.input, f.delay as usize)) == [(input, s), (input, t)])
                }
                _ => 0.0,
            }
        };
        row_squares(&product(&Matrix::from_fn(pairs.len(), chosen.len(), weight), &coefficients))
    };

    // Nearly all that lies along the diagonal is within the map.
    let along: Vec<_> = (1..filters.reach).flat_map(|t| [[t, t], [t - 1, t]]).collect();
    let along = capacities(&along);
    let mut left = Some(0.99 * along.iter().sum::<f64>()).filter(|&sum| sum > 0.0)?;
    let reach = along.iter().take_while(|part| {
        left -= *part;
        left > 0.0
    });
    let reach = (reach.count() * 3 / 4 + 3).min(filters.reach);
    let width = reach.div_ceil(CELLS);
    let looks = width.min(LOOKS);
    let row = |longer: usize| {
        let delays = |cell: usize| (0..looks).map(move |look| cell * width + look * width / looks);
        let pairs = (0..=longer).flat_map(|shorter| {
            delays(shorter).flat_map(move |s| delays(longer).map(move |t| [s.min(t), s.max(t)]))
        });
        let pairs: Vec<_> = pairs.collect();
        let mut sums = vec![0.0; longer + 1];
        for (index, (capacity, [s, t])) in capacities(&pairs).into_iter().zip(pairs).enumerate() {
            let shorter = index / (looks * looks);
            // In a cell on the diagonal, each look stands for its part of a triangle.
            let count = match (shorter == longer, s == t) {
                (true, true) => (width * looks) as f64,
                (true, false) => (width * (width - 1) * looks) as f64 / (2 * (looks - 1)) as f64,
                _ => (width * width) as f64,
            };
            sums[shorter] += capacity * count / (looks * looks) as f64;
        }
        sums
    };
    Some(Pairs { width, cells: (0..reach / width).map(row).collect() })
}

/// How a channel relaxes.
#[derive(Clone, Copy)]
pub struct Decay {
    /// In which its response falls to 1/e.
    pub steps: f64,
    /// Whether the response changes little from one step to the next, as that of a resonance need not.
    pub is_smooth: bool,
}

/// The correlation between neighbouring delays from which a response is smooth.
pub const SMOOTH: f64 = 0.85;

/// Of each channel whose linear `kernels` are among the larger ones, for its strongest input.
pub fn decays(kernels: &Matrix, reach: usize) -> Vec<Decay> {
    let of_channel = |index: usize| {
        let powers = column(kernels, index).chunks(reach).map(|taps| (dot(taps, taps), taps));
        let (power, taps) = powers.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((
            power,
            Decay { steps: relaxation(taps), is_smooth: dot(taps, &taps[1..]) > SMOOTH * power },
        ))
    };
    let all: Vec<_> = (0..kernels.ncols()).filter_map(of_channel).collect();
    let least = 0.3 * all.iter().map(|channel| channel.0).fold(0.0, f64::max);
    all.into_iter().filter(|channel| channel.0 > least).map(|channel| channel.1).collect()
}

/// The time in which the response `kernel` falls to 1/e, if it is an exponential. It comes from the
/// quartiles of its power, so a dead time adds nothing to it and a noisy tail little.
fn relaxation(kernel: &[f64]) -> f64 {
    let all: f64 = kernel.iter().map(|tap| tap * tap).sum();
    let quantile = |share: f64| {
        let mut left = share * all;
        let parts = kernel.iter().map(|tap| {
            let part = (left / (tap * tap + 1e-300)).clamp(0.0, 1.0);
            left -= tap * tap;
            part
        });
        parts.sum::<f64>()
    };
    2.0 * (quantile(0.75) - quantile(0.25)) / libm::log(3.0)
}
