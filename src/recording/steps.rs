//! The rows that belong to each value of an input that was sampled faster than it changes. Series here are
//! standardised, with zeros in their gaps.

use crate::basis::family;
use crate::input::serial::{self, MAX_HOLD, ROWS, levels};
use crate::numeric::stats::{self, correlation, standardised};
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pattern {
    /// Each value lasts for the same number of rows.
    Held,
    /// Each is a pulse, and the input rests between them.
    Pulsed,
    /// Each lasts for its own number of rows.
    Uneven,
}

/// Fewer uneven steps would leave too few samples, so the drive is analysed row by row.
const LEAST_UNEVEN: usize = 150;

/// The pattern, and the rows of a step. For uneven steps that is a number which nearly all of them have, and
/// which leaves 20 steps for each virtual node of so many `states`.
pub fn detect(series: &[f64], states: usize) -> Option<(Pattern, usize)> {
    let start = &series[..series.len().min(ROWS)];
    let pulsed = || {
        let median = stats::median(start.to_vec())?;
        let is_still =
            |pair: &&[f64]| (pair[1] - pair[0]).abs().min((pair[0] - median).abs()) < 0.02;
        (5 * start.windows(2).filter(is_still).count() > start.len()).then_some(())?;
        (2..=MAX_HOLD.min(start.len() / 16)).find(|&rows| pulse_phase(start, rows).is_some())
    };
    let uneven = || {
        let lengths = uneven(series)?.into_iter().map(|step| step.len() as f64);
        let affordable = (lengths.len() / (20 * states)).max(2);
        stats::quantile(lengths.collect(), 0.05).map(|rows| affordable.min(rows as usize))
    };
    (pulsed().map(|rows| (Pattern::Pulsed, rows)))
        .or_else(|| serial::hold(series).map(|rows| (Pattern::Held, rows)))
        .or_else(|| uneven().map(|rows| (Pattern::Uneven, rows)))
}

impl Pattern {
    /// The steps of one trial.
    pub fn steps(self, series: &[f64], rows: usize) -> Vec<Range<usize>> {
        let phase = match self {
            Self::Uneven => return cut(series, base_length(series)).unwrap_or_default(),
            Self::Pulsed => pulse_phase(series, rows),
            Self::Held => None,
        };
        let phase = phase.unwrap_or_else(|| serial::phase(series, rows));
        (phase..(series.len() + 1).saturating_sub(rows))
            .step_by(rows)
            .map(|row| row..row + rows)
            .collect()
    }

    /// What was found, for so many `rows`.
    pub fn described(self, rows: usize) -> String {
        match self {
            Self::Held => format!("Each input value is held for {rows} rows"),
            Self::Pulsed => format!("The input is a pulse and a rest in every {rows} rows"),
            Self::Uneven => {
                format!("Each input value is held for an uneven time of at least {rows} rows")
            }
        }
    }
}

/// The row on which the first pulse begins, if every so many `rows` hold one pulse and one rest.
fn pulse_phase(series: &[f64], rows: usize) -> Option<usize> {
    let (mut sums, count) = (vec![[0.0; 2]; rows], (series.len() / rows) as f64);
    for round in series.chunks_exact(rows) {
        sums.iter_mut().zip(round).for_each(|(sum, x)| *sum = [sum[0] + x, sum[1] + x * x]);
    }
    let variances: Vec<f64> =
        sums.iter().map(|[sum, squares]| squares / count - (sum / count).powi(2)).collect();
    let largest = stats::extent(variances.iter().copied())[1];
    let varies = |phase: usize| variances[phase % rows] > 0.05 * largest;
    let mut starts = (0..rows).filter(|&phase| varies(phase) && !varies(phase + rows - 1));
    let start = starts.next().filter(|_| starts.next().is_none() && largest > 1e-3)?;
    let heights = |phase: usize| {
        standardised(&series.iter().skip(phase).step_by(rows).copied().collect::<Vec<_>>())
    };
    let (first, mut pulse) = (heights(start), (start..).take_while(|&phase| varies(phase)));
    let has_one_height = pulse.all(|phase| correlation(&first, &heights(phase), 0).abs() > 0.9);
    // Equal pulses that come at uneven times are a sparse drive, unless a coin decides each of them.
    let is_sparse = family::levels(&first).len() == 2
        && serial::dependence(&first).is_some()
        && !varies(start + 1);
    (has_one_height && !is_sparse && stats::kurtosis(&first) < 12.0).then_some(start)
}

/// The stretches between changes, unless the series changes on most rows.
fn plateaus(series: &[f64]) -> Option<Vec<Range<usize>>> {
    let jumps: Vec<f64> = series.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    let tolerance = (10.0 * stats::quantile(jumps.clone(), 0.4)?).max(1e-9);
    let still: f64 = jumps.iter().filter(|&&jump| jump <= tolerance).map(|jump| jump * jump).sum();
    (still < 0.03 * stats::dot(&jumps, &jumps)).then(|| levels(series, tolerance))
}

/// The length of one step, if the plateaus are near whole multiples of it. Equal values then make long ones.
fn base_length(series: &[f64]) -> Option<f64> {
    let lengths: Vec<f64> = plateaus(series)?.iter().map(|plateau| plateau.len() as f64).collect();
    let short = stats::quantile(lengths.clone(), 0.05)?;
    let base = stats::mean(
        &lengths
            .iter()
            .copied()
            .filter(|&len| (short..=1.6 * short).contains(&len))
            .collect::<Vec<_>>(),
    );
    let is_near = |len: &&f64| (*len - base * (*len / base).round()).abs() <= (0.2 * base).max(1.1);
    (base >= 3.5 && 10 * lengths.iter().filter(is_near).count() >= 9 * lengths.len())
        .then_some(base)
}

fn cut(series: &[f64], base: Option<f64>) -> Option<Vec<Range<usize>>> {
    let steps = plateaus(series)?.into_iter().flat_map(|Range { start, end }| {
        let count = base.map_or(1, |base| ((end - start) as f64 / base).round().max(1.0) as usize);
        (0..count).map(move |i| {
            start + (end - start) * i / count..start + (end - start) * (i + 1) / count
        })
    });
    Some(steps.collect())
}

/// The steps, if there are many, each lasts for several rows, and their values look random.
fn uneven(series: &[f64]) -> Option<Vec<Range<usize>>> {
    let steps = cut(series, base_length(series))?;
    let values = standardised(&steps.iter().map(|step| series[step.start]).collect::<Vec<_>>());
    let brief = steps.iter().filter(|step| step.len() < 2).count();
    let is_random =
        correlation(&values, &values, 1).abs() < 0.1 + 3.0 / (steps.len() as f64).sqrt();
    (steps.len() >= LEAST_UNEVEN && 25 * brief < steps.len() && is_random).then_some(steps)
}
