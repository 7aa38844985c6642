//! What a table's time stamps say about its rows.

use super::{Column, Content, Hint, Table, names};
use crate::numeric::stats;
use crate::text::{counted, grouped, significant};
use std::ops::Range;

/// Rows that are enough to tell a clock.
const ROWS: usize = 3000;
pub const DAY: f64 = 86_400.0;
/// The share of a step by which an exact clock may be off, and by which any clock may.
const EXACT: f64 = 0.02;
const EVEN: f64 = 0.2;

/// A time stamp or a row counter: it rises nearly always, and evenly unless its name says time.
pub fn is_clock(column: &Column) -> bool {
    let values = &column.values[..column.values.len().min(ROWS)];
    let steps: Vec<f64> =
        values.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| step.is_finite()).collect();
    if column.hint == Some(Hint::Time) {
        return true;
    }
    // Most columns end here. Some loggers write the newest row first.
    let falls = steps.iter().filter(|&&x| x < 0.0).count();
    if column.content == Content::Numbers && 20 * falls > steps.len() {
        return 20 * falls > 19 * steps.len()
            && (names::is_time(&column.name) || counts_rows(column));
    }
    let usual = stats::median(steps.clone()).unwrap_or(0.0);
    let named = names::is_time(&column.name);
    let regular = |&&step: &&f64| {
        if named || counts_rows(column) { step >= 0.0 } else { is_on_grid(step / usual, 0.05) }
    };
    match column.content {
        Content::Numbers => {
            steps.iter().filter(regular).count() * 100 > steps.len() * 95
                || rounding(values).is_some()
        }
        content => content == Content::Text && (named || !column.stamps.is_empty()),
    }
}

fn counts_rows(column: &Column) -> bool {
    let counters = ["row", "index", "idx", "step", "sample", "frame"];
    counters.iter().any(|counter| column.name.eq_ignore_ascii_case(counter))
}

/// Whether so many usual steps are a whole number of them, as where rows were dropped.
fn is_on_grid(steps: f64, slack: f64) -> bool {
    steps > 0.5 && (steps - steps.round()).abs() < slack
}

/// Whether its name or its type says that it is time.
pub fn is_time(column: &Column) -> bool {
    column.hint == Some(Hint::Time) || names::is_time(&column.name)
}

/// The seconds in its unit, if that is known.
pub fn unit(column: &Column) -> Option<f64> {
    if column.hint == Some(Hint::Time) { Some(1.0) } else { names::seconds_in_unit(&column.name) }
}

/// If even stamps are printed with too few digits: the unit of their last digit, and their true step.
///
/// The steps then have two lengths that are one such unit apart, and the rarer comes at regular intervals.
pub fn rounding(stamps: &[f64]) -> Option<(f64, f64)> {
    let stamps = &stamps[..stamps.len().min(100 * ROWS)];
    let steps = || stamps.windows(2).map(|pair| pair[1] - pair[0]);
    let usual = stats::median(steps().filter(|step| step.is_finite()).collect())
        .filter(|&step| step >= 0.0)?;
    let odd =
        steps().map(|step| step - usual).filter(|off| off.abs() > 0.01 * usual && off.abs() > 0.0);
    let off = stats::median(odd.collect())?;
    let unit = libm::pow(10.0, libm::log10(off.abs()).round());
    let is = |step: f64, length: f64| (step - length).abs() < 0.01 * unit;
    let places: Vec<usize> =
        steps().enumerate().filter(|step| is(step.1, usual + off)).map(|step| step.0).collect();
    let apart: Vec<f64> = places.windows(2).map(|pair| (pair[1] - pair[0]) as f64).collect();
    let (spacing, count) = (
        stats::median(apart.clone())?,
        places.len() + steps().filter(|&step| is(step, usual)).count(),
    );
    let regular = apart.iter().filter(|&&rows| (rows - spacing).abs() <= 2.0).count();
    let is_rounding = is(off.abs(), unit)
        && usual + off > -0.5 * unit
        && regular >= 3
        && 10 * regular >= 9 * apart.len()
        && 20 * count >= 19 * (stamps.len() - 1);
    is_rounding.then(|| (unit, usual + off * places.len() as f64 / count as f64))
}

/// Whether it is named as a trial's label, and changes like one: seldom, and not as a measurement does.
pub fn is_trial(column: &Column) -> bool {
    let is_word = |word: &String| word == "session" || names::REPEAT.contains(&&word[..]);
    let words = names::words(&column.name);
    if !words.iter().any(is_word) {
        return false;
    }
    let mut labels: Vec<f64> = column.values.iter().copied().filter(|x| x.is_finite()).collect();
    labels.dedup();
    let is_plain = words.iter().all(|word| {
        is_word(word)
            || ["id", "no", "nr", "num", "number", "index", "idx", "label", "name"]
                .contains(&&word[..])
    });
    let is_whole = labels.iter().all(|label| label.fract() == 0.0);
    let least = if is_whole { 20 } else { 100 };
    let recurs = || (0..labels.len().min(200)).any(|at| labels[..at].contains(&labels[at]));
    labels.len() > 1
        && (labels.len() - 1) * least < column.values.len()
        && (is_plain || is_whole && !recurs())
}

/// A column of numbers that is named as time, or else one that rises evenly.
pub fn clock(table: &Table) -> Option<&Column> {
    let clocks = table.columns.iter().filter(|c| c.content == Content::Numbers && is_clock(c));
    clocks.min_by_key(|column| !is_time(column))
}

/// The usual time from one row to the next.
pub fn usual_step(stamps: &[f64]) -> Option<f64> {
    // An odd stride does not fall in with steps that take turns.
    let pairs = stamps.windows(2).step_by((stamps.len() / 1_000_000) | 1);
    let steps = pairs.map(|pair| pair[1] - pair[0]).filter(|step| step.is_finite());
    stats::median(steps.collect()).filter(|&step| step > 0.0)
}

pub fn is_blank(table: &Table, row: usize) -> bool {
    table.columns.iter().all(|c| c.content == Content::Text || c.values[row].is_nan())
}

/// Gives each step of the clock one row. Steps that an exact clock skips become gaps, and empty
/// rows in which no time passed go. Returns what was done, if it costs any rows.
pub fn mend(table: &mut Table) -> Option<String> {
    let column = clock(table)?;
    let (stamps, usual) = (&column.values, usual_step(&column.values)?);
    let stamped = (0..stamps.len()).filter(|&row| stamps[row].is_finite());
    let pairs = stamped.clone().zip(stamped.skip(1));
    let steps = |(from, to): (usize, usize)| (stamps[to] - stamps[from]) / usual;
    let exact = pairs.clone().filter(|&pair| (steps(pair) - 1.0).abs() < EXACT).count();
    let skips = pairs.clone().filter(|&pair| steps(pair) > 1.5 && is_on_grid(steps(pair), EXACT));
    let skips: Vec<f64> = skips.map(|pair| pair.0 as f64).collect();
    // Rows are lost at random, whereas a coarse clock skips a tick every so often.
    let apart: Vec<f64> = skips.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let are_lost =
        stats::Spread::of_slice(&apart).is_some_and(|apart| apart.deviation > 0.6 * apart.mean);
    let exact = exact + if are_lost { skips.len() } else { 0 };
    // A counter is exact however many rows were dropped, and however regularly.
    let is_exact = counts_rows(column) && usual == 1.0
        || exact * 100 >= pairs.clone().count() * 95 && rounding(stamps).is_none();
    let trial = table.columns.iter().find(|column| is_trial(column));

    // Each edit replaces the rows between two stamps by so many gaps.
    let mut edits: Vec<(Range<usize>, usize)> = Vec::new();
    let mut added = 0;
    for (from, to) in pairs {
        let (steps, between) = (steps((from, to)), to - from - 1);
        let missing = (steps.round() - 1.0 - between as f64) as usize;
        if between > 0 && steps.round() == 1.0 && (from + 1..to).all(|row| is_blank(table, row)) {
            edits.push((from + 1..to, 0));
        } else if (1..stamps.len().saturating_sub(added)).contains(&missing)
            && is_exact
            && (steps - steps.round()).abs() < EXACT
            && trial.is_none_or(|trial| trial.values[from] == trial.values[to])
        {
            edits.push((to..to, missing));
            added += missing;
        }
    }
    let message = edits.iter().find(|edit| edit.1 > 0).map(|(rows, _)| {
        format!(
            "Column “{}” skips {}, the first before {}. Missing rows count as gaps, so that time \
             is not closed up.",
            column.name,
            counted(added, "step"),
            significant(stamps[rows.end], 10)
        )
    });
    if !edits.is_empty() {
        let (mut picks, mut next) = (Vec::new(), 0);
        for (rows, gaps) in edits {
            picks.extend((next..rows.start).map(Some).chain(std::iter::repeat_n(None, gaps)));
            next = rows.end;
        }
        picks.extend((next..stamps.len()).map(Some));
        table.pick(&picks);
    }
    message
}

/// Describes the steps within `trials` that differ from the usual one, going by the `time` column
/// or else by written times of day. The trials count among the table's rows in the `order` given, if there is one.
pub fn unevenness(
    table: &Table,
    time: Option<usize>,
    trials: &[Range<usize>],
    order: Option<&[usize]>,
) -> Option<String> {
    let column = Some(&table.columns[time?]).filter(|column| column.content == Content::Numbers);
    let column =
        column.or_else(|| table.columns.iter().find(|column| !column.stamps.is_empty()))?;
    let is_written = !column.stamps.is_empty();
    let stamps = if is_written { &column.stamps } else { &column.values };
    // A row of gaps stands in the order as the row before it.
    let ordered = order.map(|order| {
        let stamp = |at: usize| {
            if at > 0 && order[at] == order[at - 1] { f64::NAN } else { stamps[order[at]] }
        };
        (0..order.len()).map(stamp).collect::<Vec<_>>()
    });
    let stamps = ordered.as_ref().unwrap_or(stamps);
    let (unit, usual) = rounding(stamps).or_else(|| Some((0.0, usual_step(stamps)?)))?;
    let step = |row: usize| match stamps[row] - stamps[row - 1] {
        step if is_written && step < -DAY / 2.0 => step + DAY,
        step => step,
    };
    let rows = trials.iter().flat_map(|trial| trial.start + 1..trial.end);
    let uneven = rows.filter(|&row| (step(row) - usual).abs() > (EVEN * usual).max(1.001 * unit));
    let first = uneven.clone().next()?;
    let [least, most] = stats::extent(uneven.clone().map(step).chain([usual]));
    let [least, most, usual] = [least, most, usual].map(|step| significant(step, 3));
    Some(format!(
        "The time stamps in “{}” are uneven at {}, first at row {}: steps run from {least} to \
         {most}{}, and the usual one is {usual}. Delays count rows, not time. Where samples are \
         missing, give each an empty row; where a new run begins, add a trial column.",
        column.name,
        counted(uneven.count(), "row"),
        grouped(order.map_or(first, |order| order[first]) as u64 + 1),
        if is_written { " s" } else { "" }
    ))
}
