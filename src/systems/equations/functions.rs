//! The functions that a model may call.

#[derive(Clone, Copy)]
pub enum Function {
    One(fn(f64) -> f64),
    Two(fn(f64, f64) -> f64),
    /// Over an index, with this operator.
    Fold(char),
    /// A number that is drawn once.
    Uniform,
    Normal,
}

use Function::{Fold, Normal, One, Two, Uniform};

pub const FUNCTIONS: [(&str, Function); 28] = [
    ("sin", One(libm::sin)),
    ("cos", One(libm::cos)),
    ("tan", One(libm::tan)),
    ("asin", One(libm::asin)),
    ("acos", One(libm::acos)),
    ("atan", One(libm::atan)),
    ("sinh", One(libm::sinh)),
    ("cosh", One(libm::cosh)),
    ("tanh", One(libm::tanh)),
    ("exp", One(libm::exp)),
    ("log", One(libm::log)),
    ("ln", One(libm::log)),
    ("log10", One(libm::log10)),
    ("sqrt", One(f64::sqrt)),
    ("abs", One(f64::abs)),
    ("floor", One(f64::floor)),
    ("sign", One(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("step", One(|x| if x == 0.0 { 1.0 } else { x.signum().midpoint(1.0) })),
    ("min", Two(|a, b| if a < b || a.is_nan() { a } else { b })),
    ("max", Two(|a, b| if a > b || a.is_nan() { a } else { b })),
    ("mod", Two(|a, b| a - b * (a / b).floor())),
    ("pow", Two(libm::pow)),
    ("atan2", Two(libm::atan2)),
    ("delta", Two(|a, b| f64::from(a == b))),
    ("sum", Fold('+')),
    ("prod", Fold('*')),
    ("uniform", Uniform),
    ("normal", Normal),
];

pub fn named(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|known| known.0 == name).map(|known| known.1)
}
