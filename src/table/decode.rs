//! Bytes to text with plain line ends, or the reason why they are not text.

use crate::error::{Result, refuse};

/// Bytes that are enough to tell the encoding, and text from other data.
const START: usize = 4096;

const UNREADABLE: [(&[u8], &str); 6] = [
    (b"\xD0\xCF\x11\xE0", "an Excel workbook in the old .xls format, or with a password"),
    (b"%PDF", "a PDF document"),
    (b"PAR1", "a Parquet table"),
    (b"TDSm", "a LabVIEW TDMS recording"),
    (b"\xFD7zXZ", "xz-compressed"),
    (b"7z\xBC\xAF", "a 7-Zip archive"),
];

#[derive(Clone, Copy)]
enum Encoding {
    /// UTF-8, in which any other byte counts as Latin-1.
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

/// The text does not depend on how the bytes are cut into pieces.
#[derive(Default)]
pub struct Decoder {
    encoding: Option<Encoding>,
    /// The start of the file, or of a character that the next piece completes.
    rest: Vec<u8>,
    after_return: bool,
}

pub fn decode(bytes: &[u8]) -> Result<String> {
    Decoder::default().push(bytes, true)
}

impl Decoder {
    pub fn push(&mut self, piece: &[u8], is_last: bool) -> Result<String> {
        self.rest.extend_from_slice(piece);
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None if self.rest.len() < START && !is_last => return Ok(String::new()),
            None => {
                let (encoding, mark) = detect(&self.rest[..self.rest.len().min(START)])?;
                self.rest.drain(..mark);
                *self.encoding.insert(encoding)
            }
        };
        let end = if is_last { self.rest.len() } else { encoding.whole(&self.rest) };
        let mut text = encoding.text(&self.rest[..end]);
        self.rest.drain(..end);
        if !text.is_empty() {
            if std::mem::replace(&mut self.after_return, text.ends_with('\r'))
                && text.starts_with('\n')
            {
                text.remove(0);
            }
            if text.contains('\r') {
                text = text.replace("\r\n", "\n").replace('\r', "\n");
            }
        }
        Ok(text)
    }
}

/// The encoding, and the length of its byte-order mark.
fn detect(start: &[u8]) -> Result<(Encoding, usize)> {
    const REMEDY: &str = "Save it as CSV, .xlsx, .npy, .npz, .mat (version 5 or later) or HDF5.";
    if let Some((_, kind)) = UNREADABLE.iter().find(|(mark, _)| start.starts_with(mark)) {
        refuse!("The file is {kind}: binary data that cannot be read. {REMEDY}");
    }
    let (encoding, mark) = match start {
        [0xFF, 0xFE, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16(u16::from_be_bytes), 2),
        [1..=127, 0, 1..=127, 0, ..] => (Encoding::Utf16(u16::from_le_bytes), 0),
        [0, 1..=127, 0, 1..=127, ..] => (Encoding::Utf16(u16::from_be_bytes), 0),
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Bytes, 3),
        _ => (Encoding::Bytes, 0),
    };
    let text = encoding.text(&start[mark..]);
    let is_control = |&c: &char| c == '\u{FFFD}' || (c < ' ' && !c.is_ascii_whitespace());
    if text.chars().filter(is_control).count() * 50 > text.chars().count() {
        refuse!("The file holds binary data of no known format. {REMEDY}");
    }
    Ok((encoding, mark))
}

impl Encoding {
    /// The bytes before a last character that may be incomplete.
    fn whole(self, bytes: &[u8]) -> usize {
        match self {
            Self::Bytes => (bytes.len().saturating_sub(3)..bytes.len())
                .rfind(|&at| bytes[at] >= 0xC0)
                .unwrap_or(bytes.len()),
            Self::Utf16(unit) => {
                let pairs = bytes.as_chunks().0;
                let open = pairs.last().is_some_and(|&pair| unit(pair) & 0xFC00 == 0xD800);
                2 * (pairs.len() - usize::from(open))
            }
        }
    }

    fn text(self, bytes: &[u8]) -> String {
        match (self, str::from_utf8(bytes)) {
            (Self::Bytes, Ok(text)) => text.to_owned(),
            (Self::Bytes, Err(_)) => bytes.utf8_chunks().fold(String::new(), |mut text, chunk| {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
                text
            }),
            (Self::Utf16(unit), _) => {
                let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
                char::decode_utf16(units).map(|c| c.unwrap_or('\u{FFFD}')).collect()
            }
        }
    }
}
