//! The part of the report that says where a nonlinearity arises.

use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

/// Whether an encoder before a linear device, or a detector after one, would explain the nonlinear terms.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Nonlinearity {
    /// Where it arises.
    pub origin: Stage,
    /// The share of the channels' nonlinear response that the better of those two explanations leaves, from 0 to 1.
    pub beyond: Option<f64>,
    /// The same in sentences.
    pub verdict: String,
}

/// Where a [`Nonlinearity`] arises.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stage {
    /// None was found.
    None,
    /// One curve of the input, before a linear device.
    Encoder,
    /// A curve in each channel, after a linear device.
    Detector,
    /// Neither of those alone.
    Dynamics,
    /// The recording does not tell.
    Unclear,
}
