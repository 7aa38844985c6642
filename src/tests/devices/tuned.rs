//! The kinds of device on which the projection's factors were chosen.

use super::{Colour, Device, Kind, Run, States, draws, gaussian, log_uniform, spread, stepped};
use crate::numeric::random::Random;
use crate::systems::Simulation;
use crate::systems::input::InputLaw;
use rand::RngExt;
use rand_distr::{Distribution, Poisson};

pub const KINDS: [Kind; 14] = [
    ("smooth network", |seed, random| network(0, seed, random)),
    ("strongly driven network", |seed, random| network(1, seed, random)),
    ("switching network", |seed, random| network(2, seed, random)),
    ("spiking network", |seed, random| network(3, seed, random)),
    ("slow saturating nodes", low_pass),
    ("resonators and their power", resonators),
    ("backlash", backlash),
    ("chaotic network", chaotic),
    ("wide mixture with 1/f noise", mixture),
    ("chain of springs", springs),
    ("integrate-and-fire cells", cells),
    ("spin-torque oscillators", oscillators),
    ("coupled pendulums", pendulums),
    ("excitable neurons", neurons),
];

/// A network or a delay loop, read in one of four ways. Every other one has idle channels.
fn network(kind: usize, seed: u32, random: &mut Random) -> Device {
    let (low, high) = [(0.15, 0.7), (0.9, 3.0), (0.3, 1.2), (0.4, 1.5)][kind];
    let system = match random.random_range(0..4) {
        0 => Simulation::new("delay-loop")
            .with("feedback", random.random_range(0.5..0.9))
            .with("phase", random.random_range(0.0..0.8)),
        way => Simulation::new("esn")
            .with("activation", if way == 1 { "integrator" } else { "tanh" })
            .with("spectral-radius", random.random_range(0.4..0.95))
            .with("bias", random.random_range(0.0..0.5)),
    };
    let inner = log_uniform(random, 0.001, 0.03) * f64::from(random.random_bool(0.5));
    let (nodes, gain) = (random.random_range(8..=32u32), log_uniform(random, low, high));
    let law = ["uniform", "gaussian"][usize::from(random.random_bool(0.2))];
    let system = Simulation { seed, ..system }
        .with("nodes", nodes)
        .with("gain", gain)
        .with("law", law)
        .with("inner-noise", inner);
    let law = InputLaw::named(law).unwrap();
    let pilot = system.respond(&law.draw(20_000, 0), 0).unwrap();
    let spreads: Vec<_> = pilot.iter().map(|node| spread(node)).collect();

    let readout = log_uniform(random, 0.0005, 0.05) * f64::from(random.random_bool(0.85));
    let rate = log_uniform(random, 0.5, 20.0);
    let thresholds = draws(random, nodes as usize, |random| random.random_range(-0.7..0.7));
    let idle = random.random_range(2..16) * (seed as usize % 2);
    let respond = move |input: &[f64], run: &Run| {
        let mut states = system.respond(input, run.noise).unwrap();
        for ((state, (mean, deviation)), threshold) in
            states.iter_mut().zip(&spreads).zip(&thresholds)
        {
            for x in state {
                let z = (*x - mean) / deviation;
                *x = match kind {
                    2 => f64::from(z > *threshold),
                    3 => rate * (0.6 * z.min(4.0)).exp(),
                    _ => *x,
                };
            }
        }
        states.extend(vec![vec![0.0; input.len()]; idle]);
        states
    };
    let read = move |states: &mut States, random: &mut Random| {
        for (index, x) in
            states.iter_mut().zip(0..).flat_map(|(s, i)| s.iter_mut().map(move |x| (i, x)))
        {
            *x = match kind {
                _ if index >= nodes => gaussian(random),
                2 => *x + (0.01 + readout) * gaussian(random),
                3 => Poisson::new(*x).unwrap().sample(random),
                _ => *x + readout * gaussian(random),
            };
        }
    };
    Device { law, respond: Box::new(respond), read: Box::new(read) }
}

/// Nodes that leak over up to 150 steps, and then saturate.
fn low_pass(_: u32, random: &mut Random) -> Device {
    let (count, slowest) = (random.random_range(8..=16), log_uniform(random, 20.0, 150.0));
    let times = draws(random, count, |random| log_uniform(random, 2.0, slowest));
    let gains = draws(random, count, |random| random.random_range(0.5..2.0));
    let biases = draws(random, count, |random| random.random_range(-0.7..0.7));
    Device::of(log_uniform(random, 0.003, 0.1), Colour::White, move |input, _| {
        let mut levels = vec![0.0; count];
        stepped(input, count, |u, seen| {
            for i in 0..count {
                levels[i] += (u - levels[i]) / times[i];
                seen[i] = (gains[i] * levels[i] * (3.0 * times[i]).sqrt() + biases[i]).tanh();
            }
        })
    })
}

/// Each is read as an amplitude, as a power, or as a power that saturates.
fn resonators(_: u32, random: &mut Random) -> Device {
    let count = random.random_range(4..=12);
    let poles: Vec<_> = (0..count)
        .map(|_| ((-1.0 / log_uniform(random, 4.0, 40.0)).exp(), random.random_range(0.2..2.8f64)))
        .collect();
    Device::of(log_uniform(random, 0.01, 0.3), Colour::White, move |input, _| {
        let mut fields = vec![(0.0, 0.0); count];
        let turns: Vec<_> =
            poles.iter().map(|(size, angle)| (size * angle.cos(), size * angle.sin())).collect();
        stepped(input, count, |u, seen| {
            for (i, ((re, im), (a, b))) in fields.iter_mut().zip(&turns).enumerate() {
                (*re, *im) = (
                    a * *re - b * *im + u * (3.0 * (1.0 - a * a - b * b)).sqrt(),
                    a * *im + b * *re,
                );
                let power: f64 = *re * *re + *im * *im;
                seen[i] = [*re, power, power / (1.0 + 0.3 * power)][i % 3];
            }
        })
    })
}

/// Each follows the input only once that has crossed its slack.
fn backlash(_: u32, random: &mut Random) -> Device {
    let count = random.random_range(6..=16);
    let slacks = draws(random, count, |random| random.random_range(0.05..0.85));
    Device::of(log_uniform(random, 0.003, 0.1), Colour::White, move |input, _| {
        stepped(input, count, |u, seen| {
            seen.iter_mut().zip(&slacks).for_each(|(x, slack)| *x = x.clamp(u - slack, u + slack));
        })
    })
}

fn chaotic(_: u32, random: &mut Random) -> Device {
    let (count, radius) = (random.random_range(24..=40), random.random_range(1.5..2.5));
    let weights =
        draws(random, count * count, |random| radius * gaussian(random) / (count as f64).sqrt());
    let gain = log_uniform(random, 0.1, 0.8);
    let drive = draws(random, count, |random| gain * random.random_range(-1.0..1.0));
    Device::of(log_uniform(random, 0.002, 0.05), Colour::White, move |input, run| {
        let mut nodes = draws(&mut run.starting(), count, |random| random.random_range(-0.8..0.8));
        stepped(input, count, |u, seen| {
            for (x, (row, drive)) in seen.iter_mut().zip(weights.chunks(count).zip(&drive)) {
                *x = (row.iter().zip(&nodes).map(|(w, x)| w * x).sum::<f64>() + drive * u).tanh();
            }
            nodes.copy_from_slice(seen);
        })
    })
}

/// A few leaky nodes, seen by many electrodes.
fn mixture(_: u32, random: &mut Random) -> Device {
    let (sources, count) = (random.random_range(5..=10), random.random_range(60..=100));
    let times = draws(random, sources, |random| log_uniform(random, 1.0, 20.0));
    let biases = draws(random, sources, |random| random.random_range(-1.0..1.0));
    let weights = draws(random, sources * count, gaussian);
    Device::of(log_uniform(random, 0.05, 0.5), Colour::Pink, move |input, _| {
        let (mut levels, mut nodes) = (vec![0.0; sources], vec![0.0; sources]);
        stepped(input, count, |u, seen| {
            for i in 0..sources {
                levels[i] += (u - levels[i]) / times[i];
                nodes[i] = (levels[i] * (4.0 * times[i]).sqrt() + biases[i]).tanh();
            }
            for (x, row) in seen.iter_mut().zip(weights.chunks(sources)) {
                *x = row.iter().zip(&nodes).map(|(w, x)| w * x).sum();
            }
        })
    })
}

/// Masses between springs that stiffen, pushed at one end.
fn springs(_: u32, random: &mut Random) -> Device {
    let count = random.random_range(6..=12);
    let stiffness = draws(random, count + 1, |random| random.random_range(0.6..1.6));
    let (damping, force) = (log_uniform(random, 0.1, 0.5), log_uniform(random, 0.4, 1.5));
    Device::of(log_uniform(random, 0.003, 0.1), Colour::White, move |input, _| {
        let mut speeds = vec![0.0; count];
        stepped(input, count, |u, places| {
            for _ in 0..6 {
                let tension = |i: usize| {
                    let stretch =
                        places.get(i).unwrap_or(&0.0) - if i > 0 { places[i - 1] } else { 0.0 };
                    stiffness[i] * stretch * (1.0 + 0.3 * stretch + stretch * stretch)
                };
                for (i, speed) in speeds.iter_mut().enumerate() {
                    let push = if i == 0 { force * u } else { 0.0 };
                    *speed += 0.2 * (tension(i + 1) - tension(i) - damping * *speed + push);
                }
                places.iter_mut().zip(&speeds).for_each(|(place, speed)| *place += 0.2 * speed);
            }
        })
    })
}

/// Leaky cells with noisy membranes, read as their spikes in each step.
fn cells(_: u32, random: &mut Random) -> Device {
    let (count, noise) = (random.random_range(10..=24), log_uniform(random, 0.01, 0.1));
    let leaks = draws(random, count, |random| 1.0 / log_uniform(random, 4.0, 30.0));
    let gains = draws(random, count, |random| random.random_range(-0.4..0.4));
    let biases = draws(random, count, |random| random.random_range(0.1..0.3));
    Device::of(0.02, Colour::White, move |input, run| {
        let (mut voltages, mut random) =
            (draws(&mut run.starting(), count, |r| r.random()), run.shaking());
        stepped(input, count, |u, seen| {
            for (i, voltage) in voltages.iter_mut().enumerate() {
                seen[i] = 0.0;
                for _ in 0..4 {
                    *voltage += biases[i] + gains[i] * u - leaks[i] * *voltage
                        + noise * random.random_range(-1.7..1.7);
                    if *voltage > 1.0 {
                        (*voltage, seen[i]) = (0.0, seen[i] + 1.0);
                    }
                }
            }
        })
    })
}

/// The power of precessions that a current sustains, with thermal noise, read as amplitudes.
fn oscillators(_: u32, random: &mut Random) -> Device {
    let (count, heat) = (random.random_range(6..=16), log_uniform(random, 0.0005, 0.01));
    let rates = draws(random, count, |random| log_uniform(random, 0.05, 1.0));
    let biases = draws(random, count, |random| random.random_range(1.2..2.0));
    let gains = draws(random, count, |random| random.random_range(-0.9..0.9));
    Device::of(log_uniform(random, 0.003, 0.05), Colour::White, move |input, run| {
        let (mut powers, mut random) = (vec![0.2; count], run.shaking());
        stepped(input, count, |u, seen| {
            for (i, power) in powers.iter_mut().enumerate() {
                let growth = (biases[i] + gains[i] * u) * (1.0 - *power) - 1.0 - 2.0 * *power;
                *power *= (rates[i] * growth + heat * gaussian(&mut random)).exp();
                seen[i] = power.sqrt();
            }
        })
    })
}

/// A ring of damped pendulums, each under a torque of its own, read as angles.
fn pendulums(_: u32, random: &mut Random) -> Device {
    let count = random.random_range(6..=12);
    let gravities = draws(random, count, |random| random.random_range(0.5..2.0));
    let (damping, torque) = (log_uniform(random, 0.15, 0.5), log_uniform(random, 0.3, 0.8));
    let torques = draws(random, count, |random| torque * random.random_range(-1.0..1.0));
    Device::of(log_uniform(random, 0.003, 0.1), Colour::White, move |input, _| {
        let mut speeds = vec![0.0; count];
        stepped(input, count, |u, angles| {
            for _ in 0..5 {
                for (i, speed) in speeds.iter_mut().enumerate() {
                    let pull =
                        angles[(i + 1) % count] + angles[(i + count - 1) % count] - 2.0 * angles[i];
                    let force =
                        0.3 * pull - gravities[i] * angles[i].sin() + torques[i] * (u + 0.3);
                    *speed += 0.2 * (force - damping * *speed);
                }
                angles.iter_mut().zip(&speeds).for_each(|(angle, speed)| *angle += 0.2 * speed);
            }
        })
    })
}

/// FitzHugh–Nagumo cells with noisy membranes, which the input tips into firing, read as voltages.
fn neurons(_: u32, random: &mut Random) -> Device {
    let (count, noise) = (random.random_range(8..=20), log_uniform(random, 0.003, 0.03));
    let gains = draws(random, count, |random| random.random_range(-0.8..0.8));
    let biases = draws(random, count, |random| random.random_range(0.0..0.35));
    let rates = draws(random, count, |random| random.random_range(0.05..0.15));
    Device::of(log_uniform(random, 0.01, 0.1), Colour::White, move |input, run| {
        let (mut recoveries, mut random) =
            (draws(&mut run.starting(), count, |r| -r.random::<f64>()), run.shaking());
        stepped(input, count, |u, voltages| {
            for (i, (v, w)) in voltages.iter_mut().zip(&mut recoveries).enumerate() {
                for _ in 0..8 {
                    *v += 0.3 * (*v - v.powi(3) / 3.0 - *w + biases[i] + gains[i] * u);
                    *w += 0.3 * rates[i] * (*v + 0.7 - 0.8 * *w);
                }
                *v += noise * gaussian(&mut random);
            }
        })
    })
}
