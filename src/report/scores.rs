//! Scores on tasks, as `docs/scores.md` describes them. Scripts rely on every field: add, never rename.

use crate::finding::{Repair, Warning};
use crate::settings::Convention;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

/// How well linear readouts of the states do. It serialises to the JSON that `caplab score` prints.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Scores {
    /// The version of this layout.
    pub format: u32,
    /// The release that made it.
    pub version: String,
    /// The result in one sentence.
    pub summary: String,
    /// The other tool whose definitions were followed, if any.
    pub convention: Option<Convention>,
    /// The time steps that were used.
    pub samples: usize,
    /// The inputs' names.
    pub inputs: Vec<String>,
    /// The states' names.
    pub states: Vec<String>,
    /// Those that have a result, in the order in which they were asked for.
    pub tasks: Vec<Score>,
    /// Those that have none.
    pub failures: Vec<FailedTask>,
    /// What does not depend on a task.
    pub metrics: Metrics,
    /// What could make the numbers mislead.
    pub warnings: Vec<Warning>,
    /// What was mended before the readouts were trained.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub repairs: Vec<Repair>,
    /// How roles and washout were chosen, and what each figure means.
    pub notes: Vec<String>,
}

/// One task's error on samples that the readout was not taught.
#[skip_serializing_none]
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Score {
    /// As it was asked for.
    pub name: String,
    /// The target, in words.
    pub title: String,
    /// The mean square error over the target's variance.
    pub nmse: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
    /// Its square root.
    pub nrmse: f64,
    /// The interval of that.
    pub nrmse_interval: [f64; 2],
    /// The NMSE of a linear filter of the input, with no device.
    pub baseline_nmse: f64,
    /// Its interval.
    pub baseline_interval: [f64; 2],
    /// The NMSE of a small polynomial filter of the input.
    pub polynomial_nmse: Option<f64>,
    /// Whether the device is better than the linear filter beyond chance, or worse. `None` is neither.
    pub beats_baseline: Option<bool>,
    /// What the capacities foretell the NMSE to be, if the input is independent.
    pub predicted_nmse: Option<f64>,
    /// For classes: the share of the samples that get the right one.
    pub accuracy: Option<f64>,
    /// Its 95% interval.
    pub accuracy_interval: Option<[f64; 2]>,
    /// The accuracy of the linear filter. With no input, it is that of always naming the largest class.
    pub baseline_accuracy: Option<f64>,
    /// The share of the largest class.
    pub chance: Option<f64>,
    /// The names of the classes.
    pub classes: Option<Vec<String>>,
    /// For each true class, how many of its samples were given each class.
    pub confusion: Option<Vec<Vec<usize>>>,
    /// For `generate`: the median number of steps for which the closed loop follows the series.
    pub valid_time: Option<f64>,
    /// The middle one of the folds' penalties, for each sample and for states of unit variance.
    pub ridge: Option<f64>,
    /// The NMSE with only some of the states.
    pub by_channels: Vec<Subsets>,
    /// The target, the readout and the filter on the last samples.
    pub traces: [Vec<f64>; 3],
}

/// A task's NMSE with so many of the states.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Subsets {
    /// How many.
    pub channels: usize,
    /// With those that add the most on the training samples.
    pub best: f64,
    /// The mean over some random choices.
    pub random: f64,
    /// The least and the greatest of those.
    pub range: [f64; 2],
}

/// A task that diverged or could not be set up.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct FailedTask {
    /// As it was asked for.
    pub name: String,
    /// The cause and the remedy, in sentences.
    pub error: String,
}

/// The figures of merit that do not depend on a task. Where samples were only classified, they are 0 or empty.
#[skip_serializing_none]
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Metrics {
    /// The sum of `memory`.
    pub memory_capacity: f64,
    /// The share of the first input that a readout recalls, for each delay from `first_delay`.
    pub memory: Vec<f64>,
    /// 0, unless other delays or a convention were asked for.
    pub first_delay: usize,
    /// The part of the memory capacity that the present input gives by itself, at the delays from 1.
    pub memory_baseline: f64,
    /// How many independent signals the states hold.
    pub kernel_rank: usize,
    /// The same for a second recording under inputs that are nearly alike.
    pub generalisation_rank: Option<usize>,
    /// The mean of `nonlinearity_by_channel`.
    pub nonlinearity: f64,
    /// For each state, the share that a linear filter of the input does not explain. It includes noise.
    pub nonlinearity_by_channel: Vec<f64>,
}
