//! A sweep as CSV.

use super::bars::{Bars, Subject};
use super::grid::Grid;
use super::measure::Measure;
use super::ranking::Ranking;
use crate::report::tables::{number, rows, with_ends};
use crate::table::names::made_unique;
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
    head.extend(
        ["nonlinear", "whole", "whole_low", "whole_high", "standing", "warnings"].map(String::from),
    );
    let grid = Grid::of(sweep);
    head.extend(sweep.parameters.iter().cloned());
    let ranking =
        Measure::available(sweep).first().and_then(|&measure| Ranking::of(sweep, measure));
    let body = sweep.bars.iter().enumerate().map(|(index, bar)| {
        let total = bar.total(Subject::States);
        let mut row =
            vec![bar.label.clone(), bar.runs.len().to_string(), bar.failures.len().to_string()];
        row.push(number(total.map(|_| bar.mean(Subject::States, |run| run.rank as f64))));
        row.extend(with_ends(total.map(|total| total.0), total.and_then(|total| total.1)));
        row.push(number(bar.error().map(|error| error.0)));
        row.extend(degrees.clone().map(|degree| number(total.map(|_| bar.degree(degree)))));
        let amount = |measure: Measure| {
            measure
                .of(bar)
                .map_or_else(Default::default, |(value, ends)| with_ends(Some(value), ends))
        };
        row.extend([Measure::Projected, Measure::Ceiling].into_iter().flat_map(amount));
        row.push(number(Measure::Nonlinear.of(bar).map(|nonlinear| nonlinear.0)));
        row.extend(amount(Measure::Whole));
        row.push(match &ranking {
            Some(ranking) if ranking.best == index => "best".into(),
            Some(ranking) if ranking.ties.contains(&index) => "tied".into(),
            _ => String::new(),
        });
        row.push(bar.doubts().join(" "));
        row.extend(
            grid.dimensions
                .iter()
                .map(|d| d.level(index).map_or(String::new(), |level| level.text.clone())),
        );
        row
    });
    rows(out, [made_unique(head, "column")].into_iter().chain(body))
}
