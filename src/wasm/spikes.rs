//! Exports for reading a neural recording in the lead worker.

use super::analysis::Data;
use super::files::{Files, spike_settings};
use super::memory;
use crate::arrange;
use crate::data::{self, Source};
use crate::spikes::glance::{self, Glance};
use crate::spikes::raw::{PIECE, RawReader};
use crate::spikes::{SpikeSettings, Stimuli};
use tsify::Ts;
use wasm_bindgen::prelude::*;

/// Bytes to read at a time.
#[wasm_bindgen(js_name = pieceSize)]
pub fn piece_size() -> usize {
    PIECE
}

/// See [`Glance`].
#[wasm_bindgen]
pub struct FirstLook {
    name: String,
    size: u64,
    start: Vec<u8>,
    text: Option<String>,
}

#[wasm_bindgen]
impl FirstLook {
    #[wasm_bindgen(constructor)]
    pub fn new(name: String, size: f64, start: Vec<u8>, text: Option<String>) -> Self {
        Self { name, size: size as u64, start, text }
    }
}

/// Which of two files is the stimulus table for the other.
#[wasm_bindgen(js_name = stimulusTable)]
pub fn stimulus_table(a: FirstLook, b: FirstLook, settings: Ts<SpikeSettings>) -> Option<usize> {
    let files = [&a, &b].map(|FirstLook { name, size, start, text }| Glance {
        name,
        size: *size,
        start,
        text: text.as_deref(),
    });
    glance::stimulus_table(files, &settings.to_rust().unwrap_or_default())
}

/// A stimulus table, waiting for its voltages.
#[wasm_bindgen]
pub struct Experiment {
    stimuli: Stimuli,
    settings: SpikeSettings,
    source: Source,
}

#[wasm_bindgen]
impl Experiment {
    /// `files` names the recording, and then the stimulus table.
    #[wasm_bindgen(constructor)]
    pub fn new(
        files: Vec<String>,
        stimuli: Files,
        settings: Ts<SpikeSettings>,
    ) -> Result<Self, JsValue> {
        let settings = spike_settings(settings)?;
        let (reading, table) = (
            stimuli.reading.settled(),
            arrange::spikes::table(stimuli.reader.finish()?, memory())?,
        );
        let stimuli = Stimuli::read(&table, &settings, 1.0, memory())?;
        Ok(Self {
            stimuli,
            source: Source::Files { files, spikes: Some(settings.clone()), reading },
            settings,
        })
    }

    #[wasm_bindgen(js_name = withVoltages)]
    pub fn with_voltages(self, start: Option<String>) -> Result<Voltages, JsValue> {
        Ok(Voltages {
            reader: RawReader::new(start.as_deref(), self.stimuli, &self.settings)?,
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
    #[wasm_bindgen(getter, js_name = isText)]
    pub fn is_text(&self) -> bool {
        self.reader.is_text()
    }

    pub fn push(&mut self, piece: &[u8]) -> Result<(), JsValue> {
        Ok(self.reader.push(piece)?)
    }

    pub fn rewind(&mut self) -> Result<(), JsValue> {
        Ok(self.reader.rewind()?)
    }

    pub fn finish(self) -> Result<Data, JsValue> {
        Ok(Data(data::Data { table: self.reader.finish()?, source: self.source }))
    }
}
