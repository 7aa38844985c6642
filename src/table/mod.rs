//! From a file's bytes to a recording: reading, the columns' roles, and preparation.

mod align;
mod array;
mod cell;
mod channels;
mod decode;
mod dialect;
#[cfg(not(target_arch = "wasm32"))]
pub mod formats;
mod growing;
mod header;
pub mod infer;
pub mod innovations;
mod join;
pub mod limits;
mod part;
pub mod read;
pub mod reading;
pub mod recording;
pub mod roles;
mod rows;
pub mod serial;
pub mod signature;
pub mod spikes;
mod text;
pub mod timeline;
pub mod trends;

use crate::error::{Error, Result, refuse};
use crate::numeric::stats::Spread;
use crate::text::{counted, listed, shortened};
use serde::Serialize;
use tsify::Tsify;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub enum Content {
    Numbers,
    Constant,
    Text,
    Empty,
}

/// What a column is, going by the file or array that it came from.
#[derive(Clone, Copy, PartialEq)]
pub enum Hint {
    Input,
    Target,
}

pub struct Column {
    /// Unique within its table.
    pub name: String,
    pub content: Content,
    /// NaN marks a gap. In a text column the value counts the changes of text so far.
    pub values: Vec<f64>,
    /// Why a column of numbers cannot be used: the first cell that is not one.
    pub flaw: Option<String>,
    /// If it holds written times: their seconds since midnight.
    stamps: Vec<f64>,
    hint: Option<Hint>,
}

impl Column {
    pub fn of_numbers(name: String, values: Vec<f64>) -> Self {
        let (content, flaw, stamps, hint) = (Content::Empty, None, Vec::new(), None);
        let mut column = Self { name, content, values, flaw, stamps, hint };
        column.review();
        column
    }

    /// Brings its content up to date with its values.
    fn review(&mut self) {
        self.content = match Spread::of_slice(&self.values) {
            _ if self.content == Content::Text => Content::Text,
            Some(_) => Content::Numbers,
            None if self.values.iter().any(|x| x.is_finite()) => Content::Constant,
            None => Content::Empty,
        };
    }
}

#[derive(Default)]
pub struct Table {
    pub columns: Vec<Column>,
    /// The rows at which another file begins.
    pub joins: Vec<usize>,
    /// How the files were read, where that is not plain.
    pub notes: Vec<String>,
    /// What was left out or is in doubt, by a warning's code and message.
    pub warnings: Vec<(&'static str, String)>,
    /// The names of the files' arrays and sheets, whether or not they were used.
    pub contents: Vec<String>,
    /// If the states were sampled faster than the input: the rows for each input value.
    pub hold: Option<usize>,
    /// If it holds spike counts: the first moments of what they were made from.
    pub glimpse: Option<spikes::Glimpse>,
}

impl Table {
    pub fn of_numbers(columns: Vec<(String, Vec<f64>)>) -> Self {
        let columns = columns.into_iter().map(|(name, values)| Column::of_numbers(name, values));
        Self { columns: columns.collect(), ..Self::default() }
    }

    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    pub fn names(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&index| self.columns[index].name.clone()).collect()
    }

    /// A column by its name, its number from 1, or its name in another letter case.
    pub fn find(&self, key: &str) -> Result<usize> {
        let (key, count) = (key.trim(), self.columns.len());
        let mut alike = (0..count).filter(|&i| self.columns[i].name.eq_ignore_ascii_case(key));
        let found = (self.columns.iter().position(|column| column.name == key))
            .or_else(|| key.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < count))
            .or_else(|| alike.next().filter(|_| alike.next().is_none()));
        let Some(index) = found else {
            let names = listed(self.columns.iter().map(|column| &column.name));
            let key = shortened(key);
            refuse!(
                "There is no column “{key}”. Give a name ({names}) or a number from 1 to {count}."
            );
        };
        Ok(index)
    }

    /// Keeps these rows, in this order. `None` is a row of gaps.
    fn pick(&mut self, rows: &[Option<usize>]) {
        if rows.iter().copied().eq((0..self.rows()).map(Some)) {
            return;
        }
        let series = self.columns.iter_mut().flat_map(|c| [&mut c.values, &mut c.stamps]);
        for values in series.filter(|values| !values.is_empty()) {
            *values = rows.iter().map(|row| row.map_or(f64::NAN, |row| values[row])).collect();
        }
        self.columns.iter_mut().for_each(Column::review);
    }

    /// Adds the rows of the file `name` as a further trial. Columns are matched by name.
    fn append(&mut self, mut other: Table, name: &str) -> Result<()> {
        if self.columns.is_empty() {
            *self = other;
            return Ok(());
        }
        let place = |column: &Column| other.columns.iter().position(|c| c.name == column.name);
        let places: Option<Vec<usize>> = self.columns.iter().map(place).collect();
        let Some(places) = places.filter(|places| places.len() == other.columns.len()) else {
            return Err(other.unlike(name));
        };
        if self.hold != other.hold {
            refuse!(
                "{name} has another number of rows for each input value than the first trial. Analyse it apart."
            );
        }
        let rows = self.rows() + other.rows();
        limits::check_cells(rows as u64, self.columns.len(), 0)?;
        self.joins.push(self.rows());
        self.notes.append(&mut other.notes);
        self.warnings.append(&mut other.warnings);
        for (column, place) in self.columns.iter_mut().zip(places) {
            let more = &mut other.columns[place];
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

    /// Why the file `name`, which holds this table, is no further trial.
    fn unlike(&self, name: &str) -> Error {
        Error(format!(
            "{name} has {} ({}), which differ from those of the first. Tables that are analysed \
             together as trials need the same columns. To put them side by side instead, say how \
             they are joined (--join).",
            counted(self.columns.len(), "column"),
            listed(self.columns.iter().map(|column| &column.name))
        ))
    }
}
