//! `caplab study`: saved studies and reports, without analysing anything again.

use super::options::finish;
use crate::error::Result;
use crate::native::{Export, Job, Shown};
use crate::study::measure::Measure;
use crate::study::{methods, ranking};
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
    let (done, mut epilogue) =
        (Job { export, ..Job::default() }.study(&files)?, vec![String::new()]);
    if let Shown::Sweep(bars) = &done.shown {
        epilogue.extend(
            Measure::available(bars).first().and_then(|&measure| ranking::verdict(bars, measure)),
        );
        epilogue.extend(methods::disparity(bars));
        for bar in bars.bars.iter().filter(|bar| !bar.doubts().is_empty()) {
            epilogue.push(format!("{} has warnings: {}.", bar.label, bar.cautions().join(", ")));
        }
    }
    finish(done, json, &epilogue)
}
