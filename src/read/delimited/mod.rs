//! Delimited text, which arrives in pieces, to a part of the recording.

mod blocks;
pub mod cell;
mod channels;
mod column;
pub mod dialect;
pub mod fields;
pub mod header;
mod panel;
mod rows;
mod titles;

use super::part::{MIN_STEPS, Part};
use super::reading::{Layout, Reading};
use crate::error::{Error, Result, error, refuse};
use crate::table::limits::{self, MAX_ROWS, Room};
use channels::Channels;
use dialect::{Dialect, SAMPLE_BYTES, SAMPLE_LINES};
use rows::Rows;

/// Bytes of one line, which may be a whole channel.
const MAX_LINE: usize = 100_000_000;
/// Bytes from which the length of the rest is foretold well enough to refuse it.
const FORESIGHT: u64 = 1 << 22;

pub fn empty() -> Error {
    error!("The file is empty."; "give it a column for the input and one for each state")
}

enum Body {
    Rows(Box<Rows>),
    Channels(Channels),
}

pub struct Text {
    reading: Reading,
    is_sheet: bool,
    room: Room,
    /// Bytes expected, or 0, and bytes seen.
    size: u64,
    seen: u64,
    /// Text that is still to be read: the sample, or the start of a line.
    pending: String,
    /// Line ends before `pending`, and up to its end.
    passed: u64,
    lines: u64,
    body: Option<(Dialect, Body)>,
}

/// Whether this record runs to the end of the `lines` so far inside a quotation, which the next
/// piece may close.
fn is_open(line: u64, fields: &[&str], lines: u64) -> bool {
    const MAX_REMARK: usize = 1 << 16;
    let ends = |field: &&str| field.matches('\n').count() as u64;
    fields.last().is_some_and(|last| last.ends_with('\n') && last.len() < MAX_REMARK)
        && line + fields.iter().map(ends).sum::<u64>() > lines
}

impl Text {
    pub fn new(reading: &Reading, size: u64, is_sheet: bool, room: Room) -> Self {
        let (pending, body) = Default::default();
        let (reading, seen, passed, lines) = (reading.clone(), 0, 0, 0);
        Self { reading, is_sheet, room, size, seen, pending, passed, lines, body }
    }

    /// The `text` stands for so many `bytes` of the size.
    pub fn push(&mut self, text: &str, bytes: usize, is_last: bool) -> Result<()> {
        self.seen += bytes as u64;
        self.lines += text.bytes().filter(|&byte| byte == b'\n').count() as u64;
        let line_end = text.rfind('\n').map(|at| self.pending.len() + at + 1);
        let waited = self.body.is_none();
        self.pending.push_str(text);
        if waited {
            self.begin(is_last)?;
        }
        let end = match (is_last, waited) {
            (true, _) => Some(self.pending.len()),
            (_, true) if self.body.is_some() => self.pending.rfind('\n').map(|at| at + 1),
            _ => line_end,
        };
        let foretold = self.foretold_lines();
        let likely = if self.seen >= FORESIGHT { foretold / 5 * 4 } else { 0 }.max(self.lines);
        // A header, comments and a line of separators are lines too.
        limits::check_cells(likely.saturating_sub(MAX_ROWS / 100), 0, Room::default())?;

        if let (Some((dialect, body)), Some(end)) = (&mut self.body, end) {
            let mut open = None;
            if let Body::Rows(rows) = body {
                rows.expect(self.lines, likely, foretold)?;
            }
            dialect.each_line(
                &self.pending[..end],
                self.passed,
                &mut |line, fields| match body {
                    _ if !is_last && is_open(line, fields, self.lines) => {
                        open = Some(line);
                        Ok(())
                    }
                    Body::Rows(rows) => rows.push(line, fields),
                    Body::Channels(channels) => channels.push(line, fields),
                },
            )?;
            let kept = open.map_or(0, |line| self.lines + 1 - line);
            let mut ends = self.pending[..end].rmatch_indices('\n').map(|(at, _)| at + 1);
            let end = if is_last { end } else { ends.nth(kept as usize).unwrap_or(0) };
            self.pending.drain(..end);
            self.passed = self.lines - kept;
        }
        if self.pending.len() > MAX_LINE {
            refuse!(
                "Line {} is longer than the limit of {} MB.", self.lines + 1,
                MAX_LINE / 1_000_000;
                "write a line for each time step"
            );
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Part> {
        self.push("", 0, true)?;
        match self.body.expect("the last piece begins it").1 {
            Body::Rows(rows) => rows.finish(&self.reading),
            Body::Channels(channels) => channels.finish(),
        }
    }

    /// Whether it has too few lines for a recording.
    pub fn is_brief(&self) -> bool {
        self.lines < MIN_STEPS as u64 && !self.is_sheet
    }

    /// The lines in all, if the rest is like what has been seen. 0 if the size is unknown.
    fn foretold_lines(&self) -> u64 {
        (self.lines as f64 * self.size as f64 / self.seen.max(1) as f64) as u64
    }

    /// Settles the dialect and the header, once there is enough to go by.
    fn begin(&mut self, is_last: bool) -> Result<()> {
        let above = u64::from(self.reading.header.unwrap_or(0)).saturating_sub(1);
        let unwanted = (above.min(self.lines) - self.passed) as usize;
        if let Some((at, _)) = self.pending.match_indices('\n').take(unwanted).last() {
            self.pending.drain(..=at);
            self.passed += unwanted as u64;
        }
        let is_enough = self.passed == above
            && (self.lines - self.passed >= SAMPLE_LINES as u64
                || self.pending.len() > SAMPLE_BYTES);
        if !(is_enough || is_last) {
            return Ok(());
        }
        if is_last && above == 0 && self.pending.trim().is_empty() {
            return Err(empty());
        }
        let (dialect, sample) = match self.is_sheet {
            true => Dialect::of_sheet(&self.pending, self.passed),
            false => Dialect::detect(&self.pending, self.passed, self.reading.decimal),
        };
        let channels = match self.reading.layout {
            Some(Layout::Columns) => None,
            layout => Channels::detect(dialect, &sample, layout.is_some(), self.room),
        };
        let body = match channels {
            Some(channels) => Body::Channels(channels),
            None => {
                Body::Rows(Box::new(Rows::new(dialect, sample, self.reading.header, self.room)?))
            }
        };
        self.body = Some((dialect, body));
        Ok(())
    }
}
