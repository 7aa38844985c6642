//! The SIMD kernels behind every heavy step.
//!
//! They work in `f32` on tiles, stretches of a few series that are short enough to stay in cache,
//! and add their results to `f64` sums. Time runs along the vector lanes, so one state is handled
//! as efficiently as a thousand. The instruction set is picked at run time.

use pulp::{Arch, Simd, WithSimd};
use std::array::from_fn;

/// Samples in the longest tile.
pub const TILE: usize = 1024;

/// One cache line, which is also the widest vector.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
struct Line([f32; 16]);

/// Series of one length, each aligned and padded with zeros to whole vectors.
#[derive(Default)]
pub struct Tile {
    lines: Vec<Line>,
    series: usize,
    len: usize,
}

impl Tile {
    /// Sets the shape. The caller then overwrites every series.
    pub fn reshape(&mut self, series: usize, len: usize) {
        (self.series, self.len) = (series, len);
        let (stride, used) = (self.stride(), len.div_ceil(16));
        if self.lines.len() < series * stride {
            self.lines.resize(series * stride, Line::default());
        }
        if !len.is_multiple_of(16) {
            (0..series).for_each(|i| self.lines[i * stride + used - 1] = Line::default());
        }
    }

    pub fn series(&self, index: usize) -> &[f32] {
        &self.padded(index)[..self.len]
    }

    pub fn series_mut(&mut self, index: usize) -> &mut [f32] {
        let (start, len) = (index * self.stride(), self.len);
        &mut bytemuck::cast_slice_mut(&mut self.lines[start..])[..len]
    }

    /// An odd number of lines keeps the series from competing for the same cache sets.
    #[inline(always)]
    fn stride(&self) -> usize {
        self.len.div_ceil(16) | 1
    }

    #[inline(always)]
    fn padded(&self, index: usize) -> &[f32] {
        bytemuck::cast_slice(&self.lines[index * self.stride()..][..self.len.div_ceil(16)])
    }

    #[inline(always)]
    fn vectors<S: Simd>(&self, index: usize) -> &[S::f32s] {
        S::as_simd_f32s(self.padded(index)).0
    }
}

/// `out[i·stride + j] += Σₜ a[i][t]·b[j][t]`.
pub fn add_products(a: &Tile, b: &Tile, out: &mut [f64], stride: usize) {
    assert_eq!(a.len, b.len);
    Arch::new().dispatch(Products { a, b, out, stride });
}

/// The sum and the sum of squares of one series.
pub fn moments(tile: &Tile, index: usize) -> [f64; 2] {
    Arch::new().dispatch(Moments(tile.padded(index)))
}

/// `out[t] = a[t]·b[t]`, or `out[t] *= b[t]` without `a`.
pub fn multiply(out: &mut [f32], a: Option<&[f32]>, b: &[f32]) {
    Arch::new().dispatch(Multiply { out, a, b });
}

/// `out[j][t] += Σᵢ weights[i·width + j]·a[i][t]`, where `out` holds `width` series.
pub fn add_combinations(a: &Tile, weights: &[f32], out: &mut Tile) {
    assert_eq!((a.len, a.series * out.series), (out.len, weights.len()));
    Arch::new().dispatch(Combinations { a, weights, out });
}

struct Products<'a> {
    a: &'a Tile,
    b: &'a Tile,
    out: &'a mut [f64],
    stride: usize,
}

impl WithSimd for Products<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        // The block of sums must fit in the registers. WebAssembly has to assume sixteen.
        if S::REGISTER_COUNT >= 32 && !cfg!(target_arch = "wasm32") {
            self.blocks::<S, 6, 4>(simd);
        } else {
            self.blocks::<S, 3, 3>(simd);
        }
    }
}

impl Products<'_> {
    #[inline(always)]
    fn blocks<S: Simd, const M: usize, const N: usize>(&mut self, simd: S) {
        let whole = self.a.series / M * M;
        for i in (0..whole).step_by(M) {
            self.strip::<S, M, N>(simd, i);
        }
        for i in whole..self.a.series {
            self.strip::<S, 1, N>(simd, i);
        }
    }

    #[inline(always)]
    fn strip<S: Simd, const M: usize, const N: usize>(&mut self, simd: S, i: usize) {
        let whole = self.b.series / N * N;
        for j in (0..whole).step_by(N) {
            self.block::<S, M, N>(simd, i, j);
        }
        for j in whole..self.b.series {
            self.block::<S, M, 1>(simd, i, j);
        }
    }

    #[inline(always)]
    fn block<S: Simd, const M: usize, const N: usize>(&mut self, simd: S, i: usize, j: usize) {
        let len = self.a.vectors::<S>(i).len();
        let mut a: [&[S::f32s]; M] = [&[]; M];
        let mut b: [&[S::f32s]; N] = [&[]; N];
        for (m, a) in a.iter_mut().enumerate() {
            *a = &self.a.vectors::<S>(i + m)[..len];
        }
        for (n, b) in b.iter_mut().enumerate() {
            *b = &self.b.vectors::<S>(j + n)[..len];
        }
        let mut sums = [[simd.splat_f32s(0.0); N]; M];
        for t in 0..len {
            let y: [S::f32s; N] = from_fn(|n| b[n][t]);
            for (sums, a) in sums.iter_mut().zip(a) {
                for (sum, y) in sums.iter_mut().zip(y) {
                    *sum = simd.mul_add_e_f32s(a[t], y, *sum);
                }
            }
        }
        for (m, sums) in sums.into_iter().enumerate() {
            let out = &mut self.out[(i + m) * self.stride + j..][..N];
            for (out, sum) in out.iter_mut().zip(sums) {
                *out += f64::from(simd.reduce_sum_f32s(sum));
            }
        }
    }
}

struct Moments<'a>(&'a [f32]);

impl WithSimd for Moments<'_> {
    type Output = [f64; 2];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [f64; 2] {
        // Four separate chains hide the latency of addition.
        let mut chains = [[simd.splat_f32s(0.0); 2]; 4];
        let (groups, rest) = S::as_simd_f32s(self.0).0.as_chunks::<4>();
        for group in groups {
            for (chain, &x) in chains.iter_mut().zip(group) {
                *chain = [simd.add_f32s(chain[0], x), simd.mul_add_e_f32s(x, x, chain[1])];
            }
        }
        let [mut sum, mut squares] = chains[0];
        for &x in rest {
            (sum, squares) = (simd.add_f32s(sum, x), simd.mul_add_e_f32s(x, x, squares));
        }
        for chain in &chains[1..] {
            (sum, squares) = (simd.add_f32s(sum, chain[0]), simd.add_f32s(squares, chain[1]));
        }
        [simd.reduce_sum_f32s(sum).into(), simd.reduce_sum_f32s(squares).into()]
    }
}

struct Multiply<'a> {
    out: &'a mut [f32],
    a: Option<&'a [f32]>,
    b: &'a [f32],
}

impl WithSimd for Multiply<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let pairs = self.out.iter_mut().zip(self.b);
        if let Some(a) = self.a {
            for ((out, b), a) in pairs.zip(a) {
                *out = a * b;
            }
        } else {
            for (out, b) in pairs {
                *out *= b;
            }
        }
    }
}

struct Combinations<'a> {
    a: &'a Tile,
    weights: &'a [f32],
    out: &'a mut Tile,
}

impl WithSimd for Combinations<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let whole = self.a.series / 8 * 8;
        for i in (0..whole).step_by(8) {
            self.add::<S, 8>(simd, i);
        }
        for i in whole..self.a.series {
            self.add::<S, 1>(simd, i);
        }
    }
}

impl Combinations<'_> {
    #[inline(always)]
    fn add<S: Simd, const M: usize>(&mut self, simd: S, i: usize) {
        let (width, stride) = (self.out.series, self.out.stride());
        let len = self.a.vectors::<S>(i).len();
        for j in 0..width {
            let (mut a, mut weights): ([&[S::f32s]; M], _) = ([&[]; M], [simd.splat_f32s(0.0); M]);
            for (m, (a, weight)) in a.iter_mut().zip(&mut weights).enumerate() {
                *a = &self.a.vectors::<S>(i + m)[..len];
                *weight = simd.splat_f32s(self.weights[(i + m) * width + j]);
            }
            let out = bytemuck::cast_slice_mut(&mut self.out.lines[j * stride..]);
            for (t, out) in S::as_mut_simd_f32s(out).0[..len].iter_mut().enumerate() {
                let mut sum = *out;
                for (a, weight) in a.iter().zip(weights) {
                    sum = simd.mul_add_e_f32s(a[t], weight, sum);
                }
                *out = sum;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::{Purpose, Random, stream};
    use rand::RngExt;

    fn refill(tile: &mut Tile, series: usize, len: usize, random: &mut Random) {
        tile.reshape(series, len);
        (0..series).for_each(|i| tile.series_mut(i).fill_with(|| random.random_range(-1.0..1.0)));
    }

    fn dot(a: &[f32], b: &[f32]) -> f64 {
        a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
    }

    /// The tiles are reused, so stale values in the padding would show.
    #[test]
    fn kernels_match_plain_sums_for_any_shape() {
        let mut random = stream(1, Purpose::Input);
        let (mut a, mut b) = (Tile::default(), Tile::default());
        for _ in 0..200 {
            let (m, n) = (random.random_range(1..20), random.random_range(1..12));
            let len = random.random_range(1..=TILE);
            refill(&mut a, m, len, &mut random);
            refill(&mut b, n, len, &mut random);

            let mut fast = vec![1.0; m * (n + 1)];
            add_products(&a, &b, &mut fast, n + 1);
            // Machines with sixteen registers take the other block shape.
            let mut narrow = vec![1.0; m * (n + 1)];
            Products { a: &a, b: &b, out: &mut narrow, stride: n + 1 }
                .blocks::<_, 3, 3>(pulp::Scalar::new());
            for (index, (fast, narrow)) in fast.iter().zip(narrow).enumerate() {
                let (i, j) = (index / (n + 1), index % (n + 1));
                let plain = 1.0 + if j < n { dot(a.series(i), b.series(j)) } else { 0.0 };
                assert!((fast - plain).abs() < 1e-4 && (narrow - plain).abs() < 1e-4);
            }

            let [sum, squares] = moments(&a, m - 1);
            assert!((sum - dot(a.series(m - 1), &[1.0; TILE])).abs() < 1e-4);
            assert!((squares - dot(a.series(m - 1), a.series(m - 1))).abs() < 1e-3);

            let weights: Vec<f32> = (0..m * n).map(|_| random.random()).collect();
            let (j, t) = (random.random_range(0..n), random.random_range(0..len));
            let added: f32 = (0..m).map(|i| weights[i * n + j] * a.series(i)[t]).sum();
            let expected = b.series(j)[t] + added;
            add_combinations(&a, &weights, &mut b);
            assert!((b.series(j)[t] - expected).abs() < 1e-5);
        }
    }
}
