//! Where each step lies in a trace, when the drive and the oscilloscope have clocks of their own.

use super::channel::{Channel, Signal};
use super::lines::{Line, Lines};
use crate::numeric::{spectrum, stats};
use rustfft::num_complex::Complex;
use std::f64::consts::TAU;
use std::ops::Range;
use std::rc::Rc;

/// Blocks grow until the phases of neighbours agree this well, which gives each to 3% of a cycle.
const STEADY: f64 = 0.97;
/// They agree at least this well where the clock itself wanders.
const WANDERING: f64 = 0.6;

fn size(phasor: &Complex<f64>) -> f64 {
    libm::hypot(phasor.re, phasor.im)
}

#[derive(Clone)]
pub struct Clock {
    /// Samples in a step, apart from the lags.
    pub period: f64,
    origin: f64,
    /// The samples by which the drive is late, in the middle of each block.
    lags: Rc<[f64]>,
    block: f64,
}

impl Clock {
    pub fn rigid(period: f64, origin: f64) -> Self {
        Self { period, origin, lags: Rc::new([]), block: 1.0 }
    }

    /// Follows the phase of one of the `lines` through the whole trace. A step is one of its cycles.
    pub fn following(channel: &Channel, lines: &Lines, line: Line) -> Self {
        let mut block = (8.0 / line.frequency).max(512.0).min(channel.len() as f64) as usize;
        // A taper keeps the neighbouring harmonics out.
        let taper =
            spectrum::turns(1.0 / block as f64, 0).map(|turn| (2.0 - 2.0 * turn[0]).min(1.0));
        let waves = spectrum::turns(line.frequency, 0).zip(taper).take(block);
        let (cos, sin): (Vec<f64>, Vec<f64>) =
            waves.map(|([cos, sin], weight)| (weight * cos, weight * sin)).unzip();
        let phasor = |index: usize| {
            let mut values = channel.signal(line.signal, index * block..(index + 1) * block);
            let mean = stats::mean(&values);
            values.iter_mut().for_each(|value| *value -= mean);
            let (a, b) = (stats::dot(&values, &cos), stats::dot(&values, &sin));
            let [cos, sin] = spectrum::turn(line.frequency, index * block);
            Complex::new(a, b) * Complex::new(cos, sin)
        };
        let mut phasors: Vec<Complex<f64>> = (0..channel.len() / block).map(phasor).collect();
        let busy = |count: usize, block: usize| {
            lines.samples.start / block..(lines.samples.end / block).min(count)
        };
        let steadiness = |phasors: &[Complex<f64>], block: usize| {
            let turns =
                phasors[busy(phasors.len(), block)].windows(2).map(|pair| pair[1] * pair[0].conj());
            size(&turns.clone().sum()) / turns.map(|turn| size(&turn)).sum::<f64>()
        };
        while busy(phasors.len(), block).len() >= 8 {
            let longer: Vec<_> = phasors.chunks_exact(2).map(|pair| pair[0] + pair[1]).collect();
            let now = steadiness(&phasors, block);
            // Longer blocks average noise away, but lose a clock that wanders.
            if now > STEADY || now > WANDERING && steadiness(&longer, 2 * block) < now {
                break;
            }
            (phasors, block) = (longer, 2 * block);
        }
        let sizes = phasors[busy(phasors.len(), block)].iter().map(size);
        let least = 0.3 * stats::median(sizes.collect()).unwrap_or(0.0);
        let mut last = 0.0;
        let lags = phasors.iter().map(|phasor| {
            (size(phasor) > least).then(|| {
                let cycles = libm::atan2(phasor.im, phasor.re) / TAU;
                last = cycles - (cycles - last).round();
                last / line.frequency
            })
        });
        let origin = if line.signal == Signal::Change { 0.5 } else { 0.0 };
        let lags = smoothed(&lags.collect::<Vec<_>>()).into();
        Self { period: 1.0 / line.frequency, origin, lags, block: block as f64 }
    }

    /// With so many of these steps in one.
    pub fn times(&self, steps: usize) -> Self {
        Self { period: self.period * steps as f64, ..self.clone() }
    }

    /// With its step 0 so many steps later.
    pub fn later(&self, steps: f64) -> Self {
        Self { origin: self.origin + steps * self.period, ..self.clone() }
    }

    fn lag(&self, sample: f64) -> f64 {
        if self.lags.len() < 2 {
            return self.lags.first().copied().unwrap_or(0.0);
        }
        let place = (sample / self.block - 0.5).clamp(-0.5, self.lags.len() as f64 + 0.5);
        let index = (place as usize).min(self.lags.len() - 2);
        self.lags[index] + (place - index as f64) * (self.lags[index + 1] - self.lags[index])
    }

    /// The sample at which a step begins. Both may be fractional.
    pub fn sample(&self, step: f64) -> f64 {
        let nominal = self.origin + step * self.period;
        nominal + self.lag(nominal + self.lag(nominal))
    }

    pub fn step_at(&self, sample: f64) -> f64 {
        (sample - self.lag(sample) - self.origin) / self.period
    }

    /// Those that lie wholly within these samples.
    pub fn steps(&self, samples: Range<usize>) -> Range<i64> {
        let [from, to] = [samples.start as f64 - 0.5, samples.end as f64 + 0.5];
        self.step_at(from).ceil() as i64..self.step_at(to).floor() as i64
    }
}

/// Local straight lines, over the width that best predicts each value from the others.
fn smoothed(values: &[Option<f64>]) -> Vec<f64> {
    let terms = |at: usize| {
        let x = at as f64;
        values[at].map_or([0.0; 5], |y| [1.0, x, x * x, y, x * y])
    };
    let mut sums = vec![[0.0; 5]];
    for at in 0..values.len() {
        let (before, own) = (sums[at], terms(at));
        sums.push(std::array::from_fn(|term| before[term] + own[term]));
    }
    let fit = |at: usize, reach: usize, without: [f64; 5]| {
        let [from, to] = [at.saturating_sub(reach), (at + reach + 1).min(values.len())];
        let [n, x, xx, y, xy] =
            std::array::from_fn(|term| sums[to][term] - sums[from][term] - without[term]);
        let slope = if n > 1.5 { (n * xy - x * y) / (n * xx - x * x) } else { 0.0 };
        (n > 0.5).then(|| (y + slope * (n * at as f64 - x)) / n)
    };
    let error = |reach: usize| -> f64 {
        let miss = |at: usize| Some((fit(at, reach, terms(at))? - values[at]?).powi(2));
        (0..values.len()).filter_map(miss).sum()
    };
    let reaches: Vec<usize> =
        (1..=values.len().max(1).ilog2() + 1).map(|power| 1 << power).collect();
    let errors: Vec<f64> = reaches.iter().map(|&reach| error(reach)).collect();
    let least = stats::extent(errors.iter().copied())[0];
    let reach = errors.iter().rposition(|&error| error <= 1.03 * least).map_or(2, |at| reaches[at]);
    let mut last = values.iter().flatten().next().copied().unwrap_or(0.0);
    let smooth = |at: usize| {
        last = fit(at, reach, [0.0; 5]).unwrap_or(last);
        last
    };
    (0..values.len()).map(smooth).collect()
}
