//! One table of a recording: a text file, a sheet or an array. Which way round it is may depend on
//! the others.

use super::reading::Layout;
use crate::error::Result;
use crate::table::limits::{self, MAX_COLUMNS, MAX_STATES, Room};
use crate::table::{Content, Table, names, timeline};
use crate::text::{counted, shortened};

/// A recording has at least so many times more steps than channels, or its layout is in doubt.
const LONG: usize = 4;
const WIDE: usize = MAX_STATES as usize;
/// Anything shorter is a list of settings.
pub const MIN_STEPS: usize = 50;

/// The two sides other than time of an array that has three. The columns go through the second one first.
#[derive(Clone, Copy)]
pub struct Stack {
    pub sides: [usize; 2],
    /// Columns for each number: two, if they are the parts of a complex one.
    pub each: usize,
    pub time_between: bool,
}

#[derive(Clone, Default)]
pub struct Part {
    pub table: Table,
    /// The place of its file among the others.
    pub file: usize,
    /// The file, sheet or array, as messages call it.
    pub title: String,
    /// The same without an extension, to name columns by.
    pub label: String,
    /// Whether the file names the columns.
    pub named: bool,
    /// Whether the channels were the file's rows.
    pub turned: bool,
    /// Whether that is certain.
    pub is_settled: bool,
    /// Whether its two columns of whole numbers could be one with decimal commas.
    pub may_be_split: bool,
    /// If the first column is not data: what it calls each row.
    pub sides: Option<Vec<String>>,
    pub stack: Option<Stack>,
}

impl Part {
    pub fn settled(table: Table, named: bool) -> Self {
        Self { table, named, is_settled: true, ..Self::default() }
    }

    /// `labels` are the texts in the first column, and an `indexed` one only numbers the rows.
    pub fn of_text(
        table: Table,
        named: bool,
        indexed: bool,
        labels: Vec<String>,
        layout: Option<Layout>,
    ) -> Result<Self> {
        let (rows, columns) = (table.rows(), table.columns.len());
        let is_text = table.columns[0].content == Content::Text;
        let is_name = |label: &&String| label.contains(char::is_alphabetic) && !label.contains(':');
        let has_names = is_text && 2 * labels.iter().filter(is_name).count() > rows;
        let is_long = columns >= LONG * rows || (columns > WIDE && columns > rows);
        let turns = match (named, has_names) {
            _ if layout.is_some() || columns <= rows || columns < 8 => false,
            (false, true) => true,
            (true, false) => false,
            _ => is_long,
        };
        let mut part = Self {
            is_settled: layout.is_some() || (named && !has_names) || columns == 1,
            sides: (is_text || indexed).then_some(labels),
            ..Self::settled(table, named)
        };
        if turns {
            part.turn()?;
            part.is_settled = has_names;
        }
        Ok(part)
    }

    pub fn rows(&self) -> usize {
        self.table.rows()
    }

    pub fn width(&self) -> usize {
        self.table.columns.len()
    }

    /// Columns of numbers that are not clocks.
    pub fn measured(&self) -> Vec<usize> {
        let is_measured = |&index: &usize| {
            let column = &self.table.columns[index];
            column.content == Content::Numbers && !timeline::is_clock(column)
        };
        (0..self.width()).filter(is_measured).collect()
    }

    /// Renames its columns for a table that others share.
    pub fn name_by_label(&mut self) {
        let width = self.width();
        for (index, column) in self.table.columns.iter_mut().enumerate().filter(|_| !self.named) {
            let place = ["column ", "row ", "pixel "]
                .iter()
                .find_map(|word| column.name.strip_prefix(word));
            column.name = match place {
                _ if width == 1 => self.label.clone(),
                Some(place) => format!("{}_{place}", self.label),
                None => format!("{}_{}", self.label, index + 1),
            };
        }
    }

    /// Its title and shape, as the file has it.
    pub fn described(&self) -> String {
        let [rows, columns] = [self.rows(), self.width()];
        let [rows, columns] = if self.turned { [columns, rows] } else { [rows, columns] };
        format!("{} ({rows} × {columns})", shortened(&self.title))
    }

    /// Makes its rows the channels.
    pub fn turn(&mut self) -> Result<()> {
        let (rows, sides) = (self.rows(), self.sides.take());
        limits::check_cells(0, rows, Room::default())?;
        let mut columns = std::mem::take(&mut self.table.columns);
        columns.drain(..usize::from(sides.is_some()));
        if let Some(flaw) = columns.iter_mut().find_map(|column| column.flaw.take()) {
            return Err(flaw);
        }
        columns.retain(|column| column.content != Content::Text);
        let mut names = sides.unwrap_or_default();
        self.named = !names.is_empty();
        self.turned = !self.turned;
        names.resize(rows, String::new());
        let names = names::made_unique(names, if self.turned { "row" } else { "column" });
        let row = |row: usize| columns.iter().map(|column| column.values[row]).collect();
        self.table.columns =
            Table::of_numbers(names.into_iter().zip((0..).map(row)).collect()).columns;
        Ok(())
    }

    /// The rows that it would have the other way round, if it may be turned.
    pub fn across(&self) -> Option<usize> {
        (!self.is_settled && self.rows() <= MAX_COLUMNS)
            .then(|| self.width() - usize::from(self.sides.is_some()))
    }

    /// Says which way round it was taken, and warns if that was a close call.
    pub fn remark(&mut self) {
        let (rows, width, title) = (self.rows(), self.width(), shortened(&self.title));
        let side = if self.turned { "row" } else { "column" };
        let remark = format!(
            "{title} was read with a channel in each {side}: {} of {}.",
            counted(width, "channel"),
            counted(rows, "step")
        );
        let is_close = if self.turned { rows < LONG * width } else { rows < width };
        if is_close && !self.is_settled {
            let doubt = format!("{remark} If it is the other way round, set the layout.");
            self.table.warnings.push(("layout-guessed", doubt));
        } else if self.turned && width > 1 {
            self.table.notes.push(remark);
        }
        self.is_settled = true;
        self.turned = false;
    }
}
