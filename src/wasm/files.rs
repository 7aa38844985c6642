//! Exports that turn files into a table.

use super::to_js;
use super::worker::Data;
use crate::analysis::preview::preview;
use crate::analysis::report::Source;
use crate::table::{Table, read};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
impl Data {
    pub fn empty() -> Self {
        Self::new(Table::default(), Source::files(Vec::new()))
    }

    /// Throws if a file is too large to be loaded.
    #[wasm_bindgen(js_name = checkSize)]
    pub fn check_size(name: &str, bytes: f64) -> Result<(), JsValue> {
        Ok(read::check_size(name, bytes as u64)?)
    }

    #[wasm_bindgen(js_name = addFile)]
    pub fn add_file(&mut self, name: String, bytes: &[u8]) -> Result<(), JsValue> {
        self.table.append(read::read(&name, bytes)?, &name)?;
        if let Source::Files { files: names, .. } = &mut self.source {
            names.push(name);
        }
        Ok(())
    }

    #[wasm_bindgen(unchecked_return_type = "Preview")]
    pub fn preview(&self) -> Result<JsValue, JsValue> {
        to_js(&preview(&self.table)?)
    }
}
