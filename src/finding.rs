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
