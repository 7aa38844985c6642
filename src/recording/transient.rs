//! States that start far from their usual range.

use super::series::Recording;
use crate::numeric::stats::{self, Spread};
use std::ops::Range;

const BRIEF: usize = 20;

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
    let of_trial = |trial: &Range<usize>| {
        // While the input rests, the states may be anywhere. The history that targets need covers a
        // brief return from there.
        let rest =
            recording.inputs[0].values[trial.clone()].iter().take_while(|x| x.is_nan()).count();
        let rest = if rest < BRIEF { 0 } else { rest };
        let states = recording.states.iter().filter(|_| trial.len() - rest >= 40);
        let steps =
            states.filter_map(|state| needed(&state.recorded[trial.start + rest..trial.end])).max();
        steps.filter(|&steps| rest == 0 || steps > BRIEF).map(|steps| rest + steps)
    };
    recording.trials.iter().filter_map(of_trial).max().unwrap_or(0)
}
