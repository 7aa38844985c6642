//! A sweep's results cut down to bars, for its charts and tables.

use crate::finding;
use crate::numeric::stats::{self, extent};
use crate::report::methods::{self, Extent};
use crate::report::{Breakdown, Report};
use serde::{Deserialize, Serialize};

/// What a sweep keeps of one run. Browsers store it: a new field needs a default.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Digest {
    pub states: Breakdown,
    /// With a task: the held-out error, and the breakdowns of the output and of the target.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub task: Option<(f64, Breakdown, Breakdown)>,
    #[cfg_attr(feature = "web", tsify(optional))]
    pub error_interval: Option<[f64; 2]>,
    /// The codes of the warnings that bear on the numbers.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The codes of what was mended.
    #[serde(default)]
    pub repairs: Vec<String>,
    /// How it was analysed, in sentences.
    #[serde(default)]
    pub protocol: Vec<String>,
    #[cfg_attr(feature = "web", tsify(optional))]
    pub extent: Option<Extent>,
}

impl Digest {
    /// Of capacities that no analysis gave.
    pub fn bare(states: Breakdown) -> Self {
        Self {
            states,
            task: None,
            error_interval: None,
            warnings: Vec::new(),
            repairs: Vec::new(),
            protocol: Vec::new(),
            extent: None,
        }
    }

    pub fn of(report: &Report) -> Self {
        let task =
            report.task.as_ref().map(|task| (task.nrmse, task.output.clone(), task.target.clone()));
        let codes = report.warnings.iter().map(|warning| warning.code.clone());
        Self {
            states: Breakdown::of(report),
            task,
            error_interval: report.task.as_ref().and_then(|task| task.nrmse_interval),
            warnings: codes.filter(|code| !code.ends_with("-dropped")).collect(),
            repairs: report.repairs.iter().map(|repair| repair.code.clone()).collect(),
            protocol: methods::protocol(report),
            extent: Some(Extent::of(report)),
        }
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
#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Bars {
    pub axis: String,
    pub named: bool,
    /// The names of the bars' `values`.
    #[serde(default)]
    pub parameters: Vec<String>,
    pub bars: Vec<Bar>,
    /// The bar whose result the page shows.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub open: Option<usize>,
}

#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Bar {
    pub label: String,
    /// Bars with one label and different series stand side by side.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub series: Option<String>,
    #[serde(default)]
    pub values: Vec<String>,
    /// Why its results may not be those of its present files and settings.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub remark: Option<String>,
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

    /// What makes its numbers doubtful: the codes of the check-up's warnings, and its `remark`.
    pub fn doubts(&self) -> Vec<&str> {
        let mut doubts: Vec<&str> = Vec::new();
        for code in self.runs.iter().flat_map(|run| &run.warnings).chain(&self.remark) {
            doubts.extend((!doubts.contains(&&code[..])).then_some(&code[..]));
        }
        doubts
    }

    /// Those doubts in words.
    pub fn cautions(&self) -> Vec<&'static str> {
        self.doubts().into_iter().map(finding::gist).collect()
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
