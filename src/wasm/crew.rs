//! The browser's crew: the lead worker owns the first stretch, and helpers own the rest.

use super::defect;
use crate::capacity::stretch::Stretch;
use crate::capacity::task::Task;
use crate::capacity::team::Crew;
use crate::error::{self, Error};
use js_sys::{Array, Float64Array, Promise, Uint8Array};
use std::cell::RefCell;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen(typescript_custom_section)]
const HOST: &str = r"
export interface Host {
    /** Workers in all, the lead included. */
    readonly size: number;
    /** Gives task i to helper i. Rejecting ends the analysis. */
    dispatch(tasks: Uint8Array[]): Promise<Float64Array[]>;
    progress(stage: string, share: number): void;
}";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Host")]
    pub type Host;
    #[wasm_bindgen(method, getter)]
    fn size(this: &Host) -> usize;
    #[wasm_bindgen(method)]
    fn dispatch(this: &Host, tasks: Array) -> Promise;
    #[wasm_bindgen(method)]
    fn progress(this: &Host, stage: &str, share: f64);
}

pub struct Workers {
    host: Host,
    own: RefCell<Stretch>,
}

impl Workers {
    pub fn new(host: Host) -> Self {
        Self { host, own: RefCell::default() }
    }

    /// Lets a cancel in.
    pub async fn pause(&self) -> error::Result<()> {
        let pending = JsFuture::from(self.host.dispatch(Array::new()));
        pending.await.map(drop).map_err(|_| Error("Cancelled.".into()))
    }
}

impl Crew for Workers {
    const LEAST_STRETCH: usize = 50_000;

    fn size(&self) -> usize {
        self.host.size()
    }

    async fn run(&self, mut tasks: Vec<Task>) -> error::Result<Vec<Vec<f64>>> {
        let encode =
            |task: Task| Uint8Array::from(&postcard::to_stdvec(&task).expect("a plain task")[..]);
        let pending = self.host.dispatch(tasks.drain(1..).map(encode).collect());
        let own = self.own.borrow_mut().run(tasks.remove(0));
        let replies = JsFuture::from(pending).await.map_err(|_| Error("Cancelled.".into()))?;
        let replies =
            Array::from(&replies).into_iter().map(|reply| Float64Array::from(reply).to_vec());
        Ok([own].into_iter().chain(replies).collect())
    }

    fn progress(&self, stage: &str, share: f64) {
        self.host.progress(stage, share);
    }
}

/// Sets the bytes that this worker and its helpers may use together.
#[wasm_bindgen(js_name = limitMemory)]
pub fn limit_memory(bytes: f64) {
    crate::table::limits::SPARE.set(bytes);
}

/// Times one of the benchmark's jobs.
#[cfg(feature = "measure")]
#[wasm_bindgen]
pub async fn measure(job: JsValue, host: Host) -> Result<JsValue, JsValue> {
    let (job, now) = (serde_wasm_bindgen::from_value(job)?, || js_sys::Date::now() / 1000.0);
    super::to_js(&crate::measure::time(&Workers::new(host), &job, &now).await?)
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Helper(Stretch);

#[wasm_bindgen]
impl Helper {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn run(&mut self, task: &[u8]) -> Result<Vec<f64>, JsValue> {
        Ok(self.0.run(postcard::from_bytes(task).map_err(defect)?))
    }
}
