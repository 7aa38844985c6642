//! Saved reports and studies as the command writes and reads them.

use super::print;
use crate::data::files;
use crate::error::{Error, Result, error};
use crate::report::excerpt::Excerpt;
use crate::report::{Report, saved};
use crate::study::adopt::Foundling;
use crate::study::file::{self, FILES, FORMAT, PointHeading};
use crate::study::points::points;
use crate::study::roster::Roster;
use crate::study::sweep::{Sweep, SweepPoint};
use crate::systems::parameter::Value;
use crate::text::shortened;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use std::path::Path;

#[derive(Serialize, Deserialize)]
pub struct StudyFile<Reports> {
    format: u32,
    axis: String,
    #[serde(default)]
    parameters: Vec<String>,
    points: Vec<Point<Reports>>,
}

#[derive(Serialize, Deserialize)]
struct Point<Reports> {
    #[serde(flatten)]
    heading: PointHeading,
    reports: Reports,
}

impl<'a> StudyFile<&'a [Report]> {
    pub fn of(sweep: &'a Sweep) -> Self {
        let points =
            sweep.points.iter().map(|SweepPoint { value, values, errors, reports, .. }| {
                let errors = errors.iter().map(print::error).collect();
                Point {
                    heading: PointHeading { value: value.clone(), values: values.clone(), errors },
                    reports: &reports[..],
                }
            });
        Self {
            format: FORMAT,
            axis: sweep.axis.clone(),
            parameters: sweep.parameters.clone(),
            points: points.collect(),
        }
    }
}

/// A saved report, or a point of a study.
struct Found {
    about: Foundling,
    runs: Vec<(Report, Excerpt)>,
    errors: Vec<String>,
}

/// Saved files as one study.
pub struct Opened {
    pub sweep: Sweep,
    /// That of each point's first report.
    pub excerpts: Vec<Excerpt>,
}

fn report(mut json: Json) -> Result<(Report, Excerpt)> {
    saved::check_format(json["format"].as_f64())?;
    let damaged = |error: serde_json::Error| saved::damaged(shortened(&error.to_string()));
    let excerpt: Option<Excerpt> =
        serde_json::from_value(json["excerpt"].take()).map_err(damaged)?;
    let (report, excerpt) =
        (serde_json::from_value(json).map_err(damaged)?, excerpt.unwrap_or_default());
    saved::check(&report, &excerpt).map(|()| (report, excerpt))
}

/// Its points, and the axis if it is a study.
fn read(path: &Path) -> Result<(Vec<Found>, Option<String>)> {
    let bytes =
        std::fs::read(path).map_err(|why| error!("It cannot be read: {why}."; "check the path"))?;
    let json: Json = serde_json::from_slice(&bytes).map_err(|_| {
        error!("It is not complete JSON, so it is no saved report or study."; "save it again"; "give recordings to `caplab sweep files`")
    })?;
    if json.get("points").is_none() {
        let run = report(json)?;
        let about = Foundling {
            label: files::name(path),
            pairs: Vec::new(),
            source: Some(run.0.source.clone()),
        };
        return Ok((vec![Found { about, runs: vec![run], errors: Vec::new() }], None));
    }
    file::check_format(json["format"].as_f64())?;
    let study: StudyFile<Vec<Json>> = serde_json::from_value(json)
        .map_err(|error| file::damaged(shortened(&error.to_string())))?;
    let found = study.points.into_iter().map(|Point { heading, reports }| {
        let runs = reports.into_iter().map(report).collect::<Result<_>>()?;
        Ok(Found {
            about: heading.foundling(&study.axis, &study.parameters),
            runs,
            errors: heading.errors,
        })
    });
    Ok((found.collect::<Result<_>>()?, Some(study.axis)))
}

pub fn open(paths: &[impl AsRef<Path>]) -> Result<Opened> {
    let (mut abouts, mut results, mut axes) = (Vec::new(), Vec::new(), Vec::new());
    for path in paths.iter().map(AsRef::as_ref) {
        let (found, axis) = read(path).map_err(|error| error.in_file(&files::name(path)))?;
        axes.push(axis);
        for Found { about, runs, errors } in found {
            abouts.push(about);
            results.push((runs, errors));
        }
    }
    let mut roster = Roster::default();
    roster.adopt(&abouts)?;
    let parameters = roster.titles();
    // The sweep of one option keeps its axis.
    let axis = axes[0].take().filter(|axis| paths.len() == 1 && parameters == [axis.clone()]);
    let (mut swept, mut excerpts) = (Vec::new(), Vec::new());
    for point in points(&roster, false, true) {
        let (runs, errors) = std::mem::take(&mut results[point.recordings[0]]);
        let (reports, own): (Vec<_>, Vec<_>) = runs.into_iter().unzip();
        excerpts.push(own.into_iter().next().unwrap_or_default());
        let label = if axis.is_some() { point.values.concat() } else { point.label };
        let value = label
            .parse()
            .ok()
            .filter(|_| axis.is_some())
            .map_or(Value::Choice(label), Value::Number);
        let errors = errors.iter().map(|message| Err(Error::new(format_args!("{message}"))));
        swept.push(SweepPoint::new(value, point.values, reports.into_iter().map(Ok).chain(errors)));
    }
    let named = swept.iter().any(|point| !matches!(point.value, Value::Number(_)));
    Ok(Opened {
        sweep: Sweep { axis: axis.unwrap_or(FILES.into()), named, parameters, points: swept },
        excerpts,
    })
}
