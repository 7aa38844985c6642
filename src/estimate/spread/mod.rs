//! Capacity that is spread over many delays.
//!
//! The square of a filter with a memory of L steps is L²/2 products of delays. None of them stands out alone,
//! although the whole is one simple function. So the resolved terms are fitted again, together with targets
//! made from filtered inputs. The filters are the channels' own linear kernels, a bank of decays, and the
//! resonances that a scan finds.
//!
//! Each filter is also applied to the polynomials of the input, which is what a curved encoder produces. The targets
//! are offered in groups, with the low degrees first. Slow targets imitate slow noise far better than fast ones do,
//! so chance is reckoned in bands of frequency, and also by each sample's leverage. A degree's share is the
//! covariance of its part of the fit with the states, less chance.

mod bands;
pub mod clock;
mod filters;
pub mod kernels;
mod ladders;
mod poles;
mod search;
mod shares;
mod span;
pub mod structure;

use super::ceiling::Measured;
use super::thresholds::SPREADING;
use crate::basis::design::Design;
use crate::basis::polynomials::Recurrence;
use crate::basis::target::Target;
use crate::numeric::dense::Matrix;
use crate::numeric::symmetric::row_squares;
use crate::numeric::tall::Tall;
use clock::Clock;
pub use filters::TOP;
use filters::{Feature, Filters};
use kernels::{Decay, Pairs};
use ordered_float::OrderedFloat;
use search::Searched;
use shares::Shares;
use span::Span;
use std::cmp::Reverse;
use structure::Structure;

/// By what factor the filters must raise degree 2 for it to get a map of its own.
const MAPPED: f64 = 1.25;

/// A record, or a part of it.
pub struct Sample<'a> {
    pub design: &'a Design,
    pub polynomials: Vec<&'a Recurrence>,
    /// The longest delay that a term may have.
    pub horizon: usize,
    /// Scaled so that one run has a sum of squares of 1 in every direction.
    pub states: Tall,
    /// Rank × channels: the standardised channels in terms of the states.
    pub loadings: Matrix,
}

/// The capacity of the input in a fit: in all, and for each degree from 1.
#[derive(Clone, Copy, Default)]
pub struct Capacities<T> {
    pub total: T,
    pub degrees: [T; TOP],
}

#[derive(Default)]
pub struct Wider {
    /// Of the resolved terms that were fitted again.
    pub before: Capacities<f64>,
    /// Of those and the filters, if any filter earned its place.
    pub after: Option<Capacities<Measured>>,
    /// The capacity of the resolved terms that were left out.
    pub omitted: Capacities<f64>,
    /// What the groups of targets that were turned down seemed to hold.
    pub passed_over: f64,
    /// What follows the clock.
    pub time: f64,
    /// By what share the colour of the noise may have raised every ratio of signal to noise.
    pub flattery: f64,
    pub structure: Structure,
    /// The variance that nothing explained, and how much of that is white.
    pub left: f64,
    pub white: f64,
    /// For each input, how degree 1 divides among the delays, and degree 2 among their pairs.
    pub memory: Vec<Vec<f64>>,
    pub pairs: Vec<Option<Pairs>>,
    /// How the channels that follow the input relax.
    pub decays: Vec<Decay>,
}

/// Only what follows the clock, for an estimator whose terms hold too much chance to build on.
pub fn time_alone(Sample { states, .. }: &Sample, clock: &Clock) -> Wider {
    Wider { time: clock.share(states), ..Wider::default() }
}

/// `terms` are the resolved ones, with their capacities.
pub fn fit(sample: Sample, mut terms: Vec<(&Target, f64)>, clock: &Clock) -> Wider {
    let Sample { design, polynomials, horizon, states, loadings } = sample;
    let (samples, rank) = (states.rows(), states.width());
    let room = (samples / 3).min(samples.saturating_sub(rank) / 2).min(SPREADING.room);
    let mut span = Span::new(states, loadings, room);
    let longest = design.runs(0..samples).iter().map(|run| run.history.len()).max().unwrap_or(0);
    let reach = (longest / 3).min(SPREADING.reach).min(4 * SPREADING.reach / polynomials.len());
    let mut filters = Filters::new(design, &polynomials, reach.max(horizon + 1));

    terms.sort_by_key(|term| Reverse(OrderedFloat(term.1)));
    let omitted = terms.split_off(refitted(&terms, rank).min(room * 3 / 5));
    let groups: Vec<Vec<_>> = terms
        .chunks(96)
        .map(|some| some.iter().map(|t| Feature::Term(t.0.clone())).collect())
        .collect();
    for group in groups {
        span.offer(std::slice::from_ref(&group), filters.series(&group), true);
    }
    span.turn();
    clock.offer(&mut span);
    let of_degree = |degree: usize| move |feature: &Feature| feature.degree() == Some(degree + 1);
    let of_input = |feature: &Feature| feature.degree().is_some();
    let shares = Shares::new(&span);
    let before = Capacities {
        total: shares.net(&of_input),
        degrees: std::array::from_fn(|degree| shares.net(&of_degree(degree))),
    };

    let plain = span.members.len();
    let Searched { channels, decays, passed_over } =
        search::search(&mut span, &mut filters, &terms, horizon);
    let has_filters = span.members.len() > plain;
    if has_filters {
        clock.offer(&mut span);
    }
    let shares = Shares::new(&span);
    let after = has_filters.then(|| {
        let degrees: [_; TOP] = std::array::from_fn(of_degree);
        let mut parts: Vec<&dyn Fn(&Feature) -> bool> = vec![&of_input];
        parts.extend(degrees.iter().map(|chosen| chosen as &dyn Fn(&Feature) -> bool));
        let measured = shares.measured(&parts);
        Capacities {
            total: measured[0],
            degrees: std::array::from_fn(|degree| measured[degree + 1]),
        }
    });
    let drift = shares.gross(&|feature| matches!(feature, Feature::Drift));
    let lines = shares.net(&|feature| matches!(feature, Feature::Line));
    let coefficients = shares.coefficients;

    let linear = kernels::linear(&span, &coefficients, &filters);
    // With next to no linear response, the kernels are chance.
    let is_linear = samples as f64 * linear.norm_squared() > 0.2 || decays.is_empty();
    let steady = kernels::steady(&mut span, &coefficients, &linear, &channels);
    let decays = if is_linear { kernels::decays(&steady, filters.reach) } else { decays };
    let has_pairs =
        after.is_some_and(|after| after.degrees[1].value > MAPPED * before.degrees[1] + 0.02);
    let pairs = (0..filters.inputs())
        .map(|input| has_pairs.then(|| kernels::pairs(&span, &coefficients, &filters, input))?)
        .collect();
    let time = clock.confirmed(drift, &span.left.series) + lines.max(0.0);
    span.room = (span.members.len() + span::PROBES * channels.ncols())
        .min(samples.saturating_sub(rank) * 3 / 5)
        .max(span.members.len());
    let flattery = flattery(&span);
    let structure = structure::probe(&mut span, &channels);
    let sum = |chosen: &dyn Fn(&Target) -> bool| {
        omitted.iter().filter(|term| chosen(term.0)).map(|term| term.1).sum()
    };
    Wider {
        before,
        after,
        omitted: Capacities {
            total: sum(&|_| true),
            degrees: std::array::from_fn(|degree| sum(&|term| term.degree() == degree + 1)),
        },
        passed_over,
        time,
        flattery,
        structure,
        left: span.left.total(),
        white: white_floor(&span),
        memory: row_squares(&linear).chunks(filters.reach).map(<[_]>::to_vec).collect(),
        pairs,
        decays,
    }
}

/// How many of the `terms`, the largest first, are worth fitting again.
fn refitted(terms: &[(&Target, f64)], rank: usize) -> usize {
    let mut left: f64 = terms.iter().map(|term| term.1).sum();
    let matter = terms.iter().take_while(|term| {
        left -= term.1;
        left + term.1 > SPREADING.omitted * (rank as f64).min(30.0)
    });
    matter.count()
}

/// A readout of many channels cancels some of its own noise by chance, and the widening allows for that if the
/// noise is white. Coloured noise crowds into a few bands, and there more of it cancels. If it fills the share p
/// of each band, the mean of p/(1 − p) tells how much, provided that all channels have noise of one colour.
fn flattery(span: &Span) -> f64 {
    let (sizes, samples) = (&span.bands.sizes, span.states.rows() as f64);
    let (odds, filled) = (|share: f64| share / (1.0 - share.min(0.9)), span.left.total() / samples);
    let bands = bands::summed(&span.left.powers, sizes.len()).into_iter().zip(sizes);
    let mean = bands.map(|(power, size)| size * odds(power / size)).sum::<f64>() / samples;
    if filled > SPREADING.wide { (mean / odds(filled) - 1.0).max(0.0) } else { 0.0 }
}

/// The variance of white noise at the level of the quietest quarter of the residual's spectrum.
fn white_floor(span: &Span) -> f64 {
    let sizes = &span.bands.sizes;
    let (powers, all) = (bands::summed(&span.left.powers, sizes.len()), sizes.iter().sum::<f64>());
    let level = |first: usize| {
        let (mut power, mut size) = (0.0, 0.0);
        (first..sizes.len()).find_map(|band| {
            (power, size) = (power + powers[band], size + sizes[band]);
            (size >= all / 4.0).then_some(power / size * all)
        })
    };
    (0..sizes.len()).filter_map(level).fold(span.left.total(), f64::min)
}
