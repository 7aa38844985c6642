//! A short stretch of the series that goes with a report, for traces and reconstructions.

use super::measure::States;
use super::plan::Plan;
use super::report::Report;
use crate::capacity::design::Design;
use crate::capacity::estimate::Estimate;
use crate::numeric::stats::Spread;
use crate::table::recording::Recording;
use serde::{Deserialize, Serialize};
use std::ops::Range;

const LENGTH: usize = 160;

#[derive(Clone, Serialize, Deserialize)]
pub struct Window {
    /// The number of its first step in the recording, from 1.
    pub first: usize,
    pub inputs: Vec<Vec<f64>>,
    /// One for each of the report's states.
    pub states: Vec<Vec<f64>>,
    white: Vec<Vec<f32>>,
    design: Design,
}

#[derive(Serialize, Deserialize)]
pub struct Excerpt {
    pub window: Window,
    /// For each of the report's terms: its spread, and the weights of its best linear readout.
    readouts: Vec<(Spread, Vec<f32>)>,
}

impl Window {
    /// The start of the longest run.
    pub(super) fn new(recording: &Recording, plan: &Plan, states: &States) -> Self {
        let runs = plan.design.runs(0..plan.design.samples());
        let longest = (0..runs.len()).rev().max_by_key(|&i| runs[i].rows.len()).unwrap_or(0);
        let sample: usize = runs[..longest].iter().map(|run| run.rows.len()).sum();
        let (start, len) = (runs[longest].rows.start, runs[longest].rows.len().min(LENGTH));
        Self {
            first: start + 1,
            inputs: recording
                .inputs
                .iter()
                .map(|input| input.values[start..][..len].to_vec())
                .collect(),
            states: states
                .varying
                .iter()
                .map(|state| recording.states[state.0].values[start..][..len].to_vec())
                .collect(),
            white: states
                .white
                .series
                .iter()
                .map(|series| series[sample..][..len].to_vec())
                .collect(),
            design: plan.design.excerpt(start..start + len, plan.horizon),
        }
    }

    /// `order` gives the estimate's term for each of the report's.
    pub(super) fn excerpt(&self, estimate: &Estimate, order: &[usize]) -> Excerpt {
        let readout = |&index: &usize| {
            let term = &estimate.terms[index];
            (term.spread, term.overlaps.iter().map(|&weight| weight as f32).collect())
        };
        Excerpt { window: self.clone(), readouts: order.iter().map(readout).collect() }
    }
}

impl Excerpt {
    /// A term's standardised target, and its best reconstruction from the states.
    pub fn reconstruction(&self, report: &Report, term: usize) -> [Vec<f64>; 2] {
        let ((spread, weights), samples) = (&self.readouts[term], 0..self.window.design.samples());
        let target = self.window.design.values(&report.terms[term].factors, samples.clone());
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
        let values = design.values(&term.factors, samples.clone());
        for (series, &state) in series.iter_mut().zip(states) {
            series
                .iter_mut()
                .zip(&values)
                .for_each(|(x, &z)| *x += term.coefficients[state] * f64::from(z));
        }
    }
    series
}
