//! Readouts of the states that were just analysed, and the terms that explain a task's error.

use super::measure;
use super::outcome::Outcome;
use super::setup::Setup;
use crate::basis::design::Design;
use crate::basis::target::{Slot, Target};
use crate::compute::progress::Progress;
use crate::compute::team::Team;
use crate::compute::workers::Workers;
use crate::data::Source;
use crate::error::Result;
use crate::estimate::result::Estimate;
use crate::estimate::screen;
use crate::finding::Warning;
use crate::numeric::stats::standardised;
use crate::readout::goal::{Goal, TAPS};
use crate::readout::predict::Model;
use crate::readout::train::train;
use crate::readout::{varying, verdict};
use crate::report::{Breakdown, Need, Part, Report, TaskResult};
use crate::settings::Settings;
use crate::table::Table;
use std::sync::Arc;

const MOST_NEEDS: usize = 15;

/// For temporal capacity, adds the readouts whose weights follow the waves, and the spectra.
pub fn time_varying(
    progress: &Progress,
    Setup { plan, .. }: &Setup,
    (estimate, series): (&Estimate, &[Vec<f32>]),
    Outcome { report, excerpt, .. }: &mut Outcome,
) {
    let Some(temporal) = &mut report.temporal else { return };
    progress.announce("Trying time-varying readouts", 0.0);
    let (readouts, recovery) = varying::readouts(&plan.design, series, estimate);
    temporal.readouts = readouts;
    excerpt.add_temporal(report, &plan.design, series, recovery);
}

pub fn model(setup: &Setup, estimate: &Estimate) -> Option<Arc<Model>> {
    let holds = setup.is_plain_fit() && setup.dependence.is_empty();
    holds.then(|| Arc::new(Model::of(estimate, setup.plan.design.samples())))
}

/// Adds the task's result to the report, or else why it has none. `series` are the whitened states. The
/// team is left holding other ones.
pub async fn attempt(
    team: &mut Team<'_, impl Workers>,
    setup @ Setup { prepared, plan, .. }: &Setup<'_>,
    (goal, series): (&Goal, &mut Vec<Vec<f32>>),
    Outcome { report, model, .. }: &mut Outcome,
) -> Result<()> {
    let prompt =
        report.terms.iter().any(|term| term.product().reach() == 0 && term.capacity > 0.05);
    let name = goal.name(prompt);
    let attempt = goal
        .series(prepared, prompt)
        .and_then(|wanted| Ok((train(series, &plan.design.sampled(&wanted), &name)?, wanted)));
    let (trained, wanted) = match attempt {
        Ok(both) => both,
        Err(error) => {
            report
                .warnings
                .insert(0, Warning::new("task-failed", format!("The task has no result. {error}")));
            return Ok(());
        }
    };
    let predicted = model.as_ref().and_then(|model| model.errors(&plan.design, &[&wanted]));
    let baseline = train(&mut taps(&plan.design, goal), &plan.design.sampled(&wanted), &name);

    let whitened = [standardised(&trained.output).into_iter().map(|y| y as f32).collect()];
    let mut output = vec![f64::NAN; wanted.len()];
    let rows = plan.design.rows(0..report.samples);
    rows.into_iter().zip(trained.output).for_each(|(row, y)| output[row] = y);
    let target = breakdown(
        team,
        (setup, report),
        wanted,
        search(goal, report, prepared.recording.trials.len()),
    )
    .await?;
    let output = breakdown(team, (setup, report), output, report.settings.search.clone()).await?;

    let largest = target.terms.iter().filter(|part| part.capacity >= 0.002).take(MOST_NEEDS);
    let need = |part: &Part| {
        // The output's search may not have had this term.
        let z = || plan.design.values(&part.product(), 0..report.samples);
        let found = Some(output.capacity(&part.factors)).filter(|&share| share > 0.0);
        let delivered =
            trained.power * found.unwrap_or_else(|| screen::beyond_chance(&z(), &whitened));
        Need {
            label: part.label.clone(),
            factors: part.factors.clone(),
            needed: part.capacity,
            delivered,
            held: held(part, report, (&plan.design, series)),
            lacking: delivered < 0.5 * part.capacity,
        }
    };
    let mut result = TaskResult {
        name,
        verdict: String::new(),
        nrmse: trained.nrmse[1],
        nrmse_interval: trained.interval,
        predicted_nrmse: predicted.map(|errors| errors[0].sqrt()),
        baseline_nrmse: baseline.ok().map(|baseline| baseline.nrmse[1]),
        training_nrmse: trained.nrmse[0],
        training_samples: trained.samples[0],
        test_samples: trained.samples[1],
        needs: largest.map(need).collect(),
        target,
        output,
        traces: trained.traces,
    };
    result.verdict = verdict::verdict(&result);
    report.task = Some(result);
    Ok(())
}

/// The inputs' last values, which are all that a linear filter has in place of the device.
fn taps(design: &Design, goal: &Goal) -> Vec<Vec<f32>> {
    let asked = if let Goal::Delay(steps) = *goal { steps } else { 0 };
    let delays = (0..TAPS as i32).chain((asked >= TAPS).then_some(asked as i32));
    let slots =
        delays.flat_map(|delay| (0..design.tops().len()).map(move |input| Slot { delay, input }));
    slots.map(|slot| design.values(&Target::power(slot, 1), 0..design.samples())).collect()
}

/// Where a task's own terms lie, if that is known.
fn search(goal: &Goal, report: &Report, trials: usize) -> Option<String> {
    match *goal {
        Goal::Delay(steps) => Some(format!("1:{steps}")),
        Goal::Narma(_) if report.samples > 400 * trials => Some("1:60,2:25".into()),
        _ => None,
    }
}

/// Estimates the terms of one series on the recording's rows, as if it were the only state.
async fn breakdown(
    team: &mut Team<'_, impl Workers>,
    (Setup { prepared, .. }, report): (&Setup<'_>, &Report),
    series: Vec<f64>,
    search: Option<String>,
) -> Result<Breakdown> {
    let recording = &prepared.recording;
    let mut columns: Vec<_> =
        recording.inputs.iter().map(|input| (input.name.clone(), input.values.to_vec())).collect();
    // Longer than any input's name, so unlike them all.
    let state = format!("task of {}", report.inputs.concat());
    columns.push((state.clone(), series));
    let mut table = Table::of_numbers(columns);
    table.joins = recording.trials.iter().skip(1).map(|trial| trial.start).collect();
    let settings = Settings {
        input: Some(report.inputs.clone()),
        states: Some(vec![state]),
        search,
        washout: Some(report.washout as u32),
        family: report.settings.family.clone(),
        hold: Some(1),
        ..Settings::default()
    };
    let setup = Setup::of(team, &table, &settings).await?;
    Ok(Breakdown::of(&measure::alone(team, setup, &Source::files(Vec::new())).await?.report))
}

/// What the states hold of a term. One that the analysis did not find may have been outside its
/// search, so it is measured here.
fn held(part: &Part, report: &Report, (design, series): (&Design, &[Vec<f32>])) -> f64 {
    let mut terms = report.terms.iter();
    match terms.find(|term| term.factors == part.factors && term.frequency == 0.0) {
        Some(term) => term.capacity,
        None => screen::beyond_chance(&design.values(&part.product(), 0..report.samples), series),
    }
}
