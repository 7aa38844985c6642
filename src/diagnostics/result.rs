//! Findings about the result itself.

use crate::basis::search::{MAX_TARGETS, Search, TOP_DEGREE};
use crate::basis::target;
use crate::estimate::result::Limit;
use crate::finding::Warning;
use crate::recording::plan::Plan;
use crate::report::Report;
use crate::settings::Method;
use crate::text::{capacity, counted};

pub fn findings(
    report: &Report,
    limit: Option<Limit>,
    search: &Search,
    plan: &Plan,
) -> Vec<Warning> {
    // With the rank all but filled, whatever was cut off cannot matter.
    let limit = limit.filter(|_| report.unexplained > 0.01 * report.rank as f64);
    excess(report)
        .into_iter()
        .chain(limit.map(|limit| truncated(report, limit, search, plan)))
        .collect()
}

fn excess(report: &Report) -> Option<Warning> {
    let chance = report.rank as f64 / report.samples as f64;
    let message = format!(
        "The total exceeds the rank of {}, which no true capacity can. The paper's estimator \
         leaves about {} of chance in each of the {} that it keeps, some empty targets pass its \
         threshold by luck, and targets that overlap in a finite record are counted twice. The \
         total is shown unclipped.",
        report.rank,
        capacity(chance),
        counted(report.terms.len(), "term")
    );
    let warning = Warning::new("total-exceeds-rank", message)
        .cured("Use the fit estimator", |s| s.method = Some(Method::Fit));
    (report.total > report.rank as f64).then_some(warning)
}

fn truncated(report: &Report, limit: Limit, search: &Search, plan: &Plan) -> Warning {
    let cause = match limit {
        Limit::Samples => format!(
            "the fit had all the terms that {} can support",
            counted(report.samples, "sample")
        ),
        Limit::Terms => {
            "the fit had all the terms that it can solve for in reasonable time".to_owned()
        }
        Limit::Targets => "the automatic search had used its budget".to_owned(),
        Limit::Degrees => format!("the automatic search reached its highest degree, {TOP_DEGREE}"),
        Limit::Horizon => {
            format!("the search reached delay {}, the longest that it could afford", plan.horizon)
        }
    };
    let remedy = if limit == Limit::Samples { ", or record for longer" } else { "" };
    let message = format!(
        "Capacity was still appearing when {cause}. Read the total as a lower bound{remedy}."
    );
    let warning = Warning::new("search-truncated", message);

    let holds = |degree: usize| {
        report.by_degree.iter().any(|share| share.degree == degree && share.capacity > 0.0)
    };
    let wider = search.0.iter().map(|(&degree, &reach)| match limit {
        Limit::Horizon if reach == plan.horizon => (degree, 2 * reach),
        Limit::Targets if degree > 1 && holds(degree) => (degree, reach + reach / degree + 1),
        _ => (degree, reach),
    });
    let higher = (TOP_DEGREE + 1..=TOP_DEGREE + 6).filter(|_| limit == Limit::Degrees);
    let wider = Search(wider.chain(higher.map(|degree| (degree, 2))).collect());
    let count: f64 = wider
        .0
        .iter()
        .map(|(&degree, &reach)| target::count(degree, reach, &plan.design.tops()))
        .sum();
    if wider != *search && count < MAX_TARGETS as f64 && wider.reach() <= 2 * plan.farthest {
        return warning.cured("Search further", |s| s.search = Some(wider.to_string()));
    }
    warning
}
