//! Exports that turn files into a table.

use super::analysis::Data;
use super::{defect, memory, to_js};
use crate::data::{self, Source};
use crate::error::error;
use crate::read::reader::Reader;
use crate::read::reading::Reading;
use crate::recording::preview::preview;
use formats::Sink;
use tsify::Ts;
use wasm_bindgen::prelude::*;

/// See [`Reader`]. It is also the `Sink` of the module `unpack`, and returns whether it wants more.
#[wasm_bindgen]
pub struct Files {
    pub(super) reader: Reader,
    names: Vec<String>,
    pub(super) reading: Option<Reading>,
}

#[wasm_bindgen]
impl Files {
    #[wasm_bindgen(constructor)]
    pub fn new(reading: Ts<Reading>) -> Result<Self, JsValue> {
        let reading = reading.to_rust().map_err(|_| {
            error!(
                "The header line or the stride cannot be used.";
                Header: "give a whole number for the header line";
                Stride: "one for the stride"
            )
        })?;
        Ok(Self {
            reader: Reader::new(&reading, memory()),
            names: Vec::new(),
            reading: reading.settled(),
        })
    }

    #[wasm_bindgen(js_name = beginFile)]
    pub fn begin_file(&mut self, name: &str, size: f64) -> Result<(), JsValue> {
        self.names.push(name.to_owned());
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
        rows: f64,
        columns: f64,
        column_major: bool,
        fields: Vec<String>,
    ) -> bool {
        self.reader.begin_array(name, [rows as u64, columns as u64], column_major, fields).is_ok()
    }

    pub fn numbers(&mut self, numbers: &[f64]) {
        self.reader.numbers(numbers);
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

    pub fn finish(self) -> Result<Data, JsValue> {
        let source = Source::Files { files: self.names, spikes: None, reading: self.reading };
        Ok(Data(data::Data { table: self.reader.finish()?, source }))
    }
}

#[wasm_bindgen]
impl Data {
    #[wasm_bindgen(unchecked_return_type = "Preview")]
    pub fn preview(&self) -> Result<JsValue, JsValue> {
        to_js(&preview(&self.0.table)?)
    }
}
