//! A sweep's whole reports.

use super::bars::{Bar, Bars, Digest};
use super::file::{Point, StudyFile};
use super::measure::Measure;
use super::search;
use super::variation::{SweepPlan, Variation};
use crate::data::Data;
use crate::error::{Error, Pointer, Result};
use crate::memory::Memory;
use crate::report::Report;
use crate::systems::Simulation;
use crate::systems::parameter::Value;

/// The results for each value of one parameter, or for each pair of values of two.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sweep {
    /// The parameter's label, or both labels.
    pub axis: String,
    /// In the order of the values.
    pub points: Vec<SweepPoint>,
    /// After a search: how its best point fared on a fresh seed.
    pub(crate) confirmation: Option<String>,
    /// Whether the values are names rather than numbers.
    pub(crate) named: bool,
    /// The names of the points' `values`.
    pub(crate) parameters: Vec<String>,
}

/// The runs at one value of a [`Sweep`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The parameter's value.
    pub value: Value,
    /// The second parameter's value, if two were varied.
    pub across: Option<Value>,
    /// One for each seed whose run has a result.
    pub reports: Vec<Report>,
    /// Why each of the other runs has none, as when it diverged.
    pub errors: Vec<Error>,
    pub(crate) values: Vec<String>,
}

impl SweepPoint {
    pub(crate) fn new(
        value: Value,
        values: Vec<String>,
        runs: impl Iterator<Item = Result<Report>>,
    ) -> Self {
        let mut point =
            Self { value, across: None, reports: Vec::new(), errors: Vec::new(), values };
        for run in runs {
            match run {
                Ok(report) => point.reports.push(report),
                Err(error) => point.errors.push(error),
            }
        }
        point
    }

    pub(crate) fn label(&self) -> String {
        if self.across.is_some() { self.values.join(", ") } else { self.value.to_string() }
    }
}

impl Sweep {
    /// Runs the simulations of a plan one by one. `done` sees each point as it is finished. Those that are `known`
    /// are not run again.
    pub(crate) fn simulate(
        plan: SweepPlan,
        analyze: &dyn Fn(&Data) -> Result<Report>,
        done: &dyn Fn(&SweepPoint),
        mut known: Vec<SweepPoint>,
    ) -> Self {
        let run = |simulation| analyze(&Data::simulated(&simulation, Memory::default())?);
        let points = (plan.values.into_iter()).map(|planned| {
            if let Some(place) = known.iter().position(|point| point.values == planned.values) {
                return known.swap_remove(place);
            }
            let runs = planned.simulations.into_iter().map(run);
            let point = SweepPoint {
                across: planned.across,
                ..SweepPoint::new(planned.value, planned.values, runs)
            };
            done(&point);
            point
        });
        Self {
            axis: plan.axis,
            named: plan.named,
            parameters: plan.parameters,
            points: points.collect(),
            confirmation: None,
        }
    }

    /// Adds points around the best one of the sweep that the `variation` made, and then tries that one on a fresh seed.
    pub(crate) fn searched(
        mut self,
        (base, mut variation): (&Simulation, Variation),
        analyze: &dyn Fn(&Data) -> Result<Report>,
        done: &dyn Fn(&SweepPoint),
    ) -> Result<Self> {
        let Some(&measure) = Measure::available(&self.bars()).first() else { return Ok(self) };
        for _ in 0..search::ROUNDS {
            let Some(finer) = search::refined(&variation, base, &self.bars(), measure) else {
                break;
            };
            (self, variation) =
                (Self::simulate(finer.plan(base)?, analyze, done, self.points), finer);
        }
        let bars = self.bars();
        self.confirmation = search::fresh(&variation, base, &bars, measure).and_then(|fresh| {
            let report = Data::simulated(&fresh, Memory::default()).and_then(|data| analyze(&data));
            search::confirmation(&bars, measure, fresh.seed, report.ok().as_ref().map(Digest::of))
        });
        Ok(self)
    }

    /// Its errors point to settings as a front end does.
    pub(crate) fn file(&self, pointer: Pointer) -> StudyFile<&Report> {
        let points = self.points.iter().map(|point| Point {
            value: point.value.clone(),
            values: point.values.clone(),
            errors: point.errors.iter().map(|error| error.message(pointer)).collect(),
            reports: point.reports.iter().collect(),
        });
        let mut file = StudyFile::new(self.axis.clone(), self.parameters.clone(), points.collect());
        file.confirmation.clone_from(&self.confirmation);
        file
    }

    pub(crate) fn bars(&self) -> Bars {
        let bar = |point: &SweepPoint| Bar {
            label: point.label(),
            values: point.values.clone(),
            runs: point.reports.iter().map(Digest::of).collect(),
            failures: point.errors.iter().map(Error::to_string).collect(),
            ..Bar::default()
        };
        Bars {
            axis: self.axis.clone(),
            named: self.named,
            parameters: self.parameters.clone(),
            bars: self.points.iter().map(bar).collect(),
            open: None,
        }
    }
}
