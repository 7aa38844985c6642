//! Mass ∝ k⁻² on 1 to 10.

use super::OtherLaw;
use rand_distr::{Distribution, Zipf};

pub const LAW: OtherLaw = OtherLaw {
    name: "zipf",
    moment: |n| (1..=10).map(|k| f64::from(k).powi(n - 2)).sum(),
    sample: |random| Some(Zipf::new(10.0, 2.0).ok()?.sample(random)),
};
