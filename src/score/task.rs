//! The tasks, and their targets.

use super::{conventions, wave};
use crate::basis::family::levels;
use crate::error::{Error, Result, error, refuse};
use crate::numeric::stats;
use crate::readout::goal::{Goal, delayed};
use crate::readout::narma::Narma;
use crate::recording::prepare::Prepared;
use crate::recording::series::Recording;
use crate::settings::Convention;
use crate::table::Content;
use crate::table::limits::MAX_LABELS;
use crate::text::{counted, shortened};
use std::f64::consts::TAU;
use std::str::FromStr;

const MAX_ORDER: usize = 100;

pub enum Task {
    /// NARMA10 or a delay, as in an analysis.
    Goal(Goal),
    Narma(usize),
    Parity(usize),
    Forecast(usize),
    Square,
    Saw,
    Double,
    Column {
        name: String,
        as_classes: bool,
    },
}

pub struct Wanted {
    pub title: String,
    /// On each row of the recording, or NaN. Classes have a series each, unless there is one of ±1.
    pub series: Vec<Vec<f64>>,
    pub is_classes: bool,
    /// The longest delay of the input that it plainly needs.
    pub reach: usize,
}

impl FromStr for Task {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (kind, detail) =
            text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b.trim())));
        let kind = kind.trim().to_lowercase();
        let task = match (&kind[..], detail) {
            ("column" | "classes", Some(name)) if !name.is_empty() => {
                Some(Self::Column { name: name.to_owned(), as_classes: kind == "classes" })
            }
            ("parity", Some(order)) => {
                order.parse().ok().filter(|n| (1..=MAX_ORDER).contains(n)).map(Self::Parity)
            }
            ("forecast", Some(steps)) => {
                steps.parse::<u16>().ok().filter(|&n| n > 0).map(|n| Self::Forecast(n.into()))
            }
            ("square", None) => Some(Self::Square),
            ("saw", None) => Some(Self::Saw),
            ("double", None) => Some(Self::Double),
            _ => (text.parse().ok().map(Self::Goal)).or_else(|| {
                let order = kind
                    .strip_prefix("narma")
                    .filter(|_| detail.is_none())?
                    .trim_start_matches('-');
                order.parse().ok().filter(|n| (2..=MAX_ORDER).contains(n)).map(Self::Narma)
            }),
        };
        task.ok_or_else(|| {
            error!(
                "There is no task “{}”.", shortened(text);
                "write narma and its order (narma2 to narma{MAX_ORDER}), delay:5, parity:3, forecast:1, square, saw, \
                 double, or column: or classes: followed by a column's name"
            )
        })
    }
}

impl Task {
    pub fn column(&self) -> Option<&str> {
        if let Self::Column { name, .. } = self { Some(name) } else { None }
    }

    /// `prompt` says that the states answer on the input's own row.
    pub fn wanted(
        &self,
        prepared: &Prepared,
        prompt: bool,
        convention: Option<Convention>,
    ) -> Result<Wanted> {
        let (recording, lag) = (&prepared.recording, usize::from(!prompt));
        let input = &recording.inputs[0].values;
        let of_wave = |shape: fn(f64) -> f64| {
            wave::phase(recording).map(|turns| turns.into_iter().map(shape).collect())
        };
        let order = match *self {
            Self::Narma(order) => Some(order),
            Self::Goal(Goal::Narma(drive)) if !drive.symmetric => Some(10),
            _ => None,
        };
        let (title, series, reach): (String, Vec<f64>, usize) = match (self, order) {
            (_, Some(order)) if convention == Some(Convention::Rcbench) => (
                format!("RCbench’s NARMA{order}"),
                conventions::narma(order, recording)?,
                order + 1,
            ),
            (Self::Goal(goal), _) => {
                let reach = if let Goal::Delay(steps) = *goal { steps } else { 0 };
                (goal.name(prompt), goal.series(prepared, prompt)?, reach)
            }
            (&Self::Narma(order), _) => {
                let series = delayed(&Narma::of_order(order).series(recording)?, recording, lag);
                (
                    format!("NARMA{order}{}", if prompt { ", one step ahead" } else { "" }),
                    series,
                    order + 3,
                )
            }
            (&Self::Parity(order), _) => {
                let title = format!("the parity of the last {}", counted(order, "input"));
                (title, parity(recording, lag..lag + order), 0)
            }
            (&Self::Forecast(steps), _) => {
                let rows = recording
                    .trials
                    .iter()
                    .flat_map(|trial| trial.clone().map(|row| (row + steps, trial.end)));
                let series = rows.map(|(row, end)| if row < end { input[row] } else { f64::NAN });
                (format!("the input {} ahead", counted(steps, "step")), series.collect(), 0)
            }
            (Self::Square, _) => {
                ("a square wave".into(), of_wave(|turn| (0.5 - turn).signum())?, 0)
            }
            (Self::Saw, _) => ("a saw wave".into(), of_wave(|turn| 2.0 * turn - 1.0)?, 0),
            (Self::Double, _) => (
                "a sine of twice the frequency".into(),
                of_wave(|turn| (2.0 * TAU * turn).sin())?,
                0,
            ),
            (Self::Column { name, as_classes }, _) => return column(prepared, name, *as_classes),
        };
        Ok(Wanted {
            title,
            series: vec![series],
            is_classes: matches!(self, Self::Parity(_)),
            reach,
        })
    }
}

/// The product of the signs of the input at some delays, around its middle.
fn parity(recording: &Recording, delays: std::ops::Range<usize>) -> Vec<f64> {
    let input = &recording.inputs[0].values;
    let present: Vec<f64> = input.iter().copied().filter(|x| x.is_finite()).collect();
    // The median of two levels is one of them, but their mean lies between.
    let quartiles =
        [0.25, 0.5, 0.75].map(|share| stats::quantile(present.clone(), share).unwrap_or(0.0));
    let spread = stats::Spread::of_slice(&present).filter(|spread| {
        let near = |a: f64, b: f64| (a - b).abs() < 0.2 * spread.deviation;
        near(quartiles[0], quartiles[1]) || near(quartiles[1], quartiles[2])
    });
    let middle = spread.map_or(quartiles[1], |spread| spread.mean);
    let signs: Vec<f64> = input.iter().map(|x| (x - middle).signum()).collect();
    let mut product = vec![1.0; signs.len()];
    for delay in delays {
        product
            .iter_mut()
            .zip(delayed(&signs, recording, delay))
            .for_each(|(product, sign)| *product *= sign);
    }
    product
}

/// Text is always taken as classes.
fn column(prepared: &Prepared, name: &str, as_classes: bool) -> Result<Wanted> {
    let (recording, column) =
        (&prepared.recording, &prepared.table.columns[prepared.table.find(name)?]);
    column.flaw.clone().map_or(Ok(()), Err)?;
    let (name, is_text) = (shortened(&column.name), column.content == Content::Text);
    let values = (0..recording.rows()).map(|step| column.values[recording.origin(step)]);
    let values: Vec<f64> =
        values.map(|value| if is_text && value == 0.0 { f64::NAN } else { value }).collect();
    if !(as_classes || is_text) {
        return Ok(Wanted {
            title: format!("the column “{name}”"),
            series: vec![values],
            is_classes: false,
            reach: 0,
        });
    }
    let classes = levels(&values);
    if !(2..=MAX_LABELS).contains(&classes.len()) || (is_text && column.labels.is_empty()) {
        refuse!(
            "Column “{name}” does not have from 2 to {MAX_LABELS} different values, so it holds no classes.";
            "choose another column";
            "give a column of measurements as column:"
        );
    }
    let member = |class: &f64| {
        values.iter().map(|x| if x.is_nan() { *x } else { f64::from(x == class) }).collect()
    };
    let title = format!("the {} classes of “{name}”", classes.len());
    Ok(Wanted { title, series: classes.iter().map(member).collect(), is_classes: true, reach: 0 })
}
