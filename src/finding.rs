//! What could make the numbers mislead, the settings that cure it, and what was mended.

use crate::settings::Settings;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

/// Something that could make the numbers mislead.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Warning {
    /// Its kind, such as `drift`. The manual lists them.
    pub code: String,
    /// What was found, in sentences.
    pub message: String,
    /// What would help, if a setting would.
    pub cure: Option<Cure>,
}

/// Settings that remove a [`Warning`].
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Cure {
    /// What they do, in a few words.
    pub label: String,
    /// To be laid over the settings in use.
    pub settings: Settings,
}

/// A fault of the recording that was mended before the analysis.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Repair {
    /// Its kind, such as `slip`. The manual lists them.
    pub code: String,
    /// What was found and done, in a sentence.
    pub message: String,
    /// The first and the last row of each place, from 1, for up to 200 places. It is empty for the whole record.
    #[serde(default)]
    pub rows: Vec<[usize; 2]>,
}

impl Repair {
    pub(crate) const MOST_PLACES: usize = 200;

    /// All of them in one line.
    pub(crate) fn line(repairs: &[Self]) -> Option<String> {
        let messages: Vec<&str> = repairs.iter().map(|repair| &repair.message[..]).collect();
        (!messages.is_empty()).then(|| messages.join(" "))
    }
}

impl Warning {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.to_owned(), message: message.into(), cure: None }
    }

    pub(crate) fn cured(
        self,
        label: impl Into<String>,
        change: impl FnOnce(&mut Settings),
    ) -> Self {
        let mut settings = Settings::default();
        change(&mut settings);
        Self { cure: Some(Cure { label: label.into(), settings }), ..self }
    }
}

/// What a warning's code stands for, where there is no room for its message.
pub fn gist(code: &str) -> &'static str {
    match code {
        "alignment-lost" => "a trace that loses its alignment",
        "classes-in-blocks" => "classes recorded in blocks",
        "columns-dropped" => "columns left out",
        "device-changed" => "a response that changes partway",
        "drift" => "drift",
        "earlier-settings" => "a result of earlier settings",
        "family-mismatch" => "polynomials that do not suit the input",
        "files-absent" => "listed files that are missing",
        "files-left-out" => "a newer file left out",
        "heading-guessed" => "a guessed heading",
        "heavy-tails" => "extreme values",
        "input-aliased" => "targets that coincide",
        "input-guessed" => "a guessed input column",
        "input-held" => "an input held for several rows",
        "input-not-independent" => "an input that is not independent",
        "inputs-correlated" => "correlated inputs",
        "layout-guessed" => "a guessed layout",
        "listed-twice" => "files listed twice",
        "names-garbled" => "garbled names",
        "nodes-differ" => "a number of nodes that the trace does not show",
        "nodes-guessed" => "a guessed number of nodes",
        "pixels-binned" => "summed pixels",
        "repeats-differ" => "repeats that differ by more than noise",
        "repeats-identical" => "identical repeats",
        "rows-dropped" => "rows left out",
        "search-truncated" => "a search that reached its limit",
        "spikes-blanked" => "spikes lost to blanking",
        "state-copies-input" => "a state that copies the input",
        "state-leads-input" => "states that lead the input",
        "task-failed" => "a task that failed",
        "time-varying" => "states that vary in time by themselves",
        "too-few-samples" => "too few samples",
        "total-exceeds-rank" => "a total above the rank",
        "total-still-rising" => "a total that is partly projected",
        "transient" => "a long transient",
        "uneven-time" => "uneven time stamps",
        _ => "another doubt",
    }
}
