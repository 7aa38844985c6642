//! Exports that turn results into files, and a saved report back into a result.

use super::drawing::Figures;
use super::{defect, memory, packed, to_js};
use crate::error::error;
use crate::report::{Scores, compare, methods, saved, tables};
use crate::study::bars::Digest;
use crate::systems::Simulation;
use js_sys::Array;
use tsify::Ts;
use wasm_bindgen::prelude::*;

pub(super) fn written(
    write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>,
) -> Result<Vec<u8>, JsValue> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(defect)?;
    Ok(bytes)
}

#[wasm_bindgen]
impl Figures {
    /// What a saved report holds beside the report itself.
    #[wasm_bindgen(js_name = savedExcerpt, unchecked_return_type = "object")]
    pub fn saved_excerpt(&self) -> Result<JsValue, JsValue> {
        to_js(&self.excerpt)
    }

    /// Cuts the result down for a study, and gives its report.
    #[wasm_bindgen(unchecked_return_type = "Report")]
    pub fn slim(&mut self) -> Result<JsValue, JsValue> {
        saved::slim(&mut self.report, &mut self.excerpt);
        to_js(&self.report)
    }

    #[wasm_bindgen(js_name = termsCsv)]
    pub fn terms_csv(&self) -> Result<Vec<u8>, JsValue> {
        written(|out| tables::terms(out, &self.report))
    }

    #[wasm_bindgen(js_name = totalsCsv)]
    pub fn totals_csv(&self) -> Result<Vec<u8>, JsValue> {
        written(|out| tables::totals(out, &self.report))
    }

    #[wasm_bindgen(unchecked_return_type = "Digest")]
    pub fn digest(&self) -> Result<JsValue, JsValue> {
        to_js(&Digest::of(&self.report))
    }

    pub fn methods(&self) -> String {
        methods::paragraph(&self.report)
    }
}

/// Checks a saved report's text, and returns its report and excerpt as a worker would send them.
#[wasm_bindgen(js_name = checkSaved, unchecked_return_type = "[Report, Uint8Array]")]
pub fn check_saved(text: &str) -> Result<Array, JsValue> {
    let (report, excerpt) = saved::parse(text)?;
    Ok(Array::of2(&to_js(&report)?, &packed(&excerpt)?))
}

/// For each of the present tasks: the pinned error, and how the present one stands.
#[wasm_bindgen(js_name = compareScores, unchecked_return_type = "([Amount, string] | undefined)[]")]
pub fn compare_scores(pinned: Ts<Scores>, present: Ts<Scores>) -> Result<JsValue, JsValue> {
    to_js(&compare::scores([
        &pinned.to_rust().map_err(defect)?,
        &present.to_rust().map_err(defect)?,
    ]))
}

#[wasm_bindgen(js_name = scoresCsv)]
pub fn scores_csv(scores: Ts<Scores>) -> Result<Vec<u8>, JsValue> {
    let scores = scores.to_rust().map_err(defect)?;
    written(|out| tables::scores(out, &scores))
}

/// For a worker: this runs the simulation.
#[wasm_bindgen(js_name = seriesCsv)]
pub fn series_csv(simulation: Ts<Simulation>) -> Result<Vec<u8>, JsValue> {
    let columns = simulation.to_rust().map_err(defect)?.run(memory())?;
    if columns.len() * columns[0].1.len() > 20_000_000 {
        let error = error!(
            "This series is too long to save from the page.";
            "copy the command, whose first half writes it"
        );
        return Err(error.into());
    }
    written(|out| tables::series(out, &columns))
}
