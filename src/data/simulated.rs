//! A simulation as a table to analyse.

use super::{Data, Source};
use crate::error::{Result, error};
use crate::memory::Memory;
use crate::spikes::counts::GLIMPSE;
use crate::spikes::detect::Detector;
use crate::spikes::{SpikeSettings, Stimuli};
use crate::systems::Simulation;
use crate::systems::culture::{Culture, SAMPLE_RATE};
use crate::table::{Content, Table};

impl Data {
    /// The synthetic culture's first moments also go through spike detection as raw voltages, so that
    /// the page can show those steps.
    pub(crate) fn simulated(simulation: &Simulation, memory: Memory) -> Result<Self> {
        let mut table = Table::of_numbers(simulation.run(memory)?);
        let is_still = |state: usize| table.columns[state].content == Content::Constant;
        if is_still(1) && (2..=simulation.states()?).all(is_still) {
            let title = simulation.checked()?.0.title;
            table.columns[1].flaw = Some(error!(
                "With these parameters, the states of the {title} never change.";
                "raise the gain or strength of its input above 0"
            ));
        }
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
