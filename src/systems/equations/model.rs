//! What a model declares: its parameters, its settings and its equations.

use super::compile::{self, Compiled};
use super::syntax::{Body, Definition, Expression, Kind, Statement, statements};
use super::tokens::{Spot, fault};
use crate::error::{Result, refuse};
use crate::systems::parameter::{Control, Parameter, Value, Values};
use crate::text::{grouped, listed, shortened};

pub const MAX_LENGTH: usize = 20_000;
const BUILT_IN: [&str; 5] = ["u", "t", "pi", "π", "noise"];
/// A link or a call has these beside a model's parameters.
const TAKEN: [&str; 10] = [
    "system",
    "seed",
    "seeds",
    "vary",
    "values",
    "across",
    "across_values",
    "learn",
    "best",
    "progress",
];

pub struct Knob {
    pub name: String,
    pub help: String,
    pub initial: f64,
    pub range: [f64; 2],
}

#[derive(Default)]
pub struct Equations {
    pub knobs: Vec<Knob>,
    /// The model's own defaults for the simulator's settings.
    settings: Vec<(&'static str, Value)>,
    pub body: Body,
}

fn knob(
    Definition { name, spot, value, indices, .. }: Definition,
    range: Option<[Expression; 2]>,
    help: String,
) -> Result<Knob> {
    if TAKEN.contains(&&name[..]) || super::SYSTEM.parameters.iter().any(|own| own.name == name) {
        fault!(spot, "“{name}” is a setting of the simulator."; "give this parameter another name");
    }
    if !indices.is_empty() {
        fault!(spot, "A parameter is one number."; "define an array without param");
    }
    let initial = compile::constant(&value)?;
    let range = match range {
        Some([low, high]) => [compile::constant(&low)?, compile::constant(&high)?],
        None if initial == 0.0 => [-1.0, 1.0],
        None => [(2.0 * initial).min(0.0), (2.0 * initial).max(0.0)],
    };
    if !(range[0] < range[1]
        && (range[0]..=range[1]).contains(&initial)
        && range[1] - range[0] < 1e100)
    {
        fault!(spot, "The range of “{}” does not hold its value.", shortened(&name); "write it as param a = 0.5 in 0 .. 1");
    }
    Ok(Knob { name, help, initial, range })
}

fn setting(Definition { name, spot, value, .. }: &Definition) -> Result<(&'static str, Value)> {
    let short =
        |parameter: &Parameter| parameter.name.trim_start_matches("input-").replace('-', "_");
    let settings = || {
        super::SYSTEM
            .parameters
            .iter()
            .filter(|own| matches!(own.control, Control::Number { .. } | Control::Choice { .. }))
    };
    let Some(parameter) = settings().find(|own| short(own) == *name) else {
        let names: Vec<_> = settings().map(short).collect();
        fault!(spot, "There is no setting “{}”.", shortened(name); "choose among {}", names.join(", "));
    };
    let value = match value.name() {
        Some(word) if matches!(parameter.control, Control::Choice { .. }) => word.into(),
        _ => compile::constant(value)?.into(),
    };
    parameter.check(&value).map_err(|error| spot.blame(error))?;
    Ok((parameter.name, value))
}

impl Equations {
    pub fn parse(text: &str) -> Result<Self> {
        if text.chars().nth(MAX_LENGTH).is_some() {
            refuse!("The model has over {} characters.", grouped(MAX_LENGTH as u64); "write like nodes as arrays");
        }
        let (mut model, mut names) = (Self::default(), Vec::<(String, bool, Spot)>::new());
        let mut declare = |name: &str, is_start: bool, spot: Spot| {
            if BUILT_IN.contains(&name) {
                fault!(spot, "“{name}” has a meaning already: u is the input, t the time."; "choose another name");
            }
            if let Some((.., Spot(line, _))) =
                names.iter().find(|old| (&old.0[..], old.1) == (name, is_start))
            {
                fault!(spot, "“{}” was defined on line {line}.", shortened(name); "remove one of the two"; "write start x = … for a first value");
            }
            names.push((name.into(), is_start, spot));
            Ok(())
        };
        for statement in statements(text)? {
            match statement {
                Statement::Parameter(definition, range, help) => {
                    declare(&definition.name, false, definition.spot)?;
                    model.knobs.push(knob(definition, range, help)?);
                }
                Statement::Index(name, spot, range) => {
                    declare(&name, false, spot)?;
                    model.body.indices.push((name, range));
                }
                Statement::Setting(definition) => model.settings.push(setting(&definition)?),
                Statement::Definition(definition) => {
                    declare(&definition.name, definition.kind == Kind::Start, definition.spot)?;
                    model.body.definitions.push(definition);
                }
                Statement::Observed(expression) => model.body.observed.push(expression),
            }
        }
        model.check().map(|()| model)
    }

    fn check(&self) -> Result<()> {
        let Some(first) = self.body.variables().next() else {
            refuse!("The model has no variable."; "write x' = -x + u for a differential equation, or next x = 0.5*x + u for a map");
        };
        if let Some(other) = self.body.variables().find(|other| other.kind != first.kind) {
            fault!(other.spot, "This mixes a map with a differential equation."; "write every variable with next, or every one with '");
        }
        for Definition { kind, name, indices, spot, .. } in &self.body.definitions {
            if let Some(index) = indices
                .iter()
                .find(|index| self.body.indices.iter().all(|known| known.0 != **index))
            {
                fault!(spot, "“{}” is no index.", shortened(index); "declare it, as in index i = 1 .. 10");
            }
            if *kind == Kind::Start
                && self
                    .body
                    .variables()
                    .all(|own| (&own.name, own.indices.len()) != (name, indices.len()))
            {
                let names = self.body.variables().map(|own| &own.name);
                fault!(spot, "No variable is written like this “{}”.", shortened(name); "start one of {}, with its indices if it has any", listed(names));
            }
        }
        Ok(())
    }

    pub fn is_map(&self) -> bool {
        self.body.is_map()
    }

    pub fn compile(&self, values: &Values, seed: u32) -> Result<Compiled> {
        let knobs = self.knobs.iter().map(|knob| (&knob.name[..], values.number(&knob.name)));
        compile::compile(&self.body, knobs.collect(), seed)
    }

    /// Its text, its own parameters, and then the settings with its defaults.
    pub fn parameters(&self) -> Vec<Parameter<'_>> {
        let own = self.knobs.iter().map(|Knob { name, help, initial, range }| {
            let is_whole =
                self.body.indices.iter().flat_map(|index| &index.1).any(|end| end.mentions(name));
            let fine = libm::pow(10.0, (libm::log10(range[1] - range[0]) - 2.0).floor());
            let step = if is_whole {
                1.0
            } else {
                crate::text::significant(fine, 1).parse().unwrap_or(fine).min(0.5)
            };
            let control = Control::Number {
                initial: *initial,
                slider: *range,
                step,
                limits: [-1e100, 1e100],
            };
            Parameter { name, label: name, help, control }
        });
        let settings = super::SYSTEM.parameters.iter().map(|&(mut parameter)| {
            let set = self.settings.iter().rfind(|set| set.0 == parameter.name).map(|set| &set.1);
            match (&mut parameter.control, set) {
                (Control::Number { initial, slider, step, limits }, set) => {
                    if let Some(&Value::Number(value)) = set {
                        *initial = value;
                    }
                    if parameter.name == "interval" && self.is_map() {
                        (*slider, *step, limits[0]) = ([1.0, 20.0], 1.0, 1.0);
                    }
                    // A model in its own units has sliders to match.
                    let is_outside = *initial != 0.0
                        && !(slider[0].max(10.0 * *step)..=slider[1]).contains(&initial.abs());
                    if *step < 1.0 && is_outside && parameter.name != "readout-noise" {
                        let size = initial.abs();
                        *slider =
                            [if slider[0] < 0.0 { -4.0 * size } else { size / 20.0 }, 4.0 * size];
                        *step = (size / 20.0).min(0.5);
                    }
                }
                (Control::Choice { options, initial }, Some(Value::Choice(word))) => {
                    *initial = options.iter().position(|option| option == word).unwrap_or(0);
                }
                _ => {}
            }
            parameter
        });
        let mut all: Vec<_> = settings.collect();
        all.splice(1..1, own);
        all
    }
}
