//! The browser's workers: the lead worker owns the first stretch, and helpers own the rest.

use super::defect;
use crate::compute::job::Job;
use crate::compute::worker::Worker;
use crate::compute::workers::Workers;
use crate::error::{Error, error};
use crate::memory::Memory;
use js_sys::{Array, Float64Array, Promise, Uint8Array};
use std::cell::RefCell;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen(typescript_custom_section)]
const HOST: &str = r"
export interface Host {
    /** Workers in all, the lead included. */
    readonly size: number;
    /** Gives job i to helper i. Rejecting ends the analysis. */
    dispatch(jobs: Uint8Array[]): Promise<Float64Array[]>;
    progress(stage: string, share: number): void;
}";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Host")]
    pub type Host;
    #[wasm_bindgen(method, getter)]
    fn size(this: &Host) -> usize;
    #[wasm_bindgen(method)]
    fn dispatch(this: &Host, jobs: Array) -> Promise;
    #[wasm_bindgen(method)]
    fn progress(this: &Host, stage: &str, share: f64);
}

pub struct WebWorkers {
    host: Host,
    own: RefCell<Worker>,
}

impl WebWorkers {
    pub fn new(host: Host) -> Self {
        Self { host, own: RefCell::default() }
    }

    pub fn progress(&self, stage: &str, share: f64) {
        self.host.progress(stage, share);
    }

    /// Lets a cancel in.
    pub async fn pause(&self) -> crate::error::Result<()> {
        let pending = JsFuture::from(self.host.dispatch(Array::new()));
        pending.await.map(drop).map_err(cancelled)
    }
}

impl Workers for WebWorkers {
    const LEAST_STRETCH: usize = 50_000;

    fn size(&self) -> usize {
        self.host.size()
    }

    async fn run(&self, mut jobs: Vec<Job>) -> crate::error::Result<Vec<Vec<f64>>> {
        let encode =
            |job: Job| Uint8Array::from(&postcard::to_stdvec(&job).expect("a plain job")[..]);
        let pending = self.host.dispatch(jobs.drain(1..).map(encode).collect());
        let own = self.own.borrow_mut().run(jobs.remove(0));
        let replies = JsFuture::from(pending).await.map_err(cancelled)?;
        let replies =
            Array::from(&replies).into_iter().map(|reply| Float64Array::from(reply).to_vec());
        Ok([own].into_iter().chain(replies).collect())
    }

    fn memory(&self) -> Memory {
        super::memory()
    }
}

fn cancelled(_: JsValue) -> Error {
    error!("Cancelled.")
}

/// Times one of the benchmark's jobs.
#[cfg(feature = "benchmark")]
#[wasm_bindgen]
pub async fn measure(job: JsValue, host: Host) -> Result<JsValue, JsValue> {
    let (job, now) = (serde_wasm_bindgen::from_value(job)?, || js_sys::Date::now() / 1000.0);
    super::to_js(&crate::benchmark::time(&WebWorkers::new(host), &job, &now).await?)
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Helper(Worker);

#[wasm_bindgen]
impl Helper {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn run(&mut self, job: &[u8]) -> Result<Vec<f64>, JsValue> {
        Ok(self.0.run(postcard::from_bytes(job).map_err(defect)?))
    }
}
