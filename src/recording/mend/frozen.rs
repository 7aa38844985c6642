//! Stretches in which a logger stood still. They become gaps.

use super::{ranges, row};
use crate::finding::Repair;
use crate::numeric::stats;
use crate::recording::series::Recording;
use crate::text::{counted, listed};
use std::ops::Range;

/// Rows from which a reading stands still, and those that have to remain.
const SHORTEST_FREEZE: usize = 12;
const LEAST_ROWS: usize = 300;

pub fn remove(recording: &mut Recording) -> Option<Repair> {
    let (states, rows) = (&recording.states, recording.rows());
    let drive = &recording.inputs[0].values;
    let is_driven = |rows: &Range<usize>| {
        drive[rows.clone()].windows(2).filter(|pair| (pair[1] - pair[0]).abs() > 0.0).count() >= 8
    };
    let (mut is_gap, mut names) = (vec![false; rows], Vec::new());
    for state in states {
        let mut own = stuck(&state.values);
        // States rest until the first input has reached them.
        let waits = |own: &Range<usize>| {
            recording
                .trials
                .binary_search_by_key(&own.start, |trial| trial.start)
                .is_ok_and(|at| 4 * own.len() < recording.trials[at].len())
        };
        own.retain(|own| is_driven(own) && !waits(own));
        names.extend(own.first().map(|_| &state.name));
        own.into_iter().for_each(|rows| is_gap[rows].fill(true));
    }
    let gaps: Vec<usize> = (0..rows).filter(|&row| is_gap[row]).collect();
    (!gaps.is_empty() && rows - gaps.len() >= LEAST_ROWS.max(rows / 5)).then_some(())?;
    let places = ranges(&gaps);
    let message = format!(
        "Left out {} from row {} on, in which {} stood still under a changing input.",
        counted(gaps.len(), "row"),
        row(recording, gaps[0]),
        if 2 * names.len() > states.len() + 1 { "the states".into() } else { listed(names) }
    );
    let repair = Repair::new("frozen", message, recording, &places);
    recording.blank(&places);
    Some(repair)
}

/// Where a channel keeps one value for far longer than it does anywhere else. A device that rests at the end of
/// its range, or that often sticks, does so by itself.
fn stuck(values: &[f64]) -> Vec<Range<usize>> {
    // Every such stretch holds one of these pairs.
    let mut probes = values.chunks_exact(SHORTEST_FREEZE / 2);
    if !probes.any(|probe| probe[0] == probe[1] && probe[0] == probe[probe.len() - 1]) {
        return Vec::new();
    }
    let (mut runs, mut end) = (Vec::new(), 0);
    for run in values.chunk_by(|a, b| a == b) {
        end += run.len();
        runs.extend(run[0].is_finite().then_some(end - run.len()..end));
    }
    let usual = stats::quantile(runs.iter().map(|run| run.len() as f64).collect(), 0.98);
    let usual = usual.unwrap_or(0.0) as usize;
    let (mut long, brief): (Vec<_>, Vec<_>) =
        runs.into_iter().partition(|run| run.len() >= SHORTEST_FREEZE * usual * usual);
    let [low, high] = stats::extent(brief.iter().map(|run| values[run.start]));
    let are_apart = |run: &Range<usize>| brief.iter().all(|other| 2 * other.len() < run.len());
    // Saturation is reached by ever smaller steps, or lies just past the other values.
    long.retain(|run| {
        let from_end = (values[run.start] - low).abs().min((values[run.start] - high).abs());
        usual <= 4 && brief.len() >= 100 && from_end > 0.02 * (high - low) && are_apart(run)
    });
    long
}
