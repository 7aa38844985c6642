//! Removes from the states what depends on time alone, as far as the settings ask for it, and the offsets
//! between trials.

use super::drift::drifting;
use super::plan::Plan;
use super::prepare::Prepared;
use super::series::Recording;
use super::trials;

const MAX_OSCILLATIONS: usize = 12;

#[derive(Default)]
pub struct Removed {
    /// Each free oscillation's frequency, and its mean share of the states' variance.
    pub oscillations: Vec<(f64, f64)>,
    pub trend: bool,
    /// Whether each trial was centred by itself.
    pub offsets: bool,
}

/// Each repeat is cleaned by itself, and then they are averaged again.
pub fn clean(prepared: &mut Prepared, plan: &Plan) -> Removed {
    let (analysed, temporal) = (plan.analysed(), prepared.settings.temporal == Some(true));
    let offsets = prepared.repeats.is_none() && trials::centre(&mut prepared.recording, plan);
    let trend = prepared.settings.detrend == Some(true)
        || (temporal && !drifting(&prepared.recording, plan).is_empty());
    for related in &mut prepared.related {
        likewise(&mut related.run, &analysed, trend, temporal);
    }
    let Some(repeats) = &mut prepared.repeats else {
        return Removed { offsets, ..remove(&mut prepared.recording, &analysed, trend, temporal) };
    };
    let usable = repeats.spread_out(&analysed);
    let removed = remove(&mut repeats.runs, &usable, trend, temporal);
    repeats.average(&mut prepared.recording, &analysed);
    removed
}

/// Cleans a further `run`, whose rows go with the first of those that were `analysed`.
pub fn likewise(run: &mut Recording, analysed: &[bool], trend: bool, oscillations: bool) {
    let complete = run.complete(&run.states).into_iter().enumerate();
    let usable: Vec<_> =
        complete.map(|(row, has)| has && analysed.get(row) == Some(&true)).collect();
    remove(run, &usable, trend, oscillations);
}

fn remove(recording: &mut Recording, usable: &[bool], trend: bool, oscillations: bool) -> Removed {
    let frequencies = if oscillations {
        recording.oscillations(usable, MAX_OSCILLATIONS, usize::MAX)
    } else {
        Vec::new()
    };
    if !trend && frequencies.is_empty() {
        return Removed::default();
    }
    let shares = recording.remove_trends(usable, if trend { 3 } else { 0 }, &frequencies);
    Removed { oscillations: frequencies.into_iter().zip(shares).collect(), trend, offsets: false }
}
