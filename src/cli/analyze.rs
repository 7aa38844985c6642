//! `caplab analyze`.

use super::folder::{self, Folder};
use super::options::Options;
use super::{files, print};
use crate::analysis::excerpt::rebuild;
use crate::analysis::run::Outcome;
use crate::analysis::saved::Saved;
use crate::chart::catalogue::catalogue;
use crate::error::Result;
use crate::export::{methods, tables};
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

pub fn run(Arguments { files, options, reading, rebuild }: Arguments) -> Result<()> {
    options.settings.check()?;
    rebuild.iter().try_for_each(|path| folder::spare(path, &files))?;
    let folder = Folder::new(options.export.as_deref(), &files)?;
    let (table, source) = files::recording(&files, &reading)?;
    let outcome = options.analyze(&table, &source)?;
    let Outcome { report, excerpt, .. } = &outcome;
    report.warnings.iter().for_each(|warning| eprintln!("{}", print::warning(warning)));
    files::output(|out| match options.json {
        true => print::json(out, &Saved { report, excerpt }),
        false => print::report(out, report),
    })?;
    if let Some(folder) = folder {
        folder.write("report.json", |out| print::json(out, &Saved { report, excerpt }))?;
        folder.write("terms.csv", |out| tables::terms(out, report))?;
        folder.write("methods.txt", |out| writeln!(out, "{}", methods::paragraph(report)))?;
        for (name, chart) in catalogue(report) {
            chart
                .figure(report, excerpt)
                .iter()
                .try_for_each(|figure| folder.draw(&name, figure))?;
        }
    }
    let Some(path) = rebuild else { return Ok(()) };
    files::write(&path, |out| tables::series(out, &rebuilt(&outcome)))
}

fn rebuilt(Outcome { report, design, .. }: &Outcome) -> Columns {
    let steps = design.rows(0..report.samples).into_iter().map(|row| row as f64 + 1.0).collect();
    let states = rebuild(report, design, 0..report.samples);
    [("step".to_owned(), steps)]
        .into_iter()
        .chain(report.states.iter().cloned().zip(states))
        .collect()
}
