//! The device and the baseline on one task after another.

use super::ridge::{self, COARSE, FINE, Ridge};
use super::samples::{LEAST, Samples, gathered};
use super::task::Wanted;
use super::{channels, conventions};
use crate::error::{Result, refuse};
use crate::numeric::dense::{Matrix, column};
use crate::numeric::stats;
use crate::readout::errors::{Errors, margin};
use crate::readout::goal::TAPS;
use crate::report::Score;
use crate::report::excerpt::{COMPARED, bounded};
use crate::settings::Convention;
use crate::text::counted;

/// Differences in the NMSE below this are rounding.
const SAME: f64 = 1e-6;

/// The regressions on the rows that some tasks have in common.
pub struct Pair {
    rows: Vec<usize>,
    delays: Vec<usize>,
    device: Ridge,
    pub filter: Ridge,
}

pub struct Readouts<'a> {
    samples: &'a Samples<'a>,
    convention: Option<Convention>,
    /// On all samples, and on the last other ones that were needed.
    usual: Pair,
    other: Option<Pair>,
    /// The share of the input that is recalled, from delay 0.
    pub memory: Vec<f64>,
}

impl Pair {
    fn new(samples: &Samples, rows: Vec<usize>, delays: Vec<usize>) -> Self {
        let device = Ridge::new(samples.states_on(&rows));
        Self {
            device,
            filter: Ridge::new(samples.taps_on(&rows, &delays, usize::MAX)),
            rows,
            delays,
        }
    }
}

impl<'a> Readouts<'a> {
    pub fn new(samples: &'a Samples<'a>, convention: Option<Convention>) -> Self {
        let usual =
            Pair::new(samples, samples.rows.clone(), (0..TAPS.min(samples.horizon + 1)).collect());
        let past = samples.taps_on(&samples.rows, &(0..=samples.horizon).collect::<Vec<_>>(), 1);
        let errors = ridge::errors(&past, &usual.device.fit(&past, &COARSE).outputs);
        let memory = errors.into_iter().map(|error| (1.0 - error).max(0.0)).collect();
        Self { samples, convention, usual, other: None, memory }
    }

    pub fn usual(&self) -> &Pair {
        &self.usual
    }

    pub fn score(&mut self, name: &str, wanted: &Wanted) -> Result<Score> {
        let (samples, is_theirs) = (self.samples, self.convention == Some(Convention::Rcbench));
        let all = if is_theirs { &samples.complete } else { &samples.rows };
        let rows: Vec<usize> =
            all.iter().copied().filter(|&row| wanted.series[0][row].is_finite()).collect();
        if rows.len() < LEAST {
            refuse!(
                "Only {} have a value for {}: too few to train a readout and test it.",
                counted(rows.len(), "sample"), wanted.title;
                "record for longer";
                "choose another task"
            );
        }
        let targets = gathered(wanted.series.iter().map(Vec::as_slice), &rows);
        // A filter that could not reach as far back as the task does would be no fair rival.
        let mut delays = self.usual.delays.clone();
        delays.extend(delays.len().max(wanted.reach.saturating_sub(TAPS))..=wanted.reach);

        let (targets, [device, filter], ridge, by_channels) = if is_theirs {
            let features = [samples.states_on(&rows), samples.taps_on(&rows, &delays, usize::MAX)];
            let outputs = conventions::readouts(features, &targets);
            let tested = outputs[0].nrows();
            (targets.rows(rows.len() - tested, tested).into_owned(), outputs, None, Vec::new())
        } else {
            let serves = |pair: &Pair| pair.rows == rows && pair.delays == delays;
            if !serves(&self.usual) && !self.other.as_ref().is_some_and(serves) {
                self.other = Some(Pair::new(samples, rows.clone(), delays.clone()));
            }
            let pair = self.other.as_ref().filter(|pair| serves(pair)).unwrap_or(&self.usual);
            let [device, filter] =
                [&pair.device, &pair.filter].map(|ridge| ridge.fit(&targets, &FINE));
            let penalties = column(&device.penalties, 0);
            let by_channels = channels::subsets(&pair.device.moments(&targets), penalties);
            let ridge = stats::median(penalties.to_vec());
            (targets, [device.outputs, filter.outputs], ridge, by_channels)
        };

        let Some([ours, theirs]) = Errors::of(&targets, [&device, &filter]) else {
            refuse!("The task is constant on the samples, so its error has no scale."; "choose another than {}", wanted.title);
        };
        let lead: Vec<f64> = theirs.blocks.iter().zip(&ours.blocks).map(|(a, b)| a - b).collect();
        let (lead, margin) = (theirs.nmse - ours.nmse, margin(&lead));
        let trace = |all: &Matrix| {
            let last = all.nrows().saturating_sub(COMPARED)..all.nrows();
            last.map(|t| if all.ncols() > 1 { class(all, t) as f64 + 1.0 } else { bounded(all[t]) })
                .collect()
        };
        let accuracy = |outputs: &Matrix| {
            let hits = (0..targets.nrows()).filter(|&t| class(outputs, t) == class(&targets, t));
            wanted.is_classes.then(|| hits.count() as f64 / targets.nrows() as f64)
        };
        Ok(Score {
            name: name.to_owned(),
            title: wanted.title.clone(),
            nmse: ours.nmse,
            interval: ours.interval,
            nrmse: ours.nmse.sqrt(),
            nrmse_interval: ours.interval.map(f64::sqrt),
            baseline_nmse: theirs.nmse,
            baseline_interval: theirs.interval,
            // Where neither does better than the mean, there is no winner.
            beats_baseline: (lead.abs() > margin.max(SAME) && ours.nmse.min(theirs.nmse) < 0.99)
                .then_some(lead > 0.0),
            predicted_nmse: None,
            accuracy: accuracy(&device),
            baseline_accuracy: accuracy(&filter),
            ridge,
            by_channels,
            traces: [&targets, &device, &filter].map(trace),
        })
    }
}

/// The column that is largest on a sample, or the sign of the only one.
fn class(outputs: &Matrix, sample: usize) -> usize {
    let value = |j: usize| outputs[(sample, j)];
    match outputs.ncols() {
        1 => usize::from(value(0) > 0.0),
        width => (0..width).max_by(|&a, &b| value(a).total_cmp(&value(b))).unwrap_or(0),
    }
}
