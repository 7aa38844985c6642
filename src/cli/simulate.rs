//! `caplab simulate`, with a subcommand for each system and an option for each parameter.

use super::{culture, files, print};
use crate::error::Result;
use crate::systems::parameter::{Control, Parameter, Value};
use crate::systems::{self, SYSTEMS, Simulation};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, value_parser};

pub fn command() -> Command {
    let seed = Arg::new("seed").long("seed").value_name("N").value_parser(value_parser!(u32));
    let seed = seed.default_value("1").help("Seed of the input and the weights");
    let systems = SYSTEMS.map(|system| {
        let about = format!("The {}: {}", system.title, system.equation);
        let command =
            Command::new(system.name).args(system.parameters.iter().map(option)).arg(seed.clone());
        if has_files(system.name) { culture::Outputs::augment_args(command) } else { command }
            .about(about)
    });
    let about = "Print a simulated recording as CSV: the input, then the states";
    Command::new("simulate")
        .about(about)
        .subcommand_required(true)
        .subcommand_value_name("SYSTEM")
        .subcommands(systems)
}

fn option(parameter: &Parameter) -> Arg {
    let option = Arg::new(parameter.name).long(parameter.name).help(parameter.help);
    match parameter.control {
        Control::Number { initial, .. } => {
            let option = option.value_name("N").allow_negative_numbers(true);
            option.value_parser(value_parser!(f64)).default_value(initial.to_string())
        }
        Control::Choice { options } => {
            option.value_name("NAME").value_parser(options.to_vec()).default_value(options[0])
        }
        Control::Switch => option.action(ArgAction::SetTrue),
    }
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (name, matches) = matches.subcommand().expect("a system is required");
    let parameters =
        SYSTEMS.iter().filter(|system| system.name == name).flat_map(|system| system.parameters);
    let parameters = parameters.filter_map(|parameter| {
        let value = match parameter.control {
            Control::Number { .. } => Value::Number(*matches.get_one(parameter.name)?),
            Control::Choice { .. } => {
                Value::Choice(matches.get_one::<String>(parameter.name)?.clone())
            }
            Control::Switch => Value::Switch(matches.get_flag(parameter.name)),
        };
        Some((parameter.name.to_owned(), value))
    });
    let seed = *matches.get_one("seed").expect("it has a default");
    let simulation = Simulation { system: name.to_owned(), seed, parameters: parameters.collect() };
    let columns = simulation.run()?;
    if has_files(name) {
        culture::write(&simulation, super::parsed(matches))?;
    }
    files::output(|out| print::csv(out, &columns))
}

fn has_files(system: &str) -> bool {
    system == systems::culture::SYSTEM.name
}
