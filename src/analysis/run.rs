//! The order of work.

pub mod memory;

use super::assemble::Assembler;
use super::excerpt::{Excerpt, Window};
use super::report::{Report, Source};
use super::settings::Settings;
use super::{checkup, clean, convergence, measure, plan, prepare, probe, readout};
use crate::capacity::design::Design;
use crate::capacity::estimate::Estimate;
use crate::capacity::explore::Explorer;
use crate::capacity::gram::Gram;
use crate::capacity::rhythms;
use crate::capacity::team::{Crew, Team};
use crate::error::{Result, refuse};
use crate::table::Table;
use crate::text::counted;
use memory::Footprint;

/// The first steps by themselves, for the benchmark.
#[cfg(feature = "measure")]
pub use super::{measure::loaded, plan::plan, prepare::prepare};

/// Operations in one screening pass: hours of work for one core.
const MAX_WORK: f64 = 5e14;

#[derive(Clone)]
pub struct Outcome {
    pub report: Report,
    pub excerpt: Excerpt,
    /// The targets' values on every sample.
    pub design: Design,
}

/// Called whenever there is a partial result. Making one takes time, so the caller decides. The flag
/// says that it is *settled*: it lacks only the convergence plot.
pub type Partial<'a> = &'a dyn Fn(bool, &dyn Fn() -> Outcome);

pub async fn analyze(
    crew: &impl Crew,
    (table, source): (&Table, &Source),
    settings: &Settings,
    partial: Partial<'_>,
) -> Result<Outcome> {
    let checked = settings.check()?;
    let mut prepared = prepare::prepare(table, settings)?;
    let mut team = Team::new(crew);
    team.most_workers = Footprint::of(&prepared, &checked).workers()?;

    // The automatic search plans a second time if memory shows up beyond its first horizon.
    let (mut horizon, mut removed) = (None, clean::Removed::default());
    let (plan, targets, independent, states, window) = loop {
        let plan = plan::plan(&prepared, &checked, horizon)?;
        let (samples, width) = (plan.design.samples(), prepared.recording.states.len());
        let targets = checked
            .search
            .as_ref()
            .map(|search| search.targets(&plan.design.tops()))
            .transpose()?;
        let count = targets.as_ref().map_or(5000, Vec::len);
        // Scanning every frequency costs as much as a hundred plain passes.
        let scans = if settings.temporal == Some(true) && targets.is_some() { 100.0 } else { 1.0 };
        let screening = 2.0 * scans * count as f64 * samples as f64 * (width + 8) as f64;
        if screening > MAX_WORK {
            let sizes =
                [counted(count, "target"), counted(samples, "sample"), counted(width, "state")];
            refuse!("{} would take many hours. Shorten the search.", sizes.join(" × "));
        }
        let independent = checkup::input::independence(&prepared, &plan)?;
        // A second plan's samples are among the first one's.
        if horizon.is_none() {
            team.announce("Looking for trends and oscillations", 0.0);
            removed = clean::clean(&mut prepared, &plan);
        }

        team.announce(
            "Whitening the states",
            measure::whitening_work(samples, width) + 2.0 * screening,
        );
        let mut states =
            measure::whiten(&mut team, &prepared.recording, &plan.design, settings.rank_cut)?;
        let window = Window::new(&prepared, &plan, &states);
        team.load(plan.design.clone(), std::mem::take(&mut states.white.series)).await?;
        if targets.is_none() && horizon.is_none() && plan.farthest > plan.horizon {
            team.announce("Looking for long delays", 2.0 * screening);
            let delays = (plan.horizon - plan.horizon / 10) as i32..=plan.farthest as i32;
            let found = probe::probe(&mut team, delays, 1).await?;
            if let Some(longest) = found.iter().map(|found| found.0 as usize).max() {
                horizon = Some((longest + longest / 2 + 10).clamp(plan.horizon, plan.farthest));
                continue;
            }
        }
        break (plan, targets, independent, states, window);
    };

    // An input that depends on its own past lets any state seem to foresee it.
    let ahead = (plan.farthest as i32).min(100);
    let leads = if independent.is_empty() {
        probe::probe(&mut team, -ahead..=-1, 2).await?
    } else {
        Vec::new()
    };
    let mut findings = independent;
    findings.extend(checkup::states::lead(&prepared, &leads));
    findings.extend(checkup::input::shape(&prepared, &plan));
    findings.extend(checkup::states::findings(&prepared, &plan, &states));

    let mut explorer = match targets {
        Some(targets) => Explorer::fixed(targets, team.target_work()),
        None => Explorer::automatic(
            plan.design.tops(),
            plan.horizon,
            team.samples(),
            team.target_work(),
        ),
    };
    let mut series = Vec::new();
    if settings.temporal == Some(true) {
        let free = removed.oscillations.iter().map(|free| free.frequency).collect();
        explorer = explorer.temporal(free, plan.design.times().len());
        series = team.states().await?;
        if rhythms::changes_slowly(&mut team, explorer.targets()).await? {
            let (design, order) = plan.design.interleaved();
            let reorder = |series: &Vec<f32>| {
                order.iter().flat_map(|piece| &series[piece.clone()]).copied().collect()
            };
            team.load(design, series.iter().map(reorder).collect()).await?;
        }
    }
    let assembler =
        Assembler::new((&prepared, &plan, &checked), (&states, removed), source, findings);
    let outcome = |estimate: &Estimate, explorer: &Explorer| {
        let (report, order) = assembler.report(estimate, explorer);
        let excerpt = window.excerpt(&report, estimate, &order);
        Outcome { report, excerpt, design: plan.design.clone() }
    };
    let offer =
        |estimate: &Estimate, explorer: &Explorer| partial(false, &|| outcome(estimate, explorer));
    let mut gram = Gram::new(&team.design, &convergence::lengths(team.samples()));
    let estimate =
        measure::estimate(&mut team, (&mut explorer, &mut gram), (&plan, &checked), &offer).await?;
    gram.retire();

    let mut outcome = outcome(&estimate, &explorer);
    if let Some(temporal) = &mut outcome.report.temporal {
        team.announce("Trying time-varying readouts", 0.0);
        let (readouts, recovery) = readout::readouts(&plan.design, &series, &estimate);
        temporal.readouts = readouts;
        outcome.excerpt.add_temporal(&outcome.report, &plan.design, &series, recovery);
    }
    drop(series);
    partial(checked.goal.is_none(), &|| outcome.clone());
    let convergence = convergence::convergence(
        &mut team,
        (&prepared, &plan, &checked),
        (&explorer, gram),
        &estimate,
    );
    outcome.report.convergence = Some(convergence.await?);
    Ok(outcome)
}
