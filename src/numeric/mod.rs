//! Linear algebra, statistics and random streams. Nothing here knows what a capacity is.

pub mod packed;
pub mod random;
pub mod series;
pub mod stats;
pub mod symmetric;
pub mod whiten;

pub use kernels::dense::{self, Matrix};
pub use kernels::{factor, lagged, machine, spectrum, steps, tall, tile, vector};
