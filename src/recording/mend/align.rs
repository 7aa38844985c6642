//! States that slip against the input: a row is lost or doubled, a run starts late, two clocks run apart.

use super::model::{Model, is_random};
use super::track::{MOST_SHIFTS, Row, Stretch, Track};
use super::{change, row};
use crate::finding::Repair;
use crate::numeric::stats;
use crate::numeric::symmetric::Axes;
use crate::numeric::vector::add_scaled;
use crate::recording::series::Recording;
use crate::text::{counted, listed};
use std::ops::Range;

/// The lags that foretell a row, and the rounds of aligning and fitting.
const TAPS: usize = 24;
const ROUNDS: usize = 8;
/// No direction is trusted to be foretold better than this share of its variance.
const LEAST_ERROR: f64 = 0.1;

/// The states of a `model` beside what so many `taps` of a `fitted` one foretell, in the directions that those explain best.
fn track(model: &Model, fitted: &Model, taps: usize) -> Option<Track> {
    let (rows, weights) = (model.has_states.len(), fitted.weights(taps));
    let taps = &fitted.taps[..taps.min(fitted.taps.len())];
    let axes = Axes::of_any(&(&weights * weights.transpose())).ok()?;
    let directions = axes.scaled(|_| Some(1.0));
    let blank = |present: &[bool]| {
        present.iter().map(|&has| [if has { 0.0 } else { f32::NAN }; 4]).collect()
    };
    let (mut seen, mut foretold): (Vec<Row>, Vec<Row>) =
        (blank(&model.has_states), vec![[0.0; 4]; rows]);
    let mut errors = [1.0; 4];
    for (at, axis) in stats::falling(&axes.variances).into_iter().take(errors.len()).enumerate() {
        errors[at] = (1.0 - axes.variances[axis]).max(LEAST_ERROR) as f32;
        let direction = directions.column(axis) / f64::from(errors[at]).sqrt();
        let (mut own, mut wanted) = (vec![0.0; rows], vec![0.0; rows]);
        for (state, &weight) in model.states.iter().zip(&direction) {
            add_scaled(&mut own, weight as f32, state);
        }
        let sources = taps.iter().flat_map(|tap| model.inputs.iter().map(|input| (tap.lag, input)));
        for ((lag, input), weights) in sources.zip(weights.column_iter()) {
            let [later, earlier] = [lag.max(0), (-lag).max(0)].map(|rows| rows as usize);
            add_scaled(&mut wanted[later..], weights.dot(&direction) as f32, &input[earlier..]);
        }
        seen.iter_mut().zip(own).for_each(|(row, x)| row[at] += x);
        foretold.iter_mut().zip(wanted).for_each(|(row, x)| row[at] = x);
    }
    for (row, foretold) in foretold.iter_mut().enumerate() {
        let source = row.checked_add_signed(-taps[0].lag).and_then(|row| model.has_inputs.get(row));
        foretold[0] += if source == Some(&true) { 0.0 } else { f32::NAN };
    }
    Some(Track { seen, foretold, errors })
}

/// Stretches with a shift each. Rows that fit none keep that of their neighbour.
fn settled(stretches: Vec<Stretch>, trials: &[Range<usize>]) -> Vec<Vec<Stretch>> {
    let mut last = stretches.iter().find_map(|stretch| stretch.shift);
    let mut stretches = stretches.into_iter().peekable();
    let of_trial = |trial: &Range<usize>| {
        let own: Vec<_> =
            std::iter::from_fn(|| stretches.next_if(|next| next.rows.end <= trial.end)).collect();
        last = own.iter().find_map(|stretch| stretch.shift).or(last);
        let mut merged: Vec<Stretch> = Vec::new();
        for Stretch { rows, shift } in own {
            last = shift.or(last);
            match merged.last_mut().filter(|before| before.shift == last) {
                Some(before) => before.rows.end = rows.end,
                None => merged.push(Stretch { rows, shift: last }),
            }
        }
        merged
    };
    trials.iter().map(of_trial).collect()
}

fn shift(stretch: &Stretch) -> isize {
    stretch.shift.unwrap_or(0)
}

/// For each row, the row of the states that belongs there, if all are moved by `base` less than they ask for.
fn sources(track: &Track, stretches: &[Vec<Stretch>], base: isize) -> Vec<Option<usize>> {
    let mut sources = vec![None; track.seen.len()];
    for own in stretches.iter().filter(|own| !own.is_empty()) {
        let trial = own[0].rows.start..own[own.len() - 1].rows.end;
        for (at, stretch) in own.iter().enumerate() {
            for row in track.sure(stretch, [own[..at].last(), own.get(at + 1)]) {
                let place = row.checked_add_signed(shift(stretch) - base);
                place
                    .filter(|place| trial.contains(place))
                    .inspect(|&place| sources[place] = Some(row));
            }
        }
    }
    sources
}

/// Aligns each stretch with the response, and fits the response to the aligned ones, until the two agree.
pub fn slips(recording: &mut Recording, model: &Model) -> Vec<Repair> {
    let (trials, peak) = (&recording.trials, model.taps[0].lag);
    let mut shifts: Vec<isize> = vec![0, -1, 1, -2, 2];
    let add = |shifts: &mut Vec<isize>, shift: isize| {
        shifts.extend((!shifts.contains(&shift) && shifts.len() < MOST_SHIFTS).then_some(shift));
    };
    (3..12)
        .filter(|_| model.is_of_part)
        .for_each(|step| [-step, step].into_iter().for_each(|step| add(&mut shifts, step)));
    model.echoes().into_iter().take(MOST_SHIFTS / 2).for_each(|lag| add(&mut shifts, peak - lag));
    // The peak alone belongs to one alignment, where the whole response may be a blend of several.
    let mut track_now = track(model, model, 1);
    let (mut stretches, mut aligned) = (Vec::new(), None::<Model>);
    for round in 0..ROUNDS {
        let Some(now) = &track_now else { return Vec::new() };
        let mut found = now.follow(trials, &shifts);
        // A short stretch that has slipped far shows its echo only when it is looked at alone.
        let lost = found.iter().filter(|stretch| round > 0 && stretch.shift.is_none());
        let mut alone = vec![None; model.has_states.len()];
        lost.flat_map(|stretch| stretch.rows.clone()).for_each(|row| alone[row] = Some(row));
        if let Some(lost) = alone.iter().any(Option::is_some).then(|| model.moved(&alone)).flatten()
        {
            let peak = aligned.as_ref().unwrap_or(model).taps[0].lag;
            (-2..=2).for_each(|step| add(&mut shifts, peak - lost.taps[0].lag + step));
            found = now.follow(trials, &shifts);
        }
        let found = settled(found, trials);
        let mut used: Vec<isize> = found.iter().flatten().map(shift).collect();
        used.dedup();
        if round > 0 && (used.len() == 1 || found == stretches) {
            aligned = aligned.filter(|_| used.len() > 1);
            break;
        }
        aligned = if used.len() > 1 { model.moved(&sources(now, &found, 0)) } else { None };
        // After several slips there may be many more.
        for step in 1..=if used.len() > 2 { 10 } else { 2 } {
            used.iter().for_each(|used| {
                [-step, step].into_iter().for_each(|step| add(&mut shifts, used + step))
            });
        }
        (track_now, stretches) = (track(model, aligned.as_ref().unwrap_or(model), TAPS), found);
    }
    let Some((aligned, track)) = aligned.zip(track_now) else { return Vec::new() };
    let is_better = match model.is_of_part {
        true => aligned.taps[0].power > 0.5 * model.taps[0].power,
        false => {
            aligned.information() > model.information()
                && aligned.taps[0].power > model.taps[0].power
        }
    };
    if !is_better
        || change::find(recording, &aligned).is_some_and(|change| change.is_large())
        || !is_random(recording)
    {
        return Vec::new();
    }

    // Most runs are taken to start right.
    let starts: Vec<isize> = stretches.iter().filter_map(|own| own.first().map(shift)).collect();
    let count = |start: &isize| starts.iter().take(100).filter(|&other| other == start).count();
    let base = starts.iter().take(100).rev().copied().max_by_key(count).unwrap_or(0);
    let repairs = described(recording, &stretches, base);
    recording.move_states(&sources(&track, &stretches, base));
    repairs
}

fn described(recording: &Recording, stretches: &[Vec<Stretch>], base: isize) -> Vec<Repair> {
    let mut repairs = Vec::new();
    let slips: Vec<&[Stretch]> = stretches.iter().flat_map(|own| own.windows(2)).collect();
    if !slips.is_empty() {
        let each = slips.iter().map(|pair| {
            let steps = shift(&pair[1]) - shift(&pair[0]);
            let verb = if steps > 0 { "lose" } else { "gain" };
            let near = row(recording, pair[1].rows.start);
            format!("{verb} {} near row {near}", counted(steps.unsigned_abs(), "step"))
        });
        let message =
            format!("The states {}, and were realigned with the input from there.", listed(each));
        let places: Vec<_> =
            slips.iter().map(|pair| pair[1].rows.start - 1..pair[1].rows.start + 1).collect();
        repairs.push(Repair::new("slip", message, recording, &places));
    }
    let firsts = (1..).zip(stretches).filter_map(|(number, own)| Some((number, own.first()?)));
    let odd: Vec<(usize, &Stretch)> = firsts.filter(|run| shift(run.1) != base).collect();
    if !odd.is_empty() {
        let each = odd.iter().map(|(number, first)| {
            let steps = shift(first) - base;
            let side = if steps > 0 { "early" } else { "late" };
            format!("{} {side} in run {number}", counted(steps.unsigned_abs(), "step"))
        });
        let message =
            format!("The states are {}, and were realigned with the other runs.", listed(each));
        let places: Vec<_> = odd.iter().map(|run| run.1.rows.clone()).collect();
        repairs.push(Repair::new("run-realigned", message, recording, &places));
    }
    repairs
}
