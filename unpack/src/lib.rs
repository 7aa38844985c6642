//! The crate of file formats as a WebAssembly module, which the page fetches once there is a file.

use formats::{Flow, Meaning, Shape, Stop};
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r"
export interface Source {
    readonly size: number;
    /** Fills `buffer` from the byte `start` on, and returns whether it could. */
    fill(start: number, buffer: Uint8Array): boolean;
}
export interface Sink {
    encoding(): string | undefined;
    wants(name: string): boolean;
    beginText(name: string, size: number, sheet: boolean): boolean;
    text(piece: Uint8Array, bytes: number): boolean;
    beginArray(name: string, sides: Float64Array, columnMajor: boolean, parts: number, fields: string[]): boolean;
    numbers(numbers: Float64Array): void;
    explain(field: string, seconds: number | undefined, levels: Float64Array, labels: string[]): void;
    passOver(name: string, what: string): boolean;
    unreadable(cause: string, remedy: string, aboutEncoding: boolean): void;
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
    fn encoding(this: &Sink) -> Option<String>;
    #[wasm_bindgen(method)]
    fn wants(this: &Sink, name: &str) -> bool;
    #[wasm_bindgen(method, js_name = beginText)]
    fn begin_text(this: &Sink, name: &str, size: f64, sheet: bool) -> bool;
    #[wasm_bindgen(method)]
    fn text(this: &Sink, piece: &[u8], bytes: usize) -> bool;
    #[wasm_bindgen(method, js_name = beginArray)]
    fn begin_array(
        this: &Sink,
        name: &str,
        sides: Vec<f64>,
        column_major: bool,
        parts: u8,
        fields: Vec<String>,
    ) -> bool;
    #[wasm_bindgen(method)]
    fn numbers(this: &Sink, numbers: &[f64]);
    #[wasm_bindgen(method)]
    fn explain(
        this: &Sink,
        field: &str,
        seconds: Option<f64>,
        levels: Vec<f64>,
        labels: Vec<String>,
    );
    #[wasm_bindgen(method, js_name = passOver)]
    fn pass_over(this: &Sink, name: &str, what: &str) -> bool;
    #[wasm_bindgen(method)]
    fn unreadable(this: &Sink, cause: &str, remedy: &str, about_encoding: bool);
}

/// Hands the file to the sink, or tells it why that cannot be done.
#[wasm_bindgen]
pub fn unpack(source: Source, mut sink: Sink) {
    let size = source.size() as u64;
    // Each read is a slow call to the browser.
    let mut file = BufReader::with_capacity(1 << 20, File { source, size, position: 0 });
    if let Err(error) = formats::read_file(&mut file, size, &mut sink) {
        sink.unreadable(&error.cause, &error.remedy, error.about_encoding);
    }
}

/// See [`formats::first_text`].
#[wasm_bindgen(js_name = firstText)]
pub fn first_text(start: &[u8], encoding: Option<String>) -> Option<String> {
    formats::first_text(start, encoding.as_deref())
}

/// See [`formats::Decoder`].
#[wasm_bindgen]
pub struct Decoder(formats::Decoder);

#[wasm_bindgen]
impl Decoder {
    /// Undefined unless the file is text.
    pub fn of(start: &[u8], encoding: Option<String>) -> Option<Self> {
        formats::Decoder::new(start, encoding.as_deref()).ok().map(Self)
    }

    /// As UTF-8.
    pub fn push(&mut self, piece: &[u8]) -> Vec<u8> {
        self.0.push(piece).into_bytes()
    }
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

fn flow(goes_on: bool) -> Flow {
    if goes_on { Ok(()) } else { Err(Stop) }
}

impl formats::Sink for Sink {
    fn encoding(&self) -> Option<String> {
        Sink::encoding(self)
    }

    fn wants(&mut self, name: &str) -> bool {
        Sink::wants(self, name)
    }

    fn begin_text(&mut self, name: &str, size: u64, sheet: bool) -> Flow {
        flow(Sink::begin_text(self, name, size as f64, sheet))
    }

    fn text(&mut self, piece: &str, bytes: usize) -> Flow {
        flow(Sink::text(self, piece.as_bytes(), bytes))
    }

    fn begin_array(
        &mut self,
        name: &str,
        Shape { sides, column_major, parts, fields }: Shape,
    ) -> Flow {
        let sides = sides.into_iter().map(|side| side as f64).collect();
        flow(Sink::begin_array(self, name, sides, column_major, parts as u8, fields))
    }

    fn numbers(&mut self, numbers: &[f64]) {
        Sink::numbers(self, numbers);
    }

    fn explain(&mut self, field: &str, meaning: Meaning) {
        match meaning {
            Meaning::Time(seconds) => Sink::explain(self, field, Some(seconds), vec![], vec![]),
            Meaning::Levels(levels) => Sink::explain(self, field, None, levels, vec![]),
            Meaning::Labels(labels) => Sink::explain(self, field, None, vec![], labels),
        }
    }

    fn pass_over(&mut self, name: &str, what: &str) -> Flow {
        flow(Sink::pass_over(self, name, what))
    }
}
