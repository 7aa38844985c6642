//! Draws the marks of a figure.

use super::axis::Axis;
use super::figure::{Figure, Mark, Point, Sign};
use super::palette::{self, Colour, GRID, INK, MUTED, NEUTRAL, PAPER, RANK};
use super::pen::{Drawn, Pen, Pixel, corners, text_width};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// Beyond this many points, their signs are drawn smaller.
const DENSE: usize = 60;

impl<B: DrawingBackend> Pen<'_, B> {
    pub fn mark(
        &self,
        mark: &Mark,
        place: &dyn Fn(Point) -> Pixel,
        figure: &Figure,
    ) -> Drawn<(), B> {
        match mark {
            Mark::Bar(area, colour) => self.fill(corners(*area, place), *colour),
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
            Mark::Inscription(area, text, colour) => {
                self.inscription(corners(*area, place), text, *colour)
            }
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
            Mark::Highlight(_) if self.look.print => Ok(()),
            Mark::Highlight(area) => self.fill(corners(*area, place), GRID),
            Mark::Signs(point, signs) => {
                let is_dense = figure.regions.len() > DENSE && signs.contains(&Sign::Dotted);
                let is_small =
                    is_dense && !signs.iter().any(|sign| [Sign::Best, Sign::Open].contains(sign));
                self.signs(place(*point), signs, if is_small { 0.65 } else { 1.0 })
            }
            Mark::Cell(area, value, signs) => figure
                .scale
                .iter()
                .try_for_each(|scale| self.cell(corners(*area, place), *value, signs, scale)),
        }
    }

    /// In a bar that is too narrow for it, the text runs upwards.
    fn inscription(&self, [a, b]: [Pixel; 2], text: &str, colour: Colour) -> Drawn<(), B> {
        let (length, (x, y)) =
            (self.px(text_width(text) + 4.0), ((a.0 + b.0) / 2, (a.1 + b.1) / 2));
        let (width, height) = (b.0 - a.0, b.1 - a.1);
        let turned = width < length;
        let (along, across) = if turned { (height, width) } else { (width, height) };
        if along < length || across < self.px(14.0) {
            return Ok(());
        }
        // A patch of plain colour keeps it legible on stripes.
        let (along, across) = (length / 2, self.px(10.0).min(across / 2 - 1));
        let (right, up) = if turned { (across, along) } else { (along, across) };
        self.fill([(x - right, y - up), (x + right, y + up)], colour)?;
        self.text_on(text, (x, y), colour, turned)
    }

    fn cell(
        &self,
        [a, b]: [Pixel; 2],
        value: f64,
        signs: &[Sign],
        (axis, middle): &(Axis, Colour),
    ) -> Drawn<(), B> {
        let [low, high] = axis.range;
        let colour = palette::ramp(*middle, (value - low) / (high - low));
        self.fill([a, b], colour)?;
        if signs.contains(&Sign::Open) && !self.look.print {
            for (inset, colour, width) in [(1.5, INK, 3.0), (4.0, PAPER, 2.0)] {
                let inset = self.px(inset);
                let ([left, top], [right, bottom]) =
                    ([a.0, a.1].map(|x| x + inset), [b.0, b.1].map(|x| x - inset));
                self.line(
                    [
                        (left, top),
                        (right, top),
                        (right, bottom),
                        (left, bottom),
                        (left, top),
                        (right, top),
                    ],
                    colour,
                    width,
                )?;
            }
        }
        let [across, down] = [b.0 - a.0, b.1 - a.1].map(|side| f64::from(side) / self.look.scale);
        let room = across.min(down);
        if signs.contains(&Sign::Doubtful) {
            let size = (room / 45.0).min(1.0);
            self.signs(
                (b.0 - self.px(8.5 * size), a.1 + self.px(9.0 * size)),
                &[Sign::Doubtful],
                size,
            )?;
        }
        let standing = signs.iter().copied().find(|sign| [Sign::Best, Sign::Tied].contains(sign));
        let (x, mut y) = ((a.0 + b.0) / 2, (a.1 + b.1) / 2);
        let text = format!("{value:.*}", if high < 2.0 { 3 } else { 2 });
        if across >= text_width(&text) + 2.0 && down >= 40.0 {
            let lift = self.px(if standing.is_some() { 9.0 } else { 0.0 });
            self.text_on(&text, (x, y + lift), colour, false)?;
            y -= lift;
        }
        let size = room / if standing == Some(Sign::Best) { 19.0 } else { 36.0 };
        self.signs((x, y), standing.as_slice(), size.min(1.0))
    }

    /// At a share of their usual `size`. A warning stands beside any other sign.
    pub fn signs(&self, (x, y): Pixel, signs: &[Sign], size: f64) -> Drawn<(), B> {
        let is_crowded =
            signs.iter().any(|sign| [Sign::Best, Sign::Tied, Sign::Dotted].contains(sign));
        for &sign in signs {
            let (corners, radii, shift, fill, edge): (usize, _, _, _, _) = match sign {
                Sign::Best => (10, [9.5, 4.4], 0.0, PAPER, INK),
                Sign::Tied => (24, [6.0; 2], 0.0, PAPER, INK),
                Sign::Doubtful => (3, [6.5; 2], if is_crowded { 14.0 } else { 0.0 }, RANK, PAPER),
                Sign::Dotted => continue,
                Sign::Open if self.look.print => continue,
                Sign::Open => (24, [13.0; 2], 0.0, GRID, MUTED),
            };
            let corner = |index: usize| {
                let (across, up) =
                    (std::f64::consts::TAU * index as f64 / corners as f64).sin_cos();
                (
                    x + self.px(size * (shift + radii[index % 2] * across)),
                    y - self.px(size * radii[index % 2] * up),
                )
            };
            let outline: Vec<Pixel> = (0..=corners).map(corner).collect();
            self.area.draw(&Polygon::new(outline.clone(), self.look.paint(fill).filled()))?;
            self.line(outline, edge, 1.2 * size)?;
        }
        Ok(())
    }

    fn dashes(&self, [from, to]: [i32; 2], at: impl Fn(i32) -> Pixel) -> Drawn<(), B> {
        let mut starts = (from..to).step_by(self.px(8.0).max(1) as usize);
        starts.try_for_each(|start| {
            self.line([start, to.min(start + self.px(4.0))].map(&at), NEUTRAL, 1.2)
        })
    }
}
