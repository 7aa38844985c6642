//! Exports that read and write the file of a study.

use super::{defect, to_js};
use crate::error::error;
use crate::settings::Settings;
use crate::study::adopt::Foundling;
use crate::study::bars::Digest;
use crate::study::file::{self, StudyFile};
use serde::Serialize;
use wasm_bindgen::prelude::*;

/// What a saved file holds.
#[derive(Serialize, tsify::Tsify)]
struct Opened {
    is_study: bool,
    /// What the page added to a study that it saved, as JSON.
    #[tsify(optional)]
    workbench: Option<String>,
    /// Of its first report.
    #[tsify(optional)]
    settings: Option<Settings>,
    /// Each with the digests of its reports, and its errors.
    points: Vec<(Foundling, Vec<Digest>, Vec<String>)>,
}

/// The text of a saved report or study, which arrives in pieces.
#[wasm_bindgen]
pub struct SavedText(Vec<u8>);

#[wasm_bindgen]
impl SavedText {
    #[wasm_bindgen(constructor)]
    pub fn new(size: usize) -> Result<Self, JsValue> {
        let mut bytes = Vec::new();
        let lacking = |_| error!("There is not enough memory for it."; "open it with the command");
        Ok(bytes.try_reserve_exact(size).map(|()| Self(bytes)).map_err(lacking)?)
    }

    pub fn push(&mut self, piece: &[u8]) {
        self.0.extend_from_slice(piece);
    }

    /// `keep` is given the text of each report in turn.
    #[wasm_bindgen(unchecked_return_type = "Opened")]
    pub fn open(
        &self,
        name: &str,
        #[wasm_bindgen(unchecked_param_type = "(report: Uint8Array<ArrayBuffer>) => void")]
        keep: js_sys::Function,
    ) -> Result<JsValue, JsValue> {
        let mut settings = None;
        let opened =
            file::read(name, str::from_utf8(&self.0).map_err(defect)?, |report, _, text| {
                drop(keep.call1(&JsValue::NULL, &js_sys::Uint8Array::from(text.as_bytes())));
                settings.get_or_insert_with(|| report.settings.clone());
                Digest::of(&report)
            })?;
        let workbench = opened.workbench.map(|json| json.to_string());
        to_js(&Opened {
            is_study: opened.axis.is_some(),
            workbench,
            settings,
            points: opened.points,
        })
    }
}

/// The text of a study's file, cut wherever a report belongs. It is given as JSON with `null` for each report.
#[wasm_bindgen(js_name = aroundReports)]
pub fn around_reports(study: &str) -> Result<Vec<String>, JsValue> {
    Ok(serde_json::from_str::<StudyFile<()>>(study).map_err(defect)?.around_reports())
}
