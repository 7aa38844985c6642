//! The tables of one run, made ready and put side by side.

use super::{align, name};
use crate::error::{Result, error};
use crate::memory::Memory;
use crate::numeric::stats;
use crate::read::part::Part;
use crate::read::reading::Join;
use crate::table::{Column, Hint, Table, timeline};
use crate::text::{counted, listed, shortened, significant};

pub fn beside(
    inputs: Vec<Part>,
    others: Vec<Part>,
    join: Option<Join>,
    memory: Memory,
) -> Result<Part> {
    let (count, mut parts) = (inputs.len(), inputs);
    parts.extend(others);
    if parts.len() == 1 {
        return Ok(parts.remove(0));
    }
    if let Some(part) = parts.iter().find(|part| part.may_be_split) {
        let error = error!(
            "It may have one column with decimal commas, or two of whole numbers.";
            Decimal: "set the decimal mark"
        );
        return Err(error.in_file(&part.title));
    }
    drop_numbering(&mut parts);
    parts.iter_mut().for_each(complete);
    let measured: Vec<Vec<usize>> = parts.iter().map(Part::measured).collect();
    let indices = (0..parts.len()).filter(|&index| !measured[index].is_empty());
    let slowest =
        indices.clone().min_by_key(|&i| (parts[i].rows(), measured[i].len())).unwrap_or(0);
    let base = if count > 0 { 0 } else { slowest };
    // An input may be logged several times in each of the states' steps.
    let (steps, rows) = (parts[slowest].rows(), parts[base].rows());
    let is_held = |&column: &usize| {
        let values = parts[base].table.columns[column].values.chunks(rows / steps);
        values.clone().all(|step| step.iter().all(|&x| x == step[0]))
    };
    if rows > steps && rows % steps == 0 && measured[base].iter().all(is_held) {
        parts[base].table.pick(&(0..rows).step_by(rows / steps).map(Some).collect::<Vec<_>>());
    }

    let has_matrix = indices.clone().any(|index| index >= count && measured[index].len() > 1);
    for (index, part) in parts.iter_mut().enumerate() {
        let hint = if index < count {
            (measured[index].len() == 1 || !part.named).then_some(Hint::Input)
        } else {
            (has_matrix && part.width() == 1 && name::is_target(&part.label))
                .then_some(Hint::Target)
        };
        measured[index].iter().for_each(|&column| part.table.columns[column].hint = hint);
    }
    parts[..=base].rotate_right(1);
    let title = listed(parts.iter().map(|part| &part.title));
    Ok(Part { title, ..Part::settled(align::side_by_side(parts, join, memory)?, true) })
}

/// pandas heads a series `0` and two of them `0,1`. Only the other tables' length shows that this is no row.
fn drop_numbering(parts: &mut [Part]) {
    let lengths: Vec<usize> = parts.iter().map(Part::rows).collect();
    for part in parts.iter_mut().filter(|part| !part.named) {
        let (rows, mut columns) = (part.rows(), (0..).zip(&part.table.columns));
        let fits = |steps: usize| {
            lengths.iter().any(|&other| other != rows && other.is_multiple_of(steps))
        };
        if columns.all(|(index, column)| column.values[0] == f64::from(index))
            && fits(rows - 1)
            && !fits(rows)
        {
            part.table.pick(&(1..rows).map(Some).collect::<Vec<_>>());
            let message = format!(
                "The first row of {} was taken for a heading, as pandas writes one. If it holds values, \
                 the delays are off by one: give the columns names.",
                shortened(&part.title)
            );
            part.table.warnings.push(("heading-guessed", message));
        }
    }
}

/// Ends the doubt about a part's layout, and settles what its empty cells and its skipped steps are.
pub fn complete(part: &mut Part) {
    part.remark();
    let filled = fill_counts(&mut part.table);
    part.table.notes.extend(filled.map(|note| format!("{}: {note}", shortened(&part.title))));
    if let Some(message) = timeline::mend(&mut part.table) {
        part.table.warnings.push(("uneven-time", format!("{}: {message}", shortened(&part.title))));
    }
}

/// Where outcomes are counted, one that never came up is often left empty. The rows then add up alike with zeros in
/// those cells, which they would not if anything were missing.
fn fill_counts(table: &mut Table) -> Option<String> {
    let has_gaps = |column: &Column| column.values.iter().any(|x| x.is_nan());
    let is_count = |column: &Column| {
        column.labels.is_empty() && column.values.iter().all(|x| x.is_nan() || *x > 0.0)
    };
    table.columns.iter().any(|column| has_gaps(column) && is_count(column)).then_some(())?;
    let (sparse, mut full): (Vec<usize>, Vec<usize>) = (0..table.columns.len())
        .filter(|&at| is_count(&table.columns[at]))
        .partition(|&at| has_gaps(&table.columns[at]));
    full.retain(|&at| !timeline::is_clock(&table.columns[at]));
    let rows: Vec<usize> =
        (0..table.rows()).filter(|&row| !timeline::is_blank(table, row)).collect();
    // An input at either end may be positive too.
    let total =
        [&full[..], full.get(1..).unwrap_or_default(), &full[..full.len().saturating_sub(1)]]
            .into_iter()
            .find_map(|full| {
                let sum = |&row: &usize| {
                    sparse
                        .iter()
                        .chain(full)
                        .map(|&at| table.columns[at].values[row].max(0.0))
                        .sum::<f64>()
                };
                let [least, most] = stats::extent(rows.iter().map(sum));
                let is_varied = sparse
                    .iter()
                    .any(|&at| stats::Spread::of_slice(&table.columns[at].values).is_some());
                (is_varied && most - least < 1e-5 * most).then_some(most)
            })?;
    let mut count = 0;
    for column in sparse {
        let column = &mut table.columns[column];
        for &row in &rows {
            count += usize::from(column.values[row].is_nan());
            column.values[row] = column.values[row].max(0.0);
        }
        column.review();
    }
    (count > 0).then(|| {
        format!(
            "{} count as 0, since every row then adds up to {}.",
            counted(count, "empty cell"),
            significant(total, 5)
        )
    })
}
