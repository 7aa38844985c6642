//! Seeded simulators. Each writes x[t+1] = f(x[t], ζ[t]), so the newest input has delay 1.

mod esn;
mod esn1d;
pub mod input;
mod narma10;
pub mod parameter;

use crate::error::{Result, refuse};
use crate::text::{grouped, shortened};
use parameter::{Parameter, Value, Values};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tsify::Tsify;

/// Every simulator. The page's controls and the command's options are made from this list.
pub const SYSTEMS: [&System; 3] = [&esn::SYSTEM, &narma10::SYSTEM, &esn1d::SYSTEM];

const MAX_VALUES: u64 = 100_000_000;
/// A state beyond this size has diverged.
const ESCAPE: f64 = 1e10;

#[derive(Serialize, Tsify)]
pub struct System {
    pub name: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    pub equation: &'static str,
    pub parameters: &'static [Parameter],
    /// What to change when a run diverges.
    #[serde(skip)]
    remedy: &'static str,
    #[serde(skip)]
    start: fn(&Values, u32) -> Result<Model>,
}

/// Advances the state by one input.
type Step = Box<dyn FnMut(&mut [f64], f64)>;

/// A system that is ready to run from the zero state.
struct Model {
    names: Vec<String>,
    law: input::InputLaw,
    step: Step,
}

/// All that reproduces a run.
#[derive(Debug, Clone, Serialize, Deserialize, Tsify)]
pub struct Simulation {
    pub system: String,
    pub seed: u32,
    #[tsify(type = "Record<string, Value>")]
    pub parameters: BTreeMap<String, Value>,
}

impl Simulation {
    /// Named columns: `input`, then the states.
    pub fn run(&self) -> Result<Vec<(String, Vec<f64>)>> {
        let Some(system) = SYSTEMS.iter().find(|system| system.name == self.system) else {
            refuse!("There is no simulator called “{}”.", shortened(&self.system));
        };
        let values = Values::check(system.parameters, &self.parameters)?;
        let steps = values.number("steps") as usize;
        let mut model = (system.start)(&values, self.seed)?;
        if steps as u64 * model.names.len() as u64 > MAX_VALUES {
            let limit = grouped(MAX_VALUES);
            refuse!("Steps × states may be {limit} at most. Use fewer steps or fewer nodes.");
        }

        let input = model.law.draw(steps, self.seed);
        let mut state = vec![0.0; model.names.len()];
        let mut columns: Vec<_> = state.iter().map(|_| Vec::with_capacity(steps)).collect();
        for (step, &zeta) in input.iter().enumerate() {
            if !state.iter().all(|x: &f64| x.abs() <= ESCAPE) {
                let step = grouped(step as u64);
                refuse!("The {} diverged at step {step}. {}", system.title, system.remedy);
            }
            columns.iter_mut().zip(&state).for_each(|(column, &x)| column.push(x));
            (model.step)(&mut state, zeta);
        }
        let states = model.names.into_iter().zip(columns);
        Ok([("input".to_owned(), input)].into_iter().chain(states).collect())
    }
}
