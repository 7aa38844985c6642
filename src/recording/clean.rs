//! Removes from the states what depends on time alone, as far as the settings ask for it.

use super::drift::drifting;
use super::plan::Plan;
use super::prepare::Prepared;

const MAX_OSCILLATIONS: usize = 12;

#[derive(Default)]
pub struct Removed {
    /// Each free oscillation's frequency, and its mean share of the states' variance.
    pub oscillations: Vec<(f64, f64)>,
    pub trend: bool,
}

pub fn clean(prepared: &mut Prepared, plan: &Plan) -> Removed {
    let (recording, usable) = (&mut prepared.recording, plan.analysed());
    let temporal = prepared.settings.temporal == Some(true);
    let frequencies = if temporal {
        recording.oscillations(&usable, MAX_OSCILLATIONS, usize::MAX)
    } else {
        Vec::new()
    };
    let trend = prepared.settings.detrend == Some(true)
        || (temporal && !drifting(recording, plan).is_empty());
    if !trend && frequencies.is_empty() {
        return Removed::default();
    }
    let shares = recording.remove_trends(&usable, if trend { 3 } else { 0 }, &frequencies);
    Removed { oscillations: frequencies.into_iter().zip(shares).collect(), trend }
}
