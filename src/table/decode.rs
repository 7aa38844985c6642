//! Bytes to text with plain line ends, or the reason why they are not text.

use crate::error::{Result, refuse};
use std::borrow::Cow;

const SIGNATURES: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a spreadsheet or zip archive"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook"),
    (b"\x1F\x8B", "gzip-compressed"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"MATLAB ", "a MATLAB file"),
    (b"\x89HDF", "an HDF5 file"),
    (b"%PDF", "a PDF document"),
];

pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    const REMEDY: &str = "Export it as CSV or tab-separated text, with one row for each time step.";
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        refuse!("The file is {kind}: binary data, not a text table. {REMEDY}");
    }
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            let latin1 = |_| Cow::Owned(bytes.iter().map(|&byte| char::from(byte)).collect());
            str::from_utf8(bytes).map_or_else(latin1, Cow::Borrowed)
        }
    };
    let is_control = |c: char| c == '\u{FFFD}' || (c < ' ' && !c.is_ascii_whitespace());
    let start = text.chars().take(4096);
    if start.clone().filter(|&c| is_control(c)).count() * 50 > start.count() {
        refuse!("The file holds binary data, not a text table. {REMEDY}");
    }
    if text.trim().is_empty() {
        refuse!("The file is empty. It needs a column for the input and one for each state.");
    }
    let lone_return = text.match_indices('\r').any(|(at, _)| !text[at + 1..].starts_with('\n'));
    Ok(if lone_return { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
    String::from_utf16_lossy(&units).into()
}
