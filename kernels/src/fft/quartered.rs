//! One step of Cooley and Tukey: every fourth value forms a series, the four series are transformed
//! together in the lanes of a vector, and butterflies of four join the results.

use super::four::Four;
use crate::spectrum::turn;
use rustfft::algorithm::butterflies::{
    Butterfly3, Butterfly4, Butterfly5, Butterfly8, Butterfly16,
};
use rustfft::algorithm::{BluesteinsAlgorithm, MixedRadixSmall, Radix4};
use rustfft::num_complex::{Complex, Complex32};
use rustfft::{Direction, Fft, FftDirection, FftDirection::Forward, Length};
use std::{array::from_fn, sync::Arc};
use wide::f32x4;

pub fn plan(size: usize) -> Arc<dyn Fft<f32>> {
    match Quartered::new(size) {
        Some(fft) => Arc::new(fft),
        None => {
            let mut longer = ((2 * size).next_multiple_of(16)..).step_by(16);
            let longer = longer.find_map(Quartered::new).expect("a power of two at the latest");
            Arc::new(BluesteinsAlgorithm::new(size, Arc::new(longer)))
        }
    }
}

/// For a multiple of 4 whose other factors are 2 and a few of 3 and 5.
fn plan_quarter(size: usize) -> Option<Arc<dyn Fft<Four>>> {
    let (twos, mut odd) = (size.trailing_zeros(), size >> size.trailing_zeros());
    if 2025 % odd != 0 || odd > 81 {
        return None;
    }
    let mut base: Arc<dyn Fft<Four>> = match twos {
        2 => Arc::new(Butterfly4::new(Forward)),
        _ if twos % 2 == 1 => Arc::new(Butterfly8::new(Forward)),
        _ => Arc::new(Butterfly16::new(Forward)),
    };
    let layers = (twos - base.len().ilog2()) / 2;
    while odd > 1 {
        let factor: Arc<dyn Fft<Four>> = match odd % 5 {
            0 => Arc::new(Butterfly5::new(Forward)),
            _ => Arc::new(Butterfly3::new(Forward)),
        };
        odd /= factor.len();
        base = Arc::new(MixedRadixSmall::new(factor, base));
    }
    Some(if layers == 0 { base } else { Arc::new(Radix4::new_with_base(layers, base)) })
}

struct Quartered {
    quarter: Arc<dyn Fft<Four>>,
    /// For each four bins, and each series but the first.
    twiddles: Vec<[Complex<Four>; 3]>,
}

impl Quartered {
    fn new(size: usize) -> Option<Self> {
        let quarter = plan_quarter(size.is_multiple_of(16).then_some(size / 4)?)?;
        let twiddle = |bin: usize, series: usize| {
            let turns: [_; 4] = from_fn(|lane| turn(1.0 / size as f64, (bin + lane) * series));
            let part = |part: usize| Four(turns.map(|turn| turn[part] as f32).into());
            Complex::new(part(0), -part(1))
        };
        let twiddles = (0..size / 4).step_by(4).map(|bin| from_fn(|i| twiddle(bin, i + 1)));
        Some(Self { quarter, twiddles: twiddles.collect() })
    }

    fn join(&self, quarters: &[Complex<Four>], out: &mut [[Complex32; 4]]) {
        let bins = quarters.as_chunks::<4>().0.iter().zip(&self.twiddles);
        for (index, (bins, twiddles)) in bins.enumerate() {
            let re = f32x4::transpose(bins.map(|bin| bin.re.0));
            let im = f32x4::transpose(bins.map(|bin| bin.im.0));
            let series = |series: usize| Complex::new(Four(re[series]), Four(im[series]));
            let (a, [b, c, d]) = (series(0), from_fn(|i| series(i + 1) * twiddles[i]));
            let turned = Complex::new((b - d).im, (d - b).re);
            let joined = [(a + c) + (b + d), a - c + turned, (a + c) - (b + d), a - c - turned];
            for (quarter, Complex { re, im }) in joined.into_iter().enumerate() {
                out[quarter * self.twiddles.len() + index] =
                    bytemuck::cast([re.0.unpack_lo(im.0), re.0.unpack_hi(im.0)]);
            }
        }
    }
}

impl Fft<f32> for Quartered {
    fn process_with_scratch(&self, buffer: &mut [Complex32], scratch: &mut [Complex32]) {
        let vectors: &mut [Complex<Four>] = bytemuck::pod_align_to_mut(scratch).1;
        let (quarters, scratch) = vectors.split_at_mut(self.quarter.len());
        for values in buffer.as_chunks_mut::<4>().0.chunks_exact_mut(quarters.len()) {
            for (out, values) in quarters.iter_mut().zip(&*values) {
                let (re, im) = (values.map(|value| value.re), values.map(|value| value.im));
                *out = Complex::new(Four(re.into()), Four(im.into()));
            }
            self.quarter.process_with_scratch(quarters, scratch);
            self.join(quarters, values);
        }
    }

    fn process_outofplace_with_scratch(
        &self,
        input: &mut [Complex32],
        output: &mut [Complex32],
        scratch: &mut [Complex32],
    ) {
        self.process_immutable_with_scratch(input, output, scratch);
    }

    fn process_immutable_with_scratch(
        &self,
        input: &[Complex32],
        output: &mut [Complex32],
        scratch: &mut [Complex32],
    ) {
        output.copy_from_slice(input);
        self.process_with_scratch(output, scratch);
    }

    /// One more vector leaves room for aligning.
    fn get_inplace_scratch_len(&self) -> usize {
        4 * (self.quarter.len() + self.quarter.get_inplace_scratch_len() + 1)
    }

    fn get_outofplace_scratch_len(&self) -> usize {
        self.get_inplace_scratch_len()
    }

    fn get_immutable_scratch_len(&self) -> usize {
        self.get_inplace_scratch_len()
    }
}

impl Length for Quartered {
    fn len(&self) -> usize {
        4 * self.quarter.len()
    }
}

impl Direction for Quartered {
    fn fft_direction(&self) -> FftDirection {
        Forward
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;
    use rustfft::algorithm::Dft;

    #[test]
    fn any_size_matches_the_plain_transform() {
        let mut random = crate::seeded(7);
        for size in (1..=100).chain((112..=1296).step_by(16)).chain([997, 2048, 2560]) {
            let mut draw = || random.random_range(-1.0..1.0);
            let mut fast: Vec<_> = (0..2 * size).map(|_| Complex32::new(draw(), draw())).collect();
            let mut plain = fast.clone();
            plan(size).process(&mut fast);
            Dft::new(size, Forward).process(&mut plain);
            let close = |(a, b): (&Complex32, Complex32)| (a - b).norm_sqr() < 1e-10 * size as f32;
            assert!(fast.iter().zip(plain).all(close), "{size}");
        }
    }
}
