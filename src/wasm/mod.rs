//! What the page calls. These exports are private to the page and change with it.

mod crew;
mod drawing;
mod export;
mod files;
mod package;
mod page;
mod spikes;
mod worker;

use crate::error::Error;
use serde::Serialize;
use std::cell::OnceCell;
use wasm_bindgen::prelude::*;

/// Errors that the user can act on arrive as plain strings; anything else thrown is a defect.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        error.0.into()
    }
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
