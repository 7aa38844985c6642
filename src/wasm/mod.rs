//! What the page calls. These exports are private to the page and change with it.

mod analysis;
mod drawing;
mod export;
mod files;
mod live;
mod package;
mod page;
mod saved;
mod spikes;
mod study;
mod workers;

use crate::error::{Error, Setting};
use crate::memory::Memory;
use serde::Serialize;
use std::cell::{Cell, OnceCell};
use wasm_bindgen::prelude::*;

/// What is thrown for input that the user can mend. Anything else that is thrown is a defect.
#[derive(Serialize, tsify::Tsify)]
struct Refusal {
    /// In sentences that name no control.
    message: String,
    /// Those that the remedies would change.
    settings: Vec<Setting>,
    /// If it is a question, its answers: each a setting, its value and what that does.
    #[tsify(optional)]
    answers: Option<Vec<(Setting, &'static str, String)>>,
    /// The file and the line of the cause.
    #[tsify(optional)]
    at: Option<(String, u32)>,
}

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        let settings = error.remedies().iter().filter_map(|remedy| remedy.setting).collect();
        let line = error.place().line.and_then(|line| line.try_into().ok());
        let at = error.place().file.clone().zip(line);
        let answers = error
            .remedies()
            .iter()
            .filter_map(|one| Some((one.setting?, one.value?, one.advice.clone())));
        let answers = Some(answers.collect());
        to_js(&Refusal { message: error.to_string(), settings, answers, at })
            .unwrap_or_else(|defect| defect)
    }
}

thread_local!(static MEMORY: Cell<Memory> = Cell::default());

/// Sets the bytes that this worker and its helpers may use together.
#[wasm_bindgen(js_name = limitMemory)]
pub fn limit_memory(bytes: f64) {
    MEMORY.set(Memory(bytes));
}

fn memory() -> Memory {
    MEMORY.get()
}

/// Plain objects and arrays, as JSON would give, rather than `Map`s.
fn to_js(value: &(impl Serialize + ?Sized)) -> Result<JsValue, JsValue> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true))?)
}

/// As a `Uint8Array`, which passes between threads much faster than objects do.
fn packed(value: &impl Serialize) -> Result<JsValue, JsValue> {
    Ok(js_sys::Uint8Array::from(&postcard::to_stdvec(value).map_err(defect)?[..]).into())
}

fn defect(error: impl std::fmt::Display) -> JsValue {
    JsError::new(&error.to_string()).into()
}

/// A panic aborts the module, so its message has to be passed on first.
#[wasm_bindgen(js_name = onPanic)]
pub fn on_panic(
    #[wasm_bindgen(unchecked_param_type = "(message: string) => void")] report: js_sys::Function,
) {
    thread_local!(static REPORT: OnceCell<js_sys::Function> = const { OnceCell::new() });
    REPORT.with(|cell| drop(cell.set(report)));
    std::panic::set_hook(Box::new(|panic| {
        REPORT.with(|cell| {
            drop(cell.get().map(|report| report.call1(&JsValue::NULL, &panic.to_string().into())))
        });
    }));
}
