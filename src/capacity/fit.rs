//! The `fit` estimator: screen, fit jointly, screen what is left, and repeat until nothing is added.

use super::estimate::{Errors, Estimate, Limit};
use super::explore::Explorer;
use super::influence;
use super::joint::{FLOOR, Joint};
use super::mixing::Mixing;
use super::screen::{self, Projection};
use super::stretch::Against;
use super::team::{Crew, Sums, Team};
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::stats;
use crate::text::counted;

const MAX_ROUNDS: usize = 40;
/// Between full passes, only targets that were at least this significant are screened again.
const PROMISING: f64 = 0.05;
/// The false discovery rate among runners-up.
const RUNNER_UP_RATE: f64 = 0.3;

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
    /// The capacity that it would add, chance included.
    gain: f64,
    /// The part of `gain` that chance gives on average.
    chance: f64,
}

/// What is left to explain: whitened series, and the share of the states' variance in each.
struct Remainder {
    against: Against,
    variances: Vec<f64>,
}

/// `alpha` is the chance that states unrelated to the input get any term. `estimated` tells, for
/// each input, whether its polynomials come from the sample. `partial` sees every round's result.
pub async fn estimate<C: Crew>(
    team: &mut Team<'_, C>,
    explorer: &mut Explorer,
    alpha: f64,
    estimated: &[bool],
    partial: &dyn Fn(&Estimate, &Explorer),
) -> Result<Estimate> {
    let (samples, rank) = (team.samples(), team.rank);
    let capacity = explorer.most_terms().min(samples / 4);
    let (mut joint, mut mixing) = (Joint::new(rank), Mixing::new(estimated));
    let mut solution = joint.solve(rank)?;
    let (mut estimate, mut forward) = joint.estimate(&solution, &[], samples)?;
    let mut remainder = Remainder { against: Against::States, variances: vec![1.0; rank] };
    let (mut statuses, mut thorough, mut limit) = (Vec::new(), false, None);

    for round in 1..=MAX_ROUNDS {
        let age = joint.terms.len();
        statuses.resize(explorer.targets().len(), Status::Unseen);
        let due: Vec<usize> = (0..statuses.len())
            .filter(|&i| match statuses[i] {
                Status::Unseen => true,
                Status::Scored(score) => score.age < age && (thorough || score.p < PROMISING),
                Status::Settled => false,
            })
            .collect();
        // Still to come: these, any not yet handed out, and usually one more full pass.
        let ahead = due.len() + explorer.withheld() + if thorough { 0 } else { explorer.planned() };
        let stage = format!("Round {round}: screening {}", counted(due.len(), "target"));
        team.announce(stage, (ahead + 3 * age) as f64 * team.target_work());
        score(team, explorer.targets(), &due, &remainder, age, &mut statuses).await?;

        // Half the room at a time, so that weak terms cannot crowd out strong ones found later.
        let room = capacity - age;
        let quota = (room / 2).max(capacity / 8).clamp(1, room.max(1));
        let level = alpha / explorer.multiplicity() as f64;
        let (indices, offers) =
            select(team, explorer.targets(), &statuses, &remainder, (level, age, quota)).await?;
        if (room == 0 || joint.saturated) && !offers.is_empty() {
            limit = Some(if room == 0 && capacity < samples / 4 {
                Limit::Terms
            } else {
                Limit::Samples
            });
            break;
        }
        let gram_work = (offers.len() * (2 * age + offers.len()) * 2) as f64 * samples as f64 / 2.0;
        let stage = format!("Round {round}: fitting {}", counted(age + offers.len(), "term"));
        team.announce(stage, gram_work + (ahead - due.len() + 3 * age) as f64 * team.target_work());
        let dependent = joint.admit(team, &offers).await?;
        let mut joined = joint.terms[age..].iter().map(|term| &term.target).peekable();
        for (place, (index, offer)) in indices.iter().zip(&offers).enumerate() {
            if joined.next_if_eq(&&offer.0).is_some() || dependent.contains(&place) {
                statuses[*index] = Status::Settled;
            }
        }

        let before = estimate.total;
        if joint.terms.len() > age {
            solution = joint.solve(rank)?;
            let links = mixing.links(&team.design, &joint.terms);
            (estimate, forward) = joint.estimate(&solution, &links, samples)?;
            partial(&estimate, explorer);
            remainder.variances =
                solution.residual.variances.iter().copied().filter(|&v| v > FLOOR).collect();
            if remainder.variances.is_empty() || explorer.is_satisfied(&estimate) {
                break;
            }
            let whitening = solution.residual.scaled(|v| (v > FLOOR).then(|| v.sqrt().recip()));
            joint.share_residual(team, &solution, &whitening).await?;
            remainder.against = Against::Residual;
        }
        let found =
            estimate.terms.iter().map(|term| &term.target).zip(estimate.capacities.iter().copied());
        let grew = explorer.grow(&found.collect::<Vec<_>>());
        let gained = (estimate.total - before).abs() > 1e-3 * (rank as f64 - estimate.total);
        let settled = !grew && !gained && offers.len() < quota;
        if settled && (thorough || joint.terms.is_empty()) {
            limit = explorer.limit();
            break;
        }
        (thorough, limit) = (settled, (round == MAX_ROUNDS).then_some(Limit::Terms));
    }

    let runners_up =
        runners_up(team, explorer.targets(), &statuses, &remainder, joint.terms.len()).await?;
    let terms = estimate.terms.len();
    team.announce(
        "Estimating intervals",
        (joint.terms.len() + terms + 2 * rank) as f64 * team.target_work(),
    );
    if terms > 0 {
        joint.share_residual(team, &solution, &forward).await?;
    }
    let links = mixing.links(&team.design, &estimate.terms);
    let influence = influence::of_fit(team, &estimate, &links, joint.terms.len()).await?;
    let level = alpha / explorer.multiplicity() as f64;
    let share = screen::detectable(level, remainder.variances.len().max(1), samples);
    let noisiest = stats::extent(solution.residual.variances.iter().copied())[1];
    let detectable = (share * noisiest).max(FLOOR);
    estimate.errors = Some(Errors::new(influence, runners_up, 0.0, detectable));
    estimate.limit = limit;
    Ok(estimate)
}

/// Screens the `due` targets against the remainder.
async fn score<C: Crew>(
    team: &mut Team<'_, C>,
    targets: &[Target],
    due: &[usize],
    remainder: &Remainder,
    age: usize,
    statuses: &mut [Status],
) -> Result<()> {
    let (samples, width) = (team.samples(), remainder.variances.len());
    let promising = screen::critical_share(PROMISING, width, samples);
    let chance = remainder.variances.iter().sum::<f64>() / samples as f64;
    let each = |place: usize, sums: Sums| {
        statuses[due[place]] =
            Projection::new(sums, samples).map_or(Status::Settled, |projection| {
                let share = projection.share();
                let p =
                    if share > promising { stats::share_tail(share, width, samples) } else { 1.0 };
                let gain = projection
                    .overlaps
                    .iter()
                    .zip(&remainder.variances)
                    .map(|(o, v)| o * o * v)
                    .sum();
                Status::Scored(Score { age, p, gain, chance })
            });
    };
    let due: Vec<_> = due.iter().map(|&index| targets[index].clone()).collect();
    team.project(&due, &remainder.against, each).await
}

/// Up to `quota` targets that pass both tests, strongest first: their indices, and their gains.
async fn select<C: Crew>(
    team: &mut Team<'_, C>,
    targets: &[Target],
    statuses: &[Status],
    remainder: &Remainder,
    (level, age, quota): (f64, usize, usize),
) -> Result<(Vec<usize>, Vec<(Target, f64)>)> {
    let passes = |(index, status): (usize, &Status)| match *status {
        Status::Scored(score) if score.age == age && score.p < level && score.gain > FLOOR => {
            Some((index, score.gain))
        }
        _ => None,
    };
    let mut passing: Vec<_> = statuses.iter().enumerate().filter_map(passes).collect();
    passing.sort_by(|a, b| b.1.total_cmp(&a.1));

    let mut confirmed = Vec::new();
    for batch in passing.chunks(quota.max(64)) {
        let batch_targets: Vec<_> =
            batch.iter().map(|&(index, _)| targets[index].clone()).collect();
        let evidence = screen::evidence(team, &batch_targets, &remainder.against).await?;
        confirmed.extend(
            batch.iter().zip(evidence).filter(|pair| pair.1.tail() < level).map(|pair| *pair.0),
        );
        if confirmed.len() >= quota {
            break;
        }
    }
    let offers = confirmed.into_iter().take(quota);
    Ok(offers.map(|(index, gain)| (index, (targets[index].clone(), gain))).unzip())
}

/// The targets left out that are probably real, by both tests, with their gains. A score from
/// before the fit had half its terms is too stale to count.
async fn runners_up<C: Crew>(
    team: &mut Team<'_, C>,
    targets: &[Target],
    statuses: &[Status],
    remainder: &Remainder,
    age: usize,
) -> Result<Vec<(Target, f64)>> {
    let scored = targets.iter().zip(statuses).filter_map(|(target, status)| match *status {
        Status::Scored(score) if 2 * score.age >= age => Some((target, score)),
        _ => None,
    });
    let mut scored = discoveries(scored.collect(), statuses.len());
    let likely: Vec<_> = scored.iter().map(|pair| pair.0.clone()).collect();
    for (pair, evidence) in
        scored.iter_mut().zip(screen::evidence(team, &likely, &remainder.against).await?)
    {
        pair.1.p = pair.1.p.max(evidence.tail());
    }
    let gain =
        |(target, score): (&Target, Score)| (target.clone(), (score.gain - score.chance).max(0.0));
    Ok(discoveries(scored, statuses.len()).into_iter().map(gain).collect())
}

/// The Benjamini–Hochberg rule, among `tested` targets.
fn discoveries(mut scored: Vec<(&Target, Score)>, tested: usize) -> Vec<(&Target, Score)> {
    scored.sort_by(|a, b| a.1.p.total_cmp(&b.1.p));
    let allowed = |place: usize| RUNNER_UP_RATE * (place + 1) as f64 / tested as f64;
    let last = (0..scored.len()).rfind(|&place| scored[place].1.p < allowed(place));
    scored.truncate(last.map_or(0, |last| last + 1));
    scored
}
