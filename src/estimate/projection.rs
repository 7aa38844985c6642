//! The whole capacity, as judged from how the total grew with the record.
//!
//! If what is unresolved falls as T^−β, it is 1/(4^β − 1) times what the total gained since T/4. Smooth
//! systems have β near ¾. Thresholds spread their capacity over ever higher degrees, with β of ¼ or less,
//! and then the growth sets no bound. The factors here were chosen on simulated devices; `docs/noise.md`
//! tells how well they hold on others.

use super::result::{Estimate, Limit};
use crate::basis::search::Search;
use crate::basis::target::Target;

/// What is unresolved, as a multiple of the gain since T/4: at least, typically and at most.
const AHEAD: [f64; 3] = [0.15, 0.55, 1.25];
/// Where the capacity falls slowly with the degree, the typical multiple is larger: from what
/// [`Tail::flatness`] on, by how much for each unit of it, and up to what.
const SLOWING: [f64; 3] = [0.08, 16.0, 3.5];
const HIGH_DEGREE: usize = 6;
/// The shares of the total that show an expansion to go on: in high degrees, and at the search's edge.
const UNENDING: [f64; 2] = [0.02, 0.005];

pub struct Projection {
    pub total: f64,
    pub range: [f64; 2],
    /// Whether the range's upper end comes from the growth. Otherwise it is the rank.
    pub bounded: bool,
}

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
        let share = |chosen: &dyn Fn(&Target) -> bool| estimate.sum(chosen).0 / estimate.total;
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
        Self { flatness, ends: high <= UNENDING[0] && edge <= UNENDING[1] && !is_cut }
    }
}

/// `totals` are those of ever doubled records, and `interval` is that of the last one.
pub fn project(totals: &[f64], interval: [f64; 2], rank: f64, tail: &Tail) -> Projection {
    let (total, gain) = match *totals {
        [.., quarter, _, whole] => (whole, Some(whole - quarter)),
        [half, whole] => (whole, Some(2.4 * (whole - half))),
        _ => (totals[0], None),
    };
    let bounded = tail.ends && gain.is_some();
    let (gain, room) = (gain.unwrap_or(0.0).max(0.0), (rank - total).max(0.0));
    let typical = (AHEAD[1] + SLOWING[1] * (tail.flatness - SLOWING[0]).max(0.0)).min(SLOWING[2]);
    let high = if bounded { rank.min(interval[1] + AHEAD[2] * gain) } else { rank };
    Projection {
        total: (total + (typical * gain).min(0.95 * room)).min(high.max(total)),
        range: [interval[0] + AHEAD[0] * gain.min(room), high.max(total)],
        bounded,
    }
}
