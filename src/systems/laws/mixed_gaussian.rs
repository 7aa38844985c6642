//! 0.4·N(−5, 3²) + 0.6·N(2, 1).

use super::OtherLaw;
use rand::RngExt;
use rand_distr::StandardNormal;

pub const LAW: OtherLaw = OtherLaw {
    name: "mixed-gaussian",
    moment: |n| {
        let part = |mean: f64, variance: f64| [1.0, mean, mean * mean + variance][n as usize];
        0.4 * part(-5.0, 9.0) + 0.6 * part(2.0, 1.0)
    },
    sample: |random| {
        let normal: f64 = random.sample(StandardNormal);
        Some(if random.random_bool(0.4) { 3.0 * normal - 5.0 } else { normal + 2.0 })
    },
};
