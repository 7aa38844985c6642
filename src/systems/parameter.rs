//! A simulator's parameters, described once for both sliders and flags.

use crate::error::{Result, refuse};
use crate::text::shortened;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Parameter<'a> {
    pub name: &'a str,
    pub label: &'a str,
    pub help: &'a str,
    pub control: Control,
}

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Control {
    /// `slider` is the range worth exploring, `limits` the range allowed. A step of 1 or more
    /// means a whole number.
    Number {
        initial: f64,
        slider: [f64; 2],
        step: f64,
        limits: [f64; 2],
    },
    Choice {
        options: &'static [&'static str],
        initial: usize,
    },
    Switch,
    Text {
        initial: &'static str,
    },
}

impl Control {
    /// The first option is the default.
    pub const fn choice(options: &'static [&'static str]) -> Self {
        Self::Choice { options, initial: 0 }
    }
}

/// The value of a simulator's parameter.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// On or off.
    Switch(bool),
    /// A number.
    Number(f64),
    /// One of several names, or the text of a model.
    Choice(String),
}

/// Values for some parameters that are worth a look.
#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Preset {
    pub label: &'static str,
    pub numbers: &'static [(&'static str, f64)],
}

pub const OTHER_START: Parameter = Parameter {
    name: "other-start",
    label: "Start from another state",
    help: "Start from a different state, with the same input, as the echo state check does",
    control: Control::Switch,
};

impl Parameter<'_> {
    pub const fn steps(initial: f64) -> Self {
        let control =
            Control::Number { initial, slider: [500.0, 1e5], step: 100.0, limits: [1.0, 1e7] };
        Self { name: "steps", label: "Steps", help: "Length of the run", control }
    }

    pub fn initial(&self) -> Value {
        match self.control {
            Control::Number { initial, .. } => Value::Number(initial),
            Control::Choice { options, initial } => options[initial].into(),
            Control::Text { initial } => initial.into(),
            Control::Switch => Value::Switch(false),
        }
    }

    /// Python has underscores for hyphens.
    pub fn is_called(&self, name: &str) -> bool {
        self.name == name || self.name.replace('-', "_") == name
    }

    pub fn check(&self, value: &Value) -> Result<()> {
        let name = self.name;
        let cause = format!("The value “{}” does not fit {name}.", shortened(&value.to_string()));
        match (&self.control, value) {
            (Control::Switch, Value::Switch(_)) | (Control::Text { .. }, Value::Choice(_)) => {
                Ok(())
            }
            (Control::Text { .. }, _) => refuse!("{cause}"; "give {name} as text"),
            (Control::Switch, _) => refuse!("{cause}"; "set {name} to true or false"),
            (Control::Choice { options, .. }, Value::Choice(c)) if options.contains(&&**c) => {
                Ok(())
            }
            (Control::Choice { options, .. }, _) => {
                refuse!("{cause}"; "set {name} to one of {}", options.join(", "))
            }
            (&Control::Number { step, limits: [low, high], .. }, value) => match value {
                Value::Number(x)
                    if (low..=high).contains(x) && (step < 1.0 || x.fract() == 0.0) =>
                {
                    Ok(())
                }
                _ if high >= 1e30 => {
                    let kind = if step < 1.0 { "" } else { "whole " };
                    let least = if low < 0.0 {
                        String::new()
                    } else if low == 0.0 {
                        " from 0".into()
                    } else {
                        " above 0".into()
                    };
                    refuse!("{cause}"; "set {name} to a {kind}number{least}")
                }
                _ if step < 1.0 => {
                    refuse!("{cause}"; "set {name} to a number from {low} to {high}")
                }
                _ => refuse!("{cause}"; "set {name} to a whole number from {low} to {high}"),
            },
        }
    }
}

/// A checked value for every parameter of one simulator.
pub struct Values {
    values: BTreeMap<String, Value>,
    /// Which of the repeats is being run, from 0.
    pub run: u32,
    /// The operations that each step of a typed model may take, if less than its share of the usual limit.
    pub allowance: Option<f64>,
}

impl Values {
    pub fn check(parameters: &[Parameter], given: &BTreeMap<String, Value>) -> Result<Self> {
        if let Some(name) = given.keys().find(|&name| parameters.iter().all(|p| p.name != name)) {
            refuse!(
                "This simulator has no parameter called “{}”.", shortened(name);
                "choose one of {}", parameters.iter().map(|p| p.name).collect::<Vec<_>>().join(", ")
            );
        }
        let checked = parameters.iter().map(|parameter| {
            let value = given.get(parameter.name).cloned().unwrap_or_else(|| parameter.initial());
            parameter.check(&value).map(|()| (parameter.name.to_owned(), value))
        });
        checked.collect::<Result<_>>().map(|values| Self { values, run: 0, allowance: None })
    }

    pub fn number(&self, name: &str) -> f64 {
        let Value::Number(number) = self.values[name] else { unreachable!("{name} is a number") };
        number
    }

    pub fn choice(&self, name: &str) -> &str {
        let Value::Choice(choice) = &self.values[name] else { unreachable!("{name} is a choice") };
        choice
    }

    pub fn starts_elsewhere(&self) -> bool {
        self.switch(OTHER_START.name)
    }

    pub fn switch(&self, name: &str) -> bool {
        self.values.get(name) == Some(&Value::Switch(true))
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Switch(on) => on.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Choice(name) => name.fmt(f),
        }
    }
}

impl From<bool> for Value {
    fn from(on: bool) -> Self {
        Self::Switch(on)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<u32> for Value {
    fn from(number: u32) -> Self {
        Self::Number(number.into())
    }
}

impl From<&str> for Value {
    fn from(name: &str) -> Self {
        Self::Choice(name.into())
    }
}
