//! From an estimate to the report.

use super::outcome::Outcome;
use super::setup::Setup;
use super::window::Window;
use crate::basis::search::MAX_DEGREE;
use crate::data::Source;
use crate::diagnostics::{self, echo};
use crate::estimate::channels::{self, Channels};
use crate::estimate::result::Estimate;
use crate::estimate::search::Explorer;
use crate::finding::Warning;
use crate::numeric::Matrix;
use crate::recording::plan::Plan;
use crate::recording::prepare::Prepared;
use crate::recording::whiten::Whitening;
use crate::report::{
    self, Channel, DegreeShare, FrequencyShare, GrowthStep, InputShare, Oscillation, Report,
    Supplier, Temporal, Term, summary,
};
use crate::settings::{Method, Settings};
use crate::text::counted;
use ordered_float::OrderedFloat;
use std::cmp::Reverse;
use std::collections::HashMap;

/// Channels listed for each term.
const SUPPLIERS: usize = 4;

pub struct Assembler<'a> {
    /// The parts that do not depend on the estimate.
    blank: Report,
    setup: &'a Setup<'a>,
    whitening: &'a Whitening,
    window: Window,
}

impl<'a> Assembler<'a> {
    pub fn new(setup: &'a Setup<'a>, source: &Source, findings: Vec<Warning>) -> Self {
        let Setup { prepared, plan, checked, removed, whitening: states, .. } = setup;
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
            regime: (checked.method == Method::Fit).then_some(setup.regime),
            samples: plan.design.samples(),
            rank: states.white.rank(),
            inputs: recording.inputs.iter().map(|input| input.name.clone()).collect(),
            states: states
                .varying
                .iter()
                .map(|state| recording.states[state.0].name.clone())
                .collect(),
            targets_searched: 0,
            whole: None,
            rest: None,
            without_drift: None,
            copied: diagnostics::states::copies(prepared, plan).1,
            paired: None,
            total: 0.0,
            total_interval: None,
            unexplained: 0.0,
            detection_limit: None,
            by_degree: Vec::new(),
            by_input: Vec::new(),
            warnings: [findings, prepared.warnings.clone()].concat(),
            repairs: prepared.repairs.clone(),
            record: (!prepared.repairs.is_empty()).then(|| diagnostics::states::outline(prepared)),
            notes: match source {
                Source::Files { .. } => prepared.notes.clone(),
                Source::Simulation { simulation } => simulation.truth().into_iter().collect(),
            },
            search: String::new(),
            washout: plan.washout,
            trials: prepared.runs().trials.len(),
            step: recording.step,
            alignment: prepared.table.folded.as_ref().map(|folded| folded.alignment.clone()),
            projected: None,
            ceiling: None,
            limit: None,
            profiles: None,
            relaxation: None,
            nonlinearity: None,
            convergence: None,
            temporal: (settings.temporal == Some(true)).then(|| Temporal {
                varying: 0.0,
                varying_interval: None,
                by_frequency: Vec::new(),
                oscillations: (removed.oscillations.iter())
                    .map(|&(frequency, share)| Oscillation { frequency, share })
                    .collect(),
                detrended: removed.trend,
                readouts: Vec::new(),
                steps_per_second: recording
                    .step
                    .zip(recording.unit)
                    .map(|(step, unit)| 1.0 / (step * unit))
                    .filter(|rate| rate.is_finite()),
            }),
            echo: echo::echo(source, prepared.repeats.as_ref()),
            task: None,
            settings,
            source: source.clone(),
            singular_values: states.white.singular_values().to_vec(),
            rank_cut: states.cut,
            input_profiles: plan.inputs.iter().map(diagnostics::input::profile).collect(),
            channels: Vec::new(),
            channel_growth: Vec::new(),
            terms: Vec::new(),
        };
        Self { blank, setup, whitening: states, window: Window::new(prepared, plan, states) }
    }

    /// For estimates from only so many of the `samples`, which have a `whitening` of their own.
    pub fn of_part<'b>(&'b self, samples: usize, whitening: &'b Whitening) -> Assembler<'b> {
        let Setup { prepared, plan, .. } = self.setup;
        let name = |state: &(usize, _)| prepared.recording.states[state.0].name.clone();
        let (rank, states) = (whitening.white.rank(), whitening.varying.iter().map(name).collect());
        Assembler {
            blank: Report { samples, rank, states, ..self.blank.clone() },
            setup: self.setup,
            whitening,
            window: Window::new(prepared, plan, whitening),
        }
    }

    pub fn outcome(&self, estimate: &Estimate, explorer: &Explorer) -> Outcome {
        let terms = groups(estimate);
        let search =
            explorer.bands().or(self.setup.checked.search.as_ref()).cloned().unwrap_or_default();
        let is_present = |degree: &usize| {
            search.0.contains_key(degree) || estimate.found().any(|t| t.0.degree() == *degree)
        };
        let degrees: Vec<usize> = (1..=MAX_DEGREE).filter(is_present).collect();
        let by_degree = degrees.iter().map(|&degree| {
            let (capacity, interval) = estimate.sum(|target| target.degree() == degree);
            let varying = self
                .blank
                .temporal
                .as_ref()
                .map(|_| estimate.sum(|t| t.degree() == degree && t.wave.is_some()).0);
            DegreeShare { degree, capacity, varying, interval, whole: None }
        });
        let mut groups: Vec<_> = (0..self.blank.inputs.len()).map(|input| vec![input]).collect();
        for inputs in estimate.terms.iter().map(|term| term.target.inputs()) {
            let place = groups.binary_search_by(|g| (g.len(), g).cmp(&(inputs.len(), &inputs)));
            place.map_or_else(|place| groups.insert(place, inputs), drop);
        }
        let by_input = groups.into_iter().map(|inputs| {
            let (capacity, interval) = estimate.sum(|target| target.inputs() == inputs);
            InputShare { inputs, capacity, interval }
        });

        let channels = channels::channels(&estimate.expansion, &self.whitening.white);
        let mut report = Report {
            targets_searched: explorer.searched(),
            total: estimate.total,
            total_interval: estimate.sum(|_| true).1,
            unexplained: estimate.rank() as f64 - estimate.total,
            detection_limit: estimate.errors.as_ref().map(|errors| errors.detectable),
            by_degree: by_degree.collect(),
            by_input: by_input.collect(),
            search: search.to_string(),
            channels: (0..self.whitening.varying.len())
                .map(|state| self.channel(estimate, &channels, &degrees, state))
                .collect(),
            channel_growth: channels
                .growth
                .iter()
                .map(|&(state, total)| GrowthStep { state, total })
                .collect(),
            terms: terms.iter().map(|group| self.term(estimate, &channels, group)).collect(),
            ..self.blank.clone()
        };
        if let Some(temporal) = &mut report.temporal {
            (temporal.varying, temporal.varying_interval) =
                estimate.sum(|target| target.wave.is_some());
            temporal.by_frequency = by_frequency(estimate);
        }
        report.summary = summary::sentence(&report);
        report.notes.extend(self.setup.removed.offsets.then(|| {
            "The states lie at different levels in the trials, so each trial was centred by itself.".to_owned()
        }));
        report.notes.extend(repeat_notes(&self.setup.prepared));
        report.notes.extend(method_notes(&report, &self.setup.plan, self.setup.prepared.hold));
        report.warnings.extend(diagnostics::result::findings(
            &report,
            estimate.limit,
            &search,
            &self.setup.plan,
        ));
        let overlap = self.setup.overlap.as_ref();
        // Under a slow drive, near targets are alike as a matter of course.
        let met = estimate.alias.as_ref().filter(|_| self.setup.dependence.is_empty());
        let alias = overlap.and_then(|overlap| overlap.alias.as_ref()).or(met);
        let aliased = alias.map(|alias| diagnostics::result::aliased(alias, &report));
        report.warnings.extend(aliased.or_else(|| diagnostics::result::blurred(estimate.shared)));
        report.notes.extend(overlap.filter(|_| report.method == Method::Fit).map(|_| {
            "The input depends on its own past, so its targets overlap. Each is credited only with \
             what it adds to those of lower degree and of shorter delay."
                .to_owned()
        }));
        report.warnings.sort_by_key(|warning| warning.code.ends_with("-dropped"));
        report.notes.extend(summary::temporal_notes(&report, explorer.unscanned()));
        let main_terms: Vec<usize> = terms.iter().map(|group| group[0]).collect();
        let excerpt = self.window.excerpt(&report, estimate, &main_terms);
        Outcome { report, excerpt, design: self.setup.plan.design.clone(), model: None }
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
        (standard * self.whitening.varying[state].1.deviation).clamp(f64::MIN, f64::MAX)
    }

    /// `group` is one of the estimate's terms, or a cosine and its sine.
    fn term(&self, estimate: &Estimate, channels: &Channels, group: &[usize]) -> Term {
        let states = 0..self.whitening.varying.len();
        let sum = |capacities: &Matrix, state| {
            group.iter().map(|&i| capacities[(i, state)]).sum::<f64>().max(0.0)
        };
        let supplier = |state| Supplier {
            state,
            alone: sum(&channels.alone, state),
            lost: sum(&channels.lost, state),
        };
        let mut suppliers: Vec<_> = states.clone().map(supplier).collect();
        suppliers.sort_by_key(|supplier| Reverse(OrderedFloat(supplier.alone + supplier.lost)));
        suppliers.truncate(SUPPLIERS);

        let target = &estimate.terms[group[0]].target;
        let is_sine =
            |index: usize| estimate.terms[index].target.wave.is_some_and(|wave| wave.sine);
        let [cosine, sine] =
            [false, true].map(|sine| group.iter().copied().find(|&index| is_sine(index) == sine));
        let coefficients = |index: Option<usize>| {
            states
                .clone()
                .map(|state| {
                    index.map_or(0.0, |index| self.coefficient(estimate, channels, index, state))
                })
                .collect()
        };
        let (capacity, interval) = estimate.part(group);
        Term {
            label: match self.blank.is_memoryless() {
                true => target.label(&self.blank.inputs).replace("ₜ)", ")"),
                false => target.label(&self.blank.inputs),
            },
            factors: target.factors.clone(),
            frequency: target.frequency(),
            capacity,
            interval,
            suppliers,
            coefficients: coefficients(cosine),
            sine_coefficients: target.wave.map(|_| coefficients(sine)),
            parts: target.wave.map(|_| {
                [cosine, sine].map(|index| index.map_or(0.0, |index| estimate.capacities[index]))
            }),
        }
    }

    fn channel(
        &self,
        estimate: &Estimate,
        channels: &Channels,
        degrees: &[usize],
        state: usize,
    ) -> Channel {
        let terms = estimate.terms.iter().enumerate();
        let by_degree = |capacities: &Matrix| {
            let mut sums = [0.0; MAX_DEGREE + 1];
            for (index, term) in terms.clone() {
                sums[term.target.degree()] += capacities[(index, state)];
            }
            degrees.iter().map(|&degree| sums[degree].max(0.0)).collect()
        };
        let means = terms.clone().map(|(index, term)| {
            term.spread.mean * self.coefficient(estimate, channels, index, state)
        });
        let constant = means.fold(self.whitening.varying[state].1.mean, |left, mean| {
            (left - mean).clamp(f64::MIN, f64::MAX)
        });
        Channel { constant, alone: by_degree(&channels.alone), lost: by_degree(&channels.lost) }
    }
}

/// The estimate's terms with each cosine and its sine together, the stronger first. Largest first.
fn groups(estimate: &Estimate) -> Vec<Vec<usize>> {
    let places: HashMap<_, _> =
        estimate.terms.iter().enumerate().map(|(index, term)| (&term.target, index)).collect();
    let groups = estimate.terms.iter().enumerate().filter_map(|(index, term)| {
        let partner = term.target.partner().and_then(|partner| places.get(&partner).copied());
        let leads = partner.is_none_or(|other| {
            (estimate.capacities[index], other) > (estimate.capacities[other], index)
        });
        leads.then(|| [index].into_iter().chain(partner).collect::<Vec<_>>())
    });
    let capacity =
        |group: &[usize]| group.iter().map(|&index| estimate.capacities[index]).sum::<f64>();
    let mut groups: Vec<_> = groups.collect();
    groups.sort_by_cached_key(|group| Reverse(OrderedFloat(capacity(group))));
    groups
}

fn by_frequency(estimate: &Estimate) -> Vec<FrequencyShare> {
    let mut shares: Vec<FrequencyShare> = Vec::new();
    for (target, capacity) in estimate.found() {
        let frequency = target.frequency();
        match shares.iter_mut().find(|share| share.frequency == frequency) {
            Some(share) => share.capacity += capacity,
            None => shares.push(FrequencyShare { frequency, capacity }),
        }
    }
    shares.sort_by_key(|share| Reverse(OrderedFloat(share.capacity)));
    shares
}

/// Why the washout and the search are as they are.
fn method_notes(report: &Report, plan: &Plan, hold: usize) -> Vec<String> {
    if report.is_memoryless() {
        return vec![format!("The search has {}.", counted(report.targets_searched, "target"))];
    }
    let given = report.settings.washout.map(|rows| (rows as usize).div_ceil(hold));
    let why = match given {
        Some(given) if given == plan.washout => "as asked",
        None if plan.washout == plan.transient => "to let a start-up transient pass",
        _ if plan.washout == plan.horizon => "so that every target has its full history",
        _ => "to let the system settle",
    };
    let place = if report.trials > 1 {
        format!(" of each of {} trials", report.trials)
    } else {
        String::new()
    };
    let washout =
        format!("The washout drops the first {}{place}, {why}.", counted(plan.washout, "step"));

    let targets = counted(report.targets_searched, "target");
    let search = match report.settings.search {
        Some(_) => format!("The search {} has {targets}.", report.search),
        None => format!(
            "The automatic search stopped at {} (degree:longest delay). With powers of single \
             delays and products of the strongest delays beyond that, it has {targets}.",
            report.search
        ),
    };
    vec![washout, search]
}

/// Which runs were found to share an input, and what was done with them.
fn repeat_notes(prepared: &Prepared) -> Vec<String> {
    let Some(repeats) = &prepared.repeats else {
        let only = prepared.settings.only_repeat;
        return only.map(|only| format!("Only repeat {only} was analysed.")).into_iter().collect();
    };
    let runs = counted(repeats.runs.trials.len(), "run");
    let found = match (repeats.period, repeats.trials.len()) {
        (Some(steps), _) => {
            format!("The input comes again every {}, which makes {runs}.", counted(steps, "step"))
        }
        (None, 1) => format!("The {runs} are repeats of one input."),
        (None, inputs) => format!("The {runs} have {inputs} different inputs between them."),
    };
    let subject = match prepared.unaveraged() {
        Some(_) => {
            "The terms and the traces come from the mean over repeats, and the capacities \
                    are scaled to a single run."
        }
        None => "The capacities are those of the mean over repeats.",
    };
    let shifted = (repeats.shift > 0).then(|| {
        let steps = counted(repeats.shift, "step");
        format!("The repeats started up to {steps} apart, and were lined up by their input.")
    });
    [format!("{found} {subject}")].into_iter().chain(shifted).collect()
}
