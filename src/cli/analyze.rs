//! `caplab analyze`.

use super::options::Options;
use super::{files, print};
use crate::analysis::excerpt::rebuild;
use crate::analysis::run::Outcome;
use crate::error::{Result, refuse};
use crate::systems::Columns;
use crate::table::reading::Reading;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A table with a row for each time step, or - for standard input; several files are trials
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    reading: Reading,
    /// Write the states, as rebuilt from their expansion, to this CSV file
    #[arg(long, value_name = "FILE")]
    rebuild: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { files, options, reading, rebuild } = arguments;
    options.settings.check()?;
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
    let outcome = options.analyze(&table, &source)?;
    outcome.report.warnings.iter().for_each(|warning| eprintln!("{}", print::warning(warning)));
    files::output(|out| match options.json {
        true => print::json(out, &outcome.report),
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
