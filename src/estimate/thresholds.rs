//! The thresholds that decide what `fit` reports, in one place.
//! Sizes that only affect speed or memory stand beside the code that they tune.
//!
//! Beyond the two screening tests, these rules keep chance out of the total.
//!
//! - A target is not reported if the joint fit shows its coefficient to be noise.
//! - Polynomials made from the sample differ from the true ones by about 1/√T, so each term leaks about 1/T of its
//!   capacity into targets of lower degree. A term within four standard errors of that leak is not reported.
//! - A noisy direction of the states can hide a small term in a quiet one, so quiet directions are also screened
//!   separately, at half the level. When room is short, the noisier ones count only where they show more than chance.
//! - Directions that together hold no more than chance get no capacity. What they might hold raises the upper limit.
//! - Chance pushes some estimates below zero, and dropping only those would raise the total. So the next smallest
//!   are dropped too, until the dropped ones add up to zero.

/// The smallest capacity worth a term. It is well above the rounding of the 32-bit sums.
pub const FLOOR: f64 = 1e-6;

/// What differs between the [regimes](crate::settings::Regime) of a fit.
#[derive(Clone, Copy)]
pub struct Limits {
    pub rounds: usize,
    /// The most terms that are fitted jointly, if the search allows as many.
    pub terms: usize,
    /// The level at which a fitted term must stand out from its noise.
    pub standing_out: f64,
    /// The share of a target's variance that the fitted terms must leave for it to join them.
    pub novelty: f64,
    /// The most that the coefficients' errors may add up to, as a share of the residual's variance.
    pub errors: f64,
}

/// A target that the others nearly span would make every coefficient unstable.
pub const JOINT: Limits =
    Limits { rounds: 40, terms: usize::MAX, standing_out: 1e-3, novelty: 0.02, errors: 0.5 };

/// A round adds one degree only, and orthonormalises all terms anew, so only sums of coefficients need
/// to be stable. A term may have joined with no test of its own, so it must stand out further.
pub const ORDERED: Limits =
    Limits { rounds: 100, terms: 1000, standing_out: 1e-5, novelty: 1e-3, errors: f64::INFINITY };

/// Stands for [`Limits::novelty`] where terms join the fit of a shorter record without a test. Products with heavy tails
/// can be nearly alike there through one extreme value, and the errors of their coefficients would drown all capacity.
pub const UNTESTED_NOVELTY: f64 = 0.25;

/// Which targets are tested again, and which count as nearly passing.
pub struct Screening {
    /// Between full passes, only targets that were at least this significant are screened again.
    pub promising: f64,
    /// The false discovery rate among runners-up.
    pub runner_up_rate: f64,
    /// Directions with less unexplained variance than this are tested by themselves too,
    pub quiet: f64,
    /// if any has more than this.
    pub loud: f64,
    /// The luck that a target's merit allows for has a chance of e to the minus this, at most.
    pub luck: f64,
    /// From so many terms on, a mean over repeats is screened as if it had only a few.
    pub many_terms: usize,
    /// Above this kurtosis, two targets may be alike merely through one extreme value.
    pub spiky: f64,
}

pub const SCREENING: Screening = Screening {
    promising: 0.05,
    runner_up_rate: 0.3,
    quiet: 0.25,
    loud: 0.5,
    luck: 7.0,
    many_terms: 64,
    spiky: 10.0,
};

/// When directions of the states are given no capacity.
pub struct Idleness {
    /// Terms for each direction, below which the directions are too ill-defined, and little is at stake.
    pub least_terms: usize,
    /// Standard errors by which their capacity may exceed zero.
    pub chance: f64,
}

pub const IDLENESS: Idleness = Idleness { least_terms: 3, chance: 4.0 };

/// How a long record's start is searched first.
pub struct Scouting {
    /// A record of up to so many samples is not scouted. One of four times that length has so many scouted,
    pub samples: usize,
    /// and so many terms at most in its joint fit.
    pub terms: usize,
    /// The share of the rank that dropping targets may cost at the very most.
    pub negligible: f64,
    /// A target is dropped if chance does as well more often than this.
    pub likely: f64,
    /// The share of the residual's variance, from its loudest direction down, in which the chance of a
    /// term outside the joint fit is measured.
    pub loud: f64,
}

pub const SCOUTING: Scouting =
    Scouting { samples: 12_000, terms: 1400, negligible: 2e-3, likely: 1e-3, loud: 0.8 };

/// What joins the fit of [filtered inputs](super::spread).
pub struct Spreading {
    /// The most samples, targets, delays of a filter, channels that are looked at one by one, and filters
    /// from their kernels.
    pub samples: usize,
    pub room: usize,
    pub reach: usize,
    pub channels: usize,
    pub kernels: usize,
    /// The share of the rank that the resolved terms which are not fitted again may hold.
    pub omitted: f64,
    /// The share of a target's variance that the fit must leave for it to be offered.
    pub novelty: f64,
    /// The standard errors by which a group of targets must exceed chance, and the least that it must add.
    pub certain: f64,
    pub least: f64,
    /// In that test, no direction counts as quieter than this.
    pub quietest: f64,
    /// By how many of their standard deviations drift must exceed the faster polynomials of time.
    pub drift: f64,
    /// The unexplained rank for each sample from which the colour of the noise is allowed for.
    pub wide: f64,
}

pub const SPREADING: Spreading = Spreading {
    samples: 12_000,
    room: 1000,
    reach: 640,
    channels: 24,
    kernels: 12,
    omitted: 1e-3,
    novelty: 3e-3,
    certain: 4.0,
    least: 2e-3,
    quietest: 0.05,
    drift: 4.5,
    wide: 0.02,
};
