//! The report, as `docs/command.md` describes it. Scripts rely on every field: add, never rename.

use super::breakdown::Breakdown;
use super::settings::{Method, Settings};
use crate::basis::polynomials::Recurrence;
use crate::basis::target::{Factor, Target};
use crate::systems::Simulation;
use crate::table::reading::Reading;
use crate::table::spikes::SpikeSettings;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use tsify::Tsify;

pub const FORMAT: u32 = 1;

/// Intervals are at 95%. Only partial results lack them.
#[skip_serializing_none]
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Report {
    pub format: u32,
    pub version: String,
    pub summary: String,
    pub method: Method,
    pub samples: usize,
    pub rank: usize,
    pub inputs: Vec<String>,
    pub states: Vec<String>,
    pub targets_searched: usize,
    pub total: f64,
    #[tsify(optional)]
    pub total_interval: Option<[f64; 2]>,
    /// The rank less the total.
    pub unexplained: f64,
    #[tsify(optional)]
    pub detection_limit: Option<f64>,
    pub by_degree: Vec<DegreeShare>,
    pub by_input: Vec<InputShare>,
    pub warnings: Vec<Warning>,
    /// How roles, washout and search were chosen.
    pub notes: Vec<String>,
    /// The longest delay searched in full, for each degree.
    pub search: String,
    /// Steps dropped at the start of each trial.
    pub washout: usize,
    pub trials: usize,
    /// The time between steps, in the time column's units.
    #[tsify(optional)]
    pub step: Option<f64>,
    #[tsify(optional)]
    pub convergence: Option<Convergence>,
    #[tsify(optional)]
    pub temporal: Option<Temporal>,
    #[tsify(optional)]
    pub echo: Option<Echo>,
    #[tsify(optional)]
    pub task: Option<TaskResult>,
    pub settings: Settings,
    pub source: Source,
    /// As fractions of the largest.
    pub singular_values: Vec<f64>,
    pub rank_cut: f64,
    pub input_profiles: Vec<InputProfile>,
    /// One for each of `states`.
    pub channels: Vec<Channel>,
    pub channel_growth: Vec<GrowthStep>,
    /// Largest first.
    pub terms: Vec<Term>,
}

#[skip_serializing_none]
#[derive(Clone, Serialize, Deserialize, Tsify)]
#[serde(untagged)]
pub enum Source {
    Files {
        files: Vec<String>,
        /// How the files were turned into spike counts, if they were.
        #[tsify(optional)]
        spikes: Option<SpikeSettings>,
        /// What the user settled about the files' layout, if anything.
        #[tsify(optional)]
        reading: Option<Reading>,
    },
    Simulation {
        simulation: Simulation,
    },
}

impl Source {
    pub fn files(files: Vec<String>) -> Self {
        Self::Files { files, spikes: None, reading: None }
    }
}

#[skip_serializing_none]
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct DegreeShare {
    pub degree: usize,
    pub capacity: f64,
    /// The part of the capacity that varies in time, if that was measured.
    #[tsify(optional)]
    pub varying: Option<f64>,
    #[tsify(optional)]
    pub interval: Option<[f64; 2]>,
}

/// The terms that involve exactly these inputs.
#[skip_serializing_none]
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct InputShare {
    pub inputs: Vec<usize>,
    pub capacity: f64,
    #[tsify(optional)]
    pub interval: Option<[f64; 2]>,
}

#[skip_serializing_none]
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Term {
    pub label: String,
    pub factors: Vec<Factor>,
    /// In cycles per step.
    pub frequency: f64,
    pub capacity: f64,
    #[tsify(optional)]
    pub interval: Option<[f64; 2]>,
    pub suppliers: Vec<Supplier>,
    /// What the product of polynomials is multiplied by in each state, in the state's units.
    /// In a time-varying term, these go with the cosine.
    pub coefficients: Vec<f64>,
    #[tsify(optional)]
    pub sine_coefficients: Option<Vec<f64>>,
    /// The capacities of the cosine and of the sine.
    #[tsify(optional)]
    pub parts: Option<[f64; 2]>,
}

impl Term {
    pub fn product(&self) -> Target {
        Target::product(self.factors.clone())
    }
}

#[skip_serializing_none]
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Temporal {
    /// The part of the total that varies in time.
    pub varying: f64,
    #[tsify(optional)]
    pub varying_interval: Option<[f64; 2]>,
    /// Largest first, with frequency 0 among them.
    pub by_frequency: Vec<FrequencyShare>,
    /// What was removed from the states before the analysis.
    pub oscillations: Vec<Oscillation>,
    pub detrended: bool,
    pub readouts: Vec<Readout>,
    /// Turns cycles per step into hertz.
    #[tsify(optional)]
    pub steps_per_second: Option<f64>,
}

#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct FrequencyShare {
    pub frequency: f64,
    pub capacity: f64,
}

#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Oscillation {
    pub frequency: f64,
    /// Of the variance, in the mean over the states.
    pub share: f64,
}

/// The share of a delayed input's variance that each readout recovers, on samples it was not
/// taught.
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Readout {
    pub input: usize,
    pub delay: usize,
    pub fixed: f64,
    pub varying: f64,
}

/// A linear readout of the states, trained on the first samples and tested on the rest.
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct TaskResult {
    pub name: String,
    pub verdict: String,
    /// The root mean square error over the target's standard deviation, on the test samples.
    pub nrmse: f64,
    pub training_nrmse: f64,
    pub training_samples: usize,
    pub test_samples: usize,
    /// The target's largest terms.
    pub needs: Vec<Need>,
    pub target: Breakdown,
    pub output: Breakdown,
    /// The target and the output on the first test samples.
    pub traces: [Vec<f64>; 2],
}

#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Need {
    pub label: String,
    pub factors: Vec<Factor>,
    /// This term's share of the target's variance.
    pub needed: f64,
    /// Its variance in the output, on the same scale.
    pub delivered: f64,
    /// Its capacity in the states.
    pub held: f64,
    /// Whether the states hold less than half of it.
    pub lacking: bool,
}

/// Whether two runs with one input forget their different starts.
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Echo {
    pub holds: bool,
    pub verdict: String,
    /// Between the runs at each of the first steps. Unrelated runs are 1 apart.
    pub distances: Vec<f64>,
}

#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Supplier {
    pub state: usize,
    /// The capacity of this state by itself.
    pub alone: f64,
    /// The capacity that is lost without it.
    pub lost: f64,
}

#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Channel {
    /// The constant of the state's expansion.
    pub constant: f64,
    /// As in [`Supplier`], for each entry of `by_degree`. `alone` adds up to the share of the
    /// state's variance that the terms explain.
    pub alone: Vec<f64>,
    pub lost: Vec<f64>,
}

/// The total of this state together with those listed before it.
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct GrowthStep {
    pub state: usize,
    pub total: f64,
}

#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct InputProfile {
    pub histogram: Vec<Bin>,
    /// From lag 1.
    pub autocorrelation: Vec<f64>,
    pub polynomials: Recurrence,
}

#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Bin {
    pub range: [f64; 2],
    pub count: usize,
}

#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Convergence {
    pub points: Vec<Point>,
    /// The answer to “should I measure for longer?”.
    pub advice: String,
}

/// The result from only so many samples.
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Point {
    pub samples: usize,
    pub total: f64,
    pub interval: [f64; 2],
}

#[skip_serializing_none]
#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Warning {
    pub code: String,
    pub message: String,
    #[tsify(optional)]
    pub cure: Option<Cure>,
}

#[derive(Clone, Serialize, Deserialize, Tsify)]
pub struct Cure {
    pub label: String,
    /// To be laid over the settings in use.
    pub settings: Settings,
}

impl Warning {
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.to_owned(), message: message.into(), cure: None }
    }

    pub fn cured(self, label: impl Into<String>, change: impl FnOnce(&mut Settings)) -> Self {
        let mut settings = Settings::default();
        change(&mut settings);
        Self { cure: Some(Cure { label: label.into(), settings }), ..self }
    }
}
