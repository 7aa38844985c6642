//! Exports that only the npm package calls: series in and out as arrays.

use super::worker::Data;
use crate::analysis::report::Source;
use crate::error::Error;
use crate::systems::Simulation;
use crate::table::Table;
use crate::text::shortened;
use js_sys::{Array, Float64Array};
use tsify::Ts;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
impl Data {
    #[wasm_bindgen(js_name = ofColumns)]
    pub fn of_columns(names: Vec<String>, series: Vec<Float64Array>) -> Result<Self, JsValue> {
        if let Some(index) = series.iter().position(|values| values.length() != series[0].length())
        {
            let [first, other] = [0, index]
                .map(|i| format!("“{}” has {}", shortened(&names[i]), series[i].length()));
            return Err(Error(format!(
                "{first} values, but {other}. Give each column a value for every step."
            ))
            .into());
        }
        let values = |series: &Float64Array| {
            series.to_vec().into_iter().map(|x| if x.is_finite() { x } else { f64::NAN }).collect()
        };
        let columns = names.into_iter().zip(series.iter().map(values));
        Ok(Self::new(Table::of_numbers(columns.collect()), Source::files(Vec::new())))
    }
}

#[wasm_bindgen(js_name = simulateColumns, unchecked_return_type = "[string, Float64Array][]")]
pub fn simulate_columns(simulation: Ts<Simulation>) -> Result<Array, JsValue> {
    let unusable = |_| {
        Error("The seed must be a whole number from 0, and each parameter a number, a name or a boolean.".into())
    };
    let columns = simulation.to_rust().map_err(unusable)?.run()?.into_iter();
    Ok(columns
        .map(|(name, values)| Array::of2(&name.into(), &Float64Array::from(&values[..])))
        .collect())
}
