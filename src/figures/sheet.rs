//! Charts as the lettered panels of one figure, at the size at which it is printed.

use super::axis::Ticks;
use super::figure::{Figure, Mark};
use super::palette::{Colour, INK, PAPER};
use super::pen::{Drawn, FONT_SIZE, Look, Pen, fitted};
use super::render::legend_height;
use crate::error::{Result, error, refuse};
use crate::text::{at_most, counted, shortened};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use serde::Deserialize;

pub const MAX_PANELS: usize = 26;
const POINTS_PER_MM: f64 = 72.0 / 25.4;
/// Lengths from here on are in the CSS pixels of a chart on the screen, whatever the size of the type.
/// This is about the text width of a journal's page, if they are printed as such.
const PLAIN_WIDTH: f64 = 620.0;
const NARROWEST: f64 = 230.0;
const COMFORTABLE: f64 = 330.0;
const GAP: f64 = 12.0;
const HEADING: f64 = 20.0;

/// What is not given is chosen to suit the rest.
#[derive(Clone, Default, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(default)]
pub struct Format {
    /// In millimetres.
    pub width: Option<f64>,
    /// In points.
    pub type_size: Option<f64>,
    pub columns: Option<usize>,
    /// Whether to leave out the signs for the best point, its ties and warnings.
    pub unmarked: bool,
    /// Entries of the legends, each with a colour such as `#0072B2`.
    pub colours: Vec<(String, String)>,
}

/// A panel's title, and the titles that replace those of its axes.
#[derive(Clone, Default, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(default)]
pub struct Lettering {
    pub title: Option<String>,
    pub x: Option<String>,
    pub y: Option<String>,
}

struct Panel {
    figure: Figure,
    heading: String,
    corner: (f64, f64),
    size: (f64, f64),
}

pub struct Sheet {
    panels: Vec<Panel>,
    pub size: [f64; 2],
    /// The printed length of a pixel, and its unit.
    pub unit: (f64, &'static str),
}

impl Format {
    /// The sheet's width, and the printed length of a pixel.
    pub fn checked(&self) -> Result<(f64, (f64, &'static str))> {
        if self.width.is_none() && self.type_size.is_none() {
            return Ok((PLAIN_WIDTH, (1.0, "")));
        }
        let (width, points) = (self.width.unwrap_or(164.0), self.type_size.unwrap_or(8.0));
        if !(20.0..=600.0).contains(&width) {
            refuse!("The figure’s width cannot be used."; "give one from 20 to 600 millimetres");
        }
        if !(4.0..=36.0).contains(&points) {
            refuse!("The type size cannot be used."; "give one from 4 to 36 points");
        }
        let pixel = points / FONT_SIZE / POINTS_PER_MM;
        if width / pixel < NARROWEST {
            refuse!(
                "A chart in {points} pt type does not fit into {width} mm.";
                "make it {:.0} mm wide", (NARROWEST * pixel).ceil();
                "use smaller type"
            );
        }
        Ok((width / pixel, (pixel, "mm")))
    }

    fn recolour(&self, figure: &mut Figure) -> Result<()> {
        let (own, mut changes) = (figure.colours(), Vec::new());
        for (name, text) in &self.colours {
            let unusable =
                || error!("“{}” is no colour.", shortened(text); "write it like #0072B2");
            let colour = Colour::parse(text).ok_or_else(unusable)?;
            changes
                .extend(own.iter().filter(|entry| entry.1 == *name).map(|entry| (entry.0, colour)));
        }
        figure.recolour(|old| {
            changes.iter().find(|change| change.0 == old).map_or(old, |change| change.1)
        });
        Ok(())
    }
}

fn height(figure: &Figure, width: f64) -> f64 {
    let plot = match &figure.y.ticks {
        Ticks::Named(lanes) if lanes.is_empty() => 110.0,
        Ticks::Named(lanes) => 70.0 + (width / 22.0).clamp(19.0, 28.0) * lanes.len() as f64,
        _ if figure.square => (0.8 * width).min(440.0),
        _ => (0.52 * width).clamp(210.0, 320.0),
    };
    (plot + legend_height(figure, width)).round()
}

impl Sheet {
    /// A single panel gets no letter.
    pub fn new(charts: Vec<(Figure, Lettering)>, format: &Format) -> Result<Self> {
        let ((width, unit), count) = (format.checked()?, charts.len());
        if !(1..=MAX_PANELS).contains(&count) {
            refuse!("The figure has {}.", counted(count, "panel"); "give it from 1 to {MAX_PANELS}");
        }
        let fitting = |each: f64| (((width + GAP) / (each + GAP)) as usize).clamp(1, count);
        let columns = format
            .columns
            .unwrap_or(count.div_ceil(count.div_ceil(fitting(COMFORTABLE))))
            .min(count);
        if columns == 0 || columns > fitting(NARROWEST) {
            refuse!(
                "At this width and type size the panels do not fit into {}.", counted(columns, "column");
                "put {} in a row", at_most(fitting(NARROWEST))
            );
        }
        let (across, mut panels) = ((width + GAP) / columns as f64, Vec::new());
        for (letter, (mut figure, Lettering { title, x, y })) in ('a'..).zip(charts) {
            format.recolour(&mut figure)?;
            for mark in figure.marks.iter_mut().filter(|_| format.unmarked) {
                if let Mark::Signs(_, signs) | Mark::Cell(_, _, signs) = mark {
                    signs.clear();
                }
            }
            figure.x.title = x.unwrap_or(figure.x.title);
            figure.y.title = y.unwrap_or(figure.y.title);
            let letter = if count > 1 { format!("({letter}) ") } else { String::new() };
            let heading = (letter + &title.unwrap_or_default()).trim().to_owned();
            panels.push(Panel { figure, heading, corner: (0.0, 0.0), size: (across - GAP, 0.0) });
        }
        let mut top = 0.0;
        for row in panels.chunks_mut(columns) {
            let needed = |panel: &Panel| {
                height(&panel.figure, panel.size.0)
                    + if panel.heading.is_empty() { 0.0 } else { HEADING }
            };
            let tallest = row.iter().map(needed).fold(0.0, f64::max);
            for (column, panel) in row.iter_mut().enumerate() {
                // A single bar is not stretched to the height of its neighbours.
                panel.size.1 = if needed(panel) < 0.7 * tallest { needed(panel) } else { tallest };
                panel.corner = (column as f64 * across, top);
            }
            top += tallest + GAP / 2.0;
        }
        Ok(Self { panels, size: [width, top - GAP / 2.0], unit })
    }

    pub fn draw<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        look: Look,
    ) -> Drawn<(), B> {
        area.fill(&look.paint(PAPER))?;
        let pen = Pen { area, look };
        for Panel { figure, heading, corner: (x, y), size: (width, height) } in &self.panels {
            let above = if heading.is_empty() { 0.0 } else { HEADING };
            if above > 0.0 {
                pen.text(&fitted(heading, *width), (pen.px(*x), pen.px(y + 9.0)), HPos::Left, INK)?;
            }
            let own = area
                .clone()
                .shrink((pen.px(*x), pen.px(y + above)), (pen.px(*width), pen.px(height - above)));
            Pen { area: &own, look }.figure(figure, *width, height - above)?;
        }
        Ok(())
    }
}
