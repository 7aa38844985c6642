//! Series of the whole record: fetching them from the stretches, and scanning their frequencies.

use super::{BATCH_WORK, Team};
use crate::basis::target::Target;
use crate::compute::job::Job;
use crate::compute::workers::Workers;
use crate::error::Result;
use crate::estimate::states::{Against, Spectra, States};
use crate::estimate::{cost, scan};
use crate::numeric::packed::Packed;
use crate::text::counted;
use std::ops::Range;

/// Values that all workers together may hold for scanning frequencies.
pub const HELD_VALUES: usize = 50_000_000;

impl<W: Workers> Team<'_, W> {
    /// The whitened states, on all samples.
    pub async fn series(&self) -> Result<Vec<Vec<f32>>> {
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
            self.workers.run(vec![Job::Fetch { of: of.clone(), series }; self.owned.len()]).await?
        {
            let pieces = reply.chunks(reply.len() / whole.len());
            whole
                .iter_mut()
                .zip(pieces)
                .for_each(|(series, piece)| series.extend(piece.iter().map(|&x| x as f32)));
        }
        Ok(whole)
    }
}

impl<W: Workers> Spectra for Team<'_, W> {
    async fn scan(
        &mut self,
        targets: &[Target],
        against: &Against,
        mut each: impl FnMut(usize, [f64; 2]),
    ) -> Result<()> {
        let width = self.width(against);
        let work = cost::of_scan(&self.design, width);
        let stage = format!("Searching every frequency for {}", counted(targets.len(), "product"));
        let interrupted = self.progress.interrupt(stage, targets.len() as f64 * work);
        let workers = (HELD_VALUES / (width * self.samples())).clamp(1, self.owned.len());
        for portion in self.portions(width) {
            let (first, series) = (portion.start, self.fetch(against, portion).await?);
            let hold = Job::Hold { first, series: series.into_iter().map(Packed).collect() };
            self.workers.run(vec![hold; workers]).await?;
        }
        let each_gets = ((2.0 * BATCH_WORK / work) as usize).next_multiple_of(scan::TOGETHER);
        let each_gets = each_gets.min(targets.len().div_ceil(workers)).max(1);
        for (batch, chosen) in targets.chunks(each_gets * workers).enumerate() {
            let jobs = chosen.chunks(each_gets).map(|part| Job::Scan { targets: part.to_vec() });
            let replies = self.workers.run(jobs.collect()).await?.concat();
            for (place, &peak) in replies.as_chunks().0.iter().enumerate() {
                each(batch * each_gets * workers + place / scan::PEAKS, peak);
            }
            self.progress.spend(chosen.len() as f64 * work);
        }
        self.progress.interrupt(interrupted, 0.0);
        self.workers.run(vec![Job::Hold { first: 0, series: Vec::new() }; workers]).await.map(drop)
    }
}
