//! The parts of the report that are about the whole capacity, resolved or not.

use super::part::Part;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

/// A capacity with its interval.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Amount {
    /// The capacity.
    pub total: f64,
    /// Its interval.
    pub interval: [f64; 2],
}

/// All the capacity that the states hold, whether or not single terms resolve it.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Whole {
    /// The best estimate.
    pub total: f64,
    /// The range that it is likely to lie in.
    pub interval: [f64; 2],
    /// What it rests on.
    pub basis: Basis,
}

/// What the [`Whole`] rests on.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Basis {
    /// It was judged from the fit, as in [`Projected`].
    Fit,
    /// It was measured by repeats of the input, as in [`Ceiling`].
    Repeats,
    /// It was measured by running a simulator again.
    Reruns,
}

/// All the capacity of one degree, or of one parity.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct WholeShare {
    /// As much as could be told to be of that degree.
    pub capacity: f64,
    /// The range that it is likely to lie in, with what could not.
    pub interval: [f64; 2],
}

/// A part of the rank that is no capacity.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Rest {
    /// What takes it.
    pub cause: Cause,
    /// How much.
    pub amount: f64,
}

/// Why a part of the rank is no capacity.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Cause {
    /// The recording does not tell. It may even be capacity.
    Unknown,
    /// The states depend on where they started.
    Start,
    /// They follow the clock: drift, hum or free oscillation.
    Time,
    /// They differ at random from run to run.
    Noise,
}

/// The whole capacity by parity, as a paired drive measures it.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Paired {
    /// Of degrees 1, 3, 5 and so on.
    pub odd: f64,
    /// Its interval.
    pub odd_interval: [f64; 2],
    /// Of degrees 2, 4, 6 and so on.
    pub even: f64,
    /// Its interval.
    pub even_interval: [f64; 2],
}

/// Where the capacity of one input lies, including what is spread too thinly for single terms.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Profile {
    /// The input.
    pub input: usize,
    /// The capacity of degree 1 at each delay from 0. It is empty if the terms hold all of it.
    pub memory: Vec<f64>,
    /// The capacity of degree 2 in square cells of delays: for each cell of the longer delay, the cells of
    /// the shorter one up to it. It is empty if the terms hold all of it.
    pub pairs: Vec<Vec<f64>>,
    /// The delays along the side of such a cell.
    pub cell: usize,
}

/// How slowly the states relax, where that takes many steps.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Relaxation {
    /// The steps in which a typical channel's response falls to 1/e.
    pub steps: f64,
    /// The same for the fastest channel and for the slowest.
    pub range: [f64; 2],
    /// For how many of the present steps each input value would better be held, unless the states ring.
    pub interval: Option<f64>,
    /// The same in sentences.
    pub advice: String,
}

/// The whole capacity, as judged from the fit alone.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Projected {
    /// The best guess.
    pub total: f64,
    /// The range that it is likely to lie in.
    pub interval: [f64; 2],
    /// Whether the fit sets the range's upper end. Otherwise the rank or the ceiling does.
    pub bounded: bool,
}

/// The capacity that noise leaves, from the part of the states that repeats when the input does.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Ceiling {
    /// The capacity, without what is `locked`.
    pub total: f64,
    /// Its interval.
    pub interval: [f64; 2],
    /// How often a typical step was played.
    pub repeats: usize,
    /// How many different input sequences there were.
    pub sequences: usize,
    /// What repeats whatever the input. With a single sequence, only drift and waves can be told to.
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

    /// Takes out an `amount` that repeats without being a response to the input.
    pub(crate) fn lock(&mut self, amount: f64) {
        let lower = |total: &mut f64, interval: &mut [f64; 2]| {
            *total = (*total - amount).max(0.0);
            *interval = interval.map(|end| (end - amount).max(0.0));
        };
        let margin = (self.interval[1] - self.interval[0]) / 2.0;
        let total = self.locked.map_or(0.0, |locked| locked.total) + amount;
        self.locked = Some(Amount { total, interval: [(total - margin).max(0.0), total + margin] });
        lower(&mut self.total, &mut self.interval);
        self.averaging.iter_mut().for_each(|mean| lower(&mut mean.total, &mut mean.interval));
    }
}

/// The ceiling of a mean over repeats.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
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
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Eigentask {
    /// Its resolved capacity, for each entry of the report's `by_degree`.
    pub by_degree: Vec<f64>,
    /// Its largest terms.
    pub terms: Vec<Part>,
    /// What each state is multiplied by, for a mixture of unit variance.
    pub weights: Vec<f64>,
}
