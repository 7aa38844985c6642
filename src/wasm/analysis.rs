//! Exports for the lead worker: the jobs that it runs.

use super::workers::{Host, WebWorkers};
use super::{defect, memory, packed, to_js};
use crate::data;
use crate::error::error;
use crate::lessons::{LessonFigure, Stage};
use crate::pipeline::{
    self,
    outcome::{Observer, Outcome},
};
use crate::report::Scores;
use crate::settings::{Scoring, Settings};
use crate::study::bars::Digest;
use crate::systems::Simulation;
use tsify::Ts;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const AUDIENCE: &str = r"
export interface Audience {
    wantsPartial(urgent: boolean): boolean;
    result(report: Report, excerpt: Uint8Array, digest: Digest, final: boolean): void;
}";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Audience")]
    pub type Audience;
    #[wasm_bindgen(method, js_name = wantsPartial)]
    fn wants_partial(this: &Audience, urgent: bool) -> bool;
    #[wasm_bindgen(method)]
    fn result(this: &Audience, report: JsValue, excerpt: JsValue, digest: JsValue, is_final: bool);
}

#[wasm_bindgen]
pub struct Data(pub(super) data::Data);

struct Watching<'a> {
    workers: &'a WebWorkers,
    audience: Audience,
}

impl Watching<'_> {
    fn send(
        &self,
        Outcome { report, excerpt, .. }: Outcome,
        is_final: bool,
    ) -> Result<(), JsValue> {
        let digest = to_js(&Digest::of(&report))?;
        self.audience.result(to_js(&report)?, packed(&excerpt)?, digest, is_final);
        Ok(())
    }
}

impl Observer for Watching<'_> {
    fn progress(&self, stage: &str, share: f64) {
        self.workers.progress(stage, share);
    }

    fn is_watching(&self) -> bool {
        self.audience.wants_partial(true)
    }

    fn partial(&self, urgent: bool, outcome: &dyn Fn() -> Outcome) {
        if self.audience.wants_partial(urgent) {
            // They are half of a report, and only saving it needs them.
            let mut outcome = outcome();
            for term in &mut outcome.report.terms {
                (term.coefficients, term.sine_coefficients) = (Vec::new(), None);
            }
            self.send(outcome, false).expect("a plain report");
        }
    }
}

#[wasm_bindgen]
impl Data {
    pub fn simulate(simulation: Ts<Simulation>) -> Result<Self, JsValue> {
        let unusable =
            |_| error!("The seed cannot be used."; "give a whole number from 0 to 4294967295");
        Ok(Self(data::Data::simulated(&simulation.to_rust().map_err(unusable)?, memory())?))
    }

    /// Results, partial and final, go to the audience.
    pub async fn analyze(
        &self,
        settings: Ts<Settings>,
        host: Host,
        audience: Audience,
    ) -> Result<(), JsValue> {
        let (settings, workers) = (checked(settings)?, WebWorkers::new(host));
        let watching = Watching { workers: &workers, audience };
        watching.send(pipeline::run(&workers, &self.0, &settings, &watching).await?, true)
    }

    /// Analyses a simulator, or else a network of this recording's size, under its input and with its noise.
    #[wasm_bindgen(js_name = analyzeStandIn)]
    pub async fn analyze_stand_in(
        &self,
        settings: Ts<Settings>,
        simulation: Option<Ts<Simulation>>,
        host: Host,
        audience: Audience,
    ) -> Result<(), JsValue> {
        let (settings, workers) = (checked(settings)?, WebWorkers::new(host));
        let simulation = simulation.map(|own| own.to_rust()).transpose().map_err(defect)?;
        let (data, settings) = pipeline::stand_in::stand_in(
            &workers,
            (&self.0, &settings),
            simulation.as_ref(),
            &workers,
        )
        .await?;
        let watching = Watching { workers: &workers, audience };
        watching.send(pipeline::run(&workers, &data, &settings, &watching).await?, true)
    }

    /// `show` is called with the scores, and with whether they are final.
    pub async fn score(
        &self,
        settings: Ts<Settings>,
        scoring: Ts<Scoring>,
        similar: Option<Data>,
        host: Host,
        #[wasm_bindgen(unchecked_param_type = "(scores: Scores, final: boolean) => void")]
        show: js_sys::Function,
    ) -> Result<(), JsValue> {
        let (settings, scoring) = (checked(settings)?, scoring.to_rust().map_err(defect)?);
        let send = |scores: &Scores, is_final: bool| {
            show.call2(&JsValue::NULL, &to_js(scores)?, &is_final.into())
        };
        let (workers, recordings) =
            (WebWorkers::new(host), (&self.0, similar.as_ref().map(|data| &data.0)));
        let early = |scores: &Scores| drop(send(scores, false));
        let scores =
            pipeline::scores::run(&workers, recordings, (&settings, &scoring), &workers, &early)
                .await?;
        send(&scores, true).map(drop)
    }
}

fn checked(settings: Ts<Settings>) -> Result<Settings, JsValue> {
    let unusable = |_| {
        error!(
            "The washout, the hold, the seed, the repeat or the shift cannot be used.";
            "give whole numbers, of which only the shift may be below 0"
        )
    };
    Ok(settings.to_rust().map_err(unusable)?)
}

impl Observer for WebWorkers {
    fn progress(&self, stage: &str, share: f64) {
        WebWorkers::progress(self, stage, share);
    }
}

impl Stage for WebWorkers {
    async fn interval(&self, share: f64) -> crate::error::Result<()> {
        self.progress("", share);
        self.pause().await
    }
}

/// A lesson's figure, for `Drawing.ofPlain`, and its words.
#[wasm_bindgen(js_name = lessonFigure, unchecked_return_type = "[unknown, string]")]
pub async fn lesson_figure(wanted: Ts<LessonFigure>, host: Host) -> Result<js_sys::Array, JsValue> {
    let (figure, words) = wanted.to_rust().map_err(defect)?.picture(&WebWorkers::new(host)).await?;
    Ok(js_sys::Array::of2(&to_js(&figure)?, &words.into()))
}
