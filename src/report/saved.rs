//! A report as a file, and the checks that let a file of unknown origin be drawn.

use super::excerpt::Excerpt;
use super::schema::{FORMAT, Report};
use crate::basis::search::MAX_DEGREE;
use crate::basis::target::Factor;
use crate::error::{Result, error, refuse};
use crate::numeric::stats::extent;
use crate::text::shortened;

/// Beyond any delay that a recording leaves room for.
const MAX_DELAY: i32 = 1_000_000;

#[derive(serde::Serialize)]
pub struct Saved<'a> {
    #[serde(flatten)]
    pub report: &'a Report,
    pub excerpt: &'a Excerpt,
}

/// What stands beside a report's own fields.
#[derive(serde::Deserialize)]
struct Beside<'a> {
    format: Option<serde_json::Value>,
    #[serde(borrow)]
    excerpt: Option<&'a serde_json::value::RawValue>,
}

/// The terms whose traces a study keeps, and the digits that it keeps of series, coefficients and suppliers.
const TRACED: usize = 12;
const DIGITS: i32 = 4;

/// Rounds to a share of the values' `size`.
fn round(values: &mut [f64], size: f64, digits: i32) {
    let places = digits - 1 - size.log10().floor() as i32;
    if (0..=22).contains(&places) {
        let scale = 10f64.powi(places);
        values.iter_mut().for_each(|value| *value = (*value * scale).round() / scale);
    }
}

/// Cuts what only draws charts down to the precision of a chart, for a study of many reports. No capacity changes.
pub fn slim(report: &mut Report, excerpt: &mut Excerpt) {
    excerpt.terms.iter_mut().skip(TRACED).for_each(|traces| *traces = Default::default());
    for series in excerpt.recorded.iter_mut().chain(excerpt.states.iter_mut().flatten()) {
        let [low, high] = extent(series.iter().copied());
        round(series, high - low, DIGITS - 1);
    }
    for term in &mut report.terms {
        for supplier in &mut term.suppliers {
            for share in [&mut supplier.alone, &mut supplier.lost] {
                let size = *share;
                round(std::slice::from_mut(share), size, DIGITS - 1);
            }
        }
    }
    // Each state has units of its own.
    for state in 0..report.states.len() {
        let size = extent(
            report.terms.iter().filter_map(|term| Some(term.coefficients.get(state)?.abs())),
        )[1];
        let own = report.terms.iter_mut().filter_map(|term| term.coefficients.get_mut(state));
        own.for_each(|value| round(std::slice::from_mut(value), size, DIGITS));
    }
}

/// The report in a file's text, if it is sound.
pub fn parse(text: &str) -> Result<(Report, Excerpt)> {
    let Beside { format, excerpt } = outline(text)?;
    check_format(format.and_then(|format| format.as_f64()))?;
    let damaged = |error: serde_json::Error| damaged(fault(&error));
    let excerpt =
        excerpt.map(|excerpt| serde_json::from_str(excerpt.get())).transpose().map_err(damaged)?;
    let (report, excerpt) =
        (serde_json::from_str(text).map_err(damaged)?, excerpt.unwrap_or_default());
    check(&report, &excerpt).map(|()| (report, excerpt))
}

/// Some fields of a saved report or study, none of which it needs to have.
pub fn outline<'a, T: serde::Deserialize<'a>>(text: &'a str) -> Result<T> {
    // serde would take a list's items for the fields.
    if text.trim_start().starts_with('[') {
        return Err(foreign());
    }
    serde_json::from_str(text).map_err(|error| match error.is_data() {
        true => foreign(),
        false => {
            error!("It is not complete JSON, so it is no saved report or study."; "save it again")
        }
    })
}

/// What is wrong, without a place in a line that may be megabytes long.
pub fn fault(error: &serde_json::Error) -> String {
    shortened(error.to_string().split(" at line ").next().unwrap_or_default())
}

fn foreign() -> crate::error::Error {
    error!("It is not a report of Capacity Lab."; "give a recording as a table or as arrays")
}

fn check_format(format: Option<f64>) -> Result<()> {
    match format {
        Some(format) if format == f64::from(FORMAT) => Ok(()),
        Some(format) if format > f64::from(FORMAT) => refuse!(
            "It is a report of format {format}, and this release reads up to format {FORMAT}.";
            "open it in a newer one"
        ),
        _ => Err(foreign()),
    }
}

pub fn damaged(place: impl std::fmt::Display) -> crate::error::Error {
    error!("The report is damaged ({place})."; "save it again"; "repeat the analysis")
}

/// Whether every index points at something, and the lists that go together are equally long.
pub fn check(report: &Report, excerpt: &Excerpt) -> Result<()> {
    let (inputs, states) = (report.inputs.len(), report.states.len());
    let sound = |factors: &[Factor]| {
        let each = |f: &Factor| {
            f.input < inputs
                && (1..=MAX_DEGREE).contains(&f.degree)
                && (0..=MAX_DELAY).contains(&f.delay)
        };
        !factors.is_empty() && factors.iter().all(each) && factors.is_sorted_by_key(|f| f.delay)
    };
    let terms = &report.terms;
    let readouts = report.temporal.as_ref().map_or(&[][..], |temporal| &temporal.readouts);
    let degrees = report.by_degree.iter().map(|share| share.degree);
    let shown = excerpt.inputs.first().map_or(0, Vec::len);
    let series_fit = shown > 0
        && excerpt.first < 1 << 30
        && [
            excerpt.inputs.len(),
            excerpt.recorded.len(),
            excerpt.states.len(),
            excerpt.terms.len(),
        ] == [inputs, states, states, terms.len()]
        && excerpt.inputs.iter().chain(&excerpt.recorded).all(|series| series.len() == shown)
        && excerpt.states.iter().flatten().all(|series| series.len() <= shown);
    let checks = [
        ("inputs", inputs > 0 && report.input_profiles.len() == inputs),
        ("states", states > 0 && report.channels.len() == states && report.rank <= states),
        ("by_degree", degrees.clone().all(|degree| degree <= MAX_DELAY as usize)),
        (
            "by_input",
            report.by_input.iter().flat_map(|share| &share.inputs).all(|&input| input < inputs),
        ),
        ("terms", terms.iter().all(|term| sound(&term.factors))),
        (
            "suppliers",
            terms.iter().flat_map(|term| &term.suppliers).all(|supplier| supplier.state < states),
        ),
        ("channel_growth", report.channel_growth.iter().all(|step| step.state < states)),
        ("settings", report.settings.hold.is_none_or(|hold| (1..1 << 20).contains(&hold))),
        (
            "temporal",
            readouts
                .iter()
                .all(|readout| readout.input < inputs && readout.delay <= MAX_DELAY as usize),
        ),
        (
            "task",
            report
                .task
                .iter()
                .flat_map(|task| task.target.terms.iter().chain(&task.output.terms))
                .all(|part| sound(&part.factors)),
        ),
        (
            "ceiling",
            report.ceiling.iter().all(|ceiling| {
                let mut terms = ceiling.eigentasks.iter().flat_map(|task| &task.terms);
                ceiling.signal_to_noise.len() == ceiling.spectrum.len()
                    && ceiling.eigentasks.len() <= ceiling.spectrum.len()
                    && terms.all(|part| sound(&part.factors))
            }),
        ),
        (
            "profiles",
            report.profiles.iter().flatten().all(|profile| {
                let is_triangle = profile.pairs.iter().zip(1..).all(|(row, len)| row.len() == len);
                profile.input < inputs
                    && (1..=MAX_DELAY as usize / 1000).contains(&profile.cell)
                    && is_triangle
            }),
        ),
        (
            "excerpt",
            (excerpt.inputs.is_empty() || series_fit)
                && excerpt.recovery.iter().all(|recovery| recovery.0 < readouts.len()),
        ),
    ];
    checks
        .into_iter()
        .find(|check| !check.1)
        .map_or(Ok(()), |(field, _)| Err(damaged(format!("its {field} do not fit the rest"))))
}
