//! Findings about the result itself.

use crate::basis::search::{MAX_TARGETS, Search, TOP_DEGREE};
use crate::basis::target;
use crate::estimate::overlap::Alias;
use crate::estimate::result::Limit;
use crate::finding::Warning;
use crate::recording::plan::Plan;
use crate::report::Report;
use crate::settings::Method;
use crate::text::{capacity, counted, percent};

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

pub fn aliased(alias: &Alias, report: &Report) -> Warning {
    let [simple, complex] = alias.each_ref().map(|target| target.label(&report.inputs));
    let credit = match report.method {
        Method::Fit => {
            "The simpler of two such targets gets the credit, so a linear system comes out linear, \
                        but a nonlinear one can pass for linear memory at a far delay."
        }
        Method::Paper => "The paper's estimator counts each of them in full.",
    };
    let message = format!(
        "This drive cannot tell {simple} from {complex}: up to the sign they are one series, as in a \
         shift-register sequence (PRBS). {credit} Independent random values tell them apart."
    );
    Warning::new("input-aliased", message)
}

/// `shared` is the share of the total that degree 1 and the higher degrees both explain.
pub fn blurred(shared: f64) -> Option<Warning> {
    let message = format!(
        "This drive cannot tell linear from nonlinear for {} of the total: higher degrees explain it as well. \
         Degree 1 gets the credit. Independent random values tell them apart.",
        percent(shared)
    );
    (shared > 0.03).then(|| Warning::new("input-aliased", message))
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

    // A given search has whole bands only, so they must reach the terms that were found beyond them.
    let reach_of = |chosen: &dyn Fn(usize) -> bool| {
        let terms = report.terms.iter().filter(|term| term.capacity > 0.002 * report.total);
        let products = terms.map(|term| term.product()).filter(|product| chosen(product.degree()));
        products.map(|product| product.reach()).max()
    };
    let wider = search.0.iter().map(|(&degree, &band)| {
        let found = reach_of(&|other| other == degree);
        let reach = band.max(found.unwrap_or(0));
        let holds =
            report.by_degree.iter().any(|share| share.degree == degree && share.capacity > 0.0);
        match limit {
            Limit::Horizon if reach == plan.horizon => (degree, 2 * reach),
            Limit::Targets if degree > 1 && holds => (degree, reach + reach / degree + 1),
            _ => (degree, reach),
        }
    });
    let growing = reach_of(&|degree| degree + 2 > TOP_DEGREE).unwrap_or(2);
    let higher = (TOP_DEGREE + 1..=TOP_DEGREE + 6).filter(|_| limit == Limit::Degrees);
    let higher: Vec<_> = higher
        .take_while(|&degree| target::count(degree, growing, &plan.design.tops()) < 1e5)
        .collect();
    if limit == Limit::Degrees && higher.is_empty() {
        return warning;
    }
    let wider = Search(wider.chain(higher.into_iter().map(|degree| (degree, growing))).collect());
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
