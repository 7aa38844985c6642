//! Text and arrays to one table: dialects, headers, layouts, and how several parts belong together.
//! The crate of formats has already turned the bytes into text and numbers.

mod align;
mod array;
pub mod delimited;
mod join;
mod part;
pub mod reader;
pub mod reading;
mod responses;
#[cfg(test)]
mod tests;
mod trials;
