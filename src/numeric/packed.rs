//! Arrays that are serialised as plain bytes, which is many times faster than number by number.

use super::Matrix;
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone)]
pub struct Packed<T>(pub T);

struct Bytes<'a>(&'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

/// A message's bytes have no alignment, so they are copied.
fn values<T: Pod>(bytes: &[u8]) -> Vec<T> {
    let mut values = vec![T::zeroed(); bytes.len() / size_of::<T>()];
    cast_slice_mut(&mut values).copy_from_slice(bytes);
    values
}

impl Serialize for Packed<Vec<f32>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(cast_slice(&self.0))
    }
}

impl<'de> Deserialize<'de> for Packed<Vec<f32>> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(values(<&[u8]>::deserialize(deserializer)?)))
    }
}

impl Serialize for Packed<Matrix> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.0.nrows(), self.0.ncols(), Bytes(cast_slice(self.0.as_slice()))).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Packed<Matrix> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (rows, columns, bytes) = <(usize, usize, &[u8])>::deserialize(deserializer)?;
        Ok(Self(Matrix::from_vec(rows, columns, values(bytes))))
    }
}
