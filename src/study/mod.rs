//! Many analyses side by side.

pub mod bars;
pub mod points;
pub mod sweep;
pub mod table;
pub mod variation;
