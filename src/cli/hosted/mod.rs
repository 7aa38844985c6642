//! The command as functions, for the Python package. They are private to it and change with it.
//!
//! Keywords are parsed as flags and the command's own code runs, so the two cannot differ.

mod keywords;
mod shown;

pub use super::host::{Given, Progress};
pub use crate::read::arrays::{Run, Series, room_for};
pub use keywords::Keyword;
pub use shown::Shown;

use super::flags::ReadingFlags;
use super::host::{self, Host};
use super::{print, simulate, terminal};
use crate::data::Data;
use crate::error::Error;
use clap::{Arg, Args, Command, value_parser};
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

/// One use of the command.
pub struct Call {
    /// The subcommand, such as `analyze`, or `sweep` and `esn`.
    pub verbs: Vec<String>,
    /// The files, or the names of what is `given`.
    pub files: Vec<PathBuf>,
    /// Recordings in memory.
    pub given: HashMap<PathBuf, Given>,
    /// The flags, by their names with underscores.
    pub keywords: Vec<(String, Keyword)>,
}

/// An error as the command words it.
pub struct Refusal(pub String);

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(print::error(&error))
    }
}

/// Runs the command on these arguments, of which the first is its name, and gives its exit status.
pub fn command(arguments: Vec<OsString>) -> u8 {
    super::status(arguments)
}

/// Runs `analyze`, `score` or `sweep`. Gives what `--json` prints, and what the charts are drawn from if
/// that is something else.
pub fn result(mut call: Call, progress: Progress) -> Result<(String, Option<String>), Refusal> {
    call.keywords.push(("json".into(), Keyword::Switch(true)));
    let matches = keywords::parse(super::command(), &call.verbs, &call.files, &call.keywords)?;
    let (outcome, host) = Host::new(call.given, progress).run(|| super::run(&matches));
    match outcome {
        Ok(()) => Ok((String::from_utf8_lossy(&host.printed).into_owned(), host.drawn)),
        // A sweep has said why each of its runs failed.
        Err(error) if host.printed.is_empty() => {
            Err(Refusal([host.said, vec![print::error(&error)]].concat().join("\n")))
        }
        Err(error) => Err(error.into()),
    }
}

/// Runs `simulate`, or `read`, which is the first step of `analyze`.
pub fn data(call: Call, progress: Progress) -> Result<Arc<Data>, Refusal> {
    let files = Arg::new("files").num_args(1..).value_parser(value_parser!(PathBuf));
    let read = ReadingFlags::augment_args(Command::new("read").arg(files));
    let command = Command::new("caplab").subcommands([read, simulate::command()]);
    let matches = keywords::parse(command, &call.verbs, &call.files, &call.keywords)?;
    let work = || match matches.subcommand().expect("a verb was given") {
        ("simulate", matches) => simulate::data(matches).map(Arc::new),
        (_, matches) => {
            let reading = super::parsed::<ReadingFlags>(matches).into();
            terminal::reading(|watch| host::recording(&call.files, &reading, watch))
        }
    };
    Ok(Host::new(call.given, progress).run(work).0?)
}
