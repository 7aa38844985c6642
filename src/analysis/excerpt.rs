//! What goes with a report so that it can be drawn: a short stretch of the series, and spectra.

use super::measure::States;
use super::plan::Plan;
use super::prepare::Prepared;
use super::readout::Traces;
use super::report::Report;
use crate::basis::target::{Factor, Target};
use crate::basis::wave::Wave;
use crate::capacity::design::{Design, Run};
use crate::capacity::estimate::Estimate;
use crate::capacity::scan::Scanner;
use crate::numeric::stats::Spread;
use crate::table::spikes::Glimpse;
use serde::{Deserialize, Serialize};
use std::ops::Range;

const LENGTH: usize = 240;
/// Points of a spectrum in each factor of ten in frequency.
const POINTS_PER_DECADE: f64 = 60.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct Window {
    /// The number of its first step in the recording, from 1.
    pub first: usize,
    pub inputs: Vec<Vec<f64>>,
    /// One for each of the report's states: as analysed, and before anything was removed.
    pub states: Vec<Vec<f64>>,
    pub recorded: Vec<Vec<f64>>,
    pub glimpse: Option<Glimpse>,
    white: Vec<Vec<f32>>,
    samples: Range<usize>,
    design: Design,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Excerpt {
    pub window: Window,
    /// For each of the report's terms: its target and spread, and the weights of its best readout.
    readouts: Vec<(Target, Spread, Vec<f32>)>,
    /// For the largest products: frequencies with the plain capacities of the cosine and the sine.
    pub spectra: Vec<(Vec<Factor>, Vec<[f64; 3]>)>,
    /// One of the report's time-varying readouts, by its index, at work.
    pub recovery: Option<(usize, Traces)>,
}

impl Window {
    /// The start of the longest run.
    pub(super) fn new(
        Prepared { recording, table, .. }: &Prepared,
        plan: &Plan,
        states: &States,
    ) -> Self {
        let runs = plan.design.runs(0..plan.design.samples());
        let longest = (0..runs.len()).rev().max_by_key(|&i| runs[i].rows.len()).unwrap_or(0);
        let sample: usize = runs[..longest].iter().map(|run| run.rows.len()).sum();
        let (start, len) = (runs[longest].rows.start, runs[longest].rows.len().min(LENGTH));
        let varying = states.varying.iter().map(|state| &recording.states[state.0]);
        Self {
            first: start + 1,
            glimpse: table.glimpse.clone(),
            inputs: recording
                .inputs
                .iter()
                .map(|input| input.values[start..][..len].to_vec())
                .collect(),
            states: varying.clone().map(|state| state.values[start..][..len].to_vec()).collect(),
            recorded: varying.map(|state| state.recorded[start..][..len].to_vec()).collect(),
            white: states
                .white
                .series
                .iter()
                .map(|series| series[sample..][..len].to_vec())
                .collect(),
            samples: sample..sample + len,
            design: plan
                .design
                .excerpt(&Run { rows: start..start + len, ..runs[longest].clone() }, plan.horizon),
        }
    }

    /// `order` gives the estimate's main term for each of the report's.
    pub(super) fn excerpt(&self, estimate: &Estimate, order: &[usize]) -> Excerpt {
        let readout = |&index: &usize| {
            let term = &estimate.terms[index];
            (
                term.target.clone(),
                term.spread,
                term.overlaps.iter().map(|&weight| weight as f32).collect(),
            )
        };
        Excerpt {
            window: self.clone(),
            readouts: order.iter().map(readout).collect(),
            spectra: Vec::new(),
            recovery: None,
        }
    }
}

impl Excerpt {
    /// Adds the spectra of as many products as take a moment, and a readout's traces on all
    /// samples.
    pub(super) fn add_temporal(
        &mut self,
        design: &Design,
        series: &[Vec<f32>],
        recovery: Option<(usize, Traces)>,
    ) {
        self.recovery = recovery.map(|(index, traces)| {
            (index, traces.map(|trace| trace[self.window.samples.clone()].to_vec()))
        });
        let (most, mut scanner) = (
            (4_000_000 / (series.len() * design.samples())).clamp(4, 60),
            Scanner::new(design, series, design.times().len()),
        );
        for (target, ..) in &self.readouts {
            if self.spectra.len() < most
                && self.spectra.iter().all(|spectrum| spectrum.0 != target.factors)
            {
                let bins = scanner.spectrum(&target.with_wave(None));
                let place = |bin: &[f64; 3]| (bin[0].log10() * POINTS_PER_DECADE).floor();
                let highest = |bins: &[[f64; 3]]| {
                    bins.iter().copied().max_by(|a, b| (a[1] + a[2]).total_cmp(&(b[1] + b[2])))
                };
                let points = bins[1..].chunk_by(|a, b| place(a) == place(b)).filter_map(highest);
                self.spectra.push((target.factors.clone(), points.collect()));
            }
        }
    }

    /// A term's standardised target, and its best reconstruction from the states.
    pub fn reconstruction(&self, term: usize) -> [Vec<f64>; 2] {
        let ((target, spread, weights), samples) =
            (&self.readouts[term], 0..self.window.samples.len());
        let target = self.window.design.values(target, samples.clone());
        let readout = |t: usize| {
            weights.iter().zip(&self.window.white).map(|(w, p)| f64::from(w * p[t])).sum()
        };
        [
            target.into_iter().map(|z| spread.standard(z.into())).collect(),
            samples.map(readout).collect(),
        ]
    }

    /// A state, and its expansion.
    pub fn rebuilt(&self, report: &Report, state: usize) -> [Vec<f64>; 2] {
        let design = &self.window.design;
        [
            self.window.states[state].clone(),
            rebuild(report, design, &[state], 0..design.samples()).remove(0),
        ]
    }
}

/// Some states on some samples, as the report's coefficients give them.
pub fn rebuild(
    report: &Report,
    design: &Design,
    states: &[usize],
    samples: Range<usize>,
) -> Vec<Vec<f64>> {
    let mut series: Vec<_> =
        states.iter().map(|&state| vec![report.channels[state].constant; samples.len()]).collect();
    for term in &report.terms {
        for (coefficients, sine) in
            [&term.coefficients].into_iter().chain(&term.sine_coefficients).zip([false, true])
        {
            let wave = (term.frequency > 0.0).then_some(Wave { frequency: term.frequency, sine });
            let values = design.values(&term.product().with_wave(wave), samples.clone());
            for (series, &state) in series.iter_mut().zip(states) {
                series
                    .iter_mut()
                    .zip(&values)
                    .for_each(|(x, &z)| *x += coefficients[state] * f64::from(z));
            }
        }
    }
    series
}
