//! What the lead can ask of a worker.

use super::shifts::Shifts;
use crate::basis::design::{Run, Tables};
use crate::basis::target::Target;
use crate::estimate::intervals::pulls::Pulls;
use crate::estimate::states::Against;
use crate::numeric::Matrix;
use crate::numeric::factor::{Panel, Share};
use crate::numeric::packed::Packed;
use serde::{Deserialize, Serialize};
use std::{ops::Range, sync::Arc};

/// Spans are ranges of samples that follow one another inside the stretch. Where a job replies with
/// *sums* for a target z, they are Σz·y for each series y, then Σz and Σz².
#[derive(Clone, Serialize, Deserialize)]
pub enum Job {
    /// Replaces the worker's polynomials. They are large, and serve every later stretch.
    Tables(Tables),
    /// Drops all else that the worker holds, and gives it the runs of all samples and its stretch.
    Start { runs: Vec<Run>, samples: Range<usize> },
    /// Adds the next samples of every state.
    Load { states: Vec<Packed<Vec<f32>>> },
    /// Makes the states the residual series, to be overwritten by the next [`Job::Combine`].
    GiveUp,
    /// Sums for each span and, within it, each target.
    Project { targets: Vec<Target>, against: Against, spans: Vec<Range<usize>> },
    /// Sums for each span and, within it, each member of each set.
    Slide { sets: Vec<Shifts>, against: Against, spans: Vec<Range<usize>> },
    /// Sums against the states for each shuffle and, within it, each target shuffled in time.
    Shuffle { targets: Vec<Target>, seed: u32, shuffles: Range<u32> },
    /// Says what [`Job::Pull`] is to judge.
    Judge(Arc<Pulls>),
    /// For each block, how far it pulls each capacity.
    Pull { blocks: Range<usize> },
    /// A step on the worker's share of a fit's factor.
    Solve(Step),
    /// Forms the residual series. `weights` has a row for each series of `from`, then for each target.
    Combine { from: Against, targets: Vec<Target>, weights: Packed<Vec<f32>> },
    /// Leaves the last residual series out of all sums, until the next [`Job::Combine`].
    Hide { count: usize },
    /// The values of some series on this stretch, one series after another.
    Fetch { of: Against, series: Range<usize> },
    /// Keeps series of the whole record, which an FFT needs, in place of those from index `first`
    /// on. Workers then share out targets, not time.
    Hold { first: usize, series: Vec<Packed<Vec<f32>>> },
    /// For each target, the frequency and capacity of its highest peaks against the held series.
    Scan { targets: Vec<Target> },
}

/// A call of one of [`Share`]'s methods.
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
