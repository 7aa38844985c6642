//! The synthetic culture as the files that a lab would have, for trying `caplab spikes`.

use super::files;
use crate::error::Result;
use crate::systems::Simulation;
use crate::systems::culture::Culture;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Outputs {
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

pub fn write(simulation: &Simulation, outputs: Outputs) -> Result<()> {
    // Each file needs the culture from its start.
    let fresh = || {
        Culture::of(simulation).map(|culture| culture.expect("only the culture has these options"))
    };
    if let Some(path) = outputs.stimuli {
        let culture = fresh()?;
        files::write(&path, |out| {
            writeln!(out, "time [s],amplitude [mV]")?;
            culture
                .stimuli()
                .into_iter()
                .try_for_each(|(time, zeta)| writeln!(out, "{time},{}", culture.millivolts(zeta)))
        })?;
    }
    if let Some(path) = outputs.spikes {
        let mut culture = fresh()?;
        files::write(&path, |out| {
            writeln!(out, "time [s],channel")?;
            culture.stimuli().into_iter().try_for_each(|(time, zeta)| {
                let mut spikes = Vec::new();
                culture.stimulate(zeta, |channel, ms| {
                    spikes.push((time + (ms as f64 + 0.5) / 1000.0, channel + 1))
                });
                spikes
                    .into_iter()
                    .try_for_each(|(time, channel)| writeln!(out, "{time:.4},{channel}"))
            })
        })?;
    }
    if let Some(path) = outputs.voltages {
        let mut culture = fresh()?;
        files::write(&path, |out| {
            let values = culture.stimuli().into_iter().flat_map(|(_, zeta)| culture.record(zeta));
            values
                .map(|microvolts| (microvolts.round() as i16).to_le_bytes())
                .try_for_each(|bytes| out.write_all(&bytes))
        })?;
    }
    Ok(())
}
