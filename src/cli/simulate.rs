//! `caplab simulate`, with a subcommand for each system and an option for each parameter.

use super::{parsed, system, terminal};
use crate::error::Result;
use crate::native::{self, LabFiles};
use crate::report::tables;
use crate::systems::{self, SYSTEMS};
use clap::{Arg, ArgMatches, Args, Command, value_parser};

pub fn command() -> Command {
    let seed = Arg::new("seed").long("seed").value_name("N").value_parser(value_parser!(u32));
    let seed = seed.default_value("1").help("Seed of the input and the weights");
    let systems = SYSTEMS.map(|system| {
        let command = system::command(system).arg(seed.clone());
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
    let columns = native::simulate(&system::simulation(name, seed, matches), files)?.table.columns;
    let columns: Vec<_> = columns.into_iter().map(|column| (column.name, column.values)).collect();
    terminal::print(|out| tables::series(out, &columns))
}

fn has_files(system: &str) -> bool {
    system == systems::culture::SYSTEM.name
}
