//! CSV. Numbers keep every digit.

use super::schema::{Report, Term};
use super::scores::{Score, Scores};
use super::split::TOO_FINE;
use crate::basis::target::Factor;
use crate::text::printable;
use std::fmt::Write as _;
use std::io::{Result, Write};

/// Text that a spreadsheet would run as a formula gets a quote mark, which it then hides.
fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@'])
        && !text.parse().is_ok_and(f64::is_finite);
    printable(&if is_formula { format!("'{text}") } else { text.into() })
}

/// A spreadsheet that is set to semicolons would start a new cell, and perhaps a formula, at one.
/// Naming it as the comment mark has every cell that holds one quoted.
fn writer(out: &mut dyn Write) -> csv::Writer<&mut dyn Write> {
    csv::WriterBuilder::new().comment(Some(b';')).from_writer(out)
}

/// Keeps the kind of the error, so that a closed pipe can be told from a full disk.
fn plain(error: csv::Error) -> std::io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => std::io::ErrorKind::InvalidData.into(),
    }
}

/// The first row names the columns.
pub fn rows(out: &mut dyn Write, rows: impl IntoIterator<Item = Vec<String>>) -> Result<()> {
    let mut writer = writer(out);
    for row in rows {
        writer.write_record(row.iter().map(|cell| inert(cell))).map_err(plain)?;
    }
    writer.flush()
}

pub fn number(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| format!("{value:?}"))
}

pub fn with_ends(value: Option<f64>, ends: Option<[f64; 2]>) -> [String; 3] {
    [value, ends.map(|ends| ends[0]), ends.map(|ends| ends[1])].map(number)
}

pub fn series(out: &mut dyn Write, columns: &[(String, Vec<f64>)]) -> Result<()> {
    rows(out, [columns.iter().map(|column| column.0.clone()).collect()])?;
    let (mut writer, mut cell) = (writer(out), String::new());
    for row in 0..columns[0].1.len() {
        for (_, values) in columns {
            cell.clear();
            write!(cell, "{:?}", values[row]).expect("writing to a string");
            writer.write_field(&cell).map_err(plain)?;
        }
        writer.write_record(None::<&str>).map_err(plain)?;
    }
    writer.flush()
}

/// The rank, the totals with their intervals, and the causes of the rest.
pub fn totals(out: &mut dyn Write, report: &Report) -> Result<()> {
    let mut all = vec![
        ("rank".to_owned(), report.rank as f64, None),
        ("resolved".into(), report.total, report.total_interval),
    ];
    all.extend(report.best().map(|whole| ("whole".into(), whole.total, Some(whole.interval))));
    all.extend(report.projected.iter().map(|p| ("projected".into(), p.total, Some(p.interval))));
    all.extend(report.ceiling.iter().map(|c| ("ceiling".into(), c.total, Some(c.interval))));
    all.extend(report.best().map(|_| (TOO_FINE.to_lowercase(), report.too_fine(), None)));
    all.extend(
        report.causes().iter().map(|rest| (rest.cause.name().to_lowercase(), rest.amount, None)),
    );
    for share in &report.by_degree {
        let name = format!("whole of degree {}", share.degree);
        all.extend(share.whole.map(|whole| (name, whole.capacity, Some(whole.interval))));
    }
    for paired in report.paired.iter() {
        all.push(("odd".into(), paired.odd, Some(paired.odd_interval)));
        all.push(("even".into(), paired.even, Some(paired.even_interval)));
    }
    for mean in report.ceiling.iter().flat_map(|ceiling| &ceiling.averaging) {
        let name = format!("ceiling of {} averaged", mean.repeats);
        all.push((name, mean.total, Some(mean.interval)));
    }
    let head = ["quantity", "capacity", "low", "high"].map(String::from).into();
    let row =
        |(name, value, ends)| [name].into_iter().chain(with_ends(Some(value), ends)).collect();
    rows(out, [head].into_iter().chain(all.into_iter().map(row)))
}

/// A row for each task that has a result.
pub fn scores(out: &mut dyn Write, scores: &Scores) -> Result<()> {
    let head =
        ["task", "nmse", "low", "high", "nrmse", "baseline_nmse", "predicted_nmse", "accuracy"];
    let row = |score: &Score| {
        let rest =
            [Some(score.nrmse), Some(score.baseline_nmse), score.predicted_nmse, score.accuracy];
        [score.name.clone()]
            .into_iter()
            .chain(with_ends(Some(score.nmse), Some(score.interval)))
            .chain(rest.map(number))
            .collect()
    };
    rows(out, [head.map(String::from).into()].into_iter().chain(scores.tasks.iter().map(row)))
}

pub fn terms(out: &mut dyn Write, report: &Report) -> Result<()> {
    let head =
        ["term", "degree", "longest_delay", "frequency", "capacity", "low", "high", "main_state"];
    let factor = |factor: &Factor| {
        format!("P{}({}[t-{}])", factor.degree, report.inputs[factor.input], factor.delay)
    };
    let row = |term: &Term| {
        let (name, product) =
            (term.factors.iter().map(factor).collect::<Vec<_>>().join("*"), term.product());
        let mut row = vec![
            name,
            product.degree().to_string(),
            product.reach().to_string(),
            number(Some(term.frequency)),
        ];
        row.extend(with_ends(Some(term.capacity), term.interval));
        row.push(
            term.suppliers.first().map_or(String::new(), |main| report.states[main.state].clone()),
        );
        row
    };
    rows(out, [head.map(String::from).into()].into_iter().chain(report.terms.iter().map(row)))
}
