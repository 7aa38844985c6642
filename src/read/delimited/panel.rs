//! Settings that stand beside the first rows of a table, as names with their values.

use super::cell::Cell;
use super::dialect::{Dialect, Line};
use super::fields::filled;
use crate::table::names;

/// Lines of a table in which a panel can be told from a channel.
const LEAST_LINES: usize = 40;

#[derive(Default)]
pub struct Panel {
    /// Whether each column belongs to it.
    columns: Vec<bool>,
    /// The numbers of its first and its last line.
    lines: [u64; 2],
    /// The fields of a row below it.
    width: usize,
    /// Columns of the table, with the names that it gives them.
    pub names: Vec<(usize, String)>,
}

impl Panel {
    /// It is made of neighbouring columns that hold both words and numbers at first, and nothing further down.
    pub fn find(dialect: Dialect, sample: &[Line]) -> Option<Self> {
        (sample.len() >= LEAST_LINES).then_some(())?;
        let (upper, lower) = sample[..sample.len() * 9 / 10].split_at(sample.len() * 3 / 4);
        let cell = |line: &Line, at: usize| {
            line.fields.get(at).map_or(Cell::Gap, |field| dialect.cell(field))
        };
        let is_empty = |line: &Line, at: usize| line.fields.get(at).is_none_or(String::is_empty);
        let widest = sample.iter().map(|line| line.fields.len()).max()?;
        let empty: Vec<bool> =
            (0..widest).map(|at| lower.iter().all(|line| is_empty(line, at))).collect();
        empty.contains(&true).then_some(())?;
        let core: Vec<usize> =
            (0..widest).filter(|&at| lower.iter().all(|line| cell(line, at).is_number())).collect();
        let is_row = |line: &&Line| core.iter().all(|&at| cell(line, at).is_number());
        let rows: Vec<&Line> = upper.iter().rev().take_while(|line| is_row(line)).collect();

        let mut panel = Self {
            lines: [rows.last()?.number, rows[0].number],
            width: lower[0].fields.len(),
            ..Self::default()
        };
        for group in empty.chunk_by(|a, b| a == b) {
            let places = panel.columns.len()..panel.columns.len() + group.len();
            let pairs =
                || rows.iter().flat_map(|&line| places.clone().skip(1).map(move |at| (line, at)));
            let is_setting = |(line, at): (&Line, usize)| {
                cell(line, at - 1) == Cell::Text && cell(line, at).is_number()
            };
            let is_panel = group[0] && !core.is_empty() && pairs().any(is_setting);
            // It describes the columns after it, of which the last is the channel.
            let source = pairs().find(|&(line, at)| {
                cell(line, at) == Cell::Text && names::words(&line.fields[at - 1]) == ["source"]
            });
            let channel = (places.end..widest).take_while(|&at| !empty[at]).last();
            panel.names.extend(
                channel
                    .zip(source)
                    .filter(|_| is_panel)
                    .map(|(channel, (line, at))| (channel, names::of_field(&line.fields[at]))),
            );
            panel.columns.resize(places.end, is_panel);
        }
        panel.columns.contains(&true).then_some(panel)
    }

    /// A line's fields without the panel, if it has any of that.
    pub fn cleared<'a>(
        &self,
        line: u64,
        fields: impl Iterator<Item = &'a str>,
    ) -> Option<Vec<&'a str>> {
        let kept = |(at, field)| if self.columns.get(at) == Some(&true) { "" } else { field };
        let cleared = || {
            let mut fields: Vec<&str> = fields.enumerate().map(kept).collect();
            fields.truncate(self.width.max(filled(&fields)));
            fields
        };
        (self.lines[0]..=self.lines[1]).contains(&line).then(cleared)
    }
}
