//! The one reader of the page and the command: files, piece by piece, to a table.

use super::array::Array;
use super::limits::{self, MAX_BYTES, MAX_COLUMNS};
use super::part::Part;
use super::reading::Reading;
use super::text::{self, Text};
use super::{Table, header, infer, join, timeline};
use crate::error::{Error, Result, refuse};
use crate::text::{listed, shortened};

enum Open {
    Text(Box<Text>),
    Array(Array),
}

/// For each file, call [`Self::begin_file`], then begin and fill each of its tables, and call
/// [`Self::end_file`]. The caller puts the file's name before the errors of these calls.
#[derive(Default)]
pub struct Reader {
    reading: Reading,
    /// Of the files that have ended.
    parts: Vec<Part>,
    warnings: Vec<(&'static str, String)>,
    /// Every array and sheet so far, wanted or not.
    contents: Vec<String>,
    cells: u64,

    file: String,
    bytes: u64,
    found: Vec<Part>,
    passed: Vec<String>,
    open: Option<(String, Open)>,
}

impl Reader {
    pub fn new(reading: &Reading) -> Self {
        Self { reading: reading.clone(), ..Self::default() }
    }

    pub fn begin_file(&mut self, name: &str, size: u64) -> Result<()> {
        (self.file, self.bytes) = (name.to_owned(), 0);
        limits::check_bytes("The file has", size, MAX_BYTES)
    }

    /// Whether the array or sheet of this name is to be read.
    pub fn wants(&mut self, name: &str) -> bool {
        if self.contents.len() < MAX_COLUMNS && !self.contents.iter().any(|seen| seen == name) {
            self.contents.push(name.to_owned());
        }
        self.reading
            .arrays
            .as_ref()
            .is_none_or(|list| list == name || list.split(',').any(|wanted| selects(wanted, name)))
    }

    /// `size` is a guess at its bytes, or 0. `name` is empty unless the file can hold several.
    pub fn begin_text(&mut self, name: &str, size: u64, is_sheet: bool) -> Result<()> {
        self.close()?;
        let text = Text::new(&self.reading, size, is_sheet, self.cells);
        self.open = Some((name.to_owned(), Open::Text(Box::new(text))));
        Ok(())
    }

    pub fn text(&mut self, piece: &[u8]) -> Result<()> {
        self.bytes += piece.len() as u64;
        limits::check_bytes("The data run to at least", self.bytes, MAX_BYTES)?;
        let Some((name, Open::Text(text))) = &mut self.open else { return Ok(()) };
        let (name, pushed) = (name.clone(), text.push(piece, false));
        pushed.or_else(|error| self.fail(&name, error))
    }

    pub fn begin_array(
        &mut self,
        name: &str,
        shape: ([u64; 2], bool),
        fields: Vec<String>,
    ) -> Result<()> {
        self.close()?;
        match Array::new(shape, fields, self.reading.layout, self.cells) {
            Ok(array) => self.open = Some((name.to_owned(), Open::Array(array))),
            Err(error) => self.fail(name, error)?,
        }
        Ok(())
    }

    pub fn numbers(&mut self, numbers: &[f64]) {
        if let Some((_, Open::Array(array))) = &mut self.open {
            array.push(numbers);
        }
    }

    /// Notes something in the file that is `what` instead of a table.
    pub fn pass_over(&mut self, name: &str, what: &str) -> Result<()> {
        let name = if name.is_empty() { "the array" } else { name };
        self.passed.push(format!("{} ({what})", shortened(name)));
        self.check_count()
    }

    pub fn end_file(&mut self) -> Result<()> {
        self.close()?;
        let mut parts = std::mem::take(&mut self.found);
        if self.reading.arrays.is_none() && parts.len() > 1 {
            self.passed.extend(join::sift(&mut parts)?.iter().map(Part::described));
        }
        let more = if self.passed.len() > 8 { ", and more" } else { "" };
        let passed = self.passed.drain(..).take(8).collect::<Vec<_>>().join(", ") + more;
        match (parts.len(), &passed[..]) {
            (0, "") => {
                self.check_arrays()?;
                refuse!(
                    "The file holds no table or array of numbers. Save the input and the states in it."
                )
            }
            (0, _) => refuse!("The file holds no table of numbers, only {passed}."),
            (_, "") => {}
            _ => self
                .warnings
                .push(("columns-dropped", format!("{}: Left out {passed}.", self.file))),
        }
        // A lone table goes by its file's name, unless its own says more.
        if let [part] = &mut parts[..] {
            let stem = self.file.trim_end_matches(".gz");
            let stem = stem.rsplit_once('.').map_or(stem, |(stem, _)| stem);
            if !infer::names_input_table(&part.label) {
                part.label = stem.to_owned();
            }
        }
        let mut trials = join::trials(parts, &self.reading, true)?;
        if let [part] = &mut trials[..] {
            part.title.clone_from(&self.file);
        }
        self.parts.append(&mut trials);
        Ok(())
    }

    /// The recording in all the files.
    pub fn finish(mut self) -> Result<Table> {
        self.check_arrays()?;
        let trials = join::trials(self.parts, &self.reading, false)?;
        let mut table = join::in_sequence(trials, self.reading.stride.unwrap_or(1) as usize)?;
        table.warnings.append(&mut self.warnings);
        if table.columns.len() < 2 {
            let remarks: String =
                table.warnings.iter().map(|(_, text)| format!(" {text}")).collect();
            refuse!(
                "{}: The file has only one column. It needs the input and at least one state, \
                 side by side or in two files that are given together.{remarks}",
                self.file
            );
        }
        Ok(Table { contents: self.contents, ..table })
    }

    /// The table in one file whose rows are events, not steps, so that an empty row is no gap.
    pub fn events(self) -> Result<Table> {
        let mut whole = Table::default();
        for Part { mut table, title, .. } in self.parts {
            let rows = (0..table.rows()).filter(|&row| !timeline::is_blank(&table, row));
            table.pick(&rows.map(Some).collect::<Vec<_>>());
            whole.append(table, &title)?;
        }
        if whole.rows() == 0 {
            refuse!("{}: {}", self.file, header::NO_NUMBERS);
        }
        Ok(whole)
    }

    fn close(&mut self) -> Result<()> {
        let Some((name, open)) = self.open.take() else { return Ok(()) };
        let part = match open {
            Open::Text(text) => text.finish(),
            Open::Array(array) => array.finish(),
        };
        let mut part = match part {
            Ok(part) => part,
            Err(error) => return self.fail(&name, error),
        };
        let place = format!("{}: {}", self.file, within(&name));
        let flaws = part.table.columns.iter_mut().filter_map(|column| column.flaw.as_mut());
        for message in flaws.chain(part.table.warnings.iter_mut().map(|warning| &mut warning.1)) {
            message.insert_str(0, &place);
        }
        self.cells += part.rows() as u64 * part.width() as u64;
        self.found.push(Part { title: name.clone(), label: name, ..part });
        self.check_count()
    }

    /// One sheet among several may be empty, or hold only notes.
    fn fail(&mut self, name: &str, error: Error) -> Result<()> {
        self.open = None;
        match &error.0[..] {
            _ if name.is_empty() => Err(error),
            text::EMPTY => Ok(()),
            header::NO_NUMBERS => self.pass_over(name, "no rows of numbers"),
            _ => refuse!("{}{error} To do without it, choose the others (--arrays).", within(name)),
        }
    }

    fn check_count(&self) -> Result<()> {
        if self.found.len() + self.passed.len() > MAX_COLUMNS {
            refuse!("The file holds over {MAX_COLUMNS} arrays. Choose a few (--arrays).");
        }
        Ok(())
    }

    fn check_arrays(&self) -> Result<()> {
        let Some(list) = self.reading.arrays.as_ref().filter(|list| !self.contents.contains(list))
        else {
            return Ok(());
        };
        match list.split(',').find(|wanted| !self.contents.iter().any(|name| selects(wanted, name)))
        {
            Some(wanted) if self.contents.is_empty() => refuse!(
                "There is no array or sheet “{}”, nor any other. Leave the choice (--arrays) empty.",
                shortened(wanted)
            ),
            Some(wanted) => refuse!(
                "There is no array or sheet “{}”. Choose (--arrays) among {}.",
                shortened(wanted.trim()),
                listed(&self.contents)
            ),
            None => Ok(()),
        }
    }
}

/// A name selects an array, or all that are in a struct or group.
fn selects(wanted: &str, name: &str) -> bool {
    let rest = name.strip_prefix(wanted.trim());
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '/', '{', '(']))
}

fn within(name: &str) -> String {
    if name.is_empty() { String::new() } else { format!("In “{}”: ", shortened(name)) }
}

#[cfg(test)]
mod tests;
