//! The last stage: the whole capacity from whatever the recording offers, and the causes of the rest.

use super::convergence::advice;
use super::degrees;
use super::runs::Reruns;
use super::spread::{self, Found};
use crate::estimate::ceiling::Measured;
use crate::estimate::projection::{Clues, Projection, Ranged, Tail};
use crate::finding::Warning;
use crate::report::split::apportioned;
use crate::report::{
    Basis, Cause, Convergence, Point, Projected, Regime, Report, Whole, limit, summary,
};
use crate::settings::Method;
use crate::text::capacity;

/// The share of the total by which it must be expected to rise for that to be said.
const RISING: f64 = 0.02;
/// The share of the residual that its own past must foretell, for runs that stay apart to be no plain noise.
const FORETOLD: f64 = 0.5;

pub struct Evidence {
    pub tail: Tail,
    pub found: Found,
    pub reruns: Option<Reruns>,
    /// What the related runs of a paired drive share with the first, each with its correlation.
    pub related: Vec<(f64, Measured)>,
}

/// `points` are the totals of shorter records, and then of the whole one.
pub fn judge(report: &mut Report, points: Vec<Point>, evidence: &Evidence) {
    let (rank, found) = (report.rank as f64, &evidence.found);
    let clues = Clues {
        rank,
        samples: report.samples as f64,
        totals: points.iter().map(|point| point.total).collect(),
        resolved: Ranged { value: report.total, range: points[points.len() - 1].interval },
        tail: &evidence.tail,
        wider: found.wider.as_ref(),
        is_part: found.is_part,
        has_degrees: report.regime != Some(Regime::Ordered),
        time: found.time,
        excess: found.excess,
    };
    // The paper's estimator has too much on a short record, so its growth leads nowhere.
    let projection = (report.method == Method::Fit).then(|| clues.project());
    let has_sequences = report.ceiling.as_ref().is_some_and(|ceiling| ceiling.locked.is_some());
    let locked = correct_ceiling(report, evidence);
    report.projected = projection.as_ref().map(|projection| projected(report, projection));

    let ceiling = report.ceiling.as_ref().map(|ceiling| ceiling.amount());
    let recorded = Whole::of(report.rank, report.projected.as_ref(), ceiling, has_sequences);
    let rerun = evidence.reruns.and_then(|reruns| reruns.shared).map(|shared| {
        let margin = (2.0 * shared.error).max(1e-6 * rank);
        let interval = [shared.value - margin, shared.value + margin];
        Whole { total: shared.value, interval, basis: Basis::Reruns }
    });
    let least = projection.as_ref().map(|projection| projection.fitted);
    report.whole = rerun.or(recorded).map(|whole| within_bounds(whole, least, report));

    if let Some(whole) = report.whole {
        let claims = claims(report, evidence, projection.as_ref(), locked);
        report.rest = Some(apportioned(rank - whole.total, &claims));
        degrees::add(report, &clues, &evidence.related, found.common);
    }
    if !report.is_memoryless() {
        report.profiles = found.wider.as_ref().and_then(|wider| spread::profiles(report, wider));
        report.relaxation =
            projection.as_ref().and_then(|_| spread::relaxation(report, found.wider.as_ref()));
    }

    let least = (RISING * report.total).max(report.total - clues.resolved.range[0]);
    let is_rising = projection
        .zip(report.projected.as_ref())
        .is_some_and(|(projection, projected)| projected.total - projection.fitted.value > least);
    let is_open = report.ceiling.is_none() && evidence.reruns.is_none();
    let warning = report.projected.as_ref().filter(|_| is_rising && is_open).map(still_rising);
    let place = report.warnings.iter().take_while(|w| !w.code.ends_with("-dropped")).count();
    report.warnings.splice(place..place, warning);
    let advice = advice(&points, rank, report.method, is_rising);
    report.convergence = Some(Convergence { advice, points });
    if report.method == Method::Fit {
        report.summary = summary::sentence(report);
    }
    report.limit = limit::sentence(report);
}

/// Takes out of a ceiling what repeats without being a response to the input. Returns what several input
/// sequences had already shown of that.
fn correct_ceiling(report: &mut Report, Evidence { found, reruns, .. }: &Evidence) -> f64 {
    let Some(ceiling) = &mut report.ceiling else { return 0.0 };
    let locked = ceiling.locked.map_or(0.0, |locked| locked.total);
    let of_start = reruns
        .filter(|reruns| reruns.shared.is_some())
        .map_or(0.0, |reruns| reruns.start + reruns.blind);
    let fitted = if report.method == Method::Fit { report.total } else { 0.0 };
    let amount = found.common.max(of_start).min(ceiling.total - fitted);
    if locked == 0.0 && amount > 0.0 {
        ceiling.lock(amount);
    }
    locked
}

fn projected(report: &Report, projection: &Projection) -> Projected {
    let Ranged { value: mut total, range: [mut low, mut high] } = projection.whole;
    if let Some(ceiling) = report.ceiling.as_ref().filter(|_| !report.has_unlike_repeats()) {
        total = total.min(ceiling.total.max(report.total));
        (low, high) = (low.min(total), high.min(ceiling.interval[1]).max(total));
    }
    Projected { total, interval: [low, high], bounded: projection.bounded }
}

/// No whole is below the resolved total, or above the rank. Repeats that are unlike set no upper bound.
fn within_bounds(whole: Whole, fitted: Option<Ranged>, report: &Report) -> Whole {
    let Whole { mut total, interval: [low, mut high], basis } = whole;
    if let Some(Ranged { value, range }) = fitted {
        // A fit may also follow what one run owes to its start, so it does not overrule a measurement.
        let is_measured = basis != Basis::Fit && !report.has_unlike_repeats();
        total = total.max(if is_measured { report.total } else { value });
        high = high.max(range[0]);
    }
    if let Some(projected) = report.projected.as_ref().filter(|_| report.has_unlike_repeats()) {
        high = high.max(projected.interval[1]);
    }
    // Each part by itself may hold more.
    if basis == Basis::Fit && report.has_changed() {
        high = report.rank as f64;
    }
    let [total, low, high] =
        [total, low.min(total), high.max(total)].map(|x| x.clamp(0.0, report.rank as f64));
    let basis = if report.has_unlike_repeats() { Basis::Fit } else { basis };
    Whole { total, interval: [low, high], basis }
}

/// What the evidence gives to each cause, the surest first.
fn claims(
    report: &Report,
    evidence: &Evidence,
    projection: Option<&Projection>,
    locked: f64,
) -> Vec<(Cause, f64)> {
    let (rank, time) = (report.rank as f64, evidence.found.time);
    if let Some(Reruns { noise, start, blind, .. }) = evidence.reruns {
        let (noise, time) = ((Cause::Noise, noise), (Cause::Time, time.max(blind)));
        let is_measured = report.whole.is_some_and(|whole| whole.basis == Basis::Reruns);
        // What is left is the scatter of the measurements.
        return match (is_measured, start > 0.0) {
            (true, true) => vec![noise, time, (Cause::Start, rank)],
            (true, false) if noise.1 > 0.0 => vec![time, (Cause::Noise, rank)],
            _ => vec![noise, time],
        };
    }
    let judged = projection.map_or(0.0, |projection| projection.noise);
    let Some(ceiling) = report.ceiling.as_ref().filter(|_| !report.has_unlike_repeats()) else {
        let is_simulated = matches!(report.source, crate::data::Source::Simulation { .. });
        let is_judged = !is_simulated && report.ceiling.is_none() && !report.has_changed();
        return vec![(Cause::Time, time), (Cause::Noise, if is_judged { judged } else { 0.0 })];
    };
    let time = time + (locked - evidence.found.common).max(0.0);
    let is_foretold = evidence.found.wider.as_ref().is_some_and(|wider| {
        let foretold = wider.structure.past + wider.structure.bends;
        foretold > FORETOLD * (foretold + wider.left)
    });
    let stay_apart = report.echo.as_ref().is_some_and(|echo| !echo.holds);
    let noise = if is_foretold && stay_apart { judged } else { rank - ceiling.total - time };
    vec![(Cause::Time, time), (Cause::Noise, noise)]
}

fn still_rising(whole: &Projected) -> Warning {
    let [low, high] = whole.interval.map(capacity);
    let range = match whole.bounded {
        true => format!("probably lies between {low} and {high}"),
        false => format!("may lie anywhere from {low} to {high}"),
    };
    let message = format!(
        "The fit had not found all there is, so a part of the whole capacity is projected. It {range}. \
         Record a repeat of the same input to measure it."
    );
    Warning::new("total-still-rising", message)
}
