//! How the rank divides into resolved terms, further capacity, and the causes of the rest.

use super::schema::{Breakdown, Report};
use super::whole::{Amount, Basis, Cause, Projected, Rest, Whole};

/// The share of the rank from which a part is worth acting on.
pub const MATERIAL: f64 = 0.05;

impl Cause {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Unknown => "Of unknown cause",
            Self::Start => "Depends on the start",
            Self::Time => "Follows the clock",
            Self::Noise => "Noise",
        }
    }
}

/// The name of capacity that is known to be there, but not to be of any one degree.
pub const TOO_FINE: &str = "Too fine to resolve";

impl Whole {
    pub(crate) fn amount(self) -> Amount {
        Amount { total: self.total, interval: self.interval }
    }

    /// Whether its interval is that of a random error, rather than the range of a judgement.
    pub(crate) fn is_measured(self) -> bool {
        self.basis != Basis::Fit
    }

    /// From a `ceiling`, unless the input does not seem to account for that. It may then hold what is locked
    /// to the start of a run, which only several input sequences would tell.
    pub(crate) fn of(
        rank: usize,
        projected: Option<&Projected>,
        ceiling: Option<Amount>,
        has_sequences: bool,
    ) -> Option<Self> {
        let judged =
            projected.map(|p| Self { total: p.total, interval: p.interval, basis: Basis::Fit });
        let Some(Amount { total, interval }) = ceiling else { return judged };
        let is_beyond = |p: &Projected| {
            (p.total == 0.0 && interval[0] > 0.0)
                || (p.bounded && interval[0] > p.interval[1] + MATERIAL * rank as f64)
        };
        Some(match judged.filter(|_| !has_sequences && projected.is_some_and(is_beyond)) {
            Some(judged) => Self { interval: [judged.interval[0], interval[1]], ..judged },
            None => Self { total, interval, basis: Basis::Repeats },
        })
    }
}

impl Report {
    /// Whether the repeats differ by more than noise, which lowers their ceiling.
    pub(crate) fn has_unlike_repeats(&self) -> bool {
        self.warnings.iter().any(|warning| warning.code == "repeats-differ")
    }

    pub(crate) fn is_memoryless(&self) -> bool {
        self.settings.memoryless == Some(true)
    }

    /// Whether one run's response changes, which a fit cannot tell from noise.
    pub(crate) fn has_changed(&self) -> bool {
        self.ceiling.is_none()
            && self.warnings.iter().any(|warning| warning.code == "device-changed")
    }

    /// The whole capacity. A stored report may have only what it follows from.
    pub(crate) fn best(&self) -> Option<Whole> {
        self.whole.or_else(|| {
            let ceiling = self.ceiling.as_ref();
            let has_sequences = ceiling.is_some_and(|ceiling| ceiling.locked.is_some());
            Whole::of(
                self.rank,
                self.projected.as_ref(),
                ceiling.map(|c| c.amount()),
                has_sequences,
            )
        })
    }

    /// The rank less the whole capacity. Only its ceiling tells the causes in a report that has none stored.
    pub(crate) fn causes(&self) -> Vec<Rest> {
        self.rest.clone().unwrap_or_else(|| {
            let (rank, ceiling) = (self.rank as f64, self.ceiling.as_ref());
            let locked = ceiling.and_then(|ceiling| ceiling.locked).map_or(0.0, |l| l.total);
            let noise = ceiling.map_or(0.0, |ceiling| rank - ceiling.total - locked);
            let whole = self.best().map_or(self.total, |whole| whole.total.max(self.total));
            apportioned(rank - whole, &[(Cause::Time, locked), (Cause::Noise, noise)])
        })
    }

    pub(crate) fn taken_by(&self, cause: Cause) -> f64 {
        self.causes().iter().find(|rest| rest.cause == cause).map_or(0.0, |rest| rest.amount)
    }

    /// The capacity that is known to be there, but not to be of any one degree.
    pub(crate) fn too_fine(&self) -> f64 {
        let placed = self.by_degree.iter().map(|share| share.best()).sum::<f64>();
        self.best().map_or(0.0, |whole| (whole.total - placed).max(0.0))
    }
}

impl super::schema::DegreeShare {
    /// All that is known to be of this degree.
    pub(crate) fn best(&self) -> f64 {
        self.whole.map_or(self.capacity, |whole| whole.capacity)
    }
}

impl Breakdown {
    /// As for a [`Report`].
    pub(crate) fn best(&self) -> Option<Whole> {
        let derived =
            || Whole::of(self.rank, self.projected.as_ref(), self.ceiling, self.locked.is_some());
        self.whole.or_else(derived)
    }
}

/// Each of the `claims` in turn gets what it asks of the `rest`, as far as that goes. What is left is unknown.
pub fn apportioned(mut rest: f64, claims: &[(Cause, f64)]) -> Vec<Rest> {
    let claims = claims.iter().copied().chain([(Cause::Unknown, f64::INFINITY)]);
    let parts = claims.map(|(cause, claim)| {
        let amount = claim.min(rest).max(0.0);
        rest -= amount;
        Rest { cause, amount }
    });
    let mut parts: Vec<_> = parts.filter(|part| part.amount > 0.0).collect();
    parts.sort_by_key(|part| part.cause as u8);
    parts
}
