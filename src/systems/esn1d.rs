//! The paper's one-dimensional ESN, which shows that any input law will do.

use super::input::{self, InputLaw};
use super::noise::{self, Jitter};
use super::parameter::{Control, OTHER_START, Parameter, Values};
use super::{Model, System};
use crate::error::Result;

pub const SYSTEM: System = System {
    name: "esn1d",
    title: "single node",
    about: "One tanh node with feedback. Its capacities add up to one under every input law.",
    equation: "xₜ₊₁ = tanh(ρ xₜ + σ ζₜ)",
    parameters: &[
        Parameter {
            name: "rho",
            label: "Feedback ρ",
            help: "Weight of the node's own last state",
            control: Control::Number {
                initial: 0.95,
                slider: [0.0, 1.2],
                step: 0.01,
                limits: [-100.0, 100.0],
            },
        },
        Parameter {
            name: "sigma",
            label: "Input strength σ",
            help: "Standard deviation of the centred drive",
            control: Control::Number {
                initial: 0.2,
                slider: [0.01, 2.0],
                step: 0.01,
                limits: [0.0, 1000.0],
            },
        },
        input::PARAMETER,
        Parameter::steps(10_000.0),
        noise::READOUT,
        noise::INNER,
        noise::REPEATS,
        super::drive::PAIRED,
        OTHER_START,
    ],
    presets: &[],
    temporal: false,
    remedy: "lower rho",
    start,
};

fn start(values: &Values, seed: u32) -> Result<Model> {
    let (rho, sigma) = (values.number("rho"), values.number("sigma"));
    // An input that is not centred would saturate tanh.
    let law = InputLaw::chosen(values);
    let (mean, deviation) = law.spread();
    let mut jitter = Jitter::new(&noise::INNER, values, seed);
    let step = move |x: &mut [f64], zeta: f64| {
        x[0] = jitter.shake(libm::tanh(rho * x[0] + sigma * (zeta - mean) / deviation));
    };
    let initial = vec![if values.starts_elsewhere() { 0.8 } else { 0.0 }];
    Ok(Model { initial, ..Model::new(vec!["x".into()], law, step) })
}
