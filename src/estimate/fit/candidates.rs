//! What `fit` knows of each target that is not in the fit yet, and which to offer it next.
//!
//! Where the residual is small, tiny terms stand out. Where it is large, as in an idle channel, chance
//! gives every target far more than those terms hold. If that luck decided which of them enter, they
//! would be credited with it. So the quiet directions are also tested by themselves, and a loud one
//! counts towards a target's place in the queue only where it shows more than luck.

use crate::basis::target::Target;
use crate::error::Result;
use crate::estimate::overlap::{complexity, preference};
use crate::estimate::screen::{self, ByBlock, Evidence, Projection};
use crate::estimate::states::{Against, States, Sums};
use crate::estimate::thresholds::{FLOOR, SCREENING};
use crate::numeric::stats;
use ordered_float::OrderedFloat;
use std::cmp::Reverse;

/// About the most runners-up that get the block test.
const TESTED: usize = 250;

#[derive(Clone, Copy)]
enum Status {
    Unseen,
    Scored(Score),
    /// In the fit, or unable to join it.
    Settled,
}

#[derive(Clone, Copy)]
struct Score {
    /// How many terms the fit had at the time.
    age: usize,
    /// How often chance does as well; 1 stands for anything unpromising.
    p: f64,
    /// How many of the first directions that test was made in.
    width: usize,
    /// Its place in the queue.
    merit: f64,
    /// The capacity that it would add, chance included.
    gain: f64,
    /// The part of `gain` that chance gives on average.
    chance: f64,
    /// The block test against the same residual, if it was made.
    evidence: Option<Evidence>,
}

/// Indices refer to the search's list of targets, which only ever grows at its end.
pub struct Candidates {
    statuses: Vec<Status>,
    /// What is left to explain: whitened series, and the share of the states' variance in each,
    /// which rises.
    pub against: Against,
    pub variances: Vec<f64>,
    /// What the correlation with each series is multiplied by before it is tested, if by anything.
    pub dampers: Vec<f64>,
    /// How many terms the fit has.
    pub age: usize,
    /// The samples on which every target was screened.
    pub screened: usize,
}

impl Candidates {
    pub fn new(rank: usize, samples: usize) -> Self {
        Self {
            statuses: Vec::new(),
            against: Against::States,
            variances: vec![1.0; rank],
            dampers: Vec::new(),
            age: 0,
            screened: samples,
        }
    }

    /// The targets that are new, or whose score is out of date and worth renewing.
    pub fn due(&mut self, count: usize, thorough: bool) -> Vec<usize> {
        self.statuses.resize(count, Status::Unseen);
        let is_due = |&index: &usize| match self.statuses[index] {
            Status::Unseen => true,
            Status::Scored(score) => {
                score.age < self.age && (thorough || score.p < SCREENING.promising)
            }
            Status::Settled => false,
        };
        (0..count).filter(is_due).collect()
    }

    /// How many of `count` targets are not settled.
    pub fn open(&self, count: usize) -> usize {
        count - self.statuses.iter().filter(|status| matches!(status, Status::Settled)).count()
    }

    /// Whether any score dates from before the fit had half its terms.
    pub fn has_stale(&self) -> bool {
        self.scores().any(|(_, score)| self.is_stale(score))
    }

    fn is_stale(&self, score: Score) -> bool {
        2 * score.age < self.age
    }

    pub fn settle(&mut self, index: usize) {
        self.statuses[index] = Status::Settled;
    }

    /// For a target that has failed the block test with this `tail`.
    pub fn doubt(&mut self, index: usize, tail: f64) {
        if let Status::Scored(score) = &mut self.statuses[index] {
            score.p = score.p.max(tail);
        }
    }

    /// Settles all of `count` targets but the `likely` ones.
    pub fn keep_only(&mut self, count: usize, likely: &[usize]) {
        let all = std::mem::replace(&mut self.statuses, vec![Status::Settled; count]);
        for &index in likely {
            self.statuses[index] = all.get(index).copied().unwrap_or(Status::Unseen);
        }
    }

    /// The targets that chance matches less often than this, each with the number of directions that it
    /// was tested in. The strongest come first.
    pub fn beyond(&self, level: f64) -> Vec<(usize, usize)> {
        let passes = |(_, score): &(usize, Score)| score.p < level && score.gain > FLOOR / 2.0;
        let mut passing: Vec<_> = self.scores().filter(passes).collect();
        passing.sort_by_key(|(_, score)| Reverse(OrderedFloat(score.merit)));
        passing.into_iter().map(|(index, score)| (index, score.width)).collect()
    }

    /// Screens the `due` targets against what is left. In the `last` round most of them will need the
    /// block test, so it is made in the same pass.
    pub async fn score(
        &mut self,
        states: &mut impl States,
        targets: &[Target],
        due: &[usize],
        last: bool,
    ) -> Result<()> {
        let (samples, variances, age) = (states.samples(), &self.variances, self.age);
        let mut tests = vec![variances.len()];
        if variances[0] < SCREENING.quiet && variances[variances.len() - 1] > SCREENING.loud {
            tests.push(variances.partition_point(|&variance| variance < SCREENING.quiet));
        }
        let quiet = tests[tests.len() - 1];
        let tests: Vec<_> = (tests.into_iter())
            .map(|width| (width, screen::critical_share(SCREENING.promising, width, samples)))
            .collect();
        let chance = variances.iter().sum::<f64>() / samples as f64;
        let score = |Projection { overlaps, .. }: Projection, by_block: Option<&ByBlock>| {
            let mut tested = overlaps.clone();
            tested.iter_mut().zip(&self.dampers).for_each(|(overlap, damper)| *overlap *= damper);
            let tails = tests.iter().filter_map(|&(width, promising)| {
                let share = stats::dot(&tested[..width], &tested[..width]);
                let tail = || tests.len() as f64 * stats::share_tail(share, width, samples);
                (share > promising).then(|| (tail(), width))
            });
            let (p, width) =
                tails.fold((1.0, overlaps.len()), |a, b| if b.0 < a.0 { b } else { a });
            let gain = overlaps.iter().zip(variances).map(|(o, v)| o * o * v).sum();
            let merit =
                if p < 1.0 { merit(&overlaps, variances, quiet, samples as f64) } else { 0.0 };
            let evidence = by_block.map(|sums| sums.evidence(0..width));
            Status::Scored(Score { age, p, width, merit, gain, chance, evidence })
        };
        let mut each = |place: usize, sums: Sums, by_block: Option<&ByBlock>| {
            self.statuses[due[place]] = Projection::new(sums, samples)
                .map_or(Status::Settled, |projection| score(projection, by_block));
        };
        let due: Vec<_> = due.iter().map(|&index| targets[index].clone()).collect();
        if last {
            let mut each = |place, sums: &ByBlock| each(place, sums.whole, Some(sums));
            return screen::examine(states, &due, &self.against, &mut each).await;
        }
        states.project(&due, &self.against, &mut |place, sums| each(place, sums, None)).await
    }

    /// Up to `quota` targets that pass both tests, strongest first, each with the gain that it
    /// promises. A cosine brings its sine along, and the reverse, so that phase does not matter.
    /// Where targets overlap, those of the lowest degree come alone, simplest first. They share their gains,
    /// so each promises only more than chance.
    pub async fn select(
        &self,
        states: &mut impl States,
        targets: &[Target],
        (level, quota): (f64, usize),
        ordered: bool,
    ) -> Result<Vec<(usize, f64)>> {
        let passes = |(_, score): &(usize, Score)| {
            score.age == self.age && score.p < level && score.gain > FLOOR
        };
        let mut passing: Vec<_> = self.scores().filter(passes).collect();
        passing.sort_by_cached_key(|(index, score)| {
            Reverse(OrderedFloat(match ordered {
                true => -complexity(&targets[*index]),
                false => score.merit * preference(&targets[*index]),
            }))
        });

        let mut offers: Vec<(usize, f64)> = Vec::new();
        for batch in passing.chunks(quota.max(64)) {
            for (&(index, score), p) in
                batch.iter().zip(self.block_tails(states, targets, batch).await?)
            {
                let partner = targets[index].partner().and_then(|partner| {
                    let mut beside = index.saturating_sub(1)..targets.len().min(index + 2);
                    beside.find(|&i| {
                        targets[i] == partner && matches!(self.statuses[i], Status::Scored(_))
                    })
                });
                let is_later =
                    |first: &(usize, f64)| targets[first.0].degree() < targets[index].degree();
                if ordered && offers.first().is_some_and(is_later) {
                    offers.truncate(quota);
                    return Ok(offers);
                }
                if p < level
                    && partner.is_none_or(|partner| offers.iter().all(|offer| offer.0 != partner))
                {
                    offers.push((
                        index,
                        if ordered { score.gain.min(8.0 * score.chance) } else { score.gain },
                    ));
                    offers.extend(partner.map(|partner| (partner, 0.0)));
                }
            }
            if offers.len() >= quota {
                break;
            }
        }
        offers.truncate(quota);
        Ok(offers)
    }

    /// The targets left out that are probably real, by both tests, with their gains. A stale score does
    /// not count. Of very many, an even sample gets the block test, and all lose the share that it loses.
    pub async fn runners_up(
        &self,
        states: &mut impl States,
        targets: &[Target],
    ) -> Result<Vec<(Target, f64)>> {
        let fresh = self.scores().filter(|&(_, score)| !self.is_stale(score));
        let likely = self.discoveries(fresh.collect(), 1);
        let step = (likely.len() / TESTED).max(1);
        let mut sample: Vec<_> = likely.iter().copied().skip(step / 2).step_by(step).collect();
        let tails = self.block_tails(states, targets, &sample).await?;
        sample.iter_mut().zip(tails).for_each(|((_, score), p)| score.p = score.p.max(p));

        let gain = |(_, score): &(usize, Score)| (score.gain - score.chance).max(0.0);
        let before: f64 = sample.iter().map(gain).sum();
        let passed = self.discoveries(sample, step);
        let share = passed.iter().map(gain).sum::<f64>() / before.max(f64::MIN_POSITIVE);
        let (kept, share) = if step == 1 { (passed, 1.0) } else { (likely, share) };
        Ok(kept.iter().map(|pair| (targets[pair.0].clone(), share * gain(pair))).collect())
    }

    fn scores(&self) -> impl Iterator<Item = (usize, Score)> {
        self.statuses.iter().enumerate().filter_map(|(index, status)| match *status {
            Status::Scored(score) => Some((index, score)),
            _ => None,
        })
    }

    async fn block_tails(
        &self,
        states: &mut impl States,
        targets: &[Target],
        chosen: &[(usize, Score)],
    ) -> Result<Vec<f64>> {
        let known = |score: &Score| score.evidence.filter(|_| score.age == self.age);
        let unknown = chosen.iter().filter(|(_, score)| known(score).is_none());
        // Directions may have been spent since a score was made.
        let most = states.width(&self.against);
        let (unknown, widths): (Vec<_>, Vec<_>) =
            unknown.map(|&(index, score)| (targets[index].clone(), score.width.min(most))).unzip();
        let mut made = vec![Evidence::default(); unknown.len()];
        let mut each = |place: usize, sums: &ByBlock| made[place] = sums.evidence(0..widths[place]);
        screen::examine(states, &unknown, &self.against, &mut each).await?;
        let mut made = made.into_iter();
        let evidence = chosen.iter().filter_map(|(_, score)| known(score).or_else(|| made.next()));
        Ok(evidence.map(Evidence::tail).collect())
    }

    /// The Benjamini–Hochberg rule, for scores that each stand for `step` targets.
    fn discoveries(&self, mut scored: Vec<(usize, Score)>, step: usize) -> Vec<(usize, Score)> {
        scored.sort_by_key(|(_, score)| OrderedFloat(score.p));
        let allowed = |place: usize| {
            SCREENING.runner_up_rate * (step * (place + 1)) as f64 / self.statuses.len() as f64
        };
        let last = (0..scored.len()).rfind(|&place| scored[place].1.p < allowed(place));
        scored.truncate(last.map_or(0, |last| last + 1));
        scored
    }
}

/// A target's gain in the first, `quiet` directions, and what it is sure to gain in the others. The bound on
/// their luck is Laurent and Massart's for a weighted sum of squares.
fn merit(overlaps: &[f64], variances: &[f64], quiet: usize, samples: f64) -> f64 {
    let gains = overlaps.iter().zip(variances).map(|(o, v)| v * (samples * o * o - 1.0));
    let loud = &variances[quiet..];
    let luck = 2.0 * (SCREENING.luck * stats::dot(loud, loud)).sqrt()
        + 2.0 * SCREENING.luck * loud.last().unwrap_or(&0.0);
    gains.clone().take(quiet).sum::<f64>() + (gains.skip(quiet).sum::<f64>() - luck).max(0.0)
}
