//! The phase of a drive that is a wave.

use crate::error::{Result, refuse};
use crate::numeric::spectrum::{self, Spectrum};
use crate::numeric::stats::{dot, standardised};
use crate::recording::series::Recording;
use crate::text::the_input;
use std::f64::consts::TAU;

/// The share of the input's variance that its fundamental must hold.
const PURITY: f64 = 0.7;
/// The share from which it is taken for a sine unasked.
const SINE: f64 = 0.95;
const LEAST_CYCLES: usize = 2;
/// Cycles around a sample from which its phase is taken, so that it follows a clock that wanders.
const WINDOW: f64 = 4.0;

/// On each row, the part of a cycle since the first input rose through its mean.
pub fn phase(recording: &Recording) -> Result<Vec<f64>> {
    let (input, mut all) = (&recording.inputs[0], Vec::new());
    for trial in &recording.trials {
        let turns = of_trial(&standardised(&input.values[trial.clone()]), PURITY);
        all.extend(turns.unwrap_or_else(|| vec![f64::NAN; trial.len()]));
    }
    if all.iter().all(|turn| turn.is_nan()) {
        refuse!(
            "{} is no wave of one frequency, so it has no phase to follow.", the_input(&input.name);
            "drive the system with several cycles of a sine";
            "choose another task"
        );
    }
    Ok(all)
}

/// Whether the first input is plainly a sine, in some trial.
pub fn is_sine(recording: &Recording) -> bool {
    let values = &recording.inputs[0].values;
    let mut trials = recording.trials.iter().map(|trial| standardised(&values[trial.clone()]));
    trials.any(|series| of_trial(&series, SINE).is_some())
}

fn of_trial(series: &[f64], purity: f64) -> Option<Vec<f64>> {
    let (count, mut spectrum) =
        (series.len(), Spectrum::new(spectrum::fast_size(4 * series.len().max(1))));
    spectrum
        .transform(|buffer| buffer.iter_mut().zip(series).for_each(|(out, &x)| out.re = x as f32));
    let mut power = vec![0.0; spectrum.size()];
    spectrum.add_squares(&mut power);
    let bin = *spectrum::peaks(&power[..=power.len() / 2], 4 * LEAST_CYCLES - 1, 1).first()?;
    let offset = spectrum::vertex(
        [bin - 1, bin, bin + 1].map(|bin| f64::from(power[bin % power.len()]).sqrt()),
    );
    // The window's phases show how far the spectrum's peak is off, which its neighbour at −f makes it.
    let rough = (bin as f64 + offset) / power.len() as f64;
    let (turns, _) = fitted(series, rough);
    let cycles: f64 =
        turns.windows(2).map(|pair| (pair[1] - pair[0] - rough + 0.5).rem_euclid(1.0) - 0.5).sum();
    let (turns, misfit) = fitted(series, rough + cycles / count as f64);
    // A sample that lies on an edge, up to the fit's error, counts for the half cycle that begins there.
    (misfit < (1.0 - purity) * dot(series, series))
        .then(|| turns.iter().map(|turn| (turn + 1e-3).rem_euclid(1.0)).collect())
}

/// The phase of the least-squares sine around each sample, and the sum of its squared errors.
fn fitted(series: &[f64], frequency: f64) -> (Vec<f64>, f64) {
    let waves: Vec<[f64; 2]> = spectrum::turns(frequency, 0).take(series.len()).collect();
    let mut sums = vec![[0.0; 8]];
    for (&[c, s], &x) in waves.iter().zip(series) {
        let (last, terms) = (sums[sums.len() - 1], [c, s, x, c * c, c * s, s * s, x * c, x * s]);
        sums.push(std::array::from_fn(|i| last[i] + terms[i]));
    }
    let (width, mut misfit) =
        (((WINDOW / frequency).round() as usize).max(40).min(series.len()), 0.0);
    let turns = (0..series.len()).map(|t| {
        let start = t.saturating_sub(width / 2).min(series.len() - width);
        let [c, s, x, cc, cs, ss, xc, xs] =
            std::array::from_fn(|i| (sums[start + width][i] - sums[start][i]) / width as f64);
        let [cc, cs, ss, xc, xs] = [cc - c * c, cs - c * s, ss - s * s, xc - x * c, xs - x * s];
        let [a, b] = [ss * xc - cs * xs, cc * xs - cs * xc].map(|part| part / (cc * ss - cs * cs));
        misfit += (series[t] - x - a * (waves[t][0] - c) - b * (waves[t][1] - s)).powi(2);
        (frequency * t as f64 + libm::atan2(a, b) / TAU).rem_euclid(1.0)
    });
    (turns.collect(), misfit)
}
