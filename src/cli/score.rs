//! `caplab score`.

use super::flags::{ReadingFlags, choice};
use super::options::{Options, finish};
use super::parsed;
use super::terminal::Terminal;
use crate::error::Result;
use crate::native::Recording;
use crate::settings::{Convention, Scoring};
use clap::{ArgAction, ArgMatches, Args, Command};
use std::path::PathBuf;

#[derive(clap::Args)]
struct Arguments {
    /// A table with a row for each time step, or - for standard input; several files are trials
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Follow another tool's definitions, to compare with its published figures
    #[arg(long, value_parser = choice::<Convention>(&["rcbench", "charc", "prcpy"]))]
    convention: Option<Convention>,
    /// For classes: take each segment that this column marks, or each file, as one sample
    #[arg(long, value_name = "COL|file")]
    per: Option<String>,
    /// For classes: keep each subject or run of this column, or each file, within one fold
    #[arg(long, value_name = "COL|file")]
    group: Option<String>,
    /// The delays of the memory capacity, such as 1:30 [default: as far as the states recall]
    #[arg(long, value_name = "FIRST:LAST")]
    delays: Option<String>,
    /// Train on this leading share and test on the rest [default: test each fifth in turn]
    #[arg(long, value_name = "SHARE")]
    split: Option<f64>,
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
                 square, saw, double, generate, column:COL or classes:COL [default: some that suit the drive]";
    Arguments::augment_args(Command::new("score"))
        .about("Train readouts on tasks, beside a linear filter of the input; any drive will do")
        .mut_arg("task", |task| task.action(ArgAction::Append).help(tasks))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let Arguments { files, convention, per, group, delays, split, similar, options, reading } =
        parsed(matches);
    let tasks = matches.get_many("task").into_iter().flatten().cloned().collect();
    let ((job, json), similar) =
        (options.job(reading.into()), similar.map(|path| Recording::Files(vec![path])));
    let done = job.score(
        Recording::Files(files),
        similar,
        &Scoring { tasks, convention, per, group, delays, split },
        &Terminal::new(),
    )?;
    finish(done, json, &[])
}
