//! What goes with a report so that it can be drawn: a short stretch of the series, and spectra.

use crate::basis::target::Factor;
use crate::table::glimpse::Glimpse;
use serde::{Deserialize, Serialize};

/// Steps of a comparison: few enough to tell two lines apart.
pub const COMPARED: usize = 80;

/// A delayed input, and what a fixed and a time-varying readout make of it.
pub type Traces = [Vec<f64>; 3];

/// A saved report's `excerpt`, as `docs/report.md` describes it: add, never rename.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Excerpt {
    /// The number of its first step in the recording, from 1.
    pub first: usize,
    pub inputs: Vec<Vec<f64>>,
    /// One for each of the report's states, before anything was removed from it.
    pub recorded: Vec<Vec<f64>>,
    /// For each state: as analysed, and as its expansion gives it.
    pub states: Vec<[Vec<f64>; 2]>,
    /// For each of the report's terms: its standardised target, and the best readout of that.
    pub terms: Vec<[Vec<f64>; 2]>,
    /// For the largest products: frequencies with the plain capacities of the cosine and the sine.
    pub spectra: Vec<(Vec<Factor>, Vec<[f64; 3]>)>,
    /// One of the report's time-varying readouts, by its index, at work. Like the next, it is a
    /// list of at most one, because a report has no nulls.
    pub recovery: Vec<(usize, Traces)>,
    pub spikes: Vec<Glimpse>,
}

/// A sum of values near the largest number may overflow, and a report holds finite numbers only.
pub fn bounded(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value.clamp(f64::MIN, f64::MAX) }
}
