//! A study as a file, which is also what `caplab sweep --json` prints. Scripts rely on every field: add,
//! never rename. The page adds what it needs to go on with it, as `workbench`.

use super::adopt::Foundling;
use crate::error::{Error, Result, error, refuse};
use crate::report::excerpt::Excerpt;
use crate::report::{Report, saved};
use crate::systems::parameter::Value;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

const FORMAT: u32 = 1;
/// The axis of a sweep of files.
pub const FILES: &str = "File";

/// Each of its reports is an `R`.
#[derive(Serialize, Deserialize)]
pub struct StudyFile<R> {
    #[serde(default)]
    format: u32,
    axis: String,
    /// The earliest sweeps have none.
    #[serde(default)]
    parameters: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    workbench: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confirmation: Option<String>,
    points: Vec<Point<R>>,
}

#[derive(Serialize, Deserialize)]
pub struct Point<R> {
    /// The varied option's value, or the file's name.
    pub value: Value,
    /// One for each of the study's parameters.
    #[serde(default)]
    pub values: Vec<String>,
    /// Why each of its other runs has no report.
    pub errors: Vec<String>,
    pub reports: Vec<R>,
}

/// A saved study, or a saved report as a study of one point. Each report has become a `T`.
pub struct Opened<T> {
    /// A report has none.
    pub axis: Option<String>,
    pub workbench: Option<serde_json::Value>,
    /// Each with its reports and its errors.
    pub points: Vec<(Foundling, Vec<T>, Vec<String>)>,
}

impl<R> StudyFile<R> {
    pub fn new(axis: String, parameters: Vec<String>, points: Vec<Point<R>>) -> Self {
        Self { format: FORMAT, axis, parameters, workbench: None, confirmation: None, points }
    }

    /// Its text, cut wherever a report belongs. The page holds those as text already, outside its memory.
    pub fn around_reports(self) -> Vec<String> {
        // Compact JSON has no line end of its own.
        const GAP: &str = "[\n]";
        let gap = RawValue::from_string(GAP.into()).expect("JSON");
        let with_gaps = |Point { value, values, errors, reports }: Point<R>| Point {
            value,
            values,
            errors,
            reports: vec![&*gap; reports.len()],
        };
        let points = self.points.into_iter().map(with_gaps).collect();
        let study = StudyFile {
            workbench: self.workbench,
            ..StudyFile::new(self.axis, self.parameters, points)
        };
        serde_json::to_string(&study).expect("plain data").split(GAP).map(String::from).collect()
    }
}

/// What the file of this `name` holds. `keep` is given each report in turn, with its text.
pub fn read<T>(
    name: &str,
    text: &str,
    mut keep: impl FnMut(Report, Excerpt, &str) -> T,
) -> Result<Opened<T>> {
    #[derive(Deserialize)]
    struct Outline {
        format: Option<serde_json::Value>,
        points: Option<IgnoredAny>,
    }
    let Outline { format, points } = saved::outline(text)?;
    if points.is_none() {
        let (report, excerpt) = saved::parse(text)?;
        let about = Foundling {
            label: name.into(),
            pairs: Vec::new(),
            source: Some(report.source.clone()),
        };
        let points = vec![(about, vec![keep(report, excerpt, text)], Vec::new())];
        return Ok(Opened { axis: None, workbench: None, points });
    }
    check_format(format.and_then(|format| format.as_f64()))?;
    let StudyFile::<&RawValue> { axis, parameters, workbench, points, .. } =
        serde_json::from_str(text).map_err(|error| damaged(saved::fault(&error)))?;
    let points = points.into_iter().map(|point| {
        let kept = |text: &&RawValue| {
            saved::parse(text.get()).map(|(report, excerpt)| keep(report, excerpt, text.get()))
        };
        let reports = point.reports.iter().map(kept).collect::<Result<_>>()?;
        Ok((foundling(&point, &axis, &parameters), reports, point.errors))
    });
    Ok(Opened { points: points.collect::<Result<_>>()?, axis: Some(axis), workbench })
}

fn foundling<R>(point: &Point<R>, axis: &str, parameters: &[String]) -> Foundling {
    let mut pairs: Vec<_> = parameters.iter().cloned().zip(point.values.iter().cloned()).collect();
    pairs.extend(
        (pairs.is_empty() && axis != FILES).then(|| (axis.into(), point.value.to_string())),
    );
    let label = match axis {
        FILES => point.value.to_string(),
        _ => pairs
            .iter()
            .map(|(name, value)| format!("{name} {value}"))
            .collect::<Vec<_>>()
            .join(", "),
    };
    Foundling { label, pairs, source: None }
}

fn check_format(format: Option<f64>) -> Result<()> {
    match format {
        Some(format) if format == f64::from(FORMAT) => Ok(()),
        Some(format) if format > f64::from(FORMAT) => refuse!(
            "It is a study of format {format}, and this release reads up to format {FORMAT}.";
            "open it in a newer one"
        ),
        _ => Err(damaged("it has no format")),
    }
}

pub fn damaged(place: impl std::fmt::Display) -> Error {
    error!("The study is damaged ({place})."; "save it again"; "repeat the analyses")
}
