//! How a fast trace was cut into steps and nodes.

use serde::{Deserialize, Serialize};

/// How an oscilloscope trace was cut into virtual nodes. With several traces, it describes the first.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Alignment {
    /// The mean number of samples in a step of the input.
    pub period: f64,
    /// The sample, from 0, at which the first input's first node begins. It is negative if the trace starts
    /// later than the input.
    pub offset: f64,
    /// The virtual nodes in a step.
    pub nodes: usize,
    /// The most samples by which the clock strayed from a steady period.
    pub drift: f64,
    /// The part of each node that was averaged, as fractions of its length.
    pub settled: [f64; 2],
    /// How often the trace plays the input, in whole or in part.
    pub passes: usize,
}

/// Some steps of the trace, laid over one another.
#[derive(Clone, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Picture {
    /// In nodes from the start of a step.
    pub span: [f64; 2],
    /// Each point has its time in those units, and its height from 0 to 1.
    pub curves: Vec<Vec<[f64; 2]>>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Folded {
    pub alignment: Alignment,
    pub picture: Picture,
}
