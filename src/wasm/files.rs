//! Exports that turn files into a table.

use super::analysis::Data;
use super::{defect, memory, to_js};
use crate::arrange::Told;
use crate::data;
use crate::error::error;
use crate::read::reader::Reader;
use crate::read::reading::Reading;
use crate::recording::preview::{self, preview};
use crate::spikes::SpikeSettings;
use formats::{Meaning, Parts, Shape, Sink};
use tsify::Ts;
use wasm_bindgen::prelude::*;

pub fn spike_settings(given: Ts<SpikeSettings>) -> crate::error::Result<SpikeSettings> {
    given
        .to_rust()
        .map_err(|_| error!("The number of channels cannot be used."; "give a whole number"))
}

/// See [`Reader`]. It is also the `Sink` of the module `unpack`, and returns whether it wants more.
#[wasm_bindgen]
pub struct Files {
    pub(super) reader: Reader,
    names: Vec<String>,
    pub(super) reading: Reading,
}

#[wasm_bindgen]
impl Files {
    #[wasm_bindgen(constructor)]
    pub fn new(reading: Ts<Reading>) -> Result<Self, JsValue> {
        let reading = reading.to_rust().map_err(|_| {
            error!(
                "The header line, the stride or the number of nodes cannot be used.";
                Header: "give a whole number for the header line";
                Stride: "one for the stride";
                Nodes: "one for the nodes"
            )
        })?;
        Ok(Self { reader: Reader::new(&reading, memory()), names: Vec::new(), reading })
    }

    pub fn takes(&mut self, name: &str) -> bool {
        let outermost = name.split('/').next().unwrap_or(name);
        if outermost == name || self.names.last().is_none_or(|last| last != outermost) {
            self.names.push(outermost.to_owned());
        }
        self.reader.takes(name)
    }

    #[wasm_bindgen(js_name = beginFile)]
    pub fn begin_file(&mut self, name: &str, size: f64) -> Result<(), JsValue> {
        Ok(self.reader.begin_file(name, size as u64)?)
    }

    pub fn encoding(&self) -> Option<String> {
        self.reader.encoding()
    }

    pub fn wants(&mut self, name: &str) -> bool {
        self.reader.wants(name)
    }

    #[wasm_bindgen(js_name = beginText)]
    pub fn begin_text(&mut self, name: &str, size: f64, sheet: bool) -> bool {
        self.reader.begin_text(name, size as u64, sheet).is_ok()
    }

    /// The piece comes as UTF-8, which spares turning it into a JavaScript string and back.
    pub fn text(&mut self, piece: &[u8], bytes: usize) -> Result<bool, JsValue> {
        Ok(self.reader.text(str::from_utf8(piece).map_err(defect)?, bytes).is_ok())
    }

    #[wasm_bindgen(js_name = beginArray)]
    pub fn begin_array(
        &mut self,
        name: &str,
        sides: Vec<f64>,
        column_major: bool,
        parts: u8,
        fields: Vec<String>,
    ) -> bool {
        let sides = sides.into_iter().map(|side| side as u64).collect();
        let parts = [Parts::Real, Parts::Paired, Parts::Apart][usize::from(parts)];
        self.reader.begin_array(name, Shape { sides, column_major, parts, fields }).is_ok()
    }

    pub fn numbers(&mut self, numbers: &[f64]) {
        self.reader.numbers(numbers);
    }

    pub fn explain(
        &mut self,
        field: &str,
        seconds: Option<f64>,
        levels: Vec<f64>,
        labels: Vec<String>,
    ) {
        let codes =
            if labels.is_empty() { Meaning::Levels(levels) } else { Meaning::Labels(labels) };
        self.reader.explain(field, seconds.map_or(codes, Meaning::Time));
    }

    #[wasm_bindgen(js_name = passOver)]
    pub fn pass_over(&mut self, name: &str, what: &str) -> bool {
        self.reader.pass_over(name, what).is_ok()
    }

    pub fn unreadable(&mut self, cause: String, remedy: String, about_encoding: bool) {
        self.reader.unreadable(formats::Error { cause, remedy, about_encoding });
    }

    #[wasm_bindgen(js_name = endFile)]
    pub fn end_file(&mut self) -> Result<(), JsValue> {
        Ok(self.reader.end_file()?)
    }

    /// Files that are `pooled` are one recording, whatever their names say.
    pub fn finish(self, spikes: Ts<SpikeSettings>, pooled: bool) -> Result<Data, JsValue> {
        let (told, spikes) =
            (Told { is_pooled: pooled, ..(&self.reading).into() }, spike_settings(spikes)?);
        Ok(Data(data::Data::read(self.reader.finish()?, (self.names, told), spikes, memory())?))
    }
}

#[wasm_bindgen]
impl Data {
    #[wasm_bindgen(unchecked_return_type = "Preview")]
    pub fn preview(&self) -> Result<JsValue, JsValue> {
        to_js(&preview(&self.0.table)?)
    }
}

#[wasm_bindgen(js_name = isSameDrive)]
pub fn is_same_drive(a: &[f64], b: &[f64]) -> bool {
    preview::is_same_drive(a, b)
}
