//! The sharp lines in a trace's spectrum, and the periods that they could be harmonics of.

use super::channel::{Channel, Signal};
use crate::numeric::spectrum::{self, Complex32, Spectrum};
use crate::numeric::stats;
use crate::numeric::stats::falling;
use std::ops::Range;

/// Noise reaches this height above its mean in about one of 10¹¹ bins.
const SHARP: f32 = 25.0;
/// Bins that share an estimate of the noise, and those that one line may cover when the clock drifts.
const BAND: usize = 256;
const WIDTH: usize = 24;
const MAX_CYCLES: usize = 4000;

#[derive(Clone, Copy)]
pub struct Line {
    pub signal: Signal,
    /// In cycles for each sample.
    pub frequency: f64,
}

pub struct Lines {
    /// The samples that were transformed.
    pub samples: Range<usize>,
    size: usize,
    /// Of the changes.
    power: Vec<f32>,
    /// Of the changes, and of the level.
    heights: [Vec<f32>; 2],
}

impl Lines {
    pub fn of(channel: &Channel, samples: Range<usize>) -> Self {
        let mut spectrum = Spectrum::new(spectrum::fast_size(samples.len()));
        let [change, level] = [Signal::Change, Signal::Level]
            .map(|signal| stats::standardised(&channel.signal(signal, samples.clone())));
        spectrum.transform(|buffer| {
            let hann = spectrum::turns(1.0 / samples.len() as f64, 0).map(|turn| 1.0 - turn[0]);
            for (at, weight) in hann.take(samples.len()).enumerate() {
                buffer[at] =
                    Complex32::new((weight * change[at]) as f32, (weight * level[at]) as f32);
            }
        });
        let size = spectrum.size();
        let powers = [0, 1].map(|which| {
            (0..size / 2).map(|bin| spectrum.separate(bin)[which].norm_sqr()).collect::<Vec<_>>()
        });
        let heights = powers.each_ref().map(|power| {
            let mut heights = power.clone();
            for band in heights.chunks_mut(BAND) {
                let median = stats::median(band.iter().map(|&power| power.into()).collect());
                let noise =
                    (median.unwrap_or(0.0) / std::f64::consts::LN_2).max(1e-6 * size as f64);
                band.iter_mut().for_each(|power| *power /= noise as f32);
            }
            heights
        });
        let [power, _] = powers;
        Self { samples, size, power, heights }
    }

    /// The strongest few of the changes, and then of the level.
    pub fn strongest(&self) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for (signal, most) in [(Signal::Change, 5), (Signal::Level, 7)] {
            let heights = &self.heights[signal as usize];
            let sharp = |(&power, &height): (&f32, &f32)| if height > SHARP { power } else { 0.0 };
            let ranks: Vec<f32> = match signal {
                Signal::Change => self.power.iter().zip(heights).map(sharp).collect(),
                Signal::Level => heights.clone(),
            };
            for bin in spectrum::peaks(&ranks, WIDTH, 100) {
                let line = self.line(signal, bin);
                let is_near = |other: &Line| {
                    (other.frequency - line.frequency).abs() * (self.size as f64) < WIDTH as f64
                };
                if heights[bin] > SHARP && lines.len() < most && !lines.iter().any(is_near) {
                    lines.push(line);
                }
            }
        }
        lines
    }

    fn line(&self, signal: Signal, bin: usize) -> Line {
        let heights = &self.heights[signal as usize];
        let log = |bin: usize| libm::log(heights.get(bin).map_or(1.0, |&h| f64::from(h) + 1e-9));
        let place = bin as f64 + spectrum::vertex([bin.max(1) - 1, bin, bin + 1].map(log));
        Line { signal, frequency: place / self.size as f64 }
    }

    /// The highest bin of the changes about a frequency.
    fn bin_near(&self, frequency: f64) -> Option<usize> {
        let place = frequency * self.size as f64;
        let reach = 1.5 + 2e-5 * place;
        let bins =
            (place - reach) as usize + 1..((place + reach) as usize + 1).min(self.power.len());
        bins.max_by(|&a, &b| self.power[a].total_cmp(&self.power[b]))
    }

    /// The line of the edges between so many nodes in a period, if there is one. Any pattern that comes with
    /// each step has harmonics, so it has to stand out among those.
    pub fn of_nodes(&self, period: f64, nodes: usize) -> Option<Line> {
        let power = |cycles: usize| {
            self.bin_near(cycles as f64 / period).map_or(0.0, |bin| self.power[bin])
        };
        let bin = self.bin_near(nodes as f64 / period)?;
        let stands_out =
            nodes == 1 || 2.0 * self.power[bin] > 2.5 * (power(nodes - 1) + power(nodes + 1));
        (self.heights[0][bin] > SHARP && stands_out).then(|| self.line(Signal::Change, bin))
    }

    /// The number of nodes that the edges in a period suggest.
    pub fn nodes(&self, period: f64) -> Option<usize> {
        let power = |nodes: usize| {
            let line = self.of_nodes(period, nodes).and_then(|line| self.bin_near(line.frequency));
            line.map_or(0.0, |bin| f64::from(self.power[bin]))
        };
        let powers: Vec<f64> = (2..=(period / 2.0).min(2000.0) as usize).map(power).collect();
        // Sharp edges have overtones that are nearly as strong.
        let least = 0.5 * stats::extent(powers.iter().copied())[1];
        powers.iter().position(|&power| power > least.max(0.0)).map(|place| place + 2)
    }

    /// How many cycles of a line could make a period in this range, going by the other harmonics that such a
    /// period would have. The likeliest come first.
    pub fn cycles(&self, line: Line, periods: [f64; 2]) -> Vec<usize> {
        let [least, most] = periods.map(|period| period * line.frequency);
        let range = (least.ceil() as usize).max(1)..=(most as usize).min(MAX_CYCLES);
        let evidence = |cycles: usize| -> f64 {
            let step = line.frequency * self.size as f64 / cycles as f64;
            let bins = (1..=200).map(|harmonic| (step * f64::from(harmonic) + 0.5) as usize);
            let height = |bin: usize| self.heights[0][bin].max(self.heights[1][bin]);
            let vote = |bin| libm::log(f64::from(height(bin).clamp(1.0, 400.0))) - 1.0;
            bins.take_while(|&bin| bin < self.power.len()).map(vote).sum()
        };
        let order = falling(&range.clone().map(evidence).collect::<Vec<_>>());
        order.into_iter().take(4).map(|place| range.start() + place).collect()
    }
}
