//! `caplab study`: saved studies and reports, without analysing anything again.

use super::export::ExportFlags;
use super::saved;
use super::swept::Destination;
use crate::error::{Result, refuse};
use crate::study::measure::Measure;
use crate::study::{methods, ranking};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Studies saved by the page or by `sweep --json`, and saved reports; several are joined
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    export: ExportFlags,
    /// Print the study as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { files, export, json }: Arguments) -> Result<()> {
    let destination = Destination::claim(&files, &export, json)?;
    let sweep = saved::open(&files)?.sweep;
    let bars = sweep.bars();
    let Some(&measure) = Measure::available(&bars).first() else {
        refuse!("No point of this study has a result."; "open it in the page, and add its recordings");
    };
    let mut epilogue = vec![String::new()];
    epilogue.extend(ranking::verdict(&bars, measure));
    epilogue.extend(methods::disparity(&bars));
    for bar in bars.bars.iter().filter(|bar| !bar.doubts().is_empty()) {
        epilogue.push(format!("{} has warnings: {}.", bar.label, bar.doubts().join(", ")));
    }
    destination.write(&sweep, &epilogue)
}
