//! Finds the filters, and offers their targets to the fit.
//!
//! The low degrees come first. On a slow device a high degree can imitate a lower one over the record, and
//! would otherwise take its place.

use super::filters::{Feature, Filters, TOP};
use super::kernels::Decay;
use super::ladders::{self, Ladder, climb};
use super::span::Span;
use super::{kernels, poles};
use crate::basis::target::{Slot, Target};
use crate::estimate::thresholds::SPREADING;
use crate::numeric::dense::{Matrix, column, product};
use crate::numeric::stats::falling;
use crate::numeric::symmetric::row_squares;
use std::ops::RangeInclusive;

/// The share of the residual that may be left for the kernels to be taken a second time.
const AGAIN: f64 = 0.7;
/// From one decay time of the bank to the next.
const BANK: f64 = 2.5;
/// The longest of them, in steps, if nothing slow is left to explain.
const FAST: f64 = 16.0;
/// The first inputs, for which poles are looked for.
const SCANNED: usize = 4;

pub struct Searched {
    /// Rank × channels: those that were looked at one by one.
    pub channels: Matrix,
    /// Of the poles that earned their place.
    pub decays: Vec<Decay>,
    /// What the groups that were turned down seemed to hold.
    pub passed_over: f64,
}

/// `terms` are those in the `span`, the largest first. None may have a delay beyond the `horizon`.
pub fn search(
    span: &mut Span,
    filters: &mut Filters,
    terms: &[(&Target, f64)],
    horizon: usize,
) -> Searched {
    let strong = terms.iter().filter(|term| term.1 > 0.1 * terms[0].1);
    let onset =
        strong.filter_map(|term| Some(term.0.factors.first()?.delay as usize)).min().unwrap_or(0);
    let longest = if span.is_slow() { filters.reach as f64 / BANK } else { FAST };
    let bank = bank(filters, onset, longest);
    let decaying = bank.iter().map(|&filter| Feature::Product(vec![filter])).collect();
    let linear =
        vec![vec![decaying], vec![other_delays(terms, filters.inputs(), horizon, span.room / 5)]];
    let plain = span.members.len();
    let mut passed_over = climb(span, filters, linear.clone());
    let mut is_slow = span.members.len() > plain;

    let (channels, left) = (chosen_channels(span), span.left.total());
    let mut kernels = Kernels::new(span, filters, &channels);
    let mut low =
        climb(span, filters, [kernels.ladders(2..=3), ladders::encoded(&bank, 2..=3)].concat());
    // What was unexplained blurred the kernels. If much of that is gone, they are worth taking again.
    if span.left.total() < AGAIN * left {
        let plain = span.members.len();
        passed_over = climb(span, filters, linear);
        is_slow |= span.members.len() > plain;
        kernels = Kernels::new(span, filters, &channels);
        low = climb(span, filters, kernels.ladders(2..=3));
    }

    let (ringing, decays) = resonances(span, filters, onset);
    let mut further = ladders::products(&ringing, 2..=3);
    if is_slow || !ringing.is_empty() {
        further.extend(ladders::products(&bank, 2..=3));
    }
    passed_over += low + climb(span, filters, further);

    // A device with next to nothing of degrees 2 and 3 has still less above.
    if span.members.iter().any(|member| member.feature.degree() > Some(1)) {
        let mut high = [kernels.ladders(4..=TOP), ladders::products(&ringing, 4..=4)].concat();
        if span.members.iter().any(|member| matches!(member.feature, Feature::Encoded { .. })) {
            high.extend(ladders::encoded(&bank, 4..=TOP));
        }
        passed_over += climb(span, filters, high);
    }
    Searched { channels, decays, passed_over }
}

/// Decays from one step up to the `longest`.
fn bank(filters: &mut Filters, onset: usize, longest: f64) -> Vec<usize> {
    let decays = (0..).map(|n| libm::pow(BANK, f64::from(n)));
    let decays = decays.take_while(|&decay| decay <= longest);
    let all = decays.flat_map(|decay| (0..filters.inputs()).map(move |input| (input, decay)));
    let all = all.map(|(input, decay)| filters.shaped(input, onset, |t| libm::exp(-t / decay)));
    filters.add(all.collect())
}

/// The single delays that are no `terms`, up to well beyond the last that is.
fn other_delays(
    terms: &[(&Target, f64)],
    inputs: usize,
    horizon: usize,
    most: usize,
) -> Vec<Feature> {
    let linear = terms.iter().filter(|term| term.0.degree() == 1);
    let last = linear.map(|term| term.0.reach()).max().unwrap_or(0);
    let delays = (0..=horizon.min(last * 3 / 2 + 10) as i32)
        .flat_map(|delay| (0..inputs).map(move |input| Target::power(Slot { delay, input }, 1)))
        .filter(|target| terms.iter().all(|term| term.0 != target));
    delays.take(most).map(Feature::Term).collect()
}

/// Rank × channels: those that the fit explains best so far.
fn chosen_channels(span: &Span) -> Matrix {
    let fitted = product(&span.in_basis, &span.loadings);
    let mut order = falling(&row_squares(&fitted.transpose()));
    order.truncate(SPREADING.channels);
    span.loadings.select_columns(&order)
}

/// Filters from some channels' linear kernels in the present fit.
struct Kernels {
    /// The few that span them best.
    leading: Vec<usize>,
    own: Vec<usize>,
}

impl Kernels {
    fn new(span: &Span, filters: &mut Filters, channels: &Matrix) -> Self {
        let kernels = product(&kernels::linear(span, &span.solution(), filters), channels);
        let own = (0..kernels.ncols()).map(|index| column(&kernels, index).to_vec());
        Self {
            own: own.flat_map(|kernel| filters.add(vec![kernel])).collect(),
            leading: filters.add(kernels::leading(&kernels, SPREADING.kernels)),
        }
    }

    fn ladders(&self, degrees: RangeInclusive<usize>) -> Vec<Ladder> {
        let products = ladders::products(&self.leading, degrees.clone());
        [
            products,
            ladders::powers(&self.own, degrees.clone()),
            ladders::encoded(&self.leading, degrees),
        ]
        .concat()
    }
}

/// Offers each pole that the scan finds, with its own products. Returns the filters of those that earned their
/// place, and their decays.
fn resonances(span: &mut Span, filters: &mut Filters, onset: usize) -> (Vec<usize>, Vec<Decay>) {
    let inputs = 0..filters.inputs().min(SCANNED);
    let poles: Vec<_> = inputs.flat_map(|input| poles::find(span, filters, input, onset)).collect();
    let parts: Vec<_> = poles.iter().map(|pole| filters.add(pole.filters(filters))).collect();
    let group = |parts: &Vec<usize>| {
        ladders::products(parts, 1..=2).into_iter().flatten().flatten().collect()
    };
    let groups: Vec<Vec<_>> = parts.iter().map(group).collect();
    let gains = span.offer(&groups, filters.series(&groups.concat()), false);
    let kept = || (0..poles.len()).filter(|&index| gains[index].is_kept);
    (
        kept().flat_map(|index| parts[index].clone()).collect(),
        kept().map(|index| poles[index].relaxes()).collect(),
    )
}
