//! Recordings of a system without memory, whose rows are points of a design and not steps of time.

use super::series::Recording;
use crate::error::{Result, refuse};
use crate::input::design::is_design;
use crate::numeric::random::{Purpose, stream};
use crate::numeric::stats::{correlation, standardised};
use crate::table::limits::MAX_INPUTS;
use rand::seq::SliceRandom;

/// Whether it is one, as `given` or else going by its inputs.
pub fn is_one(recording: &Recording, given: Option<bool>) -> Result<bool> {
    let inputs: Vec<&[f64]> = recording.inputs.iter().map(|input| &*input.values).collect();
    let are_many = inputs.len() > MAX_INPUTS;
    let is_one = given.unwrap_or_else(|| is_design(&inputs) || are_many && !remembers(recording));
    if are_many && !is_one {
        refuse!(
            "There are {} inputs, and the limit for a system with memory is {MAX_INPUTS}.", inputs.len();
            Input: "choose fewer"
        );
    }
    Ok(is_one)
}

/// Whether some state follows an earlier row's input.
fn remembers(recording: &Recording) -> bool {
    let some = recording.states.iter().step_by(recording.states.len().div_ceil(16));
    let states: Vec<Vec<f64>> = some.map(|state| standardised(&state.values)).collect();
    let certain = 5.5 / (recording.rows() as f64).sqrt();
    recording.inputs.iter().map(|input| standardised(&input.values)).any(|input| {
        states
            .iter()
            .any(|state| (1..=3).any(|lag| correlation(&input, state, lag).abs() > certain))
    })
}

/// Puts the rows in a random order, so that each block of them is a fair sample of the design.
pub fn shuffle(recording: &mut Recording) {
    let (inputs, states) =
        (recording.complete(&recording.inputs), recording.complete(&recording.states));
    let mut rows: Vec<_> =
        (0..recording.rows()).filter(|&row| inputs[row] && states[row]).map(Some).collect();
    rows.shuffle(&mut stream(0, Purpose::Shuffle(0)));
    recording.pick(&[rows]);
    recording.step = None;
}
