//! Which targets to screen: a given list, or a search that grows while capacity keeps appearing.
//!
//! The automatic search holds three kinds of target. *Bands* have every product of one degree up
//! to a delay, and grow at their edge. *Powers* of a single delay reach much further, cheaply.
//! *Focused* products combine the delays that have proved to matter, however long they are.

use super::estimate::{Estimate, Limit};
use crate::basis::search::Search;
use crate::basis::target::{self, Slot, Target};
use std::collections::{BTreeMap, HashSet};

/// The highest degree that the automatic search can reach.
pub const TOP_DEGREE: usize = 9;
/// By degree from 1: the targets that a band starts with, for each input.
const ALLOWANCE: [f64; TOP_DEGREE] =
    [1e9, 1000.0, 1400.0, 350.0, 470.0, 220.0, 340.0, 170.0, 230.0];
/// By degree from 1: a band grows until this many delays at its edge are empty.
const GAP: [usize; TOP_DEGREE] = [10, 12, 6, 3, 2, 2, 1, 1, 1];
/// Powers and focused products go up to this degree.
const FOCUS_DEGREE: usize = 5;
/// The share of the total that is worth searching further for.
const MATERIAL: f64 = 3e-4;

pub struct Explorer {
    targets: Vec<Target>,
    /// How many of them have been handed out.
    released: usize,
    multiplicity: usize,
    growth: Option<Growth>,
}

struct Growth {
    bands: Search,
    tops: Vec<usize>,
    horizon: usize,
    budget: usize,
    most_terms: usize,
    known: HashSet<Target>,
    limit: Option<Limit>,
}

impl Explorer {
    /// `work` is the operations that one target costs. A long job is handed out in growing
    /// instalments, so that it has results to show early.
    pub fn fixed(targets: Vec<Target>, work: f64) -> Self {
        let released = targets.len().min(((2e10 / work) as usize).max(384));
        Self { targets, released, multiplicity: 0, growth: None }
    }

    /// Some of this search's targets, to be judged as strictly as they were here.
    pub fn repeating(&self, targets: Vec<Target>) -> Self {
        Self { released: targets.len(), targets, multiplicity: self.multiplicity(), growth: None }
    }

    /// `tops` holds each input's highest degree; `horizon` is the longest delay allowed.
    pub fn automatic(tops: Vec<usize>, horizon: usize, samples: usize, work: f64) -> Self {
        let least = 8000 * tops.len();
        let budget = ((3e11 / work) as usize).min(10 * samples).min(60_000).max(least);
        let most_terms = ((4e11 / samples as f64).sqrt() as usize).clamp(1000, 2500);
        let (bands, known) = Default::default();
        let mut growth = Growth { bands, tops, horizon, budget, most_terms, known, limit: None };
        let mut targets = Vec::new();
        for degree in 1..=FOCUS_DEGREE {
            growth.widen(degree, growth.first_reach(degree), &mut targets);
        }
        for degree in 2..=FOCUS_DEGREE {
            let slots = target::slots(growth.tops.len(), horizon.min(200));
            let usable = slots.into_iter().filter(|slot| degree <= growth.tops[slot.input]);
            let powers = usable.map(|slot| Target::power(slot, degree)).collect();
            growth.add(powers, &mut targets);
        }
        Self { released: targets.len(), multiplicity: 0, targets, growth: Some(growth) }
    }

    pub fn targets(&self) -> &[Target] {
        &self.targets[..self.released]
    }

    pub fn planned(&self) -> usize {
        self.targets.len()
    }

    pub fn withheld(&self) -> usize {
        self.targets.len() - self.released
    }

    /// The number of targets that significance has to allow for.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity.max(self.targets.len()).max(1)
    }

    /// The most terms that a fit may hold: its cost grows with their square.
    pub fn most_terms(&self) -> usize {
        self.growth.as_ref().map_or(4000, |growth| growth.most_terms)
    }

    /// The bands of an automatic search.
    pub fn bands(&self) -> Option<&Search> {
        self.growth.as_ref().map(|growth| &growth.bands)
    }

    /// What kept the automatic search from growing when it last wanted to.
    pub fn limit(&self) -> Option<Limit> {
        self.growth.as_ref()?.limit
    }

    /// Whether an automatic search has explained so much of the rank that it may stop.
    pub fn is_satisfied(&self, estimate: &Estimate) -> bool {
        self.growth.is_some() && estimate.total > (1.0 - 1e-5) * estimate.rank() as f64
    }

    /// Adds targets in the light of the capacities found. Returns whether there are any.
    pub fn grow(&mut self, found: &[(&Target, f64)]) -> bool {
        let before = self.released;
        self.released = match &mut self.growth {
            Some(growth) => {
                growth.grow(found, &mut self.targets);
                self.targets.len()
            }
            None => self.targets.len().min(4 * before),
        };
        self.released > before
    }
}

impl Growth {
    fn count(&self, degree: usize, reach: usize) -> f64 {
        target::count(degree, reach, &self.tops)
    }

    fn first_reach(&self, degree: usize) -> usize {
        let allowed = ALLOWANCE[degree - 1] * self.tops.len() as f64;
        (1..=self.horizon).take_while(|&reach| self.count(degree, reach) <= allowed).count()
    }

    fn add(&mut self, new: Vec<Target>, targets: &mut Vec<Target>) {
        targets.extend(new.into_iter().filter(|target| self.known.insert(target.clone())));
    }

    fn widen(&mut self, degree: usize, reach: usize, targets: &mut Vec<Target>) {
        let band = target::products(&target::slots(self.tops.len(), reach), degree, &self.tops);
        if !band.is_empty() {
            self.bands.0.insert(degree, reach);
            self.add(band, targets);
        }
    }

    fn grow(&mut self, found: &[(&Target, f64)], targets: &mut Vec<Target>) {
        let material = MATERIAL * found.iter().map(|pair| pair.1).sum::<f64>();
        let capacity = |chosen: &dyn Fn(&Target) -> bool| -> f64 {
            found.iter().filter(|pair| chosen(pair.0)).map(|pair| pair.1).sum()
        };
        // Being cut short is worth a warning only if much was still appearing.
        let serious = |edge: f64| edge > 10.0 * material;
        self.limit = None;
        self.focus(found, material, targets);

        let mut edges: Vec<(usize, usize, f64)> = (self.bands.0.iter())
            .map(|(&degree, &reach)| {
                let edge = (reach + 1).saturating_sub(GAP[degree - 1])..=reach;
                (degree, reach, capacity(&|t| t.degree() == degree && edge.contains(&t.reach())))
            })
            .filter(|edge| edge.2 > material)
            .collect();
        edges.sort_by(|a, b| b.2.total_cmp(&a.2));
        for (degree, reach, edge) in edges {
            let now = self.count(degree, reach);
            let room = self.budget.saturating_sub(targets.len()) as f64;
            let affordable = |&next: &usize| {
                let added = self.count(degree, next) - now;
                added <= room && (added <= 1.5 * now || next == reach + 1)
            };
            match (reach + 1..=self.horizon).take_while(affordable).last() {
                Some(next) => self.widen(degree, next, targets),
                // A short record's horizon may lie within the gap of delay 0.
                None if reach == self.horizon => {
                    let last =
                        capacity(&|t| t.degree() == degree && t.reach() + 1 + reach / 10 > reach);
                    self.limit = self.limit.or(serious(last).then_some(Limit::Horizon));
                }
                None => self.limit = self.limit.or(serious(edge).then_some(Limit::Targets)),
            }
        }

        // Odd systems skip the even degrees, so two empty degrees are needed to stop.
        for degree in FOCUS_DEGREE + 1..=TOP_DEGREE + 1 {
            let below = capacity(&|t| (degree - 2..degree).contains(&t.degree()));
            if below <= material || self.bands.0.contains_key(&degree) {
                continue;
            }
            if degree <= TOP_DEGREE {
                self.widen(degree, self.first_reach(degree), targets);
            } else if serious(below) {
                self.limit = self.limit.or(Some(Limit::Degrees));
            }
        }
    }

    /// For each degree, the products of as many slots as its first band had, picked by capacity.
    fn focus(&mut self, found: &[(&Target, f64)], material: f64, targets: &mut Vec<Target>) {
        let mut strengths: BTreeMap<Slot, f64> = BTreeMap::new();
        for (target, capacity) in found {
            for factor in &target.0 {
                *strengths.entry(factor.slot()).or_default() += capacity;
            }
        }
        let mut ranked: Vec<_> =
            strengths.into_iter().filter(|pair| pair.1 > 10.0 * material).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        for degree in 2..=FOCUS_DEGREE {
            let most = (self.first_reach(degree) + 1) * self.tops.len();
            let mut slots: Vec<Slot> = ranked.iter().take(most).map(|pair| pair.0).collect();
            slots.sort_unstable();
            if targets.len() < self.budget {
                self.add(target::products(&slots, degree, &self.tops), targets);
            }
        }
    }
}
