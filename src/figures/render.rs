//! Draws a figure with plotters, and says where its tooltips lie.

use super::axis::Axis;
use super::figure::{Area, Figure, Mark, Point, Sign};
use super::palette::{self, Colour, GRID, INK, MUTED, PAPER};
pub use super::pen::Look;
use super::pen::{Drawn, Pen, Pixel, corners, fitted, text_width};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use serde::Serialize;

const LEGEND_ROW: f64 = 20.0;
const SIGNS: [(Sign, &str); 3] = [
    (Sign::Best, "Best"),
    (Sign::Tied, "Cannot be told from it"),
    (Sign::Doubtful, "Has warnings"),
];

/// A tooltip's region, in CSS pixels.
#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Hit {
    pub x: [f64; 2],
    pub y: [f64; 2],
    pub text: String,
    #[cfg_attr(feature = "web", tsify(optional))]
    pub item: Option<usize>,
}

/// Draws the figure, or the reason why there is none.
pub fn render<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    figure: Result<&Figure, &str>,
    look: Look,
) -> Drawn<Vec<Hit>, B> {
    area.fill(&look.paint(PAPER))?;
    let (pen, (width, height), scale) = (Pen { area, look }, area.dim_in_pixel(), look.scale);
    match figure {
        Ok(figure) => pen.figure(figure, f64::from(width) / scale, f64::from(height) / scale),
        Err(reason) => pen
            .text(reason, (width as i32 / 2, height as i32 / 2), HPos::Center, MUTED)
            .map(|()| Vec::new()),
    }
}

enum Key {
    Plain(Colour),
    Hatched,
    Sign(Sign),
}

/// The legend's entries, each with its left edge and the bottom of its row.
fn legend(figure: &Figure, width: f64) -> Vec<(Key, String, Point)> {
    let plain = figure.legend.iter().map(|(colour, name)| (Key::Plain(*colour), name.as_str()));
    let is_used = |sign: &Sign| {
        figure.marks.iter().any(|mark| matches!(mark, Mark::Signs(_, signs) | Mark::Cell(_, _, signs) if signs.contains(sign)))
    };
    let signs = SIGNS
        .into_iter()
        .filter(|sign| is_used(&sign.0))
        .map(|(sign, name)| (Key::Sign(sign), name));
    let entries =
        plain.chain(figure.hatching.as_deref().map(|name| (Key::Hatched, name))).chain(signs);
    let (mut x, mut bottom) = (width, 0.0);
    let placed = entries.map(|(key, name)| {
        let needed = if matches!(key, Key::Sign(_)) { 22.0 } else { 16.0 } + text_width(name);
        if x + needed > width {
            (x, bottom) = (0.0, bottom + LEGEND_ROW);
        }
        x += needed + 8.0;
        (key, fitted(name, width - 22.0), (x - needed - 8.0, bottom))
    });
    placed.collect()
}

pub fn legend_height(figure: &Figure, width: f64) -> f64 {
    legend(figure, width).last().map_or(0.0, |entry| entry.2.1)
}

impl<B: DrawingBackend> Pen<'_, B> {
    pub fn figure(&self, figure: &Figure, width: f64, height: f64) -> Drawn<Vec<Hit>, B> {
        let top = 8.0 + self.legend(figure, width)?;
        let below = if figure.x.title.is_empty() { 24.0 } else { 44.0 };
        let rows = ((height - top - below) / 30.0) as usize;
        let widest = |axis: &Axis, most| {
            axis.positions(most).iter().map(|&at| text_width(&axis.label(at))).fold(0.0, f64::max)
        };
        let left = widest(&figure.y, rows) + if figure.y.title.is_empty() { 10.0 } else { 34.0 };
        let label = widest(&figure.x, if figure.scale.is_some() { 100 } else { 6 });
        let beside = |(axis, _): &(Axis, Colour)| widest(axis, rows) + 50.0;
        let right = figure.scale.as_ref().map_or((widest(&figure.x, 12) / 2.0).max(8.0), beside);
        let spare = if figure.square {
            ((width - left - right) - (height - top - below)).max(0.0)
        } else {
            0.0
        };
        let columns = ((width - left - right - spare) / (label + 16.0)).min(12.0) as usize;

        let mut chart = ChartBuilder::on(self.area)
            .margin_top(self.px(top))
            .margin_left(self.px(spare / 2.0 + 2.0))
            .margin_bottom(self.px(if self.look.print { 3.0 } else { 0.0 }))
            .margin_right(self.px(right + spare / 2.0))
            .x_label_area_size(self.px(below))
            .y_label_area_size(self.px(left))
            .build_cartesian_2d(figure.x.clone(), figure.y.clone())?;
        let (rule, lettering) = if self.look.print { (MUTED, INK) } else { (GRID, MUTED) };
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh()
            .x_labels(columns)
            .y_labels(rows)
            .x_desc(fitted(&figure.x.title, width - (left - right).abs()))
            .y_desc(fitted(&figure.y.title, height - (top - below).abs()));
        mesh.bold_line_style(self.stroke(GRID, 1.0)).axis_style(self.stroke(rule, 1.0));
        mesh.label_style(self.font(lettering))
            .axis_desc_style(self.font(lettering))
            .set_all_tick_mark_size(self.px(3.0));
        if !figure.y.has_grid() || figure.square || figure.scale.is_some() {
            mesh.disable_y_mesh();
        }
        mesh.draw()?;

        let (origin, absolute) = (self.area.get_base_pixel(), |point| chart.backend_coord(&point));
        let place = |point: Point| (absolute(point).0 - origin.0, absolute(point).1 - origin.1);
        if let Some(scale) = &figure.scale {
            let [(_, top), corner] = corners(Area { x: figure.x.range, y: figure.y.range }, &place);
            self.colour_bar(scale, [(corner.0, top), (self.px(width), corner.1)], rows, lettering)?;
        }
        for mark in &figure.marks {
            self.mark(mark, &place, figure)?;
        }
        let hits = figure.regions.iter().map(|region| {
            let [a, b] = corners(region.area, &place);
            let css = |ends: [i32; 2]| ends.map(|end| f64::from(end) / self.look.scale);
            Hit {
                x: css([a.0, b.0]),
                y: css([a.1, b.1]),
                text: region.text.clone(),
                item: region.item,
            }
        });
        Ok(hits.collect())
    }

    /// Returns the height that it took.
    fn legend(&self, figure: &Figure, width: f64) -> Drawn<f64, B> {
        for (key, name, (x, bottom)) in legend(figure, width) {
            let at = |right: f64, up: f64| (self.px(x + right), self.px(bottom - up));
            let swatch = [at(0.0, 17.0), at(11.0, 6.0)];
            match key {
                Key::Plain(colour) => self.fill(swatch, colour)?,
                Key::Hatched => self.fill(swatch, MUTED).and_then(|()| self.hatch(swatch, 5.0))?,
                Key::Sign(sign) => self.signs(at(10.0, 10.0), &[sign], 1.0)?,
            }
            self.text(
                &name,
                at(if matches!(key, Key::Sign(_)) { 22.0 } else { 16.0 }, 11.0),
                HPos::Left,
                INK,
            )?;
        }
        Ok(legend_height(figure, width))
    }

    /// In the room to the right of the plot.
    fn colour_bar(
        &self,
        (axis, middle): &(Axis, Colour),
        [(edge, top), (right, bottom)]: [Pixel; 2],
        rows: usize,
        ink: Colour,
    ) -> Drawn<(), B> {
        const STEPS: i32 = 64;
        let (from, to) = (edge + self.px(10.0), edge + self.px(22.0));
        for step in 0..STEPS {
            let colour = palette::ramp(*middle, (f64::from(step) + 0.5) / f64::from(STEPS));
            // Each runs on to the top, so that no seam shows between them.
            self.fill([(from, top), (to, bottom - (bottom - top) * step / STEPS)], colour)?;
        }
        for value in axis.positions(rows) {
            let y = axis.map(&value, (bottom, top));
            self.line([(to, y), (to + self.px(3.0), y)], MUTED, 1.0)?;
            self.text(&axis.label(value), (to + self.px(5.0), y), HPos::Left, ink)?;
        }
        let upright = self
            .font(ink)
            .transform(FontTransform::Rotate270)
            .pos(Pos::new(HPos::Center, VPos::Center));
        let title = fitted(&axis.title, f64::from(bottom - top) / self.look.scale + 40.0);
        self.area.draw_text(&title, &upright, (right - self.px(9.0), (top + bottom) / 2))
    }
}
