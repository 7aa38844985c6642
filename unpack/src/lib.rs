//! The binary formats as a WebAssembly module that the page fetches only for a file that needs it.
//! Their code is the engine's own, included by path so that the engine stays one crate.

#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/text.rs"]
#[allow(dead_code, reason = "the engine uses the rest")]
mod text;

#[path = "../../src/table"]
#[allow(dead_code, reason = "the engine uses the rest")]
mod table {
    pub mod formats;
    pub mod limits;
    pub mod signature;
}

use error::Error;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use table::formats;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r"
export interface Source {
    readonly size: number;
    /** Fills `buffer` from the byte `start` on, and returns whether it could. */
    fill(start: number, buffer: Uint8Array): boolean;
}
export interface Sink {
    wants(name: string): boolean;
    beginText(name: string, size: number, sheet: boolean): void;
    text(piece: Uint8Array): void;
    beginArray(name: string, rows: number, columns: number, columnMajor: boolean, fields: string[]): void;
    numbers(numbers: Float64Array): void;
    passOver(name: string, what: string): void;
}";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Source")]
    pub type Source;
    #[wasm_bindgen(method, getter)]
    fn size(this: &Source) -> f64;
    #[wasm_bindgen(method)]
    fn fill(this: &Source, start: f64, buffer: &mut [u8]) -> bool;

    #[wasm_bindgen(typescript_type = "Sink")]
    pub type Sink;
    #[wasm_bindgen(method)]
    fn wants(this: &Sink, name: &str) -> bool;
    #[wasm_bindgen(method, catch, js_name = beginText)]
    fn begin_text(this: &Sink, name: &str, size: f64, sheet: bool) -> Result<(), JsValue>;
    #[wasm_bindgen(method, catch)]
    fn text(this: &Sink, piece: &[u8]) -> Result<(), JsValue>;
    #[wasm_bindgen(method, catch, js_name = beginArray)]
    fn begin_array(
        this: &Sink,
        name: &str,
        rows: f64,
        columns: f64,
        column_major: bool,
        fields: Vec<String>,
    ) -> Result<(), JsValue>;
    #[wasm_bindgen(method)]
    fn numbers(this: &Sink, numbers: &[f64]);
    #[wasm_bindgen(method, catch, js_name = passOver)]
    fn pass_over(this: &Sink, name: &str, what: &str) -> Result<(), JsValue>;
}

/// Throws a string for the user if the file cannot be read.
#[wasm_bindgen]
pub fn unpack(source: Source, mut sink: Sink) -> Result<(), JsValue> {
    let size = source.size() as u64;
    // Each read is a slow call to the browser.
    let mut file = BufReader::with_capacity(1 << 20, File { source, size, position: 0 });
    formats::read_file(&mut file, size, &mut sink).map_err(|error| error.0.into())
}

struct File {
    source: Source,
    size: u64,
    position: u64,
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.size.saturating_sub(self.position).min(buffer.len().min(1 << 22) as u64);
        if count > 0 && !self.source.fill(self.position as f64, &mut buffer[..count as usize]) {
            return Err(io::Error::other("it has changed since it was chosen"));
        }
        self.position += count;
        Ok(count as usize)
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.size.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

/// The engine throws strings for the user. Anything else is its crash, and has to stay one.
fn heard(outcome: Result<(), JsValue>) -> error::Result<()> {
    outcome.map_err(|thrown| {
        Error(thrown.as_string().unwrap_or_else(|| wasm_bindgen::throw_val(thrown)))
    })
}

impl formats::Sink for Sink {
    fn wants(&mut self, name: &str) -> bool {
        Sink::wants(self, name)
    }

    fn begin_text(&mut self, name: &str, size: u64, sheet: bool) -> error::Result<()> {
        heard(Sink::begin_text(self, name, size as f64, sheet))
    }

    fn text(&mut self, piece: &[u8]) -> error::Result<()> {
        heard(Sink::text(self, piece))
    }

    fn begin_array(
        &mut self,
        name: &str,
        [rows, columns]: [u64; 2],
        column_major: bool,
        fields: Vec<String>,
    ) -> error::Result<()> {
        heard(Sink::begin_array(self, name, rows as f64, columns as f64, column_major, fields))
    }

    fn numbers(&mut self, numbers: &[f64]) -> error::Result<()> {
        Sink::numbers(self, numbers);
        Ok(())
    }

    fn pass_over(&mut self, name: &str, what: &str) -> error::Result<()> {
        heard(Sink::pass_over(self, name, what))
    }
}
