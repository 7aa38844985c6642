//! A figure as a self-contained SVG file.

use super::figure::{Figure, PRINT_WIDTH};
use super::render::{Look, render};
use plotters::prelude::*;

/// plotters rounds to whole units, so the drawing is made this much larger and then scaled down.
const FINENESS: f64 = 8.0;
/// plotters divides the size of SVG text by 1.24.
const LOOK: Look = Look { magnify: 1.24, ..Look::print(FINENESS) };

pub fn svg(figure: &Figure) -> String {
    let (height, mut text) = (figure.print_height(), String::new());
    let [across, down] = [PRINT_WIDTH, height].map(|length| (FINENESS * length) as u32);
    let area = SVGBackend::with_string(&mut text, (across, down)).into_drawing_area();
    render(&area, Ok(figure), LOOK).expect("drawing into a string cannot fail");
    drop(area);
    let sized = format!(r#"width="{PRINT_WIDTH}" height="{height}" stroke-linejoin="round""#);
    // plotters escapes the markup in a name, but not the characters that XML forbids altogether.
    let forbidden = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    text.replacen(&format!(r#"width="{across}" height="{down}""#), &sized, 1)
        .replace(forbidden, " ")
}

/// Whether a file with this start is as [`svg`] wrote it.
pub fn is_ours(start: &[u8]) -> bool {
    let tag = String::from_utf8_lossy(start.split(|&byte| byte == b'>').next().unwrap_or_default());
    tag.starts_with(&format!(r#"<svg width="{PRINT_WIDTH}" height="#))
        && tag.contains(&format!(
            r#"stroke-linejoin="round" viewBox="0 0 {} "#,
            FINENESS * PRINT_WIDTH
        ))
}
