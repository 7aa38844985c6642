//! What the user asked for. Everything is optional; [`Checked`] holds the defaults.

use super::task::goal::Goal;
use crate::basis::family::Family;
use crate::basis::search::Search;
use crate::capacity::paper::Rule;
use crate::error::{Result, refuse};
use crate::table::roles::Wanted;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, Tsify)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Joint least squares; the total cannot exceed the rank
    #[default]
    Fit,
    /// The published estimator, with 200 shuffled surrogates
    Paper,
}

/// The command's flags and the report's `settings` are both these fields.
#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, Tsify)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::Args))]
#[serde(default)]
pub struct Settings {
    /// The column that drove the system, by name or by number from 1; repeat it for several inputs
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "COL"))]
    pub input: Option<Vec<String>>,
    /// The state columns [default: every other column of measurements]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "COL,COL,..."))]
    pub states: Option<Vec<String>>,
    /// The column of time stamps
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "COL"))]
    pub time: Option<String>,
    /// A column whose value changes where a new run begins
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "COL"))]
    pub trial: Option<String>,
    /// The longest delay for each total degree, such as 1:30,2:15,3:10 [default: automatic]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "DEGREE:DELAY,..."))]
    pub search: Option<String>,
    /// Leading state rows to drop in each trial [default: automatic]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "ROWS"))]
    pub washout: Option<u32>,
    /// The estimator [default: fit]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub method: Option<Method>,
    /// The level of significance [default: 0.01]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub alpha: Option<f64>,
    /// For `paper`: how many times the surrogates' top value a capacity must reach [default: 1.2]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub factor: Option<f64>,
    /// The polynomials: sample, ranks, legendre, hermite, laguerre, jacobi, charlier, krawtchouk,
    /// meixner or hahn [default: sample]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "NAME"))]
    pub family: Option<String>,
    /// Also measure capacity that varies in time (TIPC), at every frequency
    #[cfg_attr(
        not(target_arch = "wasm32"),
        arg(long, num_args = 0, default_missing_value = "true")
    )]
    pub temporal: Option<bool>,
    /// Fold this many rows of each held input value into virtual nodes [default: as detected]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "ROWS"))]
    pub hold: Option<u32>,
    /// Analyse the part of each input that the inputs' past does not predict
    #[cfg_attr(
        not(target_arch = "wasm32"),
        arg(long, num_args = 0, default_missing_value = "true")
    )]
    pub innovations: Option<bool>,
    /// Subtract a slow trend from each state
    #[cfg_attr(
        not(target_arch = "wasm32"),
        arg(long, num_args = 0, default_missing_value = "true")
    )]
    pub detrend: Option<bool>,
    /// Pair each state row with the input this many rows below it
    #[cfg_attr(
        not(target_arch = "wasm32"),
        arg(long, value_name = "ROWS", allow_negative_numbers = true)
    )]
    pub shift: Option<i32>,
    /// Drop directions whose singular value is this share of the largest, or less [default:
    /// rounding level]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "SHARE"))]
    pub rank_cut: Option<f64>,
    /// Also train a readout: narma10, narma10-symmetric (either may end in :SIGMA), delay:STEPS or
    /// column:COL
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub task: Option<String>,
    /// The seed of the surrogates [default: 1]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "N"))]
    pub seed: Option<u32>,
}

pub struct Checked {
    pub search: Option<Search>,
    pub method: Method,
    pub rule: Rule,
    pub family: Family,
    pub goal: Option<Goal>,
}

impl Settings {
    pub fn check(&self) -> Result<Checked> {
        let (alpha, factor) = (self.alpha.unwrap_or(0.01), self.factor.unwrap_or(1.2));
        if !(1e-9..=0.5).contains(&alpha) {
            refuse!(
                "The significance level alpha is {alpha}. Give a share from 1e-9 to 0.5, such as \
                 0.01."
            );
        }
        if !(1.0..=100.0).contains(&factor) {
            refuse!(
                "The threshold factor is {factor}. Give a number from 1 to 100; the paper uses \
                 1.2 to 3."
            );
        }
        if let Some(cut) = self.rank_cut.filter(|cut| !(1e-12..1.0).contains(cut)) {
            refuse!(
                "The rank cut is {cut}. Give a share from 1e-12 to just below 1, such as 1e-6."
            );
        }
        if self.hold == Some(0) {
            refuse!(
                "The hold is 0 rows. Give the rows for which each input value lasts, or 1 for no \
                 folding."
            );
        }
        Ok(Checked {
            search: self.search.as_deref().map(str::parse).transpose()?,
            method: self.method.unwrap_or_default(),
            rule: Rule { alpha, factor, seed: self.seed.unwrap_or(1) },
            family: self.family.as_deref().map_or(Ok(Family::Sample), str::parse)?,
            goal: self.task.as_deref().map(str::parse).transpose()?,
        })
    }

    pub fn wanted(&self) -> Wanted<'_> {
        Wanted {
            inputs: self.input.as_deref().unwrap_or_default(),
            states: self.states.as_deref().unwrap_or_default(),
            time: self.time.as_deref(),
            trial: self.trial.as_deref(),
            task: self.task.as_deref().and_then(Goal::column),
        }
    }
}
