//! The TIPC spectrum: one FFT of pⱼ·z gives a target's capacity at every frequency of a grid.

use crate::basis::design::Design;
use crate::basis::target::Target;
use crate::numeric::spectrum::{self, Complex32, Spectrum};
use crate::numeric::stats::dot;

/// Peaks reported for each target.
pub const PEAKS: usize = 3;

pub struct Scanner<'a> {
    design: &'a Design,
    /// Whitened, on all samples.
    series: &'a [Vec<f32>],
    spectrum: Spectrum,
}

/// The size of the transform. A peak midway between bins shows only 41% of its height, so where
/// it is cheap the grid is made twice as fine, which shows at least 81%.
pub fn size(design: &Design, width: usize) -> usize {
    let span = design.times().len();
    spectrum::fast_size(if span * width < 1_000_000 { 2 * span } else { span })
}

impl<'a> Scanner<'a> {
    /// The transform's `size` must be at least the span of the samples' times.
    pub fn new(design: &'a Design, series: &'a [Vec<f32>], size: usize) -> Self {
        Self { design, series, spectrum: Spectrum::new(size) }
    }

    /// The frequency and the capacity, of cosine and sine together, of the target's highest peaks.
    /// Missing ones are zeros.
    pub fn peaks(&mut self, target: &Target) -> [[f64; 2]; PEAKS] {
        let size = self.spectrum.size();
        let mut sums = vec![0.0; size];
        self.each_pair(target, |spectrum| spectrum.add_squares(&mut sums));
        let power = spectrum::folded(&sums);
        let peaks = spectrum::peaks(&power, 1, PEAKS);
        std::array::from_fn(|i| {
            peaks.get(i).map_or([0.0; 2], |&bin| [bin as f64 / size as f64, power[bin].into()])
        })
    }

    /// For each bin: its frequency, and the plain capacities of the cosine and the sine.
    pub fn spectrum(&mut self, target: &Target) -> Vec<[f64; 3]> {
        let (size, first) = (self.spectrum.size(), self.design.times().start);
        let frequency = |bin: usize| bin as f64 / size as f64;
        // The transform counts time from the first sample; waves count it from the trial's start.
        let turns: Vec<_> =
            (0..=size / 2).map(|bin| spectrum::turn(frequency(bin), first)).collect();
        let mut bins: Vec<_> = (0..=size / 2).map(|bin| [frequency(bin), 0.0, 0.0]).collect();
        self.each_pair(target, |spectrum| {
            for (bin, (sums, &[cos, sin])) in bins.iter_mut().zip(&turns).enumerate() {
                for sum in
                    spectrum.separate(bin).map(|sum| sum * Complex32::new(cos as f32, -sin as f32))
                {
                    sums[1] += f64::from(sum.re * sum.re);
                    sums[2] += f64::from(sum.im * sum.im);
                }
            }
        });
        bins
    }

    /// Transforms pⱼ·z for two series at a time, scaled so that squared moduli are capacities.
    /// The mean of each product is plain IPC; it is taken out, or it would leak into other bins.
    fn each_pair(&mut self, target: &Target, mut each: impl FnMut(&Spectrum)) {
        let (samples, first) = (self.design.samples(), self.design.times().start);
        let mut z = self.design.values(target, 0..samples);
        let power: f64 = z.iter().map(|&z| f64::from(z * z)).sum();
        let scale = if power > 0.0 { (2.0 / (power * samples as f64)).sqrt() as f32 } else { 0.0 };
        z.iter_mut().for_each(|z| *z *= scale);
        let runs = self.design.runs(0..samples);
        let silence = vec![0.0; if self.series.len() % 2 == 1 { samples } else { 0 }];
        for pair in self.series.chunks(2) {
            let (a, b) = (&pair[0], pair.get(1).unwrap_or(&silence));
            let mean = Complex32::new(dot(a, &z), dot(b, &z)) / samples as f32;
            self.spectrum.transform(|buffer| {
                let mut done = 0;
                for run in &runs {
                    let part = done..done + run.rows.len();
                    let out = &mut buffer[run.time(run.rows.start) - first..];
                    let pair = [&a[part.clone()], &b[part.clone()]];
                    spectrum::add_pair(out, pair, &z[part.clone()], mean);
                    done = part.end;
                }
            });
            each(&self.spectrum);
        }
    }
}
