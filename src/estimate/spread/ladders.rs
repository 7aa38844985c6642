//! Which targets are made from the filters, and in what order they are offered.
//!
//! A *ladder* is a row of ever larger or less likely groups. It is climbed for as long as its groups earn
//! their place, so a device pays only for the kinds of target that it has.

use super::filters::{Feature, Filters};
use super::span::Span;
use ordered_float::OrderedFloat;
use std::ops::RangeInclusive;

pub type Ladder = Vec<Vec<Feature>>;

/// The sizes of the groups of products: of degrees 2 and 3, and of higher ones.
const LOW: [usize; 4] = [15, 33, 72, 120];
const HIGH: [usize; 3] = [9, 24, 48];

/// For each of these degrees, the products of the `filters`. Those of the first few come first.
pub fn products(filters: &[usize], degrees: RangeInclusive<usize>) -> Vec<Ladder> {
    let of_degree = |degree: usize| {
        let sizes = if degree <= 3 { &LOW[..] } else { &HIGH[..] };
        let mut sets: Vec<Vec<usize>> = vec![Vec::new()];
        let weight =
            |set: &Vec<usize>| set.iter().map(|&place| place as f64 + 1.5).product::<f64>();
        for _ in 0..degree {
            let longer = |set: &Vec<usize>| {
                let later = set.last().copied().unwrap_or(0)..filters.len();
                later.map(|place| [&set[..], &[place]].concat()).collect::<Vec<_>>()
            };
            sets = sets.iter().flat_map(longer).collect();
            sets.sort_by_cached_key(|item| OrderedFloat(weight(item)));
            sets.truncate(sizes.iter().sum());
        }
        let product = |set: Vec<usize>| Feature::Product(set.iter().map(|&p| filters[p]).collect());
        let mut features = sets.into_iter().map(product);
        sizes.iter().map(|&size| features.by_ref().take(size).collect()).collect()
    };
    degrees.map(of_degree).collect()
}

/// For each of these degrees, what is `made` from each filter.
fn each(
    filters: &[usize],
    degrees: RangeInclusive<usize>,
    made: fn(usize, usize) -> Feature,
) -> Vec<Ladder> {
    degrees
        .map(|degree| vec![filters.iter().map(|&filter| made(filter, degree)).collect()])
        .collect()
}

/// What a curved detector makes of each filter.
pub fn powers(filters: &[usize], degrees: RangeInclusive<usize>) -> Vec<Ladder> {
    each(filters, degrees, |filter, degree| Feature::Product(vec![filter; degree]))
}

/// What each filter makes of a curved encoder.
pub fn encoded(filters: &[usize], degrees: RangeInclusive<usize>) -> Vec<Ladder> {
    each(filters, degrees, |filter, degree| Feature::Encoded { filter, degree })
}

/// Offers the first group of every ladder, then the second of those that go on, and so on. Returns what the
/// groups that were turned down seemed to hold.
pub fn climb(span: &mut Span, filters: &Filters, ladders: Vec<Ladder>) -> f64 {
    let mut open: Vec<_> = ladders.into_iter().map(Vec::into_iter).collect();
    let mut passed_over = 0.0;
    while !open.is_empty() && span.members.len() < span.room {
        let mut groups = Vec::new();
        open.retain_mut(|ladder| {
            let next = ladder.next().filter(|group| !group.is_empty());
            next.map(|group| groups.push(group)).is_some()
        });
        let gains = span.offer(&groups, filters.series(&groups.concat()), false);
        passed_over += gains.iter().filter(|gain| !gain.is_kept).map(|g| g.amount).sum::<f64>();
        let mut gains = gains.iter();
        open.retain(|_| gains.next().is_some_and(|gain| gain.is_kept));
    }
    passed_over
}
