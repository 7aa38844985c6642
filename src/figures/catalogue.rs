//! The charts that the command writes, with their files' names.

use super::Chart;
use super::sweep::SweepChart;
use crate::report::Report;
use crate::study::bars::{Bars, Subject};
use crate::study::grid::Grid;
use crate::study::measure::Measure;
use crate::study::ranking::best_layer;
use crate::table::limits::MAX_INPUTS;
use std::collections::BTreeSet;

/// Those that have nothing to show are among them.
pub fn catalogue(report: &Report) -> Vec<(String, Chart)> {
    let oscillates =
        report.temporal.as_ref().is_some_and(|temporal| !temporal.oscillations.is_empty());
    charts(report.inputs.len(), oscillates)
}

/// Every name that [`catalogue`] can give.
pub fn names() -> Vec<String> {
    let all = [1, MAX_INPUTS].into_iter().flat_map(|inputs| charts(inputs, true));
    all.map(|chart| chart.0).collect::<BTreeSet<_>>().into_iter().collect()
}

fn charts(inputs: usize, oscillates: bool) -> Vec<(String, Chart)> {
    let always = [
        ("total", Chart::Total),
        ("degrees", Chart::Degrees),
        ("memory", Chart::Memory { linear: true }),
        ("memory-all-degrees", Chart::Memory { linear: false }),
        ("pairs-of-inputs", Chart::Interactions),
        ("first-state-surface", Chart::Surface { state: 0 }),
        ("traces", Chart::Traces),
        ("largest-term", Chart::Term { term: 0 }),
        ("first-state-rebuilt", Chart::Rebuilt { state: 0 }),
        ("channels-lost", Chart::Channels { alone: false, degree: None }),
        ("channels-alone", Chart::Channels { alone: true, degree: None }),
        ("channels-added", Chart::Growth),
        ("convergence", Chart::Convergence),
        ("singular-values", Chart::Singular),
        ("repairs", Chart::Record),
        ("echo", Chart::Echo),
        ("signal-to-noise", Chart::Ratios),
        ("eigentasks", Chart::Eigentasks),
        ("averaging", Chart::Averaging),
        ("temporal-memory", Chart::Rhythms),
        ("spectrum", Chart::Spectrum { term: 0 }),
        ("removed", Chart::Removed),
        ("readouts", Chart::Readouts),
        ("readouts-at-work", Chart::Recovery),
        ("task-needs", Chart::Needs),
        ("task-output", Chart::Trained),
    ];
    let mut charts: Vec<_> = always.map(|(name, chart)| (name.to_owned(), chart)).into();
    charts.extend((inputs > 1).then(|| ("inputs".into(), Chart::Inputs)));
    charts.extend(oscillates.then(|| ("phase-plane".into(), Chart::Phase { frame: 60 })));
    for input in 0..inputs.min(MAX_INPUTS) {
        let number =
            |input: usize| if inputs > 1 { format!("-{}", input + 1) } else { String::new() };
        charts.push((format!("histogram{}", number(input)), Chart::Histogram { input }));
        charts
            .push((format!("autocorrelation{}", number(input)), Chart::Autocorrelation { input }));
        let pair = |second| {
            (
                format!("second-order{}{}", number(input), number(second)),
                Chart::Pairs { first: input, second },
            )
        };
        charts.extend((input..inputs.min(MAX_INPUTS)).map(pair));
    }
    charts
}

/// The last two need a task.
const OF_SWEEPS: [(&str, SweepChart); 4] = [
    ("sweep-degrees", SweepChart::Stacks { of: Subject::States, terms: false }),
    ("sweep-terms", SweepChart::Stacks { of: Subject::States, terms: true }),
    ("sweep-errors", SweepChart::Errors),
    ("sweep-output", SweepChart::Stacks { of: Subject::Output, terms: true }),
];

/// Each figure has a plot, and with two parameters a heat map. They are drawn against the `axes`, if any are
/// given.
pub fn sweep_catalogue(sweep: &Bars, axes: &[usize]) -> Vec<(String, SweepChart)> {
    let stacks =
        &OF_SWEEPS[..if sweep.bars.iter().any(|bar| bar.error().is_some()) { 4 } else { 2 }];
    let mut charts: Vec<_> = stacks.iter().map(|&(name, chart)| (name.into(), chart)).collect();
    let grid = Grid::of(sweep);
    let (x, y) = if axes.is_empty() {
        grid.usual_axes()
    } else {
        (axes.first().copied(), axes.get(1).copied())
    };
    for measure in Measure::available(sweep) {
        let [plot, map] = measure_names(measure);
        charts.push((plot, SweepChart::Curves { measure, x }));
        if let Some((x, y)) = x.zip(y) {
            let layer = best_layer(&grid, measure, &[x, y]);
            charts.push((map, SweepChart::Map { measure, x, y, layer }));
        }
    }
    charts
}

fn measure_names(measure: Measure) -> [String; 2] {
    ["plot", "map"].map(|kind| format!("{kind}-{}", measure.name()))
}

/// Every name that [`sweep_catalogue`] can give.
pub fn sweep_names() -> Vec<String> {
    OF_SWEEPS
        .iter()
        .map(|chart| chart.0.to_owned())
        .chain(Measure::all().flat_map(measure_names))
        .collect()
}
