//! Recordings that have labels and no drive.

use super::roles::{Roles, Wanted};
use super::series::Recording;
use crate::basis::family::levels;
use crate::error::{Result, refuse};
use crate::settings::Settings;
use crate::table::limits::MAX_LABELS;
use crate::table::overview::Holds;
use crate::table::{Column, Content, Table, names};

/// What a task calls the labels that the files' names give.
pub const FILE: &str = "file";
/// The files that each class needs for their names to be taken as labels unasked.
const LEAST_FILES: usize = 5;

/// A column of that name, or for [`FILE`] the labels in the names of the files or their folders.
pub fn column(table: &Table, name: &str) -> Result<Column> {
    match table.find(name) {
        Ok(column) => Ok(table.columns[column].clone()),
        Err(error) if !name.eq_ignore_ascii_case(FILE) => Err(error),
        Err(_) => match of_files(table) {
            Some(column) => Ok(column),
            None => refuse!(
                "The names of the files give no classes.";
                "give a file for each sample, with its class as its folder or as a word in its name"
            ),
        },
    }
}

/// Each file's folder, or else its name without digits, less the words that all of them share.
fn of_files(table: &Table) -> Option<Column> {
    let listed = &table.overview.as_ref()?.tables;
    let mut files: Vec<_> = listed.iter().filter(|one| one.holds == Holds::States).collect();
    files.sort_by_key(|file| file.run);
    files.dedup_by_key(|file| file.run);
    (files.len() == table.joins.len() + 1).then_some(())?;
    let parts: Vec<(&str, &str)> =
        files.iter().map(|file| file.title.rsplit_once('/').unwrap_or(("", &file.title))).collect();
    let titles: Vec<String> = if parts.iter().any(|part| part.0 != parts[0].0) {
        parts.iter().map(|part| part.0.rsplit('/').next().unwrap_or_default().to_owned()).collect()
    } else {
        let words: Vec<Vec<String>> = parts.iter().map(|part| names::words(part.1)).collect();
        let is_shared = |word: &&String| words.iter().all(|own| own.contains(word));
        words
            .iter()
            .map(|own| {
                own.iter().filter(|word| !is_shared(word)).cloned().collect::<Vec<_>>().join(" ")
            })
            .collect()
    };
    let mut labels = titles.clone();
    labels.sort_by_cached_key(|label| names::in_order(label));
    labels.dedup();
    let number = |row: usize| {
        let title = &titles[table.joins.partition_point(|&join| join <= row)];
        labels.iter().position(|label| label == title).map_or(f64::NAN, |at| at as f64 + 1.0)
    };
    let column = Column::of_numbers(FILE.into(), (0..table.rows()).map(number).collect());
    (2..=MAX_LABELS).contains(&labels.len()).then_some(Column {
        content: Content::Text,
        labels,
        ..column
    })
}

/// Whether no name or setting tells an input, apart from one of the `labels`.
pub fn is_undriven(table: &Table, settings: &Settings, labels: &[&str]) -> bool {
    let labels: Vec<usize> = labels.iter().filter_map(|name| table.find(name).ok()).collect();
    let is_doubtful =
        |roles: Roles| roles.is_guessed || roles.inputs.iter().all(|input| labels.contains(input));
    settings.input.as_ref().is_none_or(Vec::is_empty)
        && Roles::assign(table, &Wanted::by(settings)).is_ok_and(is_doubtful)
}

/// The name of the labels, if the recording has some and seems to have no input.
pub fn suggested(table: &Table, settings: &Settings) -> Option<String> {
    let has_classes = |column: &&Column| {
        let is_named = names::is_named(
            &column.name,
            &[
                "label", "labels", "class", "classes", "category", "digit", "species", "gesture",
                "activity", "word",
            ],
        );
        (is_named
            || names::words(&column.name) == ["y"]
            || names::words(&column.name) == ["target"])
            && column.values.iter().all(|x| x.is_nan() || x.fract() == 0.0)
            && (2..=MAX_LABELS.min(table.rows() / 10)).contains(&levels(&column.values).len())
    };
    let has_many = |column: &Column| {
        let firsts = [0].iter().chain(&table.joins).map(|&row| column.values[row]);
        levels(&column.values)
            .iter()
            .all(|class| firsts.clone().filter(|own| own == class).count() >= LEAST_FILES)
    };
    let of_files = || of_files(table).filter(has_many).map(|column| column.name);
    let name = table
        .columns
        .iter()
        .find(has_classes)
        .map(|column| column.name.clone())
        .or_else(of_files)?;
    is_undriven(table, settings, &[&name]).then_some(name)
}

/// Its rows as they are, with what was said of its columns. The `spared` ones are no states.
pub fn as_recorded<'a>(
    table: &'a Table,
    settings: &Settings,
    spared: &[&str],
    is_undriven: bool,
) -> Result<(Recording<'a>, [Vec<String>; 2])> {
    let roles =
        Roles::assign(table, &Wanted { tasks: spared, is_undriven, ..Wanted::by(settings) })?;
    roles
        .states
        .iter()
        .try_for_each(|&state| table.columns[state].flaw.clone().map_or(Ok(()), Err))?;
    if roles.states.is_empty() {
        refuse!("No column is left to be a state."; "give at least one column of measurements beside the labels");
    }
    let mut recording = Recording::new(table, &roles);
    recording.keep(settings.rows.as_deref())?;
    Ok((recording, [roles.reasons, roles.dropped]))
}
