//! The charts that the command writes, with their files' names.

use super::Chart;
use super::sweep::SweepChart;
use crate::analysis::report::Report;
use crate::analysis::sweep::{Subject, Sweep};

/// Those that have nothing to show are among them.
pub fn catalogue(report: &Report) -> Vec<(String, Chart)> {
    let always = [
        ("total", Chart::Total),
        ("degrees", Chart::Degrees),
        ("memory", Chart::Memory { linear: true }),
        ("memory-all-degrees", Chart::Memory { linear: false }),
        ("traces", Chart::Traces),
        ("largest-term", Chart::Term { term: 0 }),
        ("first-state-rebuilt", Chart::Rebuilt { state: 0 }),
        ("channels-lost", Chart::Channels { alone: false, degree: None }),
        ("channels-alone", Chart::Channels { alone: true, degree: None }),
        ("channels-added", Chart::Growth),
        ("convergence", Chart::Convergence),
        ("singular-values", Chart::Singular),
        ("echo", Chart::Echo),
        ("temporal-memory", Chart::Rhythms),
        ("spectrum", Chart::Spectrum { term: 0 }),
        ("removed", Chart::Removed),
        ("readouts", Chart::Readouts),
        ("readouts-at-work", Chart::Recovery),
        ("task-needs", Chart::Needs),
        ("task-output", Chart::Trained),
    ];
    let mut charts: Vec<_> = always.map(|(name, chart)| (name.to_owned(), chart)).into();
    let inputs = report.inputs.len();
    charts.extend((inputs > 1).then(|| ("inputs".into(), Chart::Inputs)));
    let oscillates =
        report.temporal.as_ref().is_some_and(|temporal| !temporal.oscillations.is_empty());
    charts.extend(oscillates.then(|| ("phase-plane".into(), Chart::Phase { frame: 60 })));
    for input in 0..inputs {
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
        charts.extend((input..inputs).map(pair));
    }
    charts
}

pub fn sweep_catalogue(sweep: &Sweep) -> Vec<(&'static str, SweepChart)> {
    let stacks = |of, terms| SweepChart::Stacks { of, terms };
    let mut charts = vec![
        ("sweep-degrees", stacks(Subject::States, false)),
        ("sweep-terms", stacks(Subject::States, true)),
    ];
    if sweep.bars.iter().any(|bar| bar.error().is_some()) {
        charts.extend([
            ("sweep-errors", SweepChart::Errors),
            ("sweep-output", stacks(Subject::Output, true)),
        ]);
    }
    charts
}
