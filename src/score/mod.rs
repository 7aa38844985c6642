//! Scores on tasks, and the figures of merit that papers quote. They need no random input, and classes need none at all.

mod alike;
mod channels;
mod classes;
mod conventions;
mod folds;
mod generate;
mod metrics;
mod rank;
pub mod readouts;
mod ridge;
pub mod samples;
pub mod task;
mod wave;

use crate::diagnostics;
use crate::error::{Error, Result, error, refuse};
use crate::finding::Warning;
use crate::input::serial::Dependence;
use crate::recording::prepare::{Prepared, prepare_for};
use crate::recording::series::Recording;
use crate::recording::{labels, mend};
use crate::report::{self, FailedTask, Metrics, Score, Scores};
use crate::settings::{self, Convention, Scoring, Settings};
use crate::systems::Simulation;
use crate::table::Table;
use crate::text::{counted, percent};
use readouts::{RECALLED, Readouts};
use samples::{Samples, TAPS};
use task::Task;

pub const MAX_TASKS: usize = 100;
/// A smooth drive with a shorter round is a wave, which is scored as it is. A rough one is cut into repeats,
/// so that no test sample has the history of a training one.
const SHORTEST_LOOPS: [usize; 2] = [500, 8];
const MOST_DELAY: usize = 2000;

pub struct Scored {
    pub scores: Scores,
    /// For each of its tasks, the target on every row of the recording, if it is a series.
    pub wanted: Vec<Option<Vec<f64>>>,
    /// With the roles filled in, if the input is independent and so has capacities.
    pub analysis: Option<Settings>,
}

/// Each task by its name. One that is mistyped fails alone.
type Tasks = Vec<(String, Result<Task>)>;

/// Refuses what is wrong whatever the data are.
pub fn check(scoring: &Scoring) -> Result<()> {
    if scoring.tasks.len() > MAX_TASKS {
        refuse!("There are {} tasks, and the limit is {MAX_TASKS}.", scoring.tasks.len(); "give fewer");
    }
    if let Some(share) = scoring.split.filter(|share| !(0.1..=0.95).contains(share)) {
        refuse!("The split is {share}."; "give the share of the samples that trains, from 0.1 to 0.95");
    }
    if scoring
        .delays
        .as_deref()
        .map(|delays| settings::span(delays, 0, "delays"))
        .transpose()?
        .is_some_and(|delays| *delays.end() > MOST_DELAY)
    {
        refuse!("The memory capacity can have delays up to {MOST_DELAY}."; "give a last delay within that");
    }
    let mut errors: Vec<Error> =
        parsed(&scoring.tasks).into_iter().filter_map(|task| task.1.err()).collect();
    if !errors.is_empty() && errors.len() == scoring.tasks.len() {
        Err(errors.remove(0))
    } else {
        Ok(())
    }
}

fn parsed(names: &[impl AsRef<str>]) -> Tasks {
    names.iter().map(|name| (name.as_ref().trim().to_owned(), name.as_ref().parse())).collect()
}

/// `similar` is a second recording of the system, under inputs that are nearly alike. `done` is told the
/// share of the tasks that is finished.
pub fn score(
    (table, simulation): (&Table, Option<&Simulation>),
    settings: &Settings,
    scoring: &Scoring,
    similar: Option<&Table>,
    done: &dyn Fn(f64),
) -> Result<Scored> {
    check(scoring)?;
    let suggested = scoring.tasks.is_empty().then(|| labels::suggested(table, settings)).flatten();
    let mut tasks = suggested
        .map_or_else(|| parsed(&scoring.tasks), |name| parsed(&[format!("classes:{name}")]));
    let known = || tasks.iter().filter_map(|task| task.1.as_ref().ok());
    let marks = [&scoring.per, &scoring.group].into_iter().flatten().cloned();
    let spared: Vec<String> =
        known().filter_map(Task::column).map(String::from).chain(marks).collect();
    let spared: Vec<&str> = spared.iter().map(String::as_str).collect();
    let classes: Option<Vec<&str>> = known().map(|task| task.labels(table)).collect();
    if let Some(classes) = classes.filter(|classes| !classes.is_empty()) {
        let is_undriven = labels::is_undriven(table, settings, &classes);
        if is_undriven || classes.iter().any(|name| per(table, scoring, name).is_some()) {
            return classify_only(table, (settings, scoring), tasks, &spared, is_undriven);
        }
    }

    let convention = scoring.convention;
    let hold = settings.hold.or((convention == Some(Convention::Rcbench)).then_some(1));
    let prepared = prepare_for(
        (table, simulation.is_none()),
        &Settings { hold, ..settings.clone() },
        &spared,
        SHORTEST_LOOPS,
    )?;
    let delays =
        scoring.delays.as_deref().map(|delays| settings::span(delays, 0, "delays")).transpose()?;
    let samples = far_enough(&prepared, delays.as_ref().map(|delays| *delays.end()))?;
    let dependence = samples.dependence();
    if tasks.is_empty() {
        tasks = parsed(usual_tasks(&prepared, dependence.as_ref()));
    }

    let mut readouts = Readouts::new(&samples, scoring);
    let mut metrics = metrics::of(&samples, &readouts, convention, delays)?;
    let (mut warnings, copied) = diagnostics::states::for_scores(&prepared);
    let (mut scores, mut wanted, mut failures, count) =
        (Vec::new(), Vec::new(), Vec::new(), tasks.len() as f64);
    for (name, task) in tasks {
        done((scores.len() + failures.len()) as f64 / count);
        let scored = task.and_then(|task| match (task.labels(table), &task) {
            (Some(label), _) => {
                let washout = prepared.settings.washout.map_or(0, |rows| (rows as usize).div_ceil(prepared.hold));
                let recording = labelled(&prepared, &samples, label)?;
                let found = classes::classify((table, &recording), (&name, label), scoring, washout)?;
                warnings.extend(found.warning);
                Ok((found.score, None))
            }
            (_, Task::Generate) => {
                let lacking = || error!("A recording cannot be fed its own forecasts."; "choose a simulator"; "give the task forecast:1");
                Ok((generate::score(&name, simulation.ok_or_else(lacking)?)?, None))
            }
            _ => {
                let target = task.wanted(&prepared, convention)?;
                Ok((readouts.train(&name, &target, true)?.score, Some(target.series)))
            }
        });
        match scored {
            Ok((score, series)) => {
                scores.push(score);
                wanted.push(series);
            }
            Err(error) => failures.push(FailedTask { name, error: error.to_string() }),
        }
    }
    if let Some(similar) = similar {
        let second = |error: Error| error.in_file("The second recording");
        let roles =
            Settings { task: None, only_repeat: None, rows: None, ..prepared.settings.clone() };
        let similar = prepare_for((similar, false), &roles, &[], SHORTEST_LOOPS).map_err(second)?;
        metrics.generalisation_rank =
            Some(rank::of(&Samples::new(&similar, 0).map_err(second)?, convention, 0));
    }

    // Classes have their own test for drift.
    warnings.retain(|warning| warning.code != "drift" || wanted.iter().any(Option::is_some));
    warnings.extend(prepared.warnings.clone());
    warnings.extend(samples.shortage());
    warnings.extend(dependence.as_ref().map(|_| {
        let message = format!(
            "The input is not independent, so its present gives its past away: by itself it accounts for {:.2} of \
             the memory capacity. Judge each score against its baseline.",
            metrics.memory_baseline
        );
        Warning::new("input-not-independent", message)
    }));
    let notes =
        [prepared.notes.clone(), samples.notes(), conventions::notes(convention, scoring.split)]
            .concat();
    let scores = Scores {
        summary: summary(&scores, true) + &report::summary::copy(copied, "the memory capacity"),
        convention,
        samples: samples.rows.len(),
        states: samples.states.iter().map(|state| state.name.clone()).collect(),
        metrics,
        warnings,
        repairs: prepared.repairs.clone(),
        notes,
        ..blank(&prepared.recording, scores, failures)
    };
    let analysis = dependence.is_none().then(|| Settings {
        task: None,
        method: None,
        ..prepared.settings.clone()
    });
    Ok(Scored { scores, wanted, analysis })
}

fn blank(recording: &Recording, tasks: Vec<Score>, failures: Vec<FailedTask>) -> Scores {
    let [inputs, states] = [&recording.inputs, &recording.states]
        .map(|all| all.iter().map(|one| one.name.clone()).collect());
    let (summary, warnings, repairs, notes) = Default::default();
    let (format, version, metrics) =
        (report::FORMAT, env!("CARGO_PKG_VERSION").to_owned(), Metrics::default());
    Scores {
        format,
        version,
        summary,
        convention: None,
        samples: 0,
        inputs,
        states,
        tasks,
        failures,
        metrics,
        warnings,
        repairs,
        notes,
    }
}

/// What marks the segments that are the samples. Labels from the names of files belong to whole files.
fn per(table: &Table, scoring: &Scoring, label: &str) -> Option<String> {
    let is_of_files = label.eq_ignore_ascii_case(labels::FILE) && table.find(label).is_err();
    scoring.per.clone().or(is_of_files.then(|| labels::FILE.to_owned()))
}

/// Where the samples are segments, or there is no input, the rows are taken as they are and have no memory curve.
fn classify_only(
    table: &Table,
    (settings, scoring): (&Settings, &Scoring),
    tasks: Tasks,
    spared: &[&str],
    is_undriven: bool,
) -> Result<Scored> {
    let (recording, [reasons, dropped]) =
        labels::as_recorded(table, settings, spared, is_undriven)?;
    let mut warnings: Vec<Warning> =
        table.warnings.iter().map(|(code, message)| Warning::new(code, message)).collect();
    warnings
        .extend((!dropped.is_empty()).then(|| Warning::new("columns-dropped", dropped.join(" "))));
    let (mut scores, mut failures, mut samples) = (Vec::new(), Vec::new(), 0);
    for (name, task) in tasks {
        let found = task.and_then(|task| {
            let label = task.labels(table).unwrap_or_default();
            let scoring = Scoring { per: per(table, scoring, label), ..scoring.clone() };
            classes::classify(
                (table, &recording),
                (&name, label),
                &scoring,
                settings.washout.unwrap_or(0) as usize,
            )
        });
        match found {
            Ok(found) => {
                samples = found.samples;
                scores.push(found.score);
                warnings.splice(..0, found.warning);
            }
            Err(error) => failures.push(FailedTask { name, error: error.to_string() }),
        }
    }
    let folds = "Each of five folds, which have their share of every class, is tested on a ridge readout that was trained and \
                 tuned on the others.";
    let (summary, notes) = (
        summary(&scores, !is_undriven),
        [&table.notes[..], &reasons, &[folds.to_owned()]].concat(),
    );
    let scores =
        Scores { summary, samples, warnings, notes, ..blank(&recording, scores, failures) };
    Ok(Scored { scores, wanted: Vec::new(), analysis: None })
}

/// With a memory curve that has the `asked` delay, or else that goes as far back as the states recall.
pub fn far_enough<'a>(prepared: &'a Prepared<'a>, asked: Option<usize>) -> Result<Samples<'a>> {
    let mut samples = Samples::new(prepared, asked.unwrap_or(0))?;
    if asked.is_some() || samples.horizon == 0 || samples.dependence().is_some() {
        return Ok(samples);
    }
    if let Some(reach) =
        mend::reach(&prepared.recording).filter(|reach| reach + TAPS / 2 > samples.horizon)
    {
        samples = Samples::new(prepared, (reach + TAPS).min(MOST_DELAY))?;
    }
    while samples.horizon < MOST_DELAY / 2 && metrics::last_recalled(&samples) > 2.0 * RECALLED {
        let farther = Samples::new(prepared, 2 * samples.horizon)?;
        if farther.horizon <= samples.horizon {
            break;
        }
        samples = farther;
    }
    Ok(samples)
}

/// The steps to classify. Repeats that have the same labels count once, since they share their history.
fn labelled<'a>(
    prepared: &'a Prepared<'a>,
    samples: &Samples<'a>,
    label: &str,
) -> Result<Recording<'a>> {
    let (column, runs) = (labels::column(prepared.table, label)?, prepared.runs());
    let of = |rows: &std::ops::Range<usize>| {
        rows.clone().map(|step| column.values[runs.origin(step)].to_bits())
    };
    let mut sequences = prepared.repeats.iter().flat_map(|repeats| &repeats.sequences);
    let differ = sequences.any(|repeats| {
        repeats.iter().any(|rows| of(rows).zip(of(&repeats[0])).any(|(a, b)| a != b))
    });
    if !differ {
        return Ok(Recording { states: samples.states.clone(), ..prepared.recording.clone() });
    }
    let mut runs = runs.clone();
    runs.trials.sort_by_key(|trial| trial.start);
    runs.pick(
        &runs.trials.iter().map(|trial| trial.clone().map(Some).collect()).collect::<Vec<_>>(),
    );
    Ok(runs)
}

fn usual_tasks(prepared: &Prepared, dependence: Option<&Dependence>) -> &'static [&'static str] {
    match dependence {
        None if prepared.settings.memoryless == Some(true) => &["delay:0"],
        None => &["narma2", "narma10", "delay:5", "parity:2", "parity:3"],
        Some(_) if wave::is_sine(&prepared.recording) => &["square", "saw", "double"],
        Some(_) => &["forecast:1", "forecast:10", "narma2"],
    }
}

fn summary(scores: &[Score], has_input: bool) -> String {
    let count =
        |outcome: bool| scores.iter().filter(|score| score.beats_baseline == Some(outcome)).count();
    let losses = match count(false) {
        0 => String::new(),
        losses => format!(", and loses to it on {losses}"),
    };
    let rival = if has_input { "a linear filter of its input" } else { "chance" };
    match scores {
        [] => "No task has a result.".into(),
        [
            Score {
                accuracy: Some(share),
                accuracy_interval: Some(ends),
                chance: Some(chance),
                title,
                ..
            },
        ] => {
            let [share, low, high] =
                [*share, ends[0], ends[1]].map(|share| format!("{:.1}%", 100.0 * share));
            format!(
                "A readout gets {share} ({low} to {high}) right among {title}, where chance gives {}.",
                percent(*chance)
            )
        }
        _ => format!(
            "The system beats {rival} on {} of {}{losses}.",
            count(true),
            counted(scores.len(), "task")
        ),
    }
}
