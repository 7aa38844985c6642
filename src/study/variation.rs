//! Which simulations a sweep needs.

use crate::error::{Result, refuse};
use crate::systems::Simulation;
use crate::systems::parameter::{Control, Parameter, Value};
use crate::text::{counted, shortened, significant};
use serde::{Deserialize, Serialize};

const MAX_VALUES: usize = 100;
const MAX_RUNS: usize = 1000;

/// Which of a simulator's parameters a sweep varies, and how.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Variation {
    /// The parameter's name, such as `sigma`.
    pub vary: String,
    /// Its values, such as `0.1,0.5` or `0.1:1.2:0.1`. By default they span its usual range.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub values: Option<String>,
    /// Runs for each value, with seeds that count up from the simulation's.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub seeds: Option<u32>,
    /// A second parameter. Each of its values is run with each of the first's.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub across: Option<String>,
    /// The second parameter's values, written like `values`.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub across_values: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct SweepPlan {
    pub axis: String,
    /// Whether the values are names rather than numbers.
    pub named: bool,
    pub parameters: Vec<String>,
    pub values: Vec<SweepValue>,
}

/// One value of each parameter, with a simulation for each seed.
#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct SweepValue {
    pub label: String,
    pub value: Value,
    #[cfg_attr(feature = "web", tsify(optional))]
    pub across: Option<Value>,
    /// Those two as text.
    pub values: Vec<String>,
    pub simulations: Vec<Simulation>,
}

impl Variation {
    /// Varies the simulator's parameter of this name over its usual range, with one run for each value.
    pub fn new(parameter: &str) -> Self {
        Self {
            vary: parameter.into(),
            values: None,
            seeds: None,
            across: None,
            across_values: None,
        }
    }

    /// Refuses at once if any of the simulations would be refused for its parameters.
    pub(crate) fn plan(&self, base: &Simulation) -> Result<SweepPlan> {
        let (system, model) = (base.checked()?.0, base.equations()?);
        let mut known = system.parameters_of(model.as_ref());
        known.retain(|parameter| !matches!(parameter.control, Control::Text { .. }));
        let (first, values) = listed((system.title, &known), &self.vary, self.values.as_deref())?;
        let second = self
            .across
            .as_ref()
            .map(|name| listed((system.title, &known), name, self.across_values.as_deref()))
            .transpose()?;
        match &second {
            Some((second, _)) if second.name == first.name => {
                refuse!("The sweep varies “{}” twice.", first.name; "choose two different options")
            }
            None if self.across_values.is_some() => {
                refuse!("The sweep has values for a second option, but no such option."; "name it")
            }
            _ => {}
        }
        let others: Vec<Option<&Value>> =
            second.as_ref().map_or(vec![None], |second| second.1.iter().map(Some).collect());
        let (seeds, points) = (self.seeds.unwrap_or(1), values.len() * others.len());
        if seeds == 0
            || values.len().max(others.len()) > MAX_VALUES
            || points as u64 * u64::from(seeds) > MAX_RUNS as u64
        {
            refuse!(
                "This sweep has {} and {}.",
                counted(points, if second.is_some() { "pair" } else { "value" }), counted(seeds as usize, "seed");
                "give up to {MAX_VALUES} values, and from 1 to {MAX_RUNS} runs in all"
            );
        }
        let planned = |value: &Value, across: Option<&Value>| {
            let mut simulation = base.with(first.name, value.clone());
            if let Some(((second, _), across)) = second.as_ref().zip(across) {
                simulation = simulation.with(second.name, across.clone());
            }
            simulation.checked()?;
            let seeded =
                |offset| Simulation { seed: base.seed.wrapping_add(offset), ..simulation.clone() };
            let values: Vec<_> = [value].into_iter().chain(across).map(Value::to_string).collect();
            Ok(SweepValue {
                label: values.join(", "),
                value: value.clone(),
                across: across.cloned(),
                values,
                simulations: (0..seeds).map(seeded).collect(),
            })
        };
        let varied = [first].into_iter().chain(second.as_ref().map(|second| second.0));
        let parameters: Vec<String> = varied.map(|parameter| parameter.label.into()).collect();
        let pairs =
            values.iter().flat_map(|value| others.iter().map(move |&across| (value, across)));
        Ok(SweepPlan {
            axis: parameters.join(", "),
            named: second.is_some() || !matches!(first.control, Control::Number { .. }),
            parameters,
            values: pairs.map(|(value, across)| planned(value, across)).collect::<Result<_>>()?,
        })
    }
}

/// The simulator's parameter of this name, and the values that are asked of it.
fn listed<'a>(
    (title, known): (&str, &'a [Parameter<'a>]),
    name: &str,
    values: Option<&str>,
) -> Result<(&'a Parameter<'a>, Vec<Value>)> {
    let Some(parameter) = known.iter().find(|parameter| parameter.is_called(name)) else {
        let names: Vec<_> = known.iter().map(|parameter| parameter.name).collect();
        refuse!(
            "The {} has no option “{}” to vary.", title, shortened(name);
            "choose one of {}", names.join(", ")
        );
    };
    Ok((parameter, values.map_or_else(|| Ok(usual(&parameter.control)), parsed)?))
}

fn parsed(text: &str) -> Result<Vec<Value>> {
    let mut values = Vec::new();
    for item in text.split(',').map(str::trim) {
        let numbers: Option<Vec<f64>> =
            item.split(':').map(|part| part.trim().parse().ok()).collect();
        match numbers.as_deref() {
            Some(&[number]) => values.push(Value::Number(number)),
            Some(&[from, to, step]) if (0.0..MAX_VALUES as f64).contains(&((to - from) / step)) => {
                values.extend(steps(from, to, step));
            }
            None if !item.contains(':') && !item.is_empty() => {
                values
                    .push(item.parse().map_or_else(|_| Value::Choice(item.into()), Value::Switch));
            }
            _ => refuse!(
                "The sweep cannot use “{}”.", shortened(item);
                "list the values, as in 0.1,0.5,0.9, or write from:to:step, as in 0.1:1.2:0.1, \
                 for up to {MAX_VALUES} of them"
            ),
        }
    }
    Ok(values)
}

/// Rounded, so that 0.1 + 0.2 is 0.3.
fn steps(from: f64, to: f64, step: f64) -> impl Iterator<Item = Value> {
    let exact = move |index: usize| {
        Some(from + index as f64 * step).filter(|x| x.abs() > 1e-9 * step.abs())
    };
    (0..=((to - from) / step + 1e-9) as usize).map(move |index| {
        Value::Number(exact(index).and_then(|x| significant(x, 12).parse().ok()).unwrap_or(0.0))
    })
}

/// About ten round values across a slider.
fn usual(control: &Control) -> Vec<Value> {
    let round =
        || (-30..30).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
    match *control {
        Control::Switch => [false, true].map(Value::Switch).into(),
        Control::Text { .. } => Vec::new(),
        Control::Choice { options, .. } => {
            options.iter().map(|&name| Value::Choice(name.into())).collect()
        }
        Control::Number { slider: [low, high], .. } if low >= 1.0 && high > 100.0 * low => {
            round().filter(|x| (low..=high).contains(x)).map(Value::Number).collect()
        }
        Control::Number { slider: [low, high], step, .. } => {
            let step = round().find(|&x| x >= step.max((high - low) / 15.0)).unwrap_or(step);
            steps((low / step - 1e-9).ceil() * step, high, step).collect()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::systems::SYSTEMS;

    fn labels(system: &str, vary: &str, values: Option<&str>) -> Result<String> {
        let base = Simulation { system: system.into(), seed: 1, parameters: Default::default() };
        let variation = Variation { values: values.map(Into::into), ..Variation::new(vary) };
        let planned = variation.plan(&base)?.values.into_iter();
        Ok(planned.map(|value| value.label).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn values_come_from_lists_and_ranges() {
        assert_eq!(
            labels("esn", "bias", Some("-0.3:0.3:0.1, 2")).unwrap(),
            "-0.3 -0.2 -0.1 0 0.1 0.2 0.3 2"
        );
        assert_eq!(labels("esn", "gain", Some("1:0.5:-0.25")).unwrap(), "1 0.75 0.5");
        assert_eq!(labels("esn", "activation", Some("linear,tanh")).unwrap(), "linear tanh");
        assert_eq!(labels("narma10", "symmetric", Some("true")).unwrap(), "true");
        for bad in ["", "1,,2", "0:1:0", "0:1:-1", "0:1e9:1", "0:1", "nan", "0:inf:1", "tanh", "-1"]
        {
            assert!(labels("esn", "gain", Some(bad)).is_err(), "{bad}");
        }
        assert!(
            labels("esn", "nodes", Some("1.5")).unwrap_err().to_string().contains("whole number")
        );
    }

    #[test]
    fn every_parameter_has_a_usual_range() {
        for system in SYSTEMS {
            for parameter in system.parameters.iter().filter(|own| own.name != "model") {
                let count = labels(system.name, parameter.name, None).unwrap().split(' ').count();
                assert!((2..=16).contains(&count), "{}: {count}", parameter.name);
            }
        }
    }
}
