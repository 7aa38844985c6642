//! `caplab spikes`.

use super::flags::SpikeFlags;
use super::terminal::Terminal;
use super::{print, terminal};
use crate::data::files;
use crate::error::Result;
use crate::finding::Warning;
use crate::native::Outputs;
use crate::report::tables;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Sorted spikes: their times, with or without a channel; or raw voltages, with a row for each
    /// sample
    file: PathBuf,
    /// A table with the time and the amplitude of each stimulus, or of each sample of a continuous one
    #[arg(long, value_name = "FILE")]
    stimuli: PathBuf,
    #[command(flatten)]
    settings: SpikeFlags,
    /// The encoding of text, such as shift_jis or gbk [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

pub fn run(Arguments { file, stimuli, settings, encoding }: Arguments) -> Result<()> {
    Outputs::sparing(&[file.clone(), stimuli.clone()])?;
    let line = Terminal::new();
    let table = files::spike_counts([&file, &stimuli], (&settings.into(), encoding), &|share| {
        line.show("Reading", share)
    })?;
    drop(line);
    table.notes.iter().for_each(|note| terminal::say(format_args!("note: {note}")));
    for (code, message) in &table.warnings {
        let flag = match *code {
            "spikes-blanked" => " (--blank 0)",
            "unit-guessed" => " (--time-unit)",
            _ => "",
        };
        print::warning(
            "",
            &Warning::new(code, format!("{}{flag}.", message.trim_end_matches('.'))),
        );
    }
    let columns: Vec<_> =
        table.columns.into_iter().map(|column| (column.name, column.values)).collect();
    terminal::print(|out| tables::series(out, &columns))
}
