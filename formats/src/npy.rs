//! NumPy's `.npy`.

use crate::error::Result;
use crate::numbers::{COMPLEX, Item, Kind, Number};
use crate::{Sink, broken, damaged, first};
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use std::io::Read;

/// Bytes of a header, which is enough to name thousands of fields.
const MAX_HEADER: usize = 1 << 18;
/// The header's parser takes time exponential in the depth of its brackets.
const MAX_DEPTH: i32 = 5;

pub fn read(source: &mut dyn Read, name: &str, most: u64, sink: &mut dyn Sink) -> Result<()> {
    let header = header(source)?;
    let item = match header.dtype() {
        _ if header.uses_pickled_array() => {
            return Ok(sink.pass_over(name, "Python objects: save it with dtype=float")?);
        }
        DType::Record(fields) => {
            let mut item = Item { bytes: 0, numbers: Vec::new(), fields: Vec::new() };
            for field in fields {
                match (number(&field.dtype), is_text(&field.dtype)) {
                    (Some(number), _) => {
                        item.numbers.push((item.bytes, number));
                        item.fields.push(field.name);
                    }
                    (None, true) => {}
                    (None, false) => sink.pass_over(&field.name, "a field of no plain numbers")?,
                }
                item.bytes = item.bytes.saturating_add(field.dtype.num_bytes().unwrap_or(0));
            }
            item
        }
        DType::Plain(kind) if kind.type_char() == TypeChar::Complex => {
            return Ok(sink.pass_over(name, COMPLEX)?);
        }
        kind => match number(&kind) {
            Some(number) => Item::plain(number),
            None if is_text(&kind) => return Ok(()),
            None => return Ok(sink.pass_over(name, "of a rare type: save it with dtype=float")?),
        },
    };
    match item.begin(name, (header.shape(), header.order() == Order::Fortran), most, sink)? {
        Some(count) => item.pour(source, count, sink),
        None => Ok(()),
    }
}

/// The header is vetted first, since `npyz` believes its length.
fn header(source: &mut dyn Read) -> Result<NpyHeader> {
    let mut bytes = first(source, 12)?;
    let (start, length) = match bytes[..] {
        [.., 1, _, a, b, _, _] => (10, u32::from_le_bytes([a, b, 0, 0])),
        [.., _, _, a, b, c, d] => (12, u32::from_le_bytes([a, b, c, d])),
        _ => (0, 0),
    };
    if !(2..=MAX_HEADER).contains(&(length as usize)) || bytes.len() < 12 {
        return Err(damaged("its NumPy header has an impossible length"));
    }
    bytes.extend(first(source, start + length as usize - 12)?);
    // Brackets in the names of fields do not count.
    let (mut depth, mut quote, mut escaped) = (0, None, false);
    for &byte in bytes.iter().skip(start) {
        match (quote, byte) {
            _ if std::mem::take(&mut escaped) => {}
            (Some(_), b'\\') => escaped = true,
            (Some(open), _) => quote = quote.filter(|_| open != byte),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth -= 1,
            _ => {}
        }
        if depth > MAX_DEPTH {
            return Err(damaged("its NumPy header is nested too deeply"));
        }
    }
    NpyHeader::from_reader(&bytes[..]).map_err(|error| match error.kind() {
        std::io::ErrorKind::InvalidData => damaged("its NumPy header cannot be understood"),
        _ => broken(error),
    })
}

fn number(dtype: &DType) -> Option<Number> {
    let DType::Plain(plain) = dtype else { return None };
    let kind = match plain.type_char() {
        TypeChar::Bool | TypeChar::Uint => Kind::Unsigned,
        TypeChar::Int | TypeChar::DateTime | TypeChar::TimeDelta => Kind::Signed,
        TypeChar::Float => Kind::Float,
        _ => return None,
    };
    Number::new(kind, plain.num_bytes()?, plain.endianness() == Endianness::Big)
}

/// Strings, or the padding between fields.
fn is_text(dtype: &DType) -> bool {
    let kinds = [TypeChar::ByteStr, TypeChar::UnicodeStr, TypeChar::RawData];
    matches!(dtype, DType::Plain(plain) if kinds.contains(&plain.type_char()))
}
