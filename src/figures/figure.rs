//! A chart as plain data, in the coordinates of its axes.

use super::axis::{Axis, Ticks};
use super::palette::Colour;
use crate::text::{capacity, significant};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// In CSS pixels: 164 mm, about the text width of a journal's page.
pub const PRINT_WIDTH: f64 = 620.0;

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

#[derive(Serialize, Deserialize)]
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
}

/// Where a tooltip shows, and the term or bar that a click chooses.
#[derive(Serialize, Deserialize)]
pub struct Region {
    pub area: Area,
    pub text: String,
    pub item: Option<usize>,
}

#[derive(Serialize, Deserialize)]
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
        }
    }

    /// The height that suits it at [`PRINT_WIDTH`].
    pub fn print_height(&self) -> f64 {
        let legend = 20.0 * (self.legend.len() as f64 / 4.0).ceil();
        match &self.y.ticks {
            Ticks::Named(lanes) if lanes.is_empty() => 110.0 + legend,
            Ticks::Named(lanes) => 70.0 + legend + 28.0 * lanes.len() as f64,
            _ if self.square => 460.0,
            _ => 320.0 + legend,
        }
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
