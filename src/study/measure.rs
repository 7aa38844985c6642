//! The figures by which a study's points can be plotted and ranked.

use super::bars::{Bar, Bars, Digest, Estimate};
use crate::numeric::stats::{self, extent};
use crate::report::Amount;
use crate::report::Whole;
use serde::{Deserialize, Serialize};

/// Degrees beyond this one hold too little to be worth a chart.
const HIGHEST: usize = 9;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Measure {
    /// The ceiling where it can be trusted, or else the projection.
    Whole,
    Total,
    Projected,
    Ceiling,
    /// The capacity of degree 1.
    Memory,
    Nonlinear,
    /// The task's.
    Nrmse,
    Degree(usize),
}

impl Measure {
    pub fn all() -> impl Iterator<Item = Self> {
        use Measure::{Ceiling, Memory, Nonlinear, Nrmse, Projected, Total, Whole};
        [Whole, Total, Projected, Ceiling, Memory, Nonlinear, Nrmse]
            .into_iter()
            .chain((2..=HIGHEST).map(Self::Degree))
    }

    /// Those that some point has. The first is the one to rank by: whoever sets a task wants it done best.
    pub fn available(sweep: &Bars) -> Vec<Self> {
        let runs = || sweep.bars.iter().flat_map(|bar| &bar.runs);
        let is_there = |measure: &Self| {
            let mut amounts = runs().filter_map(|run| measure.of_run(run));
            amounts.any(|amount| amount.total > 0.0 || !matches!(measure, Self::Degree(_)))
        };
        let mut measures: Vec<Self> = Self::all().filter(is_there).collect();
        measures.sort_by_key(|&measure| measure != Self::Nrmse);
        measures
    }

    /// As in the name of a file.
    pub fn name(self) -> String {
        match self {
            Self::Degree(degree) => format!("degree-{degree}"),
            _ => format!("{self:?}").to_lowercase(),
        }
    }

    pub fn title(self) -> String {
        match self {
            Self::Whole => "Whole capacity",
            Self::Total => "Resolved total",
            Self::Projected => "Projected total",
            Self::Ceiling => "Noise ceiling",
            Self::Memory => "Memory (degree 1)",
            Self::Nonlinear => "Nonlinear capacity",
            Self::Nrmse => "Task error (NRMSE)",
            Self::Degree(degree) => return format!("Capacity of degree {degree}"),
        }
        .into()
    }

    /// Whether its interval is that of a random error, rather than the range of a projection.
    pub fn is_measured(self, run: &Digest) -> bool {
        match self {
            Self::Whole => run.states.best().is_some_and(Whole::is_measured),
            _ => self != Self::Projected,
        }
    }

    pub fn of_run(self, run: &Digest) -> Option<Amount> {
        let states = &run.states;
        let amount = |total: f64, interval: Option<[f64; 2]>| Amount {
            total,
            interval: interval.unwrap_or([total; 2]),
        };
        let degree = |degree| {
            states
                .degree(degree)
                .map_or(amount(0.0, None), |share| amount(share.capacity, share.interval))
        };
        let total = amount(states.total, states.total_interval);
        match self {
            Self::Whole => states.best().map(Whole::amount),
            Self::Total => Some(total),
            Self::Projected => states.projected.as_ref().map(|p| amount(p.total, Some(p.interval))),
            Self::Ceiling => states.ceiling,
            Self::Memory => Some(degree(1)),
            Self::Degree(own) => Some(degree(own)),
            Self::Nonlinear => {
                let higher = states.by_degree.iter().filter(|share| share.degree > 1);
                let sum = higher.fold(0.0, |sum, share| sum + share.capacity);
                let [a, b] =
                    [total, degree(1)].map(|part| (part.interval[1] - part.interval[0]) / 2.0);
                let margin = if sum > 0.0 { a.hypot(b) } else { 0.0 };
                Some(amount(sum, Some([(sum - margin).max(0.0), sum + margin])))
            }
            Self::Nrmse => run.task.as_ref().map(|task| amount(task.0, run.error_interval)),
        }
    }

    /// If every run of the bar has it. Errors are a median, since one unlucky network can have any.
    pub fn of(self, bar: &Bar) -> Option<Estimate> {
        if self == Self::Nrmse && bar.runs.len() > 1 {
            return bar.error();
        }
        let amounts: Vec<_> = bar.runs.iter().map(|run| self.of_run(run)).collect::<Option<_>>()?;
        let totals: Vec<f64> = amounts.iter().map(|amount| amount.total).collect();
        let ends = if totals.len() > 1 {
            extent(totals.iter().copied())
        } else {
            amounts.first()?.interval
        };
        Some((stats::mean(&totals), Some(ends)))
    }
}
