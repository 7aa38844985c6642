//! An input that was recorded on a fast channel of its own. Within a step, that channel is the step's value
//! times a fixed shape: flat if the value is held, or else the mask.

use super::channel::Channel;
use super::clock::Clock;
use super::{Given, search};
use crate::numeric::stats::{self, Spread, correlation, standardised};
use crate::numeric::vector::add_scaled;
use std::ops::Range;

/// Steps that show the shape, and clocks that are tried.
const STEPS: i64 = 400;
const CLOCKS: usize = 16;
/// The share of a drive's variance that one value for each step explains at least.
const PURE: f64 = 0.7;

pub struct Drive {
    pub clock: Clock,
    /// The share of the channel's variance that the values explain.
    pub purity: f64,
    /// Where the step begins, and the weights of its evenly spread moments.
    start: f64,
    weights: Vec<f64>,
}

fn moment(channel: &Channel, clock: &Clock, phase: f64, steps: Range<i64>) -> Vec<f64> {
    let value = |step: i64| {
        let sample = clock.sample(step as f64 + phase);
        channel.mean(sample, sample)
    };
    steps.map(value).collect()
}

impl Drive {
    /// `None` if the channel is no such thing.
    pub fn find(channel: &Channel, given: Given) -> Option<Self> {
        let lines = search::lines(channel, 1000);
        let mut clocks: Vec<Clock> = match given.period {
            Some(period) => vec![Clock::rigid(period, 0.0)],
            None => search::clocks(channel, &lines, given.nodes, &[]).take(CLOCKS).collect(),
        };
        // A generator's own file has a whole number of samples in a step, and no drift.
        let whole = clocks
            .iter()
            .filter(|clock| (clock.period - clock.period.round()).abs() < 1e-4 * clock.period);
        clocks
            .extend(whole.map(|clock| Clock::rigid(clock.period.round(), 0.0)).collect::<Vec<_>>());
        let fit = |clock: Clock| Self::under(channel, clock, &lines.samples);
        let mut drives: Vec<Self> = clocks.into_iter().filter_map(fit).collect();
        // A part of a step is as pure as the whole.
        let best = stats::extent(drives.iter().map(|drive| drive.purity))[1];
        drives.retain(|drive| drive.purity > PURE.max(best - 0.08));
        let worth = |drive: &Self| drive.clock.period.round() + drive.purity;
        drives.into_iter().max_by(|a, b| worth(a).total_cmp(&worth(b)))
    }

    fn under(channel: &Channel, clock: Clock, samples: &Range<usize>) -> Option<Self> {
        let all = clock.steps(samples.clone());
        let steps = all.start + 1..(all.end - 1).min(all.start + STEPS);
        let count = (clock.period.round() as usize).clamp(1, 1000);
        // Three steps' worth, since it is not known where one begins.
        let phase = |place: usize| place as f64 / count as f64 - 1.0;
        let series = |place: usize| moment(channel, &clock, phase(place), steps.clone());
        let moments: Vec<Vec<f64>> = (0..3 * count).map(series).collect();
        let size = |series: &Vec<f64>| {
            Spread::of_slice(series)
                .map_or(0.0, |spread| spread.deviation / channel.spread.deviation)
        };
        let sizes: Vec<f64> = moments.iter().map(size).collect();
        let moments: Vec<Vec<f64>> = moments.iter().map(|series| standardised(series)).collect();
        let steadiness = |&at: &usize| {
            let link = |other: usize| correlation(&moments[at], &moments[other], 0).abs();
            sizes[at] * (link(at - 1) * link(at + 1)).powi(8)
        };
        let pivot = (count..2 * count).max_by(|a, b| steadiness(a).total_cmp(&steadiness(b)))?;
        let links: Vec<f64> =
            moments.iter().map(|series| correlation(series, &moments[pivot], 0)).collect();
        let explained = |first: &usize| {
            (*first..first + count).map(|at| (links[at] * sizes[at]).powi(2)).sum::<f64>()
        };
        let first =
            (pivot + 1 - count..=pivot).max_by(|a, b| explained(a).total_cmp(&explained(b)))?;
        let own = first..first + count;
        let purity = explained(&first) / stats::dot(&sizes[own.clone()], &sizes[own.clone()]);
        // Moments near an edge hold some of another value.
        let usual =
            stats::median(links[own.clone()].iter().map(|link| 1.0 - link * link).collect())?;
        let weight = |at: usize| {
            let is_clean = 1.0 - links[at].powi(2) <= 1.5 * usual + 1e-12;
            if is_clean { links[at] * sizes[at] } else { 0.0 }
        };
        Some(Self { clock, purity, start: phase(first), weights: own.map(weight).collect() })
    }

    /// One for each whole step, in the channel's units where its shape is largest.
    pub fn values(&self, channel: &Channel) -> Vec<f64> {
        let clock = self.clock.later(self.start);
        let (steps, count) = (clock.steps(0..channel.len()), self.weights.len() as f64);
        let mut values = vec![0.0; (steps.end - steps.start).max(0) as usize];
        let [low, high] = stats::extent(self.weights.iter().copied());
        let scale = if high > -low { high } else { low } / stats::dot(&self.weights, &self.weights);
        for (place, &weight) in
            self.weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0)
        {
            let series = moment(channel, &clock, place as f64 / count, steps.clone());
            add_scaled(&mut values, scale * weight, &series);
        }
        // The channel is idle before and after the drive.
        let still = 0.02 * Spread::of_slice(&values).map_or(0.0, |spread| spread.deviation);
        let resting = |values: &mut dyn Iterator<Item = &f64>| {
            let end = values.next().copied().unwrap_or(0.0);
            values.take_while(|value| (*value - end).abs() < still).count()
        };
        values.truncate(values.len().saturating_sub(1 + resting(&mut values.iter().rev())));
        let before = resting(&mut values.iter());
        values.split_off(if before > 0 { before + 1 } else { 0 })
    }
}
