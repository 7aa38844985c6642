//! The estimators: from whitened states and tabulated polynomials to capacities with intervals.
//! `docs/method.md` derives them. Nothing here knows about files, columns or reports.

mod candidates;
pub mod channels;
pub mod design;
pub mod estimate;
pub mod explore;
pub mod fit;
pub mod gram;
pub mod growth;
mod influence;
mod joint;
mod mixing;
mod packed;
pub mod paper;
mod pulls;
#[cfg(test)]
mod reference;
mod residual;
pub mod rhythms;
pub mod scan;
pub mod screen;
mod shifts;
pub mod stretch;
pub mod task;
pub mod team;
