//! The products of some series with others at many lags at once, by overlap-save FFT.
//!
//! Time is cut into segments of `SIZE + 1 − lags` samples. With Y and Z the spectra of a segment of
//! y and of the `SIZE` values of z from there on, Σₜ y(t)·z(t + k) is the mean over the bins w of
//! Re wᵏ·Σ Y·Z̄, summed over the segments. That inner sum is one matrix product for each plane. So
//! all lags together cost 3·SIZE/(SIZE + 1 − lags) operations for each sample, where each lag alone
//! costs 2.

use crate::block::{self, Blocked, LANES, Line, aligned};
use crate::segment::{BINS, Transformer, root};
use crate::spectrum::turn;
use bytemuck::{Zeroable, cast_slice};
use pulp::Simd;
use std::ops::Range;

pub use crate::segment::{PLANES, SIZE};

pub const MOST_LAGS: usize = SIZE / 2;
/// The series z are best given in multiples of this.
pub const GROUP: usize = 48;
/// Segments in a chunk: the depth of the matrix products.
const SEGMENTS: usize = 64;

/// Writes the series with the given index.
pub type Source<'a> = &'a mut dyn FnMut(usize, &mut [f32]);

/// Where the sums go: a row for each lag of each z in turn, which starts with a place for each y.
pub struct Rows<'a> {
    pub lags: &'a [&'a [usize]],
    pub out: &'a mut [f64],
    pub stride: usize,
}

/// Keeps its buffers from one job to the next.
#[derive(Default)]
pub struct Correlator {
    lags: usize,
    /// How many series z and y there are.
    shape: (usize, usize),
    is_empty: bool,
    /// From the planes to the lags, as `[sixteen lags][plane]`.
    back: Vec<Line>,
    /// As `[block of z][plane][y][z]`.
    sums: Vec<Line>,
    /// Of one block of z and of all y, as `[plane][sixteen series][segment]`, which is the order in
    /// which they are read.
    spectra: [Vec<Line>; 2],
    scratch: Vec<Line>,
    transformer: Box<Transformer>,
}

impl Correlator {
    /// Starts new sums for so many series z and y, and returns the samples that are best added at a
    /// time.
    pub fn start(&mut self, lags: usize, shape: (usize, usize)) -> usize {
        assert!((1..=MOST_LAGS).contains(&lags));
        (self.lags, self.shape, self.is_empty) = (lags, shape, true);
        if self.back.is_empty() {
            let back: &mut [[f32; LANES]] = aligned(&mut self.back, MOST_LAGS / LANES * PLANES);
            for bin in 0..BINS {
                for lag in 0..MOST_LAGS {
                    let [cos, sin] = turn(root(BINS + bin), lag);
                    for (part, weight) in [cos + sin, cos - sin, -sin].into_iter().enumerate() {
                        let line = &mut back[lag / LANES * PLANES + 3 * bin + part];
                        line[lag % LANES] = (weight / BINS as f64) as f32;
                    }
                }
            }
        }
        SEGMENTS * hop(lags)
    }

    /// Adds a chunk that consists of runs of the given lengths. Each y holds the runs one after
    /// another. Each z does too, but goes on for `lags − 1` values after every run. With the last
    /// chunk come the `rows` for the result.
    #[inline(never)]
    pub fn add(&mut self, runs: &[usize], z: Source, y: Source, rows: Option<Rows>) {
        block::dispatch(Chunk { correlator: self, runs, z, y, rows });
        self.is_empty = false;
    }
}

/// The samples in one segment.
pub fn hop(lags: usize) -> usize {
    SIZE + 1 - lags
}

/// The segments of series that go on for `extra` values after each run.
fn segments(runs: &[usize], hop: usize, extra: usize) -> Vec<Range<usize>> {
    let (mut segments, mut start) = (Vec::new(), 0);
    for len in runs {
        let end = start + len;
        segments.extend((start..end).step_by(hop).map(|first| first..end.min(first + hop) + extra));
        start = end + extra;
    }
    segments
}

struct Chunk<'a, 'b, 'c, 'd> {
    correlator: &'a mut Correlator,
    runs: &'a [usize],
    z: Source<'b>,
    y: Source<'c>,
    rows: Option<Rows<'d>>,
}

impl Blocked for Chunk<'_, '_, '_, '_> {
    /// A block's series y must lie within one line, and its series z fill whole lines.
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize>(self, simd: S) {
        match S::F32_LANES {
            16 => self.in_blocks::<S, 8, 3>(simd),
            8 => self.in_blocks::<S, 4, 2>(simd),
            4 if ROWS > 2 => self.in_blocks::<S, 4, 4>(simd),
            4 => self.in_blocks::<S, 2, 4>(simd),
            _ => self.in_blocks::<S, 1, LANES>(simd),
        }
    }
}

impl Chunk<'_, '_, '_, '_> {
    /// For blocks of `M` series y and `N` vectors of series z.
    #[inline(always)]
    fn in_blocks<S: Simd, const M: usize, const N: usize>(mut self, simd: S) {
        let Correlator { lags, shape, is_empty, back, sums, spectra, scratch, transformer } =
            self.correlator;
        let [long, short] = [*lags - 1, 0].map(|extra| segments(self.runs, hop(*lags), extra));
        let (depth, block) = (long.len(), N * S::F32_LANES);
        let (blocks, y_blocks) = (shape.0.div_ceil(block), shape.1.div_ceil(M));
        // An odd number of lines keeps the planes from competing for the same cache sets.
        let strides = [block, shape.1].map(|series| (series.div_ceil(LANES) * depth) | 1);
        // Sums that need not outlast the chunk can all use one place, which stays in the cache.
        let places = if *is_empty && self.rows.is_some() { 1 } else { blocks };
        let sums: &mut [[S::f32s; N]] =
            aligned::<S::f32s>(sums, places * PLANES * y_blocks * M * N).as_chunks_mut().0;
        let [left, right] = spectra;
        let left: &mut [Line] = aligned(left, PLANES * strides[0]);
        let right: &mut [Line] = aligned(right, PLANES * strides[1]);

        // The series y come first, and then each block of z.
        for turn in 0..=blocks {
            let (source, series, segments, out, sign): (Source, _, _, _, _) = match turn {
                0 => (self.y, 0..shape.1, &short, &mut *right, 1.0),
                _ => {
                    (self.z, (turn - 1) * block..shape.0.min(turn * block), &long, &mut *left, -1.0)
                }
            };
            let len = segments.last().map_or(0, |last| last.end);
            let pitch = ((len + SIZE).div_ceil(LANES) | 1) * LANES;
            let values: &mut [f32] = aligned(scratch, LANES * pitch);
            let stride = strides[usize::from(turn == 0)];
            for (line, first) in series.clone().step_by(LANES).enumerate() {
                let out = &mut out[line * depth..];
                for (index, values) in (first..series.end).zip(values.chunks_mut(pitch)) {
                    source(index, &mut values[..len]);
                }
                for (place, segment) in segments.iter().enumerate() {
                    let values = (&values[segment.start..], pitch, segment.len());
                    transformer.transform(simd, values, (&mut out[place..], stride), sign);
                }
            }
            if turn == 0 {
                continue;
            }

            let plane = y_blocks * M;
            let sums = &mut sums[(turn - 1) % places * PLANES * plane..][..PLANES * plane];
            for (index, sums) in sums.chunks_exact_mut(plane).enumerate() {
                let (left, right) = (&left[index * strides[0]..], &right[index * strides[1]..]);
                for (y, sums) in (0..).step_by(M).zip(sums.as_chunks_mut::<M>().0) {
                    let weights = &right[y / LANES * depth..][..depth];
                    // Each chunk is summed by itself first, which keeps rounding small.
                    let ahead = |t: usize| {
                        block::prefetch(sums, size_of_val(sums) / size_of::<Line>() + t / 2);
                        block::prefetch(weights, depth + t);
                    };
                    let mut new = products::<S, M, N>(simd, (weights, y % LANES), left, ahead);
                    if !*is_empty {
                        for (new, &old) in
                            new.as_flattened_mut().iter_mut().zip(sums.as_flattened())
                        {
                            *new = simd.add_f32s(*new, old);
                        }
                    }
                    *sums = new;
                }
            }
            if let Some(rows) = &mut self.rows {
                let wanted = &rows.lags[series];
                let lags = wanted.iter().flat_map(|lags| *lags).max().map_or(0, |lag| lag + 1);
                let lags = lags.next_multiple_of(M);
                let by_lag = aligned::<S::f32s>(scratch, shape.1 * lags * N).as_chunks_mut().0;
                invert::<S, M, N>(simd, back, sums, (by_lag, lags));
                rows.write(wanted, cast_slice(by_lag.as_flattened()), (shape.1, lags, block));
            }
        }
    }
}

impl Rows<'_> {
    /// Fills the next rows from sums that are laid out as `[y][lag][z]`.
    #[inline(never)]
    fn write(
        &mut self,
        wanted: &[&[usize]],
        sums: &[f32],
        (width, lags, block): (usize, usize, usize),
    ) {
        for (z, wanted) in wanted.iter().enumerate() {
            for lag in *wanted {
                let row = self.out.split_off_mut(..self.stride.min(self.out.len())).expect("a row");
                let sums = sums[lag * block + z..].iter().step_by(lags * block);
                row[..width].iter_mut().zip(sums).for_each(|(out, &sum)| *out = sum.into());
            }
        }
    }
}

/// Σ over the segments of `M` lanes of `weights`, from `lane` on, times those of `left`, whose lines
/// come in rows of that length.
#[inline(always)]
fn products<S: Simd, const M: usize, const N: usize>(
    simd: S,
    (weights, lane): (&[Line], usize),
    left: &[Line],
    ahead: impl Fn(usize),
) -> [[S::f32s; N]; M] {
    let (step, depth) = (LANES / S::F32_LANES, weights.len());
    let weights: &[[f32; LANES]] = cast_slice(weights);
    let mut lines: [&[Line]; N] = [&[]; N];
    for (n, lines) in lines.iter_mut().enumerate() {
        *lines = &left[n / step * depth..][..depth];
    }
    let (lane, mut sums) = (lane.min(LANES - M), [[Zeroable::zeroed(); N]; M]);
    for (t, weights) in weights.iter().enumerate() {
        let mut vectors = [Zeroable::zeroed(); N];
        for (n, vector) in vectors.iter_mut().enumerate() {
            *vector = cast_slice::<_, S::f32s>(std::slice::from_ref(&lines[n][t]))[n % step];
        }
        ahead(t);
        let weight = |m: usize| simd.splat_f32s(weights[lane + m]);
        block::accumulate::<f32, S, M, N>(simd, &mut sums, weight, vectors);
    }
    sums
}

/// From the sums of one block of z to `[y][lag]`.
#[inline(always)]
fn invert<S: Simd, const M: usize, const N: usize>(
    simd: S,
    back: &[Line],
    sums: &[[S::f32s; N]],
    (out, lags): (&mut [[S::f32s; N]], usize),
) {
    let (back, plane): (&[[f32; LANES]], _) = (cast_slice(back), sums.len() / PLANES);
    for (y, out) in out.chunks_exact_mut(lags.max(1)).enumerate() {
        for (lag, out) in (0..).step_by(M).zip(out.as_chunks_mut::<M>().0) {
            let (lane, mut by_lag) = ((lag % LANES).min(LANES - M), [[Zeroable::zeroed(); N]; M]);
            for (index, weights) in back[lag / LANES * PLANES..][..PLANES].iter().enumerate() {
                let weight = |m: usize| simd.splat_f32s(weights[lane + m]);
                block::accumulate::<f32, S, M, N>(
                    simd,
                    &mut by_lag,
                    weight,
                    sums[index * plane + y],
                );
            }
            *out = by_lag;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    /// One correlator serves every case, so anything stale in its buffers would show.
    #[test]
    fn every_lag_matches_a_plain_sum_over_runs_of_any_length() {
        let (mut random, mut correlator) = (crate::seeded(4), Correlator::default());
        for case in block::tests::cases(60) {
            let lags = random.random_range(1..=MOST_LAGS);
            let shape = (random.random_range(1..2 * GROUP), random.random_range(1..20));
            let mut some_lags = |_| (0..lags).rev().filter(|_| random.random_bool(0.6)).collect();
            let wanted: Vec<Vec<usize>> = (0..shape.0).map(&mut some_lags).collect();
            let wanted: Vec<_> = wanted.iter().map(Vec::as_slice).collect();
            let members: Vec<_> =
                (0..shape.0).flat_map(|z| wanted[z].iter().map(move |&lag| (z, lag))).collect();
            let stride = shape.1 + 2;
            let mut plain = vec![0.0; members.len() * stride];
            let mut fast = plain.clone();

            correlator.start(lags, shape);
            for later in (0..=case % 3).rev() {
                let runs: Vec<usize> =
                    (0..case % 4).map(|_| random.random_range(1..4usize << (case % 7))).collect();
                let samples: usize = runs.iter().sum();
                let mut draw = |count: usize, len: usize| -> Vec<Vec<f32>> {
                    let series = |_| (0..len).map(|_| random.random_range(-1.0..1.0)).collect();
                    (0..count).map(series).collect()
                };
                let z = draw(shape.0, samples + runs.len() * (lags - 1));
                let y = draw(shape.1, samples);
                let run_of = runs.iter().enumerate().flat_map(|(run, &len)| vec![run; len]);
                for (t, run) in run_of.enumerate() {
                    for (&(index, lag), row) in members.iter().zip(plain.chunks_mut(stride)) {
                        let z = f64::from(z[index][t + run * (lags - 1) + lag]);
                        row.iter_mut().zip(&y).for_each(|(sum, y)| *sum += z * f64::from(y[t]));
                    }
                }
                correlator.add(
                    &runs,
                    &mut |index, out| out.copy_from_slice(&z[index]),
                    &mut |index, out| out.copy_from_slice(&y[index]),
                    (later == 0).then_some(Rows { lags: &wanted, out: &mut fast, stride }),
                );
            }
            assert!(fast.iter().zip(plain).all(|(a, b)| (a - b).abs() < 3e-5), "case {case}");
        }
    }
}
