//! All that an estimator can ask of the whitened states: sums over time, and a residual to form.

use crate::basis::design::Design;
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::Matrix;
use crate::numeric::factor::Panel;
use serde::{Deserialize, Serialize};

/// The most series that targets are summed against in one go.
pub const SERIES: usize = 128;

/// The series that targets are multiplied with.
#[derive(Clone, Serialize, Deserialize)]
pub enum Against {
    States,
    /// The result of the last [`States::combine`].
    Residual,
    Targets(Vec<Target>),
}

/// For a target z on some samples: Σz·y for each series y, Σz and Σz².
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

/// Uncorrelated series of unit variance on the samples of a design. An error from any method means
/// that the analysis was cancelled.
pub trait States: Spectra + Factor {
    fn design(&self) -> &Design;

    /// The number of series.
    fn width(&self, of: &Against) -> usize;

    fn rank(&self) -> usize {
        self.width(&Against::States)
    }

    fn samples(&self) -> usize {
        self.design().samples()
    }

    /// Calls `each` with every target's index and its sums over all samples, in no special order.
    async fn project(
        &mut self,
        targets: &[Target],
        against: &Against,
        each: &mut dyn FnMut(usize, Sums),
    ) -> Result<()> {
        let edges = [0, self.samples()];
        self.project_parts(targets, against, &edges, &mut |index, sums| each(index, sums[0])).await
    }

    /// The same for each part of the samples. The parts lie between the `edges`.
    async fn project_parts(
        &mut self,
        targets: &[Target],
        against: &Against,
        edges: &[usize],
        each: &mut dyn FnMut(usize, &[Sums]),
    ) -> Result<()>;

    /// Calls `each` with a target's index and its sums against the states, for each of so many
    /// seeded shuffles of the target in time.
    async fn project_shuffled(
        &mut self,
        targets: &[Target],
        seed_and_count: (u32, u32),
        each: impl FnMut(usize, Sums),
    ) -> Result<()>;

    /// Sets the residual series. `weights` has a column for each, and a row for each series of
    /// `from` and then for each target.
    async fn combine(&mut self, from: Against, targets: &[Target], weights: &Matrix) -> Result<()>;

    /// Makes the states the residual series, which spares holding both. Nothing can then be summed
    /// against the states.
    async fn give_up(&mut self) -> Result<()>;

    /// Leaves the last residual series out of all sums, until the next [`Self::combine`].
    async fn hide(&mut self, count: usize) -> Result<()>;
}

pub trait Spectra {
    /// Calls `each` with a target's index and the frequency and capacity of each of its
    /// [peaks](super::scan::Scanner::peaks).
    async fn scan(
        &mut self,
        targets: &[Target],
        against: &Against,
        each: impl FnMut(usize, [f64; 2]),
    ) -> Result<()>;
}

/// The inverse Cholesky factor of the fitted terms' correlations, which has `old` columns so far.
/// [`crate::numeric::factor`] explains the steps by which it grows.
pub trait Factor {
    async fn overlaps(&self, across: Matrix) -> Result<Vec<f64>>;
    async fn through_old(&self, mixing: &Matrix, old: usize) -> Result<Vec<f64>>;
    async fn keep(&self, panel: Panel, old: usize) -> Result<()>;
    async fn solution(&self, old: usize) -> Result<Vec<f64>>;

    /// What `columns` gives for all the terms, which it may be given piece by piece.
    fn for_terms<T: Sync>(
        &self,
        terms: &[T],
        columns: &(dyn Fn(&[T]) -> Vec<f64> + Sync),
    ) -> Vec<f64>;
}
