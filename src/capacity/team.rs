//! Shares sums out among the workers in short batches, adds up their replies, and tracks progress.

use super::design::{BLOCKS, Design};
use super::packed::Packed;
use super::pulls::Pulls;
use super::scan;
use super::shifts::{self, REPLY_VALUES};
use super::stretch::{Against, Task};
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::Matrix;
use crate::numeric::vector::add_scaled;
use std::{ops::Range, sync::Arc};

/// Operations in one worker's batch: a few hundredths of a second in a browser.
const BATCH_WORK: f64 = 2e9;
/// Values that all workers together may hold for scanning frequencies.
pub const HELD_VALUES: usize = 50_000_000;

/// The workers, however the platform runs them. Worker i owns one [`super::stretch::Stretch`].
pub trait Crew {
    /// Below this many state values for each worker, messages cost more than another worker gains.
    const LEAST_STRETCH: usize;

    fn size(&self) -> usize;
    /// Gives task i to worker i. An error, such as a cancelled run, ends the analysis.
    async fn run(&self, tasks: Vec<Task>) -> Result<Vec<Vec<f64>>>;
    /// Does a chore of the lead's own for each index below `count`, on as many threads as share its
    /// memory.
    fn chores(&self, count: usize, chore: &(dyn Fn(usize) -> Vec<f64> + Sync)) -> Vec<Vec<f64>> {
        (0..count).map(chore).collect()
    }
    /// `share` is an estimate, and may fall when the search grows.
    fn progress(&self, stage: &str, share: f64);
}

/// A target's sums over some samples: see [`Task`].
#[derive(Clone, Copy)]
pub struct Sums<'a> {
    pub products: &'a [f64],
    pub sum: f64,
    pub squares: f64,
}

impl<'a> Sums<'a> {
    pub fn split(row: &'a [f64]) -> Self {
        let (products, &[sum, squares]) = row.split_last_chunk().expect("two moments");
        Self { products, sum, squares }
    }
}

pub struct Team<'a, C> {
    crew: &'a C,
    pub design: Design,
    pub rank: usize,
    /// The most workers that memory allows.
    pub most_workers: usize,
    residual_width: usize,
    /// The blocks that each worker owns.
    owned: Vec<Range<usize>>,
    stage: String,
    pinned: bool,
    spent: f64,
    expected: f64,
}

impl<'a, C: Crew> Team<'a, C> {
    pub fn new(crew: &'a C) -> Self {
        let (design, owned, stage) = Default::default();
        Self {
            crew,
            design,
            rank: 0,
            most_workers: BLOCKS,
            residual_width: 0,
            owned,
            stage,
            pinned: false,
            spent: 0.0,
            expected: 0.0,
        }
    }

    pub fn samples(&self) -> usize {
        self.design.samples()
    }

    /// The operations that one target costs against the states. Building it counts for 16.
    pub fn target_work(&self) -> f64 {
        self.work(self.rank)
    }

    fn work(&self, width: usize) -> f64 {
        self.samples() as f64 * (2 * width + 16) as f64
    }

    /// Names what happens next, and says how many operations are thought to remain in all.
    pub fn announce(&mut self, stage: impl Into<String>, remaining: f64) {
        if !self.pinned {
            (self.stage, self.expected) = (stage.into(), self.spent + remaining);
            self.spend(0.0);
        }
    }

    /// Announces the last stage. What its own steps announce is ignored.
    pub fn pin(&mut self, stage: &str, remaining: f64) {
        self.announce(stage, remaining);
        self.pinned = true;
    }

    pub fn spend(&mut self, work: f64) {
        self.spent += work;
        self.expected = self.expected.max(1.02 * self.spent).max(1.0);
        self.crew.progress(&self.stage, self.spent / self.expected);
    }

    pub fn workers(&self) -> usize {
        self.owned.len()
    }

    /// Gives task i to worker i, and adds up the replies. A short reply counts as ending in zeros.
    pub(super) async fn sum(&self, tasks: Vec<Task>) -> Result<Vec<f64>> {
        // In the workers' order, so that a result never depends on timing.
        let add = |mut total: Vec<f64>, reply: Vec<f64>| {
            total.resize(total.len().max(reply.len()), 0.0);
            add_scaled(&mut total, 1.0, &reply);
            total
        };
        Ok(self.crew.run(tasks).await?.into_iter().reduce(add).unwrap_or_default())
    }

    /// What `chore` gives for all the items, worked out piece by piece: see [`Crew::chores`].
    pub fn spread<T: Sync>(
        &self,
        items: &[T],
        chore: &(dyn Fn(&[T]) -> Vec<f64> + Sync),
    ) -> Vec<f64> {
        let size = items.len().div_ceil(self.workers()).clamp(256, 1024);
        let pieces: Vec<_> = items.chunks(size).collect();
        self.crew.chores(pieces.len(), &|index| chore(pieces[index])).concat()
    }

    /// Hands out whitened states, one series for each direction.
    pub async fn load(&mut self, design: Design, states: Vec<Vec<f32>>) -> Result<()> {
        (self.design, self.rank) = (design, states.len());
        let useful = self.samples() * (self.rank + 4) / C::LEAST_STRETCH;
        let workers = useful.min(self.crew.size()).min(self.most_workers).clamp(1, BLOCKS);
        self.owned =
            (0..workers).map(|i| BLOCKS * i / workers..BLOCKS * (i + 1) / workers).collect();
        let spans: Vec<_> = self.owned.iter().map(|blocks| self.span(blocks)).collect();
        let start = |span: &Range<usize>| Task::Start {
            design: self.design.clone(),
            samples: span.clone(),
        };
        self.crew.run(spans.iter().map(start).collect()).await?;
        let mut states = states.into_iter();
        for portion in self.portions(self.rank) {
            let portion: Vec<_> = states.by_ref().take(portion.len()).collect();
            let load = |span: &Range<usize>| Task::Load {
                states: portion
                    .iter()
                    .map(|series| Packed(series[span.clone()].to_vec()))
                    .collect(),
            };
            self.crew.run(spans.iter().map(load).collect()).await?;
        }
        Ok(())
    }

    /// Frees what the workers hold.
    pub async fn unload(&mut self) -> Result<()> {
        self.add_up(&|_| Task::Start { design: Design::default(), samples: 0..0 }, 0.0)
            .await
            .map(drop)
    }

    /// Calls `each` with every target's index and its sums over all samples, in no special order.
    pub async fn project(
        &mut self,
        targets: &[Target],
        against: &Against,
        each: &mut dyn FnMut(usize, Sums),
    ) -> Result<()> {
        let edges = [0, self.samples()];
        self.project_parts(targets, against, &edges, &mut |index, sums| each(index, sums[0])).await
    }

    /// The same for each part of the samples. The parts lie between the `edges`.
    pub async fn project_parts(
        &mut self,
        targets: &[Target],
        against: &Against,
        edges: &[usize],
        each: &mut dyn FnMut(usize, &[Sums]),
    ) -> Result<()> {
        let parts: Vec<_> = edges.windows(2).map(|part| part[0]..part[1]).collect();
        let (width, stride) = (self.width(against), self.width(against) + 2);
        // For each worker, the parts that it shares in, and its piece of each.
        let pieces = |blocks| {
            let own = self.span(blocks);
            let pieces = parts.iter().map(|part| part.start.max(own.start)..part.end.min(own.end));
            pieces.enumerate().filter(|piece| !piece.1.is_empty()).unzip()
        };
        let pieces: Vec<(Vec<usize>, Vec<Range<usize>>)> = self.owned.iter().map(pieces).collect();

        let (batches, rest) = shifts::split(targets, (&self.design, &parts), width);
        let size = (REPLY_VALUES / (parts.len() * stride) + 1).next_multiple_of(6);
        let sliding = batches.iter().map(|batch| (&batch.places[..], Some(&batch.families)));
        let plain = rest.chunks(self.batch_size(width).min(size)).map(|places| (places, None));
        for (places, families) in sliding.chain(plain) {
            let tasks = pieces.iter().map(|(_, spans)| {
                let (against, spans) = (against.clone(), spans.clone());
                let targets = places.iter().map(|&place| targets[place].clone());
                match families {
                    Some(families) => Task::Slide { families: families.clone(), against, spans },
                    None => Task::Project { targets: targets.collect(), against, spans },
                }
            });
            let mut replies = self.crew.run(tasks.collect()).await?;
            self.spend(places.len() as f64 * self.work(width));
            // Pieces are added in the workers' order, so a result never depends on timing.
            let mut sums: Vec<&mut [f64]> = Vec::new();
            for (reply, (parts, _)) in replies.iter_mut().zip(&pieces) {
                for (piece, &part) in reply.chunks_mut(places.len() * stride).zip(parts) {
                    match sums.get_mut(part) {
                        Some(sum) => add_scaled(sum, 1.0, piece),
                        None => sums.push(piece),
                    }
                }
            }
            let mut rows = Vec::new();
            for (offset, &place) in places.iter().enumerate() {
                rows.clear();
                rows.extend(
                    sums.iter().map(|part| Sums::split(&part[offset * stride..][..stride])),
                );
                each(place, &rows);
            }
        }
        Ok(())
    }

    /// Terms × blocks: how far each block pulls each capacity. Each worker judges its own blocks.
    pub async fn pulls(&mut self, pulls: Pulls) -> Result<Matrix> {
        let (terms, pulls) = (pulls.terms(), Arc::new(pulls));
        let work = (terms + self.rank) as f64 * self.target_work() / BLOCKS as f64;
        self.add_up(&|_| Task::Brief(pulls.clone()), 0.0).await?;
        let (mut all, size) = (Matrix::zeros(terms, BLOCKS), ((BATCH_WORK / work) as usize).max(1));
        for done in (0..BLOCKS.div_ceil(self.owned.len())).step_by(size) {
            let turn = |own: &Range<usize>| own.start + done..own.end.min(own.start + done + size);
            let turns: Vec<_> = self.owned.iter().map(turn).collect();
            let tasks = turns.iter().map(|blocks| Task::Pull { blocks: blocks.clone() });
            for (turn, reply) in turns.iter().zip(self.crew.run(tasks.collect()).await?) {
                all.as_mut_slice()[turn.start * terms..turn.end * terms].copy_from_slice(&reply);
                self.spend(work * turn.len() as f64);
            }
        }
        Ok(all)
    }

    /// Calls `each` with a target's index and its sums against the states, for every shuffle.
    pub async fn project_shuffled(
        &mut self,
        targets: &[Target],
        (seed, count): (u32, u32),
        mut each: impl FnMut(usize, Sums),
    ) -> Result<()> {
        // A worker holds each target of a group for the whole record.
        let group_size = (10_000_000 / self.samples()).clamp(1, 36);
        let step =
            (BATCH_WORK / (4.0 * self.target_work() * group_size as f64)).clamp(4.0, 200.0) as u32;
        for (index, group) in targets.chunks(group_size).enumerate() {
            for first in (0..count).step_by(step as usize) {
                let shuffles = first..count.min(first + step);
                let work = (shuffles.len() * group.len()) as f64 * self.target_work();
                let task =
                    |_| Task::Shuffle { targets: group.to_vec(), seed, shuffles: shuffles.clone() };
                for (row, sums) in self.add_up(&task, work).await?.chunks(self.rank + 2).enumerate()
                {
                    each(index * group_size + row % group.len(), Sums::split(sums));
                }
            }
        }
        Ok(())
    }

    /// Sets the residual series. `weights` has a column for each,
    /// and a row for each series of `from` and then for each target.
    pub async fn combine(
        &mut self,
        from: Against,
        targets: &[Target],
        weights: &Matrix,
    ) -> Result<()> {
        self.residual_width = weights.ncols();
        let work = weights.nrows() as f64 * self.work(weights.ncols());
        let weights = Packed(weights.transpose().as_slice().iter().map(|&w| w as f32).collect());
        let task = |_| Task::Combine {
            from: from.clone(),
            targets: targets.to_vec(),
            weights: weights.clone(),
        };
        self.add_up(&task, work).await.map(drop)
    }

    /// Leaves the last residual series out of all sums, until the next [`Self::combine`].
    pub async fn hide(&mut self, count: usize) -> Result<()> {
        self.residual_width -= count;
        self.add_up(&|_| Task::Hide { count }, 0.0).await.map(drop)
    }

    /// The whitened states, on all samples.
    pub async fn states(&self) -> Result<Vec<Vec<f32>>> {
        let mut all = Vec::new();
        for series in self.portions(self.rank) {
            all.extend(self.fetch(&Against::States, series).await?);
        }
        Ok(all)
    }

    /// Series travel a few at a time, because a browser never gives back a large message's memory.
    fn portions(&self, width: usize) -> impl Iterator<Item = Range<usize>> + use<C> {
        let step = (500_000 / self.samples()).max(1);
        (0..width).step_by(step).map(move |first| first..width.min(first + step))
    }

    pub(super) async fn fetch(&self, of: &Against, series: Range<usize>) -> Result<Vec<Vec<f32>>> {
        let mut whole: Vec<Vec<f32>> =
            series.clone().map(|_| Vec::with_capacity(self.samples())).collect();
        for reply in
            self.crew.run(vec![Task::Fetch { of: of.clone(), series }; self.owned.len()]).await?
        {
            let pieces = reply.chunks(reply.len() / whole.len());
            whole
                .iter_mut()
                .zip(pieces)
                .for_each(|(series, piece)| series.extend(piece.iter().map(|&x| x as f32)));
        }
        Ok(whole)
    }

    /// The operations that scanning every frequency costs for one target.
    pub fn scan_work(&self, width: usize) -> f64 {
        (scan::size(&self.design, width) * width.div_ceil(2)) as f64 * 300.0
    }

    /// Calls `each` with a target's index and the frequency and capacity of each of its peaks.
    pub async fn scan(
        &mut self,
        stage: &str,
        targets: &[Target],
        against: &Against,
        mut each: impl FnMut(usize, [f64; 2]),
    ) -> Result<()> {
        let (width, work) = (self.width(against), self.scan_work(self.width(against)));
        self.announce(stage, targets.len() as f64 * work + (self.expected - self.spent));
        let workers = (HELD_VALUES / (width * self.samples())).clamp(1, self.owned.len());
        for portion in self.portions(width) {
            let (first, series) = (portion.start, self.fetch(against, portion).await?);
            let hold = Task::Hold { first, series: series.into_iter().map(Packed).collect() };
            self.crew.run(vec![hold; workers]).await?;
        }
        let each_gets =
            ((2.0 * BATCH_WORK / work) as usize).clamp(1, targets.len().div_ceil(workers).max(1));
        for (batch, chosen) in targets.chunks(each_gets * workers).enumerate() {
            let tasks = chosen.chunks(each_gets).map(|part| Task::Scan { targets: part.to_vec() });
            let replies = self.crew.run(tasks.collect()).await?.concat();
            for (place, &peak) in replies.as_chunks().0.iter().enumerate() {
                each(batch * each_gets * workers + place / scan::PEAKS, peak);
            }
            self.spend(chosen.len() as f64 * work);
        }
        self.crew.run(vec![Task::Hold { first: 0, series: Vec::new() }; workers]).await.map(drop)
    }

    async fn add_up(&mut self, task: &dyn Fn(Range<usize>) -> Task, work: f64) -> Result<Vec<f64>> {
        let tasks = self.owned.iter().map(|blocks| task(self.span(blocks)));
        let sums = self.sum(tasks.collect()).await?;
        self.spend(work);
        Ok(sums)
    }

    /// The lower limit keeps copying the states into tiles a small part of the work.
    fn batch_size(&self, width: usize) -> usize {
        let size = BATCH_WORK * self.owned.len() as f64 / self.work(width);
        (size as usize).clamp(384, 6144).next_multiple_of(6)
    }

    fn span(&self, blocks: &Range<usize>) -> Range<usize> {
        self.design.block(blocks.start).start..self.design.block(blocks.end - 1).end
    }

    pub fn width(&self, against: &Against) -> usize {
        match against {
            Against::States => self.rank,
            Against::Residual => self.residual_width,
            Against::Targets(targets) => targets.len(),
        }
    }
}
