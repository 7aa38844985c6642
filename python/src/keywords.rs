//! A function's keywords, which serde turns into the engine's own settings.

use crate::errors::{InputError, raised};
use capacity_lab::Simulation;
use capacity_lab::native::{Export, Job};
use pyo3::prelude::*;
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use std::num::NonZeroUsize;

/// They come as JSON. Each part of the engine takes its own, and none may be left.
pub struct Keywords {
    pub given: Map<String, Value>,
    known: Vec<String>,
}

impl FromPyObject<'_, '_> for Keywords {
    type Error = PyErr;

    fn extract(json: Borrowed<PyAny>) -> PyResult<Self> {
        let given = serde_json::from_str(&json.extract::<String>()?);
        let given = given
            .map_err(|_| InputError::new_err("A keyword is not finite. Give a plain number."))?;
        Ok(Self { given, known: Vec::new() })
    }
}

impl Keywords {
    pub fn take<T: DeserializeOwned + JsonSchema>(&mut self) -> PyResult<T> {
        let (schema, mut own) = (schemars::schema_for!(T), Map::new());
        let fields = schema.get("properties").and_then(Value::as_object).expect("a struct");
        let is = |name: &str, kind: &str| fields[name]["type"].to_string().contains(kind);
        for name in fields.keys() {
            self.known.push(name.clone());
            // A list of values and its text mean the same, as they do in a flag.
            let value = match self.given.remove(name) {
                None => continue,
                // Only that switch is detected unless it is set.
                Some(Value::Bool(false)) if is(name, "boolean") && name != "memoryless" => continue,
                Some(Value::Array(items)) if items.is_empty() => {
                    return Err(InputError::new_err(format!(
                        "The list for {name} is empty. Fill it, or leave the keyword out."
                    )));
                }
                Some(value) if is(name, "array") => words(&value).into(),
                Some(value) if is(name, "string") && !value.is_boolean() => {
                    words(&value).join(",").into()
                }
                Some(value) => value,
            };
            own.insert(name.clone(), value);
        }
        serde_path_to_error::deserialize(&own).map_err(|error| {
            let name = error.path().to_string();
            let Some(value) = own.get(&name) else {
                return InputError::new_err(format!("A keyword is needed ({error}). Give it."));
            };
            let remedies = [
                ("boolean", "True or False"),
                ("integer", "a whole number in its range"),
                ("number", "a number"),
            ];
            let remedy = match remedies.iter().find(|remedy| is(&name, remedy.0)) {
                Some(remedy) => format!(". Give {}", remedy.1),
                None => format!(" ({}). Give another", error.inner()),
            };
            InputError::new_err(format!(
                "The value “{:.48}” does not fit {name}{remedy}.",
                words(value).join(",")
            ))
        })
    }

    /// For recordings, unless it is only to be `simulated`.
    pub fn job(&mut self, simulated: bool) -> PyResult<Job> {
        #[derive(Deserialize, JsonSchema)]
        struct Machine {
            threads: Option<NonZeroUsize>,
        }
        let reading = if simulated { Default::default() } else { self.take()? };
        let export = Export { size: self.take()?, ..self.take()? };
        Ok(Job {
            settings: self.take()?,
            reading,
            export,
            threads: self.take::<Machine>()?.threads,
        })
    }

    /// Its parameters have underscores for hyphens here.
    pub fn simulation(&mut self, system: &str) -> PyResult<Simulation> {
        #[derive(Deserialize, JsonSchema)]
        struct Seed {
            seed: Option<u32>,
        }
        // A typed model has parameters of its own.
        let mut simulation = Simulation::new(system);
        if let Some(model) = self.given.remove("model") {
            simulation = simulation.with("model", &words(&model).join("\n")[..]);
        }
        let mut simulation = simulation.filled().map_err(raised)?;
        simulation.seed = self.take::<Seed>()?.seed.unwrap_or(1);
        for (name, value) in &mut simulation.parameters {
            self.known.push(name.replace('-', "_"));
            if let Some(given) = self.given.remove(&name.replace('-', "_")) {
                *value = serde_json::from_value(given.clone())
                    .unwrap_or(words(&given).join(",")[..].into());
            }
        }
        Ok(simulation)
    }

    pub fn finish(self) -> PyResult<()> {
        let Some(name) = self.given.keys().next() else { return Ok(()) };
        Err(InputError::new_err(format!(
            "There is no keyword “{name:.48}”. Choose among {}.",
            self.known.join(", ")
        )))
    }
}

fn words(value: &Value) -> Vec<String> {
    match value {
        Value::String(text) => vec![text.clone()],
        Value::Array(items) => items.iter().flat_map(words).collect(),
        other => vec![other.to_string()],
    }
}
