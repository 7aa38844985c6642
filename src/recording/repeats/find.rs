//! Which stretches of a recording had the same input.
//!
//! Inputs are compared by their changes from step to step, so that a rest or a slow wander that two
//! different sequences share does not make them alike.

use crate::numeric::stats::{dot, standardised};
use crate::recording::series::Recording;
use foldhash::HashMap;
use std::ops::Range;

/// The correlation from which two long stretches count as one input. A measured input falls short of 1.
const ALIKE: f64 = 0.7;
/// A shorter trial may equal another by chance.
const LEAST_STEPS: usize = 20;
const LEAST_CHANGES: f64 = 12.0;
/// Steps that are looked for elsewhere, and how many of the places that resemble them are checked.
const PROBE: usize = 128;
const PLACES: usize = 32;
/// Among many different inputs, only the first are searched for a trial that starts early or late.
const SEARCHED: usize = 16;
/// Beyond so many different inputs, a trial is compared only with one that starts with the same ups and downs.
const COMPARED: usize = 500;

/// The stretches with one input, cut so that their first rows have the same value of it.
pub type Sequence = Vec<Range<usize>>;

pub struct Found {
    pub sequences: Vec<Sequence>,
    /// The steps in one round, if a trial loops.
    pub period: Option<usize>,
    /// The most steps by which two repeats started apart.
    pub shift: usize,
}

/// `None` if no input was played twice.
pub fn find(recording: &Recording, shortest_loop: usize) -> Option<Found> {
    let changes = Changes::of(recording);
    let (mut pieces, mut period) = (Vec::new(), None);
    let mut open: Vec<_> =
        recording.trials.iter().filter(|trial| !trial.is_empty()).cloned().collect();
    // Where the pauses between rounds are uneven, the rest of a trial loops with another period.
    while let Some(trial) = open.pop() {
        let Some((steps, looping)) =
            changes.looping(&trial).filter(|found| found.0 > shortest_loop)
        else {
            pieces.push(trial);
            continue;
        };
        period = Some(steps);
        let rounds = looping.clone().step_by(steps).map(|row| row..looping.end.min(row + steps));
        pieces.extend(rounds);
        let outside = [trial.start..looping.start, looping.end..trial.end];
        open.extend(outside.into_iter().filter(|rows| changes.is_driven(rows)));
    }
    pieces.sort_by_key(|rows| rows.start);

    // Each piece, with the steps by which it starts after the first of its sequence.
    let mut sequences: Vec<Vec<(Range<usize>, isize)>> = Vec::new();
    let mut by_start = HashMap::default();
    for piece in pieces {
        let start = changes.signs(&piece);
        let mut known = (0..sequences.len().min(COMPARED)).chain(by_start.get(&start).copied());
        let same = known.find_map(|index| {
            Some((index, changes.lateness(&sequences[index][0].0, &piece, index < SEARCHED)?))
        });
        match same {
            Some((index, late)) => sequences[index].push((piece, late)),
            None => {
                by_start.insert(start, sequences.len());
                sequences.push(vec![(piece, 0)]);
            }
        }
    }
    sequences.iter().any(|pieces| pieces.len() > 1).then_some(())?;
    let mut shift = 0;
    let aligned = sequences.into_iter().map(|pieces| {
        let latest = pieces.iter().map(|piece| piece.1).max().unwrap_or(0);
        let cut = pieces.into_iter().map(|(rows, late)| {
            shift = shift.max(latest.abs_diff(late));
            rows.start + latest.abs_diff(late)..rows.end
        });
        cut.filter(|rows| !rows.is_empty()).collect()
    });
    Some(Found { sequences: aligned.collect(), period, shift })
}

/// Of each input: of about unit size in every trial, without outliers, and 0 at gaps.
struct Changes(Vec<Vec<f64>>);

impl Changes {
    fn of(recording: &Recording) -> Self {
        let changes = recording.inputs.iter().map(|input| {
            let trials = recording.trials.iter().flat_map(|trial| {
                let values = &input.values[trial.clone()];
                let before = values.iter().take(1).chain(values);
                let changes = values.iter().zip(before).map(|(x, before)| x / 2.0 - before / 2.0);
                let mut changes = standardised(&changes.collect::<Vec<_>>());
                changes.iter_mut().for_each(|change| *change = change.clamp(-3.0, 3.0));
                standardised(&changes)
            });
            trials.collect()
        });
        Self(changes.collect())
    }

    fn signs(&self, rows: &Range<usize>) -> Vec<bool> {
        let changes = &self.0[0][rows.clone()];
        changes.iter().take(2 * LEAST_STEPS).map(|&change| change > changes[0]).collect()
    }

    fn is_driven(&self, rows: &Range<usize>) -> bool {
        let values = &self.0[0][rows.clone()];
        rows.len() >= PROBE && dot(values, values) > 0.25 * rows.len() as f64
    }

    /// Whether every input is the same for so many steps from two rows, beyond all chance.
    fn agree(&self, rows: [usize; 2], steps: usize) -> bool {
        if steps < LEAST_STEPS {
            return false;
        }
        let least = (8.5 / (steps as f64).sqrt()).tanh().max(ALIKE);
        // Most pairs differ, which their first steps show.
        let looks = [(steps.min(PROBE), 0.3), (steps, least)];
        let agrees = |input: &Vec<f64>| {
            looks.iter().all(|&(steps, least)| {
                let [a, b] = rows.map(|row| &input[row..][..steps]);
                let (both, power) = (dot(a, b), dot(a, a) + dot(b, b));
                2.0 * both > least * power || (steps == PROBE && power < 0.5 * steps as f64)
            })
        };
        self.0.iter().all(agrees)
    }

    /// The same, for stretches that were picked because they look alike. A few large changes line up
    /// somewhere by chance, so there must be many.
    fn agree_often(&self, rows: [usize; 2], steps: usize) -> bool {
        let changes = &self.0[0][rows[0]..][..steps];
        let fourth: f64 = changes.iter().map(|change| change.powi(4)).sum();
        dot(changes, changes).powi(2) > LEAST_CHANGES * fourth && self.agree(rows, steps)
    }

    /// The first rows `within` some from which the first input resembles the `probe`.
    fn places(&self, probe: usize, within: Range<usize>) -> impl Iterator<Item = usize> {
        let (input, probe) = (&self.0[0], &self.0[0][probe..][..PROBE]);
        let power = dot(probe, probe);
        let resembles = move |&row: &usize| {
            let other = &input[row..][..PROBE];
            let both = 2.0 * dot(probe, other);
            both > ALIKE * power && both > ALIKE * (power + dot(other, other))
        };
        (within.start..(within.end + 1).saturating_sub(PROBE)).filter(resembles).take(PLACES)
    }

    /// By how many steps a `piece` starts later in the input than a `known` one, if they share it.
    fn lateness(&self, known: &Range<usize>, piece: &Range<usize>, search: bool) -> Option<isize> {
        let shorter = known.len().min(piece.len());
        if self.agree([known.start, piece.start], shorter) {
            return Some(0);
        }
        (search && shorter > 2 * PROBE).then_some(())?;
        let middle = (piece.len() - PROBE) / 2;
        let places = self.places(piece.start + middle, known.clone());
        places.map(|row| (row - known.start) as isize - middle as isize).find(|&late| {
            let rows = [known.start + late.max(0) as usize, piece.start + (-late).max(0) as usize];
            let shared = (known.end - rows[0]).min(piece.end - rows[1]);
            2 * shared >= shorter && self.agree_often(rows, shared)
        })
    }

    /// The steps after which a trial's input comes again, and the rows on which it does.
    fn looping(&self, trial: &Range<usize>) -> Option<(usize, Range<usize>)> {
        (trial.len() > 2 * PROBE).then_some(())?;
        let probes = [8, 3].map(|part| trial.start + trial.len() / part);
        let periods = |probe| self.places(probe, probe + 1..trial.end).map(move |row| row - probe);
        probes.into_iter().flat_map(periods).find_map(|period| {
            let again = self.repeating(trial, period);
            let is_long = again.len() >= PROBE.max(period / 5);
            (is_long && self.agree_often([again.start, again.start + period], again.len()))
                .then_some((period, again.start..again.end + period))
        })
    }

    /// The stretch of a trial that best matches what comes a `period` later. A rest, or another drive,
    /// may come before it and after it.
    fn repeating(&self, trial: &Range<usize>, period: usize) -> Range<usize> {
        let (input, last) = (&self.0[0], trial.end - period);
        let (mut start, mut sum, mut best) = (trial.start, 0.0, (0.0, trial.start..trial.start));
        for row in trial.start..last {
            let (a, b) = (input[row], input[row + period]);
            sum += a * b - (a * a + b * b) / 4.0;
            if sum <= 0.0 {
                (start, sum) = (row + 1, 0.0);
            } else if sum > best.0 {
                best = (sum, start..row + 1);
            }
        }
        // The ends are uncertain by a few steps. The washout covers the first one.
        let Range { start, end } = best.1;
        let start = if start < trial.start + LEAST_STEPS { trial.start } else { start };
        let is_whole = last - end < 3;
        start..if is_whole { last } else { end.saturating_sub(5).max(start) }
    }
}
