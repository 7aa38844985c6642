//! An HDF5 datatype as numbers at their offsets.

use crate::Sink;
use crate::error::Result;
use crate::numbers::{Item, Kind, Number};
use hdf5_reader::messages::datatype::VarLenKind;
use hdf5_reader::{ByteOrder, Dataset, Datatype};

/// How h5py, MATLAB and others name the fields of a complex number.
const COMPLEX: [[&str; 2]; 3] = [["r", "i"], ["real", "imag"], ["re", "im"]];

pub fn is_text(datatype: &Datatype) -> bool {
    matches!(datatype, Datatype::String { .. } | Datatype::VarLen { kind: VarLenKind::String, .. })
}

/// `None` unless it holds numbers that can be read. The sink hears of the fields that do not.
pub fn item(dataset: &Dataset, sink: &mut dyn Sink) -> Result<Option<Item>> {
    let Some(number) = number(dataset.dtype()) else { return nested(dataset.dtype(), sink) };
    // The library leaves out which bits a number has, so that is taken from the type as it is stored.
    let number = match (dataset.dtype(), &dataset.raw_datatype().unwrap_or_default()[..]) {
        (Datatype::FixedPoint { .. }, &[_, _, _, _, _, _, _, _, a, b, c, d, ..]) => {
            number.narrowed(u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]))
        }
        (
            Datatype::FloatingPoint { size, .. },
            &[_, order, _, _, _, _, _, _, _, _, _, _, _, exponent, _, fraction, ..],
        ) => {
            let is_ieee =
                [(2, 5, 10), (4, 8, 23), (8, 11, 52)].contains(&(*size, exponent, fraction));
            (is_ieee && order & 0x40 == 0).then_some(number)
        }
        _ => Some(number),
    };
    Ok(number.map(Item::plain))
}

fn nested(datatype: &Datatype, sink: &mut dyn Sink) -> Result<Option<Item>> {
    Ok(match datatype {
        Datatype::Array { base, dims } => {
            let count = dims.iter().fold(1, |count: u64, &side| count.saturating_mul(side));
            nested(base, sink)?.map(|item| item.repeated(count))
        }
        Datatype::Compound { size, fields } => {
            let place =
                |at: usize| Some((fields[at].byte_offset as usize, number(&fields[at].datatype)?));
            if COMPLEX.iter().any(|names| fields.iter().map(|field| &field.name).eq(names)) {
                return Ok(place(0)
                    .zip(place(1))
                    .map(|parts| Item::complex(*size as usize, parts.into())));
            }
            let mut record = Item { bytes: *size as usize, ..Item::default() };
            for field in fields {
                match nested(&field.datatype, sink)? {
                    Some(item) => record.add(&field.name, field.byte_offset as usize, &item),
                    None => sink.pass_over(&field.name, "a field that holds no numbers")?,
                }
            }
            Some(record)
        }
        other => number(other).map(Item::plain),
    })
}

pub fn number(datatype: &Datatype) -> Option<Number> {
    let (kind, size, order) = match datatype {
        Datatype::FixedPoint { size, signed: true, byte_order } => (Kind::Signed, size, byte_order),
        Datatype::FixedPoint { size, byte_order, .. } | Datatype::Bitfield { size, byte_order } => {
            (Kind::Unsigned, size, byte_order)
        }
        Datatype::FloatingPoint { size, byte_order } => (Kind::Float, size, byte_order),
        Datatype::Enum { base, .. } => return number(base),
        _ => return None,
    };
    Number::new(kind, (*size).into(), *order == ByteOrder::BigEndian)
}
