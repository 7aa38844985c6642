//! Seeded simulators. Each writes x[t+1] = f(x[t], ζ[t]), so the newest input has delay 1.

pub mod culture;
mod esn;
mod esn1d;
pub mod input;
mod laws;
mod limit_cycle;
pub mod narma10;
pub mod parameter;

use crate::error::{Result, refuse};
use crate::text::{grouped, shortened};
use parameter::{OTHER_START, Parameter, Preset, Value, Values};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tsify::Tsify;

/// Every simulator. The page's controls and the command's options are made from this list.
pub const SYSTEMS: [&System; 5] =
    [&esn::SYSTEM, &narma10::SYSTEM, &limit_cycle::SYSTEM, &esn1d::SYSTEM, &culture::SYSTEM];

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
    pub presets: &'static [Preset],
    /// Whether it is there to show temporal capacity.
    pub temporal: bool,
    /// What to change when a run diverges.
    #[serde(skip)]
    remedy: &'static str,
    #[serde(skip)]
    start: fn(&Values, u32) -> Result<Model>,
}

/// Advances the state by one input.
type Step = Box<dyn FnMut(&mut [f64], f64)>;

/// A system that is ready to run.
struct Model {
    names: Vec<String>,
    law: input::InputLaw,
    step: Step,
    initial: Vec<f64>,
    /// Steps for which each input value lasts.
    hold: usize,
    /// Seconds in a step, if the run is to have a time column.
    seconds: Option<f64>,
    /// Its true capacities in words, where they are known.
    truth: Option<String>,
}

impl Model {
    /// It starts from the zero state.
    fn new(
        names: Vec<String>,
        law: input::InputLaw,
        step: impl FnMut(&mut [f64], f64) + 'static,
    ) -> Self {
        let initial = vec![0.0; names.len()];
        Self { names, law, step: Box::new(step), initial, hold: 1, seconds: None, truth: None }
    }
}

pub type Columns = Vec<(String, Vec<f64>)>;

/// All that reproduces a run.
#[derive(Debug, Clone, Serialize, Deserialize, Tsify)]
pub struct Simulation {
    pub system: String,
    pub seed: u32,
    #[tsify(type = "Record<string, Value>")]
    pub parameters: BTreeMap<String, Value>,
}

impl Simulation {
    /// `input`, then the states, then perhaps the time.
    pub fn run(&self) -> Result<Columns> {
        self.run_if(&|_, _| Ok(()))
    }

    /// The same, unless `check` refuses its steps and states.
    pub fn run_if(&self, check: &dyn Fn(usize, usize) -> Result<()>) -> Result<Columns> {
        let (system, values) = self.checked()?;
        let steps = values.number("steps") as usize;
        let Model { names, law, mut step, initial: mut state, hold, seconds, .. } =
            (system.start)(&values, self.seed)?;
        if steps as u64 * names.len() as u64 > MAX_VALUES {
            let limit = grouped(MAX_VALUES);
            refuse!("Steps × states may be {limit} at most. Use fewer steps or fewer nodes.");
        }
        check(steps, names.len())?;

        let draws = law.draw(steps.div_ceil(hold), self.seed);
        let input: Vec<f64> = (0..steps).map(|row| draws[row / hold]).collect();
        let mut columns: Vec<_> = state.iter().map(|_| Vec::with_capacity(steps)).collect();
        for (row, &zeta) in input.iter().enumerate() {
            if !state.iter().all(|x: &f64| x.abs() <= ESCAPE) {
                let row = grouped(row as u64);
                refuse!("The {} diverged at step {row}. {}", system.title, system.remedy);
            }
            columns.iter_mut().zip(&state).for_each(|(column, &x)| column.push(x));
            step(&mut state, zeta);
        }
        let time = seconds.map(|seconds| {
            ("time [s]".to_owned(), (0..steps).map(|row| row as f64 * seconds).collect())
        });
        Ok([("input".to_owned(), input)]
            .into_iter()
            .chain(names.into_iter().zip(columns))
            .chain(time)
            .collect())
    }

    /// Two runs of at most so many steps with the same input, from the system's two starts.
    pub fn twins(&self, steps: usize) -> Option<[Columns; 2]> {
        let steps = self.checked().ok()?.1.number("steps").min(steps as f64);
        let [a, b] = [false, true].map(|other| {
            let short = self.with("steps", Value::Number(steps));
            short.with(OTHER_START.name, Value::Switch(other)).run().ok()
        });
        Some([a?, b?])
    }

    /// The same with one parameter changed.
    pub fn with(&self, name: &str, value: Value) -> Self {
        let mut changed = self.clone();
        changed.parameters.insert(name.into(), value);
        changed
    }

    pub fn truth(&self) -> Option<String> {
        let (system, values) = self.checked().ok().filter(|(system, _)| system.temporal)?;
        (system.start)(&values, self.seed).ok()?.truth
    }

    pub fn checked(&self) -> Result<(&'static System, Values)> {
        let Some(system) = SYSTEMS.into_iter().find(|system| system.name == self.system) else {
            refuse!("There is no simulator called “{}”.", shortened(&self.system));
        };
        Ok((system, Values::check(system.parameters, &self.parameters)?))
    }
}
