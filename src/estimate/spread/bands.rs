//! Power by band of frequency.
//!
//! A slow target imitates slow noise far better than a fast one does, so chance is reckoned band by band.

use crate::numeric::dense::{self, Matrix, Part};
use crate::numeric::spectrum::{self, Complex32, Spectrum};
use crate::numeric::stats::median;
use crate::numeric::tall::Tall;
use crate::numeric::vector::add_scaled;

/// Cycles in the record that the narrowest band spans, and the share of all that the widest does.
const NARROWEST: usize = 8;
const WIDEST: usize = 16;

/// The most cycles in a band whose use by a basis is followed exactly.
const FOLLOWED: usize = 48;
/// The most of a band that a basis is taken to have used up.
const FULLEST: f64 = 0.9;

/// What an orthonormal basis takes from the bands.
#[derive(Clone)]
pub struct Use {
    /// Degrees of freedom.
    pub taken: Vec<f64>,
    /// The projection on the basis, within each of the first bands.
    projections: Vec<Matrix>,
}

pub struct Bands {
    spectrum: Spectrum,
    /// The bin after each band.
    ends: Vec<usize>,
    /// Each band's degrees of freedom.
    pub sizes: Vec<f64>,
}

impl Bands {
    pub fn new(samples: usize) -> Self {
        let size = spectrum::fast_size(samples);
        let (bins, mut ends, mut sizes, mut start) = (size / 2 + 1, Vec::new(), Vec::new(), 0);
        while start < bins {
            let width = (start / 2).min(bins / WIDEST).max(NARROWEST);
            let end = if start + 2 * width > bins { bins } else { start + width };
            let single = usize::from(start == 0) + usize::from(end == bins);
            sizes.push((2 * (end - start) - single) as f64 * samples as f64 / size as f64);
            ends.push(end);
            start = end;
        }
        Self { spectrum: Spectrum::new(size), ends, sizes }
    }

    fn followed(&self) -> impl Iterator<Item = std::ops::Range<usize>> + use<'_> {
        let bins =
            [&0].into_iter().chain(&self.ends).zip(&self.ends).map(|(&start, &end)| start..end);
        bins.take_while(|bins| bins.len() <= FOLLOWED)
    }

    pub fn unused(&self) -> Use {
        let projections = self.followed().map(|bins| Matrix::zeros(2 * bins.len(), 2 * bins.len()));
        Use { taken: vec![0.0; self.sizes.len()], projections: projections.collect() }
    }

    /// For each series, how its sum of squares divides among the bands. `look` sees each pair's transform.
    fn transformed(&mut self, series: &Tall, look: &mut dyn FnMut(&Spectrum)) -> Vec<Vec<f64>> {
        let (size, width, mut powers) = (self.spectrum.size(), series.width(), Vec::new());
        for first in (0..width).step_by(2) {
            let pair = series.column(first).iter().zip(series.column((first + 1).min(width - 1)));
            self.spectrum.transform(|buffer| {
                buffer.iter_mut().zip(pair).for_each(|(out, (&a, &b))| *out = Complex32::new(a, b));
            });
            look(&self.spectrum);
            let [mut a, mut b] = self.spectrum.band_powers(&self.ends);
            a.iter_mut().chain(&mut b).for_each(|power| *power /= size as f64);
            powers.extend([a, b]);
        }
        powers.truncate(width);
        powers
    }

    /// Adds further `columns` of the basis to its `used`, and returns their powers.
    pub fn take(&mut self, used: &mut Use, columns: &Tall) -> Vec<Vec<f64>> {
        let (bins, mut parts) = (self.followed().last().map_or(0, |bins| bins.end), Vec::new());
        let unit = (2.0 / self.spectrum.size() as f64).sqrt();
        let powers = self.transformed(columns, &mut |spectrum| {
            let both: Vec<_> = (0..bins).map(|bin| spectrum.separate(bin)).collect();
            for side in 0..2 {
                parts.extend(
                    both.iter().flat_map(|x| [x[side].re, x[side].im]).map(|x| unit * f64::from(x)),
                );
            }
        });
        let parts = Part::new(&parts[..2 * bins * columns.width()], (2 * bins, columns.width()));
        for (projection, bins) in used.projections.iter_mut().zip(self.followed()) {
            let own = parts.rows(2 * bins.start..2 * bins.end);
            dense::add_product(projection, (0, 0), own, own.transposed());
        }
        powers.iter().for_each(|powers| add_scaled(&mut used.taken, 1.0, powers));
        powers
    }

    /// For each band, the share of white noise that a fit leaves in it, and the share of noise in that band
    /// alone. The second is smaller, since targets that fit it carry a part of it into other bands.
    pub fn leaves(&self, used: &Use) -> Vec<[f64; 2]> {
        let band = |(band, size): (usize, &f64)| {
            let free = 1.0 - (used.taken[band] / size).min(FULLEST);
            let stays = used.projections.get(band).map_or(free, |projection| {
                1.0 + (projection.norm_squared() - 2.0 * used.taken[band]) / size
            });
            [free, stays.clamp(free * free, free)]
        };
        self.sizes.iter().enumerate().map(band).collect()
    }

    /// For each series of a `residual`, its power in each band with what the fit took of it by chance.
    pub fn restored(&mut self, residual: &Tall, used: &Use) -> Vec<Vec<f64>> {
        let (mut powers, leaves) = (self.transformed(residual, &mut |_| ()), self.leaves(used));
        for powers in &mut powers {
            let levels =
                powers.iter().zip(&self.sizes).zip(&leaves).map(|((p, size), l)| p / size / l[0]);
            let levels: Vec<f64> = levels.collect();
            let white = median(levels.clone()).unwrap_or(0.0);
            for (band, (level, [free, stays])) in levels.into_iter().zip(&leaves).enumerate() {
                let level = level + (level - white) * (free / stays - 1.0);
                powers[band] += level.max(0.0) * self.sizes[band] * (1.0 - free);
            }
        }
        powers
    }
}

/// The sum of several series' powers in each band.
pub fn summed(powers: &[Vec<f64>], bands: usize) -> Vec<f64> {
    (0..bands).map(|band| powers.iter().map(|powers| powers[band]).sum()).collect()
}
