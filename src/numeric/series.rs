//! Small tools for standardised series: sliding one along another, and taking some out of others.

use super::spectrum::{Complex32, Spectrum};
use super::stats::{correlation, dot, standardised};
use super::vector::{add_scaled, scale};

/// Past values that predict a series.
const ORDER: usize = 8;

/// Uncorrelated series of variance 1.
#[derive(Default)]
pub struct Basis {
    pub series: Vec<Vec<f64>>,
}

impl Basis {
    /// What is left of a series without its part in the basis.
    pub fn rest(&self, series: &[f64]) -> Vec<f64> {
        let mut rest = series.to_vec();
        for known in &self.series {
            let part = correlation(known, &rest, 0);
            add_scaled(&mut rest, -part, known);
        }
        rest
    }

    /// Adds what is new in a standardised series, and says whether anything was.
    pub fn add(&mut self, series: &[f64]) -> bool {
        let mut rest = self.rest(series);
        let variance = dot(&rest, &rest) / rest.len() as f64;
        let is_new = variance > 1e-10;
        if is_new {
            scale(&mut rest, variance.sqrt().recip());
            self.series.push(rest);
        }
        is_new
    }
}

/// So many steps later, with zeros where it runs out.
pub fn delayed(series: &[f64], delay: isize) -> Vec<f64> {
    let at = |step: usize| step.checked_add_signed(-delay).and_then(|at| series.get(at).copied());
    (0..series.len()).map(|step| at(step).unwrap_or(0.0)).collect()
}

/// The part of a series that its last few values do not predict, standardised. It is the series itself
/// where they predict no more than chance does.
pub fn innovations(values: &[f64]) -> Vec<f64> {
    let (series, mut past) = (standardised(values), Basis::default());
    (1..=ORDER).for_each(|delay| _ = past.add(&delayed(&series, delay as isize)));
    let rest = past.rest(&series);
    let predicted = dot(&series, &series) - dot(&rest, &rest);
    if predicted > 5.0 * ORDER as f64 { standardised(&rest) } else { series }
}

/// The dot product of `short` with two `long` series, at each place where it fits. They are the real and the
/// imaginary parts.
pub fn sliding(long: [&[f64]; 2], short: &[f64]) -> Vec<Complex32> {
    let places = (long[0].len() + 1).saturating_sub(short.len());
    let size = (4 * short.len()).min(long[0].len().max(short.len())).next_power_of_two().max(2);
    let mut spectrum = Spectrum::new(size);
    spectrum.transform(|buffer| {
        buffer.iter_mut().zip(short).for_each(|(x, &y)| x.re = (y / size as f64) as f32)
    });
    let kernel = spectrum.bins().to_vec();
    let mut products = Vec::with_capacity(places);
    while products.len() < places {
        let start = products.len();
        spectrum.transform(|buffer| {
            buffer.iter_mut().zip(&long[0][start..]).for_each(|(x, &y)| x.re = y as f32);
            buffer.iter_mut().zip(long[1].iter().skip(start)).for_each(|(x, &y)| x.im = y as f32);
        });
        // The transform of a conjugate is the conjugate of the inverse transform.
        let turned: Vec<_> =
            spectrum.bins().iter().zip(&kernel).map(|(x, y)| x.conj() * y).collect();
        spectrum.transform(|buffer| buffer.copy_from_slice(&turned));
        let count = (size + 1 - short.len()).min(places - start);
        products.extend(spectrum.bins()[..count].iter().map(Complex32::conj));
    }
    products
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sliding_matches_plain_sums() {
        let series = |salt: f64, count: usize| {
            (0..count).map(|t| (salt * (t * t) as f64).sin()).collect::<Vec<_>>()
        };
        for (long, short) in [(300, 7), (64, 64), (65, 40), (9, 1)] {
            let (a, b, probe) = (series(0.3, long), series(0.7, long), series(1.1, short));
            let products = sliding([&a, &b], &probe);
            assert_eq!(products.len(), long + 1 - short);
            for (at, product) in products.iter().enumerate() {
                let plain =
                    |x: &[f64]| x[at..].iter().zip(&probe).map(|(x, y)| x * y).sum::<f64>() as f32;
                assert!((product - Complex32::new(plain(&a), plain(&b))).norm_sqr() < 1e-8);
            }
        }
    }
}
