//! The parts of the report that are about the whole capacity, resolved or not.

use super::part::Part;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

/// A capacity with its interval.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Amount {
    /// The capacity.
    pub total: f64,
    /// Its interval.
    pub interval: [f64; 2],
}

/// What the total would grow to with an endless record.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Projected {
    /// The best guess.
    pub total: f64,
    /// The range that it is likely to lie in.
    pub interval: [f64; 2],
    /// Whether the growth sets the range's upper end. Otherwise the rank or the ceiling does.
    pub bounded: bool,
}

/// The capacity that noise leaves, from the part of the states that repeats when the input does.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Ceiling {
    /// The capacity. With a single input sequence it includes whatever is locked to the start of a run.
    pub total: f64,
    /// Its interval.
    pub interval: [f64; 2],
    /// How often a typical step was played.
    pub repeats: usize,
    /// How many different input sequences there were.
    pub sequences: usize,
    /// What repeats whatever the input, which takes several sequences to tell. It is not in `total`.
    pub locked: Option<Amount>,
    /// The share of each eigentask that repeats, largest first.
    pub spectrum: Vec<f64>,
    /// The same as ratios of variances.
    pub signal_to_noise: Vec<f64>,
    /// The ceiling of a mean over several runs.
    pub averaging: Vec<Averaging>,
    /// The first few of `spectrum`.
    pub eigentasks: Vec<Eigentask>,
}

impl Ceiling {
    pub(crate) fn amount(&self) -> Amount {
        Amount { total: self.total, interval: self.interval }
    }
}

/// The ceiling of a mean over repeats.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Averaging {
    /// How many are averaged.
    pub repeats: usize,
    /// The ceiling.
    pub total: f64,
    /// Its interval.
    pub interval: [f64; 2],
}

/// The mixture of states that is least noisy, among those unrelated to the mixtures before it.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Eigentask {
    /// Its resolved capacity, for each entry of the report's `by_degree`.
    pub by_degree: Vec<f64>,
    /// Its largest terms.
    pub terms: Vec<Part>,
    /// What each state is multiplied by, for a mixture of unit variance.
    pub weights: Vec<f64>,
}
