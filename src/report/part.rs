//! A term that is named in passing.

use crate::basis::target::{Factor, Target};
use serde::{Deserialize, Serialize};

/// A term of a breakdown or of an eigentask.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Part {
    /// The product, as it is written in a formula.
    pub label: String,
    /// Its polynomials.
    pub factors: Vec<Factor>,
    /// Its capacity at all frequencies.
    pub capacity: f64,
}

impl Part {
    pub(crate) fn product(&self) -> Target {
        Target::product(self.factors.clone())
    }
}
