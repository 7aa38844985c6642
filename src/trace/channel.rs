//! One fast channel, in standard deviations from its mean. Sample n stands for the time from n − ½ to n + ½.

use crate::numeric::stats::{self, Spread};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Channel<'a> {
    pub values: &'a [f64],
    pub spread: Spread,
}

/// What is searched for a rhythm.
#[derive(Clone, Copy, PartialEq)]
pub enum Signal {
    /// The squared change to the next sample.
    Change,
    Level,
}

impl<'a> Channel<'a> {
    /// `None` if it is constant.
    pub fn new(values: &'a [f64]) -> Option<Self> {
        Some(Self { values, spread: Spread::of_slice(values)? })
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// A gap counts as the mean.
    pub fn at(&self, sample: usize) -> f64 {
        self.values.get(sample).map_or(0.0, |&x| self.spread.standard(x))
    }

    pub fn signal(&self, signal: Signal, samples: Range<usize>) -> Vec<f64> {
        let mut values = self.values[samples.start..(samples.end + 1).min(self.len())].to_vec();
        self.spread.standardise(&mut values);
        if signal == Signal::Change {
            for at in 1..values.len() {
                values[at - 1] = (values[at] - values[at - 1]) * (values[at] - values[at - 1]);
            }
            values.pop();
        }
        values.resize(samples.len(), 0.0);
        values
    }

    /// The mean over a time, in the file's units. It is a gap if it touches one, or the end of the trace.
    pub fn mean(&self, from: f64, to: f64) -> f64 {
        let (first, last) = ((from + 0.5) as usize, (to + 0.5) as usize);
        match self.values.get(first..=last).filter(|_| from > -0.5) {
            Some([only]) => *only,
            Some([head, whole @ .., tail]) => {
                let ends = head * (first as f64 + 0.5 - from) + tail * (to + 0.5 - last as f64);
                (ends + whole.iter().sum::<f64>()) / (to - from)
            }
            _ => f64::NAN,
        }
    }

    /// Up to `most` samples from the middle of the time in which the channel is not idle.
    pub fn busy(&self, most: usize) -> Range<usize> {
        let size = self.len().div_ceil(256);
        let swing = |block: &[f64]| Spread::of_slice(block).map_or(0.0, |spread| spread.deviation);
        let swings: Vec<f64> = self.values.chunks(size).map(swing).collect();
        let least = 0.25 * stats::quantile(swings.clone(), 0.97).unwrap_or(0.0);
        let mut end = 0;
        let stretches =
            swings.chunk_by(|a, b| (*a >= least) == (*b >= least)).filter_map(|blocks| {
                end += blocks.len();
                (blocks[0] >= least)
                    .then(|| (end - blocks.len()) * size..(end * size).min(self.len()))
            });
        let busy = stretches.max_by_key(Range::len).unwrap_or(0..self.len());
        let spare = busy.len().saturating_sub(most) / 2;
        busy.start + spare..busy.end - spare
    }
}
