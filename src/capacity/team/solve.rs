//! Deals a fit's factor out among the workers. [`crate::numeric::factor`] explains the steps.

use super::{Crew, Team};
use crate::capacity::packed::Packed;
use crate::capacity::task::{Step, Task};
use crate::error::Result;
use crate::numeric::Matrix;
use crate::numeric::factor::Panel;
use std::sync::Arc;

/// Columns of the factor for each further worker that shares it, and the most that do. Each gets
/// and returns a matrix as wide as the factor, so more would only wait for messages.
const LEAST_SHARE: usize = 480;
const MOST_SHARES: usize = 4;

impl<C: Crew> Team<'_, C> {
    /// How many workers may hold a share of a factor with so many columns.
    fn holders(&self, columns: usize) -> usize {
        (1 + columns / LEAST_SHARE).min(self.workers()).min(MOST_SHARES)
    }

    /// An empty factor gives nothing, whatever the workers still hold of an earlier one.
    async fn step(&self, step: Step, columns: usize) -> Result<Vec<f64>> {
        if columns == 0 {
            return Ok(Vec::new());
        }
        self.sum(vec![Task::Solve(step); self.holders(columns)]).await
    }

    pub async fn overlaps(&self, across: Matrix) -> Result<Vec<f64>> {
        let old = across.ncols();
        self.step(Step::Overlaps(Arc::new(Packed(across))), old).await
    }

    pub async fn through_old(&self, mixing: &Matrix, old: usize) -> Result<Vec<f64>> {
        self.step(Step::ThroughOld(Packed(mixing.clone()), old), old).await
    }

    pub async fn keep(&self, panel: Panel, old: usize) -> Result<()> {
        if old == 0 {
            self.sum(vec![Task::Solve(Step::Forget); self.workers()]).await?;
        }
        let pieces = panel.dealt(self.holders(old)).into_iter();
        let keep = |Panel { rows, solved }| Task::Solve(Step::Keep([rows, solved].map(Packed)));
        self.sum(pieces.map(keep).collect()).await.map(drop)
    }

    pub async fn solution(&self, columns: usize) -> Result<Vec<f64>> {
        self.step(Step::Solution, columns).await
    }
}
