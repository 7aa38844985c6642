//! Exports for the main thread: the live view.

use crate::error::error;
use crate::live::{self, Frame};
use crate::systems::Simulation;
use js_sys::Float64Array;
use tsify::Ts;
use wasm_bindgen::prelude::*;

/// See [`live::Live`].
#[wasm_bindgen]
pub struct Live(live::Live);

fn sound(simulation: Ts<Simulation>) -> crate::error::Result<Simulation> {
    simulation
        .to_rust()
        .map_err(|_| error!("The seed cannot be used."; "give a whole number from 0"))
}

#[wasm_bindgen]
impl Live {
    #[wasm_bindgen(constructor)]
    pub fn new(simulation: Ts<Simulation>) -> Result<Self, JsValue> {
        Ok(Self(live::Live::of(sound(simulation)?)?))
    }

    #[wasm_bindgen(js_name = ofRecording)]
    pub fn of_recording(input: &[f64], states: Vec<Float64Array>) -> Self {
        Self(live::Live::of_recording(
            input,
            &states.iter().map(Float64Array::to_vec).collect::<Vec<_>>(),
        ))
    }

    pub fn change(&mut self, simulation: Ts<Simulation>) -> Result<(), JsValue> {
        Ok(self.0.change(sound(simulation)?)?)
    }

    pub fn restart(&mut self, is_apart: bool) -> Result<(), JsValue> {
        Ok(self.0.restart(is_apart)?)
    }

    pub fn aim(&mut self, delays: Vec<usize>) {
        self.0.aim(delays);
    }

    pub fn train(&mut self, steps: usize) -> Result<Option<f64>, JsValue> {
        Ok(self.0.train(steps)?)
    }

    /// The mean and the standard deviation of each state in turn.
    pub fn spreads(&self) -> Vec<f64> {
        self.0.spreads.iter().flat_map(|spread| [spread.mean, spread.deviation]).collect()
    }

    /// The input, the target, the readout, the distance between the copies, and then the states.
    pub fn step(&mut self, input: Option<f64>, poke: bool) -> Result<Vec<f64>, JsValue> {
        let Frame { input, target, readout, distance, states } = self.0.step(input, poke)?;
        Ok([vec![input, target, readout, distance], states].concat())
    }
}
