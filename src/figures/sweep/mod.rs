//! Charts of a sweep. Numbers run along the x axis; names, which need the room, run down the side.

mod layers;
mod lines;
mod measures;
mod stacks;

use super::axis::{Axis, Ticks};
use super::figure::{Figure, Sign};
use crate::study::bars::{Bar, Bars, Estimate, Subject};
use crate::study::file::FILES;
use crate::study::grid::Grid;
use crate::study::measure::Measure;
use crate::text::{capacity, counted, grouped};
use serde::Deserialize;

#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum SweepChart {
    /// Capacities stacked by degree, or by their largest terms.
    Stacks {
        #[serde(default)]
        of: Subject,
        #[serde(default)]
        terms: bool,
    },
    /// A line for each series.
    Totals,
    Errors,
    /// One figure against the parameter `x`, or for each point by its name.
    Curves {
        measure: Measure,
        #[cfg_attr(feature = "web", tsify(optional))]
        x: Option<usize>,
    },
    /// One figure against another.
    Scatter {
        measure: Measure,
        against: Measure,
    },
    /// One figure against two parameters, in one of the `layers` of their grid.
    Map {
        measure: Measure,
        x: usize,
        y: usize,
        layer: usize,
    },
}

impl SweepChart {
    pub fn figure(self, sweep: &Bars) -> Figure {
        let places = Places::of(sweep);
        match self {
            Self::Stacks { of, terms: false } => {
                stacks::stacks(&places, of, layers::by_degree(sweep, of))
            }
            Self::Stacks { of, terms: true } => {
                stacks::stacks(&places, of, layers::by_term(sweep, of))
            }
            Self::Totals => lines::totals(&places),
            Self::Errors => lines::errors(&places),
            Self::Curves { measure, x } => measures::curves(&places, measure, x),
            Self::Scatter { measure, against } => measures::scatter(&places, measure, against),
            Self::Map { measure, x, y, layer } => measures::map(&places, measure, [x, y], layer),
        }
    }
}

/// Where the bars stand.
struct Places<'a> {
    sweep: &'a Bars,
    series: Vec<Option<&'a str>>,
    /// The label at each whole position.
    labels: Vec<&'a str>,
    /// For each bar: its position and its series.
    spots: Vec<(usize, usize)>,
}

impl<'a> Places<'a> {
    fn of(sweep: &'a Bars) -> Self {
        let (mut series, mut labels, mut spots) = (Vec::new(), Vec::new(), Vec::new());
        for bar in &sweep.bars {
            let own = series
                .iter()
                .position(|&name| name == bar.series.as_deref())
                .unwrap_or(series.len());
            series.extend((own == series.len()).then_some(bar.series.as_deref()));
            let free =
                |&place: &usize| labels[place] == bar.label && !spots.contains(&(place, own));
            let place = (0..labels.len()).find(free).unwrap_or(labels.len());
            labels.extend((place == labels.len()).then_some(&bar.label[..]));
            spots.push((place, own));
        }
        Self { sweep, series, labels, spots }
    }

    /// Each bar with its index, position and series.
    fn bars(&self) -> impl Iterator<Item = (usize, &'a Bar, f64, usize)> {
        let bars = self.sweep.bars.iter().zip(&self.spots).enumerate();
        bars.map(|(index, (bar, &(place, series)))| (index, bar, place as f64, series))
    }

    /// Whether a bar has warnings, and whether it is the open one.
    fn signs(&self, index: usize) -> Vec<Sign> {
        let is_doubtful = !self.sweep.bars[index].doubts().is_empty();
        let signs = [(self.sweep.open == Some(index), Sign::Open), (is_doubtful, Sign::Doubtful)];
        signs.into_iter().filter_map(|(holds, sign)| holds.then_some(sign)).collect()
    }

    /// An empty figure with `values` as the other axis.
    fn figure(&self, values: Axis) -> Figure {
        let labels = self
            .labels
            .iter()
            .map(|&label| label.parse().map_or_else(|_| label.to_owned(), grouped));
        if self.sweep.named {
            let by_labels = || Axis::lanes(self.labels.iter().map(|&label| label.into()));
            let by_values = |(title, lanes)| Axis { title, ..Axis::lanes(lanes) };
            let brief = Grid::of(self.sweep)
                .brief()
                .filter(|_| self.sweep.axis == FILES || self.sweep.parameters.len() > 1);
            return Figure::new(values, brief.map_or_else(by_labels, by_values));
        }
        let range = [-0.6, self.labels.len() as f64 - 0.4];
        Figure::new(Axis::new(&self.sweep.axis, range, Ticks::Listed(labels.collect())), values)
    }

    fn point(&self, position: f64, value: f64) -> (f64, f64) {
        if self.sweep.named { (value, -position) } else { (position, value) }
    }

    fn area(&self, position: f64, width: f64, values: [f64; 2]) -> super::figure::Area {
        let (a, b) = (
            self.point(position - width / 2.0, values[0]),
            self.point(position + width / 2.0, values[1]),
        );
        super::figure::Area { x: [a.0, b.0], y: [a.1.min(b.1), a.1.max(b.1)] }
    }

    /// A tooltip: which bar it is, what it measured, and which runs had no result.
    fn described(&self, bar: &Bar, quantity: &str, estimate: Option<Estimate>) -> String {
        let series = bar.series.as_ref().map_or(String::new(), |name| format!(", {name}"));
        self.described_as(
            format!("{}: {}{series}", self.sweep.axis, bar.label),
            bar,
            quantity,
            estimate,
        )
    }

    fn described_as(
        &self,
        mut text: String,
        bar: &Bar,
        quantity: &str,
        estimate: Option<Estimate>,
    ) -> String {
        if let Some((value, ends)) = estimate {
            let kind = if bar.runs.len() > 1 {
                counted(bar.runs.len(), if self.sweep.axis == FILES { "run" } else { "seed" })
            } else {
                "95%".into()
            };
            let ends = ends.map_or(String::new(), |ends| {
                format!(" ({kind}: {})", ends.map(capacity).join(" to "))
            });
            text += &format!("\n{quantity} {}{ends}", capacity(value));
        }
        if !bar.doubts().is_empty() {
            text += &format!("\nWarnings: {}", bar.cautions().join(", "));
        }
        if let Some(first) = bar.failures.first() {
            text += &format!("\n{} had no result. {first}", counted(bar.failures.len(), "run"));
        }
        text
    }
}
