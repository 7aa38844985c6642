//! Whether the targets overlap, as they do when the input depends on its own past.
//!
//! All targets are orthogonal if no polynomial of the present input is correlated with a product of earlier
//! values. That is tested like any capacity, so it needs no knowledge of the kind of drive.

use super::screen::{self, ByBlock, Projection};
use super::states::{Against, States, Sums};
use crate::basis::target::{self, Slot, Target};
use crate::error::Result;
use ordered_float::OrderedFloat;
use std::cmp::Reverse;

/// Polynomials of the present input, and products of its past, are tried up to this degree.
const DEGREE: usize = 3;
/// Products of each degree.
const PRODUCTS: f64 = 1200.0;
/// Squared correlations: the least that matters, and the least at which two targets are one series.
const MATERIAL: f64 = 0.01;
pub const SAME: f64 = 0.95;

/// A target and a more complex one that the drive cannot tell from it.
pub type Alias = [Target; 2];

pub struct Overlap {
    pub alias: Option<Alias>,
}

/// `horizon` is the longest delay that a target may have.
pub async fn find(states: &mut impl States, horizon: usize) -> Result<Option<Overlap>> {
    let (tops, samples) = (states.design().tops(), states.samples());
    let mut products = Vec::new();
    for degree in 1..=DEGREE {
        let reach =
            (1..=horizon).take_while(|&reach| target::count(degree, reach, &tops) <= PRODUCTS);
        products.extend(target::products(&target::slots(tops.len(), reach.count()), degree, &tops));
    }
    let level = 1e-4 / (products.len() * tops.len()) as f64;
    let mut overlap = None;
    for (input, &top) in tops.iter().enumerate() {
        let slot = Slot { delay: 0, input };
        let width = top.min(DEGREE);
        let present =
            Against::Targets((1..=width).map(|degree| Target::power(slot, degree)).collect());
        let mut earlier = products.clone();
        earlier.retain(|product| product.factors.iter().all(|factor| factor.slot() != slot));

        let (least, mut found) =
            (screen::critical_share(level, width, samples).max(MATERIAL), Vec::new());
        let mut keep = |index: usize, sums: Sums| {
            let projection = Projection::new(sums, samples).filter(|p| p.share() > least);
            found.extend(
                projection.map(|p| (earlier[index].clone(), p.share(), p.overlaps[0].powi(2))),
            );
        };
        states.project(&earlier, &present, &mut keep).await?;
        found.sort_by_cached_key(|found| Reverse(OrderedFloat(found.1 * preference(&found.0))));
        found.truncate(64);
        let targets: Vec<_> = found.iter().map(|found| found.0.clone()).collect();
        // Under a drive with few changes, only the first polynomial agrees with its past in every block.
        let mut tails = vec![1.0; targets.len()];
        let mut judge = |index: usize, sums: &ByBlock| {
            tails[index] = sums.evidence(0..1).tail().min(sums.evidence(0..width).tail())
        };
        screen::examine(states, &targets, &present, &mut judge).await?;
        // Not even two equal outliers in a row could fake this much.
        let is_plain = |found: &(Target, f64, f64)| found.0.degree() == 1 && found.2 > 0.5;
        let certain: Vec<_> = found
            .iter()
            .zip(tails)
            .filter(|&(found, tail)| tail < level || is_plain(found))
            .collect();
        // A slow drive resembles its last value, and so every odd product of its last values.
        let is_slow = certain.iter().any(|(found, _)| found.0.degree() == 1);
        let alias = certain.iter().find(|(found, _)| found.2 > SAME && !is_slow);
        if let Some((found, _)) = alias {
            return Ok(Some(Overlap { alias: Some([Target::power(slot, 1), found.0.clone()]) }));
        }
        overlap = overlap.or((!certain.is_empty()).then_some(Overlap { alias: None }));
    }
    Ok(overlap)
}

/// A factor just below 1 that settles a tie between two targets for the simpler one.
pub fn preference(target: &Target) -> f64 {
    1.0 - 0.01 * target.degree() as f64 - 1e-5 * target.reach().min(900) as f64
}

/// Rises with the degree, and then with the delays.
pub fn complexity(target: &Target) -> f64 {
    let newest = target.factors.first().map_or(0, |factor| factor.delay);
    let kind = 2 * target.degree() + usize::from(target.wave.is_some());
    (kind as f64 * 1e6 + target.reach() as f64) * 1e6 + f64::from(newest)
}
