//! The one copy of the caller's arrays, into the engine's columns.

use crate::errors::raised;
use capacity_lab::native::{Run, Series, room_for};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

/// For each run, its input if that is given apart, and its other columns.
pub type Runs<'py> = Vec<(Option<Vec<Block<'py>>>, Vec<Block<'py>>)>;

/// As in `_arrays.py`.
#[derive(FromPyObject)]
pub struct Block<'py> {
    names: Vec<String>,
    rows: usize,
    labels: Option<Vec<String>>,
    is_index: bool,
    is_time: bool,
    pieces: Bound<'py, PyAny>,
}

pub fn copy(runs: Runs) -> PyResult<Vec<Run>> {
    let mut taken = 0;
    let mut columns = |blocks: Vec<Block>| {
        let mut all = Vec::new();
        for block in blocks {
            all.extend(block.copy(&mut taken)?);
        }
        PyResult::Ok(all)
    };
    let run = |(input, rest): (Option<_>, _)| {
        Ok(Run { input: input.map(&mut columns).transpose()?, columns: columns(rest)? })
    };
    runs.into_iter().map(run).collect()
}

impl Block<'_> {
    fn copy(self, taken: &mut u64) -> PyResult<Vec<Series>> {
        let Self { names, rows, labels, is_index, is_time, pieces } = self;
        let mut series = room_for(names.len(), rows, *taken).map_err(raised)?;
        *taken += (names.len() * rows) as u64;
        // A piece fits the cache, so going down its columns is fast whatever its layout.
        for piece in pieces.call0()?.try_iter()? {
            let piece: PyReadonlyArray2<f64> = piece?.extract()?;
            for (values, column) in series.iter_mut().zip(piece.as_array().columns()) {
                values.extend((0..column.len()).map(|row| column[row]));
            }
        }
        let named =
            |(name, values)| Series { name, values, labels: labels.clone(), is_index, is_time };
        Ok(names.into_iter().zip(series).map(named).collect())
    }
}
