//! Removes from the states what depends on time alone, as far as the settings ask for it.

use super::checkup;
use super::plan::Plan;
use super::prepare::Prepared;
use super::report::Oscillation;

const MAX_OSCILLATIONS: usize = 12;

#[derive(Default)]
pub struct Removed {
    pub oscillations: Vec<Oscillation>,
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
        || (temporal && !checkup::states::drifting(recording, plan).is_empty());
    if !trend && frequencies.is_empty() {
        return Removed::default();
    }
    let shares = recording.remove_trends(&usable, if trend { 3 } else { 0 }, &frequencies);
    let oscillations = frequencies
        .into_iter()
        .zip(shares)
        .map(|(frequency, share)| Oscillation { frequency, share });
    Removed { oscillations: oscillations.collect(), trend }
}
