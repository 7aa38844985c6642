//! Exports that only the npm package calls: series in and out as arrays.

use super::analysis::Data;
use super::memory;
use crate::arrange::trials;
use crate::data;
use crate::error::{Setting, error};
use crate::systems::Simulation;
use js_sys::{Array, Float64Array};
use tsify::Ts;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
impl Data {
    #[wasm_bindgen(js_name = ofColumns)]
    pub fn of_columns(names: Vec<String>, series: Vec<Float64Array>) -> Result<Self, JsValue> {
        let columns = names.into_iter().zip(series.iter().map(Float64Array::to_vec));
        Ok(Self(data::Data::from_columns(columns)?))
    }

    /// Adds a further run, whose `number` counts from 1.
    pub fn append(&mut self, run: Self, number: usize) -> Result<(), JsValue> {
        let added =
            trials::append(&mut self.0.table, run.0.table, &format!("Run {number}"), memory());
        Ok(added.map_err(|error| error.without_remedy(Setting::Join))?)
    }
}

#[wasm_bindgen(js_name = simulateColumns, unchecked_return_type = "[string, Float64Array][]")]
pub fn simulate_columns(simulation: Ts<Simulation>) -> Result<Array, JsValue> {
    let unusable = |_| {
        error!(
            "The seed or a parameter cannot be used.";
            "give a whole number from 0 as the seed, and numbers, names or booleans as parameters"
        )
    };
    let columns = simulation.to_rust().map_err(unusable)?.run(memory())?.into_iter();
    Ok(columns
        .map(|(name, values)| Array::of2(&name.into(), &Float64Array::from(&values[..])))
        .collect())
}
