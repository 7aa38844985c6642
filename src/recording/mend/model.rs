//! A small model of the response, which is cheap enough to be fitted again for each alignment that is tried.
//!
//! The states are folded into a few series, and only what their own last row does not foretell is kept. Even a slow
//! device then answers its input sharply, at one or two lags.

use crate::basis::family::levels;
use crate::input::serial::{self, Dependence};
use crate::numeric::Matrix;
use crate::numeric::series::innovations;
use crate::numeric::spectrum::{Complex32, Spectrum, fast_size};
use crate::numeric::stats::{self, Spread, standardised};
use crate::numeric::symmetric::Axes;
use crate::numeric::vector::{add_narrowed, add_scaled, dot};
use crate::recording::series::{Recording, Series};
use std::ops::Range;

/// The series that stand for the states, and the inputs that are looked at.
const WITNESSES: usize = 8;
const INPUTS: usize = 2;
/// The rows of the longest trial that are needed, and those from which a trial has a scale of its own.
const LEAST_ROWS: usize = 60;
pub const OWN_SCALE: usize = 100;
/// The most rows by which the states are looked for, before and after the input.
const FARTHEST: usize = 8000;
/// Lags that are no further apart than this belong to one response.
const NEAR: isize = 24;

/// The response at one lag.
#[derive(Clone)]
pub struct Tap {
    pub lag: isize,
    /// The correlation of each of the `inputs` with each of the `states` in turn.
    pub weights: Vec<f64>,
    /// The sum of their squares.
    pub power: f64,
}

/// All its series are uncorrelated, of variance 1, and 0 in their gaps.
#[derive(Clone)]
pub struct Model {
    pub states: Vec<Vec<f32>>,
    /// What is new in each input, and in its square.
    pub inputs: Vec<Vec<f32>>,
    pub has_states: Vec<bool>,
    pub has_inputs: Vec<bool>,
    /// For each pair of an input and a state, the correlations at the lags from −`reach` to `reach`.
    links: Vec<Vec<f32>>,
    reach: isize,
    /// Whether only a short stretch shows the response, so that it was fitted there.
    pub is_of_part: bool,
    /// The certain part of the response around its peak, the strongest lag first. It is never empty.
    pub taps: Vec<Tap>,
}

impl Model {
    /// `None` if the states show no response that it could follow.
    pub fn of(recording: &Recording) -> Option<Self> {
        let longest = recording.trials.iter().map(Range::len).max()?;
        (longest >= LEAST_ROWS).then_some(())?;
        let mut inputs = Vec::new();
        for input in recording.inputs.iter().take(INPUTS) {
            let news: Vec<f32> =
                innovations(&input.values).into_iter().map(|x| x.clamp(-3.0, 3.0) as f32).collect();
            let squares = news.iter().map(|x| x * x - 1.0).collect();
            add_new(&mut inputs, news, 0.1);
            add_new(&mut inputs, centred(squares), 0.1);
        }
        let has_inputs = recording.complete(&recording.inputs);
        inputs.iter_mut().for_each(|input| mask(input, &has_inputs));
        // An input that comes again would make the response seem to come again.
        let reach = (longest / 2).min(FARTHEST);
        let own = correlations(inputs.get(..1)?, &inputs[..1], reach).remove(0);
        let period = (1..=reach).find(|&lag| own[reach + lag].abs() > 0.3 * own[reach]);
        let reach = period.map_or(reach, |period| period / 2) as isize;
        (reach >= 12).then_some(())?;
        let (states, has_states) = witnesses(recording);
        let (links, taps) = (Vec::new(), Vec::new());
        let mut model =
            Self { states, inputs, has_states, has_inputs, links, reach, taps, is_of_part: false };
        model.fit().or_else(|| model.fit_part()).map(|()| model)
    }

    /// Where the clocks run apart, each alignment lasts too briefly to show in the whole record.
    fn fit_part(&mut self) -> Option<()> {
        let rows = self.has_states.len();
        let windows = [rows / 8, rows / 30].into_iter().flat_map(|length| {
            let length = length.clamp(2 * LEAST_ROWS, 1000);
            [1, 3, 4].map(|eighths| rows / 8 * eighths..rows / 8 * eighths + length)
        });
        let parts = windows.filter_map(|window| {
            self.moved(
                &(0..rows).map(|row| window.contains(&row).then_some(row)).collect::<Vec<_>>(),
            )
        });
        let best = parts.max_by(|a, b| a.taps[0].power.total_cmp(&b.taps[0].power))?;
        (best.taps[0].power > 0.15 && rows >= 10 * LEAST_ROWS).then_some(())?;
        (self.links, self.taps, self.is_of_part) = (best.links, best.taps, true);
        Some(())
    }

    /// With each row of the states taken from the row that `sources` gives.
    pub fn moved(&self, sources: &[Option<usize>]) -> Option<Self> {
        let moved = |state: &Vec<f32>| {
            sources.iter().map(|row| row.map_or(0.0, |row| state[row])).collect()
        };
        let mut model = Self {
            states: self.states.iter().map(moved).collect(),
            has_states: sources
                .iter()
                .map(|row| row.is_some_and(|row| self.has_states[row]))
                .collect(),
            inputs: self.inputs.clone(),
            has_inputs: self.has_inputs.clone(),
            links: Vec::new(),
            reach: self.reach,
            is_of_part: false,
            taps: Vec::new(),
        };
        model.fit().map(|()| model)
    }

    fn fit(&mut self) -> Option<()> {
        let rows = self.rows();
        (rows >= LEAST_ROWS as f64 && !self.states.is_empty()).then_some(())?;
        self.links = correlations(&self.inputs, &self.states, self.reach as usize);
        let (freedom, lags) = (self.links.len(), self.links[0].len());
        let tail = |value: f64| stats::chi_squared_tail(value, freedom);
        let mut powers = vec![0.0; lags];
        for link in &self.links {
            powers.iter_mut().zip(link).for_each(|(power, x)| *power += x * x);
        }
        // Most lags show chance alone, which is larger where the same input is played again.
        let usual =
            (-self.reach..).zip(&powers).step_by(lags.div_ceil(400)).map(|(lag, &power)| {
                f64::from(power) / (1.0 - lag.abs() as f64 / self.has_states.len() as f64)
            });
        let chance = stats::quantile(usual.collect(), 0.4)? / stats::critical(0.6, 1e3, tail);
        let least =
            (1.25 * stats::critical(1e-3 / lags as f64, 1e3, tail) * chance.max(rows)) as f32;
        let certain = (-self.reach..).zip(powers).filter(|lag| lag.1 > least);
        let taps: Vec<Tap> = certain.map(|(lag, _)| self.tap(lag, rows)).collect();
        let peak = |taps: &[Tap]| stats::extent(taps.iter().map(|tap| tap.power))[1];
        let responses = taps.chunk_by(|a, b| b.lag - a.lag <= NEAR);
        self.taps = responses.max_by(|a, b| peak(a).total_cmp(&peak(b)))?.to_vec();
        self.taps.sort_by(|a, b| b.power.total_cmp(&a.power));
        Some(())
    }

    /// Those that have states.
    pub fn rows(&self) -> f64 {
        self.has_states.iter().filter(|&&has| has).count() as f64
    }

    fn tap(&self, lag: isize, rows: f64) -> Tap {
        let at = (self.reach + lag) as usize;
        let weights: Vec<f64> = self.links.iter().map(|link| f64::from(link[at]) / rows).collect();
        Tap { lag, power: stats::dot(&weights, &weights), weights }
    }

    /// How much of the states it explains.
    pub fn power(&self) -> f64 {
        self.taps.iter().map(|tap| tap.power).sum()
    }

    /// The weights of its strongest lags, with a row for each of the `states`.
    pub fn weights(&self, taps: usize) -> Matrix {
        let weights: Vec<f64> =
            self.taps.iter().take(taps).flat_map(|tap| tap.weights.clone()).collect();
        Matrix::from_vec(self.states.len(), weights.len() / self.states.len(), weights)
    }

    /// What the input tells about a row of the states. Unlike the power, it falls when one response
    /// is blended from two.
    pub fn information(&self) -> f64 {
        let weights = self.weights(usize::MAX);
        let shares = Axes::of_any(&(&weights * weights.transpose()))
            .map_or(Vec::new(), |axes| axes.variances);
        shares.into_iter().map(|share| -libm::log(1.0 - 0.9 * share.min(1.0))).sum()
    }

    /// The lags at which the peak of the response shows again, the likeliest first.
    pub fn echoes(&self) -> Vec<isize> {
        let (peak, mut likeness) = (&self.taps[0], vec![0.0; self.links[0].len()]);
        let scale = (peak.power * self.rows()).sqrt();
        for (link, weight) in self.links.iter().zip(&peak.weights) {
            add_scaled(&mut likeness, (weight / scale) as f32, link);
        }
        let mut lags: Vec<_> = (-self.reach..).zip(likeness).filter(|lag| lag.1 > 4.2).collect();
        lags.sort_by(|a, b| b.1.total_cmp(&a.1));
        lags.into_iter().map(|lag| lag.0).collect()
    }

    /// The weights of the strongest lags on these `rows` alone, if enough of them are there.
    pub fn response(&self, rows: Range<usize>) -> Option<Vec<f64>> {
        let mut weights = Vec::new();
        for tap in self.taps.iter().take(6) {
            let [from, to] = [rows.start, rows.end]
                .map(|row| (row as isize - tap.lag).clamp(0, self.has_inputs.len() as isize));
            (from < to).then_some(())?;
            let (early, late) = (from as usize..to as usize, (from + tap.lag) as usize);
            let pairs = self.has_inputs[early.clone()].iter().zip(&self.has_states[late..]);
            let count = pairs.filter(|pair| *pair.0 && *pair.1).count();
            (5 * count >= 3 * rows.len()).then_some(())?;
            for input in &self.inputs {
                let weight = |state: &Vec<f32>| dot(&input[early.clone()], &state[late..]);
                weights.extend(self.states.iter().map(|x| f64::from(weight(x)) / count as f64));
            }
        }
        Some(weights)
    }
}

/// Whether the inputs are random enough for a lag to mean anything. It is asked only before a finding.
pub fn is_random(recording: &Recording) -> bool {
    recording.inputs.iter().take(INPUTS).all(|input| {
        let dependence = serial::dependence(&standardised(&input.values));
        !matches!(dependence, Some(Dependence::Predictable | Dependence::Nonlinear { .. }))
    })
}

/// Whether an input comes from a shift register, so that a product of its past values is a future one. The
/// Berlekamp–Massey algorithm gives the length of the shortest register that makes its bits.
pub fn is_from_register(input: &Series) -> bool {
    let values = standardised(&input.values);
    let bits = values.iter().skip(values.len() / 3).take(120).map(|&x| u128::from(x > 0.0));
    let (mut taps, mut earlier, mut seen, mut length) = (1u128, 1u128, 0u128, 0);
    for (count, bit) in bits.enumerate() {
        (seen, earlier) = (seen << 1 | bit, earlier << 1);
        if (seen & taps).count_ones() % 2 == 1 {
            let before = taps;
            taps ^= earlier;
            if 2 * length <= count {
                (length, earlier) = (count + 1 - length, before);
            }
        }
    }
    length <= 40 && levels(&values).len() <= 16
}

/// The size of a series' changes from row to row.
pub fn liveliness(values: &[f64]) -> Option<f64> {
    Spread::of(values.windows(2).map(|pair| pair[1] / 2.0 - pair[0] / 2.0)).map(|s| s.deviation)
}

/// The series that stand for the states, and the rows that have them.
fn witnesses(recording: &Recording) -> (Vec<Vec<f32>>, Vec<bool>) {
    let (rows, whole) = (recording.rows(), 0..recording.rows());
    let has_scales = recording.trials.iter().all(|trial| trial.len() >= OWN_SCALE);
    let mut sums = vec![vec![0.0; rows]; recording.states.len().min(WITNESSES)];
    for (index, state) in recording.states.iter().enumerate() {
        // Neighbours are alike, and signs in a pattern might cancel them.
        let sign = if (index as u32 + 1).wrapping_mul(0x9E37_79B9).count_ones().is_multiple_of(2) {
            1.0
        } else {
            -1.0
        };
        for trial in if has_scales { &recording.trials } else { std::slice::from_ref(&whole) } {
            let values = &state.values[trial.clone()];
            let Some(Spread { mean, deviation }) = Spread::of_slice(values) else { continue };
            // A slow state has another spread in each trial by chance.
            let size = if trial.len() < rows { liveliness(values) } else { Some(deviation) };
            let sum = &mut sums[index % WITNESSES][trial.clone()];
            add_narrowed(sum, size.map_or(0.0, |size| sign / size), mean, values);
        }
    }
    let complete = recording.complete(&recording.states);
    let mut present: Vec<bool> =
        (0..rows).map(|row| row > 0 && complete[row] && complete[row - 1]).collect();
    for trial in &recording.trials {
        present[trial.start..trial.end.min(trial.start + 3)].fill(false);
    }
    let mut series = Vec::new();
    for sum in &sums {
        let mut before = [&[0.0], &sum[..rows - 1]].concat();
        mask(&mut before, &present);
        add_new(&mut series, before, 1e-5);
    }
    let past = series.len();
    for mut sum in sums {
        mask(&mut sum, &present);
        add_new(&mut series, sum, 1e-5);
    }
    series.drain(..past);
    let scale = (present.iter().filter(|&&has| has).count() as f32 / rows as f32).sqrt();
    series.iter_mut().flatten().for_each(|x| *x = (*x * scale).clamp(-5.0, 5.0));
    (series, present)
}

fn mask(series: &mut [f32], present: &[bool]) {
    series.iter_mut().zip(present).for_each(|(x, &has)| *x = if has { *x } else { 0.0 });
}

fn centred(mut series: Vec<f32>) -> Vec<f32> {
    let mean = series.iter().map(|&x| f64::from(x)).sum::<f64>() / series.len() as f64;
    series.iter_mut().for_each(|x| *x -= mean as f32);
    series
}

/// Adds to the `known` ones what is new in a series, if that is at `least` this share of it.
fn add_new(known: &mut Vec<Vec<f32>>, mut series: Vec<f32>, least: f32) {
    let (rows, before) = (series.len() as f32, dot(&series, &series));
    for other in known.iter() {
        let part = dot(other, &series) / rows;
        add_scaled(&mut series, -part, other);
    }
    let left = dot(&series, &series);
    if left > least * before && left > 1e-6 * rows {
        let scale = (rows / left).sqrt();
        series.iter_mut().for_each(|x| *x *= scale);
        known.push(series);
    }
}

/// For each `early` series and each `late` one, Σ early[t − lag]·late[t] at the lags from −`reach` to `reach`.
fn correlations(early: &[Vec<f32>], late: &[Vec<f32>], reach: usize) -> Vec<Vec<f32>> {
    let rows = early[0].len();
    let block = rows.min(6 * FARTHEST);
    let size = fast_size(block + if block < rows { 2 * reach } else { reach } + 1);
    let mut spectrum = Spectrum::new(size);
    let mut sums = vec![vec![Complex32::ZERO; size]; early.len() * late.len().div_ceil(2)];
    for start in (0..rows).step_by(block) {
        let (from, end) = (start.saturating_sub(reach), rows.min(start + block));
        let early = early.iter().map(|series| {
            spectrum.transform(|buffer| {
                let (before, rest) = (&series[from..start], &series[start..rows.min(end + reach)]);
                buffer.iter_mut().zip(rest).for_each(|(x, &y)| x.re = y);
                buffer[size - before.len()..].iter_mut().zip(before).for_each(|(x, &y)| x.re = y);
            });
            spectrum.bins().to_vec()
        });
        let early: Vec<_> = early.collect();
        for (index, pair) in late.chunks(2).enumerate() {
            spectrum.transform(|buffer| {
                buffer.iter_mut().zip(&pair[0][start..end]).for_each(|(x, &y)| x.re = y);
                buffer
                    .iter_mut()
                    .zip(&pair[pair.len() - 1][start..end])
                    .for_each(|(x, &y)| x.im = y);
            });
            for (sums, early) in sums.chunks_mut(late.len().div_ceil(2)).zip(&early) {
                let terms = sums[index].iter_mut().zip(spectrum.bins().iter().zip(early));
                terms.for_each(|(sum, (late, early))| *sum += late.conj() * early);
            }
        }
    }
    let mut links = Vec::new();
    for sums in sums.chunks(late.len().div_ceil(2)) {
        for (sum, pair) in sums.iter().zip(late.chunks(2)) {
            // The transform of a conjugate is the conjugate of the inverse transform.
            spectrum.transform(|buffer| buffer.copy_from_slice(sum));
            let (bins, scale) = (spectrum.bins(), (size as f32).recip());
            let lags = bins[size - reach..].iter().chain(&bins[..=reach]);
            links.push(lags.clone().map(|x| x.re * scale).collect());
            links.extend((pair.len() == 2).then(|| lags.map(|x| -x.im * scale).collect()));
        }
    }
    links
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn correlations_match_plain_sums_across_blocks() {
        for (rows, reach) in [(90, 45), (6 * FARTHEST + 700, 20)] {
            let series =
                |salt: f64| (0..rows).map(|t| (salt * (t * t) as f64).sin() as f32).collect();
            let (early, late): ([Vec<f32>; 2], [Vec<f32>; 3]) =
                ([0.3, 0.7].map(series), [1.1, 0.3, 1.9].map(series));
            let links = correlations(&early, &late, reach);
            for (at, link) in links.iter().enumerate() {
                let (a, b) = (&early[at / 3], &late[at % 3]);
                for (lag, ours) in (-(reach as isize)..).zip(link) {
                    let skip = lag.unsigned_abs();
                    let plain = if lag < 0 { dot(&a[skip..], b) } else { dot(a, &b[skip..]) };
                    assert!((ours - plain).abs() < 1e-5 * rows as f32, "{rows} rows, lag {lag}");
                }
            }
        }
    }
}
