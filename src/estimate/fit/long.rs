//! The fit of a long record, which screens most targets on all samples once or not at all.
//!
//! The rounds that find the strong terms are played on the record's start: see [`scout`]. Those terms are
//! then fitted on all samples, and the weak ones are left [`loose`](super::loose).
//!
//! Each saving starts from nothing and grows with the record, so that neither the time nor the total has a step.

use super::gram::Gram;
use super::loose::{self, Frame};
use super::{Fit, Offers};
use crate::error::Result;
use crate::estimate::Record;
use crate::estimate::intervals::Blocks;
use crate::estimate::result::Limit;
use crate::estimate::search::{Explorer, Interim, Known, MOST_TERMS};
use crate::estimate::thresholds::SCOUTING;
use foldhash::HashSet;

/// How many of a record's first samples are scouted. It is long if they are enough for its rank.
pub fn scouted(samples: usize, rank: usize) -> Option<usize> {
    let wanted = (samples / 32).max(SCOUTING.samples).max(20 * rank);
    Some(wanted.min(samples.saturating_sub(SCOUTING.samples) / 3))
        .filter(|&count| count >= (4 * rank).max(500))
}

/// The most terms that are fitted jointly. Their pairs cost the same on any record, until the fewest are reached.
pub fn most_terms(samples: usize) -> usize {
    let shortness = (4 * SCOUTING.samples) as f64 / samples as f64;
    (SCOUTING.terms as f64 * shortness.max(1.0).sqrt()) as usize
}

/// Searches the start of a long record, and leaves what it has learnt with the explorer. The arguments
/// are those of [`super::estimate`].
pub async fn scout(
    states: &mut impl Blocks,
    explorer: &mut Explorer,
    alpha: f64,
    record: Record<'_>,
    interim: Interim<'_>,
) -> Result<()> {
    explorer.release_all();
    let gram = &mut Gram::new(states.design(), &[]);
    let mut fit = Fit::new(states, (explorer, gram), alpha, record).await?;
    fit.grow(interim).await?;
    let mut likely = None;
    // A short start shows less of the weak targets, so it must leave less.
    let trust = (fit.states.samples() as f64 / SCOUTING.samples as f64).min(1.0);
    if fit.leaves_less_than(trust * trust * SCOUTING.negligible) {
        fit.score_all().await?;
        let indices = fit.candidates.beyond(SCOUTING.likely).into_iter().map(|pair| pair.0);
        likely = Some((fit.states.samples(), indices.collect()));
    }
    let terms: HashSet<_> = fit.joint.terms.iter().map(|term| term.target.clone()).collect();
    let targets = explorer.targets();
    let proven = (0..targets.len()).filter(|&index| terms.contains(&targets[index])).collect();
    explorer.known = Known { proven, likely };
    Ok(())
}

impl<S: Blocks> Fit<'_, S> {
    /// Stands in for [`Self::grow`].
    pub(super) async fn grow_long(&mut self, interim: Interim<'_>) -> Result<Option<Limit>> {
        let count = self.explorer.targets().len();
        self.candidates.due(count, false);
        let proven = Offers { targets: self.proven(), crowded: false };
        let has_terms = self.admit(&proven).await?;
        if has_terms {
            self.solve(interim).await?;
        }
        // A system that changed after the start leaves more of the whole record unexplained.
        let likely = self
            .explorer
            .known
            .likely
            .take()
            .filter(|_| self.leaves_less_than(SCOUTING.negligible));
        if let Some((samples, likely)) = &likely {
            self.candidates.keep_only(count, likely);
            self.candidates.screened = *samples;
        } else if !self.is_nearly_full() {
            if has_terms {
                self.whiten().await?;
            }
            let limit = self.grow(interim).await?;
            if !self.is_nearly_full() {
                return Ok(limit);
            }
        }
        self.residual.consume(self.states).await?;
        self.whiten().await?;
        let limit = self.add_loose(interim).await?;
        if likely.is_some() {
            self.solved.estimate.overlooked +=
                self.states.rank() as f64 - self.solved.estimate.total;
        }
        Ok(limit)
    }

    /// A further round would cost a pass over the targets, and gain few terms.
    pub(super) fn is_nearly_full(&self) -> bool {
        self.room() <= self.most() / 8
    }

    /// All other targets together can hold no more than the `share` of the rank that the fit leaves.
    fn leaves_less_than(&self, share: f64) -> bool {
        self.total() > (1.0 - share) * self.states.rank() as f64
    }

    /// Brings every score up to date.
    async fn score_all(&mut self) -> Result<()> {
        if self.is_explained() {
            return Ok(());
        }
        let targets = self.explorer.targets();
        let due = self.candidates.due(targets.len(), true);
        self.candidates.score(self.states, targets, &due, false).await
    }

    /// An automatic search goes on growing in the light of them.
    async fn add_loose(&mut self, interim: Interim<'_>) -> Result<Option<Limit>> {
        let (mut loose, joint) = (Vec::new(), self.solved.estimate.clone());
        let room = MOST_TERMS - self.joint.terms.len();
        let frame = Frame::new(&self.solution, &self.solved.forward, self.states.samples());
        while !self.is_explained() {
            self.score_all().await?;
            let passing = self.candidates.beyond(self.level());
            let mut waiting = &passing[..];
            while loose.len() < room && !waiting.is_empty() {
                let count = (room - loose.len()).max(64).min(waiting.len());
                let batch = waiting.split_off(..count).expect("within the offers");
                let targets = self.explorer.targets();
                let offers: Vec<_> =
                    batch.iter().map(|&(i, width)| (targets[i].clone(), width)).collect();
                let tested =
                    loose::tested(self.states, &offers, (&self.candidates.variances, &frame))
                        .await?;
                for (&(index, _), outcome) in batch.iter().zip(tested) {
                    match outcome {
                        Some((term, tail)) if tail < self.level() => {
                            self.candidates.settle(index);
                            loose.push(term);
                        }
                        _ => self.candidates.doubt(index, outcome.map_or(1.0, |pair| pair.1)),
                    }
                }
            }
            self.solved.estimate = joint.clone();
            let terms = joint.terms.iter().chain(loose.iter().map(|loose| &loose.term));
            let links =
                self.mixing.links(self.states.design(), &terms.cloned().collect::<Vec<_>>());
            loose::add(&mut self.solved.estimate, (&loose, &links), &frame);
            interim(&self.solved.estimate, self.explorer);
            if loose.len() >= room {
                return Ok(Some(Limit::Terms));
            }
            if !self.explorer.grow(&self.solved.estimate.found().collect::<Vec<_>>()) {
                break;
            }
        }
        Ok(self.explorer.limit())
    }
}
