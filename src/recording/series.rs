//! The inputs and states of a table, and the transformations that make them fit for analysis.

use super::roles::Roles;
use super::steps::{self, Pattern};
use super::trends::{self, Trends};
use crate::error::{Result, refuse};
use crate::input::innovations;
use crate::numeric::stats::{self, Spread, standardised};
use crate::settings;
use crate::table::{Content, Table, names, timeline};
use crate::text::counted;
use std::{borrow::Cow, ops::Range};

const SHORT_TRIAL: usize = 300;

/// NaN marks a gap.
#[derive(Clone)]
pub struct Series<'a> {
    pub name: String,
    pub values: Cow<'a, [f64]>,
    /// The values before any trend was removed.
    pub recorded: Cow<'a, [f64]>,
    /// Its column in the table.
    pub column: usize,
}

impl Series<'_> {
    /// The same column with other values.
    pub fn with(&self, values: Vec<f64>) -> Series<'static> {
        let values = Cow::from(values);
        Series { name: self.name.clone(), recorded: values.clone(), values, column: self.column }
    }

    fn pick(&mut self, rows: &[Option<usize>]) {
        *self = self
            .with(rows.iter().map(|row| row.map_or(f64::NAN, |row| self.values[row])).collect());
    }
}

#[derive(Clone)]
pub struct Recording<'a> {
    pub inputs: Vec<Series<'a>>,
    pub states: Vec<Series<'a>>,
    /// Separate runs of the system. They cover all rows in order, except among the runs of repeats.
    pub trials: Vec<Range<usize>>,
    /// The time between rows, in the units of the time column.
    pub step: Option<f64>,
    /// The seconds in its unit, if that is known.
    pub unit: Option<f64>,
    /// See [`Self::origin`]. `None` if the rows are the table's.
    pub origins: Option<Vec<usize>>,
}

impl<'a> Recording<'a> {
    pub fn new(table: &'a Table, roles: &Roles) -> Self {
        let series = |&column: &usize| {
            let source = &table.columns[column];
            let values = Cow::Borrowed(&source.values[..]);
            Series { name: source.name.clone(), recorded: values.clone(), values, column }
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
            .filter(|column| column.content == Content::Numbers && names::is_time(&column.name));
        let rounded =
            time.and_then(|time| timeline::rounding(&time.values)).map(|rounded| rounded.1);
        Self {
            inputs: roles.inputs.iter().map(series).collect(),
            states: roles.states.iter().map(series).collect(),
            trials: edges.windows(2).map(|pair| pair[0]..pair[1]).collect(),
            unit: time.and_then(timeline::unit),
            step: rounded.or_else(|| timeline::usual_step(&time?.values)).or_else(|| {
                timeline::usual_step(&time?.values.iter().map(|stamp| -stamp).collect::<Vec<_>>())
            }),
            origins: None,
        }
    }

    pub fn rows(&self) -> usize {
        self.inputs.iter().chain(&self.states).next().map_or(0, |series| series.values.len())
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

    /// Keeps these steps of each trial, in this order. `None` is a step of gaps.
    pub fn pick(&mut self, trials: &[Vec<Option<usize>>]) {
        let steps = trials.concat();
        let origins = steps.iter().scan(0, |last, step| {
            *last = step.map_or(*last, |step| self.origin(step));
            Some(*last)
        });
        self.origins = Some(origins.collect());
        self.inputs.iter_mut().for_each(|input| input.pick(&steps));
        self.move_states(&steps);
        let ranges = trials.iter().scan(0, |end, trial| {
            *end += trial.len();
            Some(*end - trial.len()..*end)
        });
        self.trials = ranges.collect();
    }

    /// Keeps only the `rows` that the user chose, if any.
    pub fn keep(&mut self, rows: Option<&str>) -> Result<()> {
        let Some(rows) = rows.map(|rows| settings::span(rows, 1, "rows")).transpose()? else {
            return Ok(());
        };
        if *rows.start() > self.rows() {
            refuse!("The recording has only {}.", counted(self.rows(), "row"); "choose earlier rows");
        }
        let kept = |trial: &Range<usize>| {
            trial.clone().filter(|row| rows.contains(&(row + 1))).map(Some).collect()
        };
        let mut trials: Vec<Vec<_>> = self.trials.iter().map(kept).collect();
        trials.retain(|trial| !trial.is_empty());
        self.pick(&trials);
        Ok(())
    }

    /// Gives each step the states of its step among the `sources`.
    pub fn move_states(&mut self, sources: &[Option<usize>]) {
        self.states.iter_mut().for_each(|state| state.pick(sources));
    }

    /// Makes gaps of the states on some steps.
    pub fn blank(&mut self, places: &[Range<usize>]) {
        let mut sources: Vec<_> = (0..self.rows()).map(Some).collect();
        places.iter().for_each(|place| sources[place.clone()].fill(None));
        self.move_states(&sources);
    }

    /// The table's row for a step: its last one, in its first run.
    pub fn origin(&self, step: usize) -> usize {
        self.origins.as_ref().map_or(step, |origins| origins[step])
    }

    /// How the inputs' values last for several rows, and for how many, if they agree.
    pub fn hold(&self) -> Option<(Pattern, usize)> {
        let longest = self.trials.iter().max_by_key(|trial| trial.len())?;
        let detect = |input: &Series| {
            steps::detect(&standardised(&input.values[longest.clone()]), self.states.len())
        };
        let mut holds = self.inputs.iter().map(detect);
        let first = holds.next()?;
        first.filter(|_| holds.all(|hold| hold == first))
    }

    /// Time-multiplexing: the rows of each input value become one step, and each state becomes so many
    /// virtual `nodes`, spread evenly over the step.
    pub fn fold(&mut self, pattern: Pattern, nodes: usize) {
        let mut steps: Vec<Range<usize>> = Vec::new();
        for trial in &mut self.trials {
            let own = pattern.steps(&standardised(&self.inputs[0].values[trial.clone()]), nodes);
            let first = steps.len();
            steps.extend(
                own.into_iter().map(|step| trial.start + step.start..trial.start + step.end),
            );
            *trial = first..steps.len();
        }
        for input in &mut self.inputs {
            input.values =
                steps.iter().map(|step| stats::mean(&input.values[step.clone()])).collect();
        }
        let row = |step: &Range<usize>, node: usize| {
            step.start + ((node + 1) * step.len()).div_ceil(nodes) - 1
        };
        let all = self.states.iter().flat_map(|state| (0..nodes).map(move |node| (state, node)));
        let all = all.map(|(state, node)| Series {
            name: format!("{}#{}", state.name, node + 1),
            ..state.with(steps.iter().map(|step| state.values[row(step, node)]).collect())
        });
        self.states = all.collect();
        let rows = steps.iter().map(Range::len).sum::<usize>() as f64 / steps.len().max(1) as f64;
        self.step = self.step.map(|step| step * rows);
        self.origins = Some(steps.iter().map(|step| self.origin(step.end - 1)).collect());
    }

    pub fn take_innovations(&mut self) {
        let inputs: Vec<&[f64]> = self.inputs.iter().map(|input| &*input.values).collect();
        let innovations = innovations::innovations(&inputs, &self.trials);
        self.inputs
            .iter_mut()
            .zip(innovations)
            .for_each(|(input, values)| input.values = values.into());
    }

    /// The frequencies of up to `most` free oscillations, from the `usable` rows of the longest
    /// trial. No more than `budget` values are looked at.
    pub fn oscillations(&self, usable: &[bool], most: usize, budget: usize) -> Vec<f64> {
        let Some(trial) = self.trials.iter().max_by_key(|trial| trial.len()) else {
            return Vec::new();
        };
        let rows = trial.start..trial.start + trial.len().min(budget / 16);
        let step = self.states.len().div_ceil(budget / rows.len().max(1)).max(1);
        let states: Vec<_> =
            self.states.iter().step_by(step).map(|state| &state.values[rows.clone()]).collect();
        trends::oscillations(&states, &usable[rows], most)
    }

    /// Whether the trials are so short that a trend of their own would take part of the response with it,
    /// and leave traces of the input's future.
    pub fn has_short_trials(&self) -> bool {
        let rows: usize = self.trials.iter().map(Range::len).sum();
        self.trials.len() > 1 && rows < SHORT_TRIAL * self.trials.len()
    }

    /// Subtracts from the `usable` rows of each state a polynomial in time and some oscillations,
    /// fitted in each trial. Short trials share their trend. Returns each oscillation's mean share of the states' variance.
    pub fn remove_trends(
        &mut self,
        usable: &[bool],
        degree: usize,
        frequencies: &[f64],
    ) -> Vec<f64> {
        let mut shares = vec![0.0; frequencies.len()];
        let weight =
            1.0 / (self.states.len() * usable.iter().filter(|&&usable| usable).count()) as f64;
        let used = |state: &Series| {
            Spread::of(state.values.iter().zip(usable).filter(|pair| *pair.1).map(|pair| *pair.0))
        };
        let spreads: Vec<_> = self.states.iter().map(used).collect();
        let (is_shared, whole) =
            (self.has_short_trials() && frequencies.is_empty(), 0..usable.len());
        for trial in if is_shared { std::slice::from_ref(&whole) } else { &self.trials } {
            let mut trends = Trends::polynomial(&usable[trial.clone()], degree);
            if is_shared {
                trends.add_within(&self.trials, degree);
            }
            let mut edges = vec![trends.basis.len()];
            for &frequency in frequencies {
                trends.add_oscillation(frequency);
                edges.push(trends.basis.len());
            }
            for (state, spread) in self.states.iter_mut().zip(&spreads) {
                let Some(spread) = spread else { continue };
                let values = &mut state.values.to_mut()[trial.clone()];
                let mut rest = trends.masked(values.iter().map(|&x| spread.standard(x)));
                let taken = trends.subtract(&mut rest);
                for (share, edges) in shares.iter_mut().zip(edges.windows(2)) {
                    *share += weight * taken[edges[0]..edges[1]].iter().sum::<f64>();
                }
                // What rounding leaves of a pure trend must not count as a state.
                let scale = if stats::dot(&rest, &rest) > 1e-10 * rest.len() as f64 {
                    spread.deviation
                } else {
                    0.0
                };
                let rows = values.iter_mut().zip(rest).filter(|pair| pair.0.is_finite());
                rows.for_each(|(value, rest)| *value = scale * rest);
            }
        }
        shares
    }
}
