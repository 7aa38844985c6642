//! Sums over time, shared out in batches that are short enough to cancel between.

use super::{BATCH_WORK, Crew, Team};
use crate::basis::target::Target;
use crate::capacity::design::BLOCKS;
use crate::capacity::pulls::Pulls;
use crate::capacity::shifts::{self, REPLY_VALUES};
use crate::capacity::task::{Against, Task};
use crate::error::Result;
use crate::numeric::Matrix;
use crate::numeric::vector::add_scaled;
use std::{ops::Range, sync::Arc};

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

impl<C: Crew> Team<'_, C> {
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

    /// The lower limit keeps copying the states into tiles a small part of the work.
    fn batch_size(&self, width: usize) -> usize {
        let size = BATCH_WORK * self.owned.len() as f64 / self.work(width);
        (size as usize).clamp(384, 6144).next_multiple_of(6)
    }
}
