//! The matrix product. nalgebra's own has no WebAssembly SIMD for `f64`, and reaches half the
//! speed of this one for `f32`.

use crate::block::{self, Blocked, Real, WIDTH, aligned};
use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use pulp::Simd;

/// Terms of each sum at a time: a panel of that depth stays in the first-level cache.
const DEPTH: usize = 192;
/// Columns of the result at a time, for the second-level cache.
const COLUMNS: usize = 240;

/// Entry (i, j) is `values[i·strides.0 + j·strides.1]`.
#[derive(Clone, Copy)]
pub struct View<'a, T> {
    pub values: &'a [T],
    pub shape: (usize, usize),
    pub strides: (usize, usize),
}

impl<T: Real> View<'_, T> {
    pub fn transposed(self) -> Self {
        let flipped = |(a, b)| (b, a);
        Self { shape: flipped(self.shape), strides: flipped(self.strides), ..self }
    }

    /// Copies columns of `height` entries from (row, column) on, with zeros below the last row.
    #[inline(always)]
    fn pack(&self, (row, column): (usize, usize), height: usize, out: &mut [T]) {
        let (down, across) = self.strides;
        let (values, rows) = (&self.values[row * down + column * across..], self.shape.0 - row);
        if rows < height {
            out.fill(T::default());
        }
        if down == 1 && rows >= height {
            for (j, out) in out.chunks_exact_mut(height).enumerate() {
                out.copy_from_slice(&values[j * across..][..height]);
            }
        } else {
            for (j, out) in out.chunks_exact_mut(height).enumerate() {
                let column = &values[j * across..][..(rows.min(height) - 1) * down + 1];
                for (out, &value) in out.iter_mut().zip(column.iter().step_by(down)) {
                    *out = value;
                }
            }
        }
    }
}

/// `out += a·b`, where the columns of `out` are `stride` apart.
pub fn add_product<T: Real>(out: &mut [T], stride: usize, a: View<T>, b: View<T>) {
    assert_eq!(a.shape.1, b.shape.0);
    block::dispatch(Product { out, stride, a, b: b.transposed() });
}

/// `out += a·bᵀ`.
struct Product<'a, T> {
    out: &'a mut [T],
    stride: usize,
    a: View<'a, T>,
    b: View<'a, T>,
}

impl<T: Real> Blocked for Product<'_, T> {
    #[inline(always)]
    fn run<S: Simd, const M: usize>(self, simd: S) {
        let Self { out, stride, a, b } = self;
        let height = WIDTH * size_of::<T::Vector<S>>() / size_of::<T>();
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for term in (0..a.shape.1).step_by(DEPTH) {
            let depth = DEPTH.min(a.shape.1 - term);
            for first in (0..b.shape.0).step_by(COLUMNS) {
                let columns = COLUMNS.min(b.shape.0 - first);
                let right = aligned(&mut right, columns.next_multiple_of(M) * depth);
                for (index, panel) in right.chunks_mut(M * depth).enumerate() {
                    b.pack((first + index * M, term), M, panel);
                }
                for row in (0..a.shape.0).step_by(height) {
                    let (left, rows) = (aligned(&mut left, height * depth), a.shape.0 - row);
                    a.pack((row, term), height, left);
                    for (index, panel) in right.chunks(M * depth).enumerate() {
                        let sums = sums::<T, S, M>(simd, panel.as_chunks().0, cast_slice(left));
                        for (column, sums) in (index * M..columns).zip(&sums) {
                            let out = &mut out[(first + column) * stride + row..];
                            add::<T, S>(simd, &mut out[..rows.min(height)], sums);
                        }
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn sums<T: Real, S: Simd, const M: usize>(
    simd: S,
    weights: &[[T; M]],
    vectors: &[[T::Vector<S>; WIDTH]],
) -> [[T::Vector<S>; WIDTH]; M] {
    let mut sums = [[Zeroable::zeroed(); WIDTH]; M];
    for (weights, &vectors) in weights.iter().zip(vectors) {
        block::accumulate::<T, S, M, WIDTH>(simd, &mut sums, |m| weights[m].splat(simd), vectors);
    }
    sums
}

#[inline(always)]
fn add<T: Real, S: Simd>(_: S, out: &mut [T], sums: &[T::Vector<S>; WIDTH]) {
    let sums: &[T] = cast_slice(sums);
    // With its length known, the usual case needs no loop.
    if out.len() == sums.len() {
        let mut whole = [T::Vector::<S>::zeroed(); WIDTH];
        let whole: &mut [T] = cast_slice_mut(&mut whole);
        whole.copy_from_slice(out);
        whole.iter_mut().zip(sums).for_each(|(out, &sum)| *out += sum);
        out.copy_from_slice(whole);
    } else {
        out.iter_mut().zip(sums).for_each(|(out, &sum)| *out += sum);
    }
}
