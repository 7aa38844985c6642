//! Deals a fit's factor out among the workers. [`crate::numeric::factor`] explains the steps.

use super::packed::Packed;
use super::stretch::Task;
use super::team::{Crew, Team};
use crate::error::Result;
use crate::numeric::Matrix;
use crate::numeric::factor::{Panel, Share};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Columns of the factor for each further worker that shares it, and the most that do. Each gets
/// and returns a matrix as wide as the factor, so more would only wait for messages.
const LEAST_SHARE: usize = 480;
const MOST_SHARES: usize = 4;

#[derive(Clone, Serialize, Deserialize)]
pub enum Step {
    Forget,
    Overlaps(Arc<Packed<Matrix>>),
    ThroughOld(Packed<Matrix>, usize),
    Keep([Packed<Matrix>; 2]),
    Solution,
}

impl Step {
    pub fn run(self, share: &mut Share) -> Vec<f64> {
        match self {
            Self::Forget => *share = Share::default(),
            Self::Overlaps(across) => return share.overlaps(&across.0),
            Self::ThroughOld(mixing, old) => return share.through_old(&mixing.0, old),
            Self::Keep([Packed(rows), Packed(solved)]) => share.keep(Panel { rows, solved }),
            Self::Solution => return share.solution().to_vec(),
        }
        Vec::new()
    }
}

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

    pub(super) async fn overlaps(&self, across: Matrix) -> Result<Vec<f64>> {
        let old = across.ncols();
        self.step(Step::Overlaps(Arc::new(Packed(across))), old).await
    }

    pub(super) async fn through_old(&self, mixing: &Matrix, old: usize) -> Result<Vec<f64>> {
        self.step(Step::ThroughOld(Packed(mixing.clone()), old), old).await
    }

    pub(super) async fn keep(&self, panel: Panel, old: usize) -> Result<()> {
        if old == 0 {
            self.sum(vec![Task::Solve(Step::Forget); self.workers()]).await?;
        }
        let pieces = panel.dealt(self.holders(old)).into_iter();
        let keep = |Panel { rows, solved }| Task::Solve(Step::Keep([rows, solved].map(Packed)));
        self.sum(pieces.map(keep).collect()).await.map(drop)
    }

    pub(super) async fn solution(&self, columns: usize) -> Result<Vec<f64>> {
        self.step(Step::Solution, columns).await
    }
}
