//! The NARMA10 benchmark, seen as a system with one state.

use super::input::InputLaw;
use super::parameter::{Control, OTHER_START, Parameter, Values};
use super::{Model, System};
use crate::basis::law::Law;
use crate::error::Result;

pub const SYSTEM: System = System {
    name: "narma10",
    title: "NARMA10 model",
    about: "The classic benchmark task. Its breakdown shows what a reservoir needs to solve it.",
    equation: "yₜ₊₁ = 0.3 yₜ + 0.05 yₜ (yₜ + … + yₜ₋₉) + 1.5 uₜ uₜ₋₉ + 0.1",
    parameters: &[
        Parameter {
            name: "sigma",
            label: "Input range σ",
            help: "The drive u is uniform from 0 to σ",
            control: Control::Number {
                initial: 0.2,
                slider: [0.01, 0.8],
                step: 0.01,
                limits: [0.0, 100.0],
            },
        },
        Parameter {
            name: "symmetric",
            label: "Symmetric input, −σ to σ",
            help: "Draw u from −σ to σ instead",
            control: Control::Switch,
        },
        Parameter::steps(10_000.0),
        OTHER_START,
    ],
    presets: &[],
    temporal: false,
    remedy: "Lower σ (sigma): long runs last up to about 0.45, or 0.55 with symmetric input.",
    start,
};

fn start(values: &Values, _seed: u32) -> Result<Model> {
    let sigma = values.number("sigma");
    let (mu, kappa) =
        if values.switch("symmetric") { (0.0, sigma) } else { (sigma / 2.0, sigma / 2.0) };
    // The newest value comes first.
    let (mut y, mut u) = ([0.0; 10], [0.0; 10]);
    let step = move |state: &mut [f64], zeta: f64| {
        y.rotate_right(1);
        u.rotate_right(1);
        (y[0], u[0]) = (state[0], mu + kappa * zeta);
        state[0] = 0.3 * y[0] + 0.05 * y[0] * y.iter().sum::<f64>() + 1.5 * u[0] * u[9] + 0.1;
    };
    let initial = vec![if values.starts_elsewhere() { 0.6 } else { 0.0 }];
    Ok(Model { initial, ..Model::new(vec!["y".into()], InputLaw::Askey(Law::Uniform), step) })
}
