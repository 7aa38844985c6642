//! How several tables were made one, as the user is told.

use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// Runs, each with its own input.
    Trials,
    /// Runs under one input.
    Repeats,
    /// The parts of one run.
    Channels,
    /// A table for each step.
    Steps,
    /// An input, and channels that are sampled much faster.
    Trace,
    /// A list of spikes, and its stimulus.
    Spikes,
}

/// Whatever is less sure than these is a question.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Certainty {
    /// It rests on shapes or values.
    Likely,
    /// Names say so.
    Clear,
    /// The user said so.
    Told,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Holds {
    Input,
    /// Or everything, if no table is the input.
    States,
    Nothing,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Listed {
    pub title: String,
    /// By which `Reading::drive` can name it.
    pub name: String,
    pub rows: usize,
    pub series: usize,
    pub holds: Holds,
    /// From 1, if it belongs to one run among several.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub run: Option<usize>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Overview {
    pub kind: Kind,
    pub certainty: Certainty,
    pub reasons: Vec<String>,
    pub tables: Vec<Listed>,
}
