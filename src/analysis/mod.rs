//! One whole analysis, from a table and settings to a report. The page and the command both call
//! [`run::analyze`]; they differ only in the crew of workers that they hand it.

mod assemble;
pub mod breakdown;
pub mod chance;
mod checkup;
mod clean;
mod convergence;
mod echo;
pub mod excerpt;
mod measure;
mod plan;
mod prepare;
pub mod preview;
mod probe;
mod readout;
mod regress;
pub mod report;
pub mod run;
pub mod saved;
pub mod settings;
pub mod simulated;
mod summary;
pub mod sweep;
pub mod task;
