//! The products of some series with others at many lags at once, by overlap-save FFT.
//!
//! Time is cut into segments of `SIZE + 1 − lags` samples. With Y and Z the transforms of a segment
//! of y and of the `SIZE` values of z from there on, Σₜ y(t)·z(t + k) is the real part of the
//! transform of Σ Y·Z̄ over the segments, divided by `SIZE`. Two segments share one complex
//! transform, and a complex product takes three real ones. So all lags together cost
//! 3·SIZE/(SIZE + 1 − lags) operations for each sample, where each lag alone costs 2.

use crate::block::{self, Blocked, Line, WIDTH, aligned};
use crate::fft;
use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use pulp::Simd;
use rustfft::Fft;
use rustfft::num_complex::Complex32;
use std::{array::from_fn, ops::Range, sync::Arc};

/// The length of the transforms. Longer ones gain little, and their sums outgrow the cache.
pub const SIZE: usize = 64;
pub const MOST_LAGS: usize = SIZE / 2;
/// Segments in a chunk. Wide vectors are held back by the cache, and narrow ones by short loops.
const SEGMENTS: usize = if cfg!(target_arch = "wasm32") { 70 } else { 34 };
/// Series z whose transforms are held at a time.
const GROUP: usize = 12;

/// Writes the series z with the given index.
pub type Source<'a> = &'a mut dyn FnMut(usize, &mut [f32]);
/// Takes the indices of z and y, and their sums by lag.
pub type Sink<'a> = &'a mut dyn FnMut(usize, usize, &[f32]);

pub struct Correlator {
    lags: usize,
    /// How many series z and y there are.
    shape: (usize, usize),
    transformer: Transformer,
    sums: Vec<Line>,
    spectra: [Vec<Line>; 2],
}

impl Correlator {
    pub fn new(lags: usize, shape: (usize, usize)) -> Self {
        assert!((1..=MOST_LAGS).contains(&lags));
        let fft = fft::plan(SIZE);
        let scratch = vec![Complex32::ZERO; fft.get_inplace_scratch_len()];
        let transformer = Transformer { fft, scratch, buffer: Vec::new() };
        Self { lags, shape, transformer, sums: Vec::new(), spectra: Default::default() }
    }

    /// The samples that are best added at a time.
    pub fn chunk(&self) -> usize {
        SEGMENTS * hop(self.lags)
    }

    /// Adds a chunk that consists of runs of the given lengths. Each y holds the runs one after
    /// another. Each z does too, but goes on for `lags − 1` values after every run.
    #[inline(never)]
    pub fn add(&mut self, runs: &[usize], z: Source, y: &[&[f32]]) {
        assert_eq!(y.len(), self.shape.1);
        block::dispatch(Chunk { correlator: self, runs, z, y });
    }

    #[inline(never)]
    pub fn finish(self, each: Sink) {
        block::dispatch(Finish { correlator: self, each });
    }
}

/// The samples in one segment.
pub fn hop(lags: usize) -> usize {
    SIZE + 1 - lags
}

struct Transformer {
    fft: Arc<dyn Fft<f32>>,
    scratch: Vec<Complex32>,
    buffer: Vec<Line>,
}

/// Series in panels of `N`, as `[plane][panel][pair of segments][N]`. A plane is one vector of bins
/// of the real part, the imaginary part, or their sum or difference.
struct Panels<'a, V, const N: usize> {
    vectors: &'a mut [[V; N]],
    panels: usize,
    pairs: usize,
}

impl<'a, V: bytemuck::Pod, const N: usize> Panels<'a, V, N> {
    const PLANES: usize = 3 * SIZE * size_of::<f32>() / size_of::<V>();

    #[inline(always)]
    fn new(lines: &'a mut Vec<Line>, series: usize, pairs: usize) -> Self {
        let panels = series.div_ceil(N);
        let vectors = aligned::<V>(lines, Self::PLANES * panels * pairs * N).as_chunks_mut().0;
        Self { vectors, panels, pairs }
    }

    #[inline(always)]
    fn panel(&mut self, plane: usize, panel: usize) -> &mut [[V; N]] {
        &mut self.vectors[(plane * self.panels + panel) * self.pairs..][..self.pairs]
    }
}

impl Transformer {
    /// Transforms the segments of a series into its place among `out`. `sign` is that of the
    /// imaginary part in the third kind of plane.
    #[inline(always)]
    fn transform<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        (values, segments): (&[f32], &[Range<usize>]),
        (out, index): (&mut Panels<S::f32s, N>, usize),
        sign: f32,
    ) {
        let buffer: &mut [[[f32; 2]; SIZE]] =
            aligned(&mut self.buffer, out.pairs * SIZE).as_chunks_mut().0;
        for (buffer, pair) in buffer.iter_mut().zip(segments.chunks(2)) {
            interleave(buffer, values, [pair[0].clone(), pair.get(1).cloned().unwrap_or(0..0)]);
        }
        let (bins, _) = cast_slice_mut::<_, f32>(buffer.as_flattened_mut()).as_chunks_mut::<2>();
        self.fft.process_with_scratch(cast_slice_mut(bins), &mut self.scratch);

        let (bins, count): (&[[S::f32s; 2]], _) = (cast_slice(bins), SIZE / S::F32_LANES);
        let (sign, plane) = (simd.splat_f32s(sign), out.panels * out.pairs);
        for (vector, planes) in out.vectors.chunks_exact_mut(3 * plane).enumerate() {
            let planes = &mut planes[index / N * out.pairs..];
            for pair in 0..out.pairs {
                let [re, im] = simd.deinterleave_shfl_f32s(bins[pair * count + vector]);
                planes[pair][index % N] = re;
                planes[plane + pair][index % N] = im;
                planes[2 * plane + pair][index % N] = simd.mul_add_e_f32s(sign, im, re);
            }
        }
    }

    /// The transforms of one block of sums, whose planes lie `plane` blocks apart.
    #[inline(always)]
    fn back<S: Simd, const M: usize>(
        &mut self,
        simd: S,
        sums: &[[[S::f32s; WIDTH]; M]],
        plane: usize,
    ) -> &[[Complex32; SIZE]] {
        let count = SIZE / S::F32_LANES;
        let bins: &mut [[S::f32s; 2]] = aligned(&mut self.buffer, M * WIDTH * count);
        for vector in 0..count {
            let part = |part: usize| sums[(3 * vector + part) * plane].as_flattened();
            let (re, im, mixed) = (part(0), part(1), part(2));
            for k in 0..M * WIDTH {
                let imaginary = simd.add_f32s(simd.sub_f32s(mixed[k], re[k]), im[k]);
                bins[k * count + vector] =
                    simd.interleave_shfl_f32s([simd.add_f32s(re[k], im[k]), imaginary]);
            }
        }
        let bins: &mut [Complex32] = cast_slice_mut(bins);
        self.fft.process_with_scratch(bins, &mut self.scratch);
        bins.as_chunks().0
    }
}

/// One segment becomes the real parts and the other the imaginary parts, both padded with zeros.
#[inline(always)]
fn interleave(out: &mut [[f32; 2]; SIZE], values: &[f32], [a, b]: [Range<usize>; 2]) {
    let whole = |segment: &Range<usize>| values[segment.start..].first_chunk::<SIZE>();
    if let (Some(re), Some(im), true) = (whole(&a), whole(&b), a.len() == b.len()) {
        for t in 0..SIZE {
            out[t] = [re[t], im[t]];
        }
        out[a.len()..].fill([0.0; 2]);
    } else {
        out.fill([0.0; 2]);
        for (part, segment) in [a, b].into_iter().enumerate() {
            out.iter_mut().zip(&values[segment]).for_each(|(out, &value)| out[part] = value);
        }
    }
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

/// The sums, as `[group of z][plane][panel of y][panel of z]`, the order in which they are added to.
#[inline(always)]
fn blocks<S: Simd, const M: usize>(
    sums: &mut Vec<Line>,
    (lefts, rights): (usize, usize),
) -> &mut [[[S::f32s; WIDTH]; M]] {
    let count = Panels::<S::f32s, M>::PLANES * rights.div_ceil(WIDTH) * lefts.div_ceil(M);
    aligned(sums, count * M).as_chunks_mut().0
}

struct Chunk<'a, 'b> {
    correlator: &'a mut Correlator,
    runs: &'a [usize],
    z: Source<'b>,
    y: &'a [&'a [f32]],
}

impl Blocked for Chunk<'_, '_> {
    #[inline(always)]
    fn run<S: Simd, const M: usize>(self, simd: S) {
        let Correlator { lags, shape, transformer, sums, spectra: [left, right] } = self.correlator;
        let [long, short] = [*lags - 1, 0].map(|extra| segments(self.runs, hop(*lags), extra));
        let Some(last) = long.last() else { return };
        let (pairs, mut values) = (long.len().div_ceil(2), vec![0.0; last.end]);
        let mut sums = blocks::<S, M>(sums, *shape).iter_mut();

        let mut right = Panels::<S::f32s, WIDTH>::new(right, shape.1, pairs);
        for (index, y) in self.y.iter().enumerate() {
            transformer.transform(simd, (y, &short), (&mut right, index), 1.0);
        }
        for first in (0..shape.0).step_by(GROUP) {
            let count = GROUP.min(shape.0 - first);
            let mut left = Panels::<S::f32s, M>::new(left, count, pairs);
            for index in 0..count {
                (self.z)(first + index, &mut values);
                transformer.transform(simd, (&values, &long), (&mut left, index), -1.0);
            }
            for row in 0..Panels::<S::f32s, M>::PLANES * right.panels {
                let (plane, j) = (row / right.panels, row % right.panels);
                for (i, sums) in (0..left.panels).zip(&mut sums) {
                    add_block(simd, sums, left.panel(plane, i), right.panel(plane, j));
                }
            }
        }
    }
}

/// Each chunk is summed by itself first, which keeps rounding small in a long record.
#[inline(always)]
fn add_block<S: Simd, const M: usize>(
    simd: S,
    out: &mut [[S::f32s; WIDTH]; M],
    a: &[[S::f32s; M]],
    b: &[[S::f32s; WIDTH]],
) {
    let mut sums = [[Zeroable::zeroed(); WIDTH]; M];
    for (a, &b) in a.iter().zip(b) {
        block::accumulate::<f32, S, M, WIDTH>(simd, &mut sums, |m| a[m], b);
    }
    for m in 0..M {
        for n in 0..WIDTH {
            out[m][n] = simd.add_f32s(out[m][n], sums[m][n]);
        }
    }
}

struct Finish<'a> {
    correlator: Correlator,
    each: Sink<'a>,
}

impl Blocked for Finish<'_> {
    #[inline(always)]
    fn run<S: Simd, const M: usize>(self, simd: S) {
        let Correlator { lags, shape, mut transformer, mut sums, .. } = self.correlator;
        let (planes, y_panels) = (Panels::<S::f32s, M>::PLANES, shape.1.div_ceil(WIDTH));
        let groups = blocks::<S, M>(&mut sums, shape).chunks(planes * y_panels * GROUP / M);
        for (group, sums) in groups.enumerate() {
            let plane = sums.len() / planes;
            for place in 0..plane {
                let z = group * GROUP + place % (plane / y_panels) * M;
                let y = place / (plane / y_panels) * WIDTH;
                let transforms = transformer.back(simd, &sums[place..], plane);
                for (k, bins) in transforms.iter().enumerate() {
                    let (z, y) = (z + k / WIDTH, y + k % WIDTH);
                    if z < shape.0 && y < shape.1 {
                        let sums: [f32; MOST_LAGS] = from_fn(|lag| bins[lag].re / SIZE as f32);
                        (self.each)(z, y, &sums[..lags]);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn every_lag_matches_a_plain_sum_over_runs_of_any_length() {
        let mut random = crate::seeded(4);
        for case in block::tests::cases(60) {
            let lags = random.random_range(1..=MOST_LAGS);
            let shape = (random.random_range(1..3 * GROUP), random.random_range(1..10));
            let mut correlator = Correlator::new(lags, shape);
            let mut plain = vec![vec![vec![0.0; lags]; shape.1]; shape.0];
            for _ in 0..3 {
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
                    for (z, sums) in z.iter().zip(&mut plain) {
                        for (y, sums) in y.iter().zip(sums) {
                            let later = sums.iter_mut().zip(&z[t + run * (lags - 1)..]);
                            later.for_each(|(sum, &z)| *sum += f64::from(z) * f64::from(y[t]));
                        }
                    }
                }
                let y: Vec<_> = y.iter().map(Vec::as_slice).collect();
                correlator.add(&runs, &mut |i, out| out.copy_from_slice(&z[i]), &y);
            }
            let mut seen = 0;
            correlator.finish(&mut |i, j, sums| {
                for (&fast, plain) in sums.iter().zip(&plain[i][j]) {
                    assert!((f64::from(fast) - plain).abs() < 3e-5, "case {case}");
                    seen += 1;
                }
            });
            assert_eq!(seen, shape.0 * shape.1 * lags);
        }
    }
}
