//! `caplab simulate`, with a subcommand for each system and an option for each parameter.

use super::{culture, system, terminal};
use crate::data::Data;
use crate::error::Result;
use crate::memory::Memory;
use crate::report::tables;
use crate::systems::{self, SYSTEMS, Simulation};
use clap::{Arg, ArgMatches, Args, Command, value_parser};

pub fn command() -> Command {
    let seed = Arg::new("seed").long("seed").value_name("N").value_parser(value_parser!(u32));
    let seed = seed.default_value("1").help("Seed of the input and the weights");
    let systems = SYSTEMS.map(|system| {
        let command = system::command(system).arg(seed.clone());
        if has_files(system.name) { culture::LabFiles::augment_args(command) } else { command }
    });
    let about = "Print a simulated recording as CSV: the input, then the states";
    Command::new("simulate")
        .about(about)
        .subcommand_required(true)
        .subcommand_value_name("SYSTEM")
        .subcommands(systems)
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let columns = simulated(matches, |simulation| simulation.run(Memory::default()))?;
    terminal::print(|out| tables::series(out, &columns))
}

/// The same run, to be analysed.
pub fn data(matches: &ArgMatches) -> Result<Data> {
    simulated(matches, |simulation| Data::simulated(simulation, Memory::default()))
}

fn simulated<T>(matches: &ArgMatches, run: fn(&Simulation) -> Result<T>) -> Result<T> {
    let (name, matches) = matches.subcommand().expect("a system is required");
    let seed = *matches.get_one("seed").expect("it has a default");
    let simulation = system::simulation(name, seed, matches);
    let outcome = run(&simulation)?;
    if has_files(name) {
        culture::write(&simulation, super::parsed(matches))?;
    }
    Ok(outcome)
}

fn has_files(system: &str) -> bool {
    system == systems::culture::SYSTEM.name
}
