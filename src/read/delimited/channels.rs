//! Text with a line for each channel. A table that is narrow enough to be read the usual way is
//! turned afterwards instead, by [`Part::turn`].

use super::cell::Cell;
use super::dialect::{Dialect, Line};
use super::fields::{self, is_comment};
use crate::error::{Result, error};
use crate::read::part::Part;
use crate::table::limits::{self, MAX_COLUMNS, Room};
use crate::table::{Column, Table, names};
use crate::text::{counted, grouped, shortened};

pub struct Channels {
    dialect: Dialect,
    room: Room,
    first_line: u64,
    /// Fields before the numbers: a name, and perhaps a unit.
    labels: usize,
    names: Vec<String>,
    series: Vec<Vec<f64>>,
    /// The first line that is no channel, with its fields.
    stray: Option<(u64, usize)>,
}

impl Channels {
    /// Unless the layout is `given`, only lines with more numbers than a table can have columns
    /// are channels.
    pub fn detect(dialect: Dialect, sample: &[Line], given: bool, room: Room) -> Option<Self> {
        let width = sample.iter().map(|line| line.fields.len()).max()?;
        let is_wide =
            |line: &&Line| 2 * fields::filled(&line.fields) > width && !is_comment(&line.fields[0]);
        let words = |line: &Line| {
            line.fields.iter().take_while(|field| dialect.cell(field) == Cell::Text).count()
        };
        let wide = (given || width > MAX_COLUMNS).then(|| sample.iter().filter(is_wide))?;
        let (top, numeric) = (wide.clone().next()?, wide.filter(|line| !is_words(dialect, line)));
        let first = numeric.clone().next();
        let indexed = top.fields[0].is_empty() && first.is_some();
        let labels = numeric.map(words).max().unwrap_or(1).max(indexed.into());
        // Names along the top and none down the side mark a table with too many columns.
        if !given && is_words(dialect, top) && (labels == 0 || first.is_none()) {
            return None;
        }
        let first_line = first.map_or(top.number + 1, |line| line.number);
        let (names, series, stray) = Default::default();
        Some(Self { dialect, room, first_line, labels, names, series, stray })
    }

    pub fn push(&mut self, line: u64, fields: &[&str]) -> Result<()> {
        if line < self.first_line || fields.first().is_none_or(|first| is_comment(first)) {
            return Ok(());
        }
        let (label, fields) = fields.split_at(self.labels.min(fields.len()));
        let steps = self.series.first().map_or(fields.len(), Vec::len);
        let least = self.series.first().map_or(0, |series| filled(series));
        if (fields.len() < least && !self.dialect.is_sheet) || fields::filled(fields) > steps {
            self.stray.get_or_insert((line, fields::filled(fields)));
            if fields.len() <= MAX_WORDS {
                return Ok(());
            }
        }
        if let Some((line, count)) = self.stray {
            return Err(error!(
                "Line {line} has {}, but the channel on line {} has {}.",
                counted(count, "value"), self.first_line, grouped(least as u64);
                "give every channel the same length";
                Layout: "set the layout"
            )
            .at_line(line));
        }
        limits::check_cells(steps as u64, self.series.len() + 1, self.room)?;
        let mut values = Vec::new();
        limits::reserve(&mut values, steps)?;
        for (at, field) in fields.iter().take(steps).enumerate() {
            values.push(match self.dialect.cell(field) {
                Cell::Number(number) => number,
                Cell::Gap => f64::NAN,
                Cell::Text => {
                    let column = (self.labels + at + 1).to_string();
                    let error = error!(
                        "Line {line}, column {column}: “{}” is not a number.", shortened(field);
                        "write a plain number";
                        "leave the cell empty to mark a gap";
                        Decimal: "set the decimal mark"
                    );
                    return Err(error.at_line(line).in_column(&column));
                }
            });
        }
        values.resize(steps, f64::NAN);
        let name = label.first().filter(|name| self.dialect.cell(name) == Cell::Text);
        self.names.push(name.map_or(String::new(), |name| names::of_field(name)));
        self.series.push(values);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Part> {
        // Trailing separators are not steps.
        let Some(steps @ 1..) = self.series.iter().map(|series| filled(series)).max() else {
            return Err(super::header::no_numbers());
        };
        self.series.iter_mut().for_each(|series| series.truncate(steps));
        let named = self.names.iter().any(|name| !name.is_empty());
        let columns = names::made_unique(self.names, "row").into_iter().zip(self.series);
        let columns = columns.map(|(name, values)| Column::of_numbers(name, values)).collect();
        let footer = self.stray.map(|(line, _)| {
            ("rows-dropped", format!("Left out the end, from line {line}: not part of the table."))
        });
        let table = Table { columns, warnings: footer.into_iter().collect(), ..Table::default() };
        Ok(Part { turned: true, ..Part::settled(table, named) })
    }
}

/// Values up to the last that is not a gap.
fn filled(series: &[f64]) -> usize {
    series.iter().rposition(|x| x.is_finite()).map_or(0, |last| last + 1)
}

/// Fields of a line of prose.
const MAX_WORDS: usize = 30;

/// Whether a line is a header: it may have a name and a unit before its numbers, but no more.
fn is_words(dialect: Dialect, line: &Line) -> bool {
    line.fields.iter().skip(2).take(3).any(|field| dialect.cell(field) == Cell::Text)
}
