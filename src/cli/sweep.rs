//! `caplab sweep`: one analysis for each value of a simulator's option, or for each file.

use super::export::{Document, Folder};
use super::flags::{ReadingFlags, VariationFlags};
use super::options::Options;
use super::output::Outputs;
use super::terminal::{self, say};
use super::{parsed, print, system};
use crate::data::{Data, files};
use crate::error::{Result, refuse};
use crate::figures::catalogue::{sweep_catalogue, sweep_names};
use crate::report::{FORMAT, Report};
use crate::study::bars::{Bars, Subject};
use crate::study::sweep::{Sweep, SweepPoint};
use crate::study::{self, variation::Variation};
use crate::systems::SYSTEMS;
use crate::systems::parameter::Value;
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
    /// Analyse together the files whose names differ only in a repeat's number, as in a_rep1.csv
    #[arg(long)]
    group: bool,
    #[command(flatten)]
    reading: ReadingFlags,
}

/// What `--json` prints. Scripts rely on every field.
#[derive(Serialize)]
struct Printed<'a> {
    format: u32,
    axis: &'a str,
    points: Vec<PrintedPoint<'a>>,
}

#[derive(Serialize)]
struct PrintedPoint<'a> {
    value: &'a Value,
    reports: &'a [Report],
    /// Why each of the other runs has no report.
    errors: Vec<String>,
}

pub fn command() -> Command {
    let systems = SYSTEMS.map(|system| {
        let own = system::command(system);
        let about = own.get_about().cloned().unwrap_or_default();
        let mut command = Options::augment_args(VariationFlags::augment_args(own)).about(about);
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
    let seed = options.settings()?.seed.unwrap_or(1);
    let read = if name == "files" { parsed::<Files>(matches).files } else { Vec::new() };
    let mut outputs = Outputs::sparing(&read)?;
    let claim = |path| Folder::claim(&mut outputs, path, &[TABLE], sweep_names());
    let folder = options.export.as_deref().map(claim).transpose()?;

    let analyze = |data: &Data| Ok(options.analyze(data)?.report);
    let sweep = if name == "files" {
        of_files(parsed(matches), &analyze)
    } else {
        let variation = Variation::from(parsed::<VariationFlags>(matches));
        Sweep::simulate(
            variation.plan(&system::simulation(name, seed, matches))?,
            &analyze,
            &remark,
        )
    };
    if sweep.points.iter().all(|point| point.reports.is_empty()) {
        refuse!("No run of this sweep has a result, for the reasons above.");
    }
    let bars = sweep.bars();
    terminal::print(|out| match options.json {
        true => print::json(out, &printed(&sweep)),
        false => table(out, &bars),
    })?;
    let Some(folder) = folder else { return Ok(()) };
    folder.write(&mut outputs, TABLE, |out| study::table::write(out, &bars))?;
    let figures = sweep_catalogue(&bars).iter();
    let figures = figures.map(|&(name, chart)| (name.to_owned(), chart.figure(&bars)));
    folder.draw(&mut outputs, &figures.collect::<Vec<_>>())?;
    outputs.finish()
}

fn of_files(
    Files { files, group, reading }: Files,
    analyze: &dyn Fn(&Data) -> Result<Report>,
) -> Sweep {
    let reading = reading.into();
    let names: Vec<_> = files.iter().map(|path| files::name(path)).collect();
    let point = |(label, members): (String, Vec<usize>)| {
        let paths: Vec<_> = members.iter().map(|&index| &files[index]).collect();
        let data = terminal::reading(|watch| files::recording(&paths, &reading, watch));
        let run = data.and_then(|data| analyze(&data));
        SweepPoint::new(Value::Choice(label), [run].into_iter())
    };
    let points =
        study::points::points(&names, group).into_iter().map(point).inspect(remark).collect();
    Sweep { axis: "File".into(), named: true, points }
}

/// Says each kind of warning once, and why any run has no result.
fn remark(SweepPoint { value, reports, errors }: &SweepPoint) {
    let mut said = Vec::new();
    for warning in reports.iter().flat_map(|report| &report.warnings) {
        if !said.contains(&&warning.code) {
            print::warning(&format!("{value}: "), warning);
            said.push(&warning.code);
        }
    }
    errors
        .iter()
        .for_each(|error| say(format_args!("{value}: no result: {}", print::error(error))));
}

fn printed(sweep: &Sweep) -> Printed<'_> {
    let points = sweep.points.iter().map(|SweepPoint { value, reports, errors }| PrintedPoint {
        value,
        reports,
        errors: errors.iter().map(print::error).collect(),
    });
    Printed { format: FORMAT, axis: &sweep.axis, points: points.collect() }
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
    let is_judged = sweep.bars.iter().any(|bar| bar.whole().is_some());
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
            if let Some((whole, Some(ends))) = bar.whole() {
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
