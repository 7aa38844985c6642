//! The device and the baselines on one task after another.

use super::ridge::{self, COARSE, FINE, FOLDS, Fit, Ridge};
use super::samples::{LEAST, Samples, TAPS, gathered};
use super::task::Wanted;
use super::{channels, conventions};
use crate::error::{Result, refuse};
use crate::numeric::dense::{Matrix, column};
use crate::numeric::stats::{self, standardised};
use crate::readout::errors::{Errors, margin};
use crate::report::Score;
use crate::report::excerpt::{COMPARED, bounded};
use crate::settings::{Convention, Scoring};
use crate::text::counted;
use std::cell::OnceCell;

/// Differences in the NMSE below this are rounding.
const SAME: f64 = 1e-6;
/// The share from which the states recall a delay, and the most such delays that the linear filter takes on.
pub const RECALLED: f64 = 0.02;
const MOST_DELAYS: usize = 200;
/// The values of the inputs whose products the polynomial filter has.
const MULTIPLIED: usize = 11;

/// The regressions on the rows that some tasks have in common.
pub struct Regressions {
    rows: Vec<usize>,
    delays: Vec<usize>,
    device: Ridge,
    pub filter: Ridge,
    polynomial: OnceCell<Ridge>,
}

pub struct Readouts<'a> {
    samples: &'a Samples<'a>,
    scoring: &'a Scoring,
    /// On all samples, and on the last other ones that were needed.
    pub usual: Regressions,
    other: Option<Regressions>,
    /// The share of the input that is recalled, from delay 0.
    pub memory: Vec<f64>,
}

/// A task's score, and the device's readout on the `rows` that have a target.
pub struct Trained {
    pub score: Score,
    pub rows: Vec<usize>,
    /// `None` under another tool's convention.
    pub fit: Option<Fit>,
}

impl<'a> Readouts<'a> {
    pub fn new(samples: &'a Samples<'a>, scoring: &'a Scoring) -> Self {
        let (rows, split) = (samples.rows.clone(), scoring.split);
        let device = Ridge::new(samples.states_on(&rows), split);
        let past = samples.taps_on(&rows, &(0..=samples.horizon).collect::<Vec<_>>(), 1);
        let [past, recalled] =
            [&past, &device.fit(&past, &COARSE).outputs].map(|all| tested(all, &device, scoring));
        let memory: Vec<f64> = ridge::errors(&past, &recalled)
            .into_iter()
            .map(|error| (1.0 - error).max(0.0))
            .collect();
        // A filter that could not reach as far back as the device does would be no fair rival.
        let far = (TAPS..memory.len()).filter(|&delay| memory[delay] > RECALLED).take(MOST_DELAYS);
        let delays: Vec<usize> = (0..TAPS.min(memory.len())).chain(far).collect();
        let filter = Ridge::new(samples.taps_on(&rows, &delays, usize::MAX), split);
        let usual = Regressions { rows, delays, device, filter, polynomial: OnceCell::new() };
        Self { samples, scoring, usual, other: None, memory }
    }

    /// The linear filter's features, and the products of degree 2 and the cubes of the latest inputs.
    fn polynomial(&self, Regressions { rows, delays, .. }: &Regressions) -> Ridge {
        let linear = ridge::standardised(self.samples.taps_on(rows, delays, usize::MAX)).0;
        let count = MULTIPLIED.max(self.samples.recording.inputs.len().min(16)).min(linear.ncols());
        let pairs = (0..count).flat_map(|a| (a..count).map(move |b| vec![a, b]));
        let sets: Vec<Vec<usize>> = (0..linear.ncols())
            .map(|a| vec![a])
            .chain(pairs)
            .chain((0..count).map(|a| vec![a; 3]))
            .collect();
        let features = Matrix::from_fn(rows.len(), sets.len(), |t, j| {
            sets[j].iter().map(|&a| linear[(t, a)]).product()
        });
        Ridge::new(features, self.scoring.split)
    }

    /// With `all` figures, it adds the polynomial filter and the choices of channels.
    pub fn train(&mut self, name: &str, wanted: &Wanted, all: bool) -> Result<Trained> {
        let (samples, split) = (self.samples, self.scoring.split);
        let is_theirs = self.scoring.convention == Some(Convention::Rcbench);
        let rows = if is_theirs { &samples.complete } else { &samples.rows };
        let rows: Vec<usize> =
            rows.iter().copied().filter(|&row| wanted.series[row].is_finite()).collect();
        if rows.len() < LEAST {
            refuse!(
                "Only {} have a value for {}: too few to train a readout and test it.",
                counted(rows.len(), "sample"), wanted.title;
                "record for longer";
                "choose another task"
            );
        }
        let targets = gathered([&wanted.series[..]].into_iter(), &rows);
        let mut delays = self.usual.delays.clone();
        let asked = wanted.reach.saturating_sub(TAPS)..=wanted.reach;
        delays.extend(asked.filter(|delay| !self.usual.delays.contains(delay)));

        let mut score =
            Score { name: name.to_owned(), title: wanted.title.clone(), ..Score::default() };
        let (fit, [targets, device, filter]) = if is_theirs {
            let features = [samples.states_on(&rows), samples.taps_on(&rows, &delays, usize::MAX)];
            let [device, filter] = conventions::readouts(features, &targets);
            (
                None,
                [
                    targets.rows(rows.len() - device.nrows(), device.nrows()).into_owned(),
                    device,
                    filter,
                ],
            )
        } else {
            let serves = |known: &Regressions| known.rows == rows && known.delays == delays;
            if !serves(&self.usual) && !self.other.as_ref().is_some_and(serves) {
                let [device, filter] =
                    [samples.states_on(&rows), samples.taps_on(&rows, &delays, usize::MAX)]
                        .map(|features| Ridge::new(features, split));
                let (rows, delays) = (rows.clone(), delays.clone());
                self.other =
                    Some(Regressions { rows, delays, device, filter, polynomial: OnceCell::new() });
            }
            let known = self.other.as_ref().filter(|known| serves(known)).unwrap_or(&self.usual);
            let [device, filter] =
                [&known.device, &known.filter].map(|ridge| ridge.fit(&targets, &FINE));
            let tested = |all: &Matrix| tested(all, &known.device, self.scoring);
            let penalties = column(&device.penalties, 0);
            score.ridge = if split.is_some() {
                penalties.last().copied()
            } else {
                stats::median(penalties.to_vec())
            };
            if all {
                let outputs = known
                    .polynomial
                    .get_or_init(|| self.polynomial(known))
                    .fit(&targets, &COARSE)
                    .outputs;
                score.polynomial_nmse =
                    Some(ridge::errors(&tested(&targets), &tested(&outputs))[0].min(1e100));
            }
            if all && split.is_none() {
                score.by_channels = channels::subsets(&known.device.moments(&targets), penalties);
            }
            let outputs = [&targets, &device.outputs, &filter.outputs].map(tested);
            (Some(device), outputs)
        };

        let Some([ours, theirs]) = Errors::of(&targets, [&device, &filter]) else {
            refuse!("The task is constant on the samples, so its error has no scale."; "choose another than {}", wanted.title);
        };
        let trace = |all: &Matrix| {
            all.iter().skip(all.len().saturating_sub(COMPARED)).map(|&y| bounded(y)).collect()
        };
        let accuracy = |outputs: &Matrix| {
            let hits = outputs
                .iter()
                .zip(&targets)
                .filter(|(output, target)| (**output > 0.0) == (**target > 0.0));
            wanted.is_sign.then(|| hits.count() as f64 / targets.nrows() as f64)
        };
        let score = Score {
            beats_baseline: winner(&ours, &theirs, targets.as_slice()),
            accuracy: accuracy(&device),
            baseline_accuracy: accuracy(&filter),
            traces: [&targets, &device, &filter].map(trace),
            ..with_errors(score, &ours, &theirs)
        };
        Ok(Trained { score, rows, fit })
    }
}

/// With the errors of the device and of the linear filter filled in.
pub fn with_errors(score: Score, ours: &Errors, theirs: &Errors) -> Score {
    Score {
        nmse: ours.nmse,
        interval: ours.interval,
        nrmse: ours.nmse.sqrt(),
        nrmse_interval: ours.interval.map(f64::sqrt),
        baseline_nmse: theirs.nmse,
        baseline_interval: theirs.interval,
        ..score
    }
}

/// After a plain split, only the last fold of `all` samples is a test.
fn tested(all: &Matrix, ridge: &Ridge, scoring: &Scoring) -> Matrix {
    let first = if scoring.split.is_some() { ridge.rows(FOLDS - 1).start } else { 0 };
    all.rows(first, all.nrows() - first).into_owned()
}

/// Whether the device or the filter is better beyond chance. Where neither does better than the mean, there is no winner.
fn winner(ours: &Errors, theirs: &Errors, target: &[f64]) -> Option<bool> {
    let leads: Vec<f64> = theirs.blocks.iter().zip(&ours.blocks).map(|(a, b)| a - b).collect();
    // Neighbouring blocks may go together.
    let longer: Vec<f64> =
        leads.chunks(leads.len().div_ceil(8)).map(|leads| leads.iter().sum()).collect();
    let (lead, margin) = (theirs.nmse - ours.nmse, margin(&leads).max(margin(&longer)).max(SAME));
    // A target that mostly wanders has only a few independent values, which any drift may match by chance.
    let target = standardised(target);
    let means = target.chunks(target.len().div_ceil(8)).map(|part| stats::mean(part).powi(2));
    let is_doubtful = means.sum::<f64>() / 8.0 > 0.2 && ours.nmse.min(theirs.nmse) > 0.02;
    (lead.abs() > margin && ours.nmse.min(theirs.nmse) < 0.99 && !is_doubtful).then_some(lead > 0.0)
}
