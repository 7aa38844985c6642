//! Which targets to screen: a given list or an automatic search, and for temporal capacity the
//! same products at the frequencies found.

pub mod growth;
pub mod rhythms;

use super::cost;
use super::result::{Estimate, Limit, Term};
use super::states::{Against, States};
use crate::basis::search::Search;
use crate::basis::target::Target;
use crate::error::Result;
use foldhash::HashSet;
use growth::{Growth, MATERIAL};
use rhythms::{Rhythms, Scan};
use std::cmp::Reverse;

/// The most terms that any fit holds.
pub const MOST_TERMS: usize = 4000;
/// Operations that an automatic search may spend on one full scan of frequencies.
const SCAN_BUDGET: f64 = 1e11;
/// Full scans that may follow one another.
const MAX_SCANS: usize = 4;

/// Is shown each estimate on the way, with the search as it then stands.
pub type Interim<'a> = &'a dyn Fn(&Estimate, &Explorer);

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// The first few products, for as long as that finds frequencies.
    Quick,
    Full,
}

/// Targets are given by their indices.
#[derive(Default)]
pub struct Known {
    /// Terms, which need not be judged again.
    pub proven: Vec<usize>,
    /// If so many samples left next to nothing unexplained: the other targets that showed any sign there.
    pub likely: Option<(usize, Vec<usize>)>,
}

#[derive(Default)]
pub struct Explorer {
    /// The search itself, and how much of it has been handed out.
    products: Vec<Target>,
    released: usize,
    /// All that has been handed out, in order.
    targets: Vec<Target>,
    multiplicity: usize,
    /// What a part of the record has shown.
    pub known: Known,
    growth: Option<Growth>,
    rhythms: Option<Rhythms>,
    quick_scans_failed: bool,
    full_scans: usize,

    unscanned: usize,
}

impl Explorer {
    /// `work` is the operations that one target costs. A long job is handed out in growing
    /// instalments, so that it has results to show early.
    pub fn fixed(products: Vec<Target>, work: f64) -> Self {
        Self { products, ..Self::default() }.releasing(((2e10 / work) as usize).max(384))
    }

    /// The arguments are those of [`Growth::new`].
    pub fn automatic(tops: Vec<usize>, horizon: usize, samples: usize, work: f64) -> Self {
        let (growth, products) = Growth::new(tops, horizon, samples, work);
        Self { products, growth: Some(growth), ..Self::default() }.releasing(usize::MAX)
    }

    /// Some of this search's targets, to be judged as strictly as they were here. Those that are
    /// `proven` need not be judged again.
    pub fn replaying(&self, mut products: Vec<Target>, proven: &[Term]) -> Self {
        let proven: HashSet<Target> = proven.iter().map(|term| term.target.clone()).collect();
        products.sort_by_cached_key(|product| Reverse(proven.contains(product)));
        let known = Known { proven: (0..proven.len()).collect(), likely: None };
        Self { products, multiplicity: self.multiplicity(), known, ..Self::default() }
            .releasing(usize::MAX)
    }

    /// Whether it comes from [`Self::replaying`], so that only its last result matters.
    pub fn is_replay(&self) -> bool {
        self.multiplicity > 0
    }

    /// Hands out what is left of a given search.
    pub fn release_all(&mut self) {
        self.release(usize::MAX);
    }

    /// Also searches frequencies. The arguments are those of [`Rhythms::new`].
    pub fn temporal(self, free: Vec<f64>, span: usize) -> Self {
        Self { rhythms: Some(Rhythms::new(free, span)), ..self }
    }

    fn releasing(mut self, count: usize) -> Self {
        self.release(count);
        self
    }

    fn release(&mut self, count: usize) {
        let end = count.min(self.products.len());
        self.targets.extend_from_slice(&self.products[self.released..end]);
        self.released = end;
    }

    pub fn is_temporal(&self) -> bool {
        self.rhythms.is_some()
    }

    pub fn targets(&self) -> &[Target] {
        &self.targets
    }

    /// The products handed out so far, whatever their waves.
    pub fn searched(&self) -> usize {
        self.released
    }

    /// The products that the last full scan of frequencies could not afford.
    pub fn unscanned(&self) -> usize {
        self.unscanned
    }

    pub fn planned(&self) -> usize {
        self.targets.len() + self.withheld()
    }

    pub fn withheld(&self) -> usize {
        self.products.len() - self.released
    }

    /// Whether no target will be added.
    pub fn is_complete(&self) -> bool {
        self.growth.is_none() && self.rhythms.is_none() && self.withheld() == 0
    }

    /// The number of targets that significance has to allow for.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity.max(self.planned()).max(1)
    }

    /// The most terms that a fit may hold: its cost grows with their square.
    pub fn most_terms(&self) -> usize {
        self.growth.as_ref().map_or(MOST_TERMS, |growth| growth.most_terms)
    }

    /// The bands of an automatic search.
    pub fn bands(&self) -> Option<&Search> {
        self.growth.as_ref().map(|growth| &growth.bands)
    }

    pub fn limit(&self) -> Option<Limit> {
        self.growth.as_ref()?.limit
    }

    /// Whether an automatic search has explained so much of the rank that it may stop.
    pub fn is_satisfied(&self, estimate: &Estimate) -> bool {
        self.growth.is_some() && estimate.total > (1.0 - 1e-5) * estimate.rank() as f64
    }

    /// Adds targets in the light of the capacities found. Returns whether there are any.
    pub fn grow(&mut self, found: &[(&Target, f64)]) -> bool {
        let before = self.targets.len();
        if let Some(growth) = &mut self.growth {
            growth.grow(found, &mut self.products);
        }
        self.release(if self.growth.is_some() { usize::MAX } else { 4 * self.released });
        if let Some(rhythms) = &mut self.rhythms {
            self.targets.extend(rhythms.companions(&self.products[..self.released], found));
        }
        self.targets.len() > before
    }

    /// For temporal capacity, scans what so many `terms` have left for frequencies. `variance` is the largest share
    /// of the states' variance in one of its series. Returns whether there are new targets.
    pub async fn discover(
        &mut self,
        states: &mut impl States,
        depth: Depth,
        (against, terms, variance): (&Against, usize, f64),
        estimate: &Estimate,
        alpha: f64,
    ) -> Result<bool> {
        let Some(rhythms) = &mut self.rhythms else { return Ok(false) };
        let floor = MATERIAL * estimate.total / variance;
        let mut products = Rhythms::quick(&self.products);
        // An automatic search that has all but filled the rank need not look further.
        let filled = self.growth.is_some() && estimate.total > 0.995 * estimate.rank() as f64;
        if depth == Depth::Full && !filled && self.full_scans < MAX_SCANS {
            let affordable =
                (SCAN_BUDGET / cost::of_scan(states.design(), states.width(against))) as usize;
            let count =
                if self.growth.is_some() { affordable.max(products.len()) } else { usize::MAX };
            products = &self.products[..count.min(self.products.len())];
            (self.full_scans, self.unscanned) =
                (self.full_scans + 1, self.products.len() - products.len());
        } else if self.quick_scans_failed {
            return Ok(false);
        }
        let level = alpha / self.products.len() as f64;
        let new = rhythms.discover(states, Scan { products, against, terms, level, floor }).await?;
        self.quick_scans_failed = new.is_empty();
        self.targets.extend(new);
        Ok(!self.quick_scans_failed)
    }
}
