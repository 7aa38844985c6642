//! The inputs and states of a table, and the transformations that make them fit for analysis.

use super::roles::Roles;
use super::{Content, Table, infer, innovations, serial};
use crate::basis::polynomials::Polynomials;
use crate::numeric::stats::{self, standardised};
use std::{borrow::Cow, ops::Range};

/// NaN marks a gap.
pub struct Series<'a> {
    pub name: String,
    pub values: Cow<'a, [f64]>,
    /// Its column in the table.
    pub column: usize,
}

pub struct Recording<'a> {
    pub inputs: Vec<Series<'a>>,
    pub states: Vec<Series<'a>>,
    /// Separate runs of the system. They cover all rows, in order.
    pub trials: Vec<Range<usize>>,
    /// The time between rows, in the units of the time column.
    pub step: Option<f64>,
}

impl<'a> Recording<'a> {
    pub fn new(table: &'a Table, roles: &Roles) -> Self {
        let series = |&column: &usize| {
            let source = &table.columns[column];
            Series { name: source.name.clone(), values: Cow::Borrowed(&source.values), column }
        };
        let mut edges = [&[0, table.rows()], &table.joins[..]].concat();
        if let Some(trial) = roles.trial {
            // A label may be written only on its trial's first row.
            let labels = table.columns[trial]
                .values
                .iter()
                .enumerate()
                .filter(|(_, label)| label.is_finite());
            edges.extend(
                labels.clone().zip(labels.skip(1)).filter(|(a, b)| a.1 != b.1).map(|(_, b)| b.0),
            );
        }
        edges.sort_unstable();
        edges.dedup();

        let time = roles.time.map(|index| &table.columns[index]);
        let time = time
            .filter(|column| column.content == Content::Numbers && infer::is_named_time(column));
        let steps = time.map(|time| {
            time.values.windows(2).map(|pair| pair[1] - pair[0]).filter(|s| s.is_finite())
        });
        Self {
            inputs: roles.inputs.iter().map(series).collect(),
            states: roles.states.iter().map(series).collect(),
            trials: edges.windows(2).map(|pair| pair[0]..pair[1]).collect(),
            step: steps.and_then(|steps| stats::median(steps.collect())).filter(|&step| step > 0.0),
        }
    }

    pub fn rows(&self) -> usize {
        self.inputs[0].values.len()
    }

    /// Whether each row has a value in every one of the series.
    pub fn complete(&self, series: &[Series]) -> Vec<bool> {
        let mut complete = vec![true; self.rows()];
        for series in series {
            complete
                .iter_mut()
                .zip(series.values.iter())
                .for_each(|(whole, x)| *whole &= x.is_finite());
        }
        complete
    }

    /// Pairs each state row with the input `rows` rows below it, or above it if negative.
    pub fn shift(&mut self, rows: i32) {
        for input in &mut self.inputs {
            let moved = self.trials.iter().flat_map(|trial| {
                trial.clone().map(|row| {
                    row.checked_add_signed(rows as isize).filter(|row| trial.contains(row))
                })
            });
            input.values = moved.map(|row| row.map_or(f64::NAN, |row| input.values[row])).collect();
        }
    }

    /// The number of rows for which every input holds its value, if they agree.
    pub fn hold(&self) -> Option<usize> {
        let longest = self.trials.iter().max_by_key(|trial| trial.len())?;
        let mut holds = self
            .inputs
            .iter()
            .map(|input| serial::hold(&standardised(&input.values[longest.clone()])));
        let first = holds.next()?;
        first.filter(|_| holds.all(|hold| hold == first))
    }

    /// Time-multiplexing: the `rows` rows of each held value become one step, and each state
    /// becomes as many virtual nodes.
    pub fn fold(&mut self, rows: usize) {
        let mut starts = Vec::new();
        for trial in &mut self.trials {
            let phase = serial::phase(&standardised(&self.inputs[0].values[trial.clone()]), rows);
            let first = starts.len();
            starts
                .extend((trial.start + phase..(trial.end + 1).saturating_sub(rows)).step_by(rows));
            *trial = first..starts.len();
        }
        for input in &mut self.inputs {
            input.values = starts
                .iter()
                .map(|&start| stats::mean(&input.values[start..start + rows]))
                .collect();
        }
        let nodes = self.states.iter().flat_map(|state| (0..rows).map(move |node| (state, node)));
        let nodes = nodes.map(|(state, node)| Series {
            name: format!("{}#{}", state.name, node + 1),
            values: starts.iter().map(|start| state.values[start + node]).collect(),
            column: state.column,
        });
        self.states = nodes.collect();
        self.step = self.step.map(|step| step * rows as f64);
    }

    pub fn take_innovations(&mut self) {
        let inputs: Vec<&[f64]> = self.inputs.iter().map(|input| &*input.values).collect();
        let innovations = innovations::innovations(&inputs, &self.trials);
        self.inputs
            .iter_mut()
            .zip(innovations)
            .for_each(|(input, values)| input.values = values.into());
    }

    /// Subtracts from each state a cubic in time, fitted to the `usable` rows of each trial.
    pub fn detrend(&mut self, usable: &[bool]) {
        for trial in &self.trials {
            let trends = trends(&usable[trial.clone()], 3);
            for state in &mut self.states {
                let values = &mut state.values.to_mut()[trial.clone()];
                for trend in &trends {
                    let weight = trend_weight(trend, values);
                    values.iter_mut().zip(trend).for_each(|(x, trend)| *x -= weight * trend);
                }
            }
        }
    }
}

/// Polynomials of time from degree 0, with length 1 on the usable rows and value 0 on the others.
pub fn trends(usable: &[bool], top: usize) -> Vec<Vec<f64>> {
    let time: Vec<f64> =
        (0..usable.len()).map(|row| if usable[row] { row as f64 } else { f64::NAN }).collect();
    let scale = (usable.iter().filter(|&&usable| usable).count().max(1) as f64).sqrt().recip();
    let constant = usable.iter().map(|&usable| f32::from(usable)).collect();
    let all = [constant].into_iter().chain(Polynomials::from_sample(&time, top).values);
    all.map(|values: Vec<f32>| values.into_iter().map(|x| scale * f64::from(x)).collect()).collect()
}

pub fn trend_weight(trend: &[f64], values: &[f64]) -> f64 {
    trend.iter().zip(values).filter(|pair| *pair.0 != 0.0).map(|(trend, x)| trend * x).sum()
}
