//! The kinds of device that the manual's figures come from. No factor may be chosen by looking at them.

use super::{Colour, Device, Kind, Run, States, draws, gaussian, log_uniform, stepped};
use crate::numeric::random::Random;
use crate::systems::input::InputLaw;
use rand::RngExt;
use rand_distr::{Binomial, Distribution};
use rustfft::num_complex::Complex64;

pub const KINDS: [Kind; 14] = [
    ("Duffing beams", beams),
    ("memristors with 1/f noise", memristors),
    ("qubits with shot noise", qubits),
    ("wide speckle", speckle),
    ("hysteretic relays", relays),
    ("chaotic delay loop", delay_loop),
    ("electrolyte with common-mode noise", electrolyte),
    ("bursting neurons", neurons),
    ("thermal nanomagnets", magnets),
    ("lasers that ring", lasers),
    ("nanowire junctions", nanowires),
    ("reactions of few molecules", reactions),
    ("heated ring resonators", rings),
    ("ladder of diodes", diodes),
];

/// Filaments that grow with the voltage and dissolve by themselves, read as currents.
fn memristors(_: u32, random: &mut Random) -> Device {
    let count = random.random_range(8..=20);
    let times = draws(random, count, |random| log_uniform(random, 2.0, 50.0));
    let steepness = draws(random, count, |random| random.random_range(1.0..3.0));
    Device::of(log_uniform(random, 0.005, 0.1), Colour::Pink, move |input, _| {
        let mut filaments = vec![0.3; count];
        stepped(input, count, |u, seen| {
            for (i, filament) in filaments.iter_mut().enumerate() {
                let growth = (steepness[i] * u).exp() / steepness[i].exp() * 3.0 / times[i];
                *filament = 1.0 - (1.0 - *filament * (-1.0 / times[i]).exp()) * (-growth).exp();
                seen[i] = *filament * (0.8 + 0.5 * u).sinh();
            }
        })
    })
}

/// Spins that the input turns, that feel their neighbour's field and that relax. Each axis is measured so
/// many times.
fn qubits(_: u32, random: &mut Random) -> Device {
    let (count, shots) = (random.random_range(3..=6), log_uniform(random, 300.0, 30_000.0) as u64);
    let turns = draws(random, count, |random| random.random_range(0.4..1.4));
    let fields = draws(random, count, |random| random.random_range(0.3..2.0));
    let kept = random.random_range(0.6..0.9);
    let respond = move |input: &[f64], _: &Run| {
        stepped(input, 3 * count, |u, spins| {
            for i in 0..count {
                let neighbour = spins[(i + 1) % count * 3 + 2];
                let tipped = Complex64::new(spins[3 * i + 2], spins[3 * i])
                    * Complex64::cis(turns[i] * u + 0.3);
                let turned = Complex64::new(tipped.im, spins[3 * i + 1])
                    * Complex64::cis(fields[i] + 0.5 * neighbour);
                let spin = [kept * turned.re, kept * turned.im, kept * tipped.re + 1.0 - kept];
                spins[3 * i..][..3].copy_from_slice(&spin);
            }
        })
    };
    let read = move |states: &mut States, random: &mut Random| {
        for x in states.iter_mut().flatten() {
            *x = Binomial::new(shots, (0.5 + *x / 2.0).clamp(0.0, 1.0)).unwrap().sample(random)
                as f64
                * 2.0
                / shots as f64
                - 1.0;
        }
    };
    Device {
        law: InputLaw::named("uniform").unwrap(),
        respond: Box::new(respond),
        read: Box::new(read),
    }
}

/// Light whose phase carries the input, through a few lossy modes and onto a camera.
fn speckle(_: u32, random: &mut Random) -> Device {
    let (modes, count) = (random.random_range(3..=7), random.random_range(60..=100));
    let pole = |random: &mut Random| {
        Complex64::from_polar(random.random_range(0.2..0.85), random.random_range(0.0..6.0))
    };
    let poles: Vec<_> = (0..modes).map(|_| pole(random)).collect();
    let paths: Vec<_> =
        (0..modes * count).map(|_| Complex64::new(gaussian(random), gaussian(random))).collect();
    let depth = random.random_range(0.5..1.8);
    Device::of(log_uniform(random, 0.02, 0.2), Colour::White, move |input, _| {
        let mut fields = vec![Complex64::ZERO; modes];
        stepped(input, count, |u, seen| {
            fields
                .iter_mut()
                .zip(&poles)
                .for_each(|(field, pole)| *field = *field * pole + Complex64::cis(depth * u));
            for (x, paths) in seen.iter_mut().zip(paths.chunks(modes)) {
                *x = paths
                    .iter()
                    .zip(&fields)
                    .map(|(path, field)| path * field)
                    .sum::<Complex64>()
                    .norm_sqr();
            }
        })
    })
}

/// Preisach's model: each channel sums relays that switch up at one level and down at a lower one.
fn relays(_: u32, random: &mut Random) -> Device {
    let (count, each) = (random.random_range(6..=14), random.random_range(3..=10));
    let level = |random: &mut Random| {
        let (middle, half) = (random.random_range(-0.45..0.45), random.random_range(0.0..0.45));
        [middle - half, middle + half]
    };
    let levels: Vec<[f64; 2]> = (0..count * each).map(|_| level(random)).collect();
    Device::of(log_uniform(random, 0.01, 0.2), Colour::White, move |input, _| {
        let mut relays = vec![0.0; count * each];
        stepped(input, count, |u, seen| {
            for (relay, &[down, up]) in relays.iter_mut().zip(&levels) {
                *relay = if u > up {
                    1.0
                } else if u < down {
                    0.0
                } else {
                    *relay
                };
            }
            seen.iter_mut()
                .zip(relays.chunks(each))
                .for_each(|(x, relays)| *x = relays.iter().sum());
        })
    })
}

/// An Ikeda loop with too much feedback to forget its start.
fn delay_loop(_: u32, random: &mut Random) -> Device {
    let (count, feedback) = (random.random_range(10..=24), random.random_range(2.2..3.2));
    let gain = log_uniform(random, 0.2, 1.0);
    let mask = draws(random, count, |random| gain * random.random_range(-1.0..1.0));
    Device::of(log_uniform(random, 0.003, 0.1), Colour::White, move |input, run| {
        let mut nodes = draws(&mut run.starting(), count, |random| random.random());
        stepped(input, count, |u, seen| {
            for i in 0..count {
                let pumped = feedback * (nodes[i] + mask[i] * u + 0.8).sin().powi(2);
                nodes[i] = 0.3 * nodes[(i + count - 1) % count] + 0.7 * pumped;
            }
            seen.copy_from_slice(&nodes);
        })
    })
}

/// Ions that enter a film as the voltage allows and diffuse along it, read through a curved contact.
fn electrolyte(_: u32, random: &mut Random) -> Device {
    let (count, diffusion) = (random.random_range(8..=16), log_uniform(random, 0.1, 0.45));
    let (steepness, loss) = (random.random_range(0.5..2.5), log_uniform(random, 0.01, 0.1));
    Device::of(log_uniform(random, 0.005, 0.1), Colour::Common, move |input, _| {
        let mut ions = vec![0.0; count];
        stepped(input, count, |u, seen| {
            let old = ions.clone();
            for i in 0..count {
                let before = if i > 0 { old[i - 1] } else { (steepness * u).exp() };
                ions[i] += diffusion * (before + old[(i + 1).min(count - 1)] - 2.0 * old[i])
                    - loss * old[i];
                seen[i] = ions[i] / (1.0 + ions[i]);
            }
        })
    })
}

/// The rate equations of lasers above threshold, whose pumps carry the input, read as intensities.
fn lasers(_: u32, random: &mut Random) -> Device {
    let count = random.random_range(5..=12);
    let speeds = draws(random, count, |random| random.random_range(0.4..1.8));
    let dampings = draws(random, count, |random| log_uniform(random, 0.05, 0.3));
    let depth = log_uniform(random, 0.15, 0.6);
    Device::of(log_uniform(random, 0.005, 0.1), Colour::White, move |input, _| {
        let (mut logs, mut gains) = (vec![0.0f64; count], vec![0.0; count]);
        stepped(input, count, |u, seen| {
            for i in 0..count {
                for _ in 0..5 {
                    let light = logs[i].exp();
                    gains[i] += 0.2
                        * (speeds[i] * (1.0 + depth * u - light)
                            - dampings[i] * gains[i] * (1.0 + light));
                    logs[i] += 0.2 * speeds[i] * gains[i];
                }
                seen[i] = logs[i].exp();
            }
        })
    })
}

/// Junctions in series, each of which conducts better after a voltage beyond its threshold. The voltages
/// between them are read.
fn nanowires(_: u32, random: &mut Random) -> Device {
    let count = random.random_range(8..=16);
    let thresholds = draws(random, count + 1, |random| random.random_range(0.2..1.0));
    let times = draws(random, count + 1, |random| log_uniform(random, 3.0, 40.0));
    let growth = log_uniform(random, 0.05, 0.4);
    Device::of(log_uniform(random, 0.002, 0.05), Colour::White, move |input, _| {
        let mut bridges = vec![0.0; count + 1];
        stepped(input, count, |u, seen| {
            let resistance = |bridge: f64| 1.0 / (0.2 + bridge);
            let current = (1.0 + 0.8 * u) * count as f64
                / bridges.iter().map(|&b| resistance(b)).sum::<f64>();
            let mut voltage = 0.0;
            for (i, bridge) in bridges.iter_mut().enumerate() {
                let across = current * resistance(*bridge);
                *bridge += growth * (across - thresholds[i]).max(0.0).tanh() * (1.0 - *bridge)
                    - *bridge / times[i];
                voltage += across;
                seen.iter_mut().skip(i).take(1).for_each(|x| *x = voltage);
            }
        })
    })
}

/// Beams that stiffen and are each shaken by themselves, read as places and speeds.
fn beams(_: u32, random: &mut Random) -> Device {
    let count = random.random_range(3..=7);
    let stiffness = draws(random, count, |random| random.random_range(0.4..2.5));
    let dampings = draws(random, count, |random| log_uniform(random, 0.15, 0.6));
    let force = log_uniform(random, 0.3, 1.2);
    Device::of(log_uniform(random, 0.003, 0.1), Colour::White, move |input, _| {
        stepped(input, 2 * count, |u, seen| {
            for (i, [place, speed]) in seen.as_chunks_mut().0.iter_mut().enumerate() {
                for _ in 0..5 {
                    *speed += 0.2
                        * (force * (u + 0.3)
                            - stiffness[i] * *place
                            - place.powi(3)
                            - dampings[i] * *speed);
                    *place += 0.2 * *speed;
                }
            }
        })
    })
}

/// Izhikevich's cells with noisy currents, read through a dye that fades over a few steps.
fn neurons(_: u32, random: &mut Random) -> Device {
    let (count, noise) = (random.random_range(8..=20), log_uniform(random, 0.1, 1.0));
    let gains = draws(random, count, |random| random.random_range(-8.0..8.0));
    let biases = draws(random, count, |random| random.random_range(2.0..7.0));
    let resets = draws(random, count, |random| random.random_range(-65.0..-50.0));
    Device::of(log_uniform(random, 0.02, 0.2), Colour::White, move |input, run| {
        let (mut voltages, mut random) =
            (draws(&mut run.starting(), count, |r| r.random_range(-70.0..-55.0)), run.shaking());
        let mut recoveries = vec![-13.0; count];
        stepped(input, count, |u, seen| {
            for (i, (v, w)) in voltages.iter_mut().zip(&mut recoveries).enumerate() {
                let current = biases[i] + gains[i] * u + noise * gaussian(&mut random);
                seen[i] *= 0.6;
                for _ in 0..10 {
                    *v += 0.04 * *v * *v + 5.0 * *v + 140.0 - *w + current;
                    *w += 0.02 * (0.2 * v.min(30.0) - *w);
                    if *v > 30.0 {
                        (*v, *w, seen[i]) = (resets[i], *w + 4.0, seen[i] + 1.0);
                    }
                }
            }
        })
    })
}

/// The magnetisations of finite ensembles that hop over a barrier which the field tilts.
fn magnets(_: u32, random: &mut Random) -> Device {
    let (count, size) = (random.random_range(6..=16), log_uniform(random, 1e3, 1e6));
    let rates = draws(random, count, |random| log_uniform(random, 0.01, 0.2));
    let tilts = draws(random, count, |random| random.random_range(0.5..2.0));
    let biases = draws(random, count, |random| random.random_range(-0.6..0.6));
    Device::of(log_uniform(random, 0.003, 0.05), Colour::White, move |input, run| {
        let mut random = run.shaking();
        stepped(input, count, |u, seen| {
            for (i, m) in seen.iter_mut().enumerate() {
                let field = tilts[i] * u + biases[i] + 0.3 * *m;
                let hopped = 1.0 - (-rates[i] * field.cosh()).exp();
                *m += hopped * (field.tanh() - *m) + (hopped / size).sqrt() * gaussian(&mut random);
            }
        })
    })
}

/// A cascade of enzymes that saturate, fed at the input's rate, in a volume so small that counts fluctuate.
fn reactions(_: u32, random: &mut Random) -> Device {
    let (count, volume) = (random.random_range(6..=12), log_uniform(random, 1e3, 1e6));
    let speeds = draws(random, count, |random| log_uniform(random, 0.3, 0.9));
    Device::of(log_uniform(random, 0.005, 0.1), Colour::White, move |input, run| {
        let mut random = run.shaking();
        stepped(input, count, |u, amounts| {
            let mut flow = 0.3 * (1.0 + u);
            for (amount, speed) in amounts.iter_mut().zip(&speeds) {
                let out = speed * *amount / (1.0 + *amount);
                let shake = ((flow + out) / volume).sqrt() * gaussian(&mut random);
                (*amount, flow) = ((0.95 * *amount + flow - out + shake).max(0.0), out);
            }
        })
    })
}

/// Rings whose resonance moves as the light warms them, read as the power that they let through.
fn rings(_: u32, random: &mut Random) -> Device {
    let (count, heating) = (random.random_range(6..=16), random.random_range(0.5..2.5));
    let detunings = draws(random, count, |random| random.random_range(-1.5..1.5));
    let times = draws(random, count, |random| log_uniform(random, 3.0, 60.0));
    Device::of(log_uniform(random, 0.003, 0.05), Colour::Pink, move |input, _| {
        let mut warmths = vec![0.0; count];
        stepped(input, count, |u, seen| {
            for (i, warmth) in warmths.iter_mut().enumerate() {
                let (power, off) = (1.0 + 0.9 * u, detunings[i] - heating * *warmth);
                let stored = power / (1.0 + off * off);
                *warmth += (stored - *warmth) / times[i];
                seen[i] = power - 0.9 * stored;
            }
        })
    })
}

/// Capacitors that charge one another through diodes, and leak.
fn diodes(_: u32, random: &mut Random) -> Device {
    let (count, softness) = (random.random_range(5..=10), log_uniform(random, 0.03, 0.2));
    let leaks = draws(random, count, |random| log_uniform(random, 0.01, 0.1));
    Device::of(log_uniform(random, 0.005, 0.1), Colour::White, move |input, _| {
        stepped(input, count, |u, voltages| {
            let mut before = 2.0 * (1.0 + u);
            for (voltage, leak) in voltages.iter_mut().zip(&leaks) {
                let current = softness * ((before - *voltage) / softness).exp().ln_1p();
                *voltage += 0.5 * current - leak * *voltage;
                before = *voltage;
            }
        })
    })
}
