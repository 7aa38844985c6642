//! A figure as a self-contained SVG file.

use super::figure::Figure;
use super::pen::Look;
use super::sheet::{Format, Lettering, Sheet};
use crate::text::{counted, listed, significant};
use plotters::prelude::*;

/// plotters rounds to whole units, so the drawing is made this much larger and then scaled down.
const FINENESS: f64 = 8.0;
/// plotters divides the size of SVG text by 1.24.
const LOOK: Look = Look { magnify: 1.24, ..Look::print(FINENESS) };

/// One chart at the usual size.
pub fn svg(figure: &Figure) -> String {
    let sheet = Sheet::new(vec![(figure.clone(), Lettering::default())], &Format::default());
    of_sheet(&sheet.expect("the usual format fits any chart"))
}

pub fn of_sheet(sheet: &Sheet) -> String {
    let mut text = String::new();
    let [across, down] = sheet.size.map(|length| (FINENESS * length).round() as u32);
    let area = SVGBackend::with_string(&mut text, (across, down)).into_drawing_area();
    sheet.draw(&area, LOOK).expect("drawing into a string cannot fail");
    drop(area);
    let [width, height] =
        sheet.size.map(|length| significant(length * sheet.unit.0, 6) + sheet.unit.1);
    let sized = format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#);
    // plotters escapes the markup in a name, but not the characters that XML forbids altogether.
    let forbidden = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    text.replacen(&format!(r#"width="{across}" height="{down}""#), &sized, 1)
        .replace(forbidden, " ")
}

/// Says which labels had to be cut to fit, if any had.
pub fn cut_labels(svg: &str) -> Option<String> {
    let texts = svg.split("</text>").filter_map(|piece| Some(piece.rsplit_once('>')?.1.trim()));
    let plain = |text: &str| {
        let entities =
            [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
        entities.iter().fold(format!("“{text}”"), |text, (from, to)| text.replace(from, to))
    };
    let cut: Vec<String> = texts.filter(|text| text.contains('…')).map(plain).collect();
    (!cut.is_empty()).then(|| {
        format!(
            "The figure has no room for the whole of {}: {}. Shorten the text, widen the figure or use smaller type.",
            counted(cut.len(), "label"),
            listed(cut)
        )
    })
}

/// Whether a file with this start is as [`svg`] wrote it.
pub fn is_ours(start: &[u8]) -> bool {
    let tag = String::from_utf8_lossy(start.split(|&byte| byte == b'>').next().unwrap_or_default());
    tag.starts_with(r#"<svg width=""#) && tag.contains(r#"" stroke-linejoin="round" viewBox="0 0 "#)
}
