//! A system that the user types. `docs/equations.md` describes the language.
//!
//! Its text becomes a tree, and the tree a list of arithmetic operations. Nothing in it is ever run as code.

mod builder;
mod compile;
pub mod examples;
mod functions;
mod model;
mod run;
mod syntax;
#[cfg(test)]
mod tests;
pub mod tex;
mod tokens;

use super::input::{self, InputLaw};
use super::parameter::{Control, OTHER_START, Parameter, Values};
use super::{Model, System, noise};
use crate::error::{Result, refuse};
use crate::numeric::random::{Purpose, stream};
use crate::table::limits::MAX_STATES;
use crate::text::{counted, grouped};
pub use model::Equations;
use rand::RngExt;
use run::Run;

pub const MODEL: &str = "model";
/// The operations of all runs of one simulation: about half a minute.
const MAX_WORK: f64 = 1e10;
/// The intervals of another input that lead to the other start.
const ELSEWHERE: usize = 23;
/// The most values that white noise takes for one input value and node.
const MAX_NOISES: usize = 4096;

const fn number(initial: f64, slider: [f64; 2], step: f64, limits: [f64; 2]) -> Control {
    Control::Number { initial, slider, step, limits }
}

pub const SYSTEM: System = System {
    name: "equations",
    title: "model of your own",
    about: "Type a map, a differential equation or a delay equation. The input is u.",
    equation: "x′ = f(x, u), or next x = f(x, u)",
    parameters: &[
        Parameter {
            name: MODEL,
            label: "Equations",
            help: "The text of the model",
            control: Control::Text { initial: examples::EXAMPLES[0].1 },
        },
        Parameter {
            name: "interval",
            label: "Interval",
            help: "The time for which each input value is held; for a map, its steps",
            control: number(1.0, [0.05, 10.0], 0.05, [1e-30, 1e30]),
        },
        Parameter {
            name: "nodes",
            label: "Virtual nodes",
            help: "Evenly spread moments of each interval at which the system is read",
            control: number(1.0, [1.0, 50.0], 1.0, [1.0, 1000.0]),
        },
        Parameter {
            name: "input-amplitude",
            label: "Input amplitude",
            help: "The input u goes this far to either side of its bias",
            control: number(1.0, [0.01, 3.0], 0.01, [0.0, 1e30]),
        },
        Parameter {
            name: "input-bias",
            label: "Input bias",
            help: "The mean of the input u",
            control: number(0.0, [-2.0, 2.0], 0.01, [-1e30, 1e30]),
        },
        Parameter {
            name: "input-mask",
            label: "Input mask",
            help: "A random weight on the input for each virtual node: ±1, or any between",
            control: Control::choice(&["none", "binary", "uniform"]),
        },
        input::PARAMETER,
        Parameter::steps(2000.0),
        noise::READOUT,
        noise::REPEATS,
        super::drive::PAIRED,
        OTHER_START,
    ],
    presets: &[],
    temporal: false,
    remedy: "weaken the input or the feedback",
    start,
};

/// How one interval is played.
struct Playing {
    /// The amplitude for each node.
    mask: Vec<f64>,
    bias: f64,
    /// The time from node to node, and into how many pieces the noise cuts it.
    spacing: f64,
    noises: usize,
}

impl Playing {
    /// The states are those of the first observed value at every node, then those of the second.
    fn interval(&self, run: &mut Run, input: f64, states: &mut [f64]) -> Result<()> {
        for (node, weight) in self.mask.iter().enumerate() {
            for _ in 0..self.noises {
                run.advance(self.bias + weight * input, self.spacing / self.noises as f64)?;
            }
            run.observe(&mut |place, value| states[place * self.mask.len() + node] = value)?;
        }
        Ok(())
    }

    /// White noise is held for so short a time that one accurate step spans it. That gives Stratonovich's reading.
    fn resolve_noise(&mut self, fresh: &dyn Fn(f64) -> Run) -> Result<()> {
        while self.noises <= MAX_NOISES {
            let (mut run, mut before) = (fresh((self.mask.len() * self.noises) as f64), (0, 0));
            for turn in 0..32 {
                for _ in 0..self.noises {
                    let input = self.bias
                        + self.mask[turn % self.mask.len()] * libm::sin((turn * turn) as f64);
                    run.advance(input, self.spacing / self.noises as f64)?;
                }
                before = if turn == 7 { (run.steps, run.pieces) } else { before };
            }
            let each = (run.steps - before.0) as f64 / (run.pieces - before.1) as f64;
            if each < 1.5 {
                return Ok(());
            }
            self.noises = (self.noises as f64 * each) as usize + 1;
        }
        refuse!("The noise is too strong or the system too fast to follow."; "weaken the noise"; "shorten the interval")
    }
}

fn start(values: &Values, seed: u32) -> Result<Model> {
    let equations = &Equations::parse(values.choice(MODEL))?;
    let [interval, amplitude, bias] =
        ["interval", "input-amplitude", "input-bias"].map(|name| values.number(name));
    let (nodes, is_map) = (values.number("nodes") as usize, equations.is_map());
    let mut weights = stream(seed, Purpose::Weights);
    let weight = |_| match (values.choice("input-mask"), weights.random_range(-1.0..1.0_f64)) {
        ("binary", drawn) => amplitude * drawn.signum(),
        ("uniform", drawn) => amplitude * drawn,
        _ => amplitude,
    };
    let spacing = if is_map { (interval / nodes as f64).ceil() } else { interval / nodes as f64 };
    let mut playing = Playing { mask: (0..nodes).map(weight).collect(), bias, spacing, noises: 1 };

    let compiled = equations.compile(values, seed)?;
    let named = |name: &String| match nodes {
        1 => vec![name.clone()],
        _ => (1..=nodes).map(|node| format!("{name}#{node}")).collect(),
    };
    if compiled.observed.len() * nodes > MAX_STATES as usize {
        refuse!(
            "The model gives {}, and the limit is {}.", counted(compiled.observed.len() * nodes, "state"), grouped(MAX_STATES);
            "observe less"; "use fewer virtual nodes"
        );
    }
    let names: Vec<String> = compiled.observed.iter().flat_map(named).collect();
    let allowance = values
        .allowance
        .unwrap_or(MAX_WORK / (values.number("steps") * values.number(noise::REPEATS.name)));
    let number = 2 * values.run + u32::from(values.starts_elsewhere());
    let fresh = |run: u32, pieces: f64| {
        Run::new(compiled.clone(), is_map, stream(seed, Purpose::Run(run, 1)), allowance / pieces)
    };
    if !is_map && !compiled.noises[0].is_empty() {
        playing.resolve_noise(&|pieces| fresh(0, pieces))?;
    }
    let (mut run, mut initial) =
        (fresh(number, (nodes * playing.noises) as f64), vec![0.0; names.len()]);
    run.observe(&mut |place, value| initial[place * nodes..][..nodes].fill(value))?;
    for _ in (0..ELSEWHERE).filter(|_| values.starts_elsewhere()) {
        playing.interval(&mut run, weights.random_range(-1.0..1.0), &mut initial)?;
    }

    let law = InputLaw::chosen(values);
    let (mean, deviation) = law.spread();
    let step = move |states: &mut [f64], zeta: f64| {
        playing.interval(&mut run, (zeta - mean) / (deviation * 3f64.sqrt()), states)
    };
    Ok(Model {
        initial,
        step: Box::new(step),
        escape: f64::MAX,
        ..Model::new(names, law, |_, _| ())
    })
}

/// Finds what only the values of its parameters show, such as a name that is not defined.
pub fn check(values: &Values, seed: u32) -> Result<()> {
    Equations::parse(values.choice(MODEL))?.compile(values, seed).map(drop)
}

/// Its statements in one line, without the comments.
pub fn in_a_line(text: &str) -> String {
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("; ")
}

/// How a differential equation is solved, for a methods paragraph.
pub fn method(model: &Equations) -> Option<String> {
    (!model.is_map()).then(|| {
        format!(
            "They were integrated by the Dormand–Prince method, with a relative error of {:e} in each step, and any noise in Stratonovich’s sense.",
            run::TOLERANCE
        )
    })
}
