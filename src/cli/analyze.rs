//! `caplab analyze`.

use super::flags::ReadingFlags;
use super::options::{Options, finish};
use super::terminal::Terminal;
use crate::error::Result;
use crate::native::Recording;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A table with a row for each time step, or - for standard input; several files are trials
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    reading: ReadingFlags,
    /// Write the states, as rebuilt from their expansion, to this CSV file
    #[arg(long, value_name = "FILE")]
    rebuild: Option<PathBuf>,
}

pub fn run(Arguments { files, options, reading, rebuild }: Arguments) -> Result<()> {
    let (job, json) = options.job(reading.into());
    let done = job.analyze(Recording::Files(files), rebuild, &Terminal::new())?;
    finish(done, json, &[])
}
