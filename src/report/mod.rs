//! The [`Report`] and all its parts.

pub(crate) mod breakdown;
pub(crate) mod compare;
pub(crate) mod excerpt;
pub(crate) mod limit;
pub(crate) mod methods;
mod nonlinearity;
mod origin;
mod part;
pub(crate) mod saved;
mod schema;
mod scores;
pub(crate) mod split;
pub(crate) mod summary;
pub(crate) mod tables;
mod whole;

pub use crate::basis::{polynomials::Recurrence, target::Factor};
pub use crate::data::Source;
pub use crate::finding::{Cure, Repair, Warning};
pub use crate::settings::Regime;
pub use crate::spikes::{Polarity, SpikeSettings};
pub use crate::table::alignment::Alignment;
pub use nonlinearity::*;
pub use part::Part;
pub use schema::*;
pub use scores::*;
pub use whole::*;
