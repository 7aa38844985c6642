//! Exports for studies: their tables of files and their results.

use super::drawing::Drawing;
use super::export::written;
use super::{defect, to_js};
use crate::error::Error;
use crate::figures::sweep::SweepChart;
use crate::study::adopt::Foundling;
use crate::study::bars::{Bars, Digest};
use crate::study::file;
use crate::study::grid::Grid;
use crate::study::intake::Offer;
use crate::study::measure::Measure;
use crate::study::roster::{self, Roster};
use crate::study::variation::Variation;
use crate::study::{methods, points, ranking, search, table};
use crate::systems::Simulation;
use crate::text::shortened;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tsify::Ts;
use wasm_bindgen::prelude::*;

/// What comes from a file or from the browser's storage may be damaged.
fn sound<T: DeserializeOwned>(value: JsValue) -> Result<T, Error> {
    serde_wasm_bindgen::from_value(value)
        .map_err(|error| file::damaged(shortened(error.to_string().trim_start_matches("Error: "))))
}

/// Files that are offered to a study.
#[wasm_bindgen]
pub struct Offers(Vec<Offer>);

#[wasm_bindgen]
impl Offers {
    #[wasm_bindgen(constructor)]
    pub fn new(count: usize) -> Result<Self, JsValue> {
        Ok(roster::check_size(count).map(|()| Self(Vec::new()))?)
    }

    /// The bytes of a file whose text is wanted.
    pub fn wanted(size: f64) -> f64 {
        Offer::wanted(size as u64) as f64
    }

    pub fn add(&mut self, name: String, text: Option<String>) {
        self.0.push(Offer { name, text });
    }

    #[wasm_bindgen(unchecked_return_type = "[Roster, Intake]")]
    pub fn to(&self, roster: Ts<Roster>) -> Result<JsValue, JsValue> {
        let mut roster: Roster = roster.to_rust().map_err(defect)?;
        let intake = roster.extend(&self.0);
        roster::check_size(roster.rows.len())?;
        to_js(&(roster, intake))
    }
}

#[wasm_bindgen(js_name = checkRoster, unchecked_return_type = "Roster")]
pub fn check_roster(
    #[wasm_bindgen(unchecked_param_type = "unknown")] roster: JsValue,
) -> Result<JsValue, JsValue> {
    let roster: Roster = sound(roster)?;
    roster::check_size(roster.rows.len())?;
    to_js(&roster)
}

#[wasm_bindgen(js_name = filePoints, unchecked_return_type = "FilePoint[]")]
pub fn file_points(roster: Ts<Roster>, group: bool) -> Result<JsValue, JsValue> {
    to_js(&points::points(&roster.to_rust().map_err(defect)?, group, true))
}

#[wasm_bindgen(unchecked_return_type = "Roster")]
pub fn adopt(
    roster: Ts<Roster>,
    #[wasm_bindgen(unchecked_param_type = "Foundling[]")] found: JsValue,
) -> Result<JsValue, JsValue> {
    let mut roster: Roster = roster.to_rust().map_err(defect)?;
    roster.adopt(&sound::<Vec<Foundling>>(found)?)?;
    to_js(&roster)
}

/// What can be drawn of a study.
#[derive(Serialize, tsify::Tsify)]
struct Outline {
    /// With their titles. The first is the usual one.
    measures: Vec<(Measure, String)>,
    /// The parameters that vary, with their titles.
    axes: Vec<(usize, String)>,
    #[tsify(optional)]
    x: Option<usize>,
    #[tsify(optional)]
    y: Option<usize>,
    /// Of the points.
    names: Vec<String>,
    /// What the user should know before comparing the points.
    cautions: Vec<String>,
}

/// The results of a study so far.
#[wasm_bindgen]
pub struct Findings(Bars);

#[wasm_bindgen]
impl Findings {
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "Bars")] bars: JsValue,
    ) -> Result<Self, JsValue> {
        Ok(Self(sound(bars)?))
    }

    #[wasm_bindgen(unchecked_return_type = "Outline")]
    pub fn outline(&self) -> Result<JsValue, JsValue> {
        let grid = Grid::of(&self.0);
        let (x, y) = grid.usual_axes();
        to_js(&Outline {
            measures: Measure::available(&self.0)
                .into_iter()
                .map(|measure| (measure, measure.title()))
                .collect(),
            axes: grid
                .varied()
                .into_iter()
                .map(|index| (index, grid.dimensions[index].title()))
                .collect(),
            x,
            y,
            names: grid.names(),
            cautions: methods::disparity(&self.0).into_iter().chain(grid.cautions()).collect(),
        })
    }

    /// The names of a heat map's layers, and which of them has the best point.
    #[wasm_bindgen(unchecked_return_type = "[string[], number]")]
    pub fn layers(&self, measure: Ts<Measure>, x: usize, y: usize) -> Result<JsValue, JsValue> {
        let grid = Grid::of(&self.0);
        let names: Vec<_> = grid.layers(&[x, y]).into_iter().map(|layer| layer.0).collect();
        to_js(&(names, ranking::best_layer(&grid, measure.to_rust().map_err(defect)?, &[x, y])))
    }

    /// `open` is the point whose result the page shows.
    pub fn drawing(
        &mut self,
        chart: Ts<SweepChart>,
        open: Option<usize>,
    ) -> Result<Drawing, JsValue> {
        self.0.open = open;
        Ok(Drawing(Ok(chart.to_rust().map_err(defect)?.figure(&self.0))))
    }

    pub fn verdict(&self, measure: Ts<Measure>) -> Result<Option<String>, JsValue> {
        Ok(ranking::verdict(&self.0, measure.to_rust().map_err(defect)?))
    }

    pub fn advice(&self, measure: Ts<Measure>) -> Result<Option<String>, JsValue> {
        Ok(search::advice(&self.0, measure.to_rust().map_err(defect)?))
    }

    /// A search's next sweep after so many `rounds`, unless it is finished, and the run that would confirm this one.
    #[wasm_bindgen(unchecked_return_type = "[Variation | undefined, Simulation | undefined]")]
    pub fn onward(
        &self,
        measure: Ts<Measure>,
        base: Ts<Simulation>,
        variation: Ts<Variation>,
        rounds: usize,
    ) -> Result<JsValue, JsValue> {
        let (measure, base) = (measure.to_rust().map_err(defect)?, base.to_rust().map_err(defect)?);
        let variation = variation.to_rust().map_err(defect)?;
        let finer = search::refined(&variation, &base, &self.0, measure)
            .filter(|_| rounds < search::ROUNDS);
        to_js(&(finer, search::fresh(&variation, &base, &self.0, measure)))
    }

    pub fn confirmation(
        &self,
        measure: Ts<Measure>,
        seed: u32,
        run: Option<Ts<Digest>>,
    ) -> Result<Option<String>, JsValue> {
        let run = run.map(|run| run.to_rust()).transpose().map_err(defect)?;
        Ok(search::confirmation(&self.0, measure.to_rust().map_err(defect)?, seed, run))
    }

    pub fn methods(&self, measure: Ts<Measure>) -> Result<String, JsValue> {
        Ok(methods::paragraph(&self.0, measure.to_rust().map_err(defect)?))
    }

    pub fn csv(&self) -> Result<Vec<u8>, JsValue> {
        written(|out| table::write(out, &self.0))
    }
}
