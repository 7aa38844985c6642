//! 0 or 1, evenly.

use super::OtherLaw;
use rand::RngExt;

pub const LAW: OtherLaw = OtherLaw {
    name: "bernoulli",
    moment: |n| if n == 0 { 1.0 } else { 0.5 },
    sample: |random| Some(f64::from(random.random_bool(0.5))),
};
