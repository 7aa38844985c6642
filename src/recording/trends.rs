//! The part of a state that depends on time alone: slow trends and free oscillations.

use crate::basis::polynomials::Polynomials;
use crate::numeric::spectrum::{self, Spectrum, turns};
use crate::numeric::stats::{Spread, dot};
use crate::numeric::vector::add_scaled;
use std::ops::Range;

/// How far a line must rise above the spectrum just beside it. A resonance that the input drives
/// is broader than that, and chance reaches it about once in 10¹⁰ bins.
const PROMINENCE: f64 = 60.0;
/// Fewer cycles than this in the record are drift.
const LEAST_CYCLES: f64 = 4.0;

/// Functions of time, orthonormal on the usable rows of a trial and zero on the others.
pub struct Trends<'a> {
    usable: &'a [bool],
    pub basis: Vec<Vec<f64>>,
}

impl<'a> Trends<'a> {
    /// The polynomials from degree 0 to `top`.
    pub fn polynomial(usable: &'a [bool], top: usize) -> Self {
        let time: Vec<f64> =
            (0..usable.len()).map(|row| if usable[row] { row as f64 } else { f64::NAN }).collect();
        let mut trends = Self { usable, basis: Vec::new() };
        trends.add(std::iter::repeat(1.0));
        for values in Polynomials::from_sample(&time, top).values {
            trends.add(values.into_iter().map(f64::from));
        }
        trends
    }

    /// Polynomials of the time since the start of each trial, the same in all of them.
    pub fn add_within(&mut self, trials: &[Range<usize>], top: usize) {
        let mut time = vec![f64::NAN; self.usable.len()];
        for trial in trials {
            trial
                .clone()
                .filter(|&row| self.usable[row])
                .for_each(|row| time[row] = (row - trial.start) as f64);
        }
        for values in Polynomials::from_sample(&time, top).values {
            self.add(values.into_iter().map(f64::from));
        }
    }

    /// The wave times a ramp is added too. It absorbs any small error in the frequency.
    pub fn add_oscillation(&mut self, frequency: f64) {
        let len = self.usable.len() as f64;
        for (ramp, part) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            self.add(
                turns(frequency, 0)
                    .zip(0..)
                    .map(|(turn, row)| turn[part] * (f64::from(row) / len).powi(ramp)),
            );
        }
    }

    fn add(&mut self, values: impl Iterator<Item = f64>) {
        let mut values = self.masked(values);
        self.subtract(&mut values);
        let norm = dot(&values, &values).sqrt();
        if norm > 1e-4 {
            self.basis.push(values.into_iter().map(|x| x / norm).collect());
        }
    }

    /// Zero on the rows that are not usable.
    pub fn masked(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        self.usable.iter().zip(values).map(|(&usable, x)| if usable { x } else { 0.0 }).collect()
    }

    /// Removes the trends from masked values, and returns the sum of squares that each took.
    pub fn subtract(&self, values: &mut [f64]) -> Vec<f64> {
        let take = |trend: &Vec<f64>| {
            let weight = dot(trend, values);
            add_scaled(values, -weight, trend);
            weight * weight
        };
        self.basis.iter().map(take).collect()
    }
}

/// The frequencies of up to `most` sharp lines in the states' spectra, strongest first.
pub fn oscillations(states: &[&[f64]], usable: &[bool], most: usize) -> Vec<f64> {
    let count = usable.iter().filter(|&&usable| usable).count();
    let span = usable
        .iter()
        .rposition(|&u| u)
        .zip(usable.iter().position(|&u| u))
        .map_or(0, |(last, first)| last + 1 - first);
    if count < 64 {
        return Vec::new();
    }
    let mut spectrum = Spectrum::new(spectrum::fast_size(2 * usable.len()));
    let (mut trends, mut found) = (Trends::polynomial(usable, 3), Vec::new());
    while found.len() < most {
        let lines = states.iter().filter_map(|state| {
            let spread =
                Spread::of(state.iter().zip(usable).filter(|pair| *pair.1).map(|pair| *pair.0))?;
            let mut rest = trends.masked(state.iter().map(|&x| spread.standard(x)));
            trends.subtract(&mut rest);
            let (frequency, power) = strongest_line(&mut spectrum, &rest, span)?;
            (power > 1e-9 * (count as f64).powi(2)).then_some((frequency, power, rest))
        });
        let Some((rough, _, rest)) = lines.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        let frequency = refined(rough, &rest, usable, 1.0 / span as f64);
        trends.add_oscillation(frequency);
        found.push(frequency);
    }
    found
}

/// The frequency and power of the highest bin that is prominent.
fn strongest_line(spectrum: &mut Spectrum, values: &[f64], span: usize) -> Option<(f64, f64)> {
    let size = spectrum.size();
    spectrum
        .transform(|buffer| buffer.iter_mut().zip(values).for_each(|(out, &x)| out.re = x as f32));
    let bins = |cycles: f64| (cycles * size as f64 / span as f64).round() as usize;
    let (near, far) = (bins(2.0), bins(9.0));
    let mut power = vec![0.0; size.min(size / 2 + far + 1)];
    spectrum.add_squares(&mut power);
    let (mut sum, mut sums) = (0.0, vec![0.0]);
    sums.extend(power.iter().map(|&bin| {
        sum += f64::from(bin);
        sum
    }));

    let is_prominent = |&bin: &usize| {
        let [a, b, c, d] =
            [bin.saturating_sub(far), bin + 1 - near, bin + near, (bin + far + 1).min(size)];
        let (count, background) = (b + d - a - c, sums[b] - sums[a] + sums[d] - sums[c]);
        f64::from(power[bin]) * count as f64 > PROMINENCE * background
    };
    let higher = |best: Option<usize>, bin: usize| {
        let is_higher = best.is_none_or(|best| power[bin] >= power[best]);
        if is_higher && is_prominent(&bin) { Some(bin) } else { best }
    };
    let best = (bins(LEAST_CYCLES)..=size / 2).fold(None, higher)?;
    Some((best as f64 / size as f64, power[best].into()))
}

/// The nearby frequency whose cosine and sine explain the most, by least squares.
fn refined(mut frequency: f64, values: &[f64], usable: &[bool], cycle: f64) -> f64 {
    let explained = |frequency: f64| {
        let [mut cc, mut cs, mut ss, mut xc, mut xs] = [0.0; 5];
        for (([c, s], x), _) in turns(frequency, 0).zip(values).zip(usable).filter(|pair| *pair.1) {
            (cc, cs, ss, xc, xs) = (cc + c * c, cs + c * s, ss + s * s, xc + x * c, xs + x * s);
        }
        (ss * xc * xc - 2.0 * cs * xc * xs + cc * xs * xs) / (cc * ss - cs * cs)
    };
    for step in [0.25, 0.08, 0.01].map(|share| share * cycle) {
        if frequency > 0.5 - 0.4 * cycle {
            return 0.5;
        }
        frequency +=
            step * spectrum::vertex([frequency - step, frequency, frequency + step].map(explained));
    }
    frequency
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::systems::input::InputLaw;

    #[test]
    fn lines_are_found_between_grid_points_but_resonances_are_not_lines() {
        let noise = |seed| InputLaw::named("gaussian").unwrap().draw(3000, seed);
        let usable: Vec<bool> = (0..3000).map(|row| row > 100 && row % 97 != 0).collect();
        let wave =
            |frequency: f64, t: usize| (std::f64::consts::TAU * frequency * t as f64 + 1.0).cos();
        let mixed: Vec<f64> = noise(1)
            .iter()
            .enumerate()
            .map(|(t, e)| 0.1 * e + wave(0.031_47, t) + 0.3 * wave(0.5, t))
            .collect();
        let found = oscillations(&[&mixed], &usable, 5);
        assert!(
            found.len() == 2 && (found[0] - 0.031_47).abs() < 2e-6 && found[1] == 0.5,
            "{found:?}"
        );

        for seed in 0..50 {
            let ring = |[x, y]: &mut [f64; 2], e: f64| {
                (*x, *y) = (1.6 * *x - 0.96 * *y + e, *x);
                Some(*x)
            };
            let resonance: Vec<f64> = noise(seed).into_iter().scan([0.0; 2], ring).collect();
            assert!(oscillations(&[&resonance], &usable, 5).is_empty(), "seed {seed}");
        }
    }
}
