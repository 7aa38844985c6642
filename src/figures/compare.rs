//! A pinned result beside the present one.

use super::axis::Axis;
use super::breakdown::paired;
use super::delays::{profile, visible};
use super::figure::{Figure, Mark};
use super::palette::{self, NEUTRAL};
use super::sweep::SweepChart;
use crate::numeric::stats::extent;
use crate::report::Report;
use crate::report::breakdown::products;
use crate::report::compare::lined_up;
use crate::study::bars::{Bar, Bars, Digest, Subject};
use crate::text::capacity;
use ordered_float::OrderedFloat;
use serde::Deserialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const SIDES: [&str; 2] = ["Pinned", "Present"];
const CHANGES_SHOWN: usize = 8;

#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Comparison {
    Sides,
    Memories,
    Changes,
}

impl Comparison {
    pub fn figure(self, reports: [&Report; 2]) -> Result<Figure, &'static str> {
        let lined_up = lined_up(reports);
        let reports = lined_up.each_ref().map(|report| &**report);
        match self {
            Self::Sides => {
                let bar = |side: usize| Bar {
                    label: SIDES[side].into(),
                    runs: vec![Digest::of(reports[side])],
                    ..Bar::default()
                };
                let sweep = Bars {
                    axis: "Result".into(),
                    named: true,
                    bars: vec![bar(0), bar(1)],
                    ..Bars::default()
                };
                Ok(SweepChart::Stacks { of: Subject::States, terms: false }.figure(&sweep))
            }
            Self::Memories => Ok(memories(reports)),
            Self::Changes => changes(reports).ok_or("No term differs."),
        }
    }
}

fn memories(reports: [&Report; 2]) -> Figure {
    let sides = reports.map(|report| visible(report, |term| term.product().degree() == 1));
    let last = sides[0].1.max(sides[1].1);
    let curves = sides.map(|(terms, _)| profile(terms.into_iter().map(|term| term.1), last));
    let top = extent(curves.iter().flatten().map(|point| point.1))[1];
    let mut figure =
        Figure::new(Axis::counting("Delay (steps)", 0, last), Axis::up_to("Capacity", top));
    let mut pairs = BTreeMap::<usize, [f64; 2]>::new();
    for (side, points) in curves.into_iter().enumerate() {
        let colour = [NEUTRAL, palette::line(0)][side];
        for &point in points.iter().filter(|point| point.1 > 0.0) {
            pairs.entry(point.0 as usize).or_default()[side] = point.1;
            figure.marks.extend((last <= 40).then_some(Mark::Dot(point, colour)));
        }
        figure.curve(SIDES[side], points, colour);
    }
    for (delay, pair) in pairs {
        let values = [0, 1].map(|side| format!("\n{}: {}", SIDES[side], capacity(pair[side])));
        figure.strip(delay as f64, 1.0, format!("Delay {delay}{}", values.concat()));
    }
    figure
}

fn changes(reports: [&Report; 2]) -> Option<Figure> {
    let inputs = &reports[usize::from(reports[1].inputs.len() >= reports[0].inputs.len())].inputs;
    let change = |values: &[f64; 2]| (values[1] - values[0]).abs();
    let changed = products(reports).into_iter().filter(|term| change(&term.1) > 5e-4);
    let mut rows: Vec<_> = changed.map(|(target, values)| (target.label(inputs), values)).collect();
    rows.sort_by_cached_key(|row| Reverse(OrderedFloat(change(&row.1))));
    rows.truncate(CHANGES_SHOWN);
    paired("Capacity", SIDES, rows)
}
