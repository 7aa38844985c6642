//! `caplab sweep`: one analysis for each value of a simulator's option, or for each file.

use super::flags::{ReadingFlags, VariationFlags};
use super::options::{Options, finish};
use super::terminal::Terminal;
use super::{parsed, system};
use crate::error::Result;
use crate::native::Subject;
use crate::read::reading::Reading;
use crate::systems::SYSTEMS;
use clap::{Arg, ArgAction, ArgMatches, Args, Command};
use std::path::PathBuf;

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
        let help = "Search on for the highest capacity, or the lowest error of a task, and confirm it on a fresh seed";
        command = command.arg(Arg::new("best").long("best").action(ArgAction::SetTrue).help(help));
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
    let (mut job, json) = parsed::<Options>(matches).job(Reading::default());
    let subject = if name == "files" {
        let Files { files, group, reading } = parsed(matches);
        job.reading = reading.into();
        Subject::Files { paths: files, group }
    } else {
        let simulation = system::simulation(name, job.settings.seed.unwrap_or(1), matches)?;
        Subject::Simulator(
            simulation,
            parsed::<VariationFlags>(matches).into(),
            matches.get_flag("best"),
        )
    };
    let done = job.sweep(subject, &Terminal::new())?;
    let is_searched = name != "files" && matches.get_flag("best");
    let epilogue = if is_searched { done.conclusions() } else { Vec::new() };
    finish(done, json, &epilogue)
}
