//! What the user has settled about how files are laid out. Whatever is left open is detected.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// The command's flags and the report's `source.reading` are both these fields.
#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, Tsify)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::Args))]
#[serde(default)]
pub struct Reading {}
