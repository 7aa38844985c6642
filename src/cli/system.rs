//! A simulator as a subcommand, with an option for each of its parameters.

use crate::systems::parameter::{Control, Parameter, Value};
use crate::systems::{SYSTEMS, Simulation, System};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

pub fn command(system: &System) -> Command {
    let about = format!("The {}: {}", system.title, system.equation);
    Command::new(system.name).about(about).args(system.parameters.iter().map(option))
}

/// Apart from the analysis settings, one of which has the same name.
fn id(parameter: &Parameter) -> String {
    format!("system {}", parameter.name)
}

fn option(parameter: &Parameter) -> Arg {
    let option = Arg::new(id(parameter)).long(parameter.name).help(parameter.help);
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

pub fn simulation(name: &str, seed: u32, matches: &ArgMatches) -> Simulation {
    let parameters =
        SYSTEMS.iter().filter(|system| system.name == name).flat_map(|system| system.parameters);
    let parameters = parameters.filter_map(|parameter| {
        let value = match parameter.control {
            Control::Number { .. } => Value::Number(*matches.get_one(&id(parameter))?),
            Control::Choice { .. } => {
                Value::Choice(matches.get_one::<String>(&id(parameter))?.clone())
            }
            Control::Switch => Value::Switch(matches.get_flag(&id(parameter))),
        };
        Some((parameter.name.to_owned(), value))
    });
    Simulation { system: name.to_owned(), seed, parameters: parameters.collect() }
}
