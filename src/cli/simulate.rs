//! `caplab simulate`, with a subcommand for each system and an option for each parameter.

use super::terminal::Terminal;
use super::{parsed, system, terminal};
use crate::error::Result;
use crate::native::{self, Job, LabFiles, Recording};
use crate::report::tables;
use crate::systems::{self, SYSTEMS};
use clap::{Arg, ArgMatches, Args, Command, value_parser};
use std::path::PathBuf;

pub fn command() -> Command {
    let seed = Arg::new("seed").long("seed").value_name("N").value_parser(value_parser!(u32));
    let seed = seed.default_value("1").help("Seed of the input and the weights");
    let like = Arg::new("like")
        .long("like")
        .value_name("FILE")
        .num_args(1..)
        .value_parser(value_parser!(PathBuf));
    let like = like.help("Take the input and the noise of this recording");
    let systems = SYSTEMS.map(|system| {
        let command = system::command(system).args([seed.clone(), like.clone()]);
        if has_files(system.name) { LabFiles::augment_args(command) } else { command }
    });
    let about = "Print a simulated recording as CSV: the input, then the states";
    Command::new("simulate")
        .about(about)
        .subcommand_required(true)
        .subcommand_value_name("SYSTEM")
        .subcommands(systems)
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (name, matches) = matches.subcommand().expect("a system is required");
    let seed = *matches.get_one("seed").expect("it has a default");
    let files = if has_files(name) { parsed(matches) } else { LabFiles::default() };
    let simulation = system::simulation(name, seed, matches)?;
    let data = match matches.get_many::<PathBuf>("like") {
        Some(paths) => Job::default().stand_in(
            Recording::Files(paths.cloned().collect()),
            &simulation,
            &Terminal::new(),
        )?,
        None => native::simulate(&simulation, files)?,
    };
    let columns = data.table.columns;
    let columns: Vec<_> = columns.into_iter().map(|column| (column.name, column.values)).collect();
    terminal::print(|out| tables::series(out, &columns))
}

fn has_files(system: &str) -> bool {
    system == systems::culture::SYSTEM.name
}
