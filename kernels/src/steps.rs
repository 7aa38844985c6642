//! Sums over spans so short that adding up the lanes of a [`Tile`]'s products would cost as much as
//! forming them. Here the series run along the lanes instead.

use crate::block::{self, Blocked, Line, WIDTH, aligned};
use crate::tile::{self, TILE, Tile};
use bytemuck::{Zeroable, cast_slice};
use pulp::Simd;
use std::ops::Range;

/// Series in a panel, which fill whole blocks; and the samples that cost as much as adding up one
/// vector's lanes.
const PANEL: usize = if cfg!(target_arch = "wasm32") { 16 } else { 64 };
const REDUCTION: usize = if cfg!(target_arch = "wasm32") { 64 } else { 100 };

/// The series of a tile, as `[panel][time][series]`.
#[derive(Default)]
pub struct Steps {
    lines: Vec<Line>,
    shape: (usize, usize),
}

impl Steps {
    /// Whether they beat a tile, for so many series on spans of this length.
    pub fn suit(series: usize, len: usize) -> bool {
        len <= TILE && series.next_multiple_of(PANEL) * len < series * (len + REDUCTION)
    }

    #[inline(never)]
    pub fn copy(&mut self, tile: &Tile) {
        let (series, len) = tile.shape();
        self.shape = (series, len);
        let steps: &mut [[f32; PANEL]] =
            aligned::<f32>(&mut self.lines, series.next_multiple_of(PANEL) * len).as_chunks_mut().0;
        for index in 0..series {
            let pairs = steps[index / PANEL * len..].iter_mut().zip(tile.series(index));
            pairs.for_each(|(step, &value)| step[index % PANEL] = value);
        }
    }

    /// For each span, `out` has a stretch of rows, `pitch` values after the last. The row of each series
    /// z of `a` gets Σz·y for each of these series y, then Σz and Σz².
    #[inline(never)]
    pub fn sums(&self, a: &Tile, spans: &[Range<usize>], (out, pitch): (&mut [f64], usize)) {
        assert_eq!(a.shape().1, self.shape.1);
        block::dispatch(Sums { steps: self, a, spans, out, pitch });
    }
}

struct Sums<'a> {
    steps: &'a Steps,
    a: &'a Tile,
    spans: &'a [Range<usize>],
    out: &'a mut [f64],
    pitch: usize,
}

impl Blocked for Sums<'_> {
    #[inline(always)]
    fn run<S: Simd, const M: usize>(self, simd: S) {
        let ((width, len), count) = (self.steps.shape, self.a.shape().0);
        let (height, values): (_, &[f32]) = (WIDTH * S::F32_LANES, cast_slice(&self.steps.lines));
        for (span, out) in self.spans.iter().zip(self.out.chunks_mut(self.pitch)) {
            for (first, out) in (0..count).step_by(M).zip(out.chunks_mut(M * (width + 2))) {
                // A last block that is not full repeats a series.
                let mut z: [&[f32]; M] = [&[]; M];
                for (m, z) in z.iter_mut().enumerate() {
                    *z = &self.a.series((first + m).min(count - 1))[span.start..][..span.len()];
                }
                for y in (0..width).step_by(height) {
                    let panel =
                        &values[(y / PANEL * len + span.start) * PANEL..][..span.len() * PANEL];
                    let mut sums = [[Zeroable::zeroed(); WIDTH]; M];
                    let (steps, lane) = (
                        &panel.as_chunks::<PANEL>().0[..span.len()],
                        (y % PANEL).min(PANEL - height),
                    );
                    for t in 0..span.len() {
                        let vectors =
                            S::as_simd_f32s(&steps[t][lane..]).0.first_chunk().expect("a block");
                        let weight = |m: usize| simd.splat_f32s(z[m][t]);
                        block::accumulate::<f32, S, M, WIDTH>(simd, &mut sums, weight, *vectors);
                    }
                    for (row, sums) in out.chunks_mut(width + 2).zip(&sums[..M.min(count - first)])
                    {
                        let sums: &[f32] = cast_slice(sums);
                        row[y..width]
                            .iter_mut()
                            .zip(sums)
                            .for_each(|(out, &sum)| *out = sum.into());
                    }
                }
                for (row, z) in out.chunks_mut(width + 2).zip(&z[..M.min(count - first)]) {
                    row[width..].copy_from_slice(&tile::moments_with(simd, z));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tile::tests::{dot, refill};
    use rand::RngExt;

    #[test]
    fn spans_of_any_length_match_plain_sums() {
        let mut random = crate::seeded(5);
        let (mut a, mut b, mut steps) = (Tile::default(), Tile::default(), Steps::default());
        for _ in block::tests::cases(60) {
            let (m, n) = (random.random_range(1..15), random.random_range(1..140));
            let len = random.random_range(1..200);
            refill(&mut a, m, len, &mut random);
            refill(&mut b, n, len, &mut random);
            let cut = random.random_range(0..len);
            let (spans, pitch) = ([0..cut, cut..len], (m + 1) * (n + 2));
            let mut fast = vec![0.0; 2 * pitch];
            steps.copy(&b);
            steps.sums(&a, &spans, (&mut fast, pitch));
            for (span, fast) in spans.into_iter().zip(fast.chunks(pitch)) {
                for (i, row) in fast.chunks(n + 2).take(m).enumerate() {
                    let (z, ones) = (&a.series(i)[span.clone()], &[1.0; TILE][..]);
                    let series = (0..n).map(|j| &b.series(j)[span.clone()]).chain([ones, z]);
                    assert!(row.iter().zip(series).all(|(sum, y)| (sum - dot(z, y)).abs() < 1e-4));
                }
                assert!(fast[m * (n + 2)..].iter().all(|&untouched| untouched == 0.0));
            }
        }
    }
}
