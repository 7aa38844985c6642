//! The repeats in the coordinates in which their mean is white.

use super::{Repeat, Repeats};
use crate::basis::design::Run;
use crate::numeric::dense::{self, Matrix, column_mut};
use crate::recording::series::Recording;
use crate::recording::whiten::Whitening;
use std::ops::Range;

/// Rows that are transformed at a time.
const PIECE: usize = 512;

pub struct Whitened<'a> {
    pub repeats: &'a Repeats<'a>,
    pub mean: &'a Recording<'a>,
    whitening: &'a Whitening,
    by_input: Vec<Vec<Repeat>>,
}

impl<'a> Whitened<'a> {
    pub fn new(repeats: &'a Repeats, mean: &'a Recording, whitening: &'a Whitening) -> Self {
        Self { repeats, mean, whitening, by_input: repeats.by_input() }
    }

    pub fn rank(&self) -> usize {
        self.whitening.white.transform.ncols()
    }

    /// The repeats that a row of the mean comes from.
    pub fn repeats_at(&self, row: usize) -> &[Repeat] {
        &self.by_input[self.repeats.trials.partition_point(|trial| trial.end <= row)]
    }

    /// The rows of some runs of samples, a few at a time.
    pub fn pieces(runs: &[Run]) -> impl Iterator<Item = Range<usize>> {
        runs.iter().flat_map(|Run { rows, .. }| {
            rows.clone().step_by(PIECE).map(|start| start..rows.end.min(start + PIECE))
        })
    }

    /// Rows × rank.
    pub fn mean(&self, rows: &[usize]) -> Matrix {
        self.whitened(rows.len(), |state, centre, out| {
            let values = &self.mean.states[state].values;
            out.iter_mut().zip(rows).for_each(|(out, &row)| *out = values[row] - centre);
        })
    }

    /// How far a repeat lies from the mean on some of the mean's rows, or 0 where it has no value.
    pub fn deviations(&self, repeat: &Repeat, rows: Range<usize>) -> Matrix {
        let own =
            (repeat.rows.start + rows.start - repeat.first).min(repeat.rows.end)..repeat.rows.end;
        self.whitened(rows.len(), |state, _, out| {
            let (runs, offset) = (&self.repeats.runs, self.repeats.offsets[state][repeat.index]);
            let pairs = runs.states[state].values[own.clone()].iter();
            let pairs = pairs.zip(&self.mean.states[state].values[rows.clone()]);
            for ((out, (x, mean)), &present) in
                out.iter_mut().zip(pairs).zip(&self.repeats.complete[own.clone()])
            {
                *out = if present { x - offset - mean } else { 0.0 };
            }
        })
    }

    /// `fill` is given a state's place in the recording and its mean, and writes values in its units.
    fn whitened(&self, rows: usize, fill: impl Fn(usize, f64, &mut [f64])) -> Matrix {
        let mut values = Matrix::zeros(rows, self.whitening.varying.len());
        for (place, &(state, spread)) in self.whitening.varying.iter().enumerate() {
            let out = column_mut(&mut values, place);
            fill(state, spread.mean, out);
            crate::numeric::vector::scale(out, spread.deviation.recip());
        }
        dense::product_with_triangle(&values, &self.whitening.white.transform)
    }
}
