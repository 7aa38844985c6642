//! From a table to what is analysed: the columns' roles, trials and steps, the rows that are samples,
//! and the whitened states on them.

pub mod clean;
pub mod drift;
pub mod labels;
mod leaks;
mod memoryless;
pub mod mend;
pub mod plan;
pub mod prepare;
pub mod preview;
pub mod related;
pub mod repeats;
mod rests;
mod roles;
pub mod series;
pub mod steps;
pub mod transient;
mod trends;
pub mod trials;
pub mod whiten;
