//! The report, as `docs/report.md` describes it. Scripts rely on every field: add, never rename.

use super::nonlinearity::Nonlinearity;
use super::part::Part;
use super::whole::{
    Amount, Ceiling, Paired, Profile, Projected, Relaxation, Rest, Whole, WholeShare,
};
use crate::basis::polynomials::Recurrence;
use crate::basis::target::{Factor, Target};
use crate::data::Source;
use crate::finding::{Repair, Warning};
use crate::settings::{Method, Regime, Settings};
use crate::table::alignment::Alignment;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

pub(crate) const FORMAT: u32 = 1;

/// The result of an analysis. It serialises to the JSON that the command prints and the page opens.
///
/// Intervals are `[low, high]` at 95%. Inputs and states are referred to by their index from 0.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Report {
    /// The version of this layout.
    pub format: u32,
    /// The release that made it.
    pub version: String,
    /// The result in one sentence.
    pub summary: String,
    /// The estimator.
    pub method: Method,
    /// How `fit` went about it. The earliest reports lack it.
    pub regime: Option<Regime>,
    /// The time steps that were analysed.
    pub samples: usize,
    /// The number of independent states, which bounds the total.
    pub rank: usize,
    /// The inputs' names.
    pub inputs: Vec<String>,
    /// The states' names.
    pub states: Vec<String>,
    /// How many products of polynomials were tried.
    pub targets_searched: usize,
    /// The best estimate of all the capacity, from whatever the recording offers. The `paper` estimator has
    /// it only where it was measured, and the earliest reports lack it.
    pub whole: Option<Whole>,
    /// The rank less the `whole`, by cause.
    pub rest: Option<Vec<Rest>>,
    /// The `whole` that the states would have without their slow trend, if they drift.
    pub without_drift: Option<Whole>,
    /// How much of the `whole` is there because states merely copy an input, if any do.
    pub copied: Option<f64>,
    /// The `whole` by parity, after a paired drive.
    pub paired: Option<Paired>,
    /// The capacity of all terms that were resolved.
    pub total: f64,
    /// The total's interval.
    pub total_interval: Option<[f64; 2]>,
    /// The rank less the total.
    pub unexplained: f64,
    /// The whole capacity, as judged from the fit alone. Only the `fit` estimator gives it.
    pub projected: Option<Projected>,
    /// The whole capacity, as measured by repeats of the input, if there were any.
    pub ceiling: Option<Ceiling>,
    /// What limits the system, and what would help most.
    pub limit: Option<String>,
    /// The smallest capacity that was likely to be found.
    pub detection_limit: Option<f64>,
    /// The total, split by the terms' degree.
    pub by_degree: Vec<DegreeShare>,
    /// The total, split by the inputs that the terms involve.
    pub by_input: Vec<InputShare>,
    /// What could make the numbers mislead.
    pub warnings: Vec<Warning>,
    /// What was mended before the analysis.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub repairs: Vec<Repair>,
    /// If anything was mended: the least and the greatest of the states in each of some even stretches of the rows
    /// as they were recorded.
    pub record: Option<Outline>,
    /// How roles, washout and search were chosen.
    pub notes: Vec<String>,
    /// The longest delay searched in full, for each degree.
    pub search: String,
    /// Steps dropped at the start of each trial.
    pub washout: usize,
    /// The number of separate runs.
    pub trials: usize,
    /// The time between steps, in the time column's units.
    pub step: Option<f64>,
    /// How the states were cut from an oscilloscope trace, if they were.
    pub alignment: Option<Alignment>,
    /// For each input that has capacity spread over many delays, where that lies.
    pub profiles: Option<Vec<Profile>>,
    /// How slowly the states relax, if that takes many steps.
    pub relaxation: Option<Relaxation>,
    /// Where the nonlinear terms arise. The earliest reports lack it.
    pub nonlinearity: Option<Nonlinearity>,
    /// How the total grew with the record.
    pub convergence: Option<Convergence>,
    /// What varies in time, if that was measured.
    pub temporal: Option<Temporal>,
    /// The echo state check, where there were two runs with one input.
    pub echo: Option<Echo>,
    /// The trained readout, if there was a task.
    pub task: Option<TaskResult>,
    /// Those that reproduce it.
    pub settings: Settings,
    /// Where the data came from.
    pub source: Source,
    /// Of the states, as fractions of the largest.
    pub singular_values: Vec<f64>,
    /// The fraction up to which a singular value does not count.
    pub rank_cut: f64,
    /// One for each of `inputs`.
    pub input_profiles: Vec<InputProfile>,
    /// One for each of `states`.
    pub channels: Vec<Channel>,
    /// The total as states are added, best first.
    pub channel_growth: Vec<GrowthStep>,
    /// The targets that have capacity, largest first.
    pub terms: Vec<Term>,
}

/// The terms of one degree.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct DegreeShare {
    /// Their total degree.
    pub degree: usize,
    /// Their capacity together.
    pub capacity: f64,
    /// The part of the capacity that varies in time, if that was measured.
    pub varying: Option<f64>,
    /// Its interval.
    pub interval: Option<[f64; 2]>,
    /// All capacity of this degree, resolved or not.
    pub whole: Option<WholeShare>,
}

/// The terms that involve exactly these inputs.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct InputShare {
    /// The inputs.
    pub inputs: Vec<usize>,
    /// The terms' capacity together.
    pub capacity: f64,
    /// Its interval.
    pub interval: Option<[f64; 2]>,
}

/// A product of polynomials of delayed inputs that the states hold.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Term {
    /// The product, as it is written in a formula.
    pub label: String,
    /// Its polynomials, newest first.
    pub factors: Vec<Factor>,
    /// At which its strength varies, in cycles per step, or 0.
    pub frequency: f64,
    /// The share of its variance that a linear readout recovers.
    pub capacity: f64,
    /// The capacity's interval.
    pub interval: Option<[f64; 2]>,
    /// The states that contribute the most.
    pub suppliers: Vec<Supplier>,
    /// What the product of polynomials is multiplied by in each state, in the state's units.
    /// In a time-varying term, these go with the cosine.
    pub coefficients: Vec<f64>,
    /// In a time-varying term, those that go with the sine.
    pub sine_coefficients: Option<Vec<f64>>,
    /// The capacities of the cosine and of the sine.
    pub parts: Option<[f64; 2]>,
}

impl Term {
    pub(crate) fn product(&self) -> Target {
        Target::product(self.factors.clone())
    }
}

/// The capacity that varies in time.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Temporal {
    /// The part of the total that varies in time.
    pub varying: f64,
    /// Its interval.
    pub varying_interval: Option<[f64; 2]>,
    /// Largest first, with frequency 0 among them.
    pub by_frequency: Vec<FrequencyShare>,
    /// What was removed from the states before the analysis.
    pub oscillations: Vec<Oscillation>,
    /// Whether a slow trend was removed too.
    pub detrended: bool,
    /// How well delayed inputs can be recovered.
    pub readouts: Vec<Readout>,
    /// Turns cycles per step into hertz.
    pub steps_per_second: Option<f64>,
}

/// The terms of one frequency.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct FrequencyShare {
    /// In cycles per step.
    pub frequency: f64,
    /// Their capacity together.
    pub capacity: f64,
}

/// A free oscillation of the states.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Oscillation {
    /// In cycles per step.
    pub frequency: f64,
    /// Of the variance, in the mean over the states.
    pub share: f64,
}

/// The share of a delayed input's variance that each readout recovers, on samples it was not
/// taught.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Readout {
    /// The input.
    pub input: usize,
    /// In steps.
    pub delay: usize,
    /// With constant weights.
    pub fixed: f64,
    /// With weights that follow the frequencies found.
    pub varying: f64,
}

/// A linear readout of the states, tested on samples that it was not trained on.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct TaskResult {
    /// The task, in words.
    pub name: String,
    /// The result, in sentences.
    pub verdict: String,
    /// The root mean square error over the target's standard deviation, on the test samples.
    pub nrmse: f64,
    /// Its interval. The earliest reports lack it.
    pub nrmse_interval: Option<[f64; 2]>,
    /// What the capacities foretell it to be, if the input is independent.
    pub predicted_nrmse: Option<f64>,
    /// That of a linear filter of the input, with no device.
    pub baseline_nrmse: Option<f64>,
    /// The error on the training samples.
    pub training_nrmse: f64,
    /// How many samples trained the readout.
    pub training_samples: usize,
    /// How many tested it.
    pub test_samples: usize,
    /// The target's largest terms.
    pub needs: Vec<Need>,
    /// The target, analysed like a state.
    pub target: Breakdown,
    /// The readout's output, analysed like a state.
    pub output: Breakdown,
    /// The target and the output on the first test samples.
    pub traces: [Vec<f64>; 2],
}

/// A term of a task's target.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Need {
    /// The product, as it is written in a formula.
    pub label: String,
    /// Its polynomials.
    pub factors: Vec<Factor>,
    /// This term's share of the target's variance.
    pub needed: f64,
    /// Its variance in the output, on the same scale.
    pub delivered: f64,
    /// Its capacity in the states.
    pub held: f64,
    /// Whether the output has less than half of what is needed.
    pub lacking: bool,
}

/// Whether two runs with one input forget their different starts.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Echo {
    /// Whether they do.
    pub holds: bool,
    /// The answer, in sentences.
    pub verdict: String,
    /// Between the runs, from their first step on. Unrelated runs are 1 apart.
    pub distances: Vec<f64>,
    /// The steps that each of those stands for, if more than one.
    pub every: Option<usize>,
}

/// What one state contributes to a term.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Supplier {
    /// The state.
    pub state: usize,
    /// The capacity of this state by itself.
    pub alone: f64,
    /// The capacity that is lost without it.
    pub lost: f64,
}

/// What one state contributes to each degree.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Channel {
    /// The constant of the state's expansion.
    pub constant: f64,
    /// As in [`Supplier`], for each entry of `by_degree`. `alone` adds up to the share of the
    /// state's variance that the terms explain.
    pub alone: Vec<f64>,
    /// What is lost without the state, for each entry of `by_degree`.
    pub lost: Vec<f64>,
}

/// The total of this state together with those listed before it.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct GrowthStep {
    /// The state.
    pub state: usize,
    /// The total.
    pub total: f64,
}

/// What an input looks like.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct InputProfile {
    /// Of its values.
    pub histogram: Vec<Bin>,
    /// From lag 1.
    pub autocorrelation: Vec<f64>,
    /// Those that the terms are made of.
    pub polynomials: Recurrence,
}

/// One bar of a histogram.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Bin {
    /// Its edges.
    pub range: [f64; 2],
    /// The values between them.
    pub count: usize,
}

/// The total from shorter parts of the record.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Convergence {
    /// By rising length. The last is the whole record.
    pub points: Vec<Point>,
    /// The answer to “should I measure for longer?”.
    pub advice: String,
}

/// The result from only so many samples.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Point {
    /// The samples.
    pub samples: usize,
    /// Their total.
    pub total: f64,
    /// Its interval.
    pub interval: [f64; 2],
}

/// A result cut down to its totals and its largest terms.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Breakdown {
    /// The number of independent states.
    pub rank: usize,
    /// The capacity of all terms together.
    pub total: f64,
    /// Its interval.
    pub total_interval: Option<[f64; 2]>,
    /// As in the [`Report`].
    pub whole: Option<Whole>,
    /// As in the [`Report`].
    pub projected: Option<Projected>,
    /// As in the [`Report`].
    pub ceiling: Option<Amount>,
    /// As in the [`Ceiling`].
    pub locked: Option<Amount>,
    /// The total, split by the terms' degree.
    pub by_degree: Vec<DegreeShare>,
    /// The largest, each with all its frequencies.
    pub terms: Vec<Part>,
}

/// A whole record at a glance.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Outline {
    /// The rows of the table.
    pub rows: usize,
    /// For each stretch that has states: its middle row, and their least and greatest value in standard deviations.
    pub stretches: Vec<[f64; 3]>,
}
