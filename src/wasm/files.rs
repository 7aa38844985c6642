//! Exports that turn files into a table.

use super::to_js;
use super::worker::Data;
use crate::analysis::preview::preview;
use crate::analysis::report::Source;
use crate::error::Error;
use crate::table::read::Reader;
use crate::table::reading::Reading;
use crate::table::signature::Format;
use tsify::Ts;
use wasm_bindgen::prelude::*;

/// Whether a file with this start needs the module `unpack`.
#[wasm_bindgen(js_name = isPacked)]
pub fn is_packed(start: &[u8]) -> bool {
    Format::of(start).is_some()
}

/// See [`Reader`]. It is also the `Sink` of the module `unpack`.
#[wasm_bindgen]
pub struct Files {
    pub(super) reader: Reader,
    names: Vec<String>,
    reading: Option<Reading>,
}

#[wasm_bindgen]
impl Files {
    #[wasm_bindgen(constructor)]
    pub fn new(reading: Ts<Reading>) -> Result<Self, JsValue> {
        let reading = reading.to_rust().map_err(|_| {
            Error(
                "The header line (--header) and the stride (--stride) must be whole numbers."
                    .into(),
            )
        })?;
        Ok(Self { reader: Reader::new(&reading), names: Vec::new(), reading: reading.settled() })
    }

    #[wasm_bindgen(js_name = beginFile)]
    pub fn begin_file(&mut self, name: &str, size: f64) -> Result<(), JsValue> {
        self.names.push(name.to_owned());
        Ok(self.reader.begin_file(name, size as u64)?)
    }

    pub fn wants(&mut self, name: &str) -> bool {
        self.reader.wants(name)
    }

    #[wasm_bindgen(js_name = beginText)]
    pub fn begin_text(&mut self, name: &str, size: f64, sheet: bool) -> Result<(), JsValue> {
        Ok(self.reader.begin_text(name, size as u64, sheet)?)
    }

    pub fn text(&mut self, piece: &[u8]) -> Result<(), JsValue> {
        Ok(self.reader.text(piece)?)
    }

    #[wasm_bindgen(js_name = beginArray)]
    pub fn begin_array(
        &mut self,
        name: &str,
        rows: f64,
        columns: f64,
        column_major: bool,
        fields: Vec<String>,
    ) -> Result<(), JsValue> {
        Ok(self.reader.begin_array(name, ([rows as u64, columns as u64], column_major), fields)?)
    }

    pub fn numbers(&mut self, numbers: &[f64]) {
        self.reader.numbers(numbers);
    }

    #[wasm_bindgen(js_name = passOver)]
    pub fn pass_over(&mut self, name: &str, what: &str) -> Result<(), JsValue> {
        Ok(self.reader.pass_over(name, what)?)
    }

    #[wasm_bindgen(js_name = endFile)]
    pub fn end_file(&mut self) -> Result<(), JsValue> {
        Ok(self.reader.end_file()?)
    }

    pub fn finish(self) -> Result<Data, JsValue> {
        let source = Source::Files { files: self.names, spikes: None, reading: self.reading };
        Ok(Data::new(self.reader.finish()?, source))
    }
}

#[wasm_bindgen]
impl Data {
    #[wasm_bindgen(unchecked_return_type = "Preview")]
    pub fn preview(&self) -> Result<JsValue, JsValue> {
        to_js(&preview(&self.table)?)
    }
}
