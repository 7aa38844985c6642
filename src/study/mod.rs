//! Many analyses side by side.

pub mod adopt;
pub mod bars;
pub mod file;
pub mod grid;
pub mod intake;
mod manifest;
pub mod measure;
pub mod methods;
pub mod points;
pub mod ranking;
pub mod roster;
pub mod search;
pub mod sweep;
pub mod table;
#[cfg(test)]
mod tests;
mod values;
pub mod variation;
