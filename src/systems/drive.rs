//! The input of every trial of an experiment: repeats of one sequence, and the runs of a paired drive.
//!
//! Each value u′ of a *related* run is drawn from u so that E[Pₙ(u′) | u] = ρⁿ·Pₙ(u). Two such runs then
//! share ρᵈ of the capacity of degree d. The mirrored run has ρ = −1.

use super::input::InputLaw;
use super::parameter::{Control, Parameter};
use crate::basis::law::Law;
use crate::error::{Result, refuse};
use crate::numeric::random::{Purpose, Random, stream};
use rand::RngExt;
use rand_distr::StandardNormal;

/// ρ. It weighs degrees 1 to 4 unequally enough, and is too low for the run to pass for a repeat.
const RELATED: f64 = 0.6;

pub const PAIRED: Parameter = Parameter {
    name: "paired",
    label: "Paired drive",
    help: "Add runs under the mirrored input and two related ones, which measure odd and even capacity",
    control: Control::Switch,
};

/// The `first` trial's input so many times. A `paired` drive has it at least twice, and then its mirror
/// image, a related input and that one's mirror image.
pub fn trials(
    law: InputLaw,
    first: Vec<f64>,
    repeats: usize,
    paired: bool,
    seed: u32,
) -> Result<Vec<Vec<f64>>> {
    if !paired {
        return Ok(vec![first; repeats]);
    }
    let relate: fn(f64, &mut Random) -> f64 = match law {
        InputLaw::Askey(Law::Uniform) => on_a_sphere,
        InputLaw::Askey(Law::Gaussian) => |u, random| {
            RELATED * u + (1.0 - RELATED * RELATED).sqrt() * random.sample::<f64, _>(StandardNormal)
        },
        InputLaw::Other(law) if law.name == "bernoulli" => {
            |u, random| if random.random_bool((1.0 + RELATED) / 2.0) { u } else { 1.0 - u }
        }
        _ => refuse!(
            "A paired drive cannot be made under this input law.";
            "choose uniform, gaussian or bernoulli"
        ),
    };
    let random = &mut stream(seed, Purpose::Run(0, 3));
    let related: Vec<f64> = first.iter().map(|&u| relate(u, random)).collect();
    let mirrored = |input: &[f64]| input.iter().map(|u| 2.0 * law.spread().0 - u).collect();
    let others = [mirrored(&first), related.clone(), mirrored(&related)];
    Ok(vec![first; repeats.max(2)].into_iter().chain(others).collect())
}

/// Takes `u` for the height of a point on a sphere, and turns that point by a Henyey–Greenstein angle.
fn on_a_sphere(u: f64, random: &mut Random) -> f64 {
    let square = RELATED * RELATED;
    let ratio = (1.0 - square) / (1.0 + RELATED * random.random_range(-1.0..1.0));
    let cosine = (1.0 + square - ratio * ratio) / (2.0 * RELATED);
    let around = libm::cos(random.random_range(0.0..std::f64::consts::TAU));
    (u * cosine + ((1.0 - u * u) * (1.0 - cosine * cosine)).max(0.0).sqrt() * around)
        .clamp(-1.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::polynomials::Polynomials;
    use crate::numeric::vector::dot;

    #[test]
    fn related_runs_keep_each_degree_by_a_power_of_their_correlation() {
        for (name, top) in [("uniform", 5), ("gaussian", 2), ("bernoulli", 1)] {
            let (law, steps) = (InputLaw::named(name).unwrap(), 200_000);
            let trials = trials(law, law.draw(steps, 4), 1, true, 4).unwrap();
            let first = Polynomials::from_sample(&trials[0], top).values;
            for (trial, rho) in trials.iter().zip([1.0, 1.0, -1.0, RELATED, -RELATED]) {
                let own = Polynomials::from_sample(trial, top).values;
                for degree in 0..top {
                    let kept = f64::from(dot(&first[degree], &own[degree])) / steps as f64;
                    assert!(
                        (kept - f64::powi(rho, degree as i32 + 1)).abs() < 0.015,
                        "{name} {degree}"
                    );
                }
            }
        }
    }
}
