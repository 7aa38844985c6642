//! Exports for the workers. The lead runs the analysis and the first stretch; helpers run the rest.

use super::{defect, to_js};
use crate::analysis::preview::preview;
use crate::analysis::report::Source;
use crate::analysis::run::{self, Outcome};
use crate::analysis::settings::Settings;
use crate::analysis::simulated;
use crate::capacity::stretch::{Stretch, Task};
use crate::capacity::team::Crew;
use crate::error::{self, Error};
use crate::systems::Simulation;
use crate::table::{Table, read};
use js_sys::{Array, Float64Array, Promise, Uint8Array};
use std::cell::RefCell;
use tsify::Ts;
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
    wantsPartial(): boolean;
    result(report: Report, excerpt: Uint8Array, final: boolean): void;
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
    #[wasm_bindgen(method, js_name = wantsPartial)]
    fn wants_partial(this: &Host) -> bool;
    #[wasm_bindgen(method)]
    fn result(this: &Host, report: JsValue, excerpt: Vec<u8>, is_final: bool);
}

struct Workers {
    host: Host,
    own: RefCell<Stretch>,
}

impl Crew for Workers {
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

/// A table and where it came from.
#[wasm_bindgen]
pub struct Data {
    table: Table,
    source: Source,
}

impl Data {
    pub(super) fn new(table: Table, source: Source) -> Self {
        Self { table, source }
    }
}

#[wasm_bindgen]
impl Data {
    pub fn empty() -> Self {
        Self { table: Table::default(), source: Source::files(Vec::new()) }
    }

    pub fn simulate(simulation: Ts<Simulation>) -> Result<Self, JsValue> {
        let simulation = simulation
            .to_rust()
            .map_err(|_| Error("The seed must be a whole number from 0 to 4294967295.".into()))?;
        Ok(Self {
            table: simulated::table(&simulation)?,
            source: Source::Simulation { simulation },
        })
    }

    /// Throws if a file is too large to be loaded.
    #[wasm_bindgen(js_name = checkSize)]
    pub fn check_size(name: &str, bytes: f64) -> Result<(), JsValue> {
        Ok(read::check_size(name, bytes as u64)?)
    }

    #[wasm_bindgen(js_name = addFile)]
    pub fn add_file(&mut self, name: String, bytes: &[u8]) -> Result<(), JsValue> {
        self.table.append(read::read(&name, bytes)?, &name)?;
        if let Source::Files { files: names, .. } = &mut self.source {
            names.push(name);
        }
        Ok(())
    }

    #[wasm_bindgen(unchecked_return_type = "Preview")]
    pub fn preview(&self) -> Result<JsValue, JsValue> {
        to_js(&preview(&self.table)?)
    }

    /// Results, partial and final, go to the host.
    pub async fn analyze(&self, settings: Ts<Settings>, host: Host) -> Result<(), JsValue> {
        let unusable = |_| {
            Error(
                "The washout, the hold and the seed must be whole numbers from 0, and the \
                     shift a whole number."
                    .into(),
            )
        };
        let settings = settings.to_rust().map_err(unusable)?;
        let workers = Workers { host, own: RefCell::default() };
        let send = |outcome: Outcome, is_final: bool| -> Result<(), JsValue> {
            let excerpt = postcard::to_stdvec(&outcome.excerpt).map_err(defect)?;
            workers.host.result(to_js(&outcome.report)?, excerpt, is_final);
            Ok(())
        };
        let partial = |outcome: &dyn Fn() -> Outcome| {
            if workers.host.wants_partial() {
                send(outcome(), false).expect("a plain report");
            }
        };
        send(run::analyze(&workers, (&self.table, &self.source), &settings, &partial).await?, true)
    }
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
