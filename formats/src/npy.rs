//! NumPy's `.npy`.

use crate::error::{Result, refuse};
use crate::numbers::{Item, Kind, Number};
use crate::{Sink, broken, damaged, first};
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use std::io::Read;

/// Bytes of a header, which is enough to name thousands of fields.
const MAX_HEADER: usize = 1 << 18;
/// The header's parser takes time exponential in the depth of its brackets.
const MAX_DEPTH: i32 = 6;

pub fn read(source: &mut dyn Read, name: &str, most: u64, sink: &mut dyn Sink) -> Result<()> {
    let header = header(source)?;
    if header.uses_pickled_array() {
        return Ok(sink.pass_over(name, "Python objects: save it with dtype=float")?);
    }
    let Some(item) = item(&header.dtype(), sink)? else {
        if !is_text(&header.dtype()) {
            sink.pass_over(name, "of a type that is not supported: save it with dtype=float")?;
        }
        return Ok(());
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
            refuse!("Records that are nested so deeply are not supported."; "save the fields as arrays of their own");
        }
    }
    // Before version 3, the names of fields are in Latin-1.
    if bytes[6] < 3 && bytes.len() > start {
        let text = encoding_rs::mem::decode_latin1(&bytes[start..]).into_owned();
        bytes =
            [&bytes[..6], &[3, 0], &(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    }
    NpyHeader::from_reader(&bytes[..]).map_err(|error| match error.kind() {
        std::io::ErrorKind::InvalidData => damaged("its NumPy header cannot be understood"),
        _ => broken(error),
    })
}

/// `None` unless it holds numbers. The sink hears of the fields that do not.
fn item(dtype: &DType, sink: &mut dyn Sink) -> Result<Option<Item>> {
    let plain = match dtype {
        DType::Plain(plain) => plain,
        DType::Array(count, element) => {
            return Ok(item(element, sink)?.map(|item| item.repeated(*count)));
        }
        DType::Record(fields) => {
            let mut record = Item::default();
            for field in fields {
                match item(&field.dtype, sink)? {
                    Some(item) => record.add(&field.name, record.bytes, &item),
                    None if field.name.is_empty() => {}
                    None => sink.pass_over(&field.name, "a field that holds no numbers")?,
                }
                record.bytes = record.bytes.saturating_add(field.dtype.num_bytes().unwrap_or(0));
            }
            return Ok(Some(record));
        }
    };
    let bytes = plain.num_bytes().unwrap_or(0);
    let number = |kind, bytes| Number::new(kind, bytes, plain.endianness() == Endianness::Big);
    Ok(match plain.type_char() {
        TypeChar::Bool | TypeChar::Uint => number(Kind::Unsigned, bytes).map(Item::plain),
        TypeChar::Int | TypeChar::DateTime | TypeChar::TimeDelta => {
            number(Kind::Signed, bytes).map(Item::plain)
        }
        TypeChar::Float => number(Kind::Float, bytes).map(Item::plain),
        TypeChar::Complex => number(Kind::Float, bytes / 2)
            .map(|part| Item::complex(bytes, [(0, part), (bytes / 2, part)])),
        _ => None,
    })
}

fn is_text(dtype: &DType) -> bool {
    let kinds = [TypeChar::ByteStr, TypeChar::UnicodeStr, TypeChar::RawData];
    matches!(dtype, DType::Plain(plain) if kinds.contains(&plain.type_char()))
}
