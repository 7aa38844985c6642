//! What a readout is asked to produce.

use crate::error::{Error, Result, error, refuse};
use crate::numeric::stats::extent;
use crate::recording::prepare::{Prepared, prepare};
use crate::recording::series::Recording;
use crate::settings::{Settings, task_column};
use crate::systems::narma10::{Drive, Narma};
use crate::table::Content;
use crate::text::{counted, grouped, shortened};
use std::str::FromStr;

/// The paper's range, and about the widest at which long runs last.
const SIGMA: f64 = 0.45;
/// Steps that NARMA10 needs to forget its start, to within 1%.
const SETTLING: usize = 30;

#[derive(Debug, Clone, PartialEq)]
pub enum Goal {
    Narma(Drive),
    Delay(usize),
    Column(String),
}

impl FromStr for Goal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (kind, detail) =
            text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b.trim())));
        let kind = kind.trim().to_lowercase();
        let goal = match &kind[..] {
            "narma10" | "narma10-symmetric" => detail
                .map_or(Some(SIGMA), |sigma| sigma.parse().ok())
                .filter(|sigma| (0.001..=100.0).contains(sigma))
                .map(|sigma| Self::Narma(Drive { sigma, symmetric: kind != "narma10" })),
            "delay" => detail
                .and_then(|steps| steps.parse::<u16>().ok())
                .map(|steps| Self::Delay(steps.into())),
            _ => task_column(text).map(|name| Self::Column(name.to_owned())),
        };
        goal.ok_or_else(|| {
            error!(
                "There is no task “{}”.", shortened(text);
                "write narma10, narma10:0.2 (for an input from 0 to 0.2), narma10-symmetric, \
                 delay:5, or column: followed by a column's name"
            )
        })
    }
}

impl Goal {
    /// `prompt` says that the states answer on the input's own row.
    pub fn name(&self, prompt: bool) -> String {
        match self {
            Self::Narma(drive) => {
                let [low, high] = [-1.0, 1.0].map(|zeta| drive.input(zeta));
                let ahead = if prompt { ", one step ahead" } else { "" };
                format!("NARMA10 with u from {low} to {high}{ahead}").replace('-', "−")
            }
            Self::Delay(steps) => format!("the input from {} ago", counted(*steps, "step")),
            Self::Column(name) => format!("the column “{}”", shortened(name)),
        }
    }

    /// The wanted value on each row of the recording, or NaN. States that answer `prompt`ly have
    /// seen u[t] on row t, so they are asked for NARMA10's y[t + 1].
    pub fn series(&self, prepared: &Prepared, prompt: bool) -> Result<Vec<f64>> {
        let recording = &prepared.recording;
        match self {
            Self::Narma(drive) => {
                Ok(delayed(&narma(*drive, recording)?, recording, usize::from(!prompt)))
            }
            Self::Delay(steps) => Ok(delayed(&recording.inputs[0].values, recording, *steps)),
            Self::Column(name) => {
                let column = &prepared.table.columns[prepared.table.find(name)?];
                if column.content != Content::Numbers && column.flaw.is_none() {
                    refuse!(
                        "Column “{}” cannot be a task.", shortened(name);
                        "choose a column of numbers that vary"
                    );
                }
                // Of the rows of a held input, the last one counts.
                let as_state = Settings {
                    states: Some(vec![column.name.clone()]),
                    task: None,
                    ..prepared.settings.clone()
                };
                let mut column = prepare(prepared.table, &as_state)?;
                let one_run = column.unaveraged().and_then(|repeats| repeats.states(1).pop());
                let last = one_run.or_else(|| column.recording.states.pop());
                Ok(last.expect("a checked column").values.into_owned())
            }
        }
    }
}

fn delayed(values: &[f64], recording: &Recording, steps: usize) -> Vec<f64> {
    let rows =
        recording.trials.iter().flat_map(|trial| trial.clone().map(|row| (trial.start, row)));
    rows.map(|(start, row)| if row >= start + steps { values[row - steps] } else { f64::NAN })
        .collect()
}

/// y[t + 1] on row t. The first input's range is mapped onto the drive's.
fn narma(drive: Drive, recording: &Recording) -> Result<Vec<f64>> {
    let input = &recording.inputs[0].values;
    let [low, high] = extent(input.iter().map(|x| x / 2.0));
    let mut series = vec![f64::NAN; input.len()];
    for trial in &recording.trials {
        let (mut narma, mut age) = (Narma::default(), 0);
        for row in trial.clone() {
            if input[row].is_nan() {
                (narma, age) = (Narma::default(), 0);
                continue;
            }
            let y = narma.step(drive.input(2.0 * ((input[row] / 2.0 - low) / (high - low)) - 1.0));
            if narma.has_diverged() {
                refuse!(
                    "With this input and σ = {}, NARMA10 diverges at step {}.", drive.sigma,
                    grouped(row as u64 + 1);
                    "give the task a smaller σ, as in narma10:0.3, at which it never does"
                );
            }
            age += 1;
            series[row] = if age > SETTLING { y } else { f64::NAN };
        }
    }
    Ok(series)
}
