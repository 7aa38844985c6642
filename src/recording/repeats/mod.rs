//! Runs that had the same input, and their mean.
//!
//! What a search has not found is the same in every repeat, so pooling their rows would turn it into
//! false terms. The recording that is analysed therefore has one trial for each distinct input, which
//! holds the mean over its repeats.

mod find;
pub mod unstacked;
pub mod whitened;

use super::mend::Findings;
use super::series::{Recording, Series};
use crate::error::{Result, refuse};
use crate::text::at_most;
use crate::text::counted;
use find::Sequence;
use std::ops::Range;

/// Steps from which a run's level says more about the apparatus than about its input.
const LONG: usize = 500;

pub struct Repeats<'a> {
    /// All rows as they were recorded. Each repeat is a trial.
    pub runs: Recording<'a>,
    /// The rows of each repeat, for each trial of the mean.
    pub sequences: Vec<Sequence>,
    /// The rows of the mean that each of them makes.
    pub trials: Vec<Range<usize>>,
    /// For each row of the mean, how many repeats have all states there.
    pub counts: Vec<u32>,
    /// For each row of the runs, whether it has all states.
    pub complete: Vec<bool>,
    /// What was subtracted from each state in each of the runs' trials.
    pub offsets: Vec<Vec<f64>>,
    /// The steps in one round, if a record loops.
    pub period: Option<usize>,
    /// The most steps by which two repeats started apart.
    pub shift: usize,
}

/// One repeat.
#[derive(Clone)]
pub struct Repeat {
    /// Its place among the runs' trials.
    pub index: usize,
    /// Its rows in the runs, and the row of the mean that the first of them goes into.
    pub rows: Range<usize>,
    pub first: usize,
}

impl Repeat {
    /// Each of its rows, with the row of the mean.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        self.rows.clone().zip(self.first..)
    }
}

impl<'a> Repeats<'a> {
    /// If any input was played twice, this replaces the `recording` by the mean. With `only`, it keeps
    /// just that repeat of each input, counted from 1.
    pub fn take(
        recording: &mut Recording<'a>,
        only: Option<u32>,
        shortest_loop: usize,
        findings: Option<&mut Findings>,
    ) -> Result<Option<Self>> {
        let found = find::find(recording, shortest_loop);
        let most = found.iter().flat_map(|found| &found.sequences).map(Vec::len).max().unwrap_or(1);
        if let Some(only) = only.filter(|&only| !(1..=most).contains(&(only as usize))) {
            refuse!(
                "There is no repeat {only}: the recording has {} of its input.", counted(most, "run");
                "choose {}", at_most(most)
            );
        }
        let Some(find::Found { mut sequences, period, shift }) = found else { return Ok(None) };
        if let Some(findings) = findings.filter(|_| only.is_none()) {
            sequences.iter_mut().for_each(|repeats| findings.repeats(recording, repeats));
        }
        if let Some(only) = only {
            let chosen = sequences.iter().filter_map(|repeats| repeats.get(only as usize - 1));
            sequences = chosen.map(|rows| vec![rows.clone()]).collect();
        }
        let mut trials: Vec<Range<usize>> = Vec::new();
        for repeats in &sequences {
            let start = trials.last().map_or(0, |trial| trial.end);
            trials.push(start..start + repeats.iter().map(Range::len).max().unwrap_or(0));
        }
        let runs = Recording {
            inputs: std::mem::take(&mut recording.inputs),
            states: std::mem::take(&mut recording.states),
            trials: sequences.concat(),
            step: recording.step,
            unit: recording.unit,
            origins: recording.origins.take(),
        };
        let (complete, (counts, offsets)) = (runs.complete(&runs.states), Default::default());
        let mut repeats =
            Self { runs, sequences, trials, counts, complete, offsets, period, shift };
        repeats.counts = repeats.count(&repeats.complete);
        let mut origins = vec![0; repeats.counts.len()];
        for (row, place) in repeats.by_input().iter().flatten().rev().flat_map(Repeat::pairs) {
            origins[place] = repeats.runs.origin(row);
        }
        recording.origins = Some(origins);
        recording.trials.clone_from(&repeats.trials);
        recording.inputs = repeats.runs.inputs.iter().map(|input| repeats.input(input)).collect();
        repeats.average(recording, &vec![true; recording.rows()]);
        Ok(only.is_none().then_some(repeats))
    }

    /// The repeats of each input.
    pub fn by_input(&self) -> Vec<Vec<Repeat>> {
        let mut indices = 0..;
        let of_input = |(repeats, trial): (&Sequence, &Range<usize>)| {
            let repeat = |(rows, index): (&Range<usize>, usize)| Repeat {
                index,
                rows: rows.clone(),
                first: trial.start,
            };
            repeats.iter().zip(&mut indices).map(repeat).collect()
        };
        self.sequences.iter().zip(&self.trials).map(of_input).collect()
    }

    /// For each row of the runs, the flag of its row in the mean.
    pub fn spread_out(&self, flags: &[bool]) -> Vec<bool> {
        let mut all = vec![false; self.runs.rows()];
        for (row, place) in self.by_input().iter().flatten().flat_map(Repeat::pairs) {
            all[row] = flags[place] && self.complete[row];
        }
        all
    }

    fn count(&self, present: &[bool]) -> Vec<u32> {
        let mut counts = vec![0; self.trials.last().map_or(0, |trial| trial.end)];
        for (row, place) in self.by_input().iter().flatten().flat_map(Repeat::pairs) {
            counts[place] += u32::from(present[row]);
        }
        counts
    }

    fn input(&self, input: &Series) -> Series<'static> {
        let present: Vec<bool> = input.values.iter().map(|x| x.is_finite()).collect();
        let offsets = vec![0.0; self.runs.trials.len()];
        input.with(self.mean(&input.values, &offsets, &present, u32::MAX))
    }

    /// Sets the states of the `mean`, from repeats that are each centred on its `usable` rows.
    pub fn average(&mut self, mean: &mut Recording, usable: &[bool]) {
        let (usable, repeats) = (self.spread_out(usable), self.by_input());
        let states = self.runs.states.iter();
        self.offsets = states.map(|state| offsets(&state.values, &repeats, &usable)).collect();
        let states = self.states(u32::MAX).into_iter().enumerate();
        let keeping = |(index, state): (usize, Series<'static>)| match mean.states.get(index) {
            Some(earlier) => Series { recorded: earlier.recorded.to_vec().into(), ..state },
            None => state,
        };
        mean.states = states.map(keeping).collect();
    }

    /// The states on the rows of the mean, from the first `most` repeats that have each row.
    pub fn states(&self, most: u32) -> Vec<Series<'static>> {
        let state = |(state, offsets): (&Series, &Vec<f64>)| {
            state.with(self.mean(&state.values, offsets, &self.complete, most))
        };
        self.runs.states.iter().zip(&self.offsets).map(state).collect()
    }

    /// A running mean, which is exact where the repeats are equal.
    fn mean(&self, values: &[f64], offsets: &[f64], present: &[bool], most: u32) -> Vec<f64> {
        let (mut mean, mut counts) =
            (vec![f64::NAN; self.counts.len()], vec![0; self.counts.len()]);
        for repeat in self.by_input().iter().flatten() {
            for (row, place) in repeat.pairs().filter(|pair| present[pair.0]) {
                let (value, count) = (values[row] - offsets[repeat.index], &mut counts[place]);
                *count += 1;
                match *count {
                    1 => mean[place] = value,
                    count if count <= most => {
                        mean[place] += (value - mean[place]) / f64::from(count)
                    }
                    _ => {}
                }
            }
        }
        mean
    }
}

/// How far each repeat lies from the others of its input, on the rows that it shares with the longest.
/// Long runs of different inputs are brought to one level too.
fn offsets(values: &[f64], by_input: &[Vec<Repeat>], usable: &[bool]) -> Vec<f64> {
    let mean = |terms: &mut dyn Iterator<Item = f64>| {
        let (count, sum) = terms.fold((0.0, 0.0), |(count, sum), x| (count + 1.0, sum + x));
        sum / f64::max(count, 1.0)
    };
    let (mut offsets, mut level) = (Vec::new(), None);
    for repeats in by_input {
        let longest = repeats.iter().map(|repeat| &repeat.rows).max_by_key(|rows| rows.len());
        let longest = longest.cloned().unwrap_or_default();
        let apart = repeats.iter().map(|repeat| {
            let rows = repeat.rows.clone().zip(longest.clone());
            let shared = rows.filter(|&(row, other)| usable[row] && usable[other]);
            mean(&mut shared.map(|(row, other)| values[row] - values[other]))
        });
        let apart: Vec<f64> = apart.collect();
        let mut centre = mean(&mut apart.iter().copied());
        let rows = longest.filter(|&row| usable[row]);
        if repeats.len() > 1 && rows.clone().count() >= LONG {
            let own = mean(&mut rows.map(|row| values[row])) + centre;
            centre -= own - *level.get_or_insert(own);
        }
        offsets.extend(apart.iter().map(|offset| offset - centre));
    }
    offsets
}
