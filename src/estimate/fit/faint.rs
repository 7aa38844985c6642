//! *Faint* terms: those whose capacities are lost in chance.
//!
//! A tiny term may stand out in a quiet direction while the noise of the loud ones decides its estimated
//! capacity. Chance pushes some such estimates below zero, and as many up. Leaving out only the former
//! would raise every sum, so the smallest terms follow them until all that is left out adds up to nothing.

use crate::basis::search::MAX_DEGREE;
use crate::estimate::result::Term;
use crate::estimate::thresholds::FLOOR;
use ordered_float::OrderedFloat;

/// Takes them out of `kept`, which holds indices of `terms` and their `capacities`. Without `balance`,
/// only those that have no capacity go.
pub fn take(
    kept: &mut Vec<usize>,
    terms: &[Term],
    capacities: &[f64],
    balance: bool,
) -> Vec<usize> {
    let mut is_out = vec![true; terms.len()];
    kept.iter().for_each(|&term| is_out[term] = capacities[term] < FLOOR / 2.0);
    let mut order = kept.clone();
    order.sort_by_key(|&term| OrderedFloat(capacities[term]));
    // First within each degree, and then for what a degree had too few terms to make up.
    for by_degree in [true, false].into_iter().filter(|_| balance) {
        let group = |term: usize| if by_degree { terms[term].target.degree() } else { 0 };
        let mut sums = [0.0; MAX_DEGREE + 1];
        for term in (0..terms.len()).filter(|&term| is_out[term]) {
            sums[group(term)] += capacities[term];
        }
        for &term in &order {
            if !is_out[term] && sums[group(term)] + capacities[term] / 2.0 < 0.0 {
                (sums[group(term)], is_out[term]) = (sums[group(term)] + capacities[term], true);
            }
        }
    }
    kept.extract_if(.., |term| is_out[*term]).collect()
}
