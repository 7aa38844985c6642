//! `caplab sweep`: one analysis for each value of a simulator's option, or for each file.

use super::flags::{ReadingFlags, VariationFlags};
use super::options::Options;
use super::swept::Destination;
use super::terminal::{self, say};
use super::{host, parsed, print, system};
use crate::data::{Data, files};
use crate::error::{Result, refuse};
use crate::read::reading::Reading;
use crate::report::Report;
use crate::study::file::FILES;
use crate::study::intake::Offer;
use crate::study::points::{FilePoint, points};
use crate::study::roster::{MAX_FILES, Roster, Use};
use crate::study::sweep::{Sweep, SweepPoint};
use crate::study::variation::Variation;
use crate::systems::SYSTEMS;
use crate::systems::parameter::Value;
use crate::table::names;
use clap::{ArgMatches, Args, Command};
use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
struct Files {
    /// Recordings, or the folder of a scan; among them may be a shared input, or a CSV that lists them
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Analyse together the files that agree in every parameter, such as gain_2_rep1.csv and gain_2_rep2.csv
    #[arg(long)]
    group: bool,
    #[command(flatten)]
    reading: ReadingFlags,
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
        .about("Analyse a simulator across the values of one or two options, or several files side by side")
        .subcommand_required(true)
        .subcommand_value_name("SYSTEM")
        .subcommands(systems)
        .subcommand(files)
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (name, matches) = matches.subcommand().expect("a system is required");
    let options: Options = parsed(matches);
    let seed = options.settings()?.seed.unwrap_or(1);
    let given = (name == "files").then(|| parsed::<Files>(matches));
    let found = given.as_ref().map(|given| listed(&given.files)).transpose()?.unwrap_or_default();
    let read: Vec<_> = found.iter().map(|file| file.0.clone()).collect();
    let destination = Destination::claim(&read, &options.export, options.json)?;

    let analyze = |data: &Data| Ok(options.analyze(data)?.report);
    let sweep = match given {
        Some(given) => of_files(&found, given, &analyze),
        None => {
            let variation = Variation::from(parsed::<VariationFlags>(matches));
            let plan = variation.plan(&system::simulation(name, seed, matches))?;
            Sweep::simulate(plan, &analyze, &remark)
        }
    };
    if sweep.points.iter().all(|point| point.reports.is_empty()) {
        refuse!("No run of this sweep has a result, for the reasons above.");
    }
    destination.write(&sweep, &[])
}

/// A file with its name in the study.
type Found = (PathBuf, String);

fn offers(found: &[Found], encoding: Option<&str>) -> Vec<Offer> {
    // Looking at a pipe would use it up.
    let text = |path: &Path| {
        let size = path.metadata().ok().filter(|about| about.is_file())?.len();
        let mut start = Vec::new();
        File::open(path).ok()?.take(Offer::wanted(size)).read_to_end(&mut start).ok()?;
        formats::first_text(&start, encoding)
    };
    found.iter().map(|(path, name)| Offer { name: name.clone(), text: text(path) }).collect()
}

/// A folder stands for its files if they are a scan, and is otherwise one recording. Files of one name are
/// told apart by their folders.
fn listed(paths: &[PathBuf]) -> Result<Vec<Found>> {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    let has_namesakes = !paths.iter().all(|path| seen.insert(path.file_name()));
    let is_common = |depth: &usize| {
        paths.iter().all(|path| {
            path.iter().count() > depth + 1
                && path.iter().nth(*depth) == paths[0].iter().nth(*depth)
        })
    };
    let common = (0..).take_while(is_common).count();
    for path in paths {
        let within = if path.is_dir() { files::within(path)? } else { Vec::new() };
        let is_scan =
            within.len() <= MAX_FILES && Roster::default().extend(&offers(&within, None)).is_scan;
        let parts: Vec<_> = path.iter().skip(common).map(|part| part.to_string_lossy()).collect();
        let name = if has_namesakes { parts.join(" ") } else { files::name(path) };
        if is_scan { found.extend(within) } else { found.push((path.clone(), name)) }
    }
    Ok(found)
}

fn of_files(
    found: &[Found],
    Files { files, group, reading }: Files,
    analyze: &dyn Fn(&Data) -> Result<Report>,
) -> Sweep {
    let (reading, mut roster) = (Reading::from(reading), Roster::default());
    let intake = roster.extend(&offers(found, reading.encoding.as_deref()));
    // A recording in memory has its own input, whatever it is called.
    if host::with(|host| !host.given.is_empty()) == Some(true) {
        roster.rows.iter_mut().for_each(|row| row.role = Use::Recording);
    }
    intake.notes.iter().for_each(|note| say(format_args!("warning [files-absent]: {note}")));
    let paths: Vec<_> = found
        .iter()
        .zip(&intake.rows)
        .filter(|(_, row)| row.is_some())
        .map(|(file, _)| &file.0)
        .collect();
    let is_folder = found.iter().any(|file| !files.contains(&file.0));
    let point = |FilePoint { label, values, recordings, inputs }: FilePoint| {
        let name = files::name(paths[recordings[0]]);
        let label = if is_folder {
            label
        } else {
            names::without_repeat(&name).filter(|_| group).unwrap_or(name)
        };
        let rows: Vec<usize> = inputs.into_iter().chain(recordings).collect();
        let own: Vec<_> = rows.iter().map(|&row| paths[row]).collect();
        let data = terminal::reading(|watch| host::recording(&own, &reading, watch));
        let run = data.and_then(|data| analyze(&data));
        SweepPoint::new(Value::Choice(label), values, [run].into_iter())
    };
    let points = points(&roster, group, is_folder).into_iter().map(point).inspect(remark).collect();
    Sweep { axis: FILES.into(), named: true, parameters: roster.titles(), points }
}

/// Says each kind of warning once, and why any run has no result.
fn remark(point: &SweepPoint) {
    let (label, mut said) = (point.label(), Vec::new());
    for warning in point.reports.iter().flat_map(|report| &report.warnings) {
        if !said.contains(&&warning.code) {
            print::warning(&format!("{label}: "), warning);
            said.push(&warning.code);
        }
    }
    point
        .errors
        .iter()
        .for_each(|error| say(format_args!("{label}: no result: {}", print::error(error))));
}
