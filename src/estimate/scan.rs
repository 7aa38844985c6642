//! The TIPC spectrum: one FFT of pⱼ·z gives a target's capacity at every frequency of a grid.

use crate::basis::design::Design;
use crate::basis::target::Target;
use crate::numeric::spectrum::{self, Complex32, Spectrum};
use crate::numeric::stats::dot;

/// Peaks reported for each target.
pub const PEAKS: usize = 3;
/// Targets that are scanned side by side, so that each series comes from memory only once for them.
pub const TOGETHER: usize = 4;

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

    /// For each target, the frequency and the capacity, of cosine and sine together, of its highest peaks.
    /// Missing ones are zeros.
    pub fn peaks(&mut self, targets: &[Target]) -> Vec<[[f64; 2]; PEAKS]> {
        let (size, mut all) = (self.spectrum.size(), Vec::new());
        for targets in targets.chunks(TOGETHER) {
            let mut sums = vec![vec![0.0; size]; targets.len()];
            self.each_pair(targets, |index, spectrum| spectrum.add_squares(&mut sums[index]));
            for power in sums.iter().map(|sums| spectrum::folded(sums)) {
                let peaks = spectrum::peaks(&power, 1, PEAKS);
                let peak = |&bin: &usize| [bin as f64 / size as f64, power[bin].into()];
                all.push(std::array::from_fn(|i| peaks.get(i).map_or([0.0; 2], peak)));
            }
        }
        all
    }

    /// For each bin: its frequency, and the plain capacities of the cosine and the sine.
    pub fn spectrum(&mut self, target: &Target) -> Vec<[f64; 3]> {
        let (size, first) = (self.spectrum.size(), self.design.times().start);
        let frequency = |bin: usize| bin as f64 / size as f64;
        // The transform counts time from the first sample; waves count it from the trial's start.
        let turns: Vec<_> =
            (0..=size / 2).map(|bin| spectrum::turn(frequency(bin), first)).collect();
        let mut bins: Vec<_> = (0..=size / 2).map(|bin| [frequency(bin), 0.0, 0.0]).collect();
        self.each_pair(std::slice::from_ref(target), |_, spectrum| {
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
    fn each_pair(&mut self, targets: &[Target], mut each: impl FnMut(usize, &Spectrum)) {
        let (samples, first) = (self.design.samples(), self.design.times().start);
        let targets: Vec<_> = targets.iter().map(|target| self.scaled(target)).collect();
        let runs = self.design.runs(0..samples);
        let silence = vec![0.0; if self.series.len() % 2 == 1 { samples } else { 0 }];
        for pair in self.series.chunks(2) {
            let (a, b) = (&pair[0], pair.get(1).unwrap_or(&silence));
            for (index, z) in targets.iter().enumerate() {
                let mean = Complex32::new(dot(a, z), dot(b, z)) / samples as f32;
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
                each(index, &self.spectrum);
            }
        }
    }

    fn scaled(&self, target: &Target) -> Vec<f32> {
        let mut z = self.design.values(target, 0..self.design.samples());
        let power: f64 = z.iter().map(|&z| f64::from(z * z)).sum();
        let scale = if power > 0.0 { (2.0 / (power * z.len() as f64)).sqrt() as f32 } else { 0.0 };
        z.iter_mut().for_each(|z| *z *= scale);
        z
    }
}
