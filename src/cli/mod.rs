//! The `caplab` command: files, threads and the terminal around the engine.

mod analyze;
mod print;
mod simulate;
pub mod threads;

use crate::error::{Error, Result};
use clap::{Args, Command, FromArgMatches};
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

pub fn main() -> ExitCode {
    let analyze = analyze::Arguments::augment_args(Command::new("analyze"))
        .about("Split a recording's states into polynomials of its past inputs");
    let matches = Command::new("caplab")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Information processing capacity: what does this dynamical system compute?")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([analyze, simulate::command()])
        .get_matches();
    let result = match matches.subcommand() {
        Some(("simulate", matches)) => simulate::run(matches),
        Some((_, matches)) => {
            analyze::run(analyze::Arguments::from_arg_matches(matches).unwrap_or_else(|e| e.exit()))
        }
        None => unreachable!("a subcommand is required"),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Writes to standard output. A reader that stops early, such as `head`, is no failure.
fn output(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error(format!("Cannot write the output: {error}.")))
        }
        _ => Ok(()),
    }
}
