//! Named columns of equal length: what reading and simulating give, and what a recording is made from.

pub mod alignment;
pub mod codes;
pub mod exports;
pub mod glimpse;
pub mod limits;
pub mod names;
pub mod overview;
pub mod timeline;

use crate::error::{Error, Result, refuse};
use crate::numeric::stats::Spread;
use crate::text::{listed, shortened};
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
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
    /// Dates or durations, in seconds.
    Time,
}

#[derive(Clone)]
pub struct Column {
    /// Unique within its table.
    pub name: String,
    pub content: Content,
    /// NaN marks a gap. In a text column the value is the text's number among the `labels`, from 1. If there
    /// are none, it counts the changes of text so far.
    pub values: Vec<f64>,
    /// Why a column of numbers cannot be used: the first cell that is not one.
    pub flaw: Option<Error>,
    /// If it holds written times: their seconds since midnight.
    pub stamps: Vec<f64>,
    pub hint: Option<Hint>,
    /// The different texts of a text column, unless they are many.
    pub labels: Vec<String>,
}

impl Column {
    pub fn of_numbers(name: String, values: Vec<f64>) -> Self {
        let (content, flaw, stamps, hint) = (Content::Empty, None, Vec::new(), None);
        let mut column = Self { name, content, values, flaw, stamps, hint, labels: Vec::new() };
        column.review();
        column
    }

    /// Brings its content up to date with its values.
    pub fn review(&mut self) {
        self.content = match Spread::of_slice(&self.values) {
            _ if self.content == Content::Text => Content::Text,
            Some(_) => Content::Numbers,
            None if self.values.iter().any(|x| x.is_finite()) => Content::Constant,
            None => Content::Empty,
        };
    }
}

/// Series by name.
pub type Columns = Vec<(String, Vec<f64>)>;

#[derive(Clone, Default)]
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
    pub glimpse: Option<glimpse::Glimpse>,
    /// If its states were cut from a fast trace.
    pub folded: Option<alignment::Folded>,
    /// If it was made from several tables.
    pub overview: Option<overview::Overview>,
}

impl Table {
    pub fn of_numbers(columns: Columns) -> Self {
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
                "There is no column “{key}”.";
                "give a name ({names}) or a number from 1 to {count}"
            );
        };
        Ok(index)
    }

    /// Keeps these rows, in this order. `None` is a row of gaps.
    pub fn pick(&mut self, rows: &[Option<usize>]) {
        if rows.iter().copied().eq((0..self.rows()).map(Some)) {
            return;
        }
        let series = self.columns.iter_mut().flat_map(|c| [&mut c.values, &mut c.stamps]);
        for values in series.filter(|values| !values.is_empty()) {
            *values = rows.iter().map(|row| row.map_or(f64::NAN, |row| values[row])).collect();
        }
        self.columns.iter_mut().for_each(Column::review);
    }
}
