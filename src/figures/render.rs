//! Draws a figure with plotters, and says where its tooltips lie.
//!
//! plotters works in whole device pixels, so every length here is given in CSS pixels and scaled.

use super::figure::{Area, Figure, Mark, Point};
use super::palette::{self, Colour, GRID, INK, MUTED, NEUTRAL, PAPER};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use serde::Serialize;

const FONT_SIZE: f64 = 13.0;
/// A generous guess at a character's width: measuring text would make the browser lay out the page.
const CHARACTER: f64 = 7.6;
const LEGEND_ROW: f64 = 20.0;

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

type Pixel = (i32, i32);
type Drawn<T, B> = Result<T, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

#[derive(Clone, Copy)]
pub struct Look {
    /// Device pixels in a CSS pixel.
    pub scale: f64,
    pub font: &'static str,
    /// Makes up for a back end that draws text smaller than it is asked to.
    pub magnify: f64,
    pub dark: bool,
    /// For a journal, with dark axes and labels.
    pub print: bool,
}

impl Look {
    pub fn canvas(scale: f64, dark: bool) -> Self {
        Self { scale, font: "system-ui, sans-serif", magnify: 1.0, dark, print: false }
    }

    /// In fonts that publishers have.
    pub const fn print(scale: f64) -> Self {
        Self { scale, font: "Helvetica, Arial, sans-serif", magnify: 1.0, dark: false, print: true }
    }

    fn paint(self, colour: Colour) -> RGBColor {
        let Colour(red, green, blue) = if self.dark { palette::darkened(colour) } else { colour };
        RGBColor(red, green, blue)
    }
}

struct Pen<'a, B: DrawingBackend> {
    area: &'a DrawingArea<B, Shift>,
    look: Look,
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

fn text_width(text: &str) -> f64 {
    let is_narrow = |c: char| "()·".contains(c) || ('₀'..='ₜ').contains(&c);
    let share = |c: char| {
        if is_narrow(c) {
            0.75
        } else if c.is_ascii_uppercase() || c.is_ascii_digit() {
            1.15
        } else {
            1.0
        }
    };
    text.chars().map(|c| share(c) * CHARACTER).sum()
}

impl<B: DrawingBackend> Pen<'_, B> {
    fn px(&self, length: f64) -> i32 {
        (length * self.look.scale).round() as i32
    }

    fn stroke(&self, colour: Colour, width: f64) -> ShapeStyle {
        self.look.paint(colour).stroke_width(self.px(width).max(1) as u32)
    }

    fn font(&self, colour: Colour) -> TextStyle<'static> {
        (self.look.font, FONT_SIZE * self.look.scale * self.look.magnify)
            .into_font()
            .color(&self.look.paint(colour))
    }

    fn text(&self, text: &str, at: Pixel, anchor: HPos, colour: Colour) -> Drawn<(), B> {
        self.area.draw_text(text, &self.font(colour).pos(Pos::new(anchor, VPos::Center)), at)
    }

    fn line(&self, points: impl Into<Vec<Pixel>>, colour: Colour, width: f64) -> Drawn<(), B> {
        self.area.draw(&PathElement::new(points, self.stroke(colour, width)))
    }

    fn figure(&self, figure: &Figure, width: f64, height: f64) -> Drawn<Vec<Hit>, B> {
        let top = 8.0 + self.legend(figure, width)?;
        let below = if figure.x.title.is_empty() { 24.0 } else { 44.0 };
        let rows = ((height - top - below) / 30.0) as usize;
        let widest = |axis: &super::axis::Axis, most| {
            axis.positions(most).iter().map(|&at| text_width(&axis.label(at))).fold(0.0, f64::max)
        };
        let left = widest(&figure.y, rows) + if figure.y.title.is_empty() { 10.0 } else { 34.0 };
        let label = widest(&figure.x, 6);
        let right = (widest(&figure.x, 12) / 2.0).max(8.0);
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
            .x_desc(&figure.x.title)
            .y_desc(&figure.y.title);
        mesh.bold_line_style(self.stroke(GRID, 1.0)).axis_style(self.stroke(rule, 1.0));
        mesh.label_style(self.font(lettering))
            .axis_desc_style(self.font(lettering))
            .set_all_tick_mark_size(self.px(3.0));
        if !figure.y.has_grid() || figure.square {
            mesh.disable_y_mesh();
        }
        mesh.draw()?;

        let place = |point: Point| chart.backend_coord(&point);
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
        let (mut x, mut bottom) = (width, 0.0);
        let plain = figure.legend.iter().map(|(colour, name)| (*colour, name.as_str(), false));
        for (colour, name, hatched) in
            plain.chain(figure.hatching.as_deref().map(|name| (MUTED, name, true)))
        {
            let needed = 16.0 + text_width(name);
            if x + needed > width {
                (x, bottom) = (0.0, bottom + LEGEND_ROW);
            }
            let at = |right: f64, up: f64| (self.px(x + right), self.px(bottom - up));
            self.area.draw(&Rectangle::new(
                [at(0.0, 17.0), at(11.0, 6.0)],
                self.look.paint(colour).filled(),
            ))?;
            if hatched {
                self.hatch([at(0.0, 17.0), at(11.0, 6.0)], 5.0)?;
            }
            self.text(name, at(16.0, 11.0), HPos::Left, INK)?;
            x += needed + 8.0;
        }
        Ok(bottom)
    }

    /// Diagonal stripes, on which x + y is a multiple of the spacing, so that neighbours line up.
    fn hatch(&self, [(left, top), (right, bottom)]: [Pixel; 2], spacing: f64) -> Drawn<(), B> {
        let spacing = self.px(spacing).max(2);
        ((left + top) / spacing + 1..=(right + bottom) / spacing).try_for_each(|stripe| {
            let ends = [left.max(stripe * spacing - bottom), right.min(stripe * spacing - top)];
            self.line(ends.map(|x| (x, stripe * spacing - x)), PAPER, 1.3)
        })
    }

    fn mark(&self, mark: &Mark, place: &dyn Fn(Point) -> Pixel, figure: &Figure) -> Drawn<(), B> {
        match mark {
            Mark::Bar(area, colour) => self
                .area
                .draw(&Rectangle::new(corners(*area, place), self.look.paint(*colour).filled())),
            Mark::Line(points, colour, width) => {
                self.line(points.iter().map(|&p| place(p)).collect::<Vec<_>>(), *colour, *width)
            }
            Mark::Hatch(area) => self.hatch(corners(*area, place), 7.0),
            Mark::Dot(point, colour) => self.area.draw(&Circle::new(
                place(*point),
                self.px(3.0),
                self.look.paint(*colour).filled(),
            )),
            Mark::Whisker(from, to) => {
                let cap = if from.0 == to.0 { (self.px(3.0), 0) } else { (0, self.px(4.0)) };
                let ends = [place(*from), place(*to)];
                self.line(ends, INK, 1.2)?;
                ends.iter().try_for_each(|(x, y)| {
                    self.line([(x - cap.0, y - cap.1), (x + cap.0, y + cap.1)], INK, 1.2)
                })
            }
            Mark::Inscription(area, text, colour) => match corners(*area, place) {
                [a, b]
                    if b.0 - a.0 < self.px(text_width(text) + 4.0) || b.1 - a.1 < self.px(14.0) =>
                {
                    Ok(())
                }
                [a, b] => {
                    let (x, y) = ((a.0 + b.0) / 2, (a.1 + b.1) / 2);
                    // A patch of plain colour keeps it legible on stripes.
                    let (across, up) = (
                        self.px(text_width(text) / 2.0 + 2.0),
                        self.px(10.0).min((b.1 - a.1) / 2 - 1),
                    );
                    self.area.draw(&Rectangle::new(
                        [(x - across, y - up), (x + across, y + up)],
                        self.look.paint(*colour).filled(),
                    ))?;
                    self.text(text, (x, y), HPos::Center, palette::on(*colour))
                }
            },
            Mark::Level(height, label) => {
                let [(left, y), (right, _)] = figure.x.range.map(|x| place((x, *height)));
                self.dashes([left, right], |x| (x, y))?;
                self.text(label, (left + self.px(6.0), y - self.px(9.0)), HPos::Left, MUTED)
            }
            Mark::Post(at, label) => {
                let [(x, bottom), (_, top)] = figure.y.range.map(|y| place((*at, y)));
                self.dashes([top, bottom], |y| (x, y))?;
                self.text(label, (x - self.px(5.0), top + self.px(7.0)), HPos::Right, MUTED)
            }
            Mark::Note(point, text) => self.text(text, place(*point), HPos::Center, INK),
        }
    }

    fn dashes(&self, [from, to]: [i32; 2], at: impl Fn(i32) -> Pixel) -> Drawn<(), B> {
        let mut starts = (from..to).step_by(self.px(8.0).max(1) as usize);
        starts.try_for_each(|start| {
            self.line([start, to.min(start + self.px(4.0))].map(&at), NEUTRAL, 1.2)
        })
    }
}

/// The upper left and the lower right.
fn corners(area: Area, place: &dyn Fn(Point) -> Pixel) -> [Pixel; 2] {
    let (a, b) = (place((area.x[0], area.y[0])), place((area.x[1], area.y[1])));
    [(a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1))]
}
