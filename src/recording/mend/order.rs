//! Rows that were saved twice, or out of order.

use super::{ranges, row};
use crate::finding::Repair;
use crate::numeric::stats;
use crate::recording::series::Recording;
use crate::table::timeline::{self, DAY};
use crate::table::{Column, Content};
use crate::text::counted;
use std::borrow::Cow;

/// More copies of one row are a pause.
const MOST_COPIES: usize = 4;

/// Times that can be compared, for each row of the table. Written ones are times of day, which run on past midnight.
pub fn stamps(column: &Column) -> Option<Cow<'_, [f64]>> {
    if column.content == Content::Numbers {
        return Some(Cow::from(&column.values));
    }
    let mut last = column.stamps.iter().copied().find(|stamp| stamp.is_finite())?;
    let stamps = column.stamps.iter().map(|&stamp| {
        let stamp = stamp + DAY * ((last - stamp) / DAY).round();
        last = if stamp.is_finite() { stamp } else { last };
        stamp
    });
    let stamps: Vec<f64> = stamps.collect();
    // With steps of hours, the time of day does not tell which way they go.
    let steps =
        stamps.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|step| step.is_finite());
    (stats::median(steps.collect())? < DAY / 24.0).then_some(stamps.into())
}

/// A row is a copy if it equals the one above, in a recording where equal stamps or inputs do not occur otherwise.
pub fn drop_doubles(recording: &mut Recording, stamps: Option<&[f64]>) -> Option<Repair> {
    let input = &recording.inputs[0].values;
    let is_copy = |&row: &usize| {
        let mut all = recording.inputs.iter().chain(&recording.states);
        all.all(|series| series.values[row] == series.values[row - 1])
    };
    let key = |row: usize| stamps.map_or(input[row], |stamps| stamps[recording.origin(row)]);
    let later = recording.trials.iter().flat_map(|trial| trial.start + 1..trial.end);
    let equal: Vec<usize> = later.filter(|&row| key(row) == key(row - 1)).collect();
    let copies: Vec<usize> = equal.iter().copied().filter(is_copy).collect();
    let mut places = ranges(&copies);
    places.retain(|place| place.len() <= MOST_COPIES);
    let count: usize = places.iter().map(|place| place.len()).sum();
    let by_chance = input.windows(3).filter(|three| three[0] == three[2] && three[0] != three[1]);
    let is_clear = stamps.is_some() || (count > 20 * by_chance.count() && 3 * count < input.len());
    (count > 0 && is_clear && 10 * copies.len() >= 9 * equal.len()).then_some(())?;

    let message = format!(
        "Left out {} that had been saved twice, first on row {}.",
        counted(count, "row"),
        row(recording, places[0].start)
    );
    let repair = Repair::new("rows-doubled", message, recording, &places);
    let mut is_kept = vec![true; input.len()];
    places.into_iter().for_each(|place| is_kept[place].fill(false));
    let trials = recording.trials.iter().map(|rows| rows.clone().filter(|&row| is_kept[row]));
    recording.pick(&trials.map(|rows| rows.map(Some).collect()).collect::<Vec<_>>());
    Some(repair)
}

/// Puts each trial in the order of its stamps. Stamps that come again belong to another run, which stays as it is.
pub fn sort(recording: &mut Recording, stamps: &[f64]) -> Option<Repair> {
    let stamp = |step: usize| stamps[recording.origin(step)];
    let (mut places, mut is_reversed) = (Vec::new(), false);
    let mut sorted = |trial: &std::ops::Range<usize>| {
        let stamped = trial.clone().filter(|&step| stamp(step).is_finite());
        let pairs = stamped.clone().zip(stamped.clone().skip(1));
        let falls: Vec<usize> = pairs.filter(|p| stamp(p.1) < stamp(p.0)).map(|p| p.1).collect();
        (!falls.is_empty()).then_some(())?;
        let mut order: Vec<usize> = stamped.collect();
        let rises = order.windows(2).filter(|pair| stamp(pair[1]) > stamp(pair[0])).count();
        let falls_mostly = falls.len() > 20 * rises;
        if falls_mostly {
            order.reverse();
        }
        let mut by_time = order.clone();
        by_time.sort_by(|&a, &b| stamp(a).total_cmp(&stamp(b)));
        // A counter that rolls over looks like two halves in the wrong order.
        let mut moves = by_time.iter().zip(&order).map(|(a, b)| a.abs_diff(*b));
        moves.all(|rows| rows <= trial.len() / 10).then_some(())?;
        let times: Vec<f64> = by_time.iter().map(|&step| stamp(step)).collect();
        let rows = match on_grid(&times) {
            Some(slots) => {
                let mut rows = vec![None; slots[slots.len() - 1] + 1];
                slots.into_iter().zip(by_time).for_each(|(slot, step)| rows[slot] = Some(step));
                rows
            }
            None if falls_mostly => trial.clone().rev().map(Some).collect(),
            None => return None,
        };
        is_reversed |= falls_mostly;
        places.extend(ranges(&falls).into_iter().filter(|_| !falls_mostly));
        Some(rows)
    };
    let sorted: Vec<Option<Vec<Option<usize>>>> =
        recording.trials.iter().map(&mut sorted).collect();
    sorted.iter().any(Option::is_some).then_some(())?;
    let message = match places.first().filter(|_| !is_reversed) {
        Some(first) => format!(
            "Put the rows in the order of their time stamps, which they first leave on row {}.",
            row(recording, first.start)
        ),
        None => "The newest row came first, so the rows were put in the order of time.".to_owned(),
    };
    let repair = Repair::new("rows-reordered", message, recording, &places);
    let trials = sorted.into_iter().zip(&recording.trials);
    let trials = trials.map(|(rows, trial)| rows.unwrap_or(trial.clone().map(Some).collect()));
    let trials: Vec<_> = trials.collect();
    recording.pick(&trials);
    Some(repair)
}

/// The tick of each of these rising `times`, if each has its own and nearly all ticks are there.
fn on_grid(times: &[f64]) -> Option<Vec<usize>> {
    let usual = timeline::usual_step(times)?;
    let mut slots = vec![0];
    for pair in times.windows(2) {
        let steps = (pair[1] - pair[0]) / usual;
        let is_whole = (steps - steps.round()).abs() < 0.2;
        (is_whole && (0.5..times.len() as f64).contains(&steps)).then_some(())?;
        slots.push(slots[slots.len() - 1] + steps.round() as usize);
    }
    (10 * times.len() > 8 * slots[slots.len() - 1]).then_some(slots)
}
