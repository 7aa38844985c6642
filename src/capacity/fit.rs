//! The `fit` estimator: screen, fit jointly, screen what is left, and repeat until nothing is
//! added.

use super::candidates::Candidates;
use super::estimate::{Errors, Estimate, Limit};
use super::explore::{Depth, Explorer};
use super::gram::Gram;
use super::joint::{FLOOR, Joint};
use super::mixing::Mixing;
use super::residual::Held;
use super::task::Against;
use super::team::{Crew, Team};
use super::{influence, screen};
use crate::error::Result;
use crate::numeric::stats;
use crate::text::counted;

const MAX_ROUNDS: usize = 40;

/// `alpha` is the chance that states unrelated to the input get any term. `estimated` tells, for
/// each input, whether its polynomials come from the sample. `partial` sees every round's result.
pub async fn estimate<C: Crew>(
    team: &mut Team<'_, C>,
    (explorer, gram): (&mut Explorer, &mut Gram),
    alpha: f64,
    estimated: &[bool],
    partial: &dyn Fn(&Estimate, &Explorer),
) -> Result<Estimate> {
    let (samples, rank) = (team.samples(), team.rank);
    let capacity = explorer.most_terms().min(samples / 4);
    let (mut joint, mut mixing) = (Joint::new(rank, samples), Mixing::new(estimated));
    let mut solution = joint.solve(team).await?;
    let (mut estimate, mut forward) = joint.estimate(&solution, &[], samples)?;
    let (mut candidates, mut thorough, mut limit) = (Candidates::new(rank), false, None);

    let mut total = 0.0;
    let (mut filling, mut held) = (false, Held::default());

    for round in 1..=MAX_ROUNDS {
        let (age, count) = (joint.terms.len(), explorer.targets().len());
        // Screening all that is left may cost little more than a further round would.
        thorough |= candidates.open(count) <= 2 * age;
        // The last of the room goes to the best of all targets, not only of those that once looked
        // promising.
        let room = capacity - age;
        thorough |= (1..=capacity / 8).contains(&room) && candidates.has_stale();
        let mut due = candidates.due(count, thorough);
        let proven = if round == 1 { explorer.proven().min(capacity) } else { 0 };
        if proven > 0 {
            due.clear();
        }
        // Still to come: any targets not yet handed out, and usually one more full pass.
        let later = explorer.withheld() + if thorough { 0 } else { explorer.planned() } + 3 * age;
        // A fit that takes all it may will probably fill up, and the shorter records repeat it.
        let fitting = |filling: bool| {
            let terms = if filling { capacity } else { age };
            (2 * terms * terms - age * age) as f64 * samples as f64
        };
        let stage = format!("Round {round}: screening {}", counted(due.len(), "target"));
        team.announce(stage, (due.len() + later) as f64 * team.target_work() + fitting(filling));
        let full = room == 0 || joint.saturated;
        candidates.score(team, explorer.targets(), &due, full && !thorough).await?;

        // Half the room at a time, so that weak terms cannot crowd out strong ones found later.
        let all_fit = explorer.is_complete() && explorer.planned() <= capacity;
        let quota = if all_fit { room } else { (room / 2).max(capacity / 8).min(room) }.max(1);
        let mut offers = candidates
            .select(team, explorer.targets(), alpha / explorer.multiplicity() as f64, quota)
            .await?;
        offers.extend((0..proven).map(|index| (index, 0.0)));
        if full && !offers.is_empty() {
            limit = Some(if room == 0 && capacity < samples / 4 {
                Limit::Terms
            } else {
                Limit::Samples
            });
            break;
        }
        filling = offers.len() >= quota;
        let gram_work = (offers.len() * (2 * age + offers.len())) as f64 * samples as f64;
        let stage = format!("Round {round}: fitting {}", counted(age + offers.len(), "term"));
        team.announce(stage, gram_work.max(fitting(filling)) + later as f64 * team.target_work());
        let decided = joint.admit(team, gram, explorer.targets(), &offers).await?;
        decided.into_iter().for_each(|index| candidates.settle(index));

        let before = total;
        if joint.terms.len() > age {
            solution = joint.solve(team).await?;
            if explorer.is_repeat() {
                total = joint.rough_total(&solution, samples);
            } else {
                let links = mixing.links(&team.design, &joint.terms);
                (estimate, forward) = joint.estimate(&solution, &links, samples)?;
                total = estimate.total;
                partial(&estimate, explorer);
            }
            candidates.age = joint.terms.len();
            candidates.variances =
                solution.residual.variances.iter().copied().filter(|&v| v > FLOOR).collect();
            if candidates.variances.is_empty() || explorer.is_satisfied(&estimate) {
                break;
            }
            held.whiten(team, &joint.terms, &solution).await?;
            candidates.against = Against::Residual;
        }

        let grew = explorer.grow(&estimate.found().collect::<Vec<_>>());
        let gained = (total - before).abs() > 1e-3 * (rank as f64 - total);
        let settled = !grew && !gained && !filling && proven == 0;
        let finished = settled && (thorough || joint.terms.is_empty());
        let depth = if finished { Depth::Full } else { Depth::Quick };
        let noisiest = stats::extent(candidates.variances.iter().copied())[1];
        let discovered = explorer
            .discover(team, depth, (&candidates.against, noisiest), &estimate, alpha)
            .await?;
        if finished && !discovered {
            limit = explorer.limit();
            break;
        }
        (thorough, limit) = (settled && !discovered, (round == MAX_ROUNDS).then_some(Limit::Terms));
    }

    if explorer.is_repeat() {
        let links = mixing.links(&team.design, &joint.terms);
        (estimate, forward) = joint.estimate(&solution, &links, samples)?;
    }
    let runners_up = candidates.runners_up(team, explorer.targets()).await?;
    let terms = estimate.terms.len();
    team.announce(
        "Estimating intervals",
        (joint.terms.len() + terms + 2 * rank) as f64 * team.target_work(),
    );
    if terms > 0 {
        held.renew(team, (&joint.terms, &solution), &forward).await?;
    }
    let links = mixing.links(&team.design, &estimate.terms);
    let influence = influence::of_fit(team, &estimate, links, joint.inflation(samples)).await?;
    let level = alpha / explorer.multiplicity() as f64;
    let share = screen::detectable(level, candidates.variances.len().max(1), samples);
    let noisiest = stats::extent(solution.residual.variances.iter().copied())[1];
    estimate.errors = Some(Errors::new(influence, runners_up, 0.0, (share * noisiest).max(FLOOR)));
    estimate.limit = limit;
    Ok(estimate)
}
