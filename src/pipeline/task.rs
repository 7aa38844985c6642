//! Readouts of the states that were just analysed, and the terms that explain a task's error.

use super::measure;
use super::outcome::Outcome;
use super::setup::Setup;
use crate::basis::design::Design;
use crate::compute::progress::Progress;
use crate::compute::team::Team;
use crate::compute::workers::Workers;
use crate::data::Source;
use crate::error::Result;
use crate::estimate::result::Estimate;
use crate::estimate::screen;
use crate::finding::Warning;
use crate::numeric::stats::Spread;
use crate::readout::narma::Narma;
use crate::readout::predict::Model;
use crate::readout::{varying, verdict};
use crate::report::{Breakdown, Need, Part, Report, TaskResult};
use crate::score::readouts::{Readouts, Trained};
use crate::score::{self, task::Task};
use crate::settings::{Scoring, Settings};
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
    (task, series): (&Task, &[Vec<f32>]),
    Outcome { report, model, .. }: &mut Outcome,
) -> Result<()> {
    let attempt = task.wanted(prepared, None).and_then(|wanted| {
        let samples = score::far_enough(prepared, None)?;
        Ok((Readouts::new(&samples, &Scoring::default()).train("", &wanted, false)?, wanted.series))
    });
    let (Trained { score, rows, fit }, wanted) = match attempt {
        Ok(both) => both,
        Err(error) => {
            report
                .warnings
                .insert(0, Warning::new("task-failed", format!("The task has no result. {error}")));
            return Ok(());
        }
    };
    let fit = fit.expect("our own readout");
    let predicted = model.as_ref().and_then(|model| model.errors(&plan.design, &[&wanted]));

    let mut output = vec![f64::NAN; wanted.len()];
    rows.iter().zip(&fit.outputs).for_each(|(&row, &y)| output[row] = y);
    let whitened = [plan.standardised(&output).into_iter().map(|y| y as f32).collect()];
    let [ours, theirs] = [&output, &wanted].map(|all| Spread::of(rows.iter().map(|&row| all[row])));
    let power =
        ours.zip(theirs).map_or(0.0, |(ours, theirs)| (ours.deviation / theirs.deviation).powi(2));
    let target = breakdown(
        team,
        (setup, report),
        wanted,
        search(task, report, prepared.recording.trials.len()),
    )
    .await?;
    let output = breakdown(team, (setup, report), output, report.settings.search.clone()).await?;

    let largest = target.terms.iter().filter(|part| part.capacity >= 0.002).take(MOST_NEEDS);
    let need = |part: &Part| {
        // The output's search may not have had this term.
        let z = || plan.design.values(&part.product(), 0..report.samples);
        let found = Some(output.capacity(&part.factors)).filter(|&share| share > 0.0);
        let delivered = power * found.unwrap_or_else(|| screen::beyond_chance(&z(), &whitened));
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
        name: score.title,
        verdict: String::new(),
        nrmse: score.nrmse,
        nrmse_interval: Some(score.nrmse_interval),
        predicted_nrmse: predicted.map(|errors| errors[0].sqrt()),
        baseline_nrmse: Some(score.baseline_nmse.sqrt()),
        training_nrmse: fit.training.sqrt(),
        training_samples: rows.len() * 4 / 5,
        test_samples: rows.len(),
        needs: largest.map(need).collect(),
        target,
        output,
        traces: [score.traces[0].clone(), score.traces[1].clone()],
    };
    result.verdict = verdict::verdict(&result);
    report.task = Some(result);
    Ok(())
}

/// Where a task's own terms lie, if that is known.
fn search(task: &Task, report: &Report, trials: usize) -> Option<String> {
    match *task {
        Task::Delay(steps) => Some(format!("1:{steps}")),
        Task::Narma(Narma { order: 10, .. }) if report.samples > 400 * trials => {
            Some("1:60,2:25".into())
        }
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
        memoryless: Some(report.is_memoryless()),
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
