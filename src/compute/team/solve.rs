//! Deals a fit's factor out among the workers. [`crate::numeric::factor`] explains the steps.

use super::Team;
use crate::compute::job::{Job, Step};
use crate::compute::workers::Workers;
use crate::error::Result;
use crate::estimate::states::Factor;
use crate::numeric::Matrix;
use crate::numeric::factor::Panel;
use crate::numeric::packed::Packed;
use std::sync::Arc;

/// Columns of the factor for each further worker that shares it, and the most that do. Each gets
/// and returns a matrix as wide as the factor, so more would only wait for messages.
const LEAST_SHARE: usize = 480;
const MOST_SHARES: usize = 4;

impl<W: Workers> Team<'_, W> {
    /// How many workers may hold a share of a factor with so many columns.
    fn holders(&self, columns: usize) -> usize {
        (1 + columns / LEAST_SHARE).min(self.owned.len()).min(MOST_SHARES)
    }

    /// An empty factor gives nothing, whatever the workers still hold of an earlier one.
    async fn step(&self, step: Step, columns: usize) -> Result<Vec<f64>> {
        if columns == 0 {
            return Ok(Vec::new());
        }
        self.sum(vec![Job::Solve(step); self.holders(columns)]).await
    }
}

impl<W: Workers> Factor for Team<'_, W> {
    async fn overlaps(&self, across: Matrix) -> Result<Vec<f64>> {
        let old = across.ncols();
        self.step(Step::Overlaps(Arc::new(Packed(across))), old).await
    }

    async fn through_old(&self, mixing: &Matrix, old: usize) -> Result<Vec<f64>> {
        self.step(Step::ThroughOld(Packed(mixing.clone()), old), old).await
    }

    async fn keep(&self, panel: Panel, old: usize) -> Result<()> {
        if old == 0 {
            self.sum(vec![Job::Solve(Step::Forget); self.owned.len()]).await?;
        }
        let pieces = panel.dealt(self.holders(old)).into_iter();
        let keep = |Panel { rows, solved }| Job::Solve(Step::Keep([rows, solved].map(Packed)));
        self.sum(pieces.map(keep).collect()).await.map(drop)
    }

    async fn solution(&self, columns: usize) -> Result<Vec<f64>> {
        self.step(Step::Solution, columns).await
    }

    fn for_terms<T: Sync>(
        &self,
        items: &[T],
        chore: &(dyn Fn(&[T]) -> Vec<f64> + Sync),
    ) -> Vec<f64> {
        let count = items.len().div_ceil(512).next_multiple_of(self.owned.len());
        let pieces: Vec<_> = items.chunks(items.len().div_ceil(count.max(1)).max(128)).collect();
        self.workers.chores(pieces.len(), &|index| chore(pieces[index])).concat()
    }
}
