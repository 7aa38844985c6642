//! Many long `f32` series side by side, and their products.

use crate::block::{LANES, Line};
use crate::dense::Matrix;
use crate::gemm::{self, View};
use crate::spectrum::{Complex32, Spectrum, fast_size};
use crate::tile::{Stretch, TILE};
use bytemuck::{cast, cast_slice, cast_slice_mut};
use std::ops::Range;

/// Series at a time in a product, so that a tile of them stays in the second-level cache.
const STRIP: usize = 48;
/// The length from which a filter is faster by FFT.
const LONG: usize = 120;

/// Its columns are the series. Each is aligned, and padded with zeros to whole lines.
#[derive(Clone)]
pub struct Tall {
    rows: usize,
    /// The lines of a column. An odd number keeps them from competing for the same cache sets.
    stride: usize,
    lines: Vec<Line>,
}

impl Tall {
    pub fn zeros(rows: usize, width: usize) -> Self {
        let stride = rows.div_ceil(LANES) | 1;
        Self { rows, stride, lines: vec![Line::default(); stride * width] }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn width(&self) -> usize {
        self.lines.len() / self.stride
    }

    pub fn column(&self, index: usize) -> &[f32] {
        &cast_slice(&self.lines[index * self.stride..])[..self.rows]
    }

    pub fn column_mut(&mut self, index: usize) -> &mut [f32] {
        &mut cast_slice_mut(&mut self.lines[index * self.stride..])[..self.rows]
    }

    /// Makes room for so many more columns.
    pub fn reserve(&mut self, columns: usize) {
        self.lines.reserve_exact(columns * self.stride);
    }

    pub fn push(&mut self, column: &[f32]) {
        assert_eq!(column.len(), self.rows);
        let (end, (lines, rest)) = (self.lines.len() + self.stride, column.as_chunks::<LANES>());
        self.lines.extend(lines.iter().map(|&line| cast::<_, Line>(line)));
        self.lines.resize(end, Line::default());
        cast_slice_mut(&mut self.lines[end - self.stride + lines.len()..])[..rest.len()]
            .copy_from_slice(rest);
    }

    /// A copy of some columns.
    pub fn part(&self, columns: Range<usize>) -> Self {
        let lines = self.lines[columns.start * self.stride..columns.end * self.stride].to_vec();
        Self { lines, ..*self }
    }

    /// Some columns, which are not used again. If they are all, nothing is copied.
    pub fn take(&mut self, columns: Range<usize>) -> Self {
        match columns.len() == self.width() {
            true => std::mem::replace(self, Self::zeros(self.rows, 0)),
            false => self.part(columns),
        }
    }

    fn view(&self, columns: Range<usize>) -> View<'_, f32> {
        let values =
            cast_slice(&self.lines[columns.start * self.stride..columns.end * self.stride]);
        View { values, shape: (self.rows, columns.len()), strides: (1, LANES * self.stride) }
    }

    /// The sums of products of some `columns` with all those of `other`.
    pub fn inner(&self, columns: Range<usize>, other: &Self) -> Matrix {
        self.inner_of(columns, other, 0..other.width())
    }

    /// The same with only some `others`.
    pub fn inner_of(&self, columns: Range<usize>, other: &Self, others: Range<usize>) -> Matrix {
        self.inner_on(0..self.rows, columns, other, others)
    }

    /// The sums of products of its columns with one another.
    pub fn gram(&self) -> Matrix {
        self.gram_of(0..self.width())
    }

    /// The same for only some `columns`.
    pub fn gram_of(&self, columns: Range<usize>) -> Matrix {
        let mut gram = Matrix::zeros(columns.len(), columns.len());
        for first in columns.clone().step_by(STRIP / 4) {
            let end = columns.end.min(first + STRIP / 4);
            let sums = self.inner_of(columns.start..end, self, first..end);
            gram.view_mut((0, first - columns.start), sums.shape()).copy_from(&sums);
        }
        gram.fill_lower_triangle_with_upper_triangle();
        gram
    }

    /// Up to so many stretches of rows, about equally long, for [`Self::inner_on`].
    pub fn blocks(&self, most: usize) -> Vec<Range<usize>> {
        let lines = self.rows.div_ceil(LANES);
        let start = |block: usize| self.rows.min(lines * block / most.min(lines) * LANES);
        (0..most.min(lines)).map(|block| start(block)..start(block + 1)).collect()
    }

    /// As [`Self::inner_of`], on one of the [`Self::blocks`].
    #[inline(never)]
    pub fn inner_on(
        &self,
        rows: Range<usize>,
        columns: Range<usize>,
        other: &Self,
        others: Range<usize>,
    ) -> Matrix {
        assert!(self.rows == other.rows && rows.start.is_multiple_of(LANES));
        let (mut sums, end) =
            (Matrix::zeros(columns.len(), others.len()), rows.end.div_ceil(LANES));
        for line in (rows.start / LANES..end).step_by(TILE / LANES).filter(|_| !columns.is_empty())
        {
            let used = (end - line).min(TILE / LANES);
            let own = self.stretch(columns.clone(), line, used);
            for first in others.clone().step_by(STRIP) {
                let out = &mut sums.as_mut_slice()[(first - others.start) * columns.len()..];
                other.stretch(first..others.end.min(first + STRIP), line, used).add_products(
                    own,
                    out,
                    columns.len(),
                );
            }
        }
        sums
    }

    fn stretch(&self, columns: Range<usize>, line: usize, used: usize) -> Stretch<'_> {
        let lines = &self.lines[columns.start * self.stride + line..];
        Stretch { lines, stride: self.stride, series: columns.len(), used }
    }

    /// Adds `factor·other·weights`, where the rows of `weights` go with the columns from `first` on.
    #[inline(never)]
    pub fn add_mixtures(&mut self, factor: f64, other: &Self, first: usize, weights: &Matrix) {
        assert_eq!((self.rows, self.width()), (other.rows, weights.ncols()));
        let values: Vec<f32> = weights.iter().map(|weight| (factor * weight) as f32).collect();
        let right = View { values: &values, shape: weights.shape(), strides: (1, weights.nrows()) };
        let left = other.view(first..first + weights.nrows());
        gemm::add_product(cast_slice_mut(&mut self.lines), LANES * self.stride, left, right);
    }

    /// `self·weights`.
    pub fn mixtures(&self, weights: &Matrix) -> Self {
        let mut mixed = Self::zeros(self.rows, weights.ncols());
        mixed.add_mixtures(1.0, self, 0, weights);
        mixed
    }

    /// Adds a filtered `series` to each column, from the row `first` on. The columns of `taps` are the
    /// filters, with the longest delay first, and the series begins as many steps early.
    #[inline(never)]
    pub fn add_filtered(&mut self, first: usize, series: &[f32], taps: &Self) {
        let shape = (series.len() + 1 - taps.rows, taps.rows);
        assert!(first + shape.0 <= self.rows && taps.width() == self.width());
        if shape.0 * shape.1 > LONG * series.len() {
            return self.add_convolved(first, series, taps);
        }
        let windows = View { values: series, shape, strides: (1, 1) };
        let out = &mut cast_slice_mut(&mut self.lines)[first..];
        gemm::add_product(out, LANES * self.stride, windows, taps.view(0..taps.width()));
    }

    /// The same by FFT, for two filters at a time. Since Σₖ h(k)·x(t + k) is the forward transform of H·X̄
    /// over the size, no inverse is needed.
    fn add_convolved(&mut self, first: usize, series: &[f32], taps: &Self) {
        let mut spectrum = Spectrum::new(fast_size(series.len()));
        spectrum.transform(|buffer| buffer.iter_mut().zip(series).for_each(|(out, &x)| out.re = x));
        let unit = (spectrum.size() as f32).recip();
        let source: Vec<Complex32> = spectrum.bins().iter().map(|x| x.conj() * unit).collect();
        let rows = first..first + series.len() + 1 - taps.rows;
        for one in (0..self.width()).step_by(2) {
            let other = (one + 1).min(self.width() - 1);
            let pairs = taps.column(one).iter().zip(taps.column(other));
            spectrum.transform(|buffer| {
                buffer
                    .iter_mut()
                    .zip(pairs)
                    .for_each(|(out, (&a, &b))| *out = Complex32::new(a, b));
            });
            spectrum.transform_times(&source);
            let sums = spectrum.bins();
            self.column_mut(one)[rows.clone()]
                .iter_mut()
                .zip(sums)
                .for_each(|(out, x)| *out += x.re);
            if other > one {
                let column = &mut self.column_mut(other)[rows.clone()];
                column.iter_mut().zip(sums).for_each(|(out, x)| *out += x.im);
            }
        }
    }

    /// Adds the products of its columns with those of `other` to `sums`, row by row.
    #[inline(never)]
    pub fn add_row_products(&self, other: &Self, sums: &mut [f32]) {
        (0..self.width()).for_each(|j| add_times(sums, self.column(j), other.column(j)));
    }
}

/// `out[t] += a[t]·b[t]`.
#[inline(never)]
pub fn add_times(out: &mut [f32], a: &[f32], b: &[f32]) {
    out.iter_mut().zip(a.iter().zip(b)).for_each(|(out, (a, b))| *out += a * b);
}

/// Subtracts the mean, scales to unit length, and returns the length that the series had then.
#[inline(never)]
pub fn normalise(series: &mut [f32]) -> f64 {
    let mean = (crate::tile::moments(series)[0] / series.len() as f64) as f32;
    series.iter_mut().for_each(|x| *x -= mean);
    let length = crate::tile::moments(series)[1].sqrt();
    let factor = if length > 1e-12 && length.is_finite() { length.recip() as f32 } else { 0.0 };
    series.iter_mut().for_each(|x| *x = if factor > 0.0 { *x * factor } else { 0.0 });
    length
}

/// The power |z|² of eight resonators z ← pole·z + input, which start at rest. The `poles` are their real
/// and their imaginary parts.
#[inline(never)]
pub fn resonate(input: &[f32], [a, b]: [[f32; 8]; 2]) -> Vec<[f32; 8]> {
    use wide::f32x8;
    let (a, b, mut re, mut im) = (f32x8::new(a), f32x8::new(b), f32x8::ZERO, f32x8::ZERO);
    let step = |&u: &f32| {
        (re, im) = (a * re - b * im + f32x8::splat(u), a * im + b * re);
        (re * re + im * im).to_array()
    };
    input.iter().map(step).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn filters_and_products_match_plain_sums() {
        let mut random = crate::seeded(4);
        for (rows, len, width) in [(1, 1, 1), (70, 5, 3), (1333, 100, 57), (1333, 200, 57)] {
            let mut draw =
                |count| (0..count).map(|_| random.random_range(-1.0..1.0)).collect::<Vec<f32>>();
            let (series, mut taps) = (draw(rows + len - 1), Tall::zeros(len, 0));
            (0..width).for_each(|_| taps.push(&draw(len)));
            let mut out = Tall::zeros(rows + 2, width);
            out.add_filtered(2, &series, &taps);
            let (sums, all) = (out.gram(), 0..width);
            let parts = out.blocks(7).into_iter();
            let parts = parts.map(|rows| out.inner_on(rows, all.clone(), &out, all.clone()));
            assert!((parts.fold(-&sums, |sum, part| sum + part)).norm() < 1e-5 * sums.norm());
            for j in 0..width {
                let plain = |t: usize| crate::tile::tests::dot(&series[t..], taps.column(j));
                assert!(
                    (0..rows).all(|t| (f64::from(out.column(j)[t + 2]) - plain(t)).abs() < 1e-3)
                );
                let squares: f64 = (0..rows).map(|t| plain(t).powi(2)).sum();
                assert!((sums[(j, j)] / squares - 1.0).abs() < 1e-4);
            }
        }
    }
}
