//! Hands a few channels to the models of an encoder and a detector, and judges their gains.

use super::setup::Setup;
use crate::basis::design::Run;
use crate::estimate::nonlinearity::{Gains, Stretches, gains};
use crate::numeric::stats::falling;
use crate::report::{Nonlinearity, Report, Stage, Term};
use crate::text::percent;
use std::ops::Range;

/// The most channels, terms, samples and lags that are looked at.
const CHANNELS: usize = 6;
const TERMS: usize = 24;
const SAMPLES: usize = 4000;
const LAGS: usize = 200;
/// The nonlinear capacity that counts as none: as an amount, and as a share of the total.
const NONE: (f64, f64) = (0.008, 0.004);
/// The shares of the nonlinear response up to which an explanation stands, and from which it has failed.
const STANDS: f64 = 0.01;
const FAILS: f64 = 0.02;
/// The errors by which a gain must stand out, and the share that an explanation may leave unnoticed.
const ERRORS: f64 = 3.0;
const UNNOTICED: f64 = 0.1;

fn unclear(why: &str) -> Nonlinearity {
    Nonlinearity {
        origin: Stage::Unclear,
        beyond: None,
        verdict: format!("Where the nonlinearity arises is unclear: {why}."),
    }
}

pub fn find(setup: &Setup, report: &Report) -> Nonlinearity {
    let nonlinear: f64 =
        report.by_degree.iter().filter(|share| share.degree > 1).map(|share| share.best()).sum();
    if report.total < 5.0 * NONE.0 {
        return unclear("too little of the states follows the input");
    }
    if nonlinear < NONE.0.max(NONE.1 * report.total) {
        return Nonlinearity {
            origin: Stage::None,
            beyond: None,
            verdict: "No nonlinearity was found.".into(),
        };
    }
    if report.inputs.len() > 1 || setup.overlap.is_some() || report.is_memoryless() {
        return unclear("that takes a system with memory under one independent input");
    }
    if report.temporal.as_ref().is_some_and(|temporal| temporal.varying > NONE.0) {
        return unclear("the response varies in time");
    }
    measured(setup, report).map_or_else(|| unclear("the record is too short"), judged)
}

fn measured(Setup { prepared, plan, whitening, .. }: &Setup, report: &Report) -> Option<Gains> {
    let design = &plan.design;
    let reach = report.terms.iter().map(|term| term.product().reach()).max()?;
    let slowest = report.relaxation.as_ref().map_or(0.0, |slow| 5.0 * slow.range[1]) as usize;
    let runs = design.runs(0..design.samples().min(SAMPLES));
    let longest = runs.iter().map(|run| run.history.len()).max()?;
    let lags = (reach + reach / 2 + 8)
        .max(slowest)
        .min(LAGS)
        .min(design.samples() / 12)
        .min(longest / 3)
        .max(1);
    let with_history = |run: &Run| {
        let first = run.rows.start.max(run.history.start + lags - 1);
        (first < run.rows.end).then(|| Run { rows: first + 1 - lags..run.rows.end, ..run.clone() })
    };
    let runs: Vec<Run> = runs.iter().filter_map(with_history).collect();
    let ranges = runs.iter().scan(0, |end, run| {
        *end += run.rows.len();
        Some(*end + lags - 1 - run.rows.len()..*end)
    });
    let stretches = Stretches { samples: ranges.collect(), lags };
    (stretches.samples.iter().map(Range::len).sum::<usize>() >= 300).then_some(())?;
    let design = design.on(runs);
    let table = |degree: usize| {
        design
            .rows(0..design.samples())
            .into_iter()
            .map(|row| f64::from(design.tables[0][degree - 1][row]))
            .collect::<Vec<_>>()
    };

    let is_nonlinear = |term: &&Term| term.product().degree() > 1;
    let bent: Vec<f64> = report
        .channels
        .iter()
        .map(|channel| {
            channel.alone.iter().skip(1).sum::<f64>() + 1e-6 * channel.alone.iter().sum::<f64>()
        })
        .collect();
    let chosen: Vec<usize> = falling(&bent)
        .into_iter()
        .take(CHANNELS)
        .filter(|&state| bent[state] >= 0.01 * bent.iter().copied().fold(0.0, f64::max))
        .collect();
    let weight = |term: &Term| {
        chosen
            .iter()
            .map(|&state| (term.coefficients[state] / whitening.varying[state].1.deviation).powi(2))
            .sum::<f64>()
    };
    let terms: Vec<&Term> = report.terms.iter().filter(is_nonlinear).collect();
    let strongest =
        falling(&terms.iter().map(|term| weight(term)).collect::<Vec<_>>()).into_iter().take(TERMS);
    let terms: Vec<Vec<f64>> = strongest
        .map(|at| {
            design
                .values(&terms[at].product(), 0..design.samples())
                .into_iter()
                .map(f64::from)
                .collect()
        })
        .collect();
    let single = report
        .terms
        .iter()
        .filter(|term| term.factors.len() == 1)
        .max_by(|a, b| weight(a).total_cmp(&weight(b)));
    let channels: Vec<_> = chosen
        .iter()
        .map(|&state| design.sampled(&prepared.recording.states[whitening.varying[state].0].values))
        .collect();
    gains(
        &stretches,
        [&table(1), &table(single.map_or(1, |term| term.factors[0].degree))],
        &channels,
        &terms,
    )
}

fn judged(Gains { nonlinear, beyond, chance }: Gains) -> Nonlinearity {
    let doubt = ERRORS * chance;
    if nonlinear < 2.0 * doubt {
        return unclear(
            "in single channels it is too weak beside the noise. A longer record or a stronger drive would help",
        );
    }
    let stands = beyond
        .map(|left| left < STANDS * nonlinear + doubt && left + chance < UNNOTICED * nonlinear);
    let fails = beyond.map(|left| left > FAILS * nonlinear + doubt);
    let left = (beyond[0].min(beyond[1]) / nonlinear).clamp(0.0, 1.0);
    let share = if left < 0.005 { "under 1%".into() } else { percent(left) };
    let (origin, verdict) = match (stands, fails) {
        ([true, _], [_, true]) => (
            Stage::Encoder,
            format!("A linear device behind a nonlinear encoder would do the same: one curve of the input leaves {share} of the nonlinear response. This recording does not show that the device itself is nonlinear."),
        ),
        ([_, true], [true, _]) => (
            Stage::Detector,
            format!("A linear device before a nonlinear detector would do the same: a curve in each channel leaves {share} of the nonlinear response. This recording does not show that the dynamics are nonlinear."),
        ),
        (_, [true, true]) => (
            Stage::Dynamics,
            format!("The nonlinearity is not only an encoder’s or only a detector’s: at least {share} of the nonlinear response lies beyond both. That takes nonlinear dynamics, both at once, or a detector that mixes several signals."),
        ),
        ([true, true], _) => (Stage::Unclear, unclear("an encoder and a detector would explain it equally well").verdict),
        _ => (Stage::Unclear, unclear(&format!("the better of an encoder and a detector leaves {share} of it, which decides nothing")).verdict),
    };
    Nonlinearity { origin, beyond: Some(left), verdict }
}
