//! Who forms the estimators' sums: the workers, their shares of time, and their progress.
//!
//! Every heavy step is a sum over time. So each [`worker::Worker`] owns a stretch of the record, and a
//! [`team::Team`] hands out [`job::Job`]s and adds up the replies. No statistics are decided here.

pub mod job;
pub mod progress;
#[cfg(test)]
mod reference;
mod shifts;
pub mod team;
pub mod threads;
pub mod worker;
pub mod workers;
