//! What a platform provides: threads natively, and messages in a browser.

use super::job::Job;
use crate::error::Result;
use crate::memory::Memory;

/// Each has one [`super::worker::Worker`] of its own. The first also leads the analysis.
pub trait Workers {
    /// Below this many state values for each worker, messages cost more than another worker gains.
    const LEAST_STRETCH: usize;

    fn size(&self) -> usize;

    /// What all of them may use together.
    fn memory(&self) -> Memory {
        Memory::default()
    }

    /// Gives job i to worker i. An error, such as a cancelled run, ends the analysis.
    async fn run(&self, jobs: Vec<Job>) -> Result<Vec<Vec<f64>>>;

    /// Does a chore of the lead's own for each index below `count`, on as many threads as share its
    /// memory.
    fn chores(&self, count: usize, chore: &(dyn Fn(usize) -> Vec<f64> + Sync)) -> Vec<Vec<f64>> {
        (0..count).map(chore).collect()
    }
}
