//! Putting the states to work: a trained readout, its error, and the terms that explain the error.

pub mod goal;
mod verdict;

use super::breakdown::Breakdown;
use super::excerpt::{COMPARED, bounded};
use super::prepare::{Prepared, prepare};
use super::report::{Need, Report, Source, TaskResult};
use super::run::{self, Outcome, Partial};
use super::settings::{Checked, Settings};
use super::{clean, measure, plan, regress};
use crate::capacity::screen;
use crate::capacity::team::{Crew, Team};
use crate::error::{Error, Result, refuse};
use crate::numeric::stats::Spread;
use crate::table::Table;
use crate::text::counted;
use goal::Goal;

const TRAINING_SHARE: f64 = 0.7;
const LEAST_TEST: usize = 20;
const MOST_NEEDS: usize = 15;

/// [`run::analyze`], and then the task, if the settings have one.
pub async fn analyze(
    crew: &impl Crew,
    (table, source): (&Table, &Source),
    settings: &Settings,
    partial: Partial<'_>,
) -> Result<Outcome> {
    let checked = settings.check()?;
    let mut outcome = run::analyze(crew, (table, source), settings, partial).await?;
    if let Some(goal) = &checked.goal {
        partial(false, &|| outcome.clone());
        outcome.report.task = Some(attempt(crew, table, (goal, &checked), &outcome).await?);
    }
    Ok(outcome)
}

/// The root mean square error over the standard deviation of `wanted`, unless that is constant.
pub fn nrmse(wanted: &[f64], output: &[f64]) -> Option<f64> {
    let spread = Spread::of_slice(wanted)?;
    let errors = wanted.iter().zip(output).map(|(&a, &b)| spread.standard(a) - spread.standard(b));
    Some((errors.map(|error| error * error).sum::<f64>() / wanted.len() as f64).sqrt())
}

async fn attempt(
    crew: &impl Crew,
    table: &Table,
    (goal, checked): (&Goal, &Checked),
    Outcome { report, design, .. }: &Outcome,
) -> Result<TaskResult> {
    let mut prepared = prepare(table, &report.settings)?;
    let plan = plan::plan(&prepared, checked, None)?;
    clean::clean(&mut prepared, &plan);
    let prompt =
        report.terms.iter().any(|term| term.product().reach() == 0 && term.capacity > 0.05);
    let (name, wanted) = (goal.name(prompt), goal.series(&prepared, prompt)?);

    let rows = design.rows(0..design.samples());
    let known: Vec<usize> = (0..rows.len()).filter(|&t| wanted[rows[t]].is_finite()).collect();
    let split = (TRAINING_SHARE * known.len() as f64) as usize;
    if split <= report.rank + 1 || known.len() - split < LEAST_TEST {
        refuse!(
            "Only {} have a value for {name}: too few to train a readout and test it. Record for \
             longer, or choose another task.",
            counted(known.len(), "sample")
        );
    }
    let constant = || {
        Error(format!(
            "The task is constant on the training or the test samples, so its error has no scale. Choose another than {name}."
        ))
    };
    let spread = Spread::of(known.iter().map(|&t| wanted[rows[t]])).ok_or_else(constant)?;
    let target = breakdown(crew, (&prepared, report), wanted.clone(), search(goal, report)).await?;

    let mut team =
        measure::loaded(crew, &prepared.recording, design, report.settings.rank_cut).await?;
    let mut needs = needs(&mut team, report, &target).await?;
    let mut features = team.states().await?;
    features.push(vec![1.0; rows.len()]);
    let z: Vec<f64> = rows.iter().map(|&row| spread.standard(wanted[row])).collect();
    let mut training = vec![false; rows.len()];
    known[..split].iter().for_each(|&t| training[t] = true);
    let guess = regress::fitted(&features, &z, &training);
    drop(features);

    let [z_known, guess_known] =
        [&z, &guess].map(|all| known.iter().map(|&t| all[t]).collect::<Vec<_>>());
    let error = |part: std::ops::Range<usize>| {
        nrmse(&z_known[part.clone()], &guess_known[part]).ok_or_else(constant)
    };
    let (training_nrmse, nrmse) = (error(0..split)?, error(split..known.len())?);

    let mut on_rows = vec![f64::NAN; wanted.len()];
    rows.iter().zip(&guess).for_each(|(&row, &y)| on_rows[row] = y);
    let output =
        breakdown(crew, (&prepared, report), on_rows, report.settings.search.clone()).await?;
    let power = Spread::of_slice(&guess_known).map_or(0.0, |spread| spread.deviation.powi(2));
    needs.iter_mut().for_each(|need| need.delivered = power * output.capacity(&need.factors));
    let trace = |series: Vec<f64>| {
        series[split..]
            .iter()
            .take(COMPARED)
            .map(|y| bounded(spread.mean + spread.deviation * y))
            .collect()
    };
    let mut result = TaskResult {
        name,
        verdict: String::new(),
        nrmse,
        training_nrmse,
        training_samples: split,
        test_samples: known.len() - split,
        needs,
        target,
        output,
        traces: [z_known, guess_known].map(trace),
    };
    result.verdict = verdict::verdict(&result);
    Ok(result)
}

/// Where a task's own terms lie, if that is known.
fn search(goal: &Goal, report: &Report) -> Option<String> {
    match *goal {
        Goal::Delay(steps) => Some(format!("1:{steps}")),
        Goal::Narma(_) if report.samples > 400 * report.trials => Some("1:60,2:25".into()),
        _ => None,
    }
}

/// Analyses one series on the recording's rows as if it were the only state.
async fn breakdown(
    crew: &impl Crew,
    (Prepared { recording, .. }, report): (&Prepared<'_>, &Report),
    series: Vec<f64>,
    search: Option<String>,
) -> Result<Breakdown> {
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
    let source = Source::files(Vec::new());
    Ok(Breakdown::of(&run::analyze(crew, (&table, &source), &settings, &|_, _| ()).await?.report))
}

/// The target's largest terms, with what the states hold of each. A term that the analysis did
/// not find may have been outside its search, so it is measured here.
async fn needs<C: Crew>(
    team: &mut Team<'_, C>,
    report: &Report,
    target: &Breakdown,
) -> Result<Vec<Need>> {
    let parts: Vec<_> =
        target.terms.iter().filter(|part| part.capacity >= 0.002).take(MOST_NEEDS).collect();
    let products: Vec<_> = parts.iter().map(|part| part.product()).collect();
    let chance = team.rank as f64 / team.samples() as f64;
    let critical = screen::critical_share(1e-4, team.rank, team.samples());
    let needs =
        parts.into_iter().zip(screen::plain(team, &products).await?).map(|(part, plain)| {
            let found = report
                .terms
                .iter()
                .find(|term| term.factors == part.factors && term.frequency == 0.0);
            let measured = if plain > critical { (plain - chance) / (1.0 - chance) } else { 0.0 };
            let held = found.map_or(measured, |term| term.capacity);
            Need {
                label: part.label.clone(),
                factors: part.factors.clone(),
                needed: part.capacity,
                delivered: 0.0,
                held,
                lacking: held < 0.5,
            }
        });
    Ok(needs.collect())
}
