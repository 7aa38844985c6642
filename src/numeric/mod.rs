//! Linear algebra, statistics and random streams. Nothing here knows what a capacity is.

pub mod factor;
pub mod kernel;
pub mod random;
pub mod spectrum;
pub mod stats;
pub mod symmetric;
pub mod whiten;

pub type Matrix = nalgebra::DMatrix<f64>;
