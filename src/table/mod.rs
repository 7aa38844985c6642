//! From a file's bytes to a recording: reading, the columns' roles, and preparation.

mod cell;
mod decode;
mod dialect;
mod header;
pub mod infer;
pub mod innovations;
pub mod read;
pub mod reading;
pub mod recording;
pub mod roles;
pub mod serial;
pub mod spikes;
pub mod trends;

use crate::error::{Result, refuse};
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

pub struct Column {
    /// Unique within its table.
    pub name: String,
    pub content: Content,
    /// NaN marks a gap. In a text column the value counts the changes of text so far.
    pub values: Vec<f64>,
    /// Why a column of numbers cannot be used: the first cell that is not one.
    pub flaw: Option<String>,
}

impl Column {
    pub fn of_numbers(name: String, values: Vec<f64>) -> Self {
        let content = match Spread::of(values.iter().copied()) {
            Some(_) => Content::Numbers,
            None if values.iter().any(|x| x.is_finite()) => Content::Constant,
            None => Content::Empty,
        };
        Self { name, content, values, flaw: None }
    }
}

#[derive(Default)]
pub struct Table {
    pub columns: Vec<Column>,
    /// The rows at which another file begins.
    pub joins: Vec<usize>,
    /// Lines that were passed over, in words.
    pub skipped: Vec<String>,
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

    /// Adds the rows of the file `name` as a further trial. Columns are matched by name.
    pub fn append(&mut self, mut other: Table, name: &str) -> Result<()> {
        if self.columns.is_empty() {
            *self = other;
            return Ok(());
        }
        let place = |column: &Column| other.columns.iter().position(|c| c.name == column.name);
        let places: Option<Vec<usize>> = self.columns.iter().map(place).collect();
        let Some(places) = places.filter(|places| places.len() == other.columns.len()) else {
            refuse!(
                "{name} has {} ({}), which differ from those of the first file. Files that are \
                 analysed together as trials need the same columns.",
                counted(other.columns.len(), "column"),
                listed(other.columns.iter().map(|column| &column.name))
            );
        };
        read::check_cells(self.rows() + other.rows(), self.columns.len())?;
        self.joins.push(self.rows());
        self.skipped.append(&mut other.skipped);
        for (column, place) in self.columns.iter_mut().zip(places) {
            let more = &mut other.columns[place];
            let mut values = std::mem::take(&mut column.values);
            values.append(&mut more.values);
            let text = column.content == Content::Text || more.content == Content::Text;
            let joined = Column::of_numbers(std::mem::take(&mut column.name), values);
            let content = if text { Content::Text } else { joined.content };
            *column = Column { content, flaw: column.flaw.take().or(more.flaw.take()), ..joined };
        }
        Ok(())
    }
}
