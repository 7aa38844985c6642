//! Text and arrays to tables: dialects, headers and layouts. It knows nothing of how tables belong together, nor
//! of what their columns are for. The crate of formats has already turned the bytes into text and numbers.

pub mod array;
pub mod delimited;
pub mod part;
pub mod reader;
pub mod reading;
