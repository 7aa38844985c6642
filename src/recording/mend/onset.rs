//! States that answer the input before it comes. A late answer is the device's own dead time, and stays.

use super::model::{Model, is_from_register, is_random};
use crate::finding::Repair;
use crate::input::serial;
use crate::numeric::stats::standardised;
use crate::recording::series::Recording;
use crate::text::counted;

/// The capacity from which a lead matters.
const MATERIAL: f64 = 0.01;

/// The first lag of the response.
fn onset(model: &Model) -> isize {
    model.taps.iter().map(|tap| tap.lag).min().unwrap_or(0)
}

fn leads(recording: &Recording, model: &Model) -> bool {
    let early = model.taps.iter().filter(|tap| tap.lag < 0);
    let lead: f64 = early.map(|tap| tap.power).sum();
    // States that know a dependent input's past well can foretell a little of it.
    let is_dependent = || {
        let mut inputs = recording.inputs.iter();
        // So can the last node of a step that was cut a little late.
        recording
            .origins
            .as_ref()
            .is_some_and(|rows| rows[0].abs_diff(rows[rows.len() - 1]) > 3 * rows.len() / 2)
            || inputs.any(|input| {
                is_from_register(input)
                    || serial::dependence(&standardised(&input.values)).is_some()
            })
    };
    lead > MATERIAL && (lead > 0.5 * model.power() || !is_dependent()) && is_random(recording)
}

/// Without time stamps, rows that run backwards show as a response that builds up to the input and then stops.
pub fn reverse(recording: &mut Recording, model: &Model) -> Option<Repair> {
    leads(recording, model).then_some(())?;
    let mut reversed = recording.clone();
    let trials = recording.trials.iter().map(|trial| trial.clone().rev().map(Some).collect());
    reversed.pick(&trials.collect::<Vec<_>>());
    let other = Model::of(&reversed)?;
    let is_sharper = other.taps[0].power > 1.2 * model.taps[0].power;
    (is_sharper && (0..=2).contains(&onset(&other))).then_some(())?;
    *recording = reversed;
    let message = "The states answer the input only if the rows are read from the last one up, so they were reversed.";
    Some(Repair::new("rows-reordered", message.into(), recording, &[]))
}

/// How much earlier they really were is unknown, so the response is made to begin one step after the input.
pub fn realign(recording: &mut Recording, model: &Model) -> Option<Repair> {
    let longest = recording.trials.iter().map(|trial| trial.len()).max()?;
    let (onset, steps) = (onset(model), 1 - onset(model));
    let message = if leads(recording, model) {
        let steps = counted(steps as usize, "step");
        format!("The states came before the input that they answer, and were moved {steps} later.")
    } else if onset > (longest as isize / 5).min(1200)
        && model.power() > 5.0 * MATERIAL
        && is_random(recording)
    {
        let steps = counted(steps.unsigned_abs(), "step");
        format!("The states answer too late for any search, and were moved {steps} earlier.")
    } else {
        return None;
    };
    let sources = recording.trials.iter().flat_map(|trial| {
        trial.clone().map(|row| row.checked_add_signed(-steps).filter(|row| trial.contains(row)))
    });
    let sources: Vec<_> = sources.collect();
    recording.move_states(&sources);
    let message = format!("{message} Their first answer now counts as delay 1.");
    Some(Repair::new("offset", message, recording, &[]))
}
