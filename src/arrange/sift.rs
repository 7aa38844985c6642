//! Tables that were saved with a recording and are no part of it: weights, settings and notes.

use super::about::{About, Source};
use crate::read::part::MIN_STEPS;
use crate::read::reading::Reading;

/// Those that are kept, and the others. The `tables` of each file are together.
pub fn sifted(tables: Vec<About>, reading: &Reading) -> (Vec<About>, Vec<About>) {
    let longest = tables.iter().map(|about| about.rows).max().unwrap_or(0);
    let (mut kept, mut left_out) = (Vec::new(), Vec::new());
    for file in tables.chunk_by(|a, b| a.file == b.file) {
        let is_chosen = reading.arrays.is_some() || reading.is_of_trace() && file.len() == 2;
        let belongs = |about: &About| match about.is_alone {
            _ if about.is_told || matches!(about.source, Source::Units(_)) => true,
            true => !about.file_name.contains('/') || about.rows >= (longest / 10).min(MIN_STEPS),
            false => is_chosen || is_recorded(about, file),
        };
        let (mut own, others): (Vec<_>, Vec<_>) = file.iter().cloned().partition(belongs);
        if let [about @ About { source: Source::Whole(_), .. }] = &mut own[..] {
            about.go_by_file();
        }
        kept.extend(own);
        left_out.extend(others);
    }
    (kept, left_out)
}

/// Whether its length suits the recording in its `file`, or a shorter trial of it.
fn is_recorded(about: &About, file: &[About]) -> bool {
    let tables = || file.iter().filter(|other| !matches!(other.source, Source::Units(_)));
    let Some(longest) = tables().max_by_key(|other| (other.rows, other.width)) else { return true };
    let inputs = tables()
        .filter(|other| other.rows >= MIN_STEPS && other.is_narrow() && other.is_called_input());
    let (rows, steps) = (about.rows, inputs.map(|input| input.rows).max().unwrap_or(longest.rows));
    if rows >= steps {
        return true;
    }
    let full = || tables().filter(|other| other.rows >= steps);
    let is_trial = || {
        let family = about.family();
        about.width > 1 && about.has_columns_of(longest)
            || full().any(|other| other.family() == family)
    };
    let is_weights = full().any(|other| other.width == rows);
    !is_weights && rows >= MIN_STEPS && (2 * rows >= steps || steps % rows == 0 || is_trial())
}
