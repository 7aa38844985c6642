//! Sums over time in `f32`, on tiles: stretches of a few series that are short enough to stay in
//! cache. Results are added to `f64` sums. Time runs along the vector lanes, so one state is handled
//! as efficiently as a thousand.

use crate::block::{self, Blocked, Line, WIDTH};
use crate::gemm::{self, View};
use pulp::{Arch, Simd, WithSimd};
use std::array::from_fn;

/// Samples in the longest tile.
pub const TILE: usize = 1024;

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

    /// The number of series, and their length.
    pub fn shape(&self) -> (usize, usize) {
        (self.series, self.len)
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

    fn stretch(&self) -> Stretch<'_> {
        Stretch {
            lines: &self.lines,
            stride: self.stride(),
            series: self.series,
            used: self.len.div_ceil(16),
        }
    }
}

/// So many `series`, each of `used` lines, whose starts are a `stride` of lines apart.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub lines: &'a [Line],
    pub stride: usize,
    pub series: usize,
    pub used: usize,
}

impl<'a> Stretch<'a> {
    #[inline(always)]
    fn vectors<S: Simd>(self, index: usize) -> &'a [S::f32s] {
        S::as_simd_f32s(bytemuck::cast_slice(&self.lines[index * self.stride..][..self.used])).0
    }

    /// As [`add_products`].
    #[inline(never)]
    pub fn add_products(self, b: Self, out: &mut [f64], stride: usize) {
        block::dispatch(Products { a: self, b, out, stride });
    }
}

/// `out[i·stride + j] += Σₜ a[i][t]·b[j][t]`.
#[inline(never)]
pub fn add_products(a: &Tile, b: &Tile, out: &mut [f64], stride: usize) {
    assert_eq!(a.len, b.len);
    a.stretch().add_products(b.stretch(), out, stride);
}

/// The sum and the sum of squares of one series.
#[inline(never)]
pub fn moments(values: &[f32]) -> [f64; 2] {
    Arch::new().dispatch(Moments(values))
}

#[inline(always)]
pub(crate) fn moments_with<S: Simd>(simd: S, values: &[f32]) -> [f64; 2] {
    Moments(values).with_simd(simd)
}

/// The most series that [`multiply`] takes at a time.
pub const FACTORS: usize = 4;

/// Sets `out` to the product of the factors, or with `onto` multiplies it by them.
#[inline(never)]
pub fn multiply(out: &mut [f32], factors: &[&[f32]], onto: bool) {
    Arch::new().dispatch(Multiply { out, factors, onto });
}

/// `out[j][t] += Σᵢ weights[i·width + j]·a[i][t]`, where `out` holds `width` series.
#[inline(never)]
pub fn add_combinations(a: &Tile, weights: &[f32], out: &mut Tile) {
    assert_eq!((a.len, a.series * out.series), (out.len, weights.len()));
    let (values, stride) = (bytemuck::cast_slice(&a.lines), 16 * a.stride());
    let sources = View { values, shape: (a.len, a.series), strides: (1, stride) };
    let weights = View { values: weights, shape: (a.series, out.series), strides: (out.series, 1) };
    gemm::add_product(bytemuck::cast_slice_mut(&mut out.lines), stride, sources, weights);
}

struct Products<'a> {
    a: Stretch<'a>,
    b: Stretch<'a>,
    out: &'a mut [f64],
    stride: usize,
}

impl Blocked for Products<'_> {
    #[inline(always)]
    fn run<S: Simd, const M: usize>(mut self, simd: S) {
        let whole = self.b.series / WIDTH * WIDTH;
        for j in (0..whole).step_by(WIDTH) {
            self.strip::<S, M, WIDTH>(simd, j);
        }
        if self.b.series - whole >= 2 {
            self.strip::<S, M, 2>(simd, whole);
        }
        if self.b.series % 2 == 1 {
            self.strip::<S, M, 1>(simd, self.b.series - 1);
        }
    }
}

impl Products<'_> {
    #[inline(always)]
    fn strip<S: Simd, const M: usize, const N: usize>(&mut self, simd: S, j: usize) {
        let whole = self.a.series / M * M;
        for i in (0..whole).step_by(M) {
            self.block::<S, M, N>(simd, i, j);
        }
        for i in whole..self.a.series {
            self.block::<S, 1, N>(simd, i, j);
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
            block::accumulate::<f32, S, M, N>(simd, &mut sums, |m| a[m][t], from_fn(|n| b[n][t]));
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
        let (vectors, last) = S::as_simd_f32s(self.0);
        let (groups, rest) = vectors.as_chunks::<4>();
        for group in groups {
            for (chain, &x) in chains.iter_mut().zip(group) {
                *chain = [simd.add_f32s(chain[0], x), simd.mul_add_e_f32s(x, x, chain[1])];
            }
        }
        let [mut sum, mut squares] = chains[0];
        for &x in rest.iter().chain(&[simd.partial_load_f32s(last)]) {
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
    factors: &'a [&'a [f32]],
    onto: bool,
}

impl WithSimd for Multiply<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match *self.factors {
            _ if self.onto => {
                for factor in self.factors {
                    self.out.iter_mut().zip(*factor).for_each(|(out, factor)| *out *= factor);
                }
            }
            [a] => self.out.copy_from_slice(a),
            [a, b] => product(simd, self.out, [a, b]),
            [a, b, c] => product(simd, self.out, [a, b, c]),
            [a, b, c, d] => product(simd, self.out, [a, b, c, d]),
            _ => unreachable!("from one to four factors"),
        }
    }
}

#[inline(always)]
fn product<S: Simd, const N: usize>(simd: S, out: &mut [f32], factors: [&[f32]; N]) {
    let (vectors, last) = S::as_mut_simd_f32s(out);
    let mut inputs: [&[S::f32s]; N] = [&[]; N];
    for (input, factor) in inputs.iter_mut().zip(factors) {
        *input = &S::as_simd_f32s(factor).0[..vectors.len()];
    }
    for (t, out) in vectors.iter_mut().enumerate() {
        let mut product = inputs[0][t];
        for input in &inputs[1..] {
            product = simd.mul_f32s(product, input[t]);
        }
        *out = product;
    }
    for (t, out) in (vectors.len() * S::F32_LANES..).zip(last) {
        *out = factors.iter().map(|factor| factor[t]).product();
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use rand::RngExt;

    pub fn refill(tile: &mut Tile, series: usize, len: usize, random: &mut impl RngExt) {
        tile.reshape(series, len);
        (0..series).for_each(|i| tile.series_mut(i).fill_with(|| random.random_range(-1.0..1.0)));
    }

    pub fn dot(a: &[f32], b: &[f32]) -> f64 {
        a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
    }

    /// The tiles are reused, so stale values in the padding would show.
    #[test]
    fn kernels_match_plain_sums_for_any_shape() {
        let mut random = crate::seeded(1);
        let (mut a, mut b) = (Tile::default(), Tile::default());
        for _ in block::tests::cases(200) {
            let (m, n) = (random.random_range(1..20), random.random_range(1..12));
            let len = random.random_range(1..=TILE);
            refill(&mut a, m, len, &mut random);
            refill(&mut b, n, len, &mut random);

            let mut fast = vec![1.0; m * (n + 1)];
            add_products(&a, &b, &mut fast, n + 1);
            for (index, fast) in fast.iter().enumerate() {
                let (i, j) = (index / (n + 1), index % (n + 1));
                let plain = 1.0 + if j < n { dot(a.series(i), b.series(j)) } else { 0.0 };
                assert!((fast - plain).abs() < 1e-4);
            }

            let [sum, squares] = moments(a.series(m - 1));
            assert!((sum - dot(a.series(m - 1), &[1.0; TILE])).abs() < 1e-4);
            assert!((squares - dot(a.series(m - 1), a.series(m - 1))).abs() < 1e-3);

            let factors: Vec<_> = (0..m).map(|i| a.series(i)).collect();
            let mut product = vec![f32::NAN; len];
            for (index, some) in factors.chunks(FACTORS).enumerate() {
                multiply(&mut product, some, index > 0);
            }
            let plain = |t: usize| factors.iter().map(|factor| factor[t]).product::<f32>();
            assert_eq!(product, (0..len).map(plain).collect::<Vec<_>>());

            let weights: Vec<f32> = (0..m * n).map(|_| random.random()).collect();
            let (j, t) = (random.random_range(0..n), random.random_range(0..len));
            let added: f32 = (0..m).map(|i| weights[i * n + j] * a.series(i)[t]).sum();
            let expected = b.series(j)[t] + added;
            add_combinations(&a, &weights, &mut b);
            assert!((b.series(j)[t] - expected).abs() < 1e-5);
        }
    }
}
