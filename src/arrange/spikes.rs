//! Lists of spikes among the tables, and their stimulus.

use super::about::{About, Source};
use super::events::{Events, filled, without_blanks};
use super::{name, trials};
use crate::error::Result;
use crate::memory::Memory;
use crate::read::delimited::header;
use crate::read::part::Part;
use crate::read::reader::Tables;
use crate::read::reading::Reading;
use crate::table::{Column, Content, Table, names};

/// The list of spikes and its stimulus, if that is what the `tables` are.
pub fn experiment<'a>(tables: &'a [About], reading: &Reading) -> Option<[&'a About; 2]> {
    let [a, b] = tables else { return None };
    let is_pair = |[spikes, other]: &[&About; 2]| {
        spikes.events.is_list && other.events.is_stimulus && spikes.rows != other.rows
    };
    // Uneven times alone could be either.
    let pair = [[a, b], [b, a]]
        .into_iter()
        .filter(is_pair)
        .max_by_key(|[spikes, other]| (other.width > 1, spikes.rows));
    pair.filter(|_| reading.join.is_none() && !reading.is_of_trace())
}

/// The `tables`, with one in place of those in each file that have the spike times of several units, each in a cell
/// or a column of its own.
pub fn gathered(tables: Vec<About>) -> Vec<About> {
    let of_file = |file: &[About]| {
        let has_partner = |about: &About| {
            file.iter().any(|other| other.rows == about.rows && !other.events.are_times)
        };
        let is_sure = |about: &About| about.events.has_train && !has_partner(about);
        let sure = file.iter().find(|about| is_sure(about))?;
        let is_unit = |about: &About| {
            about.events.are_times && (about.family() == sure.family() || is_sure(about))
        };
        let (units, mut others): (Vec<_>, Vec<_>) = file.iter().cloned().partition(is_unit);
        (if sure.width > 1 { sure.events.is_ragged } else { units.len() > 1 }).then_some(())?;
        others.push(About {
            source: Source::Units(units.iter().map(|about| about.given).collect()),
            title: sure.file_name.clone(),
            label: name::bare(&sure.label),
            rows: units.iter().map(|about| about.rows * about.width).sum(),
            events: Events { is_list: true, ..Events::default() },
            ..sure.clone()
        });
        Some(others)
    };
    tables
        .chunk_by(|a, b| a.file == b.file)
        .flat_map(|file| of_file(file).unwrap_or_else(|| file.to_vec()))
        .collect()
}

/// A table with a row for each event.
pub fn listed(about: &About, parts: &[Part]) -> Table {
    let Source::Units(units) = &about.source else {
        return without_blanks(parts[about.given].table.clone());
    };
    let (mut times, mut numbers, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    let mut unit = String::new();
    for mut part in units.iter().map(|&index| parts[index].clone()) {
        part.name_by_label();
        for column in &part.table.columns {
            labels.push(column.name.clone());
            times.extend(filled(column));
            numbers.resize(times.len(), labels.len() as f64);
            unit = names::unit_of_time(&column.name).map_or(unit, |(unit, _)| format!(" [{unit}]"));
        }
    }
    let owners =
        Column { content: Content::Text, labels, ..Column::of_numbers("unit".into(), numbers) };
    Table {
        columns: vec![Column::of_numbers(format!("spikes{unit}"), times), owners],
        ..Table::default()
    }
}

/// The one table of a file that is known to hold events. Times and their labels or amplitudes may be arrays apart.
pub fn table(tables: Tables, memory: Memory) -> Result<Table> {
    let (file, reading) = (tables.files[0].clone(), Reading::default());
    let abouts = gathered(About::all(&tables, (&reading).into()));
    let table = match abouts
        .iter()
        .find(|about| abouts.len() == 1 || matches!(about.source, Source::Units(_)))
    {
        Some(about) => listed(about, &tables.parts),
        None => {
            let (mut whole, mut parts) = (Table::default(), tables.parts);
            let longest = parts.iter().map(Part::rows).max().unwrap_or(0);
            let are_apart = parts.iter().all(|part| part.width() == 1);
            for part in parts
                .iter_mut()
                .filter(|part| part.rows() == longest || !are_apart && part.width() > 1)
            {
                match are_apart {
                    true => {
                        part.name_by_label();
                        whole.columns.append(&mut part.table.columns);
                    }
                    false => trials::append(
                        &mut whole,
                        std::mem::take(&mut part.table),
                        &part.title,
                        memory,
                    )?,
                }
            }
            without_blanks(whole)
        }
    };
    if table.rows() == 0 { Err(header::no_numbers().in_file(&file)) } else { Ok(table) }
}
