//! The last stage: what the growth and the ceiling say of the whole capacity.

use super::convergence::advice;
use crate::estimate::projection::{Projection, Tail, project};
use crate::finding::Warning;
use crate::report::{Convergence, Point, Projected, Report, limit};
use crate::settings::Method;
use crate::text::capacity;

/// The share of the total by which it must be expected to rise for that to be said.
const RISING: f64 = 0.02;

/// `points` are the totals of shorter records, and then of the whole one.
pub fn judge(report: &mut Report, points: Vec<Point>, tail: &Tail) {
    let (rank, interval) = (report.rank as f64, points[points.len() - 1].interval);
    let totals: Vec<f64> = points.iter().map(|point| point.total).collect();
    // The paper's estimator has too much on a short record, so its growth leads nowhere.
    report.projected = (report.method == Method::Fit).then(|| {
        let Projection { mut total, range: [mut low, mut high], bounded } =
            project(&totals, interval, rank, tail);
        if let Some(ceiling) = &report.ceiling {
            total = total.min(ceiling.total.max(report.total));
            (low, high) = (low.min(total), high.min(ceiling.interval[1]).max(total));
        }
        Projected { total, interval: [low, high], bounded }
    });
    let least = (RISING * report.total).max(report.total - interval[0]);
    let rising = report.projected.as_ref().filter(|whole| whole.total - report.total > least);
    let advice = advice(&points, rank, report.method, rising.is_some());
    let warning = rising.filter(|_| report.ceiling.is_none()).map(|whole| {
        let [low, high] = whole.interval.map(capacity);
        let range = match whole.bounded {
            true => format!("probably lies between {low} and {high}"),
            false => format!("may lie anywhere from {low} up to the rank"),
        };
        let message = format!(
            "The total was still rising with the length of the record, so it and its interval \
             cover only the terms that were resolved. The whole capacity {range}. Record a repeat \
             of the same input to measure it."
        );
        Warning::new("total-still-rising", message)
    });
    let place = report.warnings.iter().take_while(|w| !w.code.ends_with("-dropped")).count();
    report.warnings.splice(place..place, warning);
    report.convergence = Some(Convergence { advice, points });
    report.limit = limit::sentence(report);
}
