//! What the user asks of an analysis.

use crate::error::{Result, refuse};
use crate::text::shortened;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// How capacities are estimated.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Joint least squares; the total cannot exceed the rank.
    #[default]
    Fit,
    /// The published estimator, with 200 shuffled surrogates.
    Paper,
}

/// How [`Method::Fit`] goes about a record. The record decides that, not the user.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Regime {
    /// All terms are fitted jointly.
    Joint,
    /// The record's start is searched first, and only the strongest terms are fitted jointly.
    Long,
    /// The input depends on its own past, so each term is credited with what it adds to simpler ones.
    Ordered,
}

/// What to analyse, and how. Whatever is `None` is inferred, or takes its default.
///
/// The command's flags and the report's `settings` have these names. A column is given by its name,
/// or
/// by its number from 1.
#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// The columns that drove the system.
    pub input: Option<Vec<String>>,
    /// The state columns. By default they are all other columns of measurements.
    pub states: Option<Vec<String>>,
    /// The column of time stamps. An empty name means none.
    pub time: Option<String>,
    /// A column whose value changes where a new run begins. An empty name means none.
    pub trial: Option<String>,
    /// The longest delay for each total degree, such as `1:30,2:15,3:10`. By default it grows by
    /// itself.
    pub search: Option<String>,
    /// Leading state rows to drop in each trial.
    pub washout: Option<u32>,
    /// The estimator.
    pub method: Option<Method>,
    /// The level of significance, 0.01 by default.
    pub alpha: Option<f64>,
    /// For [`Method::Paper`]: how many times the surrogates' top value a capacity must reach.
    pub factor: Option<f64>,
    /// The polynomials: `sample` by default, `ranks`, or a named family such as `legendre`.
    pub family: Option<String>,
    /// Whether to measure capacity that varies in time as well.
    pub temporal: Option<bool>,
    /// The rows of each held input value, which are folded into virtual nodes.
    pub hold: Option<u32>,
    /// Whether to analyse only the part of each input that the inputs' past does not predict.
    pub innovations: Option<bool>,
    /// Whether to subtract a slow trend from each state.
    pub detrend: Option<bool>,
    /// Whether to analyse the mean of the repeats of an input. By default the capacities are those of
    /// one run.
    pub average: Option<bool>,
    /// Analyses only this repeat of each input, counted from 1.
    pub only_repeat: Option<u32>,
    /// Pairs each state row with the input this many rows below it.
    pub shift: Option<i32>,
    /// Whether to take the rows as they are. By default, faults that are beyond doubt are mended.
    pub as_recorded: Option<bool>,
    /// Whether the system has no memory, so that the order of the rows means nothing.
    pub memoryless: Option<bool>,
    /// The first and the last row to use, counted from 1, such as `501:3000`. Either may be left out.
    pub rows: Option<String>,
    /// Whether tasks ask for the step after the input's own row, which states that answer at once can give.
    pub ahead: Option<bool>,
    /// Drops the directions whose singular value is this share of the largest, or less.
    pub rank_cut: Option<f64>,
    /// A readout to train and to explain: any task of a [`Scoring`] but classes and `generate`.
    pub task: Option<String>,
    /// The seed of the surrogates.
    pub seed: Option<u32>,
}

/// Another tool's definitions of the scores.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Convention {
    /// RCbench 1.0.10: its tasks' errors, memory capacity and ranks.
    Rcbench,
    /// CHARC: its ranks.
    Charc,
    /// PRCpy 0.1.14: its memory capacity and nonlinearity.
    Prcpy,
}

/// What to score a system on.
#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Scoring {
    /// Such as `narma2`, `delay:5` or `column:COL`. With none, some are chosen that suit the drive.
    pub tasks: Vec<String>,
    /// Whose definitions to follow, where they differ from ours.
    pub convention: Option<Convention>,
    /// For classes: a column whose value marks each segment that is one sample, or `file`.
    pub per: Option<String>,
    /// For classes: a column of subjects or runs, or `file`. No fold splits one of them.
    pub group: Option<String>,
    /// The first and the last delay of the memory capacity, such as `1:30`.
    pub delays: Option<String>,
    /// The leading share of the samples that trains a readout which the rest tests. By default each fifth is tested in turn.
    pub split: Option<f64>,
}

/// The column that a task names, if it names one.
pub fn task_column(task: &str) -> Option<&str> {
    let (kind, name) = task.split_once(':')?;
    let is_column = ["column", "classes"].iter().any(|word| kind.trim().eq_ignore_ascii_case(word));
    (is_column && !name.trim().is_empty()).then_some(name.trim())
}

/// The numbers in a text such as `1:30`, from `least` on. `what` they count is for the error.
pub(crate) fn span(text: &str, least: usize, what: &str) -> Result<RangeInclusive<usize>> {
    let end = |text: &str, usual| {
        if text.trim().is_empty() { Some(usual) } else { text.trim().parse().ok() }
    };
    let ends = text
        .split_once([':', '-'])
        .and_then(|(first, last)| end(first, least).zip(end(last, usize::MAX)));
    let Some((first, last)) = ends.filter(|&(first, last)| least <= first && first <= last) else {
        refuse!("“{}” are no {what}.", shortened(text); "give the first and the last, from {least}, as in {}:300", least + 1);
    };
    Ok(first..=last)
}
