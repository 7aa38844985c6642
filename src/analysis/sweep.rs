//! Sweeps: which simulations one needs, and the results gathered into bars.

use super::breakdown::Breakdown;
use super::report::Report;
use crate::error::{Result, refuse};
use crate::numeric::stats::{self, extent};
use crate::systems::Simulation;
use crate::systems::parameter::{Control, Value};
use crate::text::{counted, shortened, significant};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

const MAX_VALUES: usize = 100;
const MAX_RUNS: usize = 1000;

#[derive(Clone, Deserialize, Tsify)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::Args))]
pub struct Variation {
    /// The option to vary, such as sigma
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "OPTION"))]
    pub vary: String,
    /// Its values, as a list or as FROM:TO:STEP [default: its usual range]
    #[cfg_attr(
        not(target_arch = "wasm32"),
        arg(long, value_name = "A,B,...", allow_hyphen_values = true)
    )]
    #[tsify(optional)]
    pub values: Option<String>,
    /// Runs for each value, with seeds that count up from --seed [default: 1]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "N"))]
    #[tsify(optional)]
    pub seeds: Option<u32>,
}

#[derive(Serialize, Tsify)]
pub struct Course {
    pub axis: String,
    /// Whether the values are names rather than numbers.
    pub named: bool,
    pub stations: Vec<Station>,
}

/// One value of the parameter, with a simulation for each seed.
#[derive(Serialize, Tsify)]
pub struct Station {
    pub label: String,
    pub value: Value,
    pub simulations: Vec<Simulation>,
}

impl Variation {
    /// Refuses at once if any of the simulations would be refused for its parameters.
    pub fn course(&self, base: &Simulation) -> Result<Course> {
        let (system, _) = base.checked()?;
        let Some(parameter) = system.parameters.iter().find(|p| p.name == self.vary) else {
            let names: Vec<_> = system.parameters.iter().map(|parameter| parameter.name).collect();
            refuse!(
                "The {} has no option “{}” to vary. Choose one of {}.",
                system.title,
                shortened(&self.vary),
                names.join(", ")
            );
        };
        let values = match self.values.as_deref() {
            Some(text) => parsed(text)?,
            None => usual(&parameter.control),
        };
        let seeds = self.seeds.unwrap_or(1);
        if seeds == 0
            || values.len() > MAX_VALUES
            || values.len() as u64 * u64::from(seeds) > MAX_RUNS as u64
        {
            refuse!(
                "This sweep has {} and {}. It may have up to {MAX_VALUES} values, and from 1 to \
                 {MAX_RUNS} runs in all.",
                counted(values.len(), "value"),
                counted(seeds as usize, "seed")
            );
        }
        let station = |value: Value| {
            let first = base.with(parameter.name, value.clone());
            first.checked()?;
            let seeded =
                |offset| Simulation { seed: base.seed.wrapping_add(offset), ..first.clone() };
            Ok(Station {
                label: value.to_string(),
                value,
                simulations: (0..seeds).map(seeded).collect(),
            })
        };
        Ok(Course {
            axis: parameter.label.into(),
            named: !matches!(parameter.control, Control::Number { .. }),
            stations: values.into_iter().map(station).collect::<Result<_>>()?,
        })
    }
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
                "The sweep cannot use “{}”. List the values, as in 0.1,0.5,0.9, or write \
                 from:to:step, as in 0.1:1.2:0.1, for up to {MAX_VALUES} of them.",
                shortened(item)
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
    let round = || (-3..8).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
    match *control {
        Control::Switch => [false, true].map(Value::Switch).into(),
        Control::Choice { options } => {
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

/// What a sweep keeps of one run.
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Brief {
    pub states: Breakdown,
    /// With a task: the held-out error, and the breakdowns of the output and of the target.
    #[tsify(optional)]
    pub task: Option<(f64, Breakdown, Breakdown)>,
}

impl Brief {
    pub fn of(report: &Report) -> Self {
        let task =
            report.task.as_ref().map(|task| (task.nrmse, task.output.clone(), task.target.clone()));
        Self { states: Breakdown::of(report), task }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub enum Subject {
    #[default]
    States,
    Output,
    Target,
}

/// The results so far.
#[derive(Deserialize, Tsify)]
pub struct Sweep {
    pub axis: String,
    pub named: bool,
    pub bars: Vec<Bar>,
}

#[derive(Default, Deserialize, Tsify)]
pub struct Bar {
    pub label: String,
    /// Bars with one label and different series stand side by side.
    #[tsify(optional)]
    pub series: Option<String>,
    pub runs: Vec<Brief>,
    /// Why each of the other finished runs has no result.
    pub failures: Vec<String>,
}

/// A typical value over the seeds. The ends are their range, or a single run's 95% interval.
pub type Estimate = (f64, Option<[f64; 2]>);

impl Bar {
    pub fn breakdowns(&self, subject: Subject) -> impl Iterator<Item = &Breakdown> + Clone {
        self.runs.iter().filter_map(move |run| match subject {
            Subject::States => Some(&run.states),
            Subject::Output => run.task.as_ref().map(|task| &task.1),
            Subject::Target => run.task.as_ref().map(|task| &task.2),
        })
    }

    pub fn mean(&self, subject: Subject, measure: impl Fn(&Breakdown) -> f64) -> f64 {
        stats::mean(&self.breakdowns(subject).map(measure).collect::<Vec<_>>())
    }

    /// The states' mean capacity of one degree.
    pub fn degree(&self, degree: usize) -> f64 {
        self.mean(Subject::States, |run| run.degree(degree).map_or(0.0, |share| share.capacity))
    }

    pub fn total(&self, subject: Subject) -> Option<Estimate> {
        let runs = self.breakdowns(subject);
        let first = runs.clone().next()?;
        let ends = if self.runs.len() > 1 {
            Some(extent(runs.map(|run| run.total)))
        } else {
            first.total_interval
        };
        Some((self.mean(subject, |run| run.total), ends))
    }

    /// The median, since one unlucky network can have any error.
    pub fn error(&self) -> Option<Estimate> {
        let mut errors: Vec<f64> =
            self.runs.iter().filter_map(|run| Some(run.task.as_ref()?.0)).collect();
        errors.sort_unstable_by(f64::total_cmp);
        let last = errors.len().checked_sub(1)?;
        Some((
            errors[last / 2].midpoint(errors[last.div_ceil(2)]),
            (last > 0).then(|| [errors[0], errors[last]]),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::systems::SYSTEMS;

    fn labels(system: &str, vary: &str, values: Option<&str>) -> Result<String> {
        let base = Simulation { system: system.into(), seed: 1, parameters: Default::default() };
        let variation =
            Variation { vary: vary.into(), values: values.map(Into::into), seeds: None };
        let stations = variation.course(&base)?.stations.into_iter();
        Ok(stations.map(|station| station.label).collect::<Vec<_>>().join(" "))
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
        assert!(labels("esn", "nodes", Some("1.5")).unwrap_err().0.contains("whole number"));
    }

    #[test]
    fn every_parameter_has_a_usual_range() {
        for system in SYSTEMS {
            for parameter in system.parameters {
                let count = labels(system.name, parameter.name, None).unwrap().split(' ').count();
                assert!((2..=16).contains(&count), "{}: {count}", parameter.name);
            }
        }
    }
}
