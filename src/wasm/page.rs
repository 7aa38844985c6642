//! Exports for the main thread: lists for the controls, and plans.

use super::{defect, to_js};
use crate::basis::family::Family;
use crate::basis::law::ASKEY;
use crate::error::error;
use crate::figures::palette::{self, Colour};
use crate::study::variation::Variation;
use crate::systems;
use crate::systems::parameter::Parameter;
use crate::systems::{Simulation, equations};
use crate::text;
use serde::Serialize;
use tsify::Ts;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(unchecked_return_type = "System[]")]
pub fn systems() -> Result<JsValue, JsValue> {
    to_js(&systems::SYSTEMS[..])
}

/// What can be said of a simulator without running it.
#[derive(Serialize, tsify::Tsify)]
struct Description<'a> {
    parameters: Vec<Parameter<'a>>,
    /// A typed model's equations in TeX.
    lines: Vec<String>,
    /// What is wrong with it, and its line and column if those are known.
    #[tsify(optional)]
    fault: Option<(String, Option<(u32, u32)>)>,
}

/// A `model` that cannot be read has only the simulator's own parameters. To be `thorough` takes longer.
#[wasm_bindgen(js_name = describeModel, unchecked_return_type = "Description")]
pub fn describe_model(model: &str, thorough: bool) -> Result<JsValue, JsValue> {
    let simulation = Simulation::new(equations::SYSTEM.name).with(equations::MODEL, model);
    let fault = simulation
        .checked()
        .and_then(|(_, values)| if thorough { equations::check(&values, 1) } else { Ok(()) })
        .err();
    let model = simulation.equations().ok().flatten();
    let model = model.as_ref();
    to_js(&Description {
        parameters: equations::SYSTEM.parameters_of(model),
        lines: model.map(equations::tex::lines).unwrap_or_default(),
        fault: fault.map(|error| {
            let column = error.place().column.as_ref().and_then(|column| column.parse().ok());
            (error.to_string(), error.place().line.map(|line| line as u32).zip(column))
        }),
    })
}

#[wasm_bindgen(js_name = exampleModels)]
pub fn example_models() -> Vec<String> {
    equations::examples::EXAMPLES.iter().map(|example| example.1.into()).collect()
}

#[wasm_bindgen]
pub fn families() -> Vec<String> {
    Family::names().into_iter().map(str::to_owned).collect()
}

/// Short enough to read out in a lecture.
#[wasm_bindgen(js_name = freshSeed)]
pub fn fresh_seed() -> Result<u32, JsValue> {
    Ok(getrandom::u32().map_err(defect)? % 10_000)
}

#[wasm_bindgen(js_name = degreeColour)]
pub fn degree_colour(degree: usize, dark: bool) -> String {
    let colour = palette::degree(degree);
    let Colour(red, green, blue) = if dark { palette::darkened(colour) } else { colour };
    format!("rgb({red} {green} {blue})")
}

#[wasm_bindgen(js_name = formatCapacity)]
pub fn format_capacity(value: f64) -> String {
    text::capacity(value)
}

/// The simulations of a sweep.
#[wasm_bindgen(js_name = planSweep, unchecked_return_type = "SweepPlan")]
pub fn plan_sweep(
    simulation: Ts<Simulation>,
    variation: Ts<Variation>,
) -> Result<JsValue, JsValue> {
    let given = simulation.to_rust().ok().zip(variation.to_rust().ok());
    let unusable = || {
        error!(
            "The seed or the number of seeds cannot be used.";
            "give whole numbers from 0"
        )
    };
    let (simulation, variation) = given.ok_or_else(unusable)?;
    to_js(&variation.plan(&simulation)?)
}

/// None if the simulation cannot be run.
#[wasm_bindgen(js_name = stateCount)]
pub fn state_count(simulation: Ts<Simulation>) -> Option<usize> {
    simulation.to_rust().ok()?.states().ok()
}

/// The polynomials that are orthogonal under one of the simulators' input laws.
#[wasm_bindgen(js_name = familyOf)]
pub fn family_of(law: &str) -> String {
    ASKEY.iter().find(|askey| askey.name == law).map_or("sample", |askey| askey.family).into()
}
