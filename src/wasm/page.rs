//! Exports for the main thread: lists for the controls, and drawing.

use super::{defect, to_js};
use crate::analysis::excerpt::Excerpt;
use crate::analysis::report::Report;
use crate::basis::family::Family;
use crate::chart::{Chart, palette, render::render};
use crate::{systems, text};
use plotters::prelude::*;
use plotters_canvas::CanvasBackend;
use tsify::Ts;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

#[wasm_bindgen(unchecked_return_type = "System[]")]
pub fn systems() -> Result<JsValue, JsValue> {
    to_js(&systems::SYSTEMS[..])
}

#[wasm_bindgen]
pub fn families() -> Vec<String> {
    Family::names().into_iter().map(str::to_owned).collect()
}

/// Short enough to read out in a lecture.
#[wasm_bindgen(js_name = freshSeed)]
pub fn fresh_seed() -> Result<u32, JsValue> {
    Ok(getrandom::u32().map_err(defect)? % 10_000)
}

#[wasm_bindgen(js_name = degreeColour)]
pub fn degree_colour(degree: usize) -> String {
    let RGBColor(red, green, blue) = palette::degree(degree);
    format!("rgb({red} {green} {blue})")
}

#[wasm_bindgen(js_name = formatCapacity)]
pub fn format_capacity(value: f64) -> String {
    text::capacity(value)
}

/// The charts of one result.
#[wasm_bindgen]
pub struct Figures {
    report: Report,
    excerpt: Excerpt,
}

#[wasm_bindgen]
impl Figures {
    #[wasm_bindgen(constructor)]
    pub fn new(report: Ts<Report>, excerpt: &[u8]) -> Result<Self, JsValue> {
        Ok(Self {
            report: report.to_rust().map_err(defect)?,
            excerpt: postcard::from_bytes(excerpt).map_err(defect)?,
        })
    }

    /// Whether a chart has anything to show.
    pub fn has(&self, chart: Ts<Chart>) -> Result<bool, JsValue> {
        Ok(chart.to_rust().map_err(defect)?.figure(&self.report, &self.excerpt).is_ok())
    }

    /// `scale` is the canvas's pixels in one CSS pixel.
    #[wasm_bindgen(unchecked_return_type = "Hit[]")]
    pub fn draw(
        &self,
        canvas: HtmlCanvasElement,
        chart: Ts<Chart>,
        scale: f64,
    ) -> Result<JsValue, JsValue> {
        let backend =
            CanvasBackend::with_canvas_object(canvas).ok_or_else(|| defect("no 2D canvas"))?;
        let figure = chart.to_rust().map_err(defect)?.figure(&self.report, &self.excerpt);
        to_js(&render(&backend.into_drawing_area(), figure, scale).map_err(defect)?)
    }
}
