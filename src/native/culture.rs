//! The synthetic culture as the files that a lab would have, for trying `caplab spikes`.

use super::output::{Earlier, Outputs};
use crate::error::Result;
use crate::report::tables;
use crate::systems::Simulation;
use crate::systems::culture::{Culture, OFFSET};
use std::io::{self, Write};
use std::path::PathBuf;

const STIMULI: [&str; 2] = ["time [s]", "amplitude [mV]"];
const SPIKES: [&str; 2] = ["time [s]", "channel"];

#[derive(Default, serde::Deserialize, clap::Args)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct LabFiles {
    /// Also write the stimulus table to this CSV file
    #[arg(long, value_name = "FILE")]
    stimuli: Option<PathBuf>,
    /// Also write the spike times to this CSV file
    #[arg(long, value_name = "FILE")]
    spikes: Option<PathBuf>,
    /// Also write raw voltages to this file: interleaved 16-bit integers, 20,000 frames a second
    #[arg(long, value_name = "FILE")]
    voltages: Option<PathBuf>,
}

type Writer = fn(&mut dyn Write, Culture) -> io::Result<()>;

pub fn write(simulation: &Simulation, files: LabFiles) -> Result<()> {
    let kinds: [(_, Earlier, Writer); 3] = [
        (files.stimuli, &were_stimuli, stimuli),
        (files.spikes, &were_spikes, spikes),
        (files.voltages, &were_voltages, voltages),
    ];
    let mut outputs = Outputs::sparing(&[])?;
    for (path, earlier, _) in &kinds {
        path.iter().try_for_each(|path| outputs.claim(path, earlier))?;
    }
    for (path, _, write) in kinds {
        // Each file needs the culture from its start.
        if let Some((path, culture)) = path.zip(Culture::of(simulation)?) {
            outputs.write(&path, |out| write(out, culture))?;
        }
    }
    outputs.finish()
}

fn stimuli(out: &mut dyn Write, culture: Culture) -> io::Result<()> {
    let row =
        |(time, zeta): (f64, f64)| vec![time.to_string(), culture.millivolts(zeta).to_string()];
    let head = STIMULI.map(String::from).into();
    tables::rows(out, [head].into_iter().chain(culture.stimuli().into_iter().map(row)))
}

fn spikes(out: &mut dyn Write, mut culture: Culture) -> io::Result<()> {
    let rows = culture.stimuli().into_iter().flat_map(|(time, zeta)| {
        let mut rows = Vec::new();
        culture.stimulate(zeta, |channel, ms| {
            let time = time + (ms as f64 + 0.5) / 1000.0;
            rows.push(vec![format!("{time:.4}"), (channel + 1).to_string()]);
        });
        rows
    });
    tables::rows(out, [SPIKES.map(String::from).into()].into_iter().chain(rows))
}

fn voltages(out: &mut dyn Write, mut culture: Culture) -> io::Result<()> {
    let values = culture.stimuli().into_iter().flat_map(|(_, zeta)| culture.record(zeta));
    values
        .map(|microvolts| (microvolts.round() as i16).to_le_bytes())
        .try_for_each(|bytes| out.write_all(&bytes))
}

/// A lab's own files may have the same names and columns, so ours are known by their values.
fn first_rows(start: &[u8], names: [&str; 2]) -> Option<Vec<csv::StringRecord>> {
    let mut reader = csv::Reader::from_reader(start);
    (*reader.headers().ok()? == names[..]).then(|| reader.records().take(100).flatten().collect())
}

/// They start at 0 exactly, and their amplitudes have more digits than an instrument gives.
fn were_stimuli(start: &[u8]) -> bool {
    first_rows(start, STIMULI).is_some_and(|rows| {
        rows.first().is_some_and(|row| &row[0] == "0") && rows.iter().all(|row| row[1].len() > 10)
    })
}

/// Each lies in the very middle of its millisecond.
fn were_spikes(start: &[u8]) -> bool {
    let is_centred =
        |time: &str| time.split_once('.').is_some_and(|(_, f)| f.len() == 4 && f.ends_with('5'));
    first_rows(start, SPIKES).is_some_and(|rows| rows.iter().all(|row| is_centred(&row[0])))
}

/// They open with the artefact: a level above the offset, as long below it, and then the offset.
fn were_voltages(start: &[u8]) -> bool {
    const NOISE: f32 = 50.0;
    let values =
        start.as_chunks().0.iter().map(|&pair| f32::from(i16::from_le_bytes(pair)) - OFFSET);
    let values: Vec<f32> = values.collect();
    let Some(half) = values.iter().position(|x| (x - values[0]).abs() > NOISE) else {
        return false;
    };
    let expected = [-values[0]].repeat(half).into_iter().chain([0.0]);
    half % 4 == 0
        && values.len() > 2 * half
        && values[half..].iter().zip(expected).all(|(x, level)| (x - level).abs() < NOISE)
}
