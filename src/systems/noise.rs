//! Noise and repeats, which every simulator has. They are off by default.

use super::parameter::{Control, Parameter, Values};
use crate::numeric::random::{Purpose, Random, stream};
use rand::RngExt;
use rand_distr::StandardNormal;

const LEVEL: Control =
    Control::Number { initial: 0.0, slider: [0.0, 0.2], step: 0.001, limits: [0.0, 1000.0] };

pub const READOUT: Parameter = Parameter {
    name: "readout-noise",
    label: "Readout noise",
    help: "Standard deviation of the noise on each recorded value; the system does not feel it",
    control: LEVEL,
};

pub const INNER: Parameter = Parameter {
    name: "inner-noise",
    label: "Inner noise",
    help: "Standard deviation of the noise added to the state in each step; the system remembers it",
    control: LEVEL,
};

pub const REPEATS: Parameter = Parameter {
    name: "repeats",
    label: "Repeats",
    help: "Runs with the same input and fresh noise; two are enough to measure the noise ceiling",
    control: Control::Number {
        initial: 1.0,
        slider: [1.0, 16.0],
        step: 1.0,
        limits: [1.0, 1000.0],
    },
};

/// Gaussian noise.
pub struct Jitter {
    deviation: f64,
    random: Random,
}

impl Jitter {
    /// Of [`READOUT`] or [`INNER`], in one run.
    pub fn new(kind: &Parameter, values: &Values, seed: u32) -> Self {
        let lane = u8::from(kind.name == INNER.name);
        let run = 2 * values.run + u32::from(values.starts_elsewhere());
        Self { deviation: values.number(kind.name), random: stream(seed, Purpose::Run(run, lane)) }
    }

    pub fn shake(&mut self, value: f64) -> f64 {
        match self.deviation {
            0.0 => value,
            deviation => value + deviation * self.random.sample::<f64, _>(StandardNormal),
        }
    }
}
