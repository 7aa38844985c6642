//! `caplab analyze`.

use super::export::{Document, Folder};
use super::flags::ReadingFlags;
use super::options::Options;
use super::output::Outputs;
use super::{host, print, terminal};
use crate::error::Result;
use crate::figures::catalogue::{self, catalogue};
use crate::pipeline::outcome::Outcome;
use crate::pipeline::window::rebuild;
use crate::report::saved::Saved;
use crate::report::{methods, tables};
use crate::table::{Columns, Table};
use std::path::PathBuf;

const REPORT: Document = ("report.json", "{");
const TERMS: Document = ("terms.csv", "term,degree,longest_delay,");
const TOTALS: Document = ("totals.csv", "quantity,capacity,low,high");
const METHODS: Document = ("methods.txt", "We measured the ");

#[derive(clap::Args)]
pub struct Arguments {
    /// A table with a row for each time step, or - for standard input; several files are trials
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    reading: ReadingFlags,
    /// Write the states, as rebuilt from their expansion, to this CSV file
    #[arg(long, value_name = "FILE")]
    rebuild: Option<PathBuf>,
}

pub fn run(Arguments { files, options, reading, rebuild }: Arguments) -> Result<()> {
    options.settings()?;
    let mut outputs = Outputs::sparing(&files)?;
    let documents = [REPORT, TERMS, TOTALS, METHODS];
    let folder = Folder::claim(&mut outputs, &options.export, &documents, catalogue::names())?;
    let data = terminal::reading(|watch| host::recording(&files, &reading.into(), watch))?;
    rebuild
        .iter()
        .try_for_each(|path| outputs.claim(path, &|start| was_rebuilt(start, &data.table)))?;

    let outcome = options.analyze(&data)?;
    let Outcome { report, excerpt, .. } = &outcome;
    report.warnings.iter().for_each(|warning| print::warning("", warning));
    terminal::print(|out| match options.json {
        true => print::json(out, &Saved { report, excerpt }),
        false => print::report(out, report),
    })?;
    if let Some(folder) = folder {
        folder.write(&mut outputs, REPORT, |out| print::json(out, &Saved { report, excerpt }))?;
        folder.write(&mut outputs, TERMS, |out| tables::terms(out, report))?;
        folder.write(&mut outputs, TOTALS, |out| tables::totals(out, report))?;
        folder
            .write(&mut outputs, METHODS, |out| writeln!(out, "{}", methods::paragraph(report)))?;
        let figures = catalogue(report).into_iter();
        let figures =
            figures.filter_map(|(name, chart)| Some((name, chart.figure(report, excerpt).ok()?)));
        folder.draw(&mut outputs, &figures.collect::<Vec<_>>())?;
    }
    if let Some(path) = rebuild {
        outputs.write(&path, |out| tables::series(out, &rebuilt(&outcome)))?;
    }
    outputs.finish()
}

/// Rebuilt states begin after the washout, at a step that is written as in `101.0`. They lack the
/// input, so a file with all the columns of the `table` is another run like it.
fn was_rebuilt(start: &[u8], table: &Table) -> bool {
    let mut reader = csv::Reader::from_reader(start);
    let (Ok(names), Some(Ok(row))) = (reader.headers().cloned(), reader.records().next()) else {
        return false;
    };
    let ours = |cell: &str| cell.parse::<f64>().ok().filter(|x| format!("{x:?}") == cell);
    &names[0] == "step"
        && ours(&row[0]).is_some_and(|step| step >= 2.0 && step.fract() == 0.0)
        && row.iter().all(|cell| ours(cell).is_some())
        && !table.columns.iter().all(|column| names.iter().any(|name| name == column.name))
}

fn rebuilt(Outcome { report, design, .. }: &Outcome) -> Columns {
    let steps = design.rows(0..report.samples).into_iter().map(|row| row as f64 + 1.0).collect();
    let states = rebuild(report, design, 0..report.samples);
    [("step".to_owned(), steps)]
        .into_iter()
        .chain(report.states.iter().cloned().zip(states))
        .collect()
}
