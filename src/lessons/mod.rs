//! The lessons' figures that are not charts of an analysis or of a sweep. A worker computes one
//! and sends the page the finished figure.

mod edge;
mod escape;
mod estimators;
mod map;
mod model;
mod multiplexing;
mod orbit;
mod stability;

use crate::compute::workers::Workers;
use crate::error::Result;
use crate::figures::figure::Figure;
use crate::settings::Settings;
use crate::systems::Simulation;
use crate::systems::narma10::Drive;
use serde::Deserialize;

#[derive(Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum LessonFigure {
    /// One state's squared coefficients beside the scores of its readouts.
    Expansion {
        simulation: Simulation,
    },
    /// Plain capacities by delay, or the surrogates, against the threshold.
    Chance {
        simulation: Simulation,
        settings: Box<Settings>,
        surrogates: bool,
    },
    Multiplexing {
        simulation: Simulation,
    },
    /// A network's Lyapunov exponent at some spectral radii, and at the chosen one.
    Edge {
        simulation: Simulation,
        radii: Vec<f64>,
        chosen: f64,
    },
    /// NARMA10 from a constant history, for both input ranges.
    Settling {
        sigma: f64,
        start: f64,
    },
    FixedPoints {
        input: f64,
    },
    Nullclines {
        oldest: f64,
    },
    Basins {
        sigma: f64,
        printed: bool,
        size: Size,
    },
    /// Divergence against the constant history and σ.
    Escape {
        symmetric: bool,
        size: Size,
    },
    /// Over `size.points` seeds.
    Survival {
        symmetric: bool,
        sigmas: Vec<f64>,
        size: Size,
    },
    Bifurcation {
        symmetric: bool,
        size: Size,
    },
    Lyapunov {
        symmetric: bool,
        size: Size,
    },
    ModelSeries {
        drive: Drive,
        nine: bool,
    },
    ModelCapacities {
        symmetric: bool,
        nine: bool,
        printed: bool,
    },
}

#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Size {
    /// Along each axis.
    pub points: usize,
    /// In each run.
    pub steps: usize,
}

/// A figure, and what it shows in words.
pub type Picture = (Figure, String);

pub trait Stage: Workers {
    /// Called between short pieces of work. An error ends the work.
    async fn interval(&self, share: f64) -> Result<()>;
}

impl LessonFigure {
    pub async fn picture(self, stage: &impl Stage) -> Result<Picture> {
        match self {
            Self::Expansion { simulation } => estimators::expansion(stage, simulation).await,
            Self::Chance { simulation, settings, surrogates } => {
                estimators::chance(stage, &simulation, &settings, surrogates).await
            }
            Self::Multiplexing { simulation } => multiplexing::picture(&simulation),
            Self::Edge { simulation, radii, chosen } => {
                edge::exponents(stage, &simulation, &radii, chosen).await
            }
            Self::Settling { sigma, start } => Ok(orbit::settling(sigma, start)),
            Self::FixedPoints { input } => Ok(stability::fixed_points(input)),
            Self::Nullclines { oldest } => Ok(stability::nullclines(oldest)),
            Self::Basins { sigma, printed, size } => {
                escape::basins(stage, sigma, printed, size).await
            }
            Self::Escape { symmetric, size } => escape::limits(stage, symmetric, size).await,
            Self::Survival { symmetric, sigmas, size } => {
                escape::survival(stage, symmetric, &sigmas, size).await
            }
            Self::Bifurcation { symmetric, size } => {
                orbit::bifurcation(stage, symmetric, size).await
            }
            Self::Lyapunov { symmetric, size } => orbit::lyapunov(stage, symmetric, size).await,
            Self::ModelSeries { drive, nine } => model::series(drive, nine),
            Self::ModelCapacities { symmetric, nine, printed } => {
                Ok(model::capacities(symmetric, nine, printed))
            }
        }
    }
}

/// `work` for each index below `count`, with an interval before each.
async fn each<T>(
    stage: &impl Stage,
    count: usize,
    mut work: impl FnMut(usize) -> T,
) -> Result<Vec<T>> {
    let mut results = Vec::with_capacity(count);
    for index in 0..count {
        stage.interval(index as f64 / count as f64).await?;
        results.push(work(index));
    }
    Ok(results)
}
