//! A table that lists a study's files with their parameters.

use crate::input;
use crate::naming::dimension::is_grouped;
use crate::naming::{base, stem};
use crate::table::names::{self, REPEAT};
use std::collections::HashMap;

/// The lines within which a list must name its first file.
const OPENING: usize = 30;
/// Columns that would keep repeats apart.
const ASIDES: [&str; 9] =
    ["note", "notes", "comment", "comments", "remark", "remarks", "date", "timestamp", "operator"];

/// Finds files by their path, their name or that without its extension.
pub struct Index(HashMap<String, Option<usize>>);

impl Index {
    pub fn of(paths: &[&str]) -> Self {
        let mut keys = HashMap::new();
        for (place, path) in paths.iter().enumerate() {
            let path = path.to_lowercase();
            for start in [0].into_iter().chain(path.match_indices('/').map(|slash| slash.0 + 1)) {
                for key in [&path[start..], stem(&path[start..])] {
                    let owner = keys.entry(key.to_owned()).or_insert(Some(place));
                    *owner = owner.filter(|&owner| owner == place);
                }
            }
        }
        keys.retain(|key, _| key.parse::<f64>().is_err());
        Self(keys)
    }

    fn find(&self, cell: &str) -> Option<usize> {
        let path = cell.trim().to_lowercase().replace('\\', "/");
        let mut starts = [0].into_iter().chain(path.match_indices('/').map(|slash| slash.0 + 1));
        starts.find_map(|start| *self.0.get(&path[start..])?)
    }
}

pub struct Entry {
    pub file: usize,
    /// The file of its input, if the list names one.
    pub input: Option<usize>,
    pub pairs: Vec<(String, String)>,
}

#[derive(Default)]
pub struct Manifest {
    pub entries: Vec<Entry>,
    /// What it lists beyond the files that there are.
    pub absent: Vec<String>,
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Vec<String>> {
    let mut builder = csv::ReaderBuilder::new();
    let reader =
        builder.has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let rows = reader.into_records().flatten().map(|row| row.iter().map(names::of_field).collect());
    rows.filter(|row: &Vec<String>| row.iter().any(|cell| !cell.is_empty()))
}

/// `None` unless the text is such a list.
pub fn read(text: &str, files: &Index) -> Option<Manifest> {
    let names_files =
        |row: Vec<String>| row.len() > 1 && row.iter().any(|cell| files.find(cell).is_some());
    let separator = [b'\t', b';', b',']
        .into_iter()
        .find(|&mark| rows(text, mark).take(OPENING).any(names_files))?;
    let rows: Vec<Vec<String>> = rows(text, separator).collect();
    let file = |row: &[String], column: usize| files.find(row.get(column)?);
    let count = |column: usize| {
        let mut found: Vec<usize> = rows.iter().filter_map(|row| file(row, column)).collect();
        found.sort_unstable();
        found.dedup();
        found.len()
    };
    let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
    let first = rows.iter().position(|row| row.iter().any(|cell| files.find(cell).is_some()))?;
    let width = rows[first].len().min(100);
    let is_heading = |&row: &usize| {
        filled(&rows[row]) > 1 && !rows[row].iter().any(|cell| cell.parse::<f64>().is_ok())
    };
    let heading = (0..first).filter(is_heading).rev().max_by_key(|&row| filled(&rows[row]));
    let title =
        |column: usize| heading.and_then(|row| rows[row].get(column)).cloned().unwrap_or_default();
    let titles = names::made_unique((0..width).map(title).collect(), "column");
    let inputs = (0..width).find(|&column| count(column) > 0 && input::is_called(&titles[column]));
    let own = (0..width)
        .filter(|&column| Some(column) != inputs)
        .rev()
        .max_by_key(|&column| count(column))?;
    let body = &rows[heading.map_or(first, |row| row + 1)..];
    // A recording's preamble may name a file or two.
    (count(own) > 1 && 20 * count(own) > body.len()).then_some(())?;

    let is_parameter = |&column: &usize| {
        let is_repeat =
            matches!(&names::words(&titles[column])[..], [word] if REPEAT.contains(&&word[..]));
        // pandas numbers its rows under an empty heading.
        (heading.is_none() || !title(column).is_empty())
            && column != own
            && Some(column) != inputs
            && !is_repeat
            && !names::is_named(&titles[column], &ASIDES)
    };
    let mut manifest = Manifest::default();
    for row in body {
        let pair = |column: usize| {
            let cell = row.get(column).filter(|cell| !cell.is_empty())?;
            // Whoever writes decimal commas seldom separates with them.
            let is_large = separator == b','
                && is_grouped(cell.split('.').next()?.trim_start_matches('-'), ',');
            Some(with_unit(
                &titles[column],
                &if is_large { cell.replace(',', "") } else { cell.clone() },
            ))
        };
        match file(row, own) {
            Some(found) => manifest.entries.push(Entry {
                file: found,
                input: inputs.and_then(|column| file(row, column)),
                pairs: (0..width).filter(is_parameter).filter_map(pair).collect(),
            }),
            None => manifest
                .absent
                .extend(row.get(own).filter(|cell| !cell.is_empty()).map(|cell| base(cell).into())),
        }
    }
    Some(manifest)
}

/// Moves the unit of a heading such as `bias (V)` to the value.
fn with_unit(title: &str, value: &str) -> (String, String) {
    let split = title.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let is_bare = value.ends_with(|c: char| c.is_ascii_digit());
    match split.filter(|(name, unit)| {
        !name.trim().is_empty() && unit.chars().all(crate::naming::dimension::is_unit_letter)
    }) {
        Some((name, unit)) if is_bare => (name.trim().into(), format!("{value} {unit}")),
        Some((name, _)) => (name.trim().into(), value.into()),
        None => (title.into(), value.into()),
    }
}
