//! A sixth-order Butterworth band-pass, as six biquads, for many channels at once.

use rustfft::num_complex::Complex64;
use std::f64::consts::PI;

const ORDER: usize = 6;

/// gain·(1 − z⁻²)/(1 + a₁z⁻¹ + a₂z⁻²).
#[derive(Clone, Copy)]
struct Section {
    gain: f32,
    a1: f32,
    a2: f32,
}

#[derive(Clone)]
pub struct BandPass {
    sections: Vec<Section>,
    /// Two delays for each section, each with a value for every channel.
    memory: Vec<[Vec<f32>; 2]>,
    /// Samples after which it has forgotten all but 10⁻⁶ of an input.
    pub reach: usize,
}

impl BandPass {
    /// The edges are in cycles per sample. The analogue design is mapped by the bilinear transform.
    pub fn new(edges: [f64; 2], channels: usize) -> Self {
        let [low, high] = edges.map(|edge| libm::tan(PI * edge));
        let (width, mut sections, mut slowest) = (high - low, Vec::new(), 0f64);
        for k in 0..ORDER / 2 {
            let half = Complex64::cis(PI * (0.5 + (k as f64 + 0.5) / ORDER as f64)) * width / 2.0;
            let root = (half * half - low * high).sqrt();
            for pole in [half + root, half - root] {
                let z = (1.0 + pole) / (1.0 - pole);
                let gain = width / (1.0 - pole).norm_sqr();
                sections.push(Section {
                    gain: gain as f32,
                    a1: (-2.0 * z.re) as f32,
                    a2: z.norm_sqr() as f32,
                });
                slowest = slowest.max(z.norm());
            }
        }
        let memory = vec![[vec![0.0; channels], vec![0.0; channels]]; ORDER];
        Self { sections, memory, reach: (1e-6f64.ln() / slowest.ln()) as usize + 1 }
    }

    /// Filters one frame in place. Frames given in reverse order make the backward pass.
    pub fn step(&mut self, frame: &mut [f32]) {
        for (section, [first, second]) in self.sections.iter().zip(&mut self.memory) {
            for ((value, first), second) in frame.iter_mut().zip(first).zip(second) {
                // The tiny offset, which the filter rejects, keeps a silent channel clear of slow
                // subnormals.
                let input = section.gain * *value + 1e-25;
                *value = input + *first;
                (*first, *second) = (*second - section.a1 * *value, -input - section.a2 * *value);
            }
        }
    }
}
