//! Lines and text on any of plotters' back ends.
//!
//! plotters works in whole device pixels, so every length here is given in CSS pixels and scaled.

use super::figure::{Area, Point};
use super::palette::{self, Colour, PAPER};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub const FONT_SIZE: f64 = 13.0;
/// A generous guess at a character's width: measuring text would make the browser lay out the page.
const CHARACTER: f64 = 7.6;

pub type Pixel = (i32, i32);
pub type Drawn<T, B> = Result<T, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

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

    pub(super) fn paint(self, colour: Colour) -> RGBColor {
        let Colour(red, green, blue) = if self.dark { palette::darkened(colour) } else { colour };
        RGBColor(red, green, blue)
    }
}

pub struct Pen<'a, B: DrawingBackend> {
    pub area: &'a DrawingArea<B, Shift>,
    pub look: Look,
}

pub fn text_width(text: &str) -> f64 {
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

/// Cut short where it would be wider than `room`.
pub fn fitted(text: &str, room: f64) -> String {
    // The guess at a width is generous.
    let fits = |part: &str| 0.85 * text_width(part) <= room;
    let mut ends = text.char_indices().map(|c| c.0).take_while(|&end| fits(&text[..end]));
    if fits(text) {
        text.into()
    } else {
        format!(
            "{}…",
            &text[..text.floor_char_boundary(ends.by_ref().last().unwrap_or(0).saturating_sub(1))]
        )
    }
}

impl<B: DrawingBackend> Pen<'_, B> {
    pub fn px(&self, length: f64) -> i32 {
        (length * self.look.scale).round() as i32
    }

    pub fn stroke(&self, colour: Colour, width: f64) -> ShapeStyle {
        self.look.paint(colour).stroke_width(self.px(width).max(1) as u32)
    }

    pub fn font(&self, colour: Colour) -> TextStyle<'static> {
        (self.look.font, FONT_SIZE * self.look.scale * self.look.magnify)
            .into_font()
            .color(&self.look.paint(colour))
    }

    pub fn text(&self, text: &str, at: Pixel, anchor: HPos, colour: Colour) -> Drawn<(), B> {
        self.area.draw_text(text, &self.font(colour).pos(Pos::new(anchor, VPos::Center)), at)
    }

    /// Centred on a fill of this colour. `turned` text runs upwards.
    pub fn text_on(&self, text: &str, at: Pixel, fill: Colour, turned: bool) -> Drawn<(), B> {
        let RGBColor(red, green, blue) = self.look.paint(fill);
        let Colour(red, green, blue) = palette::on(Colour(red, green, blue));
        let ink = RGBColor(red, green, blue);
        let turn = if turned { FontTransform::Rotate270 } else { FontTransform::None };
        let style = self.font(fill).color(&ink).transform(turn);
        self.area.draw_text(text, &style.pos(Pos::new(HPos::Center, VPos::Center)), at)
    }

    pub fn line(&self, points: impl Into<Vec<Pixel>>, colour: Colour, width: f64) -> Drawn<(), B> {
        self.area.draw(&PathElement::new(points, self.stroke(colour, width)))
    }

    pub fn fill(&self, corners: [Pixel; 2], colour: Colour) -> Drawn<(), B> {
        self.area.draw(&Rectangle::new(corners, self.look.paint(colour).filled()))
    }

    /// Diagonal stripes, on which x + y is a multiple of the spacing, so that neighbours line up.
    pub fn hatch(&self, [(left, top), (right, bottom)]: [Pixel; 2], spacing: f64) -> Drawn<(), B> {
        let spacing = self.px(spacing).max(2);
        ((left + top) / spacing + 1..=(right + bottom) / spacing).try_for_each(|stripe| {
            let ends = [left.max(stripe * spacing - bottom), right.min(stripe * spacing - top)];
            self.line(ends.map(|x| (x, stripe * spacing - x)), PAPER, 1.3)
        })
    }
}

/// The upper left and the lower right.
pub fn corners(area: Area, place: &dyn Fn(Point) -> Pixel) -> [Pixel; 2] {
    let (a, b) = (place((area.x[0], area.y[0])), place((area.x[1], area.y[1])));
    [(a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1))]
}
