//! Which tables are the input. Studies ask here too.

use super::about::{About, Sign};
use super::plan::Grounds;
use super::{Told, name};
use crate::error::{Result, refuse};
use crate::table::overview::Certainty;
use crate::text::{listed, shortened};

/// Whether each table is an input, and the sign that says so. Those with the strongest sign are, provided that
/// some table has a weaker one. If all have none, their shapes may tell.
pub fn find(tables: &[About]) -> (Vec<bool>, Sign) {
    let signs: Vec<Sign> = tables.iter().map(|about| sign(about, tables)).collect();
    let best = signs.iter().copied().max().unwrap_or(Sign::None);
    let are_inputs = match best {
        Sign::None => by_shape(tables),
        _ => signs.iter().map(|&sign| sign == best).collect(),
    };
    let drives_some = tables
        .iter()
        .zip(&are_inputs)
        .any(|(about, is_input)| !is_input && (about.series > 0 || about.rows == 0));
    (are_inputs.into_iter().map(|is_input| is_input && drives_some).collect(), best)
}

fn sign(about: &About, all: &[About]) -> Sign {
    let others = || all.iter().filter(|other| !other.is_called_input());
    // A wide one may have a series for each run.
    let fits = |other: &About| {
        other.width == about.width || other.stack.is_some_and(|s| s.sides.contains(&about.width))
    };
    let is_possible = || {
        about.is_narrow() || about.stack.is_some() || about.names.is_empty() && others().any(fits)
    };
    // Such as `input_0.5V.csv` beside `reference.csv`.
    let is_recording = || {
        let says_more = !about.names.is_empty() || name::own(&about.label).len() > 2;
        about.series > 1 && says_more && others().any(|other| other.has_columns_of(about))
    };
    match () {
        () if about.is_told => Sign::Told,
        () if about.is_called_input() && is_possible() && !is_recording() => Sign::Name,
        () if about.has_input_column => Sign::Column,
        () => Sign::None,
    }
}

/// A single series drives a table of several, or a much faster one.
fn by_shape(tables: &[About]) -> Vec<bool> {
    let is_single = |about: &About| about.series == 1 && !about.is_called_target();
    let wide: Vec<&About> =
        tables.iter().filter(|about| about.series > 1 || about.width == 0).collect();
    let single: Vec<&About> = tables.iter().filter(|about| is_single(about)).collect();
    let is_slowest = |about: &About| {
        single.iter().all(|other| other.given == about.given || other.rows >= 2 * about.rows)
    };
    let have_one_each = single.len() == 1
        || single.len() == wide.len()
            && single.iter().all(|about| {
                name::family(&name::pieces(&about.label))
                    == name::family(&name::pieces(&single[0].label))
            });
    let are_inputs = have_one_each && wide.iter().all(|other| other.has_columns_of(wide[0]));
    let slowest = single
        .iter()
        .min_by_key(|about| about.rows)
        .filter(|about| single.len() > 1 && about.rows > 0 && is_slowest(about));
    let is_input = |about: &About| match slowest {
        Some(slowest) if wide.iter().all(|other| other.rows >= 2 * slowest.rows) => {
            about.given == slowest.given
        }
        _ => !wide.is_empty() && are_inputs && is_single(about),
    };
    tables.iter().map(is_input).collect()
}

/// The inputs, and the other tables.
pub fn split(
    tables: Vec<About>,
    told: Told,
    grounds: &mut Grounds,
) -> Result<(Vec<About>, Vec<About>)> {
    if let Some(name) =
        told.reading.drive.as_ref().filter(|_| !tables.iter().any(|about| about.is_told))
    {
        refuse!(
            "No file, sheet or array is called “{}”.", shortened(name);
            Drive: "choose among {}", listed(tables.iter().map(About::path))
        );
    }
    let (are_inputs, sign) = find(&tables);
    let mut are_inputs = are_inputs.into_iter();
    let (inputs, others): (Vec<_>, Vec<_>) =
        tables.into_iter().partition(|_| are_inputs.next() == Some(true));
    let (certainty, why) = match sign {
        Sign::Told => (Certainty::Told, "as you said"),
        Sign::Name => (Certainty::Clear, "going by the name"),
        Sign::Column => (Certainty::Clear, "going by a column’s name"),
        Sign::None => (Certainty::Likely, "since the other tables have more series or more rows"),
    };
    if !inputs.is_empty() {
        let mut titles: Vec<&String> = inputs.iter().map(|about| &about.title).collect();
        titles.dedup();
        grounds.add(certainty, format!("The input is in {}, {why}.", listed(titles)));
    }
    Ok((inputs, others))
}
