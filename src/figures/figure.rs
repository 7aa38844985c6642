//! A chart as plain data, in the coordinates of its axes. Browsers keep a composed figure in this form, so a new
//! field needs a default, and none is renamed.

use super::axis::Axis;
use super::palette::Colour;
use crate::text::{capacity, significant};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

pub type Point = (f64, f64);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Area {
    pub x: [f64; 2],
    pub y: [f64; 2],
}

impl Area {
    /// An upright bar, centred on `x`.
    pub fn column(x: f64, width: f64, y: [f64; 2]) -> Self {
        Self { x: [x - width / 2.0, x + width / 2.0], y }
    }

    /// A bar in one of [`Axis::lanes`].
    pub fn lane(lane: usize, height: f64, x: [f64; 2]) -> Self {
        Self { x, y: [-(lane as f64) - height / 2.0, -(lane as f64) + height / 2.0] }
    }
}

/// What is said of one point of a study.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Sign {
    Best,
    Tied,
    Doubtful,
    /// A dot is drawn there.
    Dotted,
    /// It is the one that the page shows. This is not printed.
    Open,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Mark {
    Bar(Area, Colour),
    /// Stripes over a bar, for capacity that varies in time.
    Hatch(Area),
    /// With its width in CSS pixels.
    Line(Vec<Point>, Colour, f64),
    Dot(Point, Colour),
    /// An interval between two points.
    Whisker(Point, Point),
    /// Text in the middle of a bar of this colour, if it fits.
    Inscription(Area, String, Colour),
    /// A dashed line across the chart at this height, with a label.
    Level(f64, String),
    /// The same, upright.
    Post(f64, String),
    /// Text that is centred on a point.
    Note(Point, String),
    /// A tint behind the bar that the page shows. This is not printed.
    Highlight(Area),
    Signs(Point, Vec<Sign>),
    /// Part of a heat map, with its value on the figure's `scale`.
    Cell(Area, f64, Vec<Sign>),
}

/// Where a tooltip shows, and the term or bar that a click chooses.
#[derive(Clone, Serialize, Deserialize)]
pub struct Region {
    pub area: Area,
    pub text: String,
    pub item: Option<usize>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Figure {
    pub x: Axis,
    pub y: Axis,
    pub marks: Vec<Mark>,
    pub legend: Vec<(Colour, String)>,
    pub regions: Vec<Region>,
    /// What the legend says of stripes, if there are any.
    pub hatching: Option<String>,
    /// Whether the plot keeps equal sides.
    pub square: bool,
    /// A heat map's colour bar, and the colour in the middle of it.
    pub scale: Option<(Axis, Colour)>,
}

impl Figure {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            x,
            y,
            marks: Vec::new(),
            legend: Vec::new(),
            regions: Vec::new(),
            hatching: None,
            square: false,
            scale: None,
        }
    }

    /// The colours that can be changed, under their names. A square chart's legend only samples its colours.
    pub fn colours(&self) -> Vec<(Colour, String)> {
        let scale = self.scale.iter().map(|(axis, colour)| (*colour, axis.title.clone()));
        self.legend.iter().filter(|_| !self.square).cloned().chain(scale).collect()
    }

    pub fn recolour(&mut self, change: impl Fn(Colour) -> Colour) {
        let marks = self.marks.iter_mut().filter_map(|mark| match mark {
            Mark::Bar(_, colour)
            | Mark::Line(_, colour, _)
            | Mark::Dot(_, colour)
            | Mark::Inscription(_, _, colour) => Some(colour),
            _ => None,
        });
        let named = self
            .legend
            .iter_mut()
            .map(|entry| &mut entry.0)
            .chain(self.scale.iter_mut().map(|scale| &mut scale.1));
        marks.chain(named).for_each(|colour| *colour = change(*colour));
    }

    /// What it shows, as rows of text: its tooltips, or else the points of its lines.
    pub fn rows(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        let mut rows: Vec<_> = self
            .regions
            .iter()
            .map(|region| region.text.clone())
            .filter(|text| seen.insert(text.clone()))
            .collect();
        if rows.is_empty() {
            for mark in &self.marks {
                let Mark::Line(points, colour, _) = mark else { continue };
                let name = self
                    .legend
                    .iter()
                    .find(|entry| entry.0 == *colour)
                    .map_or("Line", |entry| &entry.1);
                let row = |&(x, y): &Point| {
                    format!(
                        "{name}\n{} {}\n{} {}",
                        self.x.title,
                        significant(x, 3),
                        self.y.title,
                        significant(y, 3)
                    )
                };
                rows.extend(points.iter().step_by(points.len().div_ceil(20).max(1)).map(row));
            }
        }
        rows
    }

    pub fn hatch(&mut self, area: Area) {
        if area.x[0] < area.x[1] && area.y[0] < area.y[1] {
            self.marks.push(Mark::Hatch(area));
            self.hatching = Some("Time-varying".into());
        }
    }

    /// A line with an entry in the legend.
    pub fn curve(&mut self, name: impl Into<String>, points: Vec<Point>, colour: Colour) {
        self.marks.push(Mark::Line(points, colour, 2.0));
        self.legend.push((colour, name.into()));
    }

    /// A line that stops where it leaves the plot at the top or the bottom.
    pub fn clipped(&mut self, points: &[Point], colour: Colour) {
        let shown = self.y.range[0]..=self.y.range[1];
        let pieces =
            points.split(|point| !shown.contains(&point.1)).filter(|piece| piece.len() > 1);
        self.marks.extend(pieces.map(|piece| Mark::Line(piece.to_vec(), colour, 2.0)));
    }

    pub fn tooltip(&mut self, area: Area, text: String, item: Option<usize>) {
        self.regions.push(Region { area, text, item });
    }

    /// A tooltip for the full height of the plot around `x`.
    pub fn strip(&mut self, x: f64, width: f64, text: String) {
        self.tooltip(Area::column(x, width, self.y.range), text, None);
    }
}

/// A tooltip: what it is, then its capacity and interval.
pub fn described(name: &str, value: f64, interval: Option<[f64; 2]>) -> String {
    let interval = interval
        .map_or(String::new(), |ends| format!(" (95%: {})", ends.map(capacity).join(" to ")));
    format!("{name}\n{}{interval}", capacity(value))
}
