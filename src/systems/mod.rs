//! Seeded simulators. Each writes x[t+1] = f(x[t], ζ[t]), so the newest input has delay 1.

pub mod culture;
mod delay_loop;
pub mod drive;
pub mod equations;
mod esn;
mod esn1d;
pub mod input;
mod laws;
mod limit_cycle;
pub mod narma10;
mod noise;
pub mod parameter;
pub mod player;

use crate::error::{Result, refuse};
use crate::memory::Memory;
use crate::table::Columns;
use crate::text::{counted, grouped, shortened};
use equations::Equations;
use noise::Jitter;
use parameter::{OTHER_START, Parameter, Preset, Value, Values};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Every simulator. The page's controls and the command's options are made from this list.
pub const SYSTEMS: [&System; 7] = [
    &esn::SYSTEM,
    &narma10::SYSTEM,
    &limit_cycle::SYSTEM,
    &esn1d::SYSTEM,
    &culture::SYSTEM,
    &delay_loop::SYSTEM,
    &equations::SYSTEM,
];

const MAX_VALUES: u64 = 100_000_000;
/// A state beyond this size has diverged.
const ESCAPE: f64 = 1e10;

#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct System {
    pub name: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    pub equation: &'static str,
    pub parameters: &'static [Parameter<'static>],
    pub presets: &'static [Preset],
    /// Whether it is there to show temporal capacity.
    pub temporal: bool,
    /// What to change when a run diverges.
    #[serde(skip)]
    remedy: &'static str,
    #[serde(skip)]
    start: fn(&Values, u32) -> Result<Model>,
}

impl System {
    /// A typed `model` adds its own.
    pub fn parameters_of<'a>(&self, model: Option<&'a Equations>) -> Vec<Parameter<'a>> {
        model.map_or_else(|| self.parameters.to_vec(), Equations::parameters)
    }
}

/// Advances the state by one input.
type Step = Box<dyn FnMut(&mut [f64], f64) -> Result<()>>;

/// A system that is ready to run.
struct Model {
    names: Vec<String>,
    law: input::InputLaw,
    step: Step,
    initial: Vec<f64>,
    /// The size beyond which a state has diverged.
    escape: f64,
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
        mut step: impl FnMut(&mut [f64], f64) + 'static,
    ) -> Self {
        let initial = vec![0.0; names.len()];
        let step = Box::new(move |state: &mut [f64], zeta: f64| {
            step(state, zeta);
            Ok(())
        });
        Self { names, law, step, initial, escape: ESCAPE, hold: 1, seconds: None, truth: None }
    }
}

/// How a simulator is run again.
#[derive(Clone, Copy)]
pub struct Rerun {
    pub steps: usize,
    pub repeats: usize,
    pub other_start: bool,
    pub other_input: bool,
}

/// All that reproduces a simulator's run.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Simulation {
    /// `esn`, `narma10`, `limit-cycle`, `esn1d`, `culture`, `delay-loop` or `equations`.
    pub system: String,
    /// Of the input and the weights.
    pub seed: u32,
    /// By the names of the options of `caplab simulate`. The others take their defaults. For `equations`, `model` is
    /// their text, and their own parameters go by their names.
    #[cfg_attr(feature = "web", tsify(type = "Record<string, Value>"))]
    pub parameters: BTreeMap<String, Value>,
}

impl Simulation {
    /// The simulator of this name with its default parameters and the seed 1.
    pub fn new(system: &str) -> Self {
        Self { system: system.into(), seed: 1, parameters: BTreeMap::new() }
    }

    /// With a value for each of its simulator's parameters, so that it stays the same run if a default changes.
    pub fn filled(mut self) -> Result<Self> {
        let (system, model) = (self.checked()?.0, self.equations()?);
        for parameter in system.parameters_of(model.as_ref()) {
            self.parameters.entry(parameter.name.into()).or_insert_with(|| parameter.initial());
        }
        Ok(self)
    }

    /// How many states it has.
    pub(crate) fn states(&self) -> Result<usize> {
        let (system, values) = self.checked()?;
        Ok((system.start)(&values, self.seed)?.names.len())
    }

    /// `input`, then the states, then perhaps the time and the trial.
    pub(crate) fn run(&self, memory: Memory) -> Result<Columns> {
        self.run_from(0, self.seed, memory)
    }

    /// Another experiment on the same system, with fresh noise. Each `number` from 1 has noise of its own.
    pub(crate) fn rerun(&self, number: u32, rerun: Rerun) -> Result<Columns> {
        let (system, values) = self.checked()?;
        let mut again =
            self.with("steps", rerun.steps as f64).with(noise::REPEATS.name, rerun.repeats as f64);
        again.parameters.remove(drive::PAIRED.name);
        if rerun.other_start && system.parameters.iter().any(|p| p.name == OTHER_START.name) {
            again = again.with(OTHER_START.name, !values.starts_elsewhere());
        }
        again.run_from(
            number << 12,
            if rerun.other_input { !self.seed } else { self.seed },
            Memory::default(),
        )
    }

    /// The states under any `input`, in the run of this number.
    #[cfg(test)]
    pub(crate) fn respond(&self, input: &[f64], run: u32) -> Result<Vec<Vec<f64>>> {
        let (system, mut values) = self.checked()?;
        values.run = run;
        self.play((system.start)(&values, self.seed)?, (system, &values), input)
    }

    fn play(
        &self,
        model: Model,
        (system, values): (&System, &Values),
        input: &[f64],
    ) -> Result<Vec<Vec<f64>>> {
        let Model { mut step, initial: mut state, escape, .. } = model;
        let mut readout = Jitter::new(&noise::READOUT, values, self.seed);
        let mut columns: Vec<_> = state.iter().map(|_| Vec::with_capacity(input.len())).collect();
        for (row, &zeta) in input.iter().enumerate() {
            if !state.iter().all(|x: &f64| x.abs() <= escape) {
                let row = grouped(row as u64);
                refuse!("The {} diverged at step {row}.", system.title; "{}", system.remedy);
            }
            columns.iter_mut().zip(&state).for_each(|(column, &x)| column.push(readout.shake(x)));
            step(&mut state, zeta)?;
        }
        Ok(columns)
    }

    fn run_from(&self, first_run: u32, input_seed: u32, memory: Memory) -> Result<Columns> {
        let (system, mut values) = self.checked()?;
        values.run = first_run;
        let [steps, repeats] =
            ["steps", noise::REPEATS.name].map(|name| values.number(name) as usize);
        let mut first = (system.start)(&values, self.seed)?;
        let Model { law, hold, seconds, .. } = first;
        let (names, mut first) = (std::mem::take(&mut first.names), Some(first));
        let paired = values.switch(drive::PAIRED.name);
        let runs = if paired { repeats.max(2) + 3 } else { repeats };
        let rows = steps as u64 * runs as u64;
        if rows * names.len() as u64 > MAX_VALUES {
            let (limit, repeats) = (grouped(MAX_VALUES), if runs > 1 { " × repeats" } else { "" });
            refuse!("Steps × states{repeats} may be {limit} at most."; "use fewer steps or fewer nodes");
        }
        // Each value is held once as it is, and thrice in single precision to be analysed.
        let rows = rows as usize;
        let what = || format!("{} of {}", counted(rows, "row"), counted(names.len(), "state"));
        memory.check(
            20.0 * rows as f64 * names.len() as f64,
            &what,
            "use fewer steps or fewer nodes",
        )?;

        let drives = drive::trials(
            law,
            law.draw(steps.div_ceil(hold), input_seed),
            repeats,
            paired,
            input_seed,
        )?;
        let (mut inputs, mut columns) = (Vec::with_capacity(rows), Vec::new());
        for (draws, run) in drives.iter().zip(first_run..) {
            let input: Vec<f64> = (0..steps).map(|row| draws[row / hold]).collect();
            values.run = run;
            let model = first.take().map_or_else(|| (system.start)(&values, self.seed), Ok)?;
            let states = self.play(model, (system, &values), &input)?;
            if columns.is_empty() {
                columns = states;
                columns.iter_mut().for_each(|column| column.reserve_exact(rows - steps));
            } else {
                columns.iter_mut().zip(states).for_each(|(column, state)| column.extend(state));
            }
            inputs.extend(input);
        }
        let time = seconds.map(|seconds| {
            ("time [s]".to_owned(), (0..rows).map(|row| row as f64 * seconds).collect())
        });
        let trial = (runs > 1)
            .then(|| ("trial".to_owned(), (0..rows).map(|row| (1 + row / steps) as f64).collect()));
        Ok([("input".to_owned(), inputs)]
            .into_iter()
            .chain(names.into_iter().zip(columns))
            .chain(time)
            .chain(trial)
            .collect())
    }

    /// Two runs of at most so many steps with the same input, from the system's two starts.
    pub(crate) fn twins(&self, steps: usize) -> Option<[Columns; 2]> {
        let steps = self.checked().ok()?.1.number("steps").min(steps as f64);
        let [a, b] = [false, true].map(|other| {
            let mut short = self.with("steps", steps).with(noise::REPEATS.name, 1);
            short.parameters.remove(drive::PAIRED.name);
            short.with(OTHER_START.name, Value::Switch(other)).run(Memory::default()).ok()
        });
        Some([a?, b?])
    }

    /// The same with one parameter changed.
    pub fn with(&self, name: &str, value: impl Into<Value>) -> Self {
        let mut changed = self.clone();
        changed.parameters.insert(name.into(), value.into());
        changed
    }

    /// For a methods paragraph.
    pub(crate) fn described(&self) -> String {
        let checked = self.checked().ok();
        let others = self.parameters.iter().filter(|(name, _)| *name != equations::MODEL);
        let values: Vec<_> = others.map(|(name, value)| format!("{name} = {value}")).collect();
        let values = if values.is_empty() { "its defaults".into() } else { values.join(", ") };
        let (title, seed) =
            (checked.as_ref().map_or(&self.system[..], |checked| checked.0.title), self.seed);
        let (Some((_, checked)), Ok(Some(model))) = (checked, self.equations()) else {
            return format!("The {title} was simulated with {values} and seed {seed}.");
        };
        let text = equations::in_a_line(checked.choice(equations::MODEL));
        let method = equations::method(&model).map_or(String::new(), |method| format!(" {method}"));
        format!("The equations “{text}” were simulated with {values} and seed {seed}.{method}")
    }

    pub(crate) fn truth(&self) -> Option<String> {
        let (system, values) = self.checked().ok().filter(|(system, _)| system.temporal)?;
        (system.start)(&values, self.seed).ok()?.truth
    }

    /// Those of a typed model.
    pub(crate) fn equations(&self) -> Result<Option<Equations>> {
        let text = self
            .parameters
            .get(equations::MODEL)
            .map_or(equations::examples::EXAMPLES[0].1.into(), Value::to_string);
        (self.system == equations::SYSTEM.name).then(|| Equations::parse(&text)).transpose()
    }

    pub(crate) fn checked(&self) -> Result<(&'static System, Values)> {
        let Some(system) = SYSTEMS.into_iter().find(|system| system.name == self.system) else {
            refuse!(
                "There is no simulator called “{}”.", shortened(&self.system);
                "choose one of {}", SYSTEMS.map(|system| system.name).join(", ")
            );
        };
        Ok((
            system,
            Values::check(&system.parameters_of(self.equations()?.as_ref()), &self.parameters)?,
        ))
    }
}
