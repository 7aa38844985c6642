//! The workers as the lead sees them: it hands out the states, adds up replies, and tracks progress.

mod project;
mod solve;
mod whole;

pub use project::Sums;
pub use whole::HELD_VALUES;

use super::design::{BLOCKS, Design};
use super::packed::Packed;
use super::task::{Against, Task};
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::Matrix;
use crate::numeric::vector::add_scaled;
use std::{ops::Range, sync::Arc};

/// Operations in one worker's batch: a few hundredths of a second in a browser.
const BATCH_WORK: f64 = 2e9;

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

pub struct Team<'a, C> {
    pub crew: &'a C,
    pub design: Design,
    pub rank: usize,
    /// The most workers that memory allows.
    pub most_workers: usize,
    residual_width: usize,
    /// The blocks that each worker owns.
    owned: Vec<Range<usize>>,
    /// How many workers have the design's tables.
    supplied: usize,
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
            supplied: 0,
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

    fn workers(&self) -> usize {
        self.owned.len()
    }

    /// Gives task i to worker i, and adds up the replies. A short reply counts as ending in zeros.
    async fn sum(&self, tasks: Vec<Task>) -> Result<Vec<f64>> {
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
        let count = items.len().div_ceil(512).next_multiple_of(self.workers());
        let pieces: Vec<_> = items.chunks(items.len().div_ceil(count.max(1)).max(128)).collect();
        self.crew.chores(pieces.len(), &|index| chore(pieces[index])).concat()
    }

    /// Hands out whitened states, one series for each direction.
    pub async fn load(&mut self, design: Design, states: Vec<Vec<f32>>) -> Result<()> {
        if !Arc::ptr_eq(&design.tables, &self.design.tables) {
            self.supplied = 0;
        }
        (self.design, self.rank) = (design, states.len());
        let useful = self.samples() * (self.rank + 4) / C::LEAST_STRETCH;
        let workers = useful.min(self.crew.size()).min(self.most_workers).clamp(1, BLOCKS);
        self.owned =
            (0..workers).map(|i| BLOCKS * i / workers..BLOCKS * (i + 1) / workers).collect();
        let spans: Vec<_> = self.owned.iter().map(|blocks| self.span(blocks)).collect();
        if workers > self.supplied {
            self.crew.run(vec![Task::Tables(self.design.tables.clone()); workers]).await?;
            self.supplied = workers;
        }
        let runs = self.design.runs(0..self.samples());
        let start = |span: &Range<usize>| Task::Start { runs: runs.clone(), samples: span.clone() };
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

    /// Frees the series that the workers hold.
    pub async fn unload(&mut self) -> Result<()> {
        self.add_up(&|_| Task::Start { runs: Vec::new(), samples: 0..0 }, 0.0).await.map(drop)
    }

    /// Sets the residual series. `weights` has a column for each, and a row for each series of
    /// `from` and then for each target.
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

    /// Series travel a few at a time, because a browser never gives back a large message's memory.
    fn portions(&self, width: usize) -> impl Iterator<Item = Range<usize>> + use<C> {
        let step = (500_000 / self.samples()).max(1);
        (0..width).step_by(step).map(move |first| first..width.min(first + step))
    }

    async fn add_up(&mut self, task: &dyn Fn(Range<usize>) -> Task, work: f64) -> Result<Vec<f64>> {
        let tasks = self.owned.iter().map(|blocks| task(self.span(blocks)));
        let sums = self.sum(tasks.collect()).await?;
        self.spend(work);
        Ok(sums)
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
