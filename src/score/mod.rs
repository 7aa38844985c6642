//! Scores on tasks, and the figures of merit that papers quote. They need no random input.

mod channels;
mod conventions;
mod rank;
mod readouts;
mod ridge;
mod samples;
mod task;
mod wave;

use crate::diagnostics;
use crate::error::{Error, Result, refuse};
use crate::finding::Warning;
use crate::input::serial::Dependence;
use crate::numeric::stats;
use crate::recording::prepare::prepare_for;
use crate::report::{self, FailedTask, Metrics, Scores};
use crate::settings::{Convention, Scoring, Settings};
use crate::table::Table;
use crate::text::counted;
use readouts::Readouts;
use ridge::COARSE;
use samples::Samples;
use task::Task;

pub const MAX_TASKS: usize = 100;
/// A shorter round would leave too few samples to train on, so it is scored as a periodic drive.
const SHORTEST_LOOP: usize = 500;

pub struct Scored {
    pub scores: Scores,
    /// For each of its tasks, the targets on every row of the recording.
    pub wanted: Vec<Vec<Vec<f64>>>,
    /// With the roles filled in, if the input is independent and so has capacities.
    pub analysis: Option<Settings>,
}

/// Refuses what is wrong whatever the data are.
pub fn check(scoring: &Scoring) -> Result<()> {
    parsed(&scoring.tasks).map(drop)
}

fn parsed(names: &[impl AsRef<str>]) -> Result<Vec<(String, Task)>> {
    if names.len() > MAX_TASKS {
        refuse!("There are {} tasks, and the limit is {MAX_TASKS}.", names.len(); "give fewer");
    }
    names.iter().map(|name| Ok((name.as_ref().trim().to_owned(), name.as_ref().parse()?))).collect()
}

/// `similar` is a second recording of the system, under inputs that are nearly alike. `done` is told the
/// share of the tasks that is finished.
pub fn score(
    (table, is_measured): (&Table, bool),
    settings: &Settings,
    scoring: &Scoring,
    similar: Option<&Table>,
    done: &dyn Fn(f64),
) -> Result<Scored> {
    let (mut tasks, convention) = (parsed(&scoring.tasks)?, scoring.convention);
    let columns: Vec<&str> = tasks.iter().filter_map(|task| task.1.column()).collect();
    let prepared = prepare_for((table, is_measured), settings, &columns, SHORTEST_LOOP)?;
    let samples = Samples::new(&prepared)?;
    let dependence = samples.dependence();
    if tasks.is_empty() {
        tasks = parsed(usual_tasks(&samples, dependence.as_ref()))?;
    }

    let mut readouts = Readouts::new(&samples, convention);
    let mut metrics = metrics(&samples, &readouts, convention);
    let prompt = readouts.memory.first().is_some_and(|&share| share > 0.05);
    let (mut scores, mut wanted, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    let count = tasks.len() as f64;
    for (name, task) in tasks {
        done((scores.len() + failures.len()) as f64 / count);
        let targets = task.wanted(&prepared, prompt, convention);
        match targets.and_then(|targets| Ok((readouts.score(&name, &targets)?, targets))) {
            Ok((score, targets)) => {
                scores.push(score);
                wanted.push(targets.series);
            }
            Err(error) => failures.push(FailedTask { name, error: error.to_string() }),
        }
    }
    if let Some(similar) = similar {
        let second = |error: Error| error.in_file("The second recording");
        let roles = Settings { task: None, only_repeat: None, ..prepared.settings.clone() };
        let similar = prepare_for((similar, false), &roles, &[], SHORTEST_LOOP).map_err(second)?;
        let similar = Samples::new(&similar).map_err(second)?;
        metrics.generalisation_rank = Some(rank::of(&similar, convention));
    }

    let (mut warnings, copied) = diagnostics::states::for_scores(&prepared);
    warnings.extend(prepared.warnings.clone());
    warnings.extend(dependence.as_ref().map(|_| {
        let message = format!(
            "The input is not independent, so its present gives its past away: by itself it accounts for {:.2} of \
             the memory capacity. Judge each score against its baseline.",
            metrics.memory_baseline
        );
        Warning::new("input-not-independent", message)
    }));
    let notes = [prepared.notes.clone(), samples.notes(), conventions::notes(convention)].concat();
    let scores = Scores {
        format: report::FORMAT,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        summary: summary(&scores) + &report::summary::copy(copied, "the memory capacity"),
        convention,
        samples: samples.rows.len(),
        inputs: prepared.recording.inputs.iter().map(|input| input.name.clone()).collect(),
        states: samples.states.iter().map(|state| state.name.clone()).collect(),
        tasks: scores,
        failures,
        metrics,
        warnings,
        repairs: prepared.repairs.clone(),
        notes,
    };
    let analysis = dependence.is_none().then(|| Settings {
        task: None,
        method: None,
        ..prepared.settings.clone()
    });
    Ok(Scored { scores, wanted, analysis })
}

fn usual_tasks(samples: &Samples, dependence: Option<&Dependence>) -> &'static [&'static str] {
    match dependence {
        None => &["narma2", "narma10", "delay:5", "parity:2", "parity:3"],
        Some(_) if wave::is_sine(samples.recording) => &["square", "saw", "double"],
        Some(_) => &["forecast:1", "forecast:10", "narma2"],
    }
}

fn metrics(samples: &Samples, readouts: &Readouts, convention: Option<Convention>) -> Metrics {
    let own = || (readouts.memory.clone(), 0, samples.own_memory());
    let (memory, first_delay, memory_baseline) =
        conventions::memory(samples, convention).unwrap_or_else(own);
    let nonlinearity = conventions::nonlinearity(samples, convention).unwrap_or_else(|| {
        let states = samples.states_on(&samples.rows);
        let errors = ridge::errors(&states, &readouts.usual().filter.fit(&states, &COARSE).outputs);
        errors.into_iter().map(|error| error.min(1.0)).collect()
    });
    Metrics {
        memory_capacity: memory.iter().sum(),
        memory,
        first_delay,
        memory_baseline,
        kernel_rank: rank::of(samples, convention),
        generalisation_rank: None,
        nonlinearity: stats::mean(&nonlinearity),
        nonlinearity_by_channel: nonlinearity,
    }
}

fn summary(scores: &[report::Score]) -> String {
    let count =
        |outcome: bool| scores.iter().filter(|score| score.beats_baseline == Some(outcome)).count();
    let losses = match count(false) {
        0 => String::new(),
        losses => format!(", and loses to it on {losses}"),
    };
    match scores.len() {
        0 => "No task has a result.".into(),
        all => format!(
            "The system beats a linear filter of its input on {} of {}{losses}.",
            count(true),
            counted(all, "task")
        ),
    }
}
