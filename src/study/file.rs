//! A study as a file, which is also what `caplab sweep --json` prints. Scripts rely on every field: add,
//! never rename. The page adds what it needs to go on with it, as `workbench`.

use super::adopt::Foundling;
use crate::error::{Error, Result, error, refuse};
use crate::systems::parameter::Value;
use serde::{Deserialize, Serialize};

pub const FORMAT: u32 = 1;

/// What a study's file says of each point, beside its reports.
#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct PointHeading {
    /// The varied option's value, or the file's name.
    pub value: Value,
    /// One for each of the study's parameters.
    #[serde(default)]
    pub values: Vec<String>,
    /// Why each of its other runs has no report.
    pub errors: Vec<String>,
}

/// The axis of a sweep of files.
pub const FILES: &str = "File";

impl PointHeading {
    /// The earliest sweeps have an `axis`, but no `parameters`.
    pub fn foundling(&self, axis: &str, parameters: &[String]) -> Foundling {
        let mut pairs: Vec<_> =
            parameters.iter().cloned().zip(self.values.iter().cloned()).collect();
        pairs.extend(
            (pairs.is_empty() && axis != FILES).then(|| (axis.into(), self.value.to_string())),
        );
        let label = match axis {
            FILES => self.value.to_string(),
            _ => pairs
                .iter()
                .map(|(name, value)| format!("{name} {value}"))
                .collect::<Vec<_>>()
                .join(", "),
        };
        Foundling { label, pairs, source: None }
    }
}

pub fn check_format(format: Option<f64>) -> Result<()> {
    match format {
        Some(format) if format == f64::from(FORMAT) => Ok(()),
        Some(format) if format > f64::from(FORMAT) => refuse!(
            "It is a study of format {format}, and this release reads up to format {FORMAT}.";
            "open it in a newer one"
        ),
        _ => Err(damaged("it has no format")),
    }
}

pub fn damaged(place: impl std::fmt::Display) -> Error {
    error!("The study is damaged ({place})."; "save it again"; "repeat the analyses")
}
