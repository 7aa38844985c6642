//! Colours. The first seven for degrees are Okabe and Ito's, which colour-blind readers can tell
//! apart.

use crate::numeric::stats::extent;
use crate::report::Cause;
use serde::{Deserialize, Serialize};

/// Red, green and blue.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Colour(pub u8, pub u8, pub u8);

impl Colour {
    /// From text such as `#0072B2`.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.trim().trim_start_matches('#');
        let [_, red, green, blue] =
            u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() == 6)?.to_be_bytes();
        Some(Self(red, green, blue))
    }

    pub fn hex(self) -> String {
        format!("#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
    }
}

pub const INK: Colour = Colour(0x1F, 0x29, 0x33);
pub const MUTED: Colour = Colour(0x5B, 0x66, 0x73);
pub const NEUTRAL: Colour = Colour(0x8E, 0x9A, 0xA8);
pub const GRID: Colour = Colour(0xE6, 0xE9, 0xED);
pub const EMPTY: Colour = Colour(0xEE, 0xF0, 0xF3);
pub const PAPER: Colour = Colour(0xFF, 0xFF, 0xFF);
pub const RANK: Colour = Colour(0xB3, 0x1B, 0x2C);

/// For capacity that is not known to be of any one degree.
pub const TOO_FINE: Colour = Colour(0xA9, 0x9B, 0xD6);

pub fn cause(cause: Cause) -> Colour {
    match cause {
        Cause::Unknown => EMPTY,
        Cause::Start => Colour(0xE3, 0xB5, 0xAE),
        Cause::Time => Colour(0xC4, 0xB5, 0x9B),
        Cause::Noise => Colour(0xC9, 0xCF, 0xD6),
    }
}

/// For the part of a degree that is spread too thinly for single terms.
pub fn spread(colour: Colour) -> Colour {
    blend(colour, PAPER, 0.45)
}

const DEGREES: [Colour; 10] = [
    Colour(0x00, 0x72, 0xB2),
    Colour(0xE6, 0x9F, 0x00),
    Colour(0x00, 0x9E, 0x73),
    Colour(0xCC, 0x79, 0xA7),
    Colour(0x56, 0xB4, 0xE9),
    Colour(0xD5, 0x5E, 0x00),
    Colour(0xF0, 0xE4, 0x42),
    Colour(0x33, 0x22, 0x88),
    Colour(0x88, 0x22, 0x55),
    Colour(0x55, 0x55, 0x55),
];

/// For series that are told apart by frequency or phase, in charts that show one degree only.
pub const FREQUENCIES: [Colour; 4] = [DEGREES[5], DEGREES[7], DEGREES[4], NEUTRAL];

/// Degrees from 10 share one colour.
pub fn degree(degree: usize) -> Colour {
    DEGREES[degree.clamp(1, DEGREES.len()) - 1]
}

/// For lines that have no degree.
pub fn line(index: usize) -> Colour {
    [DEGREES[0], DEGREES[5], DEGREES[2], DEGREES[7], DEGREES[3]][index % 5]
}

/// One of `count` terms of a degree: its colour, from dark to pale.
pub fn shade(of: usize, index: usize, count: usize) -> Colour {
    let place = if count > 1 { index as f64 / (count - 1) as f64 - 0.42 } else { 0.0 };
    blend(
        degree(of),
        if place < 0.0 { INK } else { PAPER },
        if place < 0.0 { -0.9 * place } else { 1.25 * place },
    )
}

/// From 0 to 1: pale, through the colour of degree 2, to dark brown.
pub fn heat(level: f64) -> Colour {
    match level.clamp(0.0, 1.0) * 2.0 {
        level if level < 1.0 => blend(Colour(0xFD, 0xE9, 0xB8), degree(2), level),
        level => blend(degree(2), Colour(0x5C, 0x25, 0x00), level - 1.0),
    }
}

/// From 0 to 1: pale, through a colour, to dark.
pub fn ramp(middle: Colour, level: f64) -> Colour {
    match level.clamp(0.0, 1.0) * 1.5 {
        level if level < 1.0 => blend(blend(PAPER, middle, 0.1), middle, level),
        level => blend(middle, Colour(0, 0, 0), level - 1.0),
    }
}

pub fn blend(from: Colour, to: Colour, share: f64) -> Colour {
    let mix = |a: u8, b: u8| (f64::from(a) + share * (f64::from(b) - f64::from(a))).round() as u8;
    Colour(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

/// For a dark page: the same hue with its lightness turned over, so that paper becomes dark.
pub fn darkened(Colour(red, green, blue): Colour) -> Colour {
    const NIGHT: [f64; 3] = [27.0, 34.0, 43.0];
    let parts = [red, green, blue].map(f64::from);
    let shift = 255.0 - extent(parts).iter().sum::<f64>();
    let [red, green, blue] =
        [0, 1, 2].map(|i| (NIGHT[i] + (parts[i] + shift) * (1.0 - NIGHT[i] / 255.0)).round() as u8);
    Colour(red, green, blue)
}

/// Black or white, whichever reads better on a colour. That is a contrast of 4.5 or more, by WCAG's measure.
pub fn on(Colour(red, green, blue): Colour) -> Colour {
    let light = |part: u8| libm::pow((f64::from(part) / 255.0 + 0.055) / 1.055, 2.4);
    let luminance = 0.2126 * light(red) + 0.7152 * light(green) + 0.0722 * light(blue);
    if luminance > 0.179 { Colour(0, 0, 0) } else { PAPER }
}
