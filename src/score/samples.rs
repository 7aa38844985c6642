//! The rows on which readouts are trained and tested, and the states and inputs on them.

use crate::error::{Result, refuse};
use crate::finding::Warning;
use crate::input::serial::{self, Dependence};
use crate::numeric::Matrix;
use crate::numeric::stats::{Spread, correlation, standardised};
use crate::recording::prepare::Prepared;
use crate::recording::series::{Recording, Series};
use crate::recording::transient::transient;
use crate::text::{counted, grouped};

/// The last values of each input that the baseline, a linear filter, has in place of the device.
pub const TAPS: usize = 32;
pub const LEAST: usize = 60;
/// Values of the states that are used, which bounds the time and the memory.
const MOST_VALUES: usize = 10_000_000;
const MOST_ROWS: usize = 100_000;
/// The longest delay of the memory curve, unless the states recall more.
const MEMORY: usize = 100;
/// Rows that are spared at the end of a long trial, so that short forecasts have the same samples as other tasks.
const AHEAD: usize = 10;

pub struct Samples<'a> {
    pub recording: &'a Recording<'a>,
    /// Those of one run, unless repeats are to be averaged, and without the constant ones.
    pub states: Vec<Series<'a>>,
    pub rows: Vec<usize>,
    /// Every row that has an input and all states.
    pub complete: Vec<usize>,
    /// The longest delay of the memory curve. The `rows` have it, unless a shorter washout was given.
    pub horizon: usize,
    washout: usize,
    is_cut: bool,
    is_one_run: bool,
}

impl<'a> Samples<'a> {
    /// The memory curve is to `reach` at least this delay, if the record allows it.
    pub fn new(prepared: &'a Prepared<'a>, reach: usize) -> Result<Self> {
        let (recording, repeats) = (&prepared.recording, prepared.unaveraged());
        let length = recording.trials.iter().map(|trial| trial.len()).max().unwrap_or(0);
        let remembers = prepared.settings.memoryless != Some(true);
        let usual =
            (length / 20).clamp(TAPS, MEMORY).max(reach).min(length / 4) * usize::from(remembers);
        let given = prepared.settings.washout.map(|rows| (rows as usize).div_ceil(prepared.hold));
        let washout = given.unwrap_or(if remembers {
            transient(prepared.runs(), false).max(usual)
        } else {
            0
        });
        let horizon = washout.min(MEMORY).max(usual).min(length / 4) * usize::from(remembers);
        let ahead = if remembers && length >= 20 * AHEAD { AHEAD } else { 0 };

        let mut states =
            repeats.map_or_else(|| recording.states.clone(), |repeats| repeats.states(1));
        let (has_input, has_states) =
            (recording.complete(&recording.inputs), recording.complete(&states));
        let mut rows = Vec::new();
        for trial in &recording.trials {
            let mut history = 0;
            for row in trial.clone() {
                history = if has_input[row] { history + 1 } else { 0 };
                let is_inside = row - trial.start >= washout && row + ahead < trial.end;
                rows.extend(
                    (is_inside && history > horizon.min(washout) && has_states[row]).then_some(row),
                );
            }
        }
        let most = MOST_ROWS.min(MOST_VALUES / states.len());
        let is_cut = rows.len() > most;
        rows.truncate(most);
        if rows.len() < LEAST {
            let once = if prepared.repeats.is_some() {
                ", if the rounds of its input count once,"
            } else {
                ""
            };
            refuse!(
                "Too few rows: {} are left{once} after gaps and a washout of {}. At least {LEAST} are needed to train \
                 readouts and test them.", rows.len(), counted(washout, "step");
                "record for longer";
                Washout: "shorten the washout"
            );
        }
        states.retain(|state| Spread::of(rows.iter().map(|&row| state.values[row])).is_some());
        if states.is_empty() {
            refuse!(
                "Every state is constant after the washout, so there is nothing to score.";
                "check that the input reaches the system"
            );
        }
        let complete = (0..recording.rows()).filter(|&row| has_input[row] && has_states[row]);
        let complete = complete.take(most + washout).collect();
        Ok(Self {
            recording,
            states,
            rows,
            complete,
            horizon,
            washout,
            is_cut,
            is_one_run: repeats.is_some(),
        })
    }

    pub fn input(&self) -> &[f64] {
        &self.recording.inputs[0].values
    }

    pub fn states_on(&self, rows: &[usize]) -> Matrix {
        gathered(self.states.iter().map(|state| &*state.values), rows)
    }

    /// Each input at these delays. A value from before its trial is NaN.
    pub fn taps_on(&self, rows: &[usize], delays: &[usize], inputs: usize) -> Matrix {
        let inputs = &self.recording.inputs[..inputs.min(self.recording.inputs.len())];
        let trials = &self.recording.trials;
        let start = |row: usize| trials[trials.partition_point(|trial| trial.end <= row)].start;
        let ages: Vec<usize> = rows.iter().map(|&row| row - start(row)).collect();
        Matrix::from_fn(rows.len(), delays.len() * inputs.len(), |t, j| {
            let (delay, input) = (delays[j / inputs.len()], &inputs[j % inputs.len()]);
            if delay <= ages[t] { input.values[rows[t] - delay] } else { f64::NAN }
        })
    }

    pub fn dependence(&self) -> Option<Dependence> {
        self.recording.inputs.iter().find_map(|input| {
            let present: Vec<f64> =
                input.values.iter().copied().filter(|x| x.is_finite()).collect();
            serial::dependence(&standardised(&present))
        })
    }

    /// What the present input alone recalls of its past, beyond chance.
    pub fn own_memory(&self) -> f64 {
        let on_rows = |values: &[f64]| {
            standardised(&self.rows.iter().map(|&row| values[row]).collect::<Vec<_>>())
        };
        let (present, chance) = (on_rows(self.input()), (self.rows.len() as f64).recip());
        let shares = (1..=self.horizon).map(|delay| {
            correlation(&present, &on_rows(&delayed(self.input(), self.recording, delay)), 0)
                .powi(2)
                - chance
        });
        shares.sum::<f64>().max(0.0)
    }

    pub fn shortage(&self) -> Option<Warning> {
        (self.rows.len() < 2 * self.states.len()).then(|| {
            let message = format!(
                "There are only {} for {}, so the readouts are poorly trained and the errors are higher than they need \
                 be. Record more of a drive that does not come round again.",
                counted(self.rows.len(), "sample"),
                counted(self.states.len(), "state")
            );
            Warning::new("too-few-samples", message)
        })
    }

    pub fn notes(&self) -> Vec<String> {
        let first =
            format!("Only the first {} samples were used.", grouped(self.rows.len() as u64));
        let notes = [
            (self.washout > 0).then(|| {
                format!(
                    "The washout drops the first {} of each trial.",
                    counted(self.washout, "step")
                )
            }),
            self.is_cut.then_some(first),
            self.is_one_run.then(|| {
                "The input was repeated, and the scores are those of its first run.".into()
            }),
        ];
        notes.into_iter().flatten().collect()
    }
}

/// Rows × series.
pub fn gathered<'a>(series: impl ExactSizeIterator<Item = &'a [f64]>, rows: &[usize]) -> Matrix {
    let width = series.len();
    Matrix::from_iterator(
        rows.len(),
        width,
        series.flat_map(|values| rows.iter().map(|&row| values[row])),
    )
}

/// So many steps later, with gaps where a trial begins.
pub fn delayed(values: &[f64], recording: &Recording, steps: usize) -> Vec<f64> {
    let rows =
        recording.trials.iter().flat_map(|trial| trial.clone().map(|row| (trial.start, row)));
    rows.map(|(start, row)| if row >= start + steps { values[row - steps] } else { f64::NAN })
        .collect()
}
