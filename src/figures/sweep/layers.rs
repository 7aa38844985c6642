//! What a sweep's bars are cut into.

use crate::figures::palette::{self, Colour, NEUTRAL, PAPER};
use crate::numeric::stats::extent;
use crate::report::{Breakdown, Part};
use crate::study::bars::{Bars, Subject};
use ordered_float::OrderedFloat;
use std::cmp::Reverse;

/// As many as the paper names for NARMA10.
const NAMED: usize = 9;

pub struct Layer {
    pub name: String,
    /// What is written in a bar, where there is room.
    pub tag: String,
    pub colour: Colour,
    /// For each bar: its capacity, and the part of that which varies in time.
    pub heights: Vec<[f64; 2]>,
}

impl Layer {
    fn new(
        (sweep, subject): (&Bars, Subject),
        (name, colour): (String, Colour),
        measure: impl Fn(&Breakdown) -> [f64; 2],
    ) -> Self {
        let heights =
            sweep.bars.iter().map(|bar| [0, 1].map(|i| bar.mean(subject, |run| measure(run)[i])));
        Self { name, tag: String::new(), colour, heights: heights.collect() }
    }

    pub fn highest(&self) -> f64 {
        extent(self.heights.iter().map(|height| height[0]))[1]
    }
}

fn runs(sweep: &Bars, subject: Subject) -> impl Iterator<Item = &Breakdown> {
    sweep.bars.iter().flat_map(move |bar| bar.breakdowns(subject))
}

pub fn by_degree(sweep: &Bars, subject: Subject) -> Vec<Layer> {
    let shares = runs(sweep, subject).flat_map(|run| &run.by_degree);
    let degrees = distinct(shares.map(|share| share.degree).collect());
    let layer = |degree: usize| {
        let measure = |run: &Breakdown| {
            run.degree(degree)
                .map_or([0.0; 2], |share| [share.capacity, share.varying.unwrap_or(0.0)])
        };
        Layer::new((sweep, subject), (format!("Degree {degree}"), palette::degree(degree)), measure)
    };
    degrees.into_iter().map(layer).collect()
}

fn distinct(mut degrees: Vec<usize>) -> Vec<usize> {
    degrees.sort_unstable();
    degrees.dedup();
    degrees
}

/// Dark and pale shades take turns, so that neighbours differ.
fn alternating(index: usize, count: usize) -> usize {
    index / 2 + index % 2 * count.div_ceil(2)
}

/// The largest terms by name, each degree followed by the rest of it. With a task they are the
/// target's, so that states, output and target can be compared.
pub fn by_term(sweep: &Bars, subject: Subject) -> Vec<Layer> {
    let has_task = runs(sweep, Subject::Target).next().is_some();
    let mut named: Vec<(&Part, f64)> = Vec::new();
    for part in
        runs(sweep, if has_task { Subject::Target } else { subject }).flat_map(|run| &run.terms)
    {
        match named.iter_mut().find(|known| known.0.factors == part.factors) {
            Some(known) => known.1 += part.capacity,
            None => named.push((part, part.capacity)),
        }
    }
    // The weight keeps the leading products in view beside a long tail of memory.
    let weight = |(part, sum): &(&Part, f64)| sum * (part.product().degree() as f64).powi(2);
    named.sort_by_cached_key(|item| Reverse(OrderedFloat(weight(item))));
    let mut named: Vec<&Part> = named.into_iter().take(NAMED).map(|named| named.0).collect();
    named.sort_by_cached_key(|part| part.product().reach());

    let degrees = distinct(named.iter().map(|part| part.product().degree()).collect());
    let mut layers = Vec::new();
    for &degree in &degrees {
        let own: Vec<_> = named.iter().filter(|part| part.product().degree() == degree).collect();
        for (index, part) in own.iter().enumerate() {
            let look = (
                part.label.clone(),
                palette::shade(degree, alternating(index, own.len()), own.len() + 1),
            );
            let layer =
                Layer::new((sweep, subject), look, |run| [run.capacity(&part.factors), 0.0]);
            let delays = part
                .factors
                .iter()
                .flat_map(|factor| vec![factor.delay.to_string(); factor.degree]);
            layers.push(Layer { tag: delays.collect::<Vec<_>>().join("×"), ..layer });
        }
        let rest = |run: &Breakdown| {
            let named: f64 = own.iter().map(|part| run.capacity(&part.factors)).sum();
            [(run.degree(degree).map_or(0.0, |share| share.capacity) - named).max(0.0), 0.0]
        };
        let look = (
            format!("Rest of degree {degree}"),
            palette::blend(palette::degree(degree), PAPER, 0.78),
        );
        layers.push(Layer::new((sweep, subject), look, rest));
    }
    let others = |run: &Breakdown| {
        let others = run.by_degree.iter().filter(|share| !degrees.contains(&share.degree));
        [others.map(|share| share.capacity).sum(), 0.0]
    };
    layers.push(Layer::new((sweep, subject), ("Other degrees".into(), NEUTRAL), others));
    layers
}
