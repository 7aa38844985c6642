//! `caplab analyze`.

use super::threads::Threads;
use super::{files, print};
use crate::analysis::excerpt::rebuild;
use crate::analysis::run::Outcome;
use crate::analysis::settings::Settings;
use crate::analysis::task::analyze;
use crate::error::{Result, refuse};
use crate::systems::Columns;
use crate::table::reading::Reading;
use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A table with a row for each time step, or - for standard input; several files are trials
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    reading: Reading,
    /// Write the states, as rebuilt from their expansion, to this CSV file
    #[arg(long, value_name = "FILE")]
    rebuild: Option<PathBuf>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { files, mut settings, reading, rebuild, threads, json } = arguments;
    settings.check()?;
    let overwritten = rebuild.as_ref().and_then(|path| path.canonicalize().ok());
    if let Some(path) = overwritten
        .filter(|path| files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == *path)))
    {
        refuse!(
            "--rebuild would overwrite the recording {}. Give another file name.",
            path.display()
        );
    }
    let (table, source) = files::recording(&files, &reading)?;
    // A name that itself holds a comma is taken whole.
    let split = |list: String| match table.find(&list) {
        Ok(_) => vec![list],
        Err(_) => list.split(',').map(str::to_owned).collect(),
    };
    for lists in [&mut settings.input, &mut settings.states] {
        *lists = lists.take().map(|lists| lists.into_iter().flat_map(split).collect());
    }

    let threads =
        threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let outcome = pollster::block_on(analyze(
        &Threads::showing_progress(threads),
        (&table, &source),
        &settings,
        &|_| (),
    ))?;
    outcome.report.warnings.iter().for_each(|warning| eprintln!("{}", print::warning(warning)));
    files::output(|out| match json {
        true => serde_json::to_writer(&mut *out, &outcome.report)
            .map_err(io::Error::from)
            .and_then(|()| writeln!(out)),
        false => print::report(out, &outcome.report),
    })?;
    let Some(path) = rebuild else { return Ok(()) };
    files::write(&path, |out| print::csv(out, &rebuilt(&outcome)))
}

fn rebuilt(Outcome { report, design, .. }: &Outcome) -> Columns {
    let steps = design.rows(0..report.samples).into_iter().map(|row| row as f64 + 1.0).collect();
    let states =
        rebuild(report, design, &(0..report.states.len()).collect::<Vec<_>>(), 0..report.samples);
    [("step".to_owned(), steps)]
        .into_iter()
        .chain(report.states.iter().cloned().zip(states))
        .collect()
}
