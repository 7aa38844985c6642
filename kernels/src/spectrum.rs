//! Power spectra of real series, by FFT.

use crate::block::widely;
use crate::fft;
use crate::vector::each_pair;
use rustfft::Fft;
pub use rustfft::num_complex::Complex32;
use std::sync::Arc;

/// A planned transform with its buffers. Bin k is the frequency k/size, up to ½.
pub struct Spectrum {
    fft: Arc<dyn Fft<f32>>,
    buffer: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

/// The least size of at least `len` that transforms quickly.
pub fn fast_size(len: usize) -> usize {
    let odd_parts = [1, 3, 5, 9, 15, 25, 27, 45, 75, 81];
    odd_parts
        .map(|odd| odd * len.div_ceil(odd).next_power_of_two().max(2))
        .into_iter()
        .min()
        .unwrap_or(2)
}

/// `out[t] += (a[t] + i·b[t])·z[t] − mean`.
#[inline(never)]
pub fn add_pair(out: &mut [Complex32], [a, b]: [&[f32]; 2], z: &[f32], mean: Complex32) {
    widely(
        #[inline(always)]
        move || {
            for (out, ((a, b), z)) in out.iter_mut().zip(a.iter().zip(b).zip(z)) {
                *out += Complex32::new(a * z, b * z) - mean;
            }
        },
    );
}

impl Spectrum {
    pub fn new(size: usize) -> Self {
        let fft = fft::plan(size);
        let scratch = vec![Complex32::ZERO; fft.get_inplace_scratch_len()];
        Self { fft, buffer: vec![Complex32::ZERO; size], scratch }
    }

    pub fn size(&self) -> usize {
        self.buffer.len()
    }

    /// Transforms two real series at once. `fill` adds one to the real parts of a buffer of zeros,
    /// and the other to its imaginary parts.
    pub fn transform(&mut self, fill: impl FnOnce(&mut [Complex32])) {
        self.buffer.fill(Complex32::ZERO);
        fill(&mut self.buffer);
        self.fft.process_with_scratch(&mut self.buffer, &mut self.scratch);
    }

    /// Transforms the product of the last transform with these `factors`.
    pub fn transform_times(&mut self, factors: &[Complex32]) {
        self.buffer.iter_mut().zip(factors).for_each(|(x, factor)| *x *= factor);
        self.repeat();
    }

    /// The last transform.
    pub fn bins(&self) -> &[Complex32] {
        &self.buffer
    }

    /// The transform alone, for the benchmark.
    pub fn repeat(&mut self) {
        self.fft.process_with_scratch(&mut self.buffer, &mut self.scratch);
    }

    /// Adds the last transform's squared moduli to `size` sums, which [`folded`] then turns into
    /// the power of all the series so far. That is cheaper than separating each pair.
    #[inline(never)]
    pub fn add_squares(&self, sums: &mut [f32]) {
        each_pair(sums, &self.buffer, |sum, x| *sum += x.norm_sqr());
    }

    /// The last transform's two series by bands, each of which goes up to one of the `ends`. A bin
    /// counts with its mirror image.
    #[inline(never)]
    pub fn band_powers(&self, ends: &[usize]) -> [Vec<f64>; 2] {
        let (size, mut start, mut powers) = (self.size(), 0, [Vec::new(), Vec::new()]);
        for &end in ends {
            let mut sums = [0.0; 2];
            for bin in std::mem::replace(&mut start, end)..end {
                let is_own_mirror = bin == 0 || 2 * bin == size;
                let mirror = self.buffer[if bin == 0 { 0 } else { size - bin }].conj();
                let weight = if is_own_mirror { 0.25 } else { 0.5 };
                sums[0] += weight * (self.buffer[bin] + mirror).norm_sqr();
                sums[1] += weight * (self.buffer[bin] - mirror).norm_sqr();
            }
            powers.iter_mut().zip(sums).for_each(|(powers, sum)| powers.push(sum.into()));
        }
        powers
    }

    /// The last transform's two series at one bin: Σx·cos and −Σx·sin for each.
    pub fn separate(&self, bin: usize) -> [Complex32; 2] {
        let (here, mirror) =
            (self.buffer[bin], self.buffer[(self.size() - bin) % self.size()].conj());
        [(here + mirror) * 0.5, (here - mirror) * Complex32::new(0.0, -0.5)]
    }
}

pub fn folded(sums: &[f32]) -> Vec<f32> {
    (0..=sums.len() / 2)
        .map(|bin| 0.5 * (sums[bin] + sums[(sums.len() - bin) % sums.len()]))
        .collect()
}

/// The bins of the highest few local maxima from bin `first`, highest first.
pub fn peaks(power: &[f32], first: usize, most: usize) -> Vec<usize> {
    let mut peaks: Vec<usize> = Vec::new();
    for bin in first.max(1)..power.len() {
        let high = peaks.len() < most || power[bin] > power[peaks[most - 1]];
        if high
            && power[bin] > power[bin - 1]
            && power.get(bin + 1).is_none_or(|&next| power[bin] >= next)
        {
            peaks.insert(peaks.partition_point(|&peak| power[peak] >= power[bin]), bin);
            peaks.truncate(most);
        }
    }
    peaks
}

/// Where the parabola through three evenly spaced heights peaks, in steps from the middle one.
/// Without a peak nearby, it is one step uphill.
pub fn vertex([left, middle, right]: [f64; 3]) -> f64 {
    let curvature = 2.0 * middle - left - right;
    if curvature > 0.0 {
        (0.5 * (right - left) / curvature).clamp(-1.0, 1.0)
    } else {
        (right - left).signum()
    }
}

/// The cosine and sine of 2π·frequency·time.
pub fn turn(frequency: f64, time: usize) -> [f64; 2] {
    let (sin, cos) = libm::sincos(std::f64::consts::TAU * (frequency * time as f64).fract());
    [cos, sin]
}

/// [`turn`] for the times from `first` on, by rotation, which is far cheaper.
pub fn turns(frequency: f64, first: usize) -> impl Iterator<Item = [f64; 2]> {
    let [c, s] = turn(frequency, 1);
    std::iter::successors(Some(turn(frequency, first)), move |[cos, sin]| {
        Some([cos * c - sin * s, sin * c + cos * s])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_transforms_match_plain_sums() {
        let series = |salt: f32| (0..37).map(move |t| (salt * (t * t) as f32).sin());
        let mut spectrum = Spectrum::new(fast_size(37));
        assert_eq!(spectrum.size(), 40);
        spectrum.transform(|buffer| {
            buffer
                .iter_mut()
                .zip(series(0.3).zip(series(1.7)))
                .for_each(|(x, (a, b))| *x = Complex32::new(a, b));
        });
        let mut sums = vec![0.0; 40];
        spectrum.add_squares(&mut sums);
        for (bin, power) in folded(&sums).into_iter().enumerate() {
            let plain = [0.3, 1.7].map(|salt| {
                let terms = series(salt).zip(turns(bin as f64 / 40.0, 0));
                terms
                    .map(|(x, [cos, sin])| x * Complex32::new(cos as f32, -sin as f32))
                    .sum::<Complex32>()
            });
            assert!(
                spectrum
                    .separate(bin)
                    .iter()
                    .zip(plain)
                    .all(|(fast, plain)| (fast - plain).norm_sqr() < 1e-8)
            );
            assert!((power - plain[0].norm_sqr() - plain[1].norm_sqr()).abs() < 1e-3);
        }
        assert_eq!(peaks(&[9.0, 1.0, 3.0, 2.0, 5.0, 0.0, 1.0, 0.0, 4.0], 1, 3), [4, 8, 2]);
    }
}
