//! The echo state network of the paper's Methods.

use super::input::{self, InputLaw};
use super::noise::{self, Jitter};
use super::parameter::{Control, OTHER_START, Parameter, Values};
use super::{Model, System};
use crate::error::{Result, refuse};
use crate::numeric::dense::{self, Matrix};
use crate::numeric::random::{Purpose, stream};
use rand::RngExt;
use std::cell::Cell;

pub const SYSTEM: System = System {
    name: "esn",
    title: "echo state network",
    about: "A random recurrent network. Raise the input gain and it trades memory for \
             nonlinearity.",
    equation: "xₜ₊₁ = f(ρ W xₜ + ι w (ζₜ + b))",
    parameters: &[
        Parameter {
            name: "activation",
            label: "Activation f",
            help: "The nodes' response; the analog integrator keeps a fifth of its last state",
            control: Control::choice(&["tanh", "linear", "integrator"]),
        },
        Parameter {
            name: "nodes",
            label: "Nodes",
            help: "Size of the network, which bounds its total capacity",
            control: Control::Number {
                initial: 30.0,
                slider: [1.0, 100.0],
                step: 1.0,
                limits: [1.0, 1000.0],
            },
        },
        Parameter {
            name: "spectral-radius",
            label: "Spectral radius ρ",
            help: "Strength of the feedback; near 1 the memory is long",
            control: Control::Number {
                initial: 0.7,
                slider: [0.0, 1.5],
                step: 0.01,
                limits: [0.0, 100.0],
            },
        },
        Parameter {
            name: "gain",
            label: "Input gain ι",
            help: "Strength of the drive; a strong one reaches the bends of tanh",
            control: Control::Number {
                initial: 0.3,
                slider: [0.01, 3.0],
                step: 0.01,
                limits: [0.0, 1000.0],
            },
        },
        Parameter {
            name: "bias",
            label: "Bias b",
            help: "A constant added to the input; it breaks the symmetry that forbids even degrees",
            control: Control::Number {
                initial: 0.0,
                slider: [0.0, 1.0],
                step: 0.01,
                limits: [-100.0, 100.0],
            },
        },
        Parameter {
            name: "density",
            label: "Density",
            help: "Share of the possible connections that exist",
            control: Control::Number {
                initial: 1.0,
                slider: [0.05, 1.0],
                step: 0.05,
                limits: [0.0, 1.0],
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
    remedy: "lower the spectral radius below 1, or use tanh nodes",
    start,
};

/// The seed, the nodes and the density.
type Draw = (u32, usize, f64);

/// 1/τ of the analog integrator.
const LEAK: f64 = 1.0 / 1.25;

fn start(values: &Values, seed: u32) -> Result<Model> {
    let nodes = values.number("nodes") as usize;
    let mut random = stream(seed, Purpose::Weights);
    let drive: Vec<f64> =
        (0..nodes).map(|_| values.number("gain") * random.random_range(-1.0..1.0)).collect();
    // Both numbers are always drawn, so that thinning a network leaves its other weights alone.
    let density = values.number("density");
    let weights = Matrix::from_fn(nodes, nodes, |_, _| {
        random.random_range(-1.0..1.0) * f64::from(random.random::<f64>() < density)
    });
    // A slider, and every further run, asks for the same weights again.
    thread_local!(static LAST: Cell<(Draw, Option<f64>)> = const { Cell::new(((0, 0, 0.0), None)) });
    if LAST.get().0 != (seed, nodes, density) {
        LAST.set(((seed, nodes, density), spectral_radius(&weights)));
    }
    let Some(radius) = LAST.get().1 else {
        refuse!(
            "This network has no feedback loop, so no spectral radius.";
            "raise the density or change the seed"
        );
    };
    let weights = weights * (values.number("spectral-radius") / radius);
    let respond: fn(f64, f64) -> f64 = match values.choice("activation") {
        "linear" => |_, sum| sum,
        "integrator" => |x, sum| (1.0 - LEAK) * x + LEAK * libm::tanh(sum),
        _ => |_, sum| libm::tanh(sum),
    };

    // Every law is centred and scaled to the variance of the paper's uniform input.
    let law = InputLaw::chosen(values);
    let (mean, deviation) = law.spread();
    let bias = values.number("bias");
    let mut sums = vec![0.0; nodes];
    let mut jitter = Jitter::new(&noise::INNER, values, seed);
    let step = move |state: &mut [f64], zeta: f64| {
        let input = (zeta - mean) / (deviation * 3f64.sqrt()) + bias;
        sums.iter_mut().zip(&drive).for_each(|(sum, weight)| *sum = weight * input);
        dense::add_applied(&mut sums, &weights, state);
        state.iter_mut().zip(&sums).for_each(|(x, &sum)| *x = jitter.shake(respond(*x, sum)));
    };
    let names = (1..=nodes).map(|node| format!("x{node}")).collect();
    let elsewhere = values.starts_elsewhere();
    let initial =
        (0..nodes).map(|_| if elsewhere { random.random_range(-0.8..0.8) } else { 0.0 }).collect();
    Ok(Model { initial, ..Model::new(names, law, step) })
}

/// The largest eigenvalue modulus, as the limit of ‖Wⁿ‖^(1/n). Repeated squaring always ends,
/// whereas nalgebra's Schur iteration can stall on the cycles of a sparse network.
pub(super) fn spectral_radius(weights: &Matrix) -> Option<f64> {
    let (mut power, mut log_radius) = (weights.clone(), 0.0);
    for squarings in 0..32 {
        let norm = Some(power.norm()).filter(|&norm| norm > 0.0)?;
        log_radius += libm::log(norm) / 2f64.powi(squarings);
        power /= norm;
        power = dense::product(&power, &power);
    }
    Some(libm::exp(log_radius))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spectral_radius_is_the_largest_eigenvalue_modulus() {
        let mut random = stream(5, Purpose::Weights);
        for nodes in 1..30 {
            let w = Matrix::from_fn(nodes, nodes, |_, _| random.random_range(-1.0..1.0));
            let largest =
                w.complex_eigenvalues().iter().map(|z| z.re.hypot(z.im)).fold(0.0, f64::max);
            assert!((spectral_radius(&w).unwrap() / largest - 1.0).abs() < 1e-7);
        }
        assert_eq!(spectral_radius(&Matrix::from_fn(5, 5, |i, j| f64::from(i > j))), None);
    }
}
