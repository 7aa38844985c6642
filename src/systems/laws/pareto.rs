//! Density ∝ x⁻⁴ on [1, 10]. Without the upper end it has no polynomials beyond degree 1.

use super::OtherLaw;
use rand_distr::{Distribution, Pareto};

pub const LAW: OtherLaw = OtherLaw {
    name: "pareto",
    moment: |n| (1.0 - 10f64.powi(n - 3)) / f64::from(3 - n),
    sample: |random| Pareto::new(1.0, 3.0).ok()?.sample_iter(random).find(|&x| x <= 10.0),
};
