//! One nonlinear node in a delay loop, as in optoelectronic reservoirs. Each input value is held for one
//! round trip and multiplied by a mask, which cuts the round trip into virtual nodes.

use super::input::{self, InputLaw};
use super::noise::{self, Jitter};
use super::parameter::{Control, OTHER_START, Parameter, Values};
use super::{Model, System};
use crate::error::Result;
use crate::numeric::random::{Purpose, stream};
use rand::RngExt;

pub const SYSTEM: System = System {
    name: "delay-loop",
    title: "delay loop",
    about: "One node and a delay line, read at many moments of each round trip. The node's \
             slow response couples these virtual nodes.",
    equation: "τ ẋ = −x + sin(β x(t − D) + γ m(t) ζ + φ)",
    parameters: &[
        Parameter {
            name: "nodes",
            label: "Virtual nodes",
            help: "Moments of a round trip at which the node is read",
            control: Control::Number {
                initial: 40.0,
                slider: [2.0, 100.0],
                step: 1.0,
                limits: [1.0, 1000.0],
            },
        },
        Parameter {
            name: "feedback",
            label: "Feedback β",
            help: "Strength of the signal that comes round again",
            control: Control::Number {
                initial: 0.8,
                slider: [0.0, 1.5],
                step: 0.01,
                limits: [-100.0, 100.0],
            },
        },
        Parameter {
            name: "gain",
            label: "Input gain γ",
            help: "Strength of the masked drive",
            control: Control::Number {
                initial: 0.5,
                slider: [0.01, 3.0],
                step: 0.01,
                limits: [0.0, 1000.0],
            },
        },
        Parameter {
            name: "phase",
            label: "Bias phase φ",
            help: "The working point on the sine, in radians; 0 allows odd degrees only",
            control: Control::Number {
                initial: 0.3,
                slider: [0.0, 1.6],
                step: 0.01,
                limits: [-100.0, 100.0],
            },
        },
        Parameter {
            name: "spacing",
            label: "Node spacing θ/τ",
            help: "Time between virtual nodes, in response times; a short one couples them strongly",
            control: Control::Number {
                initial: 1.0,
                slider: [0.1, 5.0],
                step: 0.05,
                limits: [0.01, 100.0],
            },
        },
        input::PARAMETER,
        Parameter::steps(2000.0),
        noise::READOUT,
        noise::INNER,
        noise::REPEATS,
        super::drive::PAIRED,
        OTHER_START,
    ],
    presets: &[],
    temporal: false,
    remedy: "lower the noise",
    start,
};

fn start(values: &Values, seed: u32) -> Result<Model> {
    let nodes = values.number("nodes") as usize;
    let [feedback, gain, phase] = ["feedback", "gain", "phase"].map(|name| values.number(name));
    let memory = libm::exp(-values.number("spacing"));
    let mut random = stream(seed, Purpose::Weights);
    let mask: Vec<f64> = (0..nodes).map(|_| gain * random.random_range(-1.0..1.0)).collect();
    let law = InputLaw::chosen(values);
    let (mean, deviation) = law.spread();
    let mut jitter = Jitter::new(&noise::INNER, values, seed);
    // The loop is one node longer than the hold, so each node is fed by its neighbour's last value.
    let mut oldest = 0.0;
    let step = move |state: &mut [f64], zeta: f64| {
        let (input, mut node) = ((zeta - mean) / (deviation * 3f64.sqrt()), state[nodes - 1]);
        for (x, weight) in state.iter_mut().zip(&mask) {
            let driven = libm::sin(feedback * oldest + weight * input + phase);
            node = jitter.shake(memory * node + (1.0 - memory) * driven);
            oldest = std::mem::replace(x, node);
        }
    };
    let names = (1..=nodes).map(|node| format!("x{node}")).collect();
    let initial = vec![if values.starts_elsewhere() { -0.6 } else { 0.0 }; nodes];
    Ok(Model { initial, ..Model::new(names, law, step) })
}
