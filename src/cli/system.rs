//! A simulator as a subcommand, with an option for each of its parameters.

use crate::error::{Result, error, refuse};
use crate::systems::equations::{self, examples::EXAMPLES};
use crate::systems::parameter::{Control, Parameter, Value};
use crate::systems::{SYSTEMS, Simulation, System};
use crate::text::shortened;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command, value_parser};
use std::io::Read;
use std::path::PathBuf;

pub fn command(system: &System) -> Command {
    let about = format!("The {}: {}", system.title, system.equation);
    let is_typed = system.name == equations::SYSTEM.name;
    let options = system.parameters.iter().filter_map(|parameter| option(parameter, !is_typed));
    let command = Command::new(system.name).about(about).args(options);
    if !is_typed {
        return command;
    }
    let flag = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help)
    };
    command
        .args([
            flag("model", "FILE", "The file of its equations").value_parser(value_parser!(PathBuf)),
            flag("equations", "TEXT", "The equations themselves, separated by semicolons"),
            flag("example", "NAME", "One of the page's examples")
                .value_parser(EXAMPLES.map(|example| example.0)),
            flag("set", "NAME=VALUE", "A value for one of its parameters; repeat it for several")
                .action(ArgAction::Append),
        ])
        .group(ArgGroup::new("text").args(["model", "equations", "example"]).required(true))
}

/// Apart from the analysis settings, one of which has the same name.
fn id(parameter: &Parameter) -> String {
    format!("system {}", parameter.name)
}

/// A typed model has defaults of its own.
fn option(parameter: &Parameter<'static>, has_default: bool) -> Option<Arg> {
    let option = Arg::new(id(parameter)).long(parameter.name).help(parameter.help);
    let option = match parameter.control {
        Control::Number { .. } => {
            option.value_name("N").allow_negative_numbers(true).value_parser(value_parser!(f64))
        }
        Control::Choice { options, .. } => option.value_name("NAME").value_parser(options.to_vec()),
        Control::Switch => return Some(option.action(ArgAction::SetTrue)),
        Control::Text { .. } => return None,
    };
    Some(if has_default { option.default_value(parameter.initial().to_string()) } else { option })
}

pub fn simulation(name: &str, seed: u32, matches: &ArgMatches) -> Result<Simulation> {
    let parameters =
        SYSTEMS.iter().filter(|system| system.name == name).flat_map(|system| system.parameters);
    let parameters = parameters.filter_map(|parameter| {
        let value = match parameter.control {
            Control::Number { .. } => Value::Number(*matches.get_one(&id(parameter))?),
            Control::Choice { .. } => {
                Value::Choice(matches.get_one::<String>(&id(parameter))?.clone())
            }
            Control::Switch => Value::Switch(matches.get_flag(&id(parameter))),
            Control::Text { .. } => return None,
        };
        Some((parameter.name.to_owned(), value))
    });
    let simulation = Simulation { system: name.to_owned(), seed, parameters: parameters.collect() };
    if name == equations::SYSTEM.name { typed(simulation, matches) } else { Ok(simulation) }
}

fn typed(simulation: Simulation, matches: &ArgMatches) -> Result<Simulation> {
    let given = |name: &str| matches.get_one::<String>(name);
    let example =
        EXAMPLES.iter().find(|example| given("example").is_some_and(|name| name == example.0));
    let mut text =
        given("equations").cloned().or(example.map(|example| example.1.into())).unwrap_or_default();
    let path = matches.get_one::<PathBuf>("model");
    let placed = |error: crate::error::Error| {
        path.iter().fold(error, |error, path| error.after(&format!("{}: ", path.display())))
    };
    if let Some(path) = path {
        let mut bytes = Vec::new();
        let read =
            std::fs::File::open(path).and_then(|file| file.take(1 << 20).read_to_end(&mut bytes));
        read.map_err(|why| placed(error!("It cannot be read: {why}."; "check the path")))?;
        text = formats::first_text(&bytes, None).unwrap_or_default();
    }
    let mut simulation = simulation.with(equations::MODEL, &text[..]);
    for setting in matches.get_many::<String>("set").into_iter().flatten() {
        let Some((name, value)) =
            setting.split_once('=').map(|(name, value)| (name.trim(), value.trim()))
        else {
            refuse!("“{}” gives no value.", shortened(setting); "write --set NAME=VALUE");
        };
        simulation =
            simulation.with(name, value.parse().map_or_else(|_| Value::from(value), Value::Number));
    }
    let simulation = simulation.filled().map_err(placed)?;
    equations::check(&simulation.checked()?.1, simulation.seed).map_err(placed).map(|()| simulation)
}
