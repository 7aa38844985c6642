//! Tables one after another, as trials.

use crate::error::{Error, Result, error, refuse};
use crate::memory::Memory;
use crate::table::{Column, Content, Table, limits};
use crate::text::{counted, listed};

/// Adds the rows of the file `name` as a further trial. Columns are matched by name.
pub fn append(whole: &mut Table, mut other: Table, name: &str, memory: Memory) -> Result<()> {
    if whole.columns.is_empty() {
        *whole = other;
        return Ok(());
    }
    let place = |column: &Column| other.columns.iter().position(|c| c.name == column.name);
    let places: Option<Vec<usize>> = whole.columns.iter().map(place).collect();
    let Some(places) = places.filter(|places| places.len() == other.columns.len()) else {
        return Err(unlike(&other, name));
    };
    if whole.hold != other.hold {
        refuse!(
            "{name} has another number of rows for each input value than the first trial.";
            "analyse it apart"
        );
    }
    let rows = whole.rows() + other.rows();
    limits::check_cells(rows as u64, whole.columns.len(), memory.into())?;
    let before = whole.rows();
    whole.joins.extend([0].iter().chain(&other.joins).map(|row| before + row));
    whole.notes.append(&mut other.notes);
    whole.warnings.append(&mut other.warnings);
    for (column, place) in whole.columns.iter_mut().zip(places) {
        let more = &mut other.columns[place];
        share_labels(column, more);
        limits::reserve(&mut column.values, rows)?;
        column.values.extend(std::mem::take(&mut more.values));
        column.stamps.append(&mut more.stamps);
        if column.stamps.len() != rows {
            column.stamps.clear();
        }
        column.flaw = column.flaw.take().or(more.flaw.take());
        match (column.content, more.content) {
            (_, Content::Text) => column.content = Content::Text,
            (Content::Numbers, _) => {}
            _ => column.review(),
        }
    }
    Ok(())
}

/// Numbers the texts of a further trial as the earlier ones are numbered.
fn share_labels(column: &mut Column, more: &mut Column) {
    let are_many = column.labels.len() + more.labels.len() > limits::MAX_COLUMNS;
    if column.labels.is_empty() || more.labels.is_empty() || are_many {
        return column.labels.clear();
    }
    let mut numbers = vec![0.0];
    for label in more.labels.drain(..) {
        let place = column.labels.iter().take_while(|known| **known != label).count();
        column.labels.extend((place == column.labels.len()).then_some(label));
        numbers.push(place as f64 + 1.0);
    }
    more.values.iter_mut().filter(|x| x.is_finite()).for_each(|x| *x = numbers[*x as usize]);
}

/// Why the file `name`, which holds this table, is no further trial.
fn unlike(table: &Table, name: &str) -> Error {
    error!(
        "{name} has {} ({}), which differ from those of the first. Tables that are analysed \
         together as trials need the same columns.",
        counted(table.columns.len(), "column"),
        listed(table.columns.iter().map(|column| &column.name));
        Join: "to put them side by side instead, say how they are joined"
    )
}
