//! A simulation as a table to analyse.

use super::run::memory::check_simulation;
use crate::error::Result;
use crate::systems::Simulation;
use crate::systems::culture::{Culture, SAMPLE_RATE};
use crate::table::Table;
use crate::table::spikes::{SpikeSettings, Stimuli, counts::GLIMPSE, detect::Detector};

/// The synthetic culture's first moments also go through spike detection as raw voltages, so that
/// the page can show those steps.
pub fn table(simulation: &Simulation) -> Result<Table> {
    let mut table = Table::of_numbers(simulation.run_if(&check_simulation)?);
    if let Some(mut culture) = Culture::of(simulation)?.filter(|_| table.rows() > GLIMPSE) {
        let (times, inputs): (Vec<f64>, Vec<f64>) =
            culture.stimuli().into_iter().take(GLIMPSE + 1).unzip();
        let frames: Vec<f32> = inputs.iter().flat_map(|&zeta| culture.record(zeta)).collect();
        let settings = SpikeSettings::default();
        let stimuli = Stimuli::new(times, inputs, &settings)?;
        let mut detector = Detector::new(stimuli, culture.channels, (0.0, SAMPLE_RATE), &settings)?;
        detector.push(&frames);
        detector.rewind();
        detector.push(&frames);
        table.glimpse = detector.finish(culture.names())?.glimpse;
    }
    Ok(table)
}
