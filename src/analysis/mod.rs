//! One whole analysis, from a table and settings to a report. The page and the command both call
//! [`run::analyze`]; they differ only in the crew of workers that they hand it.

mod assemble;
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
pub mod report;
pub mod run;
pub mod settings;
pub mod simulated;
mod summary;
