//! One worker's share of the record: the states on a stretch of time, and the sums it can form.
//!
//! Sums over time add up across stretches, so workers share no memory and hold no state twice.

use super::job::Job;
use super::shifts::{self, Batch, Series, Shifts};
use crate::basis::design::{Design, Run};
use crate::basis::target::Target;
use crate::estimate::intervals::pulls::Pulls;
use crate::estimate::scan::{self, Scanner};
use crate::estimate::states::Against;
use crate::numeric::dense::{Matrix, column_mut};
use crate::numeric::factor::Share;
use crate::numeric::lagged::Correlator;
use crate::numeric::random::{Purpose, stream};
use crate::numeric::steps::Steps;
use crate::numeric::tile::{self, TILE, Tile};
use rand::seq::SliceRandom;
use std::{ops::Range, sync::Arc};

/// Targets built at a time: few enough to stay in the first-level cache.
const GROUP: usize = 6;

/// What serves every block of a [`Job::Pull`].
struct Judging {
    pulls: Arc<Pulls>,
    sources: Matrix,
    /// How the targets are summed, and room for the sums.
    split: (Vec<Batch>, Vec<usize>),
    sums: Matrix,
}

#[derive(Default)]
pub struct Worker {
    design: Design,
    samples: Range<usize>,
    states: Vec<Vec<f32>>,
    residual: Vec<Vec<f32>>,
    hidden: usize,
    held: Vec<Vec<f32>>,
    share: Share,
    judging: Option<Judging>,
    correlator: Correlator,
}

impl Worker {
    pub fn run(&mut self, job: Job) -> Vec<f64> {
        match job {
            Job::Tables(tables) => self.design.tables = tables,
            Job::Start { runs, samples } => {
                let design = self.design.on(runs);
                let correlator = std::mem::take(&mut self.correlator);
                *self = Self { design, samples, correlator, ..Self::default() };
            }
            Job::Load { states } => {
                self.states.resize_with(states.len(), || Vec::with_capacity(self.samples.len()));
                self.states.iter_mut().zip(states).for_each(|(all, new)| all.extend(new.0));
            }
            Job::GiveUp => (self.residual, self.hidden) = (std::mem::take(&mut self.states), 0),
            Job::Slide { sets, against, spans } => {
                return self.slide(&sets, &against, &spans);
            }
            Job::Project { targets, against, spans } => {
                return self.project(&targets, &against, &spans);
            }
            Job::Shuffle { targets, seed, shuffles } => {
                return self.shuffle(&targets, seed, shuffles);
            }
            Job::Judge(pulls) => self.judge(pulls),
            Job::Pull { blocks } => return self.pull(blocks),
            Job::Solve(step) => return step.run(&mut self.share),
            Job::Combine { from, targets, weights } => {
                self.hidden = 0;
                self.combine(&from, &targets, &weights.0);
            }
            Job::Hide { count } => self.hidden = count,
            Job::Fetch { of, series } => {
                return self.stored(&of)[series].concat().into_iter().map(f64::from).collect();
            }
            Job::Hold { first, series } => {
                self.held.truncate(first);
                self.held.extend(series.into_iter().map(|series| series.0));
            }
            Job::Scan { targets } => {
                let size = scan::size(&self.design, self.held.len());
                let mut scanner = Scanner::new(&self.design, &self.held, size);
                return scanner.peaks(&targets).concat().concat();
            }
        }
        Vec::new()
    }

    fn slide(&mut self, sets: &[Shifts], against: &Against, spans: &[Range<usize>]) -> Vec<f64> {
        let mut correlator = std::mem::take(&mut self.correlator);
        let series: Series = &|index, samples, out| self.fill(against, index, samples, out);
        let series = (self.width(against), series);
        let sums = shifts::sums((&self.design, &mut correlator), sets, series, spans);
        self.correlator = correlator;
        sums
    }

    fn judge(&mut self, pulls: Arc<Pulls>) {
        let (width, block) = (self.width(&Against::Residual), [self.design.block(0)]);
        let split = shifts::split(&pulls.targets, (&self.design, &block), width);
        let sums = Matrix::zeros(width + 2, pulls.terms() + 1);
        self.judging = Some(Judging { sources: pulls.sources(), split, sums, pulls });
    }

    fn pull(&mut self, blocks: Range<usize>) -> Vec<f64> {
        let mut judging = self.judging.take().expect("something to judge");
        let Judging { pulls, sources, split: (batches, rest), sums } = &mut judging;
        let (against, mut all) = (&Against::Residual, Vec::new());
        let plain: Vec<_> = rest.iter().map(|&place| pulls.targets[place].clone()).collect();
        for block in blocks {
            let span = [self.design.block(block)];
            let mut store = |places: &[usize], rows: Vec<f64>| {
                for (&place, row) in places.iter().zip(rows.chunks(sums.nrows())) {
                    column_mut(sums, place).copy_from_slice(row);
                }
            };
            store(rest, self.project(&plain, against, &span));
            for batch in &*batches {
                store(&batch.places, self.slide(&batch.sets, against, &span));
            }
            let scatter = self.scatter(against, span[0].clone());
            all.extend(pulls.of_block(block, (sums, scatter), sources));
        }
        self.judging = Some(judging);
        all
    }

    fn project(&self, targets: &[Target], against: &Against, spans: &[Range<usize>]) -> Vec<f64> {
        let stride = self.width(against) + 2;
        let mut sums = vec![0.0; spans.len() * targets.len() * stride];
        let longest = spans.iter().map(Range::len).max().unwrap_or(0);
        if targets.len() > GROUP && Steps::suit(stride - 2, longest) {
            let (count, pitch) = (TILE / longest.max(1), targets.len() * stride);
            for (spans, sums) in spans.chunks(count).zip(sums.chunks_mut(count * pitch)) {
                self.project_short(targets, against, spans, (sums, pitch));
            }
            return sums;
        }
        let (mut left, mut right) = (Tile::default(), Tile::default());
        for (span, sums) in spans.iter().zip(sums.chunks_mut(targets.len().max(1) * stride)) {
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

    /// For spans that fit into one tile together.
    fn project_short(
        &self,
        targets: &[Target],
        against: &Against,
        spans: &[Range<usize>],
        (sums, pitch): (&mut [f64], usize),
    ) {
        let tile = spans[0].start..spans[spans.len() - 1].end;
        let spans: Vec<_> =
            spans.iter().map(|s| s.start - tile.start..s.end - tile.start).collect();
        let (mut values, mut steps) = (Tile::default(), Steps::default());
        self.load(&mut values, against, &tile);
        steps.copy(&values);
        let (runs, stride) = (self.design.runs(tile.clone()), self.width(against) + 2);
        for (index, group) in targets.chunks(GROUP).enumerate() {
            self.build(&mut values, group, &runs, tile.len());
            steps.sums(&values, &spans, (&mut sums[index * GROUP * stride..], pitch));
        }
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

    /// The products of every pair of series.
    fn scatter(&self, of: &Against, span: Range<usize>) -> Matrix {
        let (width, mut series) = (self.width(of), Tile::default());
        let mut sums = Matrix::zeros(width, width);
        for tile in tiles(span) {
            self.load(&mut series, of, &tile);
            tile::add_products(&series, &series, sums.as_mut_slice(), width);
        }
        sums
    }

    /// Tile by tile, so that the old residual may be a source and its memory serves again.
    fn combine(&mut self, from: &Against, targets: &[Target], weights: &[f32]) {
        const BATCH: usize = 96;
        let series = self.width(from);
        let width = weights.len() / (series + targets.len());
        let (for_series, for_targets) = weights.split_at(series * width);
        self.residual.resize_with(self.residual.len().max(width), || vec![0.0; self.samples.len()]);
        let (mut sources, mut out) = (Tile::default(), Tile::default());
        for tile in tiles(self.samples.clone()) {
            out.reshape(width, tile.len());
            (0..width).for_each(|index| out.series_mut(index).fill(0.0));
            self.load(&mut sources, from, &tile);
            tile::add_combinations(&sources, for_series, &mut out);
            let runs = self.design.runs(tile.clone());
            for (group, weights) in targets.chunks(BATCH).zip(for_targets.chunks(BATCH * width)) {
                self.build(&mut sources, group, &runs, tile.len());
                tile::add_combinations(&sources, weights, &mut out);
            }
            for (index, series) in self.residual[..width].iter_mut().enumerate() {
                let first = tile.start - self.samples.start;
                series[first..][..tile.len()].copy_from_slice(out.series(index));
            }
        }
        self.residual.truncate(width);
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

    fn fill(
        &self,
        of: &Against,
        index: usize,
        (samples, runs): (Range<usize>, &[Run]),
        out: &mut [f32],
    ) {
        if let Against::Targets(targets) = of {
            return self.design.fill(&targets[index], runs, out);
        }
        let first = samples.start - self.samples.start;
        out.copy_from_slice(&self.stored(of)[index][first..][..samples.len()]);
    }

    fn load(&self, out: &mut Tile, against: &Against, tile: &Range<usize>) {
        let (width, runs) = (self.width(against), self.design.runs(tile.clone()));
        out.reshape(width, tile.len());
        for index in 0..width {
            self.fill(against, index, (tile.clone(), &runs), out.series_mut(index));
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
