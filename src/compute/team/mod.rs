//! The workers as the lead sees them: it hands out the states, and adds up the replies.

mod project;
mod solve;
mod whole;

pub use whole::HELD_VALUES;

use super::job::Job;
use super::progress::Progress;
use super::workers::Workers;
use crate::basis::design::{BLOCKS, Design};
use crate::error::Result;
use crate::estimate::{cost, states::States};
use crate::numeric::packed::Packed;
use crate::numeric::vector::add_scaled;
use crate::numeric::whiten::Chores;
use std::{ops::Range, sync::Arc};

/// Operations in one worker's batch: a few hundredths of a second in a browser.
const BATCH_WORK: f64 = 2e9;

/// Values of series that travel at a time. A browser never gives back a large message's memory.
const PORTION: usize = 500_000;

/// Gives every series on some samples.
pub type Piece<'a> = &'a dyn Fn(Range<usize>, Chores) -> Vec<Vec<f32>>;

pub struct Team<'a, W> {
    workers: &'a W,
    pub progress: &'a Progress<'a>,
    /// The most workers that memory allows.
    pub most_workers: usize,
    design: Design,
    rank: usize,
    residual_width: usize,
    /// The blocks that each worker owns.
    owned: Vec<Range<usize>>,
    /// How many workers have the design's tables.
    supplied: usize,
}

impl<'a, W: Workers> Team<'a, W> {
    pub fn new(workers: &'a W, progress: &'a Progress<'a>) -> Self {
        let (design, rank, residual_width, owned, supplied) = Default::default();
        Self {
            workers,
            progress,
            most_workers: BLOCKS,
            design,
            rank,
            residual_width,
            owned,
            supplied,
        }
    }

    /// See [`Workers::chores`].
    pub fn chores(
        &self,
        count: usize,
        chore: &(dyn Fn(usize) -> Vec<f64> + Sync),
    ) -> Vec<Vec<f64>> {
        self.workers.chores(count, chore)
    }

    /// The operations that one target costs against the states.
    pub fn target_work(&self) -> f64 {
        self.work(self.rank)
    }

    fn work(&self, width: usize) -> f64 {
        cost::of_sums(&self.design, width)
    }

    /// Gives job i to worker i, and adds up the replies. A short reply counts as ending in zeros.
    async fn sum(&self, jobs: Vec<Job>) -> Result<Vec<f64>> {
        // In the workers' order, so that a result never depends on timing.
        let add = |mut total: Vec<f64>, reply: Vec<f64>| {
            total.resize(total.len().max(reply.len()), 0.0);
            add_scaled(&mut total, 1.0, &reply);
            total
        };
        Ok(self.workers.run(jobs).await?.into_iter().reduce(add).unwrap_or_default())
    }

    #[cfg(test)]
    pub async fn load(&mut self, design: Design, states: Vec<Vec<f32>>) -> Result<()> {
        let piece = |samples: Range<usize>, _: Chores| {
            states.iter().map(|series| series[samples.clone()].to_vec()).collect()
        };
        self.load_pieces(design, states.len(), &piece).await
    }

    /// Hands out whitened states. They are made a `piece` of time at a time, so that the lead never holds them all.
    pub async fn load_pieces(
        &mut self,
        design: Design,
        rank: usize,
        piece: Piece<'_>,
    ) -> Result<()> {
        if !Arc::ptr_eq(&design.tables, &self.design.tables) {
            self.supplied = 0;
        }
        (self.design, self.rank) = (design, rank);
        let useful = self.samples() * (self.rank + 4) / W::LEAST_STRETCH;
        let workers = useful.min(self.workers.size()).min(self.most_workers).clamp(1, BLOCKS);
        self.owned =
            (0..workers).map(|i| BLOCKS * i / workers..BLOCKS * (i + 1) / workers).collect();
        let spans: Vec<_> = self.owned.iter().map(|blocks| self.span(blocks)).collect();
        if workers > self.supplied {
            self.workers.run(vec![Job::Tables(self.design.tables.clone()); workers]).await?;
            self.supplied = workers;
        }
        let runs = self.design.runs(0..self.samples());
        let start = |span: &Range<usize>| Job::Start { runs: runs.clone(), samples: span.clone() };
        self.workers.run(spans.iter().map(start).collect()).await?;
        let step = (PORTION / rank).next_multiple_of(1024).max(1024);
        for done in (0..spans.iter().map(Range::len).max().unwrap_or(0)).step_by(step) {
            let load = |span: &Range<usize>| {
                let samples =
                    span.end.min(span.start + done)..span.end.min(span.start + done + step);
                self.progress.spend(20.0 * samples.len() as f64 * (rank as f64).powi(2));
                let states = piece(samples, &|count, chore| self.chores(count, chore));
                Job::Load { states: states.into_iter().map(Packed).collect() }
            };
            self.workers.run(spans.iter().map(load).collect()).await?;
        }
        Ok(())
    }

    /// Frees the series that the workers hold.
    pub async fn unload(&mut self) -> Result<()> {
        self.add_up(&|_| Job::Start { runs: Vec::new(), samples: 0..0 }, 0.0).await.map(drop)
    }

    /// So many series at a time as make a [`PORTION`].
    fn portions(&self, width: usize) -> impl Iterator<Item = Range<usize>> + use<W> {
        let step = (PORTION / self.samples()).max(1);
        (0..width).step_by(step).map(move |first| first..width.min(first + step))
    }

    async fn add_up(&mut self, job: &dyn Fn(Range<usize>) -> Job, work: f64) -> Result<Vec<f64>> {
        let jobs = self.owned.iter().map(|blocks| job(self.span(blocks)));
        let sums = self.sum(jobs.collect()).await?;
        self.progress.spend(work);
        Ok(sums)
    }

    fn span(&self, blocks: &Range<usize>) -> Range<usize> {
        self.design.block(blocks.start).start..self.design.block(blocks.end - 1).end
    }
}
