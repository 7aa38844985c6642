//! The `caplab` command: flags and the terminal around the engine.

mod analyze;
mod drive;
mod figure;
mod flags;
mod options;
mod print;
mod score;
mod simulate;
mod spikes;
mod study;
mod sweep;
mod system;
mod tables;
mod terminal;

use crate::error::Result;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use std::ffi::OsString;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;

fn command() -> Command {
    let analyze = analyze::Arguments::augment_args(Command::new("analyze"))
        .about("Split a recording's states into polynomials of its past inputs");
    let spikes = spikes::Arguments::augment_args(Command::new("spikes"))
        .about("Turn a neural recording into a CSV of spike counts to analyse");
    let study = study::Arguments::augment_args(Command::new("study"))
        .about("Tabulate and draw saved studies and reports");
    let figure = figure::Arguments::augment_args(Command::new("figure"))
        .about("Set charts of saved studies and reports as the panels of one figure");
    let drive = drive::Arguments::augment_args(Command::new("drive"))
        .about("Print a random input to play to a device, as CSV");
    Command::new("caplab")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Information processing capacity: what does this dynamical system compute?")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            analyze,
            drive,
            score::command(),
            simulate::command(),
            sweep::command(),
            study,
            figure,
            spikes,
        ])
}

/// Runs the command on these arguments, of which the first is its name, and gives its exit status.
pub fn main(arguments: Vec<OsString>) -> u8 {
    // A format's library may panic on a damaged file, which the reader reports as bad input. So a panic is
    // printed only if it ends the command.
    static LAST: Mutex<String> = Mutex::new(String::new());
    panic::set_hook(Box::new(|panic| drop(LAST.lock().map(|mut last| *last = panic.to_string()))));
    panic::catch_unwind(AssertUnwindSafe(|| status(arguments))).unwrap_or_else(|_| {
        LAST.lock().iter().for_each(|last| terminal::say(format_args!("caplab {last}")));
        101
    })
}

fn status(arguments: Vec<OsString>) -> u8 {
    let matches = match command().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        // It may quote a file's name.
        Err(error) if error.use_stderr() => {
            error.render().to_string().lines().for_each(terminal::say);
            return 2;
        }
        Err(help) => help.exit(),
    };
    let Err(error) = run(&matches) else { return 0 };
    terminal::say(format_args!("error: {}", error.message(&print::pointer)));
    2
}

fn run(matches: &ArgMatches) -> Result<()> {
    match matches.subcommand() {
        Some(("simulate", matches)) => simulate::run(matches),
        Some(("drive", matches)) => drive::run(parsed(matches)),
        Some(("score", matches)) => score::run(matches),
        Some(("sweep", matches)) => sweep::run(matches),
        Some(("study", matches)) => study::run(parsed(matches)),
        Some(("figure", matches)) => figure::run(matches),
        Some(("spikes", matches)) => spikes::run(parsed(matches)),
        Some((_, matches)) => analyze::run(parsed(matches)),
        None => unreachable!("a subcommand is required"),
    }
}

fn parsed<T: FromArgMatches>(matches: &ArgMatches) -> T {
    T::from_arg_matches(matches).unwrap_or_else(|error| error.exit())
}
