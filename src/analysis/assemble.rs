//! From an estimate to the report.

use super::measure::States;
use super::plan::Plan;
use super::prepare::Prepared;
use super::report::{
    self, Channel, DegreeShare, GrowthStep, InputShare, Report, Source, Supplier, Term, Warning,
};
use super::settings::{Checked, Method, Settings};
use super::{checkup, summary};
use crate::capacity::channels::{self, Channels};
use crate::capacity::estimate::Estimate;
use crate::capacity::explore::Explorer;
use crate::numeric::Matrix;
use std::collections::BTreeSet;

/// Channels listed for each term.
const SUPPLIERS: usize = 4;

pub struct Assembler<'a> {
    /// The parts that do not depend on the estimate.
    blank: Report,
    prepared: &'a Prepared<'a>,
    plan: &'a Plan,
    checked: &'a Checked,
    states: &'a States,
}

impl<'a> Assembler<'a> {
    pub fn new(
        (prepared, plan, checked): (&'a Prepared<'a>, &'a Plan, &'a Checked),
        states: &'a States,
        source: &Source,
        findings: Vec<Warning>,
    ) -> Self {
        let recording = &prepared.recording;
        let settings = Settings {
            method: Some(checked.method),
            alpha: Some(checked.rule.alpha),
            factor: (checked.method == Method::Paper).then_some(checked.rule.factor),
            seed: Some(checked.rule.seed),
            ..prepared.settings.clone()
        };
        let blank = Report {
            format: report::FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            summary: String::new(),
            method: checked.method,
            samples: plan.design.samples(),
            rank: states.white.loadings.nrows(),
            inputs: recording.inputs.iter().map(|input| input.name.clone()).collect(),
            states: states
                .varying
                .iter()
                .map(|state| recording.states[state.0].name.clone())
                .collect(),
            targets_searched: 0,
            total: 0.0,
            total_interval: None,
            unexplained: 0.0,
            detection_limit: None,
            by_degree: Vec::new(),
            by_input: Vec::new(),
            warnings: [findings, prepared.warnings.clone()].concat(),
            notes: if matches!(source, Source::Files(_)) {
                prepared.notes.clone()
            } else {
                Vec::new()
            },
            search: String::new(),
            washout: plan.washout,
            trials: recording.trials.len(),
            step: recording.step,
            convergence: None,
            settings,
            source: source.clone(),
            singular_values: states.white.singular_values.clone(),
            rank_cut: states.cut,
            input_profiles: plan.inputs.iter().map(checkup::input::profile).collect(),
            channels: Vec::new(),
            channel_growth: Vec::new(),
            terms: Vec::new(),
        };
        Self { blank, prepared, plan, checked, states }
    }

    /// Also returns the estimate's term for each of the report's.
    pub fn report(&self, estimate: &Estimate, explorer: &Explorer) -> (Report, Vec<usize>) {
        let mut order: Vec<usize> = (0..estimate.terms.len()).collect();
        order.sort_by(|&a, &b| estimate.capacities[b].total_cmp(&estimate.capacities[a]));
        let search = explorer.bands().or(self.checked.search.as_ref()).cloned().unwrap_or_default();
        let degrees: BTreeSet<usize> = search
            .0
            .keys()
            .copied()
            .chain(estimate.terms.iter().map(|t| t.target.degree()))
            .collect();
        let by_degree = degrees.iter().map(|&degree| {
            let (capacity, interval) = estimate.sum(|target| target.degree() == degree);
            DegreeShare { degree, capacity, interval }
        });
        let singles = (0..self.blank.inputs.len()).map(|input| vec![input]);
        let groups = singles.chain(estimate.terms.iter().map(|term| term.target.inputs()));
        let groups: BTreeSet<_> = groups.map(|inputs| (inputs.len(), inputs)).collect();
        let by_input = groups.into_iter().map(|(_, inputs)| {
            let (capacity, interval) = estimate.sum(|target| target.inputs() == inputs);
            InputShare { inputs, capacity, interval }
        });

        let channels = channels::channels(&estimate.expansion, &self.states.white.loadings);
        let mut report = Report {
            targets_searched: explorer.targets().len(),
            total: estimate.total,
            total_interval: estimate.sum(|_| true).1,
            unexplained: estimate.rank() as f64 - estimate.total,
            detection_limit: estimate.errors.as_ref().map(|errors| errors.detectable),
            by_degree: by_degree.collect(),
            by_input: by_input.collect(),
            search: search.to_string(),
            channels: (0..self.states.varying.len())
                .map(|state| self.channel(estimate, &channels, &degrees, state))
                .collect(),
            channel_growth: channels
                .growth
                .iter()
                .map(|&(state, total)| GrowthStep { state, total })
                .collect(),
            terms: order.iter().map(|&index| self.term(estimate, &channels, index)).collect(),
            ..self.blank.clone()
        };
        report.summary = summary::sentence(&report);
        report.notes.extend(summary::method_notes(&report, self.plan, self.prepared.hold));
        report.warnings.extend(checkup::result::findings(
            &report,
            estimate.limit,
            &search,
            self.plan,
        ));
        report.warnings.sort_by_key(|warning| warning.code.ends_with("-dropped"));
        (report, order)
    }

    /// A term's coefficient in a state, for the plain product of polynomials.
    fn coefficient(
        &self,
        estimate: &Estimate,
        channels: &Channels,
        term: usize,
        state: usize,
    ) -> f64 {
        let standard = channels.coefficients[(term, state)] / estimate.terms[term].spread.deviation;
        standard * self.states.varying[state].1.deviation
    }

    fn term(&self, estimate: &Estimate, channels: &Channels, index: usize) -> Term {
        let states = 0..self.states.varying.len();
        let supplier = |state| Supplier {
            state,
            alone: channels.alone[(index, state)].max(0.0),
            lost: channels.lost[(index, state)].max(0.0),
        };
        let mut suppliers: Vec<_> = states.clone().map(supplier).collect();
        suppliers.sort_by(|a, b| (b.alone + b.lost).total_cmp(&(a.alone + a.lost)));
        suppliers.truncate(SUPPLIERS);
        let target = &estimate.terms[index].target;
        Term {
            label: target.label(&self.blank.inputs),
            factors: target.clone(),
            frequency: 0.0,
            capacity: estimate.capacities[index],
            interval: estimate.term_interval(index),
            suppliers,
            coefficients: states
                .map(|state| self.coefficient(estimate, channels, index, state))
                .collect(),
        }
    }

    fn channel(
        &self,
        estimate: &Estimate,
        channels: &Channels,
        degrees: &BTreeSet<usize>,
        state: usize,
    ) -> Channel {
        let terms = estimate.terms.iter().enumerate();
        let by_degree = |capacities: &Matrix| {
            let sum = |&degree: &usize| {
                let chosen = terms.clone().filter(|(_, term)| term.target.degree() == degree);
                chosen.fold(0.0, |sum, (index, _)| sum + capacities[(index, state)]).max(0.0)
            };
            degrees.iter().map(sum).collect()
        };
        let means = terms.clone().map(|(index, term)| {
            term.spread.mean * self.coefficient(estimate, channels, index, state)
        });
        let constant = self.states.varying[state].1.mean - means.sum::<f64>();
        Channel { constant, alone: by_degree(&channels.alone), lost: by_degree(&channels.lost) }
    }
}
