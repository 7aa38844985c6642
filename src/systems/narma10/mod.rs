//! The NARMA10 benchmark, seen as a system with one state.

pub mod approximate;
pub mod dynamics;

use super::input::InputLaw;
use super::noise::{self, Jitter};
use super::parameter::{Control, OTHER_START, Parameter, Values};
use super::{ESCAPE, Model, Simulation, System};
use crate::basis::law::Law;
use crate::error::Result;
use serde::Deserialize;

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
        noise::READOUT,
        noise::INNER,
        noise::REPEATS,
        super::drive::PAIRED,
        OTHER_START,
    ],
    presets: &[],
    temporal: false,
    remedy: "lower σ (sigma): long runs last up to about 0.45, or 0.55 with symmetric input",
    start,
};

const ALPHA: f64 = 0.3;
const BETA: f64 = 0.05;
const GAMMA: f64 = 1.5;
pub const DELTA: f64 = 0.1;
pub const ORDER: usize = 10;

/// The last ten values, the newest first.
pub type History = [f64; ORDER];

/// The range of the input u.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Drive {
    pub sigma: f64,
    pub symmetric: bool,
}

impl Drive {
    fn chosen(values: &Values) -> Self {
        Self { sigma: values.number("sigma"), symmetric: values.switch("symmetric") }
    }

    /// `None` for any other system.
    pub fn of(simulation: &Simulation) -> Option<Self> {
        let (system, values) = simulation.checked().ok()?;
        (system.name == SYSTEM.name).then(|| Self::chosen(&values))
    }

    /// μ and κ in u = μ + κζ, with ζ from −1 to 1.
    fn centre_and_swing(self) -> (f64, f64) {
        if self.symmetric { (0.0, self.sigma) } else { (self.sigma / 2.0, self.sigma / 2.0) }
    }

    pub fn input(self, zeta: f64) -> f64 {
        let (mu, kappa) = self.centre_and_swing();
        mu + kappa * zeta
    }
}

#[derive(Clone, Copy, Default)]
pub struct Narma {
    pub y: History,
    u: History,
}

impl Narma {
    /// Returns the next y.
    pub fn step(&mut self, u: f64) -> f64 {
        self.u = pushed(u, self.u);
        let (y, u) = (self.y, self.u);
        let next = next(y[0], y.iter().sum(), [u[0], u[9]], DELTA);
        self.y = pushed(next, y);
        next
    }

    pub fn has_diverged(&self) -> bool {
        has_diverged(self.y[0])
    }
}

/// From the last value, the sum of the last few, and the newest and the oldest input that count.
pub fn next(last: f64, sum: f64, [newest, oldest]: [f64; 2], offset: f64) -> f64 {
    ALPHA * last + BETA * last * sum + GAMMA * newest * oldest + offset
}

pub fn has_diverged(value: f64) -> bool {
    value.abs() > ESCAPE || value.is_nan()
}

fn pushed(newest: f64, history: History) -> History {
    std::array::from_fn(|age| if age == 0 { newest } else { history[age - 1] })
}

fn start(values: &Values, seed: u32) -> Result<Model> {
    let (drive, mut narma) = (Drive::chosen(values), Narma::default());
    narma.y[0] = if values.starts_elsewhere() { 0.6 } else { 0.0 };
    let initial = vec![narma.y[0]];
    let mut jitter = Jitter::new(&noise::INNER, values, seed);
    let step = move |state: &mut [f64], zeta: f64| {
        state[0] = jitter.shake(narma.step(drive.input(zeta)));
        narma.y[0] = state[0];
    };
    Ok(Model { initial, ..Model::new(vec!["y".into()], InputLaw::Askey(Law::Uniform), step) })
}
