//! The first moments of the spikes that a table of counts was made from.

use serde::{Deserialize, Serialize};

/// Times are in seconds.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Glimpse {
    pub span: [f64; 2],
    pub stimuli: Vec<f64>,
    pub blank: f64,
    /// The time and the channel of each bin with a spike.
    pub raster: Vec<(f64, usize)>,
    pub channels: usize,
    /// The first channel's times and filtered voltages, and the levels at which it has a spike.
    pub trace: Vec<(f64, f64)>,
    pub thresholds: Vec<f64>,
}
