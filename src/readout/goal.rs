//! What a readout is asked to produce.

use super::narma::{Narma, SIGMA};
use crate::error::{Error, Result, error, refuse};
use crate::recording::prepare::Prepared;
use crate::recording::series::Recording;
use crate::settings::task_column;
use crate::systems::narma10::Drive;
use crate::table::{Content, codes};
use crate::text::{counted, shortened};
use std::str::FromStr;

/// The last values of each input that the baseline, a linear filter, has in place of the device.
pub const TAPS: usize = 32;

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
            Self::Narma(drive) => Ok(delayed(
                &Narma { order: 10, drive: *drive }.series(recording)?,
                recording,
                usize::from(!prompt),
            )),
            Self::Delay(steps) => Ok(delayed(&recording.inputs[0].values, recording, *steps)),
            Self::Column(name) => {
                let column = &prepared.table.columns[prepared.table.find(name)?];
                if column.content != Content::Numbers && column.flaw.is_none() {
                    refuse!(
                        "Column “{}” cannot be a task.", shortened(name);
                        "choose a column of numbers that vary"
                    );
                }
                column.flaw.clone().map_or(Ok(()), Err)?;
                // Of the rows of a held input, the last one counts.
                let values = codes::without(&column.values, codes::VERY_FAR);
                Ok((0..recording.rows()).map(|step| values[recording.origin(step)]).collect())
            }
        }
    }
}

pub fn delayed(values: &[f64], recording: &Recording, steps: usize) -> Vec<f64> {
    let rows =
        recording.trials.iter().flat_map(|trial| trial.clone().map(|row| (trial.start, row)));
    rows.map(|(start, row)| if row >= start + steps { values[row - steps] } else { f64::NAN })
        .collect()
}
