//! Second looks at a recording, for a figure that the first analysis cannot give.

use super::degrees;
use crate::report::{Basis, Report, limit, summary};
use crate::settings::{Method, Regime, Settings};

/// The steps from which a dead time hinders the search, and the share of the total that marks its end.
const DEAD_TIME: i32 = 6;
const FIRST_ANSWER: f64 = 0.005;

#[derive(Clone, Copy)]
pub enum Look {
    /// The search and the filters start from the present, so they find less of what lies behind a dead time. The
    /// terms keep their true delays, and the whole capacity is taken from states that were moved up to the input.
    PastDeadTime,
    /// Drift limits a fixed readout, so it stays in the result, beside the figure without it.
    WithoutDrift,
}

impl Look {
    pub const ALL: [Self; 2] = [Self::PastDeadTime, Self::WithoutDrift];

    pub fn stage(self) -> &'static str {
        match self {
            Self::PastDeadTime => "Measuring again past the dead time",
            Self::WithoutDrift => "Measuring again without the drift",
        }
    }

    /// Those of the second analysis, if the `report` of the first calls for one.
    pub fn settings(self, report: &Report, given: &Settings) -> Option<Settings> {
        (report.method == Method::Fit).then_some(())?;
        let rows = dead_time(report).filter(|_| given.search.is_none());
        let shift = rows.map(|rows| given.shift.unwrap_or(0) - rows).or(given.shift);
        let moved = Settings { shift, task: None, ..given.clone() };
        match self {
            Self::PastDeadTime => rows.map(|_| moved),
            Self::WithoutDrift => {
                // A second figure says nothing where the first may be nearly anything.
                let [low, high] = report.whole?.interval;
                (high - low < 0.75 * report.rank as f64).then_some(())?;
                let mut drifts = report.warnings.iter().filter(|warning| warning.code == "drift");
                drifts
                    .any(|drift| drift.cure.is_some())
                    .then_some(Settings { detrend: Some(true), ..moved })
            }
        }
    }

    pub fn add(self, report: &mut Report, second: Report) {
        match self {
            Self::WithoutDrift => report.without_drift = second.whole,
            Self::PastDeadTime => {
                if second.rank != report.rank
                    || second.whole.is_none_or(|whole| whole.total < report.total)
                {
                    return;
                }
                for share in &second.by_degree {
                    degrees::list(report, share.degree);
                }
                for share in &mut report.by_degree {
                    let other = second.by_degree.iter().find(|other| other.degree == share.degree);
                    share.whole = other.and_then(|other| other.whole).or(share.whole);
                }
                let is_rising = |code: &str| code == "total-still-rising";
                report.warnings.retain(|warning| !is_rising(&warning.code));
                report
                    .warnings
                    .extend(second.warnings.into_iter().filter(|warning| is_rising(&warning.code)));
                (report.whole, report.rest, report.projected) =
                    (second.whole, second.rest, second.projected);
                report.limit = limit::sentence(report);
            }
        }
        report.summary = summary::sentence(report);
    }
}

/// The rows by which the states can be moved up to the input, if that may show more.
fn dead_time(report: &Report) -> Option<i32> {
    let whole = report.whole.filter(|whole| whole.basis == Basis::Fit)?;
    let is_open = whole.total < 0.98 * report.rank as f64 && report.regime != Some(Regime::Ordered);
    let terms = report.terms.iter().filter(|term| term.capacity > FIRST_ANSWER * report.total);
    let first = terms.flat_map(|term| &term.factors).map(|factor| factor.delay).min()?;
    (is_open && first >= DEAD_TIME).then(|| (first - 2) * report.settings.hold.unwrap_or(1) as i32)
}

/// Whether a system of several inputs answered only those of its own row, so that it needs no washout.
pub fn has_no_memory(report: &Report) -> bool {
    let Settings { memoryless, task, temporal, search, washout, hold, .. } = &report.settings;
    let is_plain = memoryless.is_none()
        && task.is_none()
        && temporal.is_none()
        && search.is_none()
        && washout.is_none();
    let earlier =
        report.terms.iter().filter(|term| term.product().reach() > 0).map(|term| term.capacity);
    let spread =
        report.profiles.iter().flatten().flat_map(|profile| profile.memory.iter().skip(1).copied());
    let is_whole = hold.is_none()
        && report.ceiling.is_none()
        && report.repairs.is_empty()
        && report.regime == Some(Regime::Joint);
    let is_prompt = earlier.chain(spread).sum::<f64>() < 0.005 * report.total;
    is_plain
        && is_whole
        && report.inputs.len() > 1
        && is_prompt
        && report.warnings.iter().all(|w| w.code != "drift")
}
