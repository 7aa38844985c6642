//! A figure's SVG as a PDF or a PNG. The page fetches this module only when a PDF is saved.
//!
//! Both are set in DejaVu Sans Condensed, which has the Greek letters and subscripts of the terms and
//! is about as wide as the SVG's Helvetica. Other scripts come from the machine's fonts, which a page cannot reach.

use krilla::geom::Size;
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla_svg::{SurfaceExt, SvgSettings};
use png::{PixelDimensions, Unit};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Group, Node, Options, Tree};

const CREATOR: &str = "Capacity Lab";
const POINTS_PER_PIXEL: f32 = 0.75;
const PIXELS_PER_METRE: f32 = 96.0 / 0.0254;

/// A page of the SVG's size, with the font embedded. The error is the cause, in a sentence.
#[cfg_attr(target_arch = "wasm32", wasm_bindgen::prelude::wasm_bindgen)]
pub fn pdf(svg: &str) -> Result<Vec<u8>, String> {
    let tree = typeset(svg)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|x| x * POINTS_PER_PIXEL);
    let size = Size::from_wh(width, height).ok_or_else(|| failed("it is empty"))?;
    let mut document = krilla::Document::new();
    document.set_metadata(Metadata::new().creator(CREATOR.into()));
    let mut page = document.start_page_with(PageSettings::new(size));
    page.surface().draw_svg(&tree, size, SvgSettings::default());
    page.finish();
    document.finish().map_err(failed)
}

/// Whether a file with this start is as [`pdf`] or [`png`] wrote it.
pub fn is_ours(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start);
    match text.starts_with("%PDF") {
        true => text.contains(&format!("({CREATOR})")) && !text.contains("/Producer"),
        false => {
            start.starts_with(b"\x89PNG") && text.contains(&format!("tEXtSoftware\0{CREATOR}"))
        }
    }
}

/// With `scale` pixels for each of the SVG's.
pub fn png(svg: &str, scale: f32) -> Result<Vec<u8>, String> {
    let tree = typeset(svg)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|x| (x * scale).round() as u32);
    let mut picture = Pixmap::new(width, height).ok_or_else(|| failed("it is too large"))?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut picture.as_mut());
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    let per_metre = (scale * PIXELS_PER_METRE).round() as u32;
    encoder.set_pixel_dims(Some(PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: Unit::Meter,
    }));
    encoder.add_text_chunk("Software".into(), CREATOR.into()).map_err(failed)?;
    let pixels = picture.take_demultiplied();
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&pixels))
        .map_err(failed)?;
    Ok(bytes)
}

/// Whether the font has every character of a text.
#[cfg_attr(target_arch = "wasm32", wasm_bindgen::prelude::wasm_bindgen(js_name = canSet))]
pub fn can_set(text: &str) -> bool {
    let face = ttf_parser::Face::parse(dejavu::sans_condensed::regular(), 0).expect("a font");
    text.chars().all(|letter| letter.is_whitespace() || face.glyph_index(letter).is_some())
}

fn typeset(svg: &str) -> Result<Tree, String> {
    let mut options = Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans_condensed::regular().to_vec());
    // The machine's fonts only stand in for characters that this one lacks.
    options.font_resolver.select_font =
        Box::new(|_, fonts| fonts.faces().next().map(|face| face.id));
    #[cfg(not(target_arch = "wasm32"))]
    if !can_set(svg) {
        options.fontdb_mut().load_system_fonts();
    }
    let tree = Tree::from_str(svg, &options).map_err(failed)?;
    match lacking(tree.root()) {
        Some(letter) => Err(format!("No font on this machine has “{letter}”.")),
        None => Ok(tree),
    }
}

/// A character that would be printed as an empty box.
fn lacking(group: &Group) -> Option<String> {
    group.children().iter().find_map(|node| match node {
        Node::Group(group) => lacking(group),
        Node::Text(text) => {
            let mut glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
            glyphs.find(|glyph| glyph.id.0 == 0).map(|glyph| glyph.text.clone())
        }
        _ => None,
    })
}

fn failed(why: impl std::fmt::Display) -> String {
    format!("The figure could not be made: {why}.")
}
