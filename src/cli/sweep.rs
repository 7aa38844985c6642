//! `caplab sweep`: one analysis for each value of a simulator's option, or for each file.

use super::export::{Document, Folder};
use super::options::Options;
use super::output::Outputs;
use super::terminal::{self, say};
use super::{files, parsed, print, system};
use crate::analysis::report::{FORMAT, Report, Source};
use crate::analysis::simulated;
use crate::analysis::sweep::{Bar, Brief, Subject, Sweep, Variation};
use crate::chart::catalogue::{sweep_catalogue, sweep_names};
use crate::error::{Error, Result};
use crate::export::tables;
use crate::systems::parameter::Value;
use crate::systems::{SYSTEMS, Simulation};
use crate::table::{Table, reading::Reading};
use crate::text::{capacity, printable, significant};
use clap::{ArgMatches, Args, Command};
use serde::Serialize;
use std::io::{self, Write};
use std::path::PathBuf;

const DEGREES_SHOWN: usize = 5;
const TABLE: Document = ("sweep.csv", "value,runs,failed,");

#[derive(clap::Args)]
struct Files {
    /// Recordings with a row for each time step
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

/// What `--json` prints. Scripts rely on every field.
#[derive(Serialize)]
struct Printed<'a> {
    format: u32,
    axis: &'a str,
    points: &'a [Point],
}

#[derive(Serialize)]
struct Point {
    value: Value,
    reports: Vec<Report>,
    /// Why each of the other runs has no report.
    errors: Vec<String>,
}

pub fn command() -> Command {
    let systems = SYSTEMS.map(|system| {
        let own = system::command(system);
        let about = own.get_about().cloned().unwrap_or_default();
        let mut command = Options::augment_args(Variation::augment_args(own)).about(about);
        if system.parameters.iter().any(|parameter| parameter.name == "hold") {
            command = command.mut_arg("hold", |hold| hold.long("fold"));
        }
        command.mut_arg("seed", |seed| seed.help("The first seed [default: 1]"))
    });
    let files = Options::augment_args(Files::augment_args(Command::new("files")))
        .about("Recordings, each analysed by itself");
    Command::new("sweep")
        .about("Analyse a simulator across the values of one option, or several files side by side")
        .subcommand_required(true)
        .subcommand_value_name("SYSTEM")
        .subcommands(systems)
        .subcommand(files)
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (name, matches) = matches.subcommand().expect("a system is required");
    let options: Options = parsed(matches);
    options.settings.check()?;
    let read = if name == "files" { parsed::<Files>(matches).files } else { Vec::new() };
    let mut outputs = Outputs::sparing(&read)?;
    let claim = |path| Folder::claim(&mut outputs, path, &[TABLE], sweep_names());
    let folder = options.export.as_deref().map(claim).transpose()?;
    let (axis, named, points) = if name == "files" {
        let Files { files, reading } = parsed(matches);
        let point = |path: &PathBuf| {
            let table = files::recording(std::slice::from_ref(path), &reading);
            measured(&options, Value::Choice(files::name(path)), [table].into_iter())
        };
        ("File".to_owned(), true, files.iter().map(point).collect::<Vec<_>>())
    } else {
        let base = system::simulation(name, options.settings.seed.unwrap_or(1), matches);
        let course = parsed::<Variation>(matches).course(&base)?;
        let table = |simulation: Simulation| {
            Ok((simulated::table(&simulation)?, Source::Simulation { simulation }))
        };
        let points = course.stations.into_iter().map(|station| {
            measured(&options, station.value, station.simulations.into_iter().map(table))
        });
        (course.axis, course.named, points.collect())
    };
    if points.iter().all(|point| point.reports.is_empty()) {
        return Err(Error("No run of this sweep has a result, for the reasons above.".into()));
    }
    let sweep = Sweep { axis, named, bars: points.iter().map(bar).collect() };
    terminal::print(|out| match options.json {
        true => print::json(out, &Printed { format: FORMAT, axis: &sweep.axis, points: &points }),
        false => table(out, &sweep),
    })?;
    let Some(folder) = folder else { return Ok(()) };
    folder.write(&mut outputs, TABLE, |out| tables::sweep(out, &sweep))?;
    let figures = sweep_catalogue(&sweep).iter();
    let figures = figures.map(|&(name, chart)| (name.to_owned(), chart.figure(&sweep)));
    folder.draw(&mut outputs, &figures.collect::<Vec<_>>())?;
    outputs.finish()
}

/// A run that is refused, such as one that diverges, does not end the sweep.
fn measured(
    options: &Options,
    value: Value,
    tables: impl Iterator<Item = Result<(Table, Source)>>,
) -> Point {
    let mut point = Point { value, reports: Vec::new(), errors: Vec::new() };
    let mut said = Vec::new();
    for table in tables {
        match table.and_then(|(table, source)| options.analyze(&table, &source)) {
            Ok(outcome) => point.reports.push(outcome.report),
            Err(error) => point.errors.push(error.0),
        }
    }
    for warning in point.reports.iter().flat_map(|report| &report.warnings) {
        if !said.contains(&&warning.code) {
            print::warning(&format!("{}: ", point.value), warning);
            said.push(&warning.code);
        }
    }
    point.errors.iter().for_each(|error| say(format_args!("{}: no result: {error}", point.value)));
    point
}

fn bar(point: &Point) -> Bar {
    let runs = point.reports.iter().map(Brief::of).collect();
    Bar { label: point.value.to_string(), series: None, runs, failures: point.errors.clone() }
}

fn table(out: &mut dyn Write, sweep: &Sweep) -> io::Result<()> {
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
