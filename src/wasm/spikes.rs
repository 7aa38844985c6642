//! Exports for reading a neural recording in the lead worker.

use super::files::Files;
use super::worker::Data;
use crate::analysis::report::Source;
use crate::error::Error;
use crate::table::spikes::raw::{PIECE, RawReader};
use crate::table::spikes::{self, SpikeSettings, Stimuli, counts};
use tsify::Ts;
use wasm_bindgen::prelude::*;

/// Bytes to read at a time.
#[wasm_bindgen(js_name = pieceSize)]
pub fn piece_size() -> usize {
    PIECE
}

/// Which of two files is the stimulus table for the other, going by their names, first pieces and
/// sizes.
#[wasm_bindgen(js_name = stimulusTable)]
pub fn stimulus_table(
    names: Vec<String>,
    first: &[u8],
    second: &[u8],
    sizes: &[f64],
    settings: Ts<SpikeSettings>,
) -> Option<usize> {
    let files =
        [(0, first), (1, second)].map(|(at, start)| (&names[at][..], start, sizes[at] as u64));
    spikes::stimulus_table(files, &settings.to_rust().unwrap_or_default())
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
    /// `files` names the recording, and then the stimulus table.
    #[wasm_bindgen(constructor)]
    pub fn new(
        files: Vec<String>,
        stimuli: Files,
        settings: Ts<SpikeSettings>,
    ) -> Result<Self, JsValue> {
        let settings = settings
            .to_rust()
            .map_err(|_| Error("The number of channels must be a whole number.".into()))?;
        let stimuli = Stimuli::read(&stimuli.reader.events()?, &settings)?;
        Ok(Self {
            stimuli,
            source: Source::Files { files, spikes: Some(settings.clone()), reading: None },
            settings,
        })
    }

    #[wasm_bindgen(js_name = withSpikes)]
    pub fn with_spikes(self, spikes: Files) -> Result<Data, JsValue> {
        Ok(Data::new(counts::from_spikes(&spikes.reader.events()?, self.stimuli)?, self.source))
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
