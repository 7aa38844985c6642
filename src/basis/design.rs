//! Which rows of a recording are analysed, and the value of any target on them.
//!
//! The analysed rows, numbered from 0 without gaps, are the *samples*.

use super::target::{Factor, Target};
use crate::numeric::random::{Purpose, stream};
use crate::numeric::tile::{self, FACTORS};
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};
use std::{ops::Range, sync::Arc};

/// Blocks of time that error estimates treat as independent.
pub const BLOCKS: usize = 32;

/// Consecutive analysed rows.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub rows: Range<usize>,
    /// The unbroken stretch of input around them. Targets never read outside it.
    pub history: Range<usize>,
    /// Steps from the start of the trial to the start of the history.
    pub offset: usize,
}

impl Run {
    /// Rows of a trial that begins at row 0.
    #[cfg(test)]
    pub fn whole(rows: Range<usize>) -> Self {
        Self { history: 0..rows.end, rows, offset: 0 }
    }

    pub fn time(&self, row: usize) -> usize {
        self.offset + row - self.history.start
    }
}

/// The polynomials on every row, as `[input][degree − 1][row]`.
pub type Tables = Arc<Vec<Vec<Vec<f32>>>>;

#[derive(Clone, Default)]
pub struct Design {
    pub tables: Tables,
    runs: Vec<Run>,
    /// The number of samples up to the end of each run.
    ends: Vec<usize>,
}

impl Design {
    pub fn new(tables: Vec<Vec<Vec<f32>>>, runs: Vec<Run>) -> Self {
        Self { tables: Arc::new(tables), ..Self::default() }.on(runs)
    }

    /// The same polynomials on other rows.
    pub fn on(&self, runs: Vec<Run>) -> Self {
        let ends = runs.iter().scan(0, |end, run| {
            *end += run.rows.len();
            Some(*end)
        });
        Self { tables: self.tables.clone(), ends: ends.collect(), runs }
    }

    /// A small copy for some consecutive rows, with `reach` rows of history.
    pub fn excerpt(&self, run: &Run, reach: usize) -> Self {
        let rows = &run.rows;
        let cut = |table: &Vec<f32>| table[rows.start - reach..rows.end].to_vec();
        let tables = self.tables.iter().map(|input| input.iter().map(cut).collect());
        let end = reach + rows.len();
        Self::new(
            tables.collect(),
            vec![Run { rows: reach..end, history: 0..end, offset: run.time(rows.start) - reach }],
        )
    }

    /// The same samples in an order that gives every block pieces from all over the record, so that
    /// a slow change is not mistaken for scatter between blocks. Also returns that order.
    pub fn interleaved(&self) -> (Self, Vec<Range<usize>>) {
        let rounds = (self.samples() / (12 * BLOCKS)).clamp(1, 12);
        let edge = |piece: usize| {
            (self.samples() as u64 * piece as u64 / (rounds * BLOCKS) as u64) as usize
        };
        let mut pieces: Vec<usize> = (0..rounds * BLOCKS).collect();
        let mut random = stream(0, Purpose::Shuffle(0));
        pieces.chunks_mut(BLOCKS).for_each(|round| round.shuffle(&mut random));
        let order = (0..BLOCKS).flat_map(|block| pieces.iter().skip(block).step_by(BLOCKS));
        let order: Vec<_> = order.map(|&piece| edge(piece)..edge(piece + 1)).collect();
        (self.on(order.iter().flat_map(|piece| self.runs(piece.clone())).collect()), order)
    }

    pub fn samples(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// From the earliest time of a sample in its trial to just after the latest.
    pub fn times(&self) -> Range<usize> {
        let first = self.runs.iter().map(|run| run.time(run.rows.start)).min();
        first.unwrap_or(0)..self.runs.iter().map(|run| run.time(run.rows.end)).max().unwrap_or(0)
    }

    /// Each input's highest degree.
    pub fn tops(&self) -> Vec<usize> {
        self.tables.iter().map(Vec::len).collect()
    }

    /// The samples of one of the [`BLOCKS`].
    pub fn block(&self, index: usize) -> Range<usize> {
        let edge = |index: usize| (self.samples() as u64 * index as u64 / BLOCKS as u64) as usize;
        edge(index)..edge(index + 1)
    }

    /// The runs that make up some samples.
    pub fn runs(&self, samples: Range<usize>) -> Vec<Run> {
        let first = self.ends.partition_point(|&end| end <= samples.start);
        let later = self.runs[first..].iter().zip(&self.ends[first..]);
        let clipped = later.map_while(|(run, &end)| {
            let start = end - run.rows.len();
            let row = |sample: usize| run.rows.start + sample.clamp(start, end) - start;
            let rows = row(samples.start)..row(samples.end);
            (start < samples.end).then(|| Run { rows, ..run.clone() })
        });
        clipped.collect()
    }

    /// The recording's row for each of some samples.
    pub fn rows(&self, samples: Range<usize>) -> Vec<usize> {
        self.runs(samples).into_iter().flat_map(|run| run.rows).collect()
    }

    /// A column of the recording, on the samples that make up `runs`.
    pub fn gather(runs: &[Run], column: &[f64], mut out: &mut [f64]) {
        for Run { rows, .. } in runs {
            let piece = out.split_off_mut(..rows.len()).expect("room for every run");
            piece.copy_from_slice(&column[rows.clone()]);
        }
    }

    /// The same on all samples.
    pub fn sampled(&self, column: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.samples()];
        Self::gather(&self.runs, column, &mut values);
        values
    }

    pub fn values(&self, target: &Target, samples: Range<usize>) -> Vec<f32> {
        let mut values = vec![0.0; samples.len()];
        self.fill(target, &self.runs(samples), &mut values);
        values
    }

    /// Writes the target's values on `runs`. The empty product is 1. Where a factor would fall
    /// outside the history, which happens only in probes beyond the search, the value is 0.
    pub fn fill(&self, target: &Target, runs: &[Run], mut out: &mut [f32]) {
        for run @ Run { rows, history, .. } in runs {
            let piece = out.split_off_mut(..rows.len()).expect("room for every run");
            let (Some(newest), Some(oldest)) = (target.factors.first(), target.factors.last())
            else {
                piece.fill(1.0);
                target.wave.inspect(|wave| wave.modulate(run.time(rows.start), piece));
                continue;
            };
            let inside = |edge: usize, factor: &Factor| {
                edge.saturating_add_signed(factor.delay as isize).clamp(rows.start, rows.end)
            };
            let start = inside(history.start, oldest);
            let end = inside(history.end, newest).max(start);
            piece[..start - rows.start].fill(0.0);
            piece[end - rows.start..].fill(0.0);
            if start == end {
                continue;
            }
            let piece = &mut piece[start - rows.start..end - rows.start];
            let series = |factor: &Factor| {
                let first = start.wrapping_add_signed(-factor.delay as isize);
                &self.tables[factor.input][factor.degree - 1][first..][..end - start]
            };
            for (index, factors) in target.factors.chunks(FACTORS).enumerate() {
                let mut some: [&[f32]; FACTORS] = [&[]; FACTORS];
                some.iter_mut().zip(factors).for_each(|(out, factor)| *out = series(factor));
                tile::multiply(piece, &some[..factors.len()], index > 0);
            }
            if let Some(wave) = target.wave {
                wave.modulate(run.time(start), piece);
            }
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use rand::RngExt;

    /// Two inputs of two degrees, in three trials that each have a gap and 40 rows of washout.
    pub fn broken_record(length: usize, random: &mut Random) -> Design {
        let runs = (0..3).flat_map(|trial| {
            let history = trial * length..(trial + 1) * length;
            let gap = history.start + random.random_range(41..length - 5);
            let rows = [history.start + 40..gap, gap + 3..history.end];
            rows.map(|rows| Run { rows, history: history.clone(), offset: 0 })
        });
        let runs = runs.collect();
        let mut table = |_| (0..3 * length).map(|_| random.random_range(-1.5..2.0)).collect();
        Design::new((0..2).map(|_| (0..2).map(&mut table).collect()).collect(), runs)
    }

    pub fn plain_sum(a: &[f32], b: &[f32]) -> f64 {
        a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
    }

    #[test]
    fn targets_follow_the_runs_and_never_read_across_a_join() {
        let table = (0..12).map(|row| row as f32).collect();
        let runs = vec![
            Run { rows: 2..5, history: 0..6, offset: 0 },
            Run { rows: 7..12, history: 6..12, offset: 0 },
        ];
        let design = Design::new(vec![vec![table]], runs);
        let values = |delays: &[i32], samples| {
            let factors = delays.iter().map(|&delay| Factor { input: 0, degree: 1, delay });
            design.values(&Target::product(factors.collect()), samples)
        };
        assert_eq!(design.rows(1..6), [3, 4, 7, 8, 9]);
        assert_eq!(values(&[0, 1], 1..5), [6.0, 12.0, 42.0, 56.0]);
        assert_eq!(values(&[2], 1..6), [1.0, 2.0, 0.0, 6.0, 7.0]);
        assert_eq!(values(&[-2], 1..8), [5.0, 0.0, 9.0, 10.0, 11.0, 0.0, 0.0]);
        assert_eq!(values(&[40], 0..2), [0.0, 0.0]);
    }
}
