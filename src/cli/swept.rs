//! What the command prints and exports of a sweep or a study.

use super::export::{Document, ExportFlags, Folder};
use super::output::Outputs;
use super::saved::StudyFile;
use super::{host, print, terminal};
use crate::error::Result;
use crate::figures::catalogue::{sweep_catalogue, sweep_names};
use crate::study::bars::{Bars, Subject};
use crate::study::measure::Measure;
use crate::study::sweep::Sweep;
use crate::study::{self, methods};
use crate::text::{capacity, printable, significant};
use std::io::{self, Write};
use std::path::PathBuf;

const DEGREES_SHOWN: usize = 5;
const TABLE: Document = ("sweep.csv", "value,runs,failed,");
const METHODS: Document = ("sweep-methods.txt", "We measured the ");

pub struct Destination {
    outputs: Outputs,
    folder: Option<Folder>,
    json: bool,
}

impl Destination {
    /// The files that are `read` are never overwritten.
    pub fn claim(read: &[PathBuf], flags: &ExportFlags, json: bool) -> Result<Self> {
        let mut outputs = Outputs::sparing(read)?;
        let folder = Folder::claim(&mut outputs, flags, &[TABLE, METHODS], sweep_names())?;
        Ok(Self { outputs, folder, json })
    }

    /// The `epilogue` follows the printed table.
    pub fn write(self, sweep: &Sweep, epilogue: &[String]) -> Result<()> {
        let (Self { mut outputs, folder, json }, bars) = (self, sweep.bars());
        host::keep(&bars);
        terminal::print(|out| match json {
            true => print::json(out, &StudyFile::of(sweep)),
            false => table(out, &bars).and_then(|()| {
                epilogue.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
            }),
        })?;
        let Some(folder) = folder else { return Ok(()) };
        folder.write(&mut outputs, TABLE, |out| study::table::write(out, &bars))?;
        let measure = Measure::available(&bars).first().copied().unwrap_or(Measure::Total);
        folder.write(&mut outputs, METHODS, |out| {
            writeln!(out, "{}", methods::paragraph(&bars, measure))
        })?;
        let figures = sweep_catalogue(&bars, &[])
            .into_iter()
            .map(|(name, chart)| (name, chart.figure(&bars)));
        folder.draw(&mut outputs, &figures.collect::<Vec<_>>())?;
        outputs.finish()
    }
}

fn table(out: &mut dyn Write, sweep: &Bars) -> io::Result<()> {
    let runs = sweep.bars.iter().flat_map(|bar| &bar.runs);
    let found =
        runs.clone().flat_map(|run| &run.states.by_degree).filter(|share| share.capacity > 0.0);
    let degrees = 1..=found.map(|share| share.degree).max().unwrap_or(1).min(DEGREES_SHOWN);
    let several = sweep.bars.iter().any(|bar| bar.runs.len() + bar.failures.len() > 1);
    let ends = if several { "Range over seeds" } else { "95% interval" };
    let mut head: Vec<String> =
        [&sweep.axis, "Runs", "Rank", "Total", ends].map(String::from).into();
    head.extend(degrees.clone().map(|degree| format!("Degree {degree}")));
    head.extend(runs.clone().any(|run| run.task.is_some()).then(|| "NRMSE".into()));
    let is_judged = sweep.bars.iter().any(|bar| Measure::Whole.of(bar).is_some());
    head.extend(["Whole", "Its range"].map(String::from).into_iter().filter(|_| is_judged));
    let mut rows = vec![head];
    for bar in &sweep.bars {
        let mut row = vec![
            printable(&bar.label),
            format!("{}/{}", bar.runs.len(), bar.runs.len() + bar.failures.len()),
        ];
        if let Some((total, ends)) = bar.total(Subject::States) {
            let rank = significant(bar.mean(Subject::States, |run| run.rank as f64), 4);
            row.extend([
                rank,
                capacity(total),
                ends.map_or(String::new(), |ends| ends.map(capacity).join(" to ")),
            ]);
            row.extend(degrees.clone().map(|degree| format!("{:.3}", bar.degree(degree))));
            row.extend(bar.error().map(|(error, _)| format!("{error:.3}")));
            if let Some((whole, Some(ends))) = Measure::Whole.of(bar) {
                row.extend([capacity(whole), ends.map(capacity).join(" to ")]);
            }
        }
        rows.push(row);
    }
    let width = |column: usize| {
        rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max().unwrap_or(0)
    };
    rows.iter().try_for_each(|row| {
        let cells =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:>0$}", width(column)));
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  "))
    })
}
