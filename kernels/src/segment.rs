//! The spectra of short segments, for sixteen real series at a time. Each series has a lane of its
//! own, so the butterflies need no shuffles and the spectra are ready for a matrix product; no FFT
//! library offers that layout.
//!
//! The spectrum of a segment v is the polynomial Σ v(t)·xᵗ at the [`BINS`] roots of x^BINS = i,
//! which with their conjugates are all roots of x^SIZE = −1. Modulo x^BINS − i, the second half of
//! v is the imaginary part of the first. Each butterfly then splits x²ⁿ − w into xⁿ ∓ √w.

use crate::block::{LANES, Line};
use crate::spectrum::turn;
use bytemuck::{cast_mut, cast_slice_mut};
use pulp::Simd;
use std::array::from_fn;
use wide::f32x4;

/// The length of a segment. Longer ones gain little, and their sums outgrow the cache.
pub const SIZE: usize = 64;
pub const BINS: usize = SIZE / 2;
/// For each bin: the real part, the imaginary part, and their sum or difference. With these a
/// complex product takes three real ones.
pub const PLANES: usize = 3 * BINS;

/// The tree of roots, in turns: node n has the children 2n and 2n + 1, and the bins are its leaves.
pub fn root(node: usize) -> f64 {
    if node == 1 { 0.25 } else { (root(node / 2) + (node % 2) as f64) / 2.0 }
}

pub struct Transformer {
    /// For each node, the square root of its root.
    twiddles: [[f32; 2]; BINS],
    buffer: [Line; SIZE],
}

impl Default for Transformer {
    fn default() -> Self {
        let twiddles = from_fn(|node| turn(root(node.max(1)) / 2.0, 1).map(|part| part as f32));
        Self { twiddles, buffer: [Line::default(); SIZE] }
    }
}

impl Transformer {
    /// Transforms the first `len` values of each series, which are `pitch` apart in `values` and may
    /// be read for [`SIZE`]. The planes go to `out`, `stride` apart; the third of each bin is the real
    /// part plus `sign` times the imaginary part.
    #[inline(always)]
    pub fn transform<S: Simd>(
        &mut self,
        simd: S,
        (values, pitch, len): (&[f32], usize, usize),
        (out, stride): (&mut [Line], usize),
        sign: f32,
    ) {
        self.transpose(values, pitch);
        self.buffer[len..].fill(Line::default());
        let (step, sign) = (LANES / S::F32_LANES, simd.splat_f32s(sign));
        let buffer: &mut [S::f32s] = cast_slice_mut(&mut self.buffer);
        let out: &mut [S::f32s] = cast_slice_mut(out);
        for lane in 0..step {
            let place = |t: usize, part: usize| (t + part * BINS) * step + lane;
            for first in 0..4 {
                let mut points = [[sign; 2]; 8];
                for (k, point) in points.iter_mut().enumerate() {
                    *point = [buffer[place(first + 4 * k, 0)], buffer[place(first + 4 * k, 1)]];
                }
                stage::<S, 8, 1>(simd, &mut points, &self.twiddles[1..]);
                stage::<S, 8, 2>(simd, &mut points, &self.twiddles[2..]);
                stage::<S, 8, 4>(simd, &mut points, &self.twiddles[4..]);
                for (k, [re, im]) in points.into_iter().enumerate() {
                    (buffer[place(first + 4 * k, 0)], buffer[place(first + 4 * k, 1)]) = (re, im);
                }
            }
            for group in 0..8 {
                let mut points = [[sign; 2]; 4];
                for (k, point) in points.iter_mut().enumerate() {
                    *point = [buffer[place(4 * group + k, 0)], buffer[place(4 * group + k, 1)]];
                }
                stage::<S, 4, 1>(simd, &mut points, &self.twiddles[8 + group..]);
                stage::<S, 4, 2>(simd, &mut points, &self.twiddles[16 + 2 * group..]);
                for (k, [re, im]) in points.into_iter().enumerate() {
                    let plane = |part: usize| (3 * (4 * group + k) + part) * stride * step + lane;
                    out[plane(2)] = simd.mul_add_e_f32s(sign, im, re);
                    (out[plane(0)], out[plane(1)]) = (re, im);
                }
            }
        }
    }

    #[inline(always)]
    fn transpose(&mut self, values: &[f32], pitch: usize) {
        let out: &mut [[f32x4; LANES / 4]; SIZE] = cast_mut(&mut self.buffer);
        for quarter in 0..LANES / 4 {
            let series = |k: usize| values[(4 * quarter + k) * pitch..][..SIZE].as_chunks::<4>().0;
            let (a, b, c, d) = (series(0), series(1), series(2), series(3));
            for t in 0..SIZE / 4 {
                let steps = f32x4::transpose([a[t].into(), b[t].into(), c[t].into(), d[t].into()]);
                for (k, step) in steps.into_iter().enumerate() {
                    out[4 * t + k][quarter] = step;
                }
            }
        }
    }
}

/// Splits each of `NODES` neighbouring nodes, which share `N` complex points, into its children.
#[inline(always)]
fn stage<S: Simd, const N: usize, const NODES: usize>(
    simd: S,
    points: &mut [[S::f32s; 2]; N],
    twiddles: &[[f32; 2]],
) {
    let half = N / NODES / 2;
    for (node, &[cos, sin]) in twiddles[..NODES].iter().enumerate() {
        let (cos, sin) = (simd.splat_f32s(cos), simd.splat_f32s(sin));
        for low in 2 * half * node..2 * half * node + half {
            let ([a, b], [c, d]) = (points[low], points[low + half]);
            let re = simd.sub_f32s(simd.mul_f32s(c, cos), simd.mul_f32s(d, sin));
            let im = simd.mul_add_e_f32s(c, sin, simd.mul_f32s(d, cos));
            points[low] = [simd.add_f32s(a, re), simd.add_f32s(b, im)];
            points[low + half] = [simd.sub_f32s(a, re), simd.sub_f32s(b, im)];
        }
    }
}
