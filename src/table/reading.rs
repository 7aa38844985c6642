//! What the user has settled about how files are laid out. Whatever is left open is detected.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, Tsify)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    Point,
    Comma,
}

/// Where the channels are.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, Tsify)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    Columns,
    Rows,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, Tsify)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Join {
    Trials,
    Start,
    End,
}

/// The command's flags and the report's `source.reading` are both these fields.
#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, Tsify)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::Args))]
#[serde(default)]
pub struct Reading {
    /// The line that names the columns, or 0 if none does [default: detected]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "LINE"))]
    pub header: Option<u32>,
    /// The decimal mark; the other one may then separate thousands [default: detected]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "MARK"))]
    pub decimal: Option<Decimal>,
    /// Whether the channels are the file's columns or its rows [default: detected]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub layout: Option<Layout>,
    /// The arrays or sheets to read [default: all that are as long as the recording]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "NAME,NAME,..."))]
    pub arrays: Option<String>,
    /// Take several tables as trials, or side by side with the same start or end [default: detected]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub join: Option<Join>,
    /// Keep only the last of every so many rows [default: 1]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "ROWS"))]
    pub stride: Option<u32>,
}

impl Reading {
    /// As a report records it.
    pub fn settled(&self) -> Option<Self> {
        (*self != Self::default()).then(|| self.clone())
    }
}
