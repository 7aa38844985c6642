//! The `fit` estimator: screen, fit jointly, screen what is left, and repeat until nothing is added.
//!
//! [`candidates`] tests the targets, [`joint`] fits those that pass, [`capacities`] reads the result
//! off that fit, and the intervals come from a block jackknife of it. [`long`] records take less work.

mod candidates;
mod capacities;
mod faint;
pub mod gram;
mod idle;
pub mod joint;
pub mod long;
pub mod loose;
mod ordered;
pub mod part;
pub mod residual;
mod solved;

use super::intervals::{Blocks, mixing::Mixing};
use super::result::{Errors, Estimate, Limit};
use super::search::{Depth, Explorer, Interim};
use super::states::Against;
use super::thresholds::{FLOOR, SCREENING};
use super::{Record, screen};
use crate::error::Result;
use crate::numeric::stats;
use crate::settings::Regime;
use candidates::Candidates;
use gram::Gram;
use joint::{Joint, Solution};
use residual::Held;
use solved::{Fitted, Solved};

/// `alpha` is the chance that states unrelated to the input get any term.
pub async fn estimate(
    states: &mut impl Blocks,
    search: (&mut Explorer, &mut Gram),
    alpha: f64,
    record: Record<'_>,
    interim: Interim<'_>,
) -> Result<Estimate> {
    let mut fit = Fit::new(states, search, alpha, record).await?;
    let limit = match record.regime {
        Regime::Joint | Regime::Ordered => fit.grow(interim).await?,
        Regime::Long => fit.grow_long(interim).await?,
    };
    if fit.explorer.is_replay() {
        fit.find_capacities()?;
    }
    Ok(Estimate { limit, alias: fit.joint.alias.take(), ..fit.with_intervals().await? })
}

/// The most terms that a joint fit of this search may hold.
pub fn most_terms(explorer: &Explorer, samples: usize, record: Record) -> usize {
    explorer.most_terms().min(samples / 4).min(record.limits().terms)
}

struct Fit<'a, S> {
    states: &'a mut S,
    explorer: &'a mut Explorer,
    gram: &'a mut Gram,
    alpha: f64,
    record: Record<'a>,
    candidates: Candidates,
    joint: Joint,
    mixing: Mixing,
    residual: Held,
    solution: Solution,
    /// In a replay, this is brought up to date only at the end.
    solved: Solved,
}

/// Targets by index, each with the capacity that it promises.
struct Offers {
    targets: Vec<(usize, f64)>,
    /// Whether they took all the room of this round, so that others may be waiting.
    crowded: bool,
}

impl<'a, S: Blocks> Fit<'a, S> {
    async fn new(
        states: &'a mut S,
        (explorer, gram): (&'a mut Explorer, &'a mut Gram),
        alpha: f64,
        record: Record<'a>,
    ) -> Result<Self> {
        let (rank, samples) = (states.rank(), states.samples());
        let joint = Joint::new(rank, samples, record.limits());
        let solution = joint.solve(states).await?;
        let fitted = Fitted { joint: &joint, solution: &solution, samples };
        Ok(Self {
            solved: Solved::orthogonal(fitted, &[], record)?,
            candidates: Candidates::new(rank, samples),
            mixing: Mixing::new(record.estimated),
            residual: Held::default(),
            states,
            explorer,
            gram,
            alpha,
            record,
            joint,
            solution,
        })
    }

    fn is_ordered(&self) -> bool {
        self.record.regime == Regime::Ordered
    }

    fn most(&self) -> usize {
        most_terms(self.explorer, self.states.samples(), self.record)
    }

    fn total(&self) -> f64 {
        match self.explorer.is_replay() {
            true => self.joint.rough_total(&self.solution, self.states.samples()),
            false => self.solved.estimate.total,
        }
    }

    /// Adds terms for as long as any are found. Returns what stopped it, if that was a limit.
    async fn grow(&mut self, interim: Interim<'_>) -> Result<Option<Limit>> {
        let mut thorough = false;
        for round in 1..=self.record.limits().rounds {
            thorough |= self.is_time_to_screen_all();
            if self.record.regime == Regime::Long && self.is_nearly_full() {
                return Ok(Some(Limit::Terms));
            }
            let proven = if round == 1 { self.proven() } else { Vec::new() };
            let offers = self.screen(thorough, &proven).await?;
            if self.fullness().is_some() && !offers.targets.is_empty() {
                return Ok(self.fullness());
            }

            let before = self.total();
            if self.admit(&offers).await? {
                self.solve(interim).await?;
                if self.is_explained() {
                    return Ok(None);
                }
                self.whiten().await?;
            }

            let grew = self.explorer.grow(&self.solved.estimate.found().collect::<Vec<_>>());
            let left = self.states.rank() as f64 - self.total();
            let gained = (self.total() - before).abs() > 1e-3 * left;
            // Higher degrees may be waiting for their turn.
            let is_waiting = self.is_ordered() && !offers.targets.is_empty();
            let settled = !grew && !gained && !offers.crowded && !is_waiting && proven.is_empty();
            let finished = settled && (thorough || self.joint.terms.is_empty());
            let discovered =
                self.discover(if finished { Depth::Full } else { Depth::Quick }).await?;
            if finished && !discovered {
                return Ok(self.explorer.limit());
            }
            thorough = settled && !discovered;
        }
        Ok(Some(Limit::Terms))
    }

    async fn whiten(&mut self) -> Result<()> {
        self.candidates.against = Against::Residual;
        self.residual.whiten(self.states, &self.joint.terms, &self.solution).await
    }

    /// The terms that a part of the record has shown. They promise nothing, so all of them join.
    fn proven(&mut self) -> Vec<(usize, f64)> {
        let proven = std::mem::take(&mut self.explorer.known.proven);
        proven.into_iter().take(self.most()).map(|index| (index, 0.0)).collect()
    }

    /// Of significance, for one target.
    fn level(&self) -> f64 {
        self.alpha / self.explorer.multiplicity() as f64
    }

    fn room(&self) -> usize {
        self.most() - self.joint.terms.len()
    }

    /// Why the fit can take no further term, if it cannot.
    fn fullness(&self) -> Option<Limit> {
        match self.room() {
            0 if self.most() < self.states.samples() / 4 => Some(Limit::Terms),
            room => (room == 0 || self.joint.saturated).then_some(Limit::Samples),
        }
    }

    /// Screening all that is left may cost little more than a further round would. And the last of
    /// the room goes to the best of all targets, not only of those that once looked promising.
    fn is_time_to_screen_all(&self) -> bool {
        self.candidates.open(self.explorer.targets().len()) <= 2 * self.joint.terms.len()
            || ((1..=self.most() / 8).contains(&self.room()) && self.candidates.has_stale())
    }

    /// Tests the promising targets against what is left, or all of them if it is `thorough`. Where
    /// some are `proven`, only those are offered.
    async fn screen(&mut self, thorough: bool, proven: &[(usize, f64)]) -> Result<Offers> {
        let (targets, room, level) = (self.explorer.targets(), self.room(), self.level());
        let mut due = self.candidates.due(targets.len(), thorough);
        if !proven.is_empty() {
            due.clear();
        }
        let is_last = self.fullness().is_some() && !thorough;
        self.candidates.score(self.states, targets, &due, is_last).await?;

        // Half the room at a time, so that weak terms cannot crowd out strong ones found later.
        let all_fit = self.explorer.is_complete() && self.explorer.planned() <= self.most();
        let quota = if all_fit { room } else { (room / 2).max(self.most() / 8).min(room) }.max(1);
        let mut offers =
            self.candidates.select(self.states, targets, (level, quota), self.is_ordered()).await?;
        offers.extend(proven);
        let crowded = offers.len() >= quota;
        if self.is_ordered()
            && self.joint.terms.is_empty()
            && !offers.is_empty()
            && !self.explorer.is_replay()
        {
            offers = self.with_all_delays(offers);
        }
        Ok(Offers { crowded, targets: offers })
    }

    /// Delays that overlap may explain much together although each adds little alone. So once there is
    /// any capacity, they all come before the first product.
    fn with_all_delays(&self, mut offers: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        let targets = self.explorer.targets();
        let linear =
            (0..targets.len()).filter(|&index| targets[index].degree() == 1).take(self.most() / 3);
        let mut first: Vec<_> = linear.map(|index| (index, 0.0)).collect();
        offers.retain(|offer| {
            targets[offer.0].degree() == 1 && first.iter().all(|known| known.0 != offer.0)
        });
        first.extend(offers);
        first.truncate(self.most());
        first
    }

    /// Returns whether any of the offers joined the fit.
    async fn admit(&mut self, offers: &Offers) -> Result<bool> {
        let (before, targets) = (self.joint.terms.len(), self.explorer.targets());
        let decided = self.joint.admit(self.states, self.gram, targets, &offers.targets).await?;
        decided.into_iter().for_each(|index| self.candidates.settle(index));
        // Offers that add nothing to the others must not keep the next degree waiting.
        if self.is_ordered() && self.joint.terms.len() == before {
            offers.targets.iter().for_each(|offer| self.candidates.settle(offer.0));
        }
        Ok(self.joint.terms.len() > before)
    }

    /// A replay needs the capacities of its last round only.
    async fn solve(&mut self, interim: Interim<'_>) -> Result<()> {
        self.solution = self.joint.solve(self.states).await?;
        if !self.explorer.is_replay() {
            self.find_capacities()?;
            interim(&self.solved.estimate, self.explorer);
        }
        let variances = self.solution.residual.variances.iter().copied();
        self.candidates.variances = variances.filter(|&variance| variance > FLOOR).collect();
        // Many repeats show thousands of terms that are nothing to a single run. They would take most of
        // the time, and the ceiling covers them.
        let has_many = self.joint.terms.len() >= SCREENING.many_terms;
        if let Some(noise) = self.record.noise.filter(|_| has_many) {
            let dampers = noise.with_few_repeats(&self.solution.residual);
            self.candidates.dampers =
                dampers[dampers.len() - self.candidates.variances.len()..].to_vec();
        }
        self.candidates.age = self.joint.terms.len();
        Ok(())
    }

    fn find_capacities(&mut self) -> Result<()> {
        let (joint, solution) = (&self.joint, &self.solution);
        let fitted = Fitted { joint, solution, samples: self.states.samples() };
        self.solved = if self.is_ordered() && !joint.terms.is_empty() {
            Solved::overlapping(fitted, self.gram, self.record)?
        } else {
            let links = self.mixing.links(self.states.design(), &joint.terms);
            Solved::orthogonal(fitted, &links, self.record)?
        };
        Ok(())
    }

    fn is_explained(&self) -> bool {
        self.candidates.variances.is_empty() || self.explorer.is_satisfied(&self.solved.estimate)
    }

    /// Returns whether a scan of what is left showed new frequencies.
    async fn discover(&mut self, depth: Depth) -> Result<bool> {
        let noisiest = stats::extent(self.candidates.variances.iter().copied())[1];
        let left = (&self.candidates.against, self.joint.terms.len(), noisiest);
        self.explorer.discover(self.states, depth, left, &self.solved.estimate, self.alpha).await
    }

    async fn with_intervals(mut self) -> Result<Estimate> {
        let (samples, level) = (self.states.samples(), self.level());
        let Self { states, candidates, joint, solution, solved, .. } = self;
        let mut runners_up = candidates.runners_up(states, self.explorer.targets()).await?;
        let fitted = Fitted { joint: &joint, solution: &solution, samples };
        let mut influence =
            solved.pulls(states, fitted, &mut self.residual, &mut self.mixing).await?;
        let Solved { mut estimate, forward, .. } = solved;
        let (variances, mut worth) = (&solution.residual.variances, 1.0);
        if let Some(noise) = self.record.noise {
            noise.add_pulls(&mut influence, &estimate, &forward);
            worth = noise.worth(&solution.residual);
        }
        // Many directions shrink every error as they shrink every capacity, and leave fewer samples free.
        let widening = estimate.expansion.widening;
        influence *= widening * widening.sqrt();
        worth *= widening;
        runners_up.iter_mut().for_each(|(_, capacity)| *capacity *= worth);
        let share =
            screen::detectable(level, candidates.variances.len().max(1), candidates.screened);
        let noisiest = stats::extent(variances.iter().copied())[1];
        let detectable = (worth * share * noisiest).max(FLOOR);
        estimate.errors = Some(Errors::new(influence, runners_up, 0.0, detectable));
        Ok(estimate)
    }
}
