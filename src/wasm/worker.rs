//! Exports for the lead worker: the jobs that it runs.

use super::crew::{Host, Workers};
use super::{defect, packed, to_js};
use crate::analysis::report::Source;
use crate::analysis::run::Outcome;
use crate::analysis::settings::Settings;
use crate::analysis::simulated;
use crate::analysis::sweep::Brief;
use crate::analysis::task;
use crate::capacity::team::Crew;
use crate::error::{self, Error};
use crate::exhibit::{Exhibit, Stage};
use crate::systems::Simulation;
use crate::table::Table;
use tsify::Ts;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const AUDIENCE: &str = r"
export interface Audience {
    wantsPartial(settled: boolean): boolean;
    result(report: Report, excerpt: Uint8Array, brief: Brief, final: boolean): void;
}";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Audience")]
    pub type Audience;
    #[wasm_bindgen(method, js_name = wantsPartial)]
    fn wants_partial(this: &Audience, settled: bool) -> bool;
    #[wasm_bindgen(method)]
    fn result(this: &Audience, report: JsValue, excerpt: JsValue, brief: JsValue, is_final: bool);
}

/// A table and where it came from.
#[wasm_bindgen]
pub struct Data {
    pub(super) table: Table,
    pub(super) source: Source,
}

impl Data {
    pub(super) fn new(table: Table, source: Source) -> Self {
        Self { table, source }
    }
}

#[wasm_bindgen]
impl Data {
    pub fn simulate(simulation: Ts<Simulation>) -> Result<Self, JsValue> {
        let simulation = simulation
            .to_rust()
            .map_err(|_| Error("The seed must be a whole number from 0 to 4294967295.".into()))?;
        Ok(Self {
            table: simulated::table(&simulation)?,
            source: Source::Simulation { simulation },
        })
    }

    /// Results, partial and final, go to the audience.
    pub async fn analyze(
        &self,
        settings: Ts<Settings>,
        host: Host,
        audience: Audience,
    ) -> Result<(), JsValue> {
        let unusable = |_| {
            Error(
                "The washout, the hold and the seed must be whole numbers from 0, and the \
                     shift a whole number."
                    .into(),
            )
        };
        let settings = settings.to_rust().map_err(unusable)?;
        let workers = Workers::new(host);
        let send = |outcome: Outcome, is_final: bool| -> Result<(), JsValue> {
            let excerpt = packed(&outcome.excerpt)?;
            let brief = to_js(&Brief::of(&outcome.report))?;
            audience.result(to_js(&outcome.report)?, excerpt, brief, is_final);
            Ok(())
        };
        let partial = |settled: bool, outcome: &dyn Fn() -> Outcome| {
            if audience.wants_partial(settled) {
                // They are half of a report, and only saving it needs them.
                let mut outcome = outcome();
                for term in &mut outcome.report.terms {
                    (term.coefficients, term.sine_coefficients) = (Vec::new(), None);
                }
                send(outcome, false).expect("a plain report");
            }
        };
        send(task::analyze(&workers, (&self.table, &self.source), &settings, &partial).await?, true)
    }
}

impl Stage for Workers {
    async fn interval(&self, share: f64) -> error::Result<()> {
        self.progress("", share);
        self.pause().await
    }
}

/// An exhibit's figure, for `Drawing.unpack`, and its words.
#[wasm_bindgen(unchecked_return_type = "[Uint8Array, string]")]
pub async fn exhibit(exhibit: Ts<Exhibit>, host: Host) -> Result<js_sys::Array, JsValue> {
    let (figure, words) = exhibit.to_rust().map_err(defect)?.picture(&Workers::new(host)).await?;
    Ok(js_sys::Array::of2(&packed(&figure)?, &words.into()))
}
