//! Scores and sweeps as text.

use crate::report::Scores;
use crate::study::bars::{Bars, Subject};
use crate::study::measure::Measure;
use crate::text::{capacity, printable, significant};
use std::io::{self, Write};

const DEGREES_SHOWN: usize = 5;

pub fn scores(out: &mut dyn Write, scores: &Scores) -> io::Result<()> {
    writeln!(out, "{}", scores.summary)?;
    super::print::repairs(out, &scores.repairs)?;
    writeln!(out)?;
    writeln!(out, "      NMSE  95% interval            Baseline  Polynomial  Foretold  Task")?;
    for score in &scores.tasks {
        let [nmse, baseline] = [score.nmse, score.baseline_nmse].map(capacity);
        let (ends, predicted) =
            (score.interval.map(capacity).join(" to "), score.predicted_nmse.map(capacity));
        let accuracy = score.accuracy.map(|share| format!(", {:.1}% right", 100.0 * share));
        let outcome =
            if score.beats_baseline == Some(false) { " (the filter is better)" } else { "" };
        let valid = score.valid_time.map(|steps| format!(", valid for {steps} steps"));
        let polynomial = score.polynomial_nmse.map(capacity);
        let [predicted, accuracy, valid, polynomial] =
            [predicted, accuracy, valid, polynomial].map(Option::unwrap_or_default);
        writeln!(
            out,
            "{nmse:>10}  {ends:<22}{baseline:>10}{polynomial:>12}{predicted:>10}  {}{accuracy}{valid}{outcome}",
            printable(&score.name)
        )?;
    }
    for (classes, confusion) in
        scores.tasks.iter().filter_map(|score| score.classes.as_ref().zip(score.confusion.as_ref()))
    {
        writeln!(out, "\nEach true class, and how often it was given each class in this order:")?;
        for (class, counts) in classes.iter().zip(confusion) {
            let counts: String = counts.iter().map(|count| format!("{count:>6}")).collect();
            writeln!(out, "{:>16.16}{counts}", printable(class))?;
        }
    }
    let metrics = &scores.metrics;
    if metrics.memory.is_empty() {
        writeln!(out)?;
        return scores.notes.iter().try_for_each(|note| writeln!(out, "{}", printable(note)));
    }
    writeln!(out, "\nMemory capacity      {}", capacity(metrics.memory_capacity))?;
    writeln!(out, "Kernel rank          {} of {}", metrics.kernel_rank, scores.states.len())?;
    metrics
        .generalisation_rank
        .iter()
        .try_for_each(|rank| writeln!(out, "Generalisation rank  {rank}"))?;
    writeln!(out, "Nonlinearity         {}\n", capacity(metrics.nonlinearity))?;
    scores.notes.iter().try_for_each(|note| writeln!(out, "{}", printable(note)))
}

pub fn sweep(out: &mut dyn Write, sweep: &Bars, epilogue: &[String]) -> io::Result<()> {
    let runs = sweep.bars.iter().flat_map(|bar| &bar.runs);
    let found =
        runs.clone().flat_map(|run| &run.states.by_degree).filter(|share| share.capacity > 0.0);
    let degrees = 1..=found.map(|share| share.degree).max().unwrap_or(1).min(DEGREES_SHOWN);
    let several = sweep.bars.iter().any(|bar| bar.runs.len() + bar.failures.len() > 1);
    let ends = if several { "Range over seeds" } else { "95% interval" };
    let mut head: Vec<String> =
        [&sweep.axis, "Runs", "Rank", "Total", ends].map(String::from).into();
    head.extend(degrees.clone().map(|degree| format!("Degree {degree}")));
    head.extend(runs.clone().any(|run| run.task.is_some()).then(|| "NRMSE".into()));
    let is_judged = sweep.bars.iter().any(|bar| Measure::Whole.of(bar).is_some());
    head.extend(["Whole", "Its range"].map(String::from).into_iter().filter(|_| is_judged));
    let mut rows = vec![head];
    for bar in &sweep.bars {
        let mut row = vec![
            printable(&bar.label),
            format!("{}/{}", bar.runs.len(), bar.runs.len() + bar.failures.len()),
        ];
        if let Some((total, ends)) = bar.total(Subject::States) {
            let rank = significant(bar.mean(Subject::States, |run| run.rank as f64), 4);
            row.extend([
                rank,
                capacity(total),
                ends.map_or(String::new(), |ends| ends.map(capacity).join(" to ")),
            ]);
            row.extend(degrees.clone().map(|degree| format!("{:.3}", bar.degree(degree))));
            row.extend(bar.error().map(|(error, _)| format!("{error:.3}")));
            if let Some((whole, Some(ends))) = Measure::Whole.of(bar) {
                row.extend([capacity(whole), ends.map(capacity).join(" to ")]);
            }
        }
        rows.push(row);
    }
    let width = |column: usize| {
        rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max().unwrap_or(0)
    };
    rows.iter().try_for_each(|row| {
        let cells =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:>0$}", width(column)));
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  "))
    })?;
    epilogue.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
}
