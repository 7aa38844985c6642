//! Whether two results differ.

use super::schema::Report;
use super::scores::Scores;
use super::whole::{Amount, Whole};
use crate::text::capacity;
use std::borrow::Cow;

/// Widens the margins of two measurements, whose intervals are themselves uncertain.
pub const PAIR: f64 = 1.1;

/// How far apart two amounts may be by chance. Errors of measurement are independent, and are taken at this
/// `width`. Two projections may well be wrong in opposite ways.
pub fn allowance([a, b]: [Amount; 2], is_measured: bool, width: f64) -> f64 {
    let [lower, upper] = if a.total < b.total { [a, b] } else { [b, a] };
    let margins = [lower.interval[1] - lower.total, upper.total - upper.interval[0]];
    if is_measured { width * margins[0].hypot(margins[1]) } else { margins[0] + margins[1] }
        .max(5e-4)
}

/// Whether the present error on a task is lower than the pinned one, in a word or three.
fn standing([pinned, present]: [Amount; 2]) -> &'static str {
    match present.total - pinned.total {
        change if change.abs() <= allowance([pinned, present], true, PAIR) => "not told apart",
        ..0.0 => "better",
        _ => "worse",
    }
}

/// For each of the present tasks: the NMSE of the pinned scores, and how the present one stands.
pub fn scores([pinned, present]: [&Scores; 2]) -> Vec<Option<(Amount, &'static str)>> {
    let compared = present.tasks.iter().map(|ours| {
        let theirs =
            pinned.tasks.iter().find(|task| task.name == ours.name && task.title == ours.title)?;
        let errors =
            [theirs, ours].map(|task| Amount { total: task.nmse, interval: task.interval });
        (pinned.convention == present.convention).then(|| (errors[0], standing(errors)))
    });
    compared.collect()
}

fn tasks(reports: [&Report; 2]) -> Option<String> {
    let [pinned, present] = [reports[0].task.as_ref()?, reports[1].task.as_ref()?];
    if pinned.name != present.name {
        return Some(" Their tasks differ, so the errors cannot be compared.".into());
    }
    let errors = [pinned, present]
        .map(|task| Some(Amount { total: task.nrmse, interval: task.nrmse_interval? }));
    let verdict = errors[0].zip(errors[1]).map(|errors| format!(": {}", standing(errors.into())));
    Some(format!(
        " On {} the NRMSE is {} against {} pinned{}.",
        present.name,
        capacity(present.nrmse),
        capacity(pinned.nrmse),
        verdict.unwrap_or_default()
    ))
}

pub fn sentence(reports: [&Report; 2]) -> String {
    let moved = earlier(reports).map(|side| {
        format!(" The {} result answers in the row of its input, so its delays count from 1 here, like the other’s.", ["pinned", "present"][side])
    });
    capacities(reports) + &tasks(reports).unwrap_or_default() + &moved.unwrap_or_default()
}

/// The shortest delay that holds a fair part of the capacity. Recordings differ in whether a row's states have
/// already felt that row's input.
pub fn first_delay(report: &Report) -> i32 {
    let terms = report.terms.iter().filter(|term| term.capacity > 0.02 * report.total.min(1.0));
    terms.flat_map(|term| &term.factors).map(|factor| factor.delay).min().unwrap_or(1)
}

/// The side whose delays start at 0, if the other's start at 1.
fn earlier(reports: [&Report; 2]) -> Option<usize> {
    [[0, 1], [1, 0]].iter().position(|delays| {
        *delays == reports.map(first_delay) && !reports.iter().any(|own| own.is_memoryless())
    })
}

/// Both results, with delays that start alike.
pub fn lined_up(reports: [&Report; 2]) -> [Cow<'_, Report>; 2] {
    let mut sides = reports.map(Cow::Borrowed);
    if let Some(side) = earlier(reports) {
        let terms = sides[side].to_mut().terms.iter_mut();
        terms.flat_map(|term| &mut term.factors).for_each(|factor| factor.delay += 1);
    }
    sides
}

/// The resolved totals also differ with the records' lengths, and with how finely the capacity is
/// spread. So only the whole capacities can support a claim.
fn capacities(reports: [&Report; 2]) -> String {
    let [pinned, present] = reports;
    let against = |a: f64, b: f64| format!("{} against {} pinned", capacity(a), capacity(b));
    let resolved = format!("The resolved total is {}.", against(present.total, pinned.total));
    if reports.iter().any(|report| report.has_unlike_repeats()) {
        return format!(
            "{resolved} The whole capacities cannot be compared, since repeats differ by more than noise."
        );
    }
    let is_measured = reports.map(|report| report.best().is_some_and(Whole::is_measured));
    let [pinned, present] = reports.map(|report| {
        let rank = report.rank as f64;
        let interval = [report.total_interval.map_or(0.0, |ends| ends[0]).min(rank), rank];
        report.best().map_or(Amount { total: report.total, interval }, Whole::amount)
    });
    let lacks_repeats = [0, 1].map(|side| !is_measured[side] && reports[side].ceiling.is_none());
    let is_measured = is_measured == [true; 2];
    let change = present.total - pinned.total;
    let allowed = allowance([pinned, present], is_measured, PAIR);
    if change.abs() > allowed {
        return format!(
            "{resolved} The whole capacity is {}: {} {}, which is beyond the ±{} that chance allows.",
            against(present.total, pinned.total),
            capacity(change.abs()),
            if change > 0.0 { "more" } else { "less" },
            capacity(allowed)
        );
    }
    let [now, before] = [present, pinned].map(|whole| whole.interval.map(capacity).join(" to "));
    let is_vague = !is_measured && allowed > 0.01 * pinned.total.max(present.total);
    let advice = match lacks_repeats {
        _ if !is_vague => "",
        [true, true] => " A repeat of each recording would measure them.",
        [true, false] => " A repeat of the pinned recording would measure it.",
        [false, true] => " A repeat of the present recording would measure it.",
        [false, false] => " Repeats of a second, different input would measure them.",
    };
    format!(
        "{resolved} The whole capacities cannot be told apart: {now} against {before} pinned.{advice}"
    )
}
