//! A sweep as CSV.

use super::bars::{Bars, Subject};
use crate::report::tables::{number, rows, with_ends};
use std::io::{Result, Write};

/// A row for each bar, with means over its seeds.
pub fn write(out: &mut dyn Write, sweep: &Bars) -> Result<()> {
    let shares = sweep.bars.iter().flat_map(|bar| &bar.runs).flat_map(|run| &run.states.by_degree);
    let degrees = 1..=shares.map(|share| share.degree).max().unwrap_or(0);
    let mut head: Vec<String> =
        ["value", "runs", "failed", "rank", "total", "low", "high", "nrmse"]
            .map(String::from)
            .into();
    head.extend(degrees.clone().map(|degree| format!("degree_{degree}")));
    for name in ["projected", "ceiling"] {
        head.extend(["", "_low", "_high"].map(|end| format!("{name}{end}")));
    }
    let body = sweep.bars.iter().map(|bar| {
        let total = bar.total(Subject::States);
        let mut row =
            vec![bar.label.clone(), bar.runs.len().to_string(), bar.failures.len().to_string()];
        row.push(number(total.map(|_| bar.mean(Subject::States, |run| run.rank as f64))));
        row.extend(with_ends(total.map(|total| total.0), total.and_then(|total| total.1)));
        row.push(number(bar.error().map(|error| error.0)));
        row.extend(degrees.clone().map(|degree| number(total.map(|_| bar.degree(degree)))));
        for amount in [bar.projected(), bar.amount(|run| run.ceiling)] {
            row.extend(with_ends(
                amount.map(|amount| amount.0),
                amount.and_then(|amount| amount.1),
            ));
        }
        row
    });
    rows(out, [head].into_iter().chain(body))
}
