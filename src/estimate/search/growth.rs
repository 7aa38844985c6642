//! The automatic search, which grows while capacity keeps appearing.
//!
//! It holds three kinds of target. *Bands* have every product of one degree up to a delay, and grow
//! at their edge. *Powers* of a single delay reach much further, cheaply. *Focused* products
//! combine the delays that have proved to matter, however long they are, and the strongest of them with
//! every other delay.

use crate::basis::search::{Search, TOP_DEGREE};
use crate::basis::target::{self, Slot, Target};
use crate::estimate::result::Limit;
use foldhash::HashSet;
use ordered_float::OrderedFloat;
use std::cmp::Reverse;

/// The most targets that it takes, unless there are many inputs.
pub const MOST_TARGETS: usize = 60_000;
/// By degree from 1: the targets that a band starts with, for each input.
const ALLOWANCE: [f64; TOP_DEGREE] =
    [1e9, 1000.0, 1400.0, 350.0, 470.0, 220.0, 340.0, 170.0, 230.0];
/// By degree from 1: a band grows until this many delays at its edge are empty.
const GAP: [usize; TOP_DEGREE] = [10, 12, 6, 3, 2, 2, 1, 1, 1];
/// Powers and focused products go up to this degree.
const FOCUS_DEGREE: usize = 5;
/// So many of the strongest delays are multiplied with every other.
const ANCHORS: usize = 6;
/// The share of the total that is worth searching further for.
pub const MATERIAL: f64 = 3e-4;

pub struct Growth {
    pub bands: Search,
    pub most_terms: usize,
    /// What kept it from growing when it last wanted to.
    pub limit: Option<Limit>,
    tops: Vec<usize>,
    horizon: usize,
    budget: usize,
    known: HashSet<Target>,
    /// By degree: the slots that were last multiplied together.
    focused: [Vec<Slot>; FOCUS_DEGREE + 1],
}

impl Growth {
    /// Returns it with its first targets. `tops` holds each input's highest degree, `horizon` is
    /// the longest delay allowed, and `work` is the operations that one target costs.
    pub fn new(tops: Vec<usize>, horizon: usize, samples: usize, work: f64) -> (Self, Vec<Target>) {
        let least = 8000 * tops.len();
        let budget = ((3e11 / work) as usize).min(10 * samples).min(MOST_TARGETS).max(least);
        let most_terms = ((4e11 / samples as f64).sqrt() as usize).clamp(1000, 2500);
        let (bands, known, focused) = Default::default();
        let mut growth =
            Self { bands, tops, horizon, budget, most_terms, known, focused, limit: None };
        let mut targets = Vec::new();
        for degree in 1..=FOCUS_DEGREE {
            growth.widen(degree, growth.first_reach(degree), &mut targets);
        }
        for degree in 2..=FOCUS_DEGREE {
            let slots = target::slots(
                growth.tops.len(),
                if degree == 2 { horizon } else { horizon.min(200) },
            );
            let usable = slots.into_iter().filter(|slot| degree <= growth.tops[slot.input]);
            let powers = usable.map(|slot| Target::power(slot, degree)).collect();
            growth.add(powers, &mut targets);
        }
        // A two-level input has no powers, and shows a square behind a dead time only in these.
        let slots =
            target::slots(growth.tops.len(), horizon).into_iter().filter(|slot| slot.delay > 0);
        growth.add(slots.map(Target::neighbours).collect(), &mut targets);
        (growth, targets)
    }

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

    /// Adds to `targets` in the light of the capacities found.
    pub fn grow(&mut self, found: &[(&Target, f64)], targets: &mut Vec<Target>) {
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
        edges.sort_by_key(|edge| Reverse(OrderedFloat(edge.2)));
        for (degree, reach, edge) in edges {
            let now = self.count(degree, reach);
            let room = self.budget.saturating_sub(self.known.len()) as f64;
            let affordable = |&next: &usize| {
                let added = self.count(degree, next) - now;
                added <= room && (added <= 1.5 * now || next == reach + 1)
            };
            match (reach + 1..=self.horizon).take_while(affordable).last() {
                Some(next) => self.widen(degree, next, targets),
                None if self.horizon == 0 => {}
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
                self.focus(found, material, targets);
            } else if serious(below) {
                self.limit = self.limit.or(Some(Limit::Degrees));
            }
        }
    }

    /// For each degree, the products of as many slots as its first band had, picked by capacity.
    fn focus(&mut self, found: &[(&Target, f64)], material: f64, targets: &mut Vec<Target>) {
        let inputs = self.tops.len();
        let place = |slot: Slot| slot.delay as usize * inputs + slot.input;
        let slots = target::slots(inputs, self.horizon);
        let mut ranked: Vec<_> = slots.into_iter().map(|slot| (slot, 0.0)).collect();
        for (target, capacity) in found {
            target.factors.iter().for_each(|factor| ranked[place(factor.slot())].1 += capacity);
        }
        ranked.iter_mut().filter(|pair| pair.1 <= 10.0 * material).for_each(|pair| pair.1 = 0.0);
        // Beyond the band of degree 2, a delay that matters vouches for the next few.
        let (band, own) = (self.bands.0.get(&2).copied().unwrap_or(0), ranked.clone());
        for (index, &(slot, capacity)) in
            own.iter().enumerate().filter(|own| own.1.0.delay as usize > band)
        {
            let is_nonlinear = || {
                found
                    .iter()
                    .any(|(t, _)| t.degree() > 1 && t.factors.iter().any(|f| f.slot() == slot))
            };
            for steps in
                [-1, 1, 2, 3, 4isize].into_iter().filter(|_| capacity > 0.0 && is_nonlinear())
            {
                if let Some(near) =
                    ranked.get_mut(index.wrapping_add_signed(steps * inputs as isize))
                {
                    near.1 = near.1.max(capacity * 0.4f64.powi(steps.abs() as i32));
                }
            }
        }
        ranked.retain(|pair| pair.1 > 0.0);
        ranked.sort_by_key(|pair| Reverse(OrderedFloat(pair.1)));
        let others = target::slots(inputs, self.horizon.min(400));
        for &(anchor, _) in ranked
            .iter()
            .take(ANCHORS)
            .filter(|_| self.known.len() < self.budget)
            .collect::<Vec<_>>()
        {
            let pairs = others.iter().filter(|&&other| other != anchor).map(|&other| {
                Target::product(
                    [anchor.min(other), anchor.max(other)].map(|slot| slot.with_degree(1)).into(),
                )
            });
            self.add(pairs.collect(), targets);
        }
        // The bands of high degrees are too narrow to follow a sharp response at a later delay.
        for degree in (FOCUS_DEGREE + 1..=TOP_DEGREE)
            .filter(|degree| self.bands.0.contains_key(degree))
            .collect::<Vec<_>>()
        {
            let slots = ranked
                .iter()
                .take(8)
                .map(|pair| pair.0)
                .filter(|slot| degree <= self.tops[slot.input]);
            self.add(slots.map(|slot| Target::power(slot, degree)).collect(), targets);
        }
        for degree in 2..=FOCUS_DEGREE {
            let most = (self.first_reach(degree) + 1) * self.tops.len();
            let mut slots: Vec<Slot> = ranked.iter().take(most).map(|pair| pair.0).collect();
            slots.sort_by_cached_key(|&slot| place(slot));
            if self.known.len() < self.budget && self.focused[degree] != slots {
                self.add(target::products(&slots, degree, &self.tops), targets);
                self.focused[degree] = slots;
            }
        }
    }
}
