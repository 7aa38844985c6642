//! One worker's share of the job: the states on a stretch of time, and the sums it can form.
//!
//! Sums over time add up across stretches, so workers share no memory and hold no state twice.

use super::design::{Design, Run};
use super::scan::{self, Scanner};
use super::shifts::{self, Family};
use crate::basis::target::Target;
use crate::numeric::random::{Purpose, stream};
use crate::numeric::tile::{self, TILE, Tile};
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Targets built at a time: few enough to stay in the first-level cache.
const GROUP: usize = 6;

/// The series that targets are multiplied with.
#[derive(Clone, Serialize, Deserialize)]
pub enum Against {
    States,
    /// The result of the last [`Task::Combine`].
    Residual,
    Targets(Vec<Target>),
}

/// Spans are ranges of samples inside the stretch. Where a task replies with *sums* for a target z,
/// they are Σz·y for each series y, then Σz and Σz².
#[derive(Clone, Serialize, Deserialize)]
pub enum Task {
    /// Drops all that the worker holds, and gives it its stretch.
    Start { design: Design, samples: Range<usize> },
    /// Adds states.
    Load { states: Vec<Vec<f32>> },
    /// Sums for each span and, within it, each target.
    Project { targets: Vec<Target>, against: Against, spans: Vec<Range<usize>> },
    /// Sums over the stretch for each family and, within it, each member.
    Slide { families: Vec<Family>, against: Against },
    /// Sums against the states for each shuffle and, within it, each target shuffled in time.
    Shuffle { targets: Vec<Target>, seed: u32, shuffles: Range<u32> },
    /// For each span, the products of every pair of series.
    Scatter { of: Against, spans: Vec<Range<usize>> },
    /// Forms the residual series, or without `from` adds to their number. `weights` has a row for
    /// each series of `from`, then for each target.
    Combine { from: Option<Against>, targets: Vec<Target>, weights: Vec<f32> },
    /// Leaves the last residual series out of all sums, until the next [`Task::Combine`].
    Hide { count: usize },
    /// The values of some series on this stretch, one series after another.
    Fetch { of: Against, series: Range<usize> },
    /// Keeps series of the whole record, which an FFT needs, in place of those from index `first`
    /// on. Workers then share out targets, not time.
    Hold { first: usize, series: Vec<Vec<f32>> },
    /// For each target, the frequency and capacity of its highest peaks against the held series.
    Scan { targets: Vec<Target> },
}

#[derive(Default)]
pub struct Stretch {
    design: Design,
    samples: Range<usize>,
    states: Vec<Vec<f32>>,
    residual: Vec<Vec<f32>>,
    hidden: usize,
    held: Vec<Vec<f32>>,
}

impl Stretch {
    pub fn run(&mut self, task: Task) -> Vec<f64> {
        match task {
            Task::Start { design, samples } => {
                *self = Self { design, samples, ..Self::default() };
                Vec::new()
            }
            Task::Load { states } => {
                self.states.extend(states);
                Vec::new()
            }
            Task::Slide { families, against } => {
                shifts::sums(&self.design, &families, self.stored(&against), self.samples.clone())
            }
            Task::Project { targets, against, spans } => self.project(&targets, &against, &spans),
            Task::Shuffle { targets, seed, shuffles } => self.shuffle(&targets, seed, shuffles),
            Task::Scatter { of, spans } => self.scatter(&of, spans),
            Task::Combine { from, targets, weights } => {
                self.hidden = 0;
                self.combine(from.as_ref(), &targets, &weights);
                Vec::new()
            }
            Task::Hide { count } => {
                self.hidden = count;
                Vec::new()
            }
            Task::Fetch { of, series } => {
                self.stored(&of)[series].iter().flatten().map(|&value| value.into()).collect()
            }
            Task::Hold { first, series } => {
                self.held.truncate(first);
                self.held.extend(series);
                Vec::new()
            }
            Task::Scan { targets } => {
                let size = scan::size(&self.design, self.held.len());
                let mut scanner = Scanner::new(&self.design, &self.held, size);
                targets.iter().flat_map(|target| scanner.peaks(target)).flatten().collect()
            }
        }
    }

    fn project(&self, targets: &[Target], against: &Against, spans: &[Range<usize>]) -> Vec<f64> {
        let stride = self.width(against) + 2;
        let mut sums = vec![0.0; spans.len() * targets.len() * stride];
        let (mut left, mut right) = (Tile::default(), Tile::default());
        for (span, sums) in spans.iter().zip(sums.chunks_mut(targets.len() * stride)) {
            for tile in tiles(span.clone()) {
                self.load(&mut right, against, &tile);
                let runs = self.design.runs(tile.clone());
                for (group, sums) in targets.chunks(GROUP).zip(sums.chunks_mut(GROUP * stride)) {
                    self.build(&mut left, group, &runs, tile.len());
                    add_sums(&left, &right, sums, stride);
                }
            }
        }
        sums
    }

    /// Every worker draws the same permutations of the whole record, and uses its own part.
    fn shuffle(&self, targets: &[Target], seed: u32, shuffles: Range<u32>) -> Vec<f64> {
        let (samples, stride) = (self.design.samples(), self.states.len() + 2);
        let values: Vec<_> = targets.iter().map(|t| self.design.values(t, 0..samples)).collect();
        let mut sums = vec![0.0; shuffles.len() * targets.len() * stride];
        let (mut left, mut right) = (Tile::default(), Tile::default());
        for (shuffle, sums) in shuffles.zip(sums.chunks_mut(targets.len() * stride)) {
            let mut order: Vec<u32> = (0..samples as u32).collect();
            order.shuffle(&mut stream(seed, Purpose::Shuffle(shuffle)));
            for tile in tiles(self.samples.clone()) {
                self.load(&mut right, &Against::States, &tile);
                left.reshape(targets.len(), tile.len());
                for (index, values) in values.iter().enumerate() {
                    let pairs = left.series_mut(index).iter_mut().zip(&order[tile.clone()]);
                    pairs.for_each(|(out, &sample)| *out = values[sample as usize]);
                }
                add_sums(&left, &right, sums, stride);
            }
        }
        sums
    }

    fn scatter(&self, of: &Against, spans: Vec<Range<usize>>) -> Vec<f64> {
        let (width, mut series) = (self.width(of), Tile::default());
        let mut sums = vec![0.0; spans.len() * width * width];
        for (span, sums) in spans.into_iter().zip(sums.chunks_mut(width * width)) {
            for tile in tiles(span) {
                self.load(&mut series, of, &tile);
                tile::add_products(&series, &series, sums, width);
            }
        }
        sums
    }

    /// Tile by tile, so that the old residual may be a source and its memory serves again.
    fn combine(&mut self, from: Option<&Against>, targets: &[Target], weights: &[f32]) {
        const BATCH: usize = 96;
        let (series, kept) = from.map_or((0, self.residual.len()), |from| (self.width(from), 0));
        let width = weights.len() / (series + targets.len());
        let (for_series, for_targets) = weights.split_at(series * width);
        self.residual.resize(self.residual.len().max(kept + width), vec![0.0; self.samples.len()]);
        let (mut sources, mut out) = (Tile::default(), Tile::default());
        for tile in tiles(self.samples.clone()) {
            out.reshape(width, tile.len());
            (0..width).for_each(|index| out.series_mut(index).fill(0.0));
            if let Some(from) = from {
                self.load(&mut sources, from, &tile);
                tile::add_combinations(&sources, for_series, &mut out);
            }
            let runs = self.design.runs(tile.clone());
            for (group, weights) in targets.chunks(BATCH).zip(for_targets.chunks(BATCH * width)) {
                self.build(&mut sources, group, &runs, tile.len());
                tile::add_combinations(&sources, weights, &mut out);
            }
            for (index, series) in self.residual[kept..][..width].iter_mut().enumerate() {
                let first = tile.start - self.samples.start;
                series[first..][..tile.len()].copy_from_slice(out.series(index));
            }
        }
        self.residual.truncate(kept + width);
    }

    fn stored(&self, against: &Against) -> &[Vec<f32>] {
        let residual = &self.residual[..self.residual.len() - self.hidden];
        if matches!(against, Against::States) { &self.states } else { residual }
    }

    fn width(&self, against: &Against) -> usize {
        match against {
            Against::States => self.states.len(),
            Against::Residual => self.residual.len() - self.hidden,
            Against::Targets(targets) => targets.len(),
        }
    }

    fn load(&self, out: &mut Tile, against: &Against, tile: &Range<usize>) {
        if let Against::Targets(targets) = against {
            return self.build(out, targets, &self.design.runs(tile.clone()), tile.len());
        }
        let stored = self.stored(against);
        out.reshape(stored.len(), tile.len());
        for (index, series) in stored.iter().enumerate() {
            let first = tile.start - self.samples.start;
            out.series_mut(index).copy_from_slice(&series[first..][..tile.len()]);
        }
    }

    fn build(&self, out: &mut Tile, targets: &[Target], runs: &[Run], len: usize) {
        out.reshape(targets.len(), len);
        for (index, target) in targets.iter().enumerate() {
            self.design.fill(target, runs, out.series_mut(index));
        }
    }
}

fn add_sums(targets: &Tile, series: &Tile, sums: &mut [f64], stride: usize) {
    tile::add_products(targets, series, sums, stride);
    for (index, sums) in sums.chunks_mut(stride).enumerate() {
        let [sum, squares] = tile::moments(targets.series(index));
        sums[stride - 2] += sum;
        sums[stride - 1] += squares;
    }
}

/// Cuts a span into tiles of nearly equal length.
fn tiles(span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let len = span.len().div_ceil(span.len().div_ceil(TILE).max(1)).next_multiple_of(16).max(16);
    span.clone().step_by(len).map(move |start| start..span.end.min(start + len))
}
