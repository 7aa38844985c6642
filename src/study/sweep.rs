//! A sweep's whole reports.

use super::bars::{Bar, Bars, Digest};
use super::file::{Point, StudyFile};
use super::variation::SweepPlan;
use crate::data::Data;
use crate::error::{Error, Pointer, Result};
use crate::memory::Memory;
use crate::report::Report;
use crate::systems::parameter::Value;

/// The results for each value of one parameter, or for each pair of values of two.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sweep {
    /// The parameter's label, or both labels.
    pub axis: String,
    /// In the order of the values.
    pub points: Vec<SweepPoint>,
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
    /// Runs the simulations of a plan one by one. `done` sees each point as it is finished.
    pub(crate) fn simulate(
        plan: SweepPlan,
        analyze: &dyn Fn(&Data) -> Result<Report>,
        done: &dyn Fn(&SweepPoint),
    ) -> Self {
        let run = |simulation| analyze(&Data::simulated(&simulation, Memory::default())?);
        let points = (plan.values.into_iter()).map(|planned| {
            let runs = planned.simulations.into_iter().map(run);
            SweepPoint {
                across: planned.across,
                ..SweepPoint::new(planned.value, planned.values, runs)
            }
        });
        Self {
            axis: plan.axis,
            named: plan.named,
            parameters: plan.parameters,
            points: points.inspect(done).collect(),
        }
    }

    /// Its errors point to settings as a front end does.
    pub(crate) fn file(&self, pointer: Pointer) -> StudyFile<&Report> {
        let points = self.points.iter().map(|point| Point {
            value: point.value.clone(),
            values: point.values.clone(),
            errors: point.errors.iter().map(|error| error.message(pointer)).collect(),
            reports: point.reports.iter().collect(),
        });
        StudyFile::new(self.axis.clone(), self.parameters.clone(), points.collect())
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
