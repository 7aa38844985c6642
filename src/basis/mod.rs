//! The targets: orthonormal polynomials of the inputs, and their products across delays.

pub mod design;
pub mod family;
pub mod law;
pub mod polynomials;
pub mod search;
pub mod target;
pub mod wave;
