//! What follows the clock, whatever the input does: drift, hum and free oscillation.
//!
//! A slow response wanders too, but at every speed. So drift counts only where the first few polynomials of
//! time hold far more than the faster ones after them.

use super::filters::Feature;
use super::span::Span;
use crate::basis::design::Design;
use crate::basis::polynomials::Polynomials;
use crate::estimate::thresholds::SPREADING;
use crate::numeric::spectrum::turn;
use crate::numeric::stats::Spread;
use crate::numeric::symmetric::row_squares;
use crate::numeric::tall::{Tall, normalise};

/// The polynomials that are tested for drift, those that are fitted, and those that they are compared with.
const TESTED: usize = 4;
const FITTED: usize = 8;
const FASTER: usize = 16;
/// Up to so many trials, a wave has a phase of its own in each.
const PHASES: usize = 8;

pub struct Clock {
    /// Orthonormal polynomials of the time within a trial, and of the time over all trials.
    drifts: Vec<Tall>,
    lines: Tall,
}

impl Clock {
    /// `frequencies` are those of the lines in the states' spectra.
    pub fn new(design: &Design, frequencies: &[f64]) -> Self {
        let (samples, runs) = (design.samples(), design.runs(0..design.samples()));
        let moments = runs.iter().flat_map(|run| run.rows.clone().map(|row| [run.time(row), row]));
        let moments: Vec<_> = moments.collect();
        let mut starts: Vec<_> = moments.iter().map(|[time, row]| row - time).collect();
        starts.dedup();
        let polynomials = |kind: usize| {
            let times: Vec<f64> = moments.iter().map(|moment| moment[kind] as f64).collect();
            let mut drift = Tall::zeros(samples, 0);
            drift.reserve(FITTED + FASTER);
            for mut values in Polynomials::from_sample(&times, FITTED + FASTER).values {
                normalise(&mut values);
                drift.push(&values);
            }
            (drift.width() == FITTED + FASTER && samples > 8 * drift.width()).then_some(drift)
        };
        let drifts = (0..starts.len().min(2)).filter_map(polynomials).collect();

        let mut lines = Tall::zeros(samples, 0);
        let mut add = |wave: &dyn Fn(usize, usize) -> [f64; 2]| {
            let both: Vec<_> = moments.iter().map(|&[time, row]| wave(time, row)).collect();
            for part in 0..2 {
                let mut values: Vec<f32> = both.iter().map(|both| both[part] as f32).collect();
                // At half a cycle per step there is no sine.
                if normalise(&mut values) > 0.1 {
                    lines.push(&values);
                }
            }
        };
        for &frequency in frequencies {
            if starts.len() > PHASES {
                add(&|time, _| turn(frequency, time));
                add(&|_, row| turn(frequency, row));
                continue;
            }
            for &start in &starts {
                add(&|time, row| {
                    if row - time == start { turn(frequency, time) } else { [0.0; 2] }
                });
            }
        }
        Self { drifts, lines }
    }

    /// The mean power of the faster polynomials in some series, and what the tested ones must exceed.
    fn background(drift: &Tall, series: &Tall) -> [f64; 2] {
        let faster = Spread::of_slice(&row_squares(&drift.inner(FITTED..drift.width(), series)));
        let Spread { mean, deviation } = faster.unwrap_or(Spread { mean: 0.0, deviation: 0.0 });
        [mean, TESTED as f64 * (mean + SPREADING.drift * deviation) + SPREADING.least]
    }

    fn drifts_in(&self, series: &Tall) -> Vec<&Tall> {
        let stands_out = |drift: &&Tall| {
            drift.inner(0..TESTED, series).norm_squared() > Self::background(drift, series)[1]
        };
        self.drifts.iter().filter(stands_out).collect()
    }

    /// Adds to the fit what stands out in its residual.
    pub fn offer(&self, span: &mut Span) {
        for drift in self.drifts_in(&span.left.series) {
            span.offer(&[vec![Feature::Drift; FITTED]], drift.part(0..FITTED), true);
        }
        span.offer(&[vec![Feature::Line; self.lines.width()]], self.lines.clone(), false);
    }

    /// What is drift of an `amount` that the polynomials took, given what the fit has `left`.
    pub fn confirmed(&self, amount: f64, left: &Tall) -> f64 {
        let least = self.drifts.iter().map(|drift| Self::background(drift, left));
        let [chance, least] = least.min_by(|a, b| a[1].total_cmp(&b[1])).unwrap_or_default();
        if amount > least { (amount - FITTED as f64 * chance).max(0.0) } else { 0.0 }
    }

    /// The sum of squares that follows the clock, in series that hold nothing of the input.
    pub fn share(&self, series: &Tall) -> f64 {
        let drifts = self
            .drifts_in(series)
            .into_iter()
            .map(|drift| self.confirmed(drift.inner(0..FITTED, series).norm_squared(), series));
        let count = self.lines.width();
        let all = series.inner(0..series.width(), series).trace();
        let lines = self.lines.inner(0..count, series).norm_squared();
        drifts.fold(0.0, f64::max) + (lines - all * count as f64 / series.rows() as f64).max(0.0)
    }
}
