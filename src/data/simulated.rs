//! A simulation as a table to analyse.

use super::{Data, Source};
use crate::error::{Result, error};
use crate::memory::Memory;
use crate::settings::{Settings, task_column};
use crate::spikes::counts::GLIMPSE;
use crate::spikes::detect::Detector;
use crate::spikes::{SpikeSettings, Stimuli};
use crate::systems::culture::{Culture, SAMPLE_RATE};
use crate::systems::{Simulation, equations};
use crate::table::{Content, Table};

impl Data {
    /// A typed model's columns have their roles whatever the user has called them.
    pub(crate) fn with_roles(&self, given: &Settings) -> Settings {
        let mut settings = given.clone();
        if matches!(&self.source, Source::Simulation { simulation } if simulation.system == equations::SYSTEM.name)
        {
            let task = given.task.as_deref().and_then(task_column);
            let observed = self.table.columns[1..]
                .iter()
                .filter(|column| column.content == Content::Numbers)
                .map(|column| column.name.clone());
            let states: Vec<_> =
                observed.filter(|name| name != "trial" && task != Some(name)).collect();
            if !states.is_empty() && given.input.is_none() {
                settings.input = Some(vec!["input".into()]);
                settings.states.get_or_insert(states);
                settings.time.get_or_insert_default();
            }
        }
        settings
    }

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
