//! Results as tables and text for other programs, and for papers.

pub mod methods;
pub mod tables;
