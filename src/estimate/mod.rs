//! The estimators: from whitened states and tabulated polynomials to capacities with intervals.
//!
//! `docs/method.md` derives them. Start at [`fit`], the default, or at [`paper`]. Both see the record
//! only through [`states::States`], as sums over time, and know nothing of who forms those sums.

pub mod channels;
pub mod cost;
pub mod fit;
pub mod intervals;
pub mod paper;
pub mod probe;
mod residual;
pub mod result;
pub mod scan;
pub mod screen;
pub mod search;
pub mod states;
