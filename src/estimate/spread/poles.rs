//! Resonances that show only in their power.
//!
//! A detector that squares a ringing or a slow response leaves no linear kernel to take a filter from. So
//! the power of a damped oscillator is tried at every frequency and decay time, and the best are refined.

use super::filters::Filters;
use super::kernels::{Decay, SMOOTH};
use super::span::Span;
use crate::numeric::dense::product;
use crate::numeric::stats::{chi_squared_tail, mean};
use crate::numeric::symmetric::row_squares;
use crate::numeric::tall::{Tall, normalise, resonate};
use std::f64::consts::{PI, TAU};

/// The decay times of the scan, in steps.
const DECAYS: [f64; 3] = [5.0, 15.0, 45.0];
const MOST: usize = 12;
/// The chance that one pole of the scan passes without cause. Its group is tested again.
const CHANCE: f64 = 1e-6;
/// The least share of the residual that a pole must explain, in directions of unit variance.
const LEAST: f64 = 0.02;
const LATEST_ONSET: usize = 8;

#[derive(Clone, Copy)]
pub struct Pole {
    pub input: usize,
    /// In steps.
    pub decay: f64,
    /// In cycles per step.
    pub frequency: f64,
    /// The delay at which it first responds.
    pub onset: usize,
}

impl Pole {
    /// Its cosine and its sine. Without a sine, the second filter is what a change of the decay would add.
    pub fn filters(self, filters: &Filters) -> Vec<Vec<f64>> {
        let wave = |part: fn(f64) -> f64| {
            let response = |t: f64| libm::exp(-t / self.decay) * part(TAU * self.frequency * t);
            filters.shaped(self.input, self.onset, response)
        };
        // A turn that is slow beside the decay makes no resonance.
        let rings = self.frequency.min(0.5 - self.frequency) * TAU * self.decay > 0.05;
        let other = || {
            filters.shaped(self.input, self.onset, |t| {
                t * libm::exp(-t / self.decay) * libm::cos(TAU * self.frequency * t)
            })
        };
        vec![wave(libm::cos), if rings { wave(libm::sin) } else { other() }]
    }

    pub fn relaxes(self) -> Decay {
        Decay { steps: self.decay, is_smooth: libm::cos(TAU * self.frequency) > SMOOTH }
    }

    /// Its neighbours, at a `distance` in units of its own width.
    fn around(self, distance: f64, longest: f64) -> [Self; 8] {
        let turn = distance / (TAU * self.decay);
        let moved = |turns: f64, factor: f64, later: isize| Self {
            frequency: (self.frequency + turns * turn).clamp(0.0, 0.5),
            decay: (self.decay * libm::exp(factor * distance)).clamp(1.5, longest),
            onset: self.onset.saturating_add_signed(later).min(LATEST_ONSET),
            ..self
        };
        let steps =
            [(0., 0., 0), (1., 0., 0), (-1., 0., 0), (0., 1., 0), (0., -1., 0), (0., 0., 1)];
        let [a, b, c, d, e, f] = steps.map(|(turns, factor, later)| moved(turns, factor, later));
        [a, b, c, d, e, f, moved(0.0, 0.0, -1), moved(0.0, 2.0, 0)]
    }
}

/// The powers of some poles of one input on the samples, each of unit length. The `histories` of the runs
/// begin so many steps `before` them.
fn powers(poles: &[Pole], histories: &[Vec<f32>], before: usize, samples: usize) -> Tall {
    let mut powers = Tall::zeros(samples, poles.len());
    for (group, poles) in poles.chunks(8).enumerate() {
        let parts = [libm::cos, libm::sin].map(|part| {
            std::array::from_fn(|lane| {
                let Pole { decay, frequency, .. } = poles[lane % poles.len()];
                (libm::exp(-1.0 / decay) * part(TAU * frequency)) as f32
            })
        });
        let mut first = 0;
        for history in histories {
            let (power, len) = (resonate(history, parts), history.len() - before);
            for (lane, pole) in poles.iter().enumerate() {
                let out = &mut powers.column_mut(8 * group + lane)[first..first + len];
                out.iter_mut()
                    .zip(&power[before - pole.onset..])
                    .for_each(|(out, x)| *out = x[lane]);
            }
            first += len;
        }
    }
    (0..poles.len()).for_each(|index| _ = normalise(powers.column_mut(index)));
    powers
}

/// The poles of one input whose power is in what the `span` leaves, strongest first.
pub fn find(span: &Span, filters: &Filters, input: usize, onset: usize) -> Vec<Pole> {
    let (samples, rank) = (span.states.rows(), span.states.width());
    let before = filters.reach.clamp(LATEST_ONSET, 200);
    let (histories, longest) = (filters.histories(input, before), filters.reach as f64 / 3.0);
    let powers = |poles: &[Pole]| powers(poles, &histories, before, samples);
    let mut grid = Vec::new();
    for decay in DECAYS.into_iter().filter(|&decay| decay <= longest) {
        let count = (PI * decay / 1.5).ceil();
        let frequencies = (0..=count as usize).map(|step| 0.5 * step as f64 / count);
        let onset = onset.min(LATEST_ONSET);
        grid.extend(frequencies.map(|frequency| Pole { input, decay, frequency, onset }));
    }

    let weights =
        span.left.variances().into_iter().map(|variance| (variance + 0.05).sqrt().recip());
    let mut left = span.left.series.clone();
    for (index, weight) in weights.enumerate() {
        left.column_mut(index).iter_mut().for_each(|x| *x *= weight as f32);
    }
    let scanned = powers(&grid);
    // Half a record apart, the two are unrelated but as slow as they were.
    let mut shifted = left.clone();
    (0..rank).for_each(|index| shifted.column_mut(index).rotate_left(samples / 2));
    let lucky = row_squares(&scanned.inner(0..grid.len(), &shifted));
    let chances = grid.iter().map(|pole| {
        let alike = grid.iter().zip(&lucky).filter(|other| other.0.decay == pole.decay);
        mean(&alike.map(|other| *other.1).collect::<Vec<_>>()).max(1e-12)
    });
    let chances: Vec<f64> = chances.collect();

    let refined = |mut pole: Pole, series: &Tall| {
        let mut distance = 0.5;
        for _ in 0..16 {
            let near = pole.around(distance, longest);
            let scores = row_squares(&powers(&near).inner(0..near.len(), series));
            let best = (0..near.len()).rev().max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
            match best.filter(|&best| best > 0) {
                Some(best) => pole = near[best],
                None if distance < 0.05 => break,
                None => distance /= 2.5,
            }
        }
        pole
    };

    let (mut overlaps, mut found) = (scanned.inner(0..grid.len(), &left), Vec::new());
    while found.len() < 2 * MOST {
        let scores = row_squares(&overlaps);
        let passes = |&index: &usize| {
            let (score, chance) = (scores[index], chances[index]);
            score > chance + LEAST && chi_squared_tail(rank as f64 * score / chance, rank) < CHANCE
        };
        let excess = |index: usize| scores[index] - chances[index];
        let best = (0..grid.len()).filter(passes).max_by(|&a, &b| excess(a).total_cmp(&excess(b)));
        let Some(best) = best else { break };
        let pole = refined(grid[best], &left);
        let power = powers(&[pole]);
        let taken = power.inner(0..1, &left);
        left.add_mixtures(-1.0, &power, 0, &taken);
        let alike = scanned.inner(0..grid.len(), &power);
        overlaps -= product(&alike, &taken);
        // The terms may hold a part of its power, which draws the best pole for the rest aside.
        found.extend([refined(pole, &span.states), pole]);
    }
    found
}
