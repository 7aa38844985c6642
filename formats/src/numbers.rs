//! Arrays of binary numbers, as NumPy, MATLAB and HDF5 all store them.

use crate::error::Result;
use crate::{PIECE, Sink, broken, damaged};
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
}

impl Number {
    pub fn new(kind: Kind, bytes: usize, big_endian: bool) -> Option<Self> {
        let known = matches!(bytes, 2 | 4 | 8) || (bytes == 1 && kind != Kind::Float);
        known.then_some(Self { kind, bytes, big_endian })
    }

    /// The number at the start of `bytes`.
    fn value(self, bytes: &[u8]) -> f64 {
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
        let spare = 64 - 8 * self.bytes;
        match (self.kind, self.bytes) {
            (Kind::Unsigned, _) => bits as f64,
            (Kind::Signed, _) => ((bits << spare) as i64 >> spare) as f64,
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

/// One item of an array: a number, or a record with named numbers at their offsets.
pub struct Item {
    pub bytes: usize,
    pub numbers: Vec<(usize, Number)>,
    pub fields: Vec<String>,
}

impl Item {
    pub fn plain(number: Number) -> Self {
        Self { bytes: number.bytes, numbers: vec![(0, number)], fields: Vec::new() }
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
        let (shape, column_major) = match (&sides[..], self.fields.len() as u64) {
            (&[rows], fields) => ([rows, fields.max(1)], false),
            (&[rows, columns], 0) => ([rows, columns], column_major),
            _ => {
                let sides: Vec<_> = sides.iter().map(u64::to_string).collect();
                let what = format!("{}, not a matrix of steps and channels", sides.join(" × "));
                sink.pass_over(name, &what)?;
                return Ok(None);
            }
        };
        let inside =
            |&(offset, number): &(usize, Number)| offset.saturating_add(number.bytes) <= self.bytes;
        if self.bytes > PIECE || !self.numbers.iter().all(inside) {
            return Err(damaged("its records have an impossible size"));
        }
        if count.saturating_mul(self.bytes as u64) > most {
            let [rows, columns] = shape;
            return Err(damaged(format!("it is too short for its {rows} × {columns} numbers")));
        }
        sink.begin_array(name, shape, column_major, self.fields.clone())?;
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

pub const COMPLEX: &str = "complex: save its real and imaginary parts as separate channels";
