//! Text and arrays to one table: dialects, headers, layouts, and how several parts belong together.
//! The crate of formats has already turned the bytes into text and numbers.

mod align;
mod array;
pub mod arrays;
pub mod delimited;
pub mod events;
mod join;
mod part;
pub mod reader;
pub mod reading;
mod responses;
mod runs;
mod snapshots;
mod stacks;
#[cfg(test)]
mod tests;
mod traces;
pub mod trials;
