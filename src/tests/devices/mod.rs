//! Random devices of many physical kinds, whose capacity is spread over many terms.

pub mod truth;
mod tuned;
mod unseen;

use crate::data::Data;
use crate::numeric::random::{Purpose, Random, stream};
use crate::systems::input::InputLaw;
use rand::RngExt;
use rand_distr::StandardNormal;

/// A series for each channel.
pub type States = Vec<Vec<f64>>;

/// Makes a device from its seed and its own random stream.
pub type Kind = (&'static str, fn(u32, &mut Random) -> Device);

/// The projection's factors were chosen on the first kinds, and never on the second.
pub const TUNED: [Kind; 14] = tuned::KINDS;
pub const UNSEEN: [Kind; 14] = unseen::KINDS;

/// What a run begins from, and what it draws its inner noise from.
pub struct Run {
    pub start: u32,
    pub noise: u32,
}

impl Run {
    fn starting(&self) -> Random {
        stream(self.start, Purpose::Run(7, 0))
    }

    fn shaking(&self) -> Random {
        stream(self.noise, Purpose::Run(7, 1))
    }
}

type Respond = dyn Fn(&[f64], &Run) -> States + Sync + Send;
type Read = dyn Fn(&mut States, &mut Random) + Sync + Send;

pub struct Device {
    pub law: InputLaw,
    /// What a readout would give on average.
    respond: Box<Respond>,
    /// Adds the readout's noise.
    read: Box<Read>,
}

pub fn log_uniform(random: &mut Random, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.random())
}

pub fn gaussian(random: &mut Random) -> f64 {
    random.sample(StandardNormal)
}

fn draws(random: &mut Random, count: usize, mut draw: impl FnMut(&mut Random) -> f64) -> Vec<f64> {
    (0..count).map(|_| draw(random)).collect()
}

/// Records what `step` observes before each input acts.
fn stepped(input: &[f64], width: usize, mut step: impl FnMut(f64, &mut [f64])) -> States {
    let (mut states, mut seen) = (vec![Vec::with_capacity(input.len()); width], vec![0.0; width]);
    for &u in input {
        states.iter_mut().zip(&seen).for_each(|(state, &x)| state.push(x));
        step(u, &mut seen);
    }
    states
}

/// The colour of a readout's noise.
#[derive(Clone, Copy)]
enum Colour {
    White,
    /// Half of it has the same power in every decade of frequency.
    Pink,
    /// There is three times as much again that all channels share, and that is slow.
    Common,
}

/// A sum of decays from 1 to 1,000 steps, of unit variance.
fn pink(random: &mut Random, len: usize) -> Vec<f64> {
    let mut sum = vec![0.0; len];
    for decay in [1.0f64, 5.6, 32.0, 180.0, 1000.0] {
        let (kept, mut x) = ((-1.0 / decay).exp(), gaussian(random));
        for sum in &mut sum {
            x = kept * x
                + (1.0 - kept * kept).sqrt() * random.random_range(-1.0..1.0) * 3f64.sqrt();
            *sum += x / 5f64.sqrt();
        }
    }
    sum
}

impl Device {
    pub fn new((_, make): Kind, seed: u32) -> Self {
        make(seed, &mut stream(seed, Purpose::Noise))
    }

    /// Under uniform input, with readout noise of a `level` in each channel's own standard deviation.
    fn of(
        level: f64,
        colour: Colour,
        respond: impl Fn(&[f64], &Run) -> States + Sync + Send + 'static,
    ) -> Self {
        let law = InputLaw::named("uniform").unwrap();
        let pilot = respond(&law.draw(4000, 0), &Run { start: 0, noise: 0 });
        let sizes: Vec<f64> = pilot.iter().map(|state| level * spread(&state[500..]).1).collect();
        let read = move |states: &mut States, random: &mut Random| {
            let common = pink(random, states[0].len());
            for (state, size) in states.iter_mut().zip(&sizes) {
                let slow = match colour {
                    Colour::White => Vec::new(),
                    Colour::Pink => pink(random, state.len()),
                    Colour::Common => common.iter().map(|x| 3.0 * x).collect(),
                };
                state.iter_mut().for_each(|x| *x += size * gaussian(random));
                state.iter_mut().zip(slow).for_each(|(x, slow)| *x += size * slow);
            }
        };
        Self { law, respond: Box::new(respond), read: Box::new(read) }
    }

    /// A run as it is recorded.
    pub fn run(&self, input: &[f64], run: &Run) -> States {
        let mut states = (self.respond)(input, run);
        (self.read)(&mut states, &mut stream(run.noise, Purpose::Run(7, 2)));
        states
    }

    /// A trial for each of the `inputs`, each from a start of its own.
    pub fn record(&self, inputs: &[Vec<f64>], seed: u32) -> Data {
        let runs = (100 * seed..)
            .zip(inputs)
            .map(|(n, input)| self.run(input, &Run { start: n, noise: n }));
        let states = runs.reduce(|mut all, run| {
            all.iter_mut().zip(run).for_each(|(all, state)| all.extend(state));
            all
        });
        let mut data = Data::from_series(&inputs.concat(), &states.unwrap()).unwrap();
        data.table.joins = (1..inputs.len()).map(|trial| trial * inputs[0].len()).collect();
        data
    }
}

/// The mean and the standard deviation.
fn spread(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (mean, (values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / values.len() as f64).sqrt())
}
