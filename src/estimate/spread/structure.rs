//! Whether what the fit leaves looks like noise.
//!
//! Noise cannot be foretold. So the residual is offered curves of each channel's fitted value, the channels'
//! own past, and curves of what those foretell. Whatever they explain may be capacity of a high degree, as
//! behind a threshold or in hysteresis. It may also be chaos, or noise that the device remembers.

use super::filters::Feature;
use super::span::Span;
use crate::numeric::Matrix;
use crate::numeric::tall::{Tall, normalise};
use crate::numeric::vector::add_scaled;

/// Where the curves bend, in standard deviations.
const KNOTS: [f32; 4] = [-1.1, -0.35, 0.35, 1.1];

/// What each kind of probe explained, where that was beyond chance.
#[derive(Clone, Copy, Default, Debug)]
pub struct Structure {
    /// Curves of the fitted values, which are functions of the input alone.
    pub curves: f64,
    /// The channels' past, linearly.
    pub past: f64,
    /// Curves of what that past foretells: a channel's value, and its change.
    pub bends: f64,
}

/// `channels` is rank × channels.
pub fn probe(span: &mut Span, channels: &Matrix) -> Structure {
    let recorded = span.states.mixtures(channels);
    let fitted = |span: &Span| {
        let mut fitted = recorded.clone();
        fitted.add_mixtures(-1.0, &span.left.series, 0, channels);
        fitted
    };
    let curves = offer(span, [hinges(&fitted(span))]);
    let [last, earlier] = [1, 2].map(|steps| delayed(&recorded, steps));
    let past = offer(span, [last.clone(), earlier]);
    let level = fitted(span);
    let mut change = level.clone();
    (0..last.width()).for_each(|j| add_scaled(change.column_mut(j), -1.0, last.column(j)));
    let mut bends = if past > 0.0 { offer(span, [hinges(&change)]) } else { 0.0 };
    // Once far more has been foretold than is left, further probes would change no verdict.
    if past > 0.0 && past + bends < 2.0 * span.left.total() {
        bends += offer(span, [hinges(&level)]);
    }
    Structure { curves, past, bends }
}

fn offer<const N: usize>(span: &mut Span, groups: [Tall; N]) -> f64 {
    let gains = groups
        .into_iter()
        .flat_map(|group| span.offer(&[vec![Feature::Probe; group.width()]], group, false));
    gains.filter(|gain| gain.is_kept).map(|gain| gain.amount).sum()
}

fn delayed(series: &Tall, steps: usize) -> Tall {
    let mut delayed = series.clone();
    for index in 0..series.width() {
        delayed.column_mut(index).rotate_right(steps);
        delayed.column_mut(index)[..steps].fill(0.0);
    }
    delayed
}

fn hinges(series: &Tall) -> Tall {
    let (mut hinges, unit) = (Tall::zeros(series.rows(), 0), (series.rows() as f32).sqrt());
    hinges.reserve(KNOTS.len() * series.width());
    for index in 0..series.width() {
        let mut values = series.column(index).to_vec();
        normalise(&mut values);
        for knot in KNOTS {
            let hinge = values.iter().map(|x| (unit * x - knot).max(0.0));
            hinges.push(&hinge.collect::<Vec<_>>());
        }
    }
    hinges
}
