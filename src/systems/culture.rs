//! A synthetic neural culture. It is no recording: it is built so that its capacities are known.
//!
//! Between two stimuli, each 1 ms bin outside the blanking holds a spike of channel j with the
//! probability REST + g(t)·w(s)·ζ[t − s]. The channel's one delay s cycles from 1 to 4, and the
//! gain g(t) = 1 + depth·sin(2πt/T) changes slowly.
//!
//! With n such bins, p = REST and v = w²(1 + depth²/2), the m channels of one delay hold the capacity
//! mnv/(mnv + p(1 − p) − v). The share depth²/(2 + depth²) of it varies in time.

use super::input::InputLaw;
use super::parameter::{Control, Parameter, Values};
use super::{Model, Simulation, System, noise};
use crate::basis::law::Law;
use crate::error::Result;
use crate::numeric::random::{Purpose, Random, stream};
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;
use std::f64::consts::TAU;

pub const SYSTEM: System = System {
    name: "culture",
    title: "synthetic neural culture",
    about: "Made-up neurons, not a recording: spike counts that follow the stimulus with a \
             slowly changing gain.",
    equation: "P(spike) = p + g(t) w ζₜ₋ₛ",
    parameters: &[
        Parameter {
            name: "channels",
            label: "Electrodes",
            help: "Channels that are recorded",
            control: Control::Number {
                initial: 24.0,
                slider: [4.0, 200.0],
                step: 1.0,
                limits: [1.0, 2000.0],
            },
        },
        Parameter {
            name: "interval",
            label: "Interval (ms)",
            help: "Time between stimuli; 2 ms on either side of each are blanked",
            control: Control::Number {
                initial: 20.0,
                slider: [10.0, 30.0],
                step: 1.0,
                limits: [5.0, 60.0],
            },
        },
        Parameter {
            name: "strength",
            label: "Mean stimulus (mV)",
            help: "The amplitudes scatter by 50 mV around it; the response grows with it",
            control: Control::Number {
                initial: 300.0,
                slider: [100.0, 400.0],
                step: 10.0,
                limits: [0.0, 400.0],
            },
        },
        Parameter {
            name: "depth",
            label: "Gain change",
            help: "How far the gain rises and sinks over the record",
            control: Control::Number {
                initial: 0.6,
                slider: [0.0, 1.0],
                step: 0.05,
                limits: [0.0, 1.0],
            },
        },
        Parameter::steps(5000.0),
        noise::READOUT,
        noise::REPEATS,
    ],
    presets: &[],
    temporal: true,
    remedy: "",
    start,
};

pub const SAMPLE_RATE: f64 = 20_000.0;
/// Of the raw voltages, in microvolts.
pub const OFFSET: f32 = 200.0;
const REST: f64 = 0.3;
const DELAYS: usize = 4;
/// Milliseconds without spikes on either side of a stimulus.
const QUIET: usize = 2;
/// Samples in a millisecond.
const BIN: usize = 20;
/// In microvolts, against a noise of 5.
const SPIKE: [f32; 7] = [6.0, -12.0, -42.0, -55.0, -30.0, 8.0, 12.0];

pub struct Culture {
    pub channels: usize,
    /// In milliseconds.
    interval: usize,
    strength: f64,
    depth: f64,
    steps: usize,
    seed: u32,
    /// The stimuli so far, standardised.
    inputs: Vec<f64>,
    firing: Random,
    noise: Random,
}

impl Culture {
    /// `None` for any other system.
    pub fn of(simulation: &Simulation) -> Result<Option<Self>> {
        let (system, values) = simulation.checked()?;
        Ok((system.name == SYSTEM.name).then(|| Self::new(&values, simulation.seed)))
    }

    fn new(values: &Values, seed: u32) -> Self {
        let [channels, interval, steps] =
            ["channels", "interval", "steps"].map(|name| values.number(name) as usize);
        let firing = if values.run == 0 { Purpose::Weights } else { Purpose::Run(values.run, 2) };
        let (firing, noise) = (stream(seed, firing), stream(seed, Purpose::Noise));
        let (strength, depth) = (values.number("strength"), values.number("depth"));
        Self { channels, interval, strength, depth, steps, seed, inputs: Vec::new(), firing, noise }
    }

    pub fn names(&self) -> Vec<String> {
        (1..=self.channels).map(|channel| format!("ch{channel}")).collect()
    }

    /// Each stimulus's time in seconds, and its standardised amplitude.
    pub fn stimuli(&self) -> Vec<(f64, f64)> {
        let draws =
            InputLaw::Askey(Law::Gaussian).draw(self.steps, self.seed).into_iter().enumerate();
        draws.map(|(step, zeta)| ((step * self.interval) as f64 / 1000.0, zeta)).collect()
    }

    pub fn millivolts(&self, zeta: f64) -> f64 {
        self.strength + 50.0 * zeta
    }

    fn weight(&self, delay: usize) -> f64 {
        0.05 * self.strength / 300.0 * 0.6f64.powi(delay as i32 - 1)
    }

    /// Gives the next stimulus, and calls `bin` with each channel and millisecond up to the one after
    /// it, and whether it has a spike.
    fn fire(&mut self, zeta: f64, mut bin: impl FnMut(usize, usize, bool)) {
        self.inputs.push(zeta);
        let gain = 1.0 + self.depth * libm::sin(TAU * self.inputs.len() as f64 / self.steps as f64);
        // Each chance, as the number of 53-bit draws that fall below it.
        let chances: [u64; DELAYS] = std::array::from_fn(|index| {
            let step = self.inputs.len().checked_sub(index + 1);
            let drive = gain * self.weight(index + 1) * step.map_or(0.0, |step| self.inputs[step]);
            ((REST + drive) * (1u64 << 53) as f64).ceil() as u64
        });
        for channel in 0..self.channels {
            for ms in QUIET..self.interval - QUIET {
                bin(channel, ms, self.firing.next_u64() >> 11 < chances[channel % DELAYS]);
            }
        }
    }

    /// Gives the next stimulus, and calls `spike` with the channel and millisecond of each spike.
    pub fn stimulate(&mut self, zeta: f64, mut spike: impl FnMut(usize, usize)) {
        self.fire(zeta, |channel, ms, has_spike| {
            if has_spike {
                spike(channel, ms);
            }
        });
    }

    /// The same, as raw microvolts with an offset, noise and the stimulus artefact: one frame of
    /// all channels after another.
    pub fn record(&mut self, zeta: f64) -> Vec<f32> {
        let (channels, artefact) = (self.channels, 10.0 * self.millivolts(zeta) as f32);
        let samples = self.interval * BIN * channels;
        let mut frames: Vec<f32> = (0..samples)
            .map(|_| OFFSET + 5.0 * self.noise.sample::<f32, _>(StandardNormal))
            .collect();
        frames[..4 * channels].iter_mut().for_each(|x| *x += artefact);
        frames[4 * channels..8 * channels].iter_mut().for_each(|x| *x -= artefact);
        self.stimulate(zeta, |channel, ms| {
            SPIKE
                .iter()
                .zip(ms * BIN + 7..)
                .for_each(|(x, sample)| frames[sample * channels + channel] += x);
        });
        frames
    }

    /// The capacity at each delay from 1, and the share of it that varies in time. This neglects
    /// the rare probabilities below zero.
    pub fn truth(&self) -> ([f64; DELAYS], f64) {
        let (bins, power) = ((self.interval - 2 * QUIET) as f64, 1.0 + self.depth.powi(2) / 2.0);
        let capacities = std::array::from_fn(|index| {
            let (group, swing) = (
                self.channels.saturating_sub(index).div_ceil(DELAYS),
                self.weight(index + 1).powi(2) * power,
            );
            let signal = group as f64 * bins * swing;
            signal / (signal + REST * (1.0 - REST) - swing)
        });
        (capacities, 1.0 - 1.0 / power)
    }
}

fn start(values: &Values, seed: u32) -> Result<Model> {
    let mut culture = Culture::new(values, seed);
    let ((capacities, varying), seconds, names) =
        (culture.truth(), culture.interval as f64 / 1000.0, culture.names());
    let truth = format!(
        "This culture is synthetic. Its planted capacity is {:.2} ({} at delays 1 to {DELAYS}), \
         of which {:.0}% varies in time.",
        capacities.iter().sum::<f64>(),
        capacities.map(|capacity| format!("{capacity:.2}")).join(", "),
        100.0 * varying
    );
    let step = move |counts: &mut [f64], zeta: f64| {
        counts.fill(0.0);
        // Adding every bin spares a branch that no processor can foresee.
        culture.fire(zeta, |channel, _, has_spike| counts[channel] += f64::from(has_spike));
    };
    Ok(Model {
        seconds: Some(seconds),
        truth: (values.number(noise::READOUT.name) == 0.0).then_some(truth),
        ..Model::new(names, InputLaw::Askey(Law::Gaussian), step)
    })
}
