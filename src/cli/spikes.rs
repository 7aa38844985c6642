//! `caplab spikes`.

use super::output::Outputs;
use super::{files, terminal};
use crate::error::Result;
use crate::export::tables;
use crate::table::signature::Format;
use crate::table::spikes::raw::RawReader;
use crate::table::spikes::{self, SpikeSettings, Stimuli, counts};
use std::fs::File;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// Sorted spikes, with the columns time and channel; or raw voltages, with a row for each
    /// sample
    file: PathBuf,
    /// A table with the time and the amplitude of each stimulus
    #[arg(long, value_name = "FILE")]
    stimuli: PathBuf,
    #[command(flatten)]
    settings: SpikeSettings,
}

pub fn run(Arguments { file, stimuli, settings }: Arguments) -> Result<()> {
    Outputs::sparing(&[file.clone(), stimuli.clone()])?;
    let stimuli = Stimuli::read(&files::table(&stimuli)?, &settings)?;
    let start = files::piece(&File::open(&file).map_err(files::unreadable(&file))?, &file)?;
    let is_packed = settings.channels.is_none() && Format::of(&start).is_some();
    let table = if spikes::is_spike_list(&start) || is_packed {
        counts::from_spikes(&files::table(&file)?, stimuli)?
    } else {
        let mut reader = RawReader::new(&start, stimuli, &settings)?;
        feed(&mut reader, &file)?;
        reader.rewind()?;
        feed(&mut reader, &file)?;
        reader.finish()?
    };
    let columns: Vec<_> =
        table.columns.into_iter().map(|column| (column.name, column.values)).collect();
    terminal::print(|out| tables::series(out, &columns))
}

fn feed(reader: &mut RawReader, path: &Path) -> Result<()> {
    let file = File::open(path).map_err(files::unreadable(path))?;
    loop {
        match files::piece(&file, path)? {
            piece if piece.is_empty() => return Ok(()),
            piece => reader.push(&piece)?,
        }
    }
}
