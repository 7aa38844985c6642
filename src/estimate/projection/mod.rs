//! The whole capacity, as judged from the fit of one recording.
//!
//! The fit holds a lower bound. How much lies beyond it is judged from clues: how the total grew with the
//! record, how slowly capacity falls with the degree, and whether the residual can be foretold. The factors
//! were chosen on half of the kinds of simulated device; `docs/noise.md` tells how well they hold on the others.

mod degrees;

use super::ceiling::Measured;
use super::result::{Estimate, Limit};
use super::spread::structure::Structure;
use super::spread::{Capacities, TOP, Wider};
use crate::basis::search::Search;
use crate::basis::target::Target;

const HIGH_DEGREE: usize = 6;
/// The shares of the total that show an expansion to go on: in high degrees, and at the search's edge.
const UNENDING: [f64; 2] = [0.02, 0.005];

/// What the terms say of those that were not found.
pub struct Tail {
    /// The capacity of degrees 8 and up, over that of degrees 4 and 5.
    flatness: f64,
    /// Whether the capacity died away within the search.
    ends: bool,
}

impl Tail {
    /// `search` holds the longest delay that was searched in full for each degree.
    pub fn of(estimate: &Estimate, search: &Search, is_given: bool) -> Self {
        let share =
            |chosen: &dyn Fn(&Target) -> bool| estimate.sum(chosen).0 / estimate.total.max(1e-300);
        let high = share(&|target| target.degree() >= HIGH_DEGREE);
        // Odd systems skip the even degrees, so the last two count. An automatic search widens its
        // delays by itself, or says why it could not.
        let top = search.0.keys().copied().max().unwrap_or(0);
        let edge = share(&|target| {
            let reach = search.0.get(&target.degree()).filter(|_| is_given);
            target.degree() + 2 > top || reach.is_some_and(|&reach| target.reach() >= reach)
        });
        let is_cut = estimate.limit.is_some_and(|limit| limit != Limit::Samples);
        let flatness =
            share(&|t| t.degree() >= 8) / (share(&|t| matches!(t.degree(), 4 | 5)) + UNENDING[0]);
        let is_small = high <= UNENDING[0] && edge <= UNENDING[1];
        Self { flatness, ends: is_small && !is_cut && estimate.total > 0.0 }
    }
}

/// A capacity, with the range that it is likely to lie in.
#[derive(Clone, Copy, Debug)]
pub struct Ranged {
    pub value: f64,
    pub range: [f64; 2],
}

pub struct Clues<'a> {
    pub rank: f64,
    pub samples: f64,
    /// The resolved totals of ever doubled records, and the last of them with its interval.
    pub totals: Vec<f64>,
    pub resolved: Ranged,
    pub tail: &'a Tail,
    pub wider: Option<&'a Wider>,
    /// Whether that is from a part of the record.
    pub is_part: bool,
    /// Whether each of its filters has one degree, which takes an input that is independent of its past.
    pub has_degrees: bool,
    /// What follows the clock.
    pub time: f64,
    /// What coloured noise in many channels may have added to the fit.
    pub excess: f64,
}

pub struct Projection {
    /// What the terms and the filters hold together.
    pub fitted: Ranged,
    pub whole: Ranged,
    /// Whether the range's upper end comes from the clues. Otherwise it is all that the clock leaves.
    pub bounded: bool,
    /// As much of the rest as cannot be told from white noise.
    pub noise: f64,
}

impl Clues<'_> {
    /// What the filters make of a `resolved` capacity: the total's, or that of one `degree`.
    pub fn fitted(&self, resolved: Ranged, degree: Option<usize>) -> Ranged {
        fn of<T: Copy>(all: &Capacities<T>, degree: Option<usize>) -> T {
            degree.map_or(all.total, |degree| all.degrees[degree - 1])
        }
        let wider =
            self.wider.filter(|_| degree.is_none_or(|degree| self.has_degrees && degree <= TOP));
        let Some((wider, after)) = wider.and_then(|wider| Some((wider, wider.after.as_ref()?)))
        else {
            return resolved;
        };
        let (Measured { value, error }, omitted) = (of(after, degree), of(&wider.omitted, degree));
        // The filters may have explained the omitted terms again, or something else.
        let gain = (after.total.value - wider.before.total).max(0.0);
        let twice = omitted * (gain / wider.omitted.total.max(1e-12)).min(1.0);
        let offset = match self.is_part {
            true => resolved.value - of(&wider.before, degree),
            false => omitted,
        };
        let value = value + offset - twice;
        let excess = self.excess * (value / after.total.value.max(1e-9)).clamp(0.0, 1.0);
        let range =
            [value - excess - 2.0 * error, value + twice + 2.0 * error].map(|end| end.max(0.0));
        // On a slow device the resolved terms scatter more, and may lie above the range.
        let value = if resolved.value > range[1] { value } else { value.max(resolved.value) };
        Ranged { value: value.max(0.0), range }
    }

    /// What the total gained since a quarter of the record.
    fn growth(&self) -> Option<f64> {
        match *self.totals {
            [.., quarter, _, whole] => Some((whole - quarter).max(0.0)),
            [half, whole] => Some(2.4 * (whole - half).max(0.0)),
            _ => None,
        }
    }

    /// What the clues measure, for the factors to weigh.
    fn signs(&self) -> Signs {
        let none = Wider::default();
        let wider = self.wider.unwrap_or(&none);
        let added = |degree: usize| {
            let after = wider.after.map_or(0.0, |after| after.degrees[degree].value);
            (after - wider.before.degrees[degree]).max(0.0)
        };
        let (growth, Structure { curves, past, bends }) =
            (self.growth().unwrap_or(0.0), wider.structure);
        let Ranged { value, range: [low, high] } = self.fitted(self.resolved, None);
        let (gain, coloured) = ((value - self.resolved.value).max(0.0), wider.left - wider.white);
        let (unmet, foretold) =
            ((growth - gain).max(0.0), (past + bends) / (past + bends + wider.left).max(1e-9));
        // What the states' past foretells is capacity only as far as the total was still growing, and mostly
        // where curves show the residual to depend on the input. Otherwise it is chaos, or noise that the device
        // remembers. Where it bends, as in hysteresis, more is hidden.
        let hidden = 1.15 + 1.1 * (bends / (0.3 * past).max(1e-9)).min(1.0);
        let most = if curves > 0.0 { 7.0 * growth } else { unmet };
        Signs {
            structure: wider.structure,
            foretold,
            remembered: (foretold / 0.2).min(1.0) * (hidden * (past + bends)).min(most),
            growth,
            unmet,
            thin: ((1.5 * gain).min(4.0 * coloured) - (high - low) / 2.0).max(0.0),
            passed_over: wider.passed_over.max(0.0),
            high: (3..TOP).map(added).sum(),
            coloured,
        }
    }

    pub fn project(&self) -> Projection {
        let most = (self.rank - self.time).max(self.resolved.value);
        let Ranged { value, range } = self.fitted(self.resolved, None);
        let value = value.clamp(self.resolved.value, most);
        let fitted = Ranged { value, range: range.map(|end| end.min(most)) };
        let signs @ Signs { structure: Structure { curves, past, bends }, growth, .. } =
            self.signs();

        // Curves leave more of a sharp response than of a smooth one.
        let beyond_curves = (1.1 + 1.4 * self.tail.flatness.min(0.6)) * curves;
        let likely = beyond_curves
            + signs.remembered
            + 0.15 * signs.unmet
            + 0.2 * signs.thin
            + 0.3 * signs.passed_over;
        let room = if fitted.value > 0.0 { 0.95 * (most - fitted.value) } else { 0.0 };
        let value = fitted.value + likely.min(room);
        let low = (fitted.range[0] + 0.6 * (curves - bends).max(0.0)).min(value);

        let of_past =
            (1.5 * signs.remembered).max(1.6 * past * (signs.foretold / 0.5).min(1.0).powi(2));
        let of_growth = (0.3 + 3.0 * growth / fitted.value.max(1e-9)).min(1.5) * growth;
        let of_growth = of_growth.max(signs.thin);
        let possible =
            2.0 * curves + 3.0 * bends + 0.1 * past + of_past + of_growth + 0.5 * signs.passed_over;
        let bounded = self.tail.ends && self.growth().is_some();
        let high = if bounded { (fitted.range[1] + possible).min(most).max(value) } else { most };

        // Much of what chaos leaves looks white, even after its bends are taken out.
        let white = self.wider.map_or(0.0, |wider| wider.white) - 3.0 * bends - past;
        let whole = Ranged { value, range: [low, high] };
        Projection { fitted, whole, bounded, noise: white.min(most - high).max(0.0) }
    }
}

/// The clues, as capacities.
#[derive(Clone, Copy)]
struct Signs {
    structure: Structure,
    /// The share of the residual that the states' past foretells, and the capacity that this suggests.
    foretold: f64,
    remembered: f64,
    /// What the resolved total gained since a quarter of the record, and how far that exceeds what the filters
    /// added.
    growth: f64,
    unmet: f64,
    /// What the filters added beyond its error, as far as the residual is coloured enough to hold more of the kind.
    thin: f64,
    passed_over: f64,
    /// What the filters added to degrees 4 and up, which can imitate the lower ones.
    high: f64,
    /// The residual beyond its white floor.
    coloured: f64,
}
