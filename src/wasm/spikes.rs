//! Exports for reading a neural recording in the lead worker.

use super::worker::Data;
use crate::analysis::report::Source;
use crate::error::Error;
use crate::table::read;
use crate::table::spikes::raw::{PIECE, RawReader};
use crate::table::spikes::{self, SpikeSettings, Stimuli, counts};
use tsify::Ts;
use wasm_bindgen::prelude::*;

/// Bytes to read at a time.
#[wasm_bindgen(js_name = pieceSize)]
pub fn piece_size() -> usize {
    PIECE
}

/// Whether a file, going by its name and its first piece, is the stimulus table for the other file.
#[wasm_bindgen(js_name = isStimulusTable)]
pub fn is_stimulus_table(name: &str, start: &[u8]) -> bool {
    spikes::is_stimulus_table(name, start)
}

#[wasm_bindgen(js_name = isSpikeList)]
pub fn is_spike_list(start: &[u8]) -> bool {
    spikes::is_spike_list(start)
}

/// A stimulus table, waiting for its recording.
#[wasm_bindgen]
pub struct Experiment {
    stimuli: Stimuli,
    settings: SpikeSettings,
    source: Source,
}

#[wasm_bindgen]
impl Experiment {
    /// `files` names both files, as the user gave them.
    #[wasm_bindgen(constructor)]
    pub fn new(
        files: Vec<String>,
        name: &str,
        stimuli: &[u8],
        settings: Ts<SpikeSettings>,
    ) -> Result<Self, JsValue> {
        let settings = settings
            .to_rust()
            .map_err(|_| Error("The number of channels must be a whole number.".into()))?;
        let stimuli = Stimuli::read(&read::read(name, stimuli)?, &settings)?;
        Ok(Self {
            stimuli,
            source: Source::Files { files, spikes: Some(settings.clone()), reading: None },
            settings,
        })
    }

    #[wasm_bindgen(js_name = withSpikes)]
    pub fn with_spikes(self, name: &str, bytes: &[u8]) -> Result<Data, JsValue> {
        Ok(Data::new(counts::from_spikes(&read::read(name, bytes)?, self.stimuli)?, self.source))
    }

    #[wasm_bindgen(js_name = withVoltages)]
    pub fn with_voltages(self, start: &[u8]) -> Result<Voltages, JsValue> {
        Ok(Voltages {
            reader: RawReader::new(start, self.stimuli, &self.settings)?,
            source: self.source,
        })
    }
}

/// See [`RawReader`].
#[wasm_bindgen]
pub struct Voltages {
    reader: RawReader,
    source: Source,
}

#[wasm_bindgen]
impl Voltages {
    pub fn push(&mut self, piece: &[u8]) -> Result<(), JsValue> {
        Ok(self.reader.push(piece)?)
    }

    pub fn rewind(&mut self) -> Result<(), JsValue> {
        Ok(self.reader.rewind()?)
    }

    pub fn finish(self) -> Result<Data, JsValue> {
        Ok(Data::new(self.reader.finish()?, self.source))
    }
}
