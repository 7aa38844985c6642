//! Targets made from filtered inputs, each of exactly one degree.
//!
//! A product of d filtered inputs also has lower degrees, from the delays that its factors share. Replacing
//! each power zⁿ of one delay by the monic orthogonal polynomial Mₙ(z) removes them. The result is a sum
//! over the ways to divide the factors into sets. A set of n factors contributes the n-th cumulant of the
//! Mₙ, filtered by the product of its filters.

use crate::basis::design::{Design, Run};
use crate::basis::polynomials::Recurrence;
use crate::basis::target::Target;
use crate::numeric::tall::{Tall, add_times};
use crate::numeric::vector::{add_scaled, dot, scale};
use std::collections::BTreeMap;

/// The highest degree of such a target.
pub const TOP: usize = 5;
/// A filter ends where less than this share of its power is left.
const NEGLIGIBLE: f64 = 1e-5;
/// Filters that are applied at a time, all at the length of the longest.
const BATCH: usize = 48;

/// What a series in the fit is.
#[derive(Clone)]
pub enum Feature {
    /// A slow function of time.
    Drift,
    /// A wave in time.
    Line,
    Term(Target),
    /// Of these filters, in order.
    Product(Vec<usize>),
    /// A polynomial of the input, and then a filter.
    Encoded {
        filter: usize,
        degree: usize,
    },
    /// It was made with the states' own help, and has no one degree.
    Probe,
}

impl Feature {
    pub fn degree(&self) -> Option<usize> {
        match self {
            Self::Term(target) => Some(target.degree()),
            Self::Product(filters) => Some(filters.len()),
            Self::Encoded { degree, .. } => Some(*degree),
            Self::Drift | Self::Line | Self::Probe => None,
        }
    }
}

pub struct Filters<'a> {
    design: &'a Design,
    runs: Vec<Run>,
    /// The delays of a filter.
    pub reach: usize,
    /// Of unit length, with all delays of one input and then those of the next.
    pub taps: Vec<Vec<f64>>,
    /// For each input, what makes each of its polynomials monic.
    monic: Vec<Vec<f32>>,
}

impl<'a> Filters<'a> {
    pub fn new(design: &'a Design, polynomials: &[&Recurrence], reach: usize) -> Self {
        let monic = |Recurrence { norms, .. }: &&Recurrence| {
            let factors = norms.iter().take(TOP).scan(1.0, |factor, norm| {
                *factor *= norm / norms[0];
                Some(*factor as f32)
            });
            factors.collect()
        };
        let (runs, monic) = (design.runs(0..design.samples()), polynomials.iter().map(monic));
        Self { design, runs, reach, taps: Vec::new(), monic: monic.collect() }
    }

    pub fn inputs(&self) -> usize {
        self.monic.len()
    }

    /// What an input's polynomial of this degree is multiplied by in a target.
    pub fn monic(&self, input: usize, degree: usize) -> f64 {
        self.monic[input].get(degree - 1).map_or(0.0, |&factor| factor.into())
    }

    /// A filter of one input, whose `response` begins at the delay `onset`.
    pub fn shaped(&self, input: usize, onset: usize, response: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut taps = vec![0.0; self.inputs() * self.reach];
        let own = taps[input * self.reach..][..self.reach].iter_mut().skip(onset);
        own.zip(0..).for_each(|(tap, step)| *tap = response(f64::from(step)));
        taps
    }

    /// Takes what is new in each of some filters, beyond those before it. Returns their numbers.
    pub fn add(&mut self, filters: Vec<Vec<f64>>) -> Vec<usize> {
        let first = self.taps.len();
        for mut taps in filters {
            let power = dot(&taps, &taps);
            for earlier in &self.taps[first..] {
                let shared = dot(&taps, earlier);
                add_scaled(&mut taps, -shared, earlier);
            }
            let new = dot(&taps, &taps);
            if new > 1e-5 * power {
                scale(&mut taps, new.sqrt().recip());
                self.taps.push(taps);
            }
        }
        (first..self.taps.len()).collect()
    }

    /// A table's values on a run and on so many rows `before` it, with zeros outside its history.
    fn padded(table: &[f32], Run { rows, history, .. }: &Run, before: usize) -> Vec<f32> {
        let known = before.min(rows.start - history.start);
        [&vec![0.0; before - known], &table[rows.start - known..rows.end]].concat()
    }

    /// An input on each run, and on so many rows `before` it.
    pub fn histories(&self, input: usize, before: usize) -> Vec<Vec<f32>> {
        self.runs
            .iter()
            .map(|run| Self::padded(&self.design.tables[input][0], run, before))
            .collect()
    }

    /// Mₙ of an input, or their n-th cumulant, on a run and on so many rows before it.
    fn source(
        &self,
        (input, run, before): (usize, &Run, usize),
        n: usize,
        plain: bool,
    ) -> Vec<f32> {
        let monic = |n: usize| match self.monic[input].get(n - 1) {
            Some(&factor) => {
                let values = Self::padded(&self.design.tables[input][n - 1], run, before);
                values.into_iter().map(|x| x * factor).collect()
            }
            None => vec![0.0; before + run.rows.len()],
        };
        if plain {
            return monic(n);
        }
        let (moments, mut cumulants) =
            ((1..=n).map(monic).collect::<Vec<_>>(), Vec::<Vec<f32>>::new());
        for order in 0..n {
            let (mut cumulant, mut ways) = (moments[order].clone(), 1.0);
            for (lower, known) in cumulants.iter().enumerate() {
                let mut part = vec![0.0; cumulant.len()];
                add_times(&mut part, known, &moments[order - lower - 1]);
                add_scaled(&mut cumulant, -ways, &part);
                ways *= (order - lower) as f32 / (lower + 1) as f32;
            }
            cumulants.push(cumulant);
        }
        cumulants.swap_remove(n - 1)
    }

    /// The source of order `n` through each of some filters, of any length.
    fn filtered(&self, filters: &[Vec<f64>], n: usize, plain: bool) -> Vec<Vec<f32>> {
        let length = |taps: &Vec<f64>| {
            let least = NEGLIGIBLE * dot(taps, taps);
            let of_input = taps.chunks(self.reach).map(|taps| {
                let mut tail = 0.0;
                taps.iter().rposition(|tap| {
                    tail += tap * tap;
                    tail > least
                })
            });
            of_input.flatten().max().unwrap_or(0) + 1
        };
        let mut order: Vec<_> = filters.iter().map(length).enumerate().collect();
        order.sort_by_key(|filter| filter.1);
        let mut all = vec![Vec::new(); filters.len()];
        for batch in order.chunks(BATCH) {
            let (len, mut out) =
                (batch[batch.len() - 1].1, Tall::zeros(self.design.samples(), batch.len()));
            for input in 0..self.inputs() {
                let mut taps = Tall::zeros(len, batch.len());
                for (place, &(index, _)) in batch.iter().enumerate() {
                    let own = filters[index][input * self.reach..][..len].iter().rev();
                    // The products of tiny taps would be subnormal, and slow.
                    let narrow = |tap: f64| if tap.abs() < 1e-12 { 0.0 } else { tap as f32 };
                    taps.column_mut(place)
                        .iter_mut()
                        .zip(own)
                        .for_each(|(out, &x)| *out = narrow(x));
                }
                let mut first = 0;
                for run in &self.runs {
                    out.add_filtered(first, &self.source((input, run, len - 1), n, plain), &taps);
                    first += run.rows.len();
                }
            }
            for (place, &(index, _)) in batch.iter().enumerate() {
                all[index] = out.column(place).to_vec();
            }
        }
        all
    }

    /// The values of terms, and of targets from these filters.
    pub fn series(&self, features: &[Feature]) -> Tall {
        let mut sets = BTreeMap::<Vec<usize>, Set>::new();
        for feature in features {
            if let Feature::Product(factors) = feature {
                let all = (1 << factors.len()) - 1;
                for mask in 1..=all {
                    sets.entry(subset(factors, mask)).or_default().is_part |= mask < all;
                }
            }
        }
        let (mut sets, mut encoded) = (Vec::from_iter(sets), Vec::new());
        for n in 1..=TOP {
            let own = sets.iter_mut().filter(|set| set.0.len() == n).collect::<Vec<_>>();
            let product = |factors: &[usize]| {
                let tap = |slot: usize| factors.iter().map(|&f| self.taps[f][slot]).product();
                (0..self.inputs() * self.reach).map(tap).collect()
            };
            let filters: Vec<_> = own.iter().map(|set| product(&set.0)).collect();
            own.into_iter()
                .zip(self.filtered(&filters, n, false))
                .for_each(|(set, x)| set.1.joined = x);
            let filters = features.iter().filter_map(|feature| match *feature {
                Feature::Encoded { filter, degree } if degree == n => {
                    Some(self.taps[filter].clone())
                }
                _ => None,
            });
            encoded.push(self.filtered(&filters.collect::<Vec<_>>(), n, true).into_iter());
        }

        let place = |sets: &[(Vec<usize>, Set)], factors: &[usize]| {
            sets.partition_point(|set| &set.0[..] < factors)
        };
        for n in 1..=TOP {
            for index in 0..sets.len() {
                let factors = &sets[index].0;
                if factors.len() != n {
                    continue;
                }
                // The first factor lies in some set, and the others are divided in every way.
                let (factors, all) = (&factors.clone(), (1 << n) - 1);
                let Set { joined, is_part, .. } = &mut sets[index].1;
                let mut target = if *is_part { joined.clone() } else { std::mem::take(joined) };
                for mask in (1..all).step_by(2) {
                    let [with, others] =
                        [mask, all - mask].map(|m| place(&sets, &subset(factors, m)));
                    add_times(&mut target, &sets[with].1.joined, &sets[others].1.target);
                }
                sets[index].1.target = target;
            }
        }

        let samples = self.design.samples();
        let mut series = Tall::zeros(samples, 0);
        series.reserve(features.len());
        for feature in features {
            match feature {
                Feature::Product(factors) => series.push(&sets[place(&sets, factors)].1.target),
                Feature::Encoded { degree, .. } => {
                    series.push(&encoded[degree - 1].next().expect("one for each"));
                }
                Feature::Term(target) => series.push(&self.design.values(target, 0..samples)),
                Feature::Drift | Feature::Line | Feature::Probe => unreachable!("not of the input"),
            }
        }
        series
    }
}

/// Of some factors.
#[derive(Default)]
struct Set {
    /// What they contribute as one set.
    joined: Vec<f32>,
    /// Their product, without its lower degrees.
    target: Vec<f32>,
    /// Whether a larger product needs it.
    is_part: bool,
}

fn subset(factors: &[usize], mask: usize) -> Vec<usize> {
    (0..factors.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| factors[bit]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::polynomials::Polynomials;
    use crate::basis::target::{products, slots};
    use crate::numeric::random::{Purpose, stream};
    use rand::RngExt;

    #[test]
    fn a_product_of_filters_is_the_plain_sum_of_the_terms_of_its_degree() {
        let random = &mut stream(3, Purpose::Input);
        // The first input is skewed, and the second has only two values.
        let inputs = [|x: f64| x * x, |x: f64| x.round()].map(|law| {
            Polynomials::from_sample(
                &(0..90).map(|_| law(random.random())).collect::<Vec<_>>(),
                TOP,
            )
        });
        let tables = inputs.iter().map(|input| input.values.clone()).collect();
        let design = Design::new(tables, vec![Run::whole(3..40), Run::whole(44..90)]);
        let mut filters =
            Filters::new(&design, &inputs.each_ref().map(|input| &input.recurrence), 3);
        filters.add(
            (0..3).map(|_| (0..6).map(|_| random.random_range(-1.0..1.0)).collect()).collect(),
        );

        for factors in [vec![1], vec![0, 2], vec![0, 0, 1], vec![0, 1, 1, 2], vec![0, 0, 1, 2, 2]] {
            let (degree, mut plain) = (factors.len(), vec![0.0; design.samples()]);
            // Each way to give every factor a slot belongs to one term.
            for term in products(&slots(2, 2), degree, &design.tops()) {
                let ways = (0..6usize.pow(degree as u32)).filter_map(|way| {
                    let given: Vec<_> =
                        (0..degree).map(|k| way / 6usize.pow(k as u32) % 6).collect();
                    let fits = term.factors.iter().all(|f| {
                        let slot = 3 * f.input + f.delay as usize;
                        given.iter().filter(|&&other| other == slot).count() == f.degree
                    });
                    let taps = given.iter().zip(&factors).map(|(&slot, &f)| filters.taps[f][slot]);
                    fits.then(|| taps.product::<f64>())
                });
                let monic: f32 =
                    term.factors.iter().map(|f| filters.monic[f.input][f.degree - 1]).product();
                let values = design.values(&term, 0..design.samples());
                add_scaled(&mut plain, ways.sum::<f64>() as f32 * monic, &values);
            }
            let fast = filters.series(&[Feature::Product(factors)]);
            assert!(
                fast.column(0).iter().zip(plain).all(|(a, b)| (a - b).abs() < 1e-3),
                "{degree}"
            );
        }
    }
}
