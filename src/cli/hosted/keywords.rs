//! A function's keywords as the command's flags, and clap's complaints in terms of the keywords.

use crate::error::{Error, Result, error, refuse};
use crate::text::shortened;
use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Command};
use std::ffi::OsString;
use std::path::PathBuf;

/// The value of a keyword.
pub enum Keyword {
    /// True or false.
    Switch(bool),
    /// A value or a list of them, as they would be typed.
    Words(Vec<String>),
}

pub fn parse(
    mut root: Command,
    verbs: &[String],
    files: &[PathBuf],
    keywords: &[(String, Keyword)],
) -> Result<ArgMatches> {
    root = root.disable_help_flag(true).disable_help_subcommand(true);
    root.build();
    let mut command = &root;
    for verb in verbs {
        let Some(inner) = command.find_subcommand(verb) else {
            let names = command.get_subcommands().map(Command::get_name);
            refuse!(
                "There is no simulator called “{}”.", shortened(verb);
                "choose one of {}", names.filter(|&name| name != "files").collect::<Vec<_>>().join(", ")
            );
        };
        command = inner;
    }
    let mut words: Vec<OsString> = vec![root.get_name().into()];
    words.extend(verbs.iter().map(OsString::from));
    for (name, value) in keywords {
        let Some(flag) = command.get_arguments().find(|flag| keyword(flag).as_ref() == Some(name))
        else {
            let names = command.get_arguments().filter_map(keyword).filter(|name| name != "json");
            refuse!(
                "There is no keyword “{}”.", shortened(name);
                "choose among {}", names.collect::<Vec<_>>().join(", ")
            );
        };
        words.extend(typed(flag, name, value)?.into_iter().map(OsString::from));
    }
    words.push("--".into());
    words.extend(files.iter().map(OsString::from));
    root.try_get_matches_from(words).map_err(|complaint| reworded(&complaint))
}

fn keyword(flag: &Arg) -> Option<String> {
    flag.get_long().map(|long| long.replace('-', "_"))
}

fn typed(flag: &Arg, name: &str, value: &Keyword) -> Result<Vec<String>> {
    let long = format!("--{}", name.replace('_', "-"));
    let is_switch = flag.get_num_args().is_some_and(|count| !count.takes_values());
    Ok(match value {
        Keyword::Switch(on) if is_switch => on.then_some(long).into_iter().collect(),
        Keyword::Switch(_) => refuse!("The keyword {name} is no switch."; "give it a value"),
        Keyword::Words(_) if is_switch => {
            refuse!("The keyword {name} is a switch."; "set it to True or False")
        }
        Keyword::Words(words) if words.is_empty() => {
            refuse!("The list for {name} is empty."; "fill it, or leave the keyword out")
        }
        Keyword::Words(words) if matches!(flag.get_action(), ArgAction::Append) => {
            words.iter().map(|word| format!("{long}={word}")).collect()
        }
        Keyword::Words(words) => vec![format!("{long}={}", words.join(","))],
    })
}

fn reworded(complaint: &clap::Error) -> Error {
    let about = |kind| complaint.get(kind).map(ToString::to_string).unwrap_or_default();
    let flag = about(ContextKind::InvalidArg);
    let name = flag.trim_start_matches('-').split(' ').next().unwrap_or_default().replace('-', "_");
    let value = shortened(&about(ContextKind::InvalidValue));
    let cause = format!("The value “{value}” does not fit {name}");
    match (complaint.kind(), std::error::Error::source(complaint)) {
        (ErrorKind::MissingRequiredArgument, _) => {
            error!("The keyword {name} is missing."; "give it")
        }
        (ErrorKind::InvalidValue, _) if !about(ContextKind::ValidValue).is_empty() => {
            error!("{cause}."; "choose one of {}", about(ContextKind::ValidValue))
        }
        (_, Some(why)) if why.is::<std::num::ParseIntError>() => {
            error!("{cause}."; "give a whole number in its range")
        }
        (_, Some(why)) if why.is::<std::num::ParseFloatError>() => {
            error!("{cause}."; "give a number")
        }
        (_, Some(why)) => error!("{cause} ({why})."; "give another"),
        _ => {
            let text = complaint.render().to_string();
            let first = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
            error!("The keywords cannot be used: {first}.")
        }
    }
}
