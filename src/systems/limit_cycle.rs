//! The paper's limit cycle: the input pushes the radius, while the angle turns on regardless.

use super::input::InputLaw;
use super::noise::{self, Jitter};
use super::parameter::{Control, OTHER_START, Parameter, Preset, Values};
use super::{Model, System};
use crate::basis::law::Law;
use crate::error::Result;
use std::f64::consts::TAU;

pub const SYSTEM: System = System {
    name: "limit-cycle",
    title: "limit cycle",
    about: "An oscillator. Its memory turns with it, so only time-varying capacity can see it.",
    equation: "rₜ₊₁ = rₜ + 0.1 (rₜ − rₜ³ + μ + σ ζₜ)",
    parameters: &[
        Parameter {
            name: "period",
            label: "Period (steps)",
            help: "Steps in one turn; it need not be whole",
            control: Control::Number {
                initial: 30.0,
                slider: [4.0, 100.0],
                step: 0.1,
                limits: [2.0, 1e6],
            },
        },
        Parameter {
            name: "mu",
            label: "Input mean μ",
            help: "A steady outward push",
            control: Control::Number {
                initial: 0.2,
                slider: [0.0, 2.0],
                step: 0.01,
                limits: [-100.0, 100.0],
            },
        },
        Parameter {
            name: "sigma",
            label: "Input strength σ",
            help: "The drive is uniform from μ − σ to μ + σ",
            control: Control::Number {
                initial: 1.5,
                slider: [0.05, 3.0],
                step: 0.05,
                limits: [0.0, 100.0],
            },
        },
        Parameter {
            name: "phase",
            label: "Starting phase",
            help: "The first angle, in radians",
            control: Control::Number {
                initial: 0.0,
                slider: [0.0, TAU],
                step: 0.01,
                limits: [-100.0, 100.0],
            },
        },
        Parameter {
            name: "hold",
            label: "Hold each input for",
            help: "Steps for which each input value lasts; they become virtual nodes",
            control: Control::Number {
                initial: 1.0,
                slider: [1.0, 60.0],
                step: 1.0,
                limits: [1.0, 1000.0],
            },
        },
        Parameter::steps(6000.0),
        noise::READOUT,
        noise::INNER,
        noise::REPEATS,
        super::drive::PAIRED,
        OTHER_START,
    ],
    presets: &[
        Preset {
            label: "As in the paper",
            numbers: &[("period", 30.0), ("sigma", 1.5), ("hold", 1.0), ("steps", 6000.0)],
        },
        Preset {
            label: "Hold matches the period",
            numbers: &[("period", 10.0), ("sigma", 0.5), ("hold", 10.0), ("steps", 20_000.0)],
        },
        Preset {
            label: "Hold misses the period",
            numbers: &[("period", 10.7), ("sigma", 0.5), ("hold", 10.0), ("steps", 20_000.0)],
        },
    ],
    temporal: true,
    remedy: "lower sigma or mu",
    start,
};

/// The time step τ.
const STEP: f64 = 0.1;

fn start(values: &Values, seed: u32) -> Result<Model> {
    let [period, mu, sigma, phase] =
        ["period", "mu", "sigma", "phase"].map(|name| values.number(name));
    let (mut radius, phase) =
        if values.starts_elsewhere() { (0.5, phase + 2.0) } else { (1.0, phase) };
    let place = move |radius: f64, time: f64| {
        let (sin, cos) = libm::sincos(phase + TAU * (time / period).fract());
        [radius * cos, radius * sin]
    };
    let (initial, mut time) = (place(radius, 0.0).to_vec(), 0.0);
    let mut jitter = Jitter::new(&noise::INNER, values, seed);
    let step = move |state: &mut [f64], zeta: f64| {
        radius += STEP * (radius - radius.powi(3) + mu + sigma * zeta);
        radius = jitter.shake(radius);
        time += 1.0;
        state.copy_from_slice(&place(radius, time));
    };
    let model = Model::new(vec!["x".into(), "y".into()], InputLaw::Askey(Law::Uniform), step);
    Ok(Model { initial, hold: values.number("hold") as usize, ..model })
}
