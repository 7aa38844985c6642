//! Input laws outside the Askey scheme. Their polynomials come from the sample.

mod bernoulli;
mod mixed_gaussian;
mod pareto;
mod zipf;

use crate::numeric::random::Random;

pub const LAWS: [&OtherLaw; 4] = [&mixed_gaussian::LAW, &pareto::LAW, &zipf::LAW, &bernoulli::LAW];

pub struct OtherLaw {
    pub name: &'static str,
    /// The moment of order 0, 1 or 2, up to a common factor.
    pub moment: fn(i32) -> f64,
    /// `None` only if the law's parameters are invalid.
    pub sample: fn(&mut Random) -> Option<f64>,
}
