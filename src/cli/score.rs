//! `caplab score`.

use super::export::{Document, Folder};
use super::flags::{ReadingFlags, choice};
use super::options::Options;
use super::output::Outputs;
use super::terminal::{self, say};
use super::{host, parsed, print};
use crate::error::Result;
use crate::figures::scores::ScoreChart;
use crate::report::{Scores, tables};
use crate::settings::{Convention, Scoring};
use crate::text::{capacity, printable};
use clap::{ArgAction, ArgMatches, Args, Command};
use std::io::{self, Write};
use std::path::PathBuf;

const REPORT: Document = ("scores.json", "{");
const TABLE: Document = ("scores.csv", "task,nmse,low,high,");

#[derive(clap::Args)]
struct Arguments {
    /// A table with a row for each time step, or - for standard input; several files are trials
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Follow another tool's definitions, to compare with its published figures
    #[arg(long, value_parser = choice::<Convention>(&["rcbench", "charc", "prcpy"]))]
    convention: Option<Convention>,
    /// A second recording, under inputs that are nearly alike, for the generalisation rank
    #[arg(long, value_name = "FILE")]
    similar: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub fn command() -> Command {
    let tasks = "A task; repeat it for several: narma2 to narma100, delay:STEPS, parity:ORDER, forecast:STEPS, \
                 square, saw, double, column:COL or classes:COL [default: some that suit the drive]";
    Arguments::augment_args(Command::new("score"))
        .about("Train readouts on tasks, beside a linear filter of the input; any drive will do")
        .mut_arg("task", |task| task.action(ArgAction::Append).help(tasks))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let Arguments { files, convention, similar, options, reading } = parsed(matches);
    let tasks = matches.get_many("task").into_iter().flatten().cloned().collect();
    let (scoring, reading) = (Scoring { tasks, convention }, reading.into());
    crate::score::check(&scoring)?;
    let mut outputs = Outputs::sparing(&[&files[..], similar.as_slice()].concat())?;
    let names = charts(crate::score::MAX_TASKS).into_iter().map(|chart| chart.0).collect();
    let folder = Folder::claim(&mut outputs, &options.export, &[REPORT, TABLE], names)?;
    let read =
        |paths: &[PathBuf]| terminal::reading(|watch| host::recording(paths, &reading, watch));
    let (data, similar) = (read(&files)?, similar.map(|path| read(&[path])).transpose()?);

    let scores = options.score((&data, similar.as_deref()), &scoring)?;
    scores.warnings.iter().for_each(|warning| print::warning("", warning));
    for failure in &scores.failures {
        say(format_args!(
            "warning [task-failed]: {} has no result. {}",
            failure.name, failure.error
        ));
    }
    terminal::print(
        |out| if options.json { print::json(out, &scores) } else { table(out, &scores) },
    )?;
    let Some(folder) = folder else { return Ok(()) };
    folder.write(&mut outputs, REPORT, |out| print::json(out, &scores))?;
    folder.write(&mut outputs, TABLE, |out| tables::scores(out, &scores))?;
    let figures = charts(scores.tasks.len()).into_iter();
    let figures = figures.filter_map(|(name, chart)| Some((name, chart.figure(&scores).ok()?)));
    folder.draw(&mut outputs, &figures.collect::<Vec<_>>())?;
    outputs.finish()
}

pub fn charts(tasks: usize) -> Vec<(String, ScoreChart)> {
    let mut charts = vec![
        ("score-memory".into(), ScoreChart::Recall),
        ("score-nonlinearity".into(), ScoreChart::Nonlinearity),
    ];
    for task in 0..tasks {
        charts.push((format!("score-{}-output", task + 1), ScoreChart::Outputs { task }));
        charts.push((format!("score-{}-channels", task + 1), ScoreChart::Subsets { task }));
    }
    charts
}

fn table(out: &mut dyn Write, scores: &Scores) -> io::Result<()> {
    writeln!(out, "{}\n", scores.summary)?;
    writeln!(out, "      NMSE  95% interval            Baseline  Foretold  Task")?;
    for score in &scores.tasks {
        let [nmse, baseline] = [score.nmse, score.baseline_nmse].map(capacity);
        let (ends, predicted) =
            (score.interval.map(capacity).join(" to "), score.predicted_nmse.map(capacity));
        let accuracy = score.accuracy.map(|share| format!(", {:.1}% right", 100.0 * share));
        let outcome =
            if score.beats_baseline == Some(false) { " (the filter is better)" } else { "" };
        let [predicted, accuracy] = [predicted, accuracy].map(Option::unwrap_or_default);
        writeln!(
            out,
            "{nmse:>10}  {ends:<22}{baseline:>10}{predicted:>10}  {}{accuracy}{outcome}",
            printable(&score.name)
        )?;
    }
    let metrics = &scores.metrics;
    writeln!(out, "\nMemory capacity      {}", capacity(metrics.memory_capacity))?;
    writeln!(out, "Kernel rank          {} of {}", metrics.kernel_rank, scores.states.len())?;
    metrics
        .generalisation_rank
        .iter()
        .try_for_each(|rank| writeln!(out, "Generalisation rank  {rank}"))?;
    writeln!(out, "Nonlinearity         {}\n", capacity(metrics.nonlinearity))?;
    scores.notes.iter().try_for_each(|note| writeln!(out, "{}", printable(note)))
}
