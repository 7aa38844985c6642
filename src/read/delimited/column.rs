//! A column while it is read, before it is known to hold numbers or text.

use super::cell::{self, Cell, Marks};
use crate::error::error;
use crate::table::limits::MAX_COLUMNS;
use crate::table::{Column, Content, names};
use crate::text::{counted, shortened};
use std::collections::HashMap;

#[derive(Default)]
pub struct Growing {
    pub values: Vec<f64>,
    texts: usize,
    says_none: bool,
    /// The first text: its line, itself, and whether that line could be a header.
    first_text: Option<(u64, String, bool)>,
    last_text: String,
    /// The rows at which the text differs from the text before.
    changes: Vec<u32>,
    /// The different texts, and each change's place among them, until there are too many.
    labels: Vec<String>,
    known: HashMap<String, usize>,
    places: Vec<u16>,
    /// The rows that have a label, for as long as there are few different ones.
    labelled: Vec<u32>,
    /// The time of day of each change, for as long as every text has one.
    stamps: Vec<f64>,
}

impl Growing {
    pub fn has_text(&self) -> bool {
        self.texts > 0
    }

    /// `among_words` says that the line has no number.
    pub fn push(&mut self, cell: Cell, field: &str, line: u64, among_words: bool) {
        // It is a gap among numbers, and a label among words.
        let is_none = cell == Cell::Gap && field.eq_ignore_ascii_case("none");
        self.says_none |= is_none && field == "none";
        if cell == Cell::Text {
            self.texts += 1;
            self.first_text.get_or_insert_with(|| (line, shortened(field), among_words));
        }
        if (cell == Cell::Text || is_none) && self.last_text != field {
            field.clone_into(&mut self.last_text);
            if self.stamps.len() == self.changes.len() {
                self.stamps.extend(cell::time_of_day(field));
            }
            if self.places.len() == self.changes.len() {
                let next = self.labels.len();
                let place = *self.known.entry(field.to_owned()).or_insert(next);
                self.labels.extend((place == next).then(|| field.to_owned()));
                self.places.extend((place < MAX_COLUMNS).then_some(place as u16));
            }
            self.changes.push(self.values.len() as u32);
        }
        if (cell == Cell::Text || is_none) && self.places.len() == self.changes.len() {
            self.labelled.push(self.values.len() as u32);
        }
        self.values.push(if let Cell::Number(number) = cell { number } else { f64::NAN });
    }

    pub fn finish(mut self, name: String) -> Column {
        self.values.shrink_to_fit();
        let numbers = self.values.iter().filter(|x| x.is_finite()).count();
        let is_ambiguous = self.first_text.as_ref().is_some_and(|(_, text, _)| {
            let marks = [false, true].map(|decimal_comma| Marks { decimal_comma, thousands: true });
            marks.into_iter().any(|marks| Cell::parse(text, marks).is_number())
        });
        // Even a minority of numbers marks a measurement that is being misread, not a label.
        let is_text = self.texts > 20 * numbers || numbers == 0 && self.says_none;
        if is_text && (!is_ambiguous || names::is_time(&name)) {
            let rows = 0..self.values.len() as u32;
            let changed = rows.map(|row| self.changes.partition_point(|&change| change <= row));
            let stamp =
                |changes: usize| changes.checked_sub(1).map_or(f64::NAN, |at| self.stamps[at]);
            let stamps = match self.stamps.len() == self.changes.len() {
                true => changed.clone().map(stamp).collect(),
                false => Vec::new(),
            };
            let has_labels = self.places.len() == self.changes.len();
            // An empty cell continues the text above it, unless the texts change too often for that to be likely.
            let are_mixed = has_labels
                && 10 * self.changes.len() > self.values.len()
                && self.labelled.len() > self.changes.len();
            let values = (0..).zip(changed).map(|(row, changes)| {
                match changes.checked_sub(1).filter(|_| has_labels) {
                    Some(_) if are_mixed && self.labelled.binary_search(&row).is_err() => 0.0,
                    Some(change) => f64::from(self.places[change]) + 1.0,
                    None => changes as f64,
                }
            });
            let (values, labels) =
                (values.collect(), if has_labels { self.labels } else { Vec::new() });
            return Column {
                content: Content::Text,
                stamps,
                labels,
                ..Column::of_numbers(name, values)
            };
        }
        let flaw = self.first_text.map(|(line, text, among_words)| {
            let cause = format!(
                "Line {line}, column “{}”: “{text}” is not a number like those around it ({} in \
                 all).",
                shortened(&name),
                counted(self.texts, "such cell")
            );
            let error = if is_ambiguous {
                error!(
                    "{cause} Its mark may be decimal, or may separate thousands.";
                    Decimal: "set the decimal mark";
                    "write all numbers alike"
                )
            } else if among_words {
                error!(
                    "{cause}";
                    "remove the line";
                    Header: "if it names the columns, set it as the header"
                )
            } else {
                error!(
                    "{cause}";
                    "write a plain number";
                    "leave the cell empty to mark a gap";
                    "ignore the column"
                )
            };
            error.at_line(line).in_column(&name)
        });
        Column { flaw, ..Column::of_numbers(name, self.values) }
    }
}
