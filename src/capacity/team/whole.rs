//! Series of the whole record: fetching them from the stretches, and scanning their frequencies.

use super::{BATCH_WORK, Crew, Team};
use crate::basis::target::Target;
use crate::capacity::packed::Packed;
use crate::capacity::scan;
use crate::capacity::task::{Against, Task};
use crate::error::Result;
use std::ops::Range;

/// Values that all workers together may hold for scanning frequencies.
pub const HELD_VALUES: usize = 50_000_000;

impl<C: Crew> Team<'_, C> {
    /// The whitened states, on all samples.
    pub async fn states(&self) -> Result<Vec<Vec<f32>>> {
        let mut all = Vec::new();
        for series in self.portions(self.rank) {
            all.extend(self.fetch(&Against::States, series).await?);
        }
        Ok(all)
    }

    pub async fn fetch(&self, of: &Against, series: Range<usize>) -> Result<Vec<Vec<f32>>> {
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
}
