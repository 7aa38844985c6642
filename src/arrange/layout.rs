//! Which way round the tables lie, going by the length of an input.

use super::about::About;
use crate::read::part::{MIN_STEPS, Part};
use std::collections::BTreeSet;

/// The tables that have a side as long as an input, each with whether that side runs across.
///
/// Where none is called the input, any narrow table will do that fits all those in its file, or all there are.
pub fn fitted(tables: &[About], parts: &[Part]) -> Vec<(usize, bool)> {
    let narrow = || tables.iter().filter(|about| about.rows >= MIN_STEPS && about.is_narrow());
    let called = narrow().filter(|about| about.is_told || about.is_called_input());
    let mut lengths: BTreeSet<usize> = called.map(|about| about.rows).collect();
    if lengths.is_empty() {
        let likely: BTreeSet<_> =
            narrow().map(|about| (about.rows, (!about.is_alone).then_some(about.file))).collect();
        let fits_all = |&(rows, file): &(usize, Option<usize>)| {
            let mut beside =
                tables.iter().filter(|other| file.is_none_or(|file| other.file == file));
            beside.all(|other| other.rows == rows || other.width == rows)
        };
        lengths = likely.into_iter().filter(fits_all).map(|length| length.0).collect();
    }
    let fitted = |(index, part): (usize, &Part)| match lengths.contains(&part.rows()) {
        true => Some((index, false)),
        false => lengths.contains(&part.across()?).then_some((index, true)),
    };
    parts.iter().enumerate().filter(|_| parts.len() > 1).filter_map(fitted).collect()
}
