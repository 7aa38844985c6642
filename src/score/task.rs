//! The tasks, and their targets.

use super::samples::delayed;
use super::{conventions, wave};
use crate::error::{Error, Result, error, refuse};
use crate::numeric::stats;
use crate::readout::narma::Narma;
use crate::recording::prepare::Prepared;
use crate::recording::series::Recording;
use crate::settings::Convention;
use crate::systems::narma10::Drive;
use crate::table::{Content, Table, codes};
use crate::text::{counted, shortened};
use std::f64::consts::TAU;
use std::str::FromStr;

const MAX_ORDER: usize = 100;

pub enum Task {
    Narma(Narma),
    Delay(usize),
    Parity(usize),
    Forecast(usize),
    Square,
    Saw,
    Double,
    /// A simulator continues a chaotic series from its own forecasts.
    Generate,
    Column(String),
    Classes(String),
}

pub struct Wanted {
    pub title: String,
    /// On each row of the recording, or NaN.
    pub series: Vec<f64>,
    /// Whether it is ±1, so that the output's sign is right or wrong.
    pub is_sign: bool,
    /// The longest delay of the input that it plainly needs.
    pub reach: usize,
}

impl FromStr for Task {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (kind, detail) =
            text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b.trim())));
        let kind = kind.trim().to_lowercase();
        let steps = detail.and_then(|steps| steps.parse::<u16>().ok()).map(usize::from);
        let task = match (&kind[..], detail) {
            ("column", Some(name)) if !name.is_empty() => Some(Self::Column(name.to_owned())),
            ("classes", Some(name)) if !name.is_empty() => Some(Self::Classes(name.to_owned())),
            ("delay", _) => steps.map(Self::Delay),
            ("parity", _) => {
                steps.filter(|order| (1..=MAX_ORDER).contains(order)).map(Self::Parity)
            }
            ("forecast", _) => steps.filter(|&steps| steps > 0).map(Self::Forecast),
            ("square", None) => Some(Self::Square),
            ("saw", None) => Some(Self::Saw),
            ("double", None) => Some(Self::Double),
            ("generate", None) => Some(Self::Generate),
            _ => narma(&kind, detail).map(Self::Narma),
        };
        task.ok_or_else(|| {
            error!(
                "There is no task “{}”.", shortened(text);
                "write narma and its order (narma2 to narma{MAX_ORDER}), narma10:0.2 (for an input from 0 to 0.2), \
                 narma10-symmetric, delay:5, parity:3, forecast:1, square, saw, double, generate, or column: or classes: \
                 followed by a column's name"
            )
        })
    }
}

/// Such as `narma10` or `narma10-symmetric`, perhaps with the range of its input.
fn narma(kind: &str, sigma: Option<&str>) -> Option<Narma> {
    let order = kind.strip_prefix("narma")?.trim_start_matches('-');
    let (order, symmetric) =
        order.strip_suffix("-symmetric").map_or((order, false), |order| (order, true));
    let usual =
        Narma::of_order(order.parse().ok().filter(|order| (2..=MAX_ORDER).contains(order))?);
    let sigma = sigma.map_or(Some(usual.drive.sigma), |sigma| sigma.parse().ok());
    Some(Narma {
        drive: Drive { sigma: sigma.filter(|sigma| (0.001..=100.0).contains(sigma))?, symmetric },
        ..usual
    })
}

impl Task {
    pub fn column(&self) -> Option<&str> {
        if let Self::Column(name) | Self::Classes(name) = self { Some(name) } else { None }
    }

    /// The name of its labels, if it has any. Text is always taken as classes.
    pub fn labels(&self, table: &Table) -> Option<&str> {
        let is_text = |name: &&str| {
            table.find(name).is_ok_and(|at| table.columns[at].content == Content::Text)
        };
        self.column().filter(|name| matches!(self, Self::Classes(_)) || is_text(name))
    }

    /// NARMA and parity are asked for what the inputs before the states' row give, unless the settings say `ahead`.
    pub fn wanted(&self, prepared: &Prepared, convention: Option<Convention>) -> Result<Wanted> {
        let (recording, ahead) = (&prepared.recording, prepared.settings.ahead == Some(true));
        let (input, lag) = (&recording.inputs[0].values, usize::from(!ahead));
        let of_wave = |shape: fn(f64) -> f64| {
            wave::phase(recording).map(|turns| turns.into_iter().map(shape).collect())
        };
        let (title, series, reach): (String, Vec<f64>, usize) = match self {
            Self::Narma(Narma { order, .. }) if convention == Some(Convention::Rcbench) => (
                format!("RCbench’s NARMA{order}"),
                conventions::narma(*order, recording)?,
                order + 1,
            ),
            Self::Narma(narma @ Narma { order, drive }) => {
                let [low, high] = [-1.0, 1.0].map(|zeta| drive.input(zeta));
                let step = if ahead { "y[t+1]" } else { "y[t]" };
                let title =
                    format!("NARMA{order}’s {step} with u from {low} to {high}").replace('-', "−");
                (title, delayed(&narma.series(recording)?, recording, lag), order + 3)
            }
            &Self::Delay(steps) => (
                format!("the input from {} ago", counted(steps, "step")),
                delayed(input, recording, steps),
                steps,
            ),
            &Self::Parity(order) => {
                let title =
                    format!("the parity of the inputs at delays {lag} to {}", lag + order - 1);
                (title, parity(recording, lag..lag + order), 0)
            }
            &Self::Forecast(steps) => {
                let rows = recording
                    .trials
                    .iter()
                    .flat_map(|trial| trial.clone().map(|row| (row + steps, trial.end)));
                let series = rows.map(|(row, end)| if row < end { input[row] } else { f64::NAN });
                (format!("the input {} ahead", counted(steps, "step")), series.collect(), 0)
            }
            Self::Square => ("a square wave".into(), of_wave(|turn| (0.5 - turn).signum())?, 0),
            Self::Saw => ("a saw wave".into(), of_wave(|turn| 2.0 * turn - 1.0)?, 0),
            Self::Double => (
                "a sine of twice the frequency".into(),
                of_wave(|turn| (2.0 * TAU * turn).sin())?,
                0,
            ),
            Self::Column(name) if self.labels(prepared.table).is_none() => {
                let column = &prepared.table.columns[prepared.table.find(name)?];
                column.flaw.clone().map_or(Ok(()), Err)?;
                // Of the rows of a held input, the last one counts.
                let values = codes::without(&column.values, codes::VERY_FAR);
                let series = (0..recording.rows()).map(|step| values[recording.origin(step)]);
                (format!("the column “{}”", shortened(&column.name)), series.collect(), 0)
            }
            Self::Column(_) | Self::Classes(_) | Self::Generate => refuse!(
                "This task has no single series that terms could explain.";
                Score: "score the system on it instead"
            ),
        };
        Ok(Wanted { title, series, is_sign: matches!(self, Self::Parity(_)), reach })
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
