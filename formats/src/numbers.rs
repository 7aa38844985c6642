//! Arrays of binary numbers, as NumPy, MATLAB and HDF5 all store them.

use crate::error::Result;
use crate::{PARTS, PIECE, Parts, Shape, Sink, broken, damaged};
use std::io::Read;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Signed,
    Unsigned,
    Float,
}

#[derive(Clone, Copy)]
pub struct Number {
    kind: Kind,
    pub bytes: usize,
    big_endian: bool,
    /// The lowest bit of a whole number, and how many it has.
    bits: [u8; 2],
}

impl Number {
    pub fn new(kind: Kind, bytes: usize, big_endian: bool) -> Option<Self> {
        let known = matches!(bytes, 2 | 4 | 8) || (bytes == 1 && kind != Kind::Float);
        known.then_some(Self { kind, bytes, big_endian, bits: [0, (8 * bytes.min(8)) as u8] })
    }

    /// A whole number that takes up only so many of its bits, as a converter's do.
    pub fn narrowed(self, lowest: u16, count: u16) -> Option<Self> {
        let fits = count > 0 && usize::from(lowest) + usize::from(count) <= 8 * self.bytes;
        fits.then_some(Self { bits: [lowest as u8, count as u8], ..self })
    }

    /// The number at the start of `bytes`.
    pub fn value(self, bytes: &[u8]) -> f64 {
        let bits = match bytes.first_chunk() {
            Some(&word) if self.bytes == 8 && !self.big_endian => u64::from_le_bytes(word),
            _ => {
                let (bytes, add) = (&bytes[..self.bytes], |n, &byte| n << 8 | u64::from(byte));
                match self.big_endian {
                    true => bytes.iter().fold(0, add),
                    false => bytes.iter().rev().fold(0, add),
                }
            }
        };
        let ([lowest, count], spare) = (self.bits, 64 - self.bits[1]);
        let whole = bits << (64 - lowest - count);
        match (self.kind, self.bytes) {
            (Kind::Unsigned, _) => (whole >> spare) as f64,
            (Kind::Signed, _) => (whole as i64 >> spare) as f64,
            (Kind::Float, 8) => f64::from_bits(bits),
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            // Half precision: the same fields in a double's places, then the biases' difference.
            (Kind::Float, _) if bits & 0x7C00 == 0x7C00 => f64::NAN,
            (Kind::Float, _) => {
                f64::from_bits((bits & 0x8000) << 48 | (bits & 0x7FFF) << 42) * 2f64.powi(1008)
            }
        }
    }
}

/// One item of an array: a number, a complex one, or a record with named numbers at their offsets.
#[derive(Default)]
pub struct Item {
    pub bytes: usize,
    pub numbers: Vec<(usize, Number)>,
    pub fields: Vec<String>,
    pub parts: Parts,
}

/// Numbers in a record that are enough to exceed any limit.
pub const MAX_FIELDS: usize = 20_000;

impl Item {
    pub fn plain(number: Number) -> Self {
        Self { bytes: number.bytes, numbers: vec![(0, number)], ..Self::default() }
    }

    /// The two numbers of a complex one, at their offsets.
    pub fn complex(bytes: usize, numbers: [(usize, Number); 2]) -> Self {
        Self { bytes, numbers: numbers.into(), fields: Vec::new(), parts: Parts::Paired }
    }

    /// Makes another item a field of this record.
    pub fn add(&mut self, name: &str, offset: usize, field: &Self) {
        let room = MAX_FIELDS.saturating_sub(self.numbers.len());
        for (index, &(at, number)) in field.numbers.iter().enumerate().take(room) {
            self.numbers.push((offset.saturating_add(at), number));
            self.fields.push(match field.fields.get(index) {
                Some(own) if own.starts_with('_') => format!("{name}{own}"),
                Some(own) => format!("{name}.{own}"),
                None if field.parts == Parts::Paired => format!("{name}{}", PARTS[index]),
                None => name.to_owned(),
            });
        }
    }

    /// So many of these in a row, numbered from 1.
    pub fn repeated(self, count: u64) -> Self {
        if count == 1 {
            return self;
        }
        let mut row = Self {
            bytes: self.bytes.saturating_mul(count.try_into().unwrap_or(usize::MAX)),
            ..Self::default()
        };
        for index in 0..count.min(MAX_FIELDS as u64) as usize {
            row.add(&format!("_{}", index + 1), index.saturating_mul(self.bytes), &self);
        }
        row
    }

    /// Announces an array of such items, and returns their count if it is to be read.
    /// `most` bounds its bytes.
    pub fn begin(
        &self,
        name: &str,
        (shape, column_major): (&[u64], bool),
        most: u64,
        sink: &mut dyn Sink,
    ) -> Result<Option<u64>> {
        let count = shape.iter().fold(1, |count: u64, &side| count.saturating_mul(side));
        if count < 2 || self.numbers.is_empty() {
            return Ok(None);
        }
        let sides: Vec<u64> = shape.iter().copied().filter(|&side| side > 1).collect();
        let size = sides.iter().map(u64::to_string).collect::<Vec<_>>().join(" × ");
        if sides.len() > if self.fields.is_empty() { 3 } else { 1 } {
            sink.pass_over(name, &format!("{size}, which is more dimensions than are supported"))?;
            return Ok(None);
        }
        let inside =
            |&(offset, number): &(usize, Number)| offset.saturating_add(number.bytes) <= self.bytes;
        if self.bytes > PIECE || !self.numbers.iter().all(inside) {
            return Err(damaged("its records have an impossible size"));
        }
        if count.saturating_mul(self.bytes as u64) > most {
            return Err(damaged(format!("it is too short for its {size} numbers")));
        }
        sink.begin_array(
            name,
            Shape { sides, column_major, parts: self.parts, fields: self.fields.clone() },
        )?;
        Ok(Some(count))
    }

    pub fn pour(&self, source: &mut dyn Read, mut count: u64, sink: &mut dyn Sink) -> Result<()> {
        let batch = count.min((PIECE / self.bytes.max(self.numbers.len())).max(1) as u64);
        let (mut bytes, mut values) = (vec![0; batch as usize * self.bytes], Vec::new());
        while count > 0 {
            let piece = &mut bytes[..batch.min(count) as usize * self.bytes];
            source.read_exact(piece).map_err(broken)?;
            values.clear();
            for item in piece.chunks_exact(self.bytes) {
                values.extend(self.numbers.iter().map(|&(at, number)| number.value(&item[at..])));
            }
            sink.numbers(&values);
            count -= batch.min(count);
        }
        Ok(())
    }
}
