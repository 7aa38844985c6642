//! Exports for the main thread: figures, and drawing them.

use super::{defect, to_js};
use crate::error::error;
use crate::figures::Chart;
use crate::figures::compare::Comparison;
use crate::figures::figure::Figure;
use crate::figures::render::{Look, render};
use crate::figures::scores::ScoreChart;
use crate::figures::sheet::{Format, Lettering, Sheet};
use crate::figures::svg::{self, svg};
use crate::figures::sweep::SweepChart;
use crate::report::excerpt::Excerpt;
use crate::report::{Report, Scores, compare};
use crate::study::bars::Bars;
use plotters::prelude::*;
use plotters_canvas::CanvasBackend;
use tsify::Ts;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

/// A figure, or the reason why there is none.
#[wasm_bindgen]
pub struct Drawing(pub(super) Result<Figure, &'static str>);

#[wasm_bindgen]
impl Drawing {
    /// From what `plain` gave, be it in a worker or in an earlier release.
    #[wasm_bindgen(js_name = ofPlain)]
    pub fn of_plain(
        #[wasm_bindgen(unchecked_param_type = "unknown")] figure: JsValue,
    ) -> Result<Self, JsValue> {
        Ok(Self(Ok(serde_wasm_bindgen::from_value(figure)?)))
    }

    #[wasm_bindgen(unchecked_return_type = "unknown")]
    pub fn plain(&self) -> Result<JsValue, JsValue> {
        to_js(self.shown()?)
    }

    #[wasm_bindgen(js_name = ofSweep)]
    pub fn of_sweep(sweep: Ts<Bars>, chart: Ts<SweepChart>) -> Result<Self, JsValue> {
        Ok(Self(Ok(chart.to_rust().map_err(defect)?.figure(&sweep.to_rust().map_err(defect)?))))
    }

    #[wasm_bindgen(js_name = ofScores)]
    pub fn of_scores(scores: Ts<Scores>, chart: Ts<ScoreChart>) -> Result<Self, JsValue> {
        Ok(Self(chart.to_rust().map_err(defect)?.figure(&scores.to_rust().map_err(defect)?)))
    }

    /// Lets its x axis end at `most`, if it went further.
    pub fn cap(&mut self, most: f64) {
        self.0.iter_mut().for_each(|figure| figure.x.range[1] = figure.x.range[1].min(most));
    }

    #[wasm_bindgen(getter, js_name = isEmpty)]
    pub fn is_empty(&self) -> bool {
        self.0.is_err()
    }

    /// The titles of its axes.
    pub fn titles(&self) -> Result<Vec<String>, JsValue> {
        self.shown().map(|figure| vec![figure.x.title.clone(), figure.y.title.clone()])
    }

    /// Those that can be changed, each as its name and its colour.
    #[wasm_bindgen(unchecked_return_type = "[string, string][]")]
    pub fn colours(&self) -> Result<JsValue, JsValue> {
        to_js(
            &self
                .shown()?
                .colours()
                .into_iter()
                .map(|(colour, name)| (name, colour.hex()))
                .collect::<Vec<_>>(),
        )
    }

    pub fn svg(&self) -> Result<String, JsValue> {
        Ok(svg(self.shown()?))
    }

    /// Its numbers as rows of text, with a line for each cell.
    pub fn rows(&self) -> Vec<String> {
        self.0.as_ref().map_or_else(|&reason| vec![reason.into()], Figure::rows)
    }

    fn shown(&self) -> Result<&Figure, JsValue> {
        self.0.as_ref().map_err(|&reason| reason.into())
    }

    /// `scale` is the canvas's pixels in one CSS pixel.
    #[wasm_bindgen(unchecked_return_type = "Hit[]")]
    pub fn draw(
        &self,
        canvas: HtmlCanvasElement,
        scale: f64,
        dark: bool,
    ) -> Result<JsValue, JsValue> {
        let look = Look::canvas(scale, dark);
        let backend =
            CanvasBackend::with_canvas_object(canvas).ok_or_else(|| defect("no 2D canvas"))?;
        let figure = self.0.as_ref().map_err(|reason| *reason);
        to_js(&render(&backend.into_drawing_area(), figure, look).map_err(defect)?)
    }
}

/// Charts on their way into one figure.
#[wasm_bindgen]
#[derive(Default)]
pub struct Panels(Vec<(Figure, Lettering)>);

#[wasm_bindgen]
impl Panels {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, drawing: &Drawing, lettering: Ts<Lettering>) -> Result<(), JsValue> {
        self.0.push((drawing.shown()?.clone(), lettering.to_rust().map_err(defect)?));
        Ok(())
    }

    pub fn svg(self, format: Ts<Format>) -> Result<String, JsValue> {
        let unusable = |_| error!("The number of columns cannot be used."; "give a whole number");
        Ok(svg::of_sheet(&Sheet::new(self.0, &format.to_rust().map_err(unusable)?)?))
    }
}

/// Says which of a figure's labels had to be cut, if any had.
#[wasm_bindgen(js_name = cutLabels)]
pub fn cut_labels(svg: &str) -> Option<String> {
    svg::cut_labels(svg)
}

/// The charts of one result.
#[wasm_bindgen]
pub struct Figures {
    pub(super) report: Report,
    pub(super) excerpt: Excerpt,
}

#[wasm_bindgen]
impl Figures {
    /// The report comes as JSON, as a saved one does, so that one copy of the code reads both.
    #[wasm_bindgen(constructor)]
    pub fn new(report: &str, excerpt: &[u8]) -> Result<Self, JsValue> {
        Ok(Self {
            report: serde_json::from_str(report).map_err(defect)?,
            excerpt: postcard::from_bytes(excerpt).map_err(defect)?,
        })
    }

    pub fn drawing(&self, chart: Ts<Chart>) -> Result<Drawing, JsValue> {
        Ok(Drawing(chart.to_rust().map_err(defect)?.figure(&self.report, &self.excerpt)))
    }

    pub fn beside(&self, pinned: &Self, chart: Ts<Comparison>) -> Result<Drawing, JsValue> {
        Ok(Drawing(chart.to_rust().map_err(defect)?.figure([&pinned.report, &self.report])))
    }

    /// How the total differs from a pinned result's, in words.
    pub fn against(&self, pinned: &Self) -> String {
        compare::sentence([&pinned.report, &self.report])
    }
}
