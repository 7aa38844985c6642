//! A sweep's results cut down to bars, for its charts and tables.

use crate::numeric::stats::{self, extent};
use crate::report::split::Split;
use crate::report::{Amount, Breakdown, Report};
use serde::{Deserialize, Serialize};

/// What a sweep keeps of one run.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Digest {
    pub states: Breakdown,
    /// With a task: the held-out error, and the breakdowns of the output and of the target.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub task: Option<(f64, Breakdown, Breakdown)>,
}

impl Digest {
    pub fn of(report: &Report) -> Self {
        let task =
            report.task.as_ref().map(|task| (task.nrmse, task.output.clone(), task.target.clone()));
        Self { states: Breakdown::of(report), task }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Subject {
    #[default]
    States,
    Output,
    Target,
}

/// The results so far.
#[derive(Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Bars {
    pub axis: String,
    pub named: bool,
    pub bars: Vec<Bar>,
}

#[derive(Default, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Bar {
    pub label: String,
    /// Bars with one label and different series stand side by side.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub series: Option<String>,
    pub runs: Vec<Digest>,
    /// Why each of the other finished runs has no result.
    pub failures: Vec<String>,
}

/// A typical value over the seeds. The ends are their range, or a single run's 95% interval.
pub type Estimate = (f64, Option<[f64; 2]>);

impl Bar {
    pub fn breakdowns(&self, subject: Subject) -> impl Iterator<Item = &Breakdown> + Clone {
        self.runs.iter().filter_map(move |run| match subject {
            Subject::States => Some(&run.states),
            Subject::Output => run.task.as_ref().map(|task| &task.1),
            Subject::Target => run.task.as_ref().map(|task| &task.2),
        })
    }

    pub fn mean(&self, subject: Subject, measure: impl Fn(&Breakdown) -> f64) -> f64 {
        stats::mean(&self.breakdowns(subject).map(measure).collect::<Vec<_>>())
    }

    /// The states' mean capacity of one degree.
    pub fn degree(&self, degree: usize) -> f64 {
        self.mean(Subject::States, |run| run.degree(degree).map_or(0.0, |share| share.capacity))
    }

    pub fn total(&self, subject: Subject) -> Option<Estimate> {
        let runs = self.breakdowns(subject);
        let first = runs.clone().next()?;
        let ends = if self.runs.len() > 1 {
            Some(extent(runs.map(|run| run.total)))
        } else {
            first.total_interval
        };
        Some((self.mean(subject, |run| run.total), ends))
    }

    /// The states' projected total, ceiling or whole capacity, if every run has one.
    pub fn amount(&self, of: impl Fn(&Breakdown) -> Option<Amount>) -> Option<Estimate> {
        let amounts: Vec<_> = self.breakdowns(Subject::States).map(of).collect::<Option<_>>()?;
        let totals: Vec<f64> = amounts.iter().map(|amount| amount.total).collect();
        let ends = if amounts.len() > 1 {
            extent(totals.iter().copied())
        } else {
            amounts.first()?.interval
        };
        Some((stats::mean(&totals), Some(ends)))
    }

    pub fn projected(&self) -> Option<Estimate> {
        self.amount(|run| {
            run.projected.as_ref().map(|p| Amount { total: p.total, interval: p.interval })
        })
    }

    /// The ceiling where it can be trusted, or else the projection.
    pub fn whole(&self) -> Option<Estimate> {
        let is_judged = |run: &Breakdown| run.projected.is_some() || run.ceiling.is_some();
        self.amount(|run| is_judged(run).then(|| Split::of_breakdown(run).whole))
    }

    /// The median, since one unlucky network can have any error.
    pub fn error(&self) -> Option<Estimate> {
        let mut errors: Vec<f64> =
            self.runs.iter().filter_map(|run| Some(run.task.as_ref()?.0)).collect();
        errors.sort_unstable_by(f64::total_cmp);
        let last = errors.len().checked_sub(1)?;
        Some((
            errors[last / 2].midpoint(errors[last.div_ceil(2)]),
            (last > 0).then(|| [errors[0], errors[last]]),
        ))
    }
}
