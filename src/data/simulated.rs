//! A simulation as a table to analyse.

use super::{Data, Source};
use crate::error::Result;
use crate::memory::Memory;
use crate::spikes::counts::GLIMPSE;
use crate::spikes::detect::Detector;
use crate::spikes::{SpikeSettings, Stimuli};
use crate::systems::Simulation;
use crate::systems::culture::{Culture, SAMPLE_RATE};
use crate::table::Table;

impl Data {
    /// The synthetic culture's first moments also go through spike detection as raw voltages, so that
    /// the page can show those steps.
    pub(crate) fn simulated(simulation: &Simulation, memory: Memory) -> Result<Self> {
        let mut table = Table::of_numbers(simulation.run(memory)?);
        if let Some(mut culture) = Culture::of(simulation)?.filter(|_| table.rows() > GLIMPSE) {
            let (times, inputs): (Vec<f64>, Vec<f64>) =
                culture.stimuli().into_iter().take(GLIMPSE + 1).unzip();
            let frames: Vec<f32> = inputs.iter().flat_map(|&zeta| culture.record(zeta)).collect();
            let settings = SpikeSettings::default();
            let stimuli = Stimuli::new(times, inputs, &settings)?;
            let mut detector =
                Detector::new(stimuli, culture.channels, (0.0, SAMPLE_RATE), &settings)?;
            detector.push(&frames);
            detector.rewind();
            detector.push(&frames);
            table.glimpse = detector.finish(culture.names())?.glimpse;
        }
        Ok(Self { table, source: Source::Simulation { simulation: simulation.clone() } })
    }
}
