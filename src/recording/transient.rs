//! States that start far from their usual range.

use super::series::Recording;
use crate::numeric::stats::{self, Spread};

/// Steps to drop so that states which start far outside their later range have settled.
/// For temporal capacity it has to be brief, or it is the very change that is to be measured.
pub fn transient(recording: &Recording, temporal: bool) -> usize {
    let needed = |values: &[f64]| {
        let later = &values[values.len() / 5..];
        let spread = Spread::of_slice(later)?;
        let usual = stats::finite_extent(later).map(|x| spread.standard(x).abs());
        let usual = usual[0].max(usual[1]);
        let outside = |row: &usize| spread.standard(values[*row]).abs() > (1.5 * usual).max(5.0);
        // It must be there from the start, may swing through the range, and must end early.
        let mut last = (0..5).find(outside)?;
        while let Some(next) = (last + 1..values.len().min(last + 20)).rfind(outside) {
            last = next;
        }
        (last < values.len() / if temporal { 50 } else { 5 })
            .then(|| (3 * (last + 1)).min(values.len() / 3))
    };
    let trials = recording.trials.iter().filter(|trial| trial.len() >= 40);
    let all = trials
        .flat_map(|trial| recording.states.iter().map(|state| &state.recorded[trial.clone()]));
    all.filter_map(needed).max().unwrap_or(0)
}
