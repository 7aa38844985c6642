//! The edge of chaos: a network's largest Lyapunov exponent as its feedback grows.

use super::{Picture, Stage, each};
use crate::error::Result;
use crate::figures::axis::Axis;
use crate::figures::figure::{Figure, Mark};
use crate::figures::palette;
use crate::systems::Simulation;

const STEPS: usize = 1500;

/// The `chosen` radius is marked among the `radii`.
pub async fn exponents(
    stage: &impl Stage,
    network: &Simulation,
    radii: &[f64],
    chosen: f64,
) -> Result<Picture> {
    let at = |radius: f64| Ok((radius, network.with("spectral-radius", radius).exponent(STEPS)?));
    let points = each(stage, radii.len(), |index| at(radii[index]))
        .await?
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    let own = at(chosen)?;
    let all = || points.iter().chain([&own]);
    let mut figure = Figure::new(
        Axis::around("Spectral radius ρ", all().map(|point| point.0)),
        Axis::around("Lyapunov exponent", all().map(|point| point.1).chain([0.3])),
    );
    figure.marks.extend([
        Mark::Level(0.0, "Chaos above this line".into()),
        Mark::Line(points.clone(), palette::line(0), 2.0),
        Mark::Dot(own, palette::line(1)),
    ]);
    for &(radius, exponent) in [&own].into_iter().chain(&points) {
        figure.strip(radius, 0.1, format!("ρ = {radius}\nExponent {exponent:.3}"));
    }
    let fate = match own.1 {
        ..-0.005 => {
            format!("a small difference halves in {:.1} steps", -std::f64::consts::LN_2 / own.1)
        }
        0.005.. => {
            format!("a small difference doubles in {:.1} steps", std::f64::consts::LN_2 / own.1)
        }
        _ => "this is the edge, where a small difference neither fades nor grows".into(),
    };
    Ok((figure, format!("At ρ = {chosen} the exponent is {:.3}: {fate}.", own.1).replace('-', "−")))
}
