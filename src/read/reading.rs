//! What the user has settled about how files are laid out. Whatever is left open is detected.

use crate::text::{grouped, shortened};
use serde::{Deserialize, Serialize};

/// The mark between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Decimal {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

/// Where a table's channels are.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Layout {
    /// Each row is a time step.
    Columns,
    /// Each column is a time step.
    Rows,
}

/// How several tables belong together.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Join {
    /// One after another, as separate runs.
    Trials,
    /// Side by side, with the same first step.
    Start,
    /// Side by side, with the same last step.
    End,
    /// Each is one step, in the order of their names.
    Steps,
}

/// What is analysed of complex numbers.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Complex {
    /// The real and the imaginary part, as two channels.
    Parts,
    /// The squared modulus, as a photodetector sees it.
    Intensity,
}

/// How files are laid out. Whatever is `None` is detected.
///
/// The command's flags and the report's `source.reading` have these names.
#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Reading {
    /// The encoding of text, such as `shift_jis` or `gbk`.
    pub encoding: Option<String>,
    /// The line that names the columns, or 0 if none does.
    pub header: Option<u32>,
    /// The decimal mark. The other mark may then separate thousands.
    pub decimal: Option<Decimal>,
    /// Whether the channels are the file's columns or its rows.
    pub layout: Option<Layout>,
    /// The names of the arrays or sheets to read, separated by commas.
    pub arrays: Option<String>,
    /// How several files, sheets or arrays belong together.
    pub join: Option<Join>,
    /// The names of the files, sheets or arrays that hold the input, separated by commas.
    pub drive: Option<String>,
    /// Keeps only the last of every so many rows.
    pub stride: Option<u32>,
    /// What is analysed of complex arrays. By default it is both parts.
    pub complex: Option<Complex>,
    /// The virtual nodes in each step of an oscilloscope trace.
    pub nodes: Option<u32>,
    /// The samples in each step of a trace, which may be fractional.
    pub period: Option<f64>,
    /// The sample of a trace, from 0, at which the first input's first node begins.
    pub offset: Option<f64>,
}

impl Reading {
    /// Whether the user has said that the states are an oscilloscope trace.
    pub(crate) fn is_of_trace(&self) -> bool {
        self.nodes.is_some() || self.period.is_some() || self.offset.is_some()
    }

    /// What was settled about where the numbers are, as phrases that follow “with”.
    pub(crate) fn choices(&self) -> Vec<String> {
        let fixed = [
            self.decimal.map(|mark| match mark {
                Decimal::Point => "a decimal point",
                Decimal::Comma => "a decimal comma",
            }),
            self.layout.map(|layout| match layout {
                Layout::Columns => "a time step in each row",
                Layout::Rows => "a time step in each column",
            }),
            self.join.map(|join| match join {
                Join::Trials => "its tables as separate trials",
                Join::Start => "its tables side by side from the same first step",
                Join::End => "its tables side by side up to the same last step",
                Join::Steps => "each table as one step",
            }),
        ];
        let named = [
            self.arrays
                .as_ref()
                .map(|names| format!("only the arrays or sheets “{}”", shortened(names))),
            self.drive.as_ref().map(|names| format!("the input from “{}”", shortened(names))),
            self.header.map(|line| match line {
                0 => "no header line".into(),
                line => format!("the header on line {line}"),
            }),
        ];
        named.into_iter().chain(fixed.map(|phrase| phrase.map(String::from))).flatten().collect()
    }

    /// What reading does to the numbers, in sentences.
    pub(crate) fn changes(&self) -> [Option<String>; 2] {
        [
            self.stride.filter(|&rows| rows > 1).map(|rows| {
                format!("Only the last of every {} rows was kept.", grouped(rows.into()))
            }),
            self.complex.map(|complex| match complex {
                Complex::Parts => {
                    "Complex values were split into their real and imaginary parts.".into()
                }
                Complex::Intensity => {
                    "Complex values were replaced by their squared modulus.".into()
                }
            }),
        ]
    }

    /// As a report records it.
    pub(crate) fn settled(&self) -> Option<Self> {
        (*self != Self::default()).then(|| self.clone())
    }
}
