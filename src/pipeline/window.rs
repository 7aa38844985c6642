//! Cuts a report's excerpt out of the recording.

use crate::basis::design::{Design, Run};
use crate::basis::wave::Wave;
use crate::estimate::result::Estimate;
use crate::estimate::scan::Scanner;
use crate::numeric::whiten::IN_TURN;
use crate::recording::plan::Plan;
use crate::recording::prepare::Prepared;
use crate::recording::whiten::Whitening;
use crate::report::excerpt::{COMPARED, Excerpt, Traces, bounded};
use crate::report::{Report, Term};
use crate::table::glimpse::Glimpse;
use std::ops::Range;

const LENGTH: usize = 240;
/// Points of a spectrum in each factor of ten in frequency.
const POINTS_PER_DECADE: f64 = 60.0;

/// The part of an excerpt that is known before any estimate.
pub struct Window {
    known: Excerpt,
    white: Vec<Vec<f32>>,
    design: Design,
}

impl Window {
    /// The start of the longest run.
    pub(super) fn new(
        Prepared { recording, table, .. }: &Prepared,
        plan: &Plan,
        states: &Whitening,
    ) -> Self {
        let run = longest(&plan.design).1;
        let (start, shown, compared) =
            (run.rows.start, run.rows.len().min(LENGTH), run.rows.len().min(COMPARED));
        let varying = states.varying.iter().map(|state| &recording.states[state.0]);
        let known = Excerpt {
            first: start + 1,
            inputs: recording
                .inputs
                .iter()
                .map(|input| input.values[start..][..shown].to_vec())
                .collect(),
            recorded: varying
                .clone()
                .map(|state| state.recorded[start..][..shown].to_vec())
                .collect(),
            states: varying
                .map(|state| [state.values[start..][..compared].to_vec(), Vec::new()])
                .collect(),
            spikes: table.glimpse.iter().cloned().map(finite).collect(),
            ..Excerpt::default()
        };
        let run = Run { rows: start..start + compared, ..run };
        let there = plan.design.on(vec![run.clone()]);
        let white = states.series((&recording.states, &there), 0..compared, IN_TURN);
        Self { known, white, design: plan.design.excerpt(&run, plan.horizon) }
    }

    /// `order` gives the estimate's main term for each of the report's.
    pub(super) fn excerpt(&self, report: &Report, estimate: &Estimate, order: &[usize]) -> Excerpt {
        let samples = 0..self.design.samples();
        let traces = |&index: &usize| {
            let term = &estimate.terms[index];
            let mut target = self.design.values(&term.target, samples.clone());
            target.iter_mut().for_each(|z| *z = term.spread.standard(f64::from(*z)) as f32);
            let mut readout = vec![0.0; target.len()];
            for (&weight, series) in term.overlaps.iter().zip(&self.white) {
                readout.iter_mut().zip(series).for_each(|(y, p)| *y += weight as f32 * p);
            }
            [target, readout].map(|trace| {
                trace.into_iter().map(|y| (1000.0 * f64::from(y)).round() / 1000.0).collect()
            })
        };
        let mut excerpt =
            Excerpt { terms: order.iter().map(traces).collect(), ..self.known.clone() };
        let rebuilt = rebuild(report, &self.design, samples);
        excerpt
            .states
            .iter_mut()
            .zip(rebuilt)
            .for_each(|(state, rebuilt)| state[1] = rebuilt.into_iter().map(bounded).collect());
        excerpt
    }
}

/// A side on which spikes do not count has an infinite threshold.
fn finite(mut glimpse: Glimpse) -> Glimpse {
    glimpse.thresholds.retain(|threshold| threshold.is_finite());
    glimpse
}

/// The longest run, and the number of its first sample.
fn longest(design: &Design) -> (usize, Run) {
    let mut runs = design.runs(0..design.samples());
    let longest = (0..runs.len()).rev().max_by_key(|&i| runs[i].rows.len()).unwrap_or(0);
    (runs[..longest].iter().map(|run| run.rows.len()).sum(), runs.swap_remove(longest))
}

impl Excerpt {
    /// Adds the spectra of as many products as take a moment, and a readout's traces on all
    /// samples.
    pub(super) fn add_temporal(
        &mut self,
        report: &Report,
        design: &Design,
        series: &[Vec<f32>],
        recovery: Option<(usize, Traces)>,
    ) {
        let (first, run) = longest(design);
        let cut = |trace: Vec<f64>| trace[first..][..run.rows.len().min(COMPARED)].to_vec();
        self.recovery =
            recovery.map(|(index, traces)| (index, traces.map(cut))).into_iter().collect();
        let (most, mut scanner) = (
            (4_000_000 / (series.len() * design.samples())).clamp(4, 60),
            Scanner::new(design, series, design.times().len()),
        );
        for target in report.terms.iter().map(Term::product) {
            if self.spectra.len() < most
                && self.spectra.iter().all(|spectrum| spectrum.0 != target.factors)
            {
                let bins = scanner.spectrum(&target);
                let place = |bin: &[f64; 3]| (bin[0].log10() * POINTS_PER_DECADE).floor();
                let highest = |bins: &[[f64; 3]]| {
                    bins.iter().copied().max_by(|a, b| (a[1] + a[2]).total_cmp(&(b[1] + b[2])))
                };
                let points = bins[1..].chunk_by(|a, b| place(a) == place(b)).filter_map(highest);
                self.spectra.push((target.factors.clone(), points.collect()));
            }
        }
    }
}

/// The states on some samples, as the report's coefficients give them.
pub fn rebuild(report: &Report, design: &Design, samples: Range<usize>) -> Vec<Vec<f64>> {
    let mut series: Vec<_> =
        report.channels.iter().map(|channel| vec![channel.constant; samples.len()]).collect();
    for term in &report.terms {
        for (coefficients, sine) in
            [&term.coefficients].into_iter().chain(&term.sine_coefficients).zip([false, true])
        {
            let wave = (term.frequency > 0.0).then_some(Wave { frequency: term.frequency, sine });
            let values = design.values(&term.product().with_wave(wave), samples.clone());
            for (series, coefficient) in series.iter_mut().zip(coefficients) {
                series.iter_mut().zip(&values).for_each(|(x, &z)| *x += coefficient * f64::from(z));
            }
        }
    }
    series
}
