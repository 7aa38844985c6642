//! Sums over time, shared out in batches that are short enough to cancel between.

use super::{BATCH_WORK, Team};
use crate::basis::design::{BLOCKS, Design};
use crate::basis::target::Target;
use crate::compute::job::Job;
use crate::compute::shifts::{self, REPLY_VALUES};
use crate::compute::workers::Workers;
use crate::error::Result;
use crate::estimate::intervals::Blocks;
use crate::estimate::intervals::pulls::Pulls;
use crate::estimate::states::{Against, States, Sums};
use crate::numeric::Matrix;
use crate::numeric::packed::Packed;
use crate::numeric::vector::add_scaled;
use std::{ops::Range, sync::Arc};

impl<W: Workers> States for Team<'_, W> {
    fn design(&self) -> &Design {
        &self.design
    }

    fn width(&self, of: &Against) -> usize {
        match of {
            Against::States => self.rank,
            Against::Residual => self.residual_width,
            Against::Targets(targets) => targets.len(),
        }
    }

    async fn project_parts(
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
        let sliding = batches.iter().map(|batch| (&batch.places[..], Some(&batch.sets)));
        let plain = rest.chunks(self.batch_size(width).min(size)).map(|places| (places, None));
        for (places, sets) in sliding.chain(plain) {
            let jobs = pieces.iter().map(|(_, spans)| {
                let (against, spans) = (against.clone(), spans.clone());
                let targets = places.iter().map(|&place| targets[place].clone());
                match sets {
                    Some(sets) => Job::Slide { sets: sets.clone(), against, spans },
                    None => Job::Project { targets: targets.collect(), against, spans },
                }
            });
            let mut replies = self.workers.run(jobs.collect()).await?;
            self.progress.spend(places.len() as f64 * self.work(width));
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

    async fn project_shuffled(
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
                let job =
                    |_| Job::Shuffle { targets: group.to_vec(), seed, shuffles: shuffles.clone() };
                for (row, sums) in self.add_up(&job, work).await?.chunks(self.rank + 2).enumerate()
                {
                    each(index * group_size + row % group.len(), Sums::split(sums));
                }
            }
        }
        Ok(())
    }

    async fn combine(&mut self, from: Against, targets: &[Target], weights: &Matrix) -> Result<()> {
        self.residual_width = weights.ncols();
        let work = weights.nrows() as f64 * self.work(weights.ncols());
        let weights = Packed(weights.transpose().as_slice().iter().map(|&w| w as f32).collect());
        let job = |_| Job::Combine {
            from: from.clone(),
            targets: targets.to_vec(),
            weights: weights.clone(),
        };
        self.add_up(&job, work).await.map(drop)
    }

    async fn give_up(&mut self) -> Result<()> {
        self.residual_width = self.rank;
        self.add_up(&|_| Job::GiveUp, 0.0).await.map(drop)
    }

    async fn hide(&mut self, count: usize) -> Result<()> {
        self.residual_width -= count;
        self.add_up(&|_| Job::Hide { count }, 0.0).await.map(drop)
    }
}

impl<W: Workers> Blocks for Team<'_, W> {
    async fn series(&self) -> Result<Vec<Vec<f32>>> {
        Team::series(self).await
    }

    /// Each worker judges its own blocks.
    async fn pulls(&mut self, pulls: Pulls) -> Result<Matrix> {
        let (terms, pulls) = (pulls.terms(), Arc::new(pulls));
        let work = (terms + self.rank) as f64 * self.target_work() / BLOCKS as f64;
        self.progress.announce("Estimating intervals", work * BLOCKS as f64);
        self.add_up(&|_| Job::Judge(pulls.clone()), 0.0).await?;
        let (mut all, size) = (Matrix::zeros(terms, BLOCKS), ((BATCH_WORK / work) as usize).max(1));
        for done in (0..BLOCKS.div_ceil(self.owned.len())).step_by(size) {
            let turn = |own: &Range<usize>| own.start + done..own.end.min(own.start + done + size);
            let turns: Vec<_> = self.owned.iter().map(turn).collect();
            let jobs = turns.iter().map(|blocks| Job::Pull { blocks: blocks.clone() });
            for (turn, reply) in turns.iter().zip(self.workers.run(jobs.collect()).await?) {
                all.as_mut_slice()[turn.start * terms..turn.end * terms].copy_from_slice(&reply);
                self.progress.spend(work * turn.len() as f64);
            }
        }
        Ok(all)
    }
}

impl<W: Workers> Team<'_, W> {
    /// The lower limit keeps copying the states into tiles a small part of the work.
    fn batch_size(&self, width: usize) -> usize {
        let size = BATCH_WORK * self.owned.len() as f64 / self.work(width);
        (size as usize).clamp(384, 6144).next_multiple_of(6)
    }
}
