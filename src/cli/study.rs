//! `caplab study`: saved studies and reports, without analysing anything again.

use super::options::finish;
use crate::error::Result;
use crate::native::{Export, Job, Shown};
use crate::study::methods;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Studies saved by the page or by `sweep --json`, and saved reports; several are joined
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    export: Export,
    /// Print the study as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { files, export, json }: Arguments) -> Result<()> {
    let done = Job { export, ..Job::default() }.study(&files)?;
    let mut epilogue = done.conclusions();
    if let Shown::Sweep(bars) = &done.shown {
        epilogue.extend(methods::disparity(bars));
        for bar in bars.bars.iter().filter(|bar| !bar.doubts().is_empty()) {
            epilogue.push(format!("{} has warnings: {}.", bar.label, bar.cautions().join(", ")));
        }
    }
    finish(done, json, &epilogue)
}
