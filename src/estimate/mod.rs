//! The estimators: from whitened states and tabulated polynomials to capacities with intervals.
//!
//! `docs/method.md` derives them. Start at [`fit`], the default, or at [`paper`]. Both see the record
//! only through [`states::States`], as sums over time, and know nothing of who forms those sums.

pub mod agreement;
pub mod ceiling;
pub mod channels;
pub mod cost;
pub mod fit;
pub mod intervals;
pub mod noise;
pub mod nonlinearity;
pub mod overlap;
pub mod paper;
pub mod parity;
pub mod probe;
pub mod projection;
mod residual;
pub mod result;
pub mod scan;
pub mod screen;
pub mod search;
pub mod spread;
pub mod states;
pub mod thresholds;

use crate::settings::Regime;

/// What an estimator must know of a record besides its sums.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    /// For each input, whether its polynomials come from the sample.
    pub estimated: &'a [bool],
    /// If the states are a mean over repeats, and the capacities are to be those of one run.
    pub noise: Option<&'a noise::Noise>,
    pub regime: Regime,
    /// Of the whole record, even where a part of it is fitted.
    pub samples: usize,
}

impl Record<'_> {
    pub fn limits(&self) -> thresholds::Limits {
        match self.regime {
            Regime::Joint => thresholds::JOINT,
            Regime::Long => thresholds::Limits {
                terms: fit::long::most_terms(self.samples),
                ..thresholds::JOINT
            },
            Regime::Ordered => thresholds::ORDERED,
        }
    }
}
