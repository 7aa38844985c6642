//! The check-up: what could make the numbers mislead, in plain words, each with its cure.

pub mod echo;
pub mod input;
pub mod repeats;
pub mod result;
pub mod states;
