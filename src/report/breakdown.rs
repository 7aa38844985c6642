//! A result cut down to what sweeps and tasks compare.

use super::part::Part;
use super::schema::{Breakdown, DegreeShare, Report};
use super::whole::Ceiling;
use crate::basis::target::{Factor, Target};
use ordered_float::OrderedFloat;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::HashMap;

const TERMS_KEPT: usize = 40;

impl Breakdown {
    pub(crate) fn of(report: &Report) -> Self {
        let capacities = products([report]).into_iter().map(|(target, [sum])| (target, sum));
        Self {
            rank: report.rank,
            total: report.total,
            total_interval: report.total_interval,
            whole: report.whole,
            projected: report.projected.clone(),
            ceiling: report.ceiling.as_ref().map(Ceiling::amount),
            locked: report.ceiling.as_ref().and_then(|ceiling| ceiling.locked),
            by_degree: report.by_degree.clone(),
            terms: parts(capacities.collect(), &report.inputs),
        }
    }

    /// Of one state whose capacities are known exactly.
    pub(crate) fn exact(capacities: Vec<(Target, f64)>) -> Self {
        let mut sums = BTreeMap::<usize, f64>::new();
        capacities
            .iter()
            .for_each(|(target, part)| *sums.entry(target.degree()).or_default() += part);
        let share = |(&degree, &capacity)| DegreeShare {
            degree,
            capacity,
            varying: None,
            interval: None,
            whole: None,
        };
        Self {
            rank: 1,
            total: sums.iter().map(|sum| sum.1).sum(),
            total_interval: None,
            whole: None,
            projected: None,
            ceiling: None,
            locked: None,
            by_degree: sums.iter().map(share).collect(),
            terms: parts(capacities, &[]),
        }
    }

    pub(crate) fn degree(&self, degree: usize) -> Option<&DegreeShare> {
        self.by_degree.iter().find(|share| share.degree == degree)
    }

    pub(crate) fn capacity(&self, factors: &[Factor]) -> f64 {
        self.terms.iter().find(|part| part.factors == factors).map_or(0.0, |part| part.capacity)
    }
}

/// Each product with its capacity at all frequencies in each report, in the order of their terms.
pub fn products<const N: usize>(reports: [&Report; N]) -> Vec<(Target, [f64; N])> {
    let (mut sums, mut places) = (Vec::new(), HashMap::new());
    for (side, report) in reports.into_iter().enumerate() {
        for term in &report.terms {
            let place = *places.entry(&term.factors).or_insert(sums.len());
            if place == sums.len() {
                sums.push((term.product(), [0.0; N]));
            }
            sums[place].1[side] += term.capacity;
        }
    }
    sums
}

/// The largest first.
pub fn parts(mut capacities: Vec<(Target, f64)>, inputs: &[String]) -> Vec<Part> {
    capacities.sort_by_key(|part| Reverse(OrderedFloat(part.1)));
    let part = |(target, capacity): (Target, f64)| Part {
        label: target.label(inputs),
        factors: target.factors,
        capacity,
    };
    capacities.into_iter().take(TERMS_KEPT).map(part).collect()
}
