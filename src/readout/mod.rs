//! Putting the states to work: linear readouts that are trained on some samples and tested on others.

pub mod errors;
pub mod narma;
pub mod predict;
mod regress;
pub mod varying;
pub mod verdict;
