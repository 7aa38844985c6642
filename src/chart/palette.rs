//! Colours. The first seven for degrees are Okabe and Ito's, which colour-blind readers can tell
//! apart.

use plotters::style::RGBColor;

pub const INK: RGBColor = RGBColor(0x1F, 0x29, 0x33);
pub const MUTED: RGBColor = RGBColor(0x5B, 0x66, 0x73);
pub const NEUTRAL: RGBColor = RGBColor(0x8E, 0x9A, 0xA8);
pub const GRID: RGBColor = RGBColor(0xE6, 0xE9, 0xED);
pub const EMPTY: RGBColor = RGBColor(0xEE, 0xF0, 0xF3);
pub const PAPER: RGBColor = RGBColor(0xFF, 0xFF, 0xFF);

const DEGREES: [RGBColor; 10] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0x56, 0xB4, 0xE9),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0xF0, 0xE4, 0x42),
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0x55, 0x55, 0x55),
];

/// For series that are told apart by frequency or phase, in charts that show one degree only.
pub const FREQUENCIES: [RGBColor; 4] = [DEGREES[5], DEGREES[7], DEGREES[4], NEUTRAL];

/// Degrees from 10 share one colour.
pub fn degree(degree: usize) -> RGBColor {
    DEGREES[degree.clamp(1, DEGREES.len()) - 1]
}

/// From 0 to 1: pale, through the colour of degree 2, to dark brown.
pub fn heat(level: f64) -> RGBColor {
    match level.clamp(0.0, 1.0) * 2.0 {
        level if level < 1.0 => blend(RGBColor(0xFD, 0xE9, 0xB8), degree(2), level),
        level => blend(degree(2), RGBColor(0x5C, 0x25, 0x00), level - 1.0),
    }
}

pub fn blend(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    let mix = |a: u8, b: u8| (f64::from(a) + share * (f64::from(b) - f64::from(a))).round() as u8;
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

/// Ink or paper, whichever reads better on a colour.
pub fn on(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    if 0.3 * f64::from(red) + 0.59 * f64::from(green) + 0.11 * f64::from(blue) > 140.0 {
        INK
    } else {
        PAPER
    }
}
