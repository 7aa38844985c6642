//! Text with a line for each time step.

use super::cell::Cell;
use super::column::Growing;
use super::dialect::{Dialect, Line};
use super::fields::{self, is_comment};
use super::header::{self, Header};
use super::panel::Panel;
use crate::error::{Result, error};
use crate::read::part::Part;
use crate::read::reading::Reading;
use crate::table::limits::{self, MAX_CELLS, MAX_COLUMNS, Room};
use crate::table::{Column, Table, names};
use crate::text::{counted, shortened};

/// Lines of other text that may follow the table.
const MAX_FOOTER: usize = 20;

/// A line that is a footer, unless another row follows.
struct Stray {
    line: Line,
    /// Empty rows above it.
    blanks: usize,
    /// Whether it cannot be a row at all, and does not just lack numbers.
    is_ragged: bool,
}

pub struct Rows {
    dialect: Dialect,
    header: Header,
    panel: Panel,
    room: Room,
    columns: Vec<Growing>,
    /// The first column's texts, which name the channels if the table is the other way round.
    labels: Vec<String>,
    /// Empty rows since the last row. They are gaps if another row follows.
    blanks: usize,
    /// The empty rows that follow every row, once that is known. They are no gaps.
    spacing: Option<usize>,
    strays: Vec<Stray>,
    after_heading: bool,
    /// In a single column, a gap is a blank line. So it keeps the number of the last line.
    last_line: Option<u64>,
    cells: Vec<Cell>,
}

impl Rows {
    pub fn new(
        dialect: Dialect,
        mut sample: Vec<Line>,
        given: Option<u32>,
        room: Room,
    ) -> Result<Self> {
        let panel = Panel::find(dialect, &sample).unwrap_or_default();
        for line in &mut sample {
            if let Some(fields) = panel.cleared(line.number, line.fields.iter().map(String::as_str))
            {
                line.fields = fields.into_iter().map(str::to_owned).collect();
            }
        }
        let mut header = header::find(dialect, &sample, given)?;
        if !header.named && !panel.names.is_empty() {
            let own =
                |at: usize| panel.names.iter().find(|own| own.0 == at).map(|own| own.1.clone());
            header.names = names::made_unique(
                (0..header.names.len()).map(|at| own(at).unwrap_or_default()).collect(),
                "column",
            );
            header.named = true;
        }
        limits::check_cells(0, header.names.len(), room)?;
        let adjacent = sample.windows(2).filter(|pair| pair[0].number + 1 == pair[1].number);
        let single_spaced = 2 * adjacent.count() >= sample.len();
        let last_line = (header.names.len() == 1 && single_spaced).then_some(header.first_line);
        let rows = sample.iter().filter(|line| line.number >= header.first_line);
        let apart = rows.clone().zip(rows.clone().skip(1)).all(|(a, b)| a.number + 1 < b.number);
        let spacing = (!apart || rows.count() < 10).then_some(0);
        let columns = header.names.iter().map(|_| Growing::default()).collect();
        let (labels, blanks, strays, cells) = Default::default();
        Ok(Self {
            dialect,
            header,
            panel,
            room,
            columns,
            labels,
            blanks,
            spacing,
            strays,
            after_heading: false,
            last_line,
            cells,
        })
    }

    /// Makes room for the `lines` so far, and for those `foretold`, unless even those that are
    /// `likely` are too many.
    pub fn expect(&mut self, lines: u64, likely: u64, foretold: u64) -> Result<()> {
        let rows = |lines: u64| lines.saturating_sub(self.header.first_line);
        limits::check_cells(rows(likely), self.columns.len(), self.room)?;
        let needed = rows(lines) + 2;
        if needed > self.columns[0].values.capacity() as u64 {
            let room = (foretold + foretold / 50).max(needed + needed / 4);
            let room = room.min(MAX_CELLS / self.columns.len() as u64).max(needed) as usize;
            self.columns
                .iter_mut()
                .try_for_each(|column| limits::reserve(&mut column.values, room))?;
        }
        Ok(())
    }

    pub fn push(&mut self, line: u64, fields: &[&str]) -> Result<()> {
        if line < self.header.first_line {
            return Ok(());
        }
        let cleared = self.panel.cleared(line, fields.iter().copied());
        let fields = cleared.as_deref().unwrap_or(fields);
        if let Some(last) = &mut self.last_line {
            self.blanks += (line - std::mem::replace(last, line)).saturating_sub(1) as usize;
        }
        let Some(first) = fields.first() else {
            self.blanks += 1;
            return Ok(());
        };
        self.cells.clear();
        self.cells.extend(fields.iter().map(|field| self.dialect.cell(field)));
        let is_plain = self.blanks == 0
            && self.strays.is_empty()
            && !self.after_heading
            && self.spacing.is_some();
        let is_word = |(cell, field): (&Cell, &&str)| {
            *cell == Cell::Text || *cell == Cell::Gap && field.eq_ignore_ascii_case("none")
        };
        if is_plain
            && fields.len() == self.columns.len()
            && !self.cells.iter().zip(fields).any(is_word)
        {
            // Nearly all lines end here, and a trace has millions.
            for (column, cell) in self.columns.iter_mut().zip(&self.cells) {
                column.values.push(if let Cell::Number(number) = cell {
                    *number
                } else {
                    f64::NAN
                });
            }
            return Ok(());
        }
        let texts = self.cells.iter().enumerate().filter(|(_, cell)| **cell == Cell::Text);
        if texts.clone().any(|(at, _)| swallows_rows(fields[at])) {
            let error = error!(
                "Line {line} opens a quotation that it does not close.";
                "remove the quote mark"
            );
            return Err(error.at_line(line));
        }
        if texts.clone().next().is_some()
            && self.header.blocks.begins(self.dialect, fields, self.columns[0].values.len())
        {
            // Blank lines that set a block apart are no gaps.
            (self.blanks, self.after_heading) = (0, true);
            return Ok(());
        }
        let is_rule =
            fields.len() == 1 && first.len() > 3 && first.bytes().all(|byte| b"-=".contains(&byte));
        if is_rule || is_comment(first) {
            return Ok(());
        }
        if std::mem::take(&mut self.after_heading) {
            self.blanks = 0;
        }
        let width = self.columns.len();
        // A remark may stand beside the table, but a further number may not.
        let is_ragged = (fields.len() < self.header.width && !self.dialect.is_sheet)
            || self.cells.iter().skip(width).any(|cell| cell.is_number())
            || (fields::filled(fields) > width && !self.dialect.is_sheet)
            || is_summary(first);
        let is_words = !self.cells.iter().any(|cell| cell.is_number())
            && line > self.header.first_line
            && texts.clone().any(|(at, _)| self.columns.get(at).is_none_or(|c| !c.has_text()));
        if is_ragged || is_words {
            let fields = fields.iter().map(|&field| field.to_owned()).collect();
            let blanks = std::mem::take(&mut self.blanks);
            self.strays.push(Stray {
                line: Line { number: line, fields, ..Line::default() },
                blanks,
                is_ragged,
            });
            return if self.strays.len() > MAX_FOOTER { self.admit_strays() } else { Ok(()) };
        }
        self.admit_strays()?;
        let (blanks, cells) = (std::mem::take(&mut self.blanks), std::mem::take(&mut self.cells));
        self.add(blanks, line, fields, &cells, false);
        self.cells = cells;
        Ok(())
    }

    fn admit_strays(&mut self) -> Result<()> {
        for Stray { line, blanks, is_ragged } in std::mem::take(&mut self.strays) {
            if is_ragged {
                let error = error!(
                    "Line {} has {} and is not a row of this table of {}.",
                    line.number,
                    counted(fields::filled(&line.fields), "value"),
                    counted(self.header.width, "column");
                    "complete or remove it";
                    Header: "if the table begins further down, set the header line"
                );
                return Err(error.at_line(line.number));
            }
            let fields: Vec<&str> = line.fields.iter().map(String::as_str).collect();
            let cells: Vec<Cell> = fields.iter().map(|field| self.dialect.cell(field)).collect();
            self.add(blanks, line.number, &fields, &cells, true);
        }
        Ok(())
    }

    fn add(&mut self, blanks: usize, line: u64, fields: &[&str], cells: &[Cell], is_words: bool) {
        let before = self.columns[0].values.len();
        let spacing = if before == 0 { 0 } else { *self.spacing.get_or_insert(blanks) };
        let blanks = blanks.saturating_sub(spacing) / (spacing + 1);
        let rows = before + blanks;
        if rows < MAX_COLUMNS && cells[0] == Cell::Text {
            self.labels.resize(rows, String::new());
            self.labels.push(names::of_field(&shortened(fields[0])));
        }
        for (at, column) in self.columns.iter_mut().enumerate() {
            if blanks > 0 {
                column.values.resize(rows, f64::NAN);
            }
            match cells.get(at) {
                Some(&cell) => column.push(cell, fields[at], line, is_words),
                None => column.values.push(f64::NAN),
            }
        }
    }

    pub fn finish(self, reading: &Reading) -> Result<Part> {
        let Header { names, named, indexed, blocks, .. } = self.header;
        let columns = self.columns.into_iter().zip(names).map(|(column, name)| column.finish(name));
        let mut table = Table { columns: columns.collect(), ..Table::default() };
        if table.rows() == 0 {
            return Err(header::no_numbers());
        }
        blocks.mark(&mut table);
        if let Some(stray) = self.strays.first() {
            let (count, line) = (counted(self.strays.len(), "line"), stray.line.number);
            let message = format!(
                "Left out {count} at the end, from line {line}: incomplete, or not part of the table."
            );
            table.warnings.push(("rows-dropped", message));
        }
        let is_whole = |column: &Column| column.values.iter().all(|x| x.fract() == 0.0);
        let may_be_split = !named
            && reading.decimal.is_none()
            && self.dialect.is_comma_separated()
            && matches!(&table.columns[..], [a, b] if is_whole(a) && is_whole(b));
        Ok(Part {
            may_be_split,
            ..Part::of_text(table, named, indexed, self.labels, reading.layout)?
        })
    }
}

/// A remark may run over several lines, but not over lines that are largely digits.
fn swallows_rows(field: &str) -> bool {
    field
        .split_once('\n')
        .is_some_and(|(_, rest)| 4 * rest.bytes().filter(u8::is_ascii_digit).count() >= rest.len())
}

/// The label of a row that a spreadsheet adds below the data.
fn is_summary(field: &str) -> bool {
    let labels = ["total", "totals", "sum", "mean", "average"];
    labels.iter().any(|label| field.trim_end_matches(':').eq_ignore_ascii_case(label))
}
