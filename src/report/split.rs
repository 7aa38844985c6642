//! How the rank divides into resolved terms, capacity too fine to resolve, and noise.

use super::schema::{Breakdown, Report};
use super::whole::{Amount, Projected};

/// What a report or a breakdown knows of it.
pub struct Split {
    pub rank: f64,
    pub resolved: f64,
    /// The whole capacity, resolved or not, with the range that it is likely to lie in.
    pub whole: Amount,
    /// Whether repeats measured that. Otherwise the record's growth gave it, or nothing did.
    pub is_measured: bool,
    /// Whether there is a ceiling that the input does not seem to account for.
    pub is_suspect: bool,
    ceiling: Option<Amount>,
    locked: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Rest {
    TooFine,
    Unknown,
    Unattributed,
    Locked,
    Noise,
    LikelyNoise,
}

impl Rest {
    pub fn name(self) -> &'static str {
        match self {
            Self::TooFine => "Too fine to resolve",
            Self::Unknown => "Too fine or noise: not told apart yet",
            Self::Unattributed => "Too fine, or locked to the start",
            Self::Locked => "Locked to the start",
            Self::Noise => "Noise",
            Self::LikelyNoise => "Probably noise",
        }
    }
}

impl Report {
    /// Whether the ceiling counts a difference between the repeats as noise.
    pub(crate) fn has_unlike_repeats(&self) -> bool {
        self.warnings.iter().any(|warning| warning.code == "repeats-differ")
    }
}

impl Split {
    pub fn of(report: &Report) -> Self {
        let ceiling = report.ceiling.as_ref();
        let locked = ceiling.and_then(|ceiling| ceiling.locked);
        let resolved = (report.total, report.total_interval);
        let ceiling = ceiling.map(|ceiling| ceiling.amount());
        Self::new(report.rank, resolved, report.projected.as_ref(), ceiling, locked)
    }

    pub fn of_breakdown(run: &Breakdown) -> Self {
        let resolved = (run.total, run.total_interval);
        Self::new(run.rank, resolved, run.projected.as_ref(), run.ceiling, run.locked)
    }

    fn new(
        rank: usize,
        (resolved, interval): (f64, Option<[f64; 2]>),
        projected: Option<&Projected>,
        ceiling: Option<Amount>,
        locked: Option<Amount>,
    ) -> Self {
        let rank = rank as f64;
        let unknown = [interval.map_or(0.0, |ends| ends[0]).min(rank), rank];
        let judged = projected.map_or(Amount { total: resolved, interval: unknown }, |projected| {
            Amount { total: projected.total, interval: projected.interval }
        });
        // With one input sequence, a ceiling also holds whatever ignores the input.
        let is_suspect = locked.is_none()
            && ceiling.is_some_and(|Amount { interval: [low, _], .. }| {
                let is_bounded = projected.is_some_and(|projected| projected.bounded);
                (resolved == 0.0 && low > 0.0)
                    || (is_bounded && low > judged.interval[1] + 0.05 * rank)
            });
        let whole = match ceiling {
            Some(ceiling) if !is_suspect => ceiling,
            Some(ceiling) => {
                Amount { interval: [judged.interval[0], ceiling.interval[1]], ..judged }
            }
            None => judged,
        };
        let (is_measured, locked) =
            (ceiling.is_some() && !is_suspect, locked.map_or(0.0, |l| l.total));
        Self { rank, resolved, whole, is_measured, is_suspect, ceiling, locked }
    }

    /// The parts of the rank beyond the resolved terms, in order.
    pub fn rest(&self) -> Vec<(Rest, f64)> {
        let [low, high] = self.whole.interval;
        let edges = match self.ceiling {
            Some(Amount { total, .. }) => vec![
                (if self.is_suspect { Rest::Unattributed } else { Rest::TooFine }, total),
                (Rest::Locked, total + self.locked),
                (Rest::Noise, self.rank),
            ],
            None => {
                vec![(Rest::TooFine, low), (Rest::Unknown, high), (Rest::LikelyNoise, self.rank)]
            }
        };
        let mut start = self.resolved;
        let sizes = edges.into_iter().map(|(part, edge)| {
            let end = edge.min(self.rank).max(start);
            (part, end - std::mem::replace(&mut start, end))
        });
        sizes.filter(|part| part.1 > 0.0).collect()
    }

    pub fn amount(&self, wanted: Rest) -> f64 {
        self.rest().into_iter().find(|part| part.0 == wanted).map_or(0.0, |part| part.1)
    }
}
