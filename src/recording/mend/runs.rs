//! Runs of one device that do not match: in their rows, in their unit, or because one was made from the others.

use super::model::{Model, OWN_SCALE, liveliness};
use super::row;
use super::track::{Row, Stretch, Track};
use crate::finding::Repair;
use crate::numeric::stats::{self, dot, standardised};
use crate::recording::series::Recording;
use crate::text::{counted, listed, significant};
use std::ops::Range;

/// The most rows by which a repeat of the input is followed as it slips.
const REACH: isize = 12;
/// Values of the states that are enough to compare runs, and the most runs of one input that are compared.
const ROWS: usize = 400;
const MOST_RUNS: usize = 64;

const FAR: f64 = 8.0;

/// A repeat that loses a whole row, input and all, is still a repeat. Its rows are lined up with the first run's.
pub fn match_inputs(recording: &mut Recording) -> Option<Repair> {
    let (trials, input) = (&recording.trials, &recording.inputs[0].values);
    let first = trials.first().filter(|first| first.len() >= OWN_SCALE && trials.len() > 1)?;
    // Changes, so that a slow wander that two inputs share does not make them alike.
    let changes = |trial: &Range<usize>| -> Vec<Row> {
        let values = &input[trial.clone()];
        let changes: Vec<f64> =
            values.iter().zip(values.iter().take(1).chain(values)).map(|(a, b)| a - b).collect();
        let changes = standardised(&changes).into_iter().zip(changes);
        changes
            .map(|(x, raw)| [if raw.is_nan() { f32::NAN } else { 4.0 * x as f32 }, 0.0, 0.0, 0.0])
            .collect()
    };
    let mut track =
        Track { seen: Vec::new(), foretold: changes(first), errors: [1.0 / 16.0, 1.0, 1.0, 1.0] };
    let shifts: Vec<isize> = (0..=REACH).flat_map(|shift| [shift, -shift]).skip(1).collect();
    let (mut picks, mut places) = (Vec::new(), Vec::new());
    for (index, trial) in trials.iter().enumerate() {
        picks.push(trial.clone().map(Some).collect::<Vec<_>>());
        if index == 0 || trial.len() < OWN_SCALE {
            continue;
        }
        track.seen = changes(trial);
        let mut stretches = track.follow(std::slice::from_ref(&(0..trial.len())), &shifts);
        stretches.retain(|stretch| stretch.shift.is_some());
        stretches.dedup_by(|next, last| {
            (next.shift == last.shift).then(|| last.rows.end = next.rows.end).is_some()
        });
        let matched: usize = stretches.iter().map(|stretch| stretch.rows.len()).sum();
        if stretches.len() < 2 || 10 * matched < 9 * trial.len().min(first.len()) {
            continue;
        }
        let (last, base) = (stretches.len() - 1, stretches[0].shift.unwrap_or(0));
        (stretches[0].rows.start, stretches[last].rows.end) = (0, trial.len());
        picks[index].clear();
        for (at, stretch @ Stretch { shift, .. }) in stretches.iter().enumerate() {
            for row in track.sure(stretch, [stretches[..at].last(), stretches.get(at + 1)]) {
                let Some(place) = row.checked_add_signed(shift.unwrap_or(0) - base) else {
                    continue;
                };
                picks[index].resize(place, None);
                picks[index].push(Some(trial.start + row));
            }
        }
        let starts = stretches[1..].iter().map(|stretch| trial.start + stretch.rows.start);
        places.extend(starts.map(|start| start - 1..start + 1));
    }
    let rows = listed(places.iter().map(|place| row(recording, place.end - 1)));
    let message = format!(
        "A repeat gains or loses whole rows against the first, near row {rows}, and was lined up with it."
    );
    (!places.is_empty()).then_some(())?;
    let repair = Repair::new("slip", message, recording, &places);
    recording.pick(&picks);
    Some(repair)
}

/// A run is in another unit if it has the first one's response once both are brought to one size, under an input of
/// one size. More noise would make it larger too, but its response would then come out weaker. A factor
/// beyond `FAR` needs no such proof.
pub fn match_units(recording: &mut Recording, model: Option<&Model>) -> Vec<Repair> {
    let trials = recording.trials.clone();
    let are_long = trials.len() > 1 && trials.iter().all(|trial| trial.len() >= OWN_SCALE);
    if !are_long {
        return Vec::new();
    }
    let response = |trial: &Range<usize>| model?.response(trial.clone());
    let usual = response(&trials[0]);
    let sizes = |recording: &Recording, trial: &Range<usize>| -> Vec<f64> {
        let all = recording.inputs[..1].iter().chain(&recording.states);
        all.map(|series| liveliness(&series.values[trial.clone()]).unwrap_or(f64::NAN)).collect()
    };
    let (first, mut each, mut places) = (sizes(recording, &trials[0]), Vec::new(), Vec::new());
    for (number, trial) in (1..).zip(&trials).skip(1) {
        let ratios = sizes(recording, trial)
            .into_iter()
            .zip(&first)
            .map(|(own, first)| libm::log(own / first));
        let (input, ratios) =
            (ratios.clone().next().unwrap_or(0.0), ratios.skip(1).collect::<Vec<_>>());
        let chance = 4.0 / (trial.len().min(trials[0].len()) as f64).sqrt();
        let known = ratios.iter().copied().filter(|ratio| ratio.is_finite());
        let Some(common) = stats::median(known.collect()) else { continue };
        let is_steady = |state: usize| {
            let values = &recording.states[state].values;
            [trial, &trials[0]]
                .iter()
                .all(|rows| stats::kurtosis(&standardised(&values[(*rows).clone()])) < 6.0)
        };
        let differs =
            |state: usize, by: f64| (ratios[state] - common).abs() > by && is_steady(state);
        let is_common = common.abs() > 0.1 + chance;
        if input.abs() > chance
            || !(is_common || (0..ratios.len()).any(|state| differs(state, 1.0)))
        {
            continue;
        }
        let is_alike = |(own, usual): (Vec<f64>, &Vec<f64>)| {
            let sizes = [dot(&own, &own), dot(usual, usual)];
            let strength = libm::log(sizes[0] / sizes[1]).abs() / 2.0;
            dot(&own, usual) > 0.7 * (sizes[0] * sizes[1]).sqrt()
                && strength < (if is_common { common.abs() / 4.0 } else { 0.1 }).min(0.3)
        };
        if common.abs() < libm::log(FAR)
            && !response(trial).zip(usual.as_ref()).is_some_and(is_alike)
        {
            continue;
        }
        let factor = |state| {
            rounded(
                if differs(state, 0.05 + chance) { ratios[state] } else { common },
                chance / 2.0,
            )
        };
        let factors: Vec<f64> = (0..ratios.len()).map(factor).collect();
        for (state, factor) in recording.states.iter_mut().zip(&factors) {
            let mut values = state.values.to_vec();
            values[trial.clone()].iter_mut().for_each(|x| *x /= factor);
            *state = state.with(values);
        }
        let [least, most] = stats::extent(factors).map(|factor| significant(factor, 3));
        let factor = if least == most { most } else { format!("{least} to {most}") };
        each.push(format!("run {number} by {factor}"));
        places.push(trial.clone());
    }
    let message =
        format!("To bring the runs to one unit, the states were divided in {}.", listed(each));
    Vec::from_iter(
        (!places.is_empty()).then(|| Repair::new("rescaled", message, recording, &places)),
    )
}

/// The factor with this logarithm, or a round one that is within `chance` of it.
pub fn rounded(logarithm: f64, chance: f64) -> f64 {
    let decade = libm::pow(10.0, (logarithm / std::f64::consts::LN_10).floor());
    let mut round = [1.0, 2.0, 5.0, 10.0].into_iter().map(|digit| digit * decade);
    round
        .find(|&round| (libm::log(round) - logarithm).abs() < chance)
        .unwrap_or(libm::exp(logarithm))
}

/// Leaves out of the `repeats` of one input each that is the mean of the others or a copy of one. It brings no noise
/// of its own, so it would raise the ceiling.
pub fn drop_derived(recording: &Recording, repeats: &mut Vec<Range<usize>>) -> Option<Repair> {
    (3..=MOST_RUNS).contains(&repeats.len()).then_some(())?;
    // The last round of a loop may be a stub.
    let steps = repeats[..repeats.len() - 1].iter().map(Range::len).min()?;
    let count = repeats.len() - usize::from(2 * repeats[repeats.len() - 1].len() < steps);
    let steps =
        repeats[..count].iter().map(Range::len).min().filter(|&steps| steps >= OWN_SCALE)?;
    let some = recording.states.iter().step_by(recording.states.len().div_ceil(8));
    let mut runs: Vec<Vec<f64>> = vec![Vec::new(); count];
    for state in some {
        let Some(size) = liveliness(&state.values[repeats[0].clone()]) else { continue };
        for step in (steps / 2..steps).take(ROWS) {
            let values = repeats[..count].iter().map(|rows| state.values[rows.start + step] / size);
            if values.clone().all(f64::is_finite) {
                runs.iter_mut().zip(values).for_each(|(run, x)| run.push(x));
            }
        }
    }
    let apart = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
    let noise = stats::extent(runs.iter().map(|run| apart(run, &runs[0])))[1];
    (runs[0].len() >= OWN_SCALE / 4 && noise > 1e-6 * runs[0].len() as f64).then_some(())?;
    let (mut dropped, mut numbers) = (Vec::new(), (1..=repeats.len()).collect::<Vec<_>>());
    for at in (0..count).rev() {
        let mean = (0..runs[0].len())
            .map(|row| runs.iter().map(|run| run[row]).sum::<f64>() / runs.len() as f64);
        let is_mean = || {
            let others = runs.iter().enumerate().filter(|run| run.0 != at);
            let nearest = stats::extent(others.map(|run| apart(run.1, &runs[at])))[0];
            apart(&runs[at], &mean.collect::<Vec<_>>()) < 0.01 * nearest
        };
        if runs.len() > 2 && (runs[..at].contains(&runs[at]) || is_mean()) {
            runs.remove(at);
            dropped.insert(0, (numbers.remove(at), repeats.remove(at)));
        }
    }
    let (numbers, places): (Vec<usize>, Vec<_>) = dropped.into_iter().unzip();
    let message = format!(
        "Left out {} ({}), being the mean of the others or a copy of one.",
        counted(numbers.len(), "repeat"),
        listed(numbers.iter().map(|number| format!("number {number}")))
    );
    (!places.is_empty()).then(|| Repair::new("run-derived", message, recording, &places))
}
