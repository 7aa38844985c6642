//! The one reader of the page and the command: files, piece by piece, to their tables.

use super::array::Array;
use super::delimited::{self, Text, header};
use super::part::Part;
use super::reading::Reading;
use crate::error::{Error, Result, Setting, error, refuse};
use crate::memory::Memory;
use crate::table::limits::{MAX_COLUMNS, Room};
use crate::table::{exports, names};
use crate::text::{listed, shortened, within};
use formats::{Flow, MAX_BYTES, Meaning, Shape, Sink, Stop, check_bytes};

/// All the tables in some files.
#[derive(Default)]
pub struct Tables {
    pub parts: Vec<Part>,
    /// The names of the files that have any.
    pub files: Vec<String>,
    pub warnings: Vec<(&'static str, String)>,
    /// Every array and sheet, wanted or not.
    pub contents: Vec<String>,
    /// Files in a folder that are no tables.
    pub strangers: Vec<String>,
}

enum Open {
    Text(Box<Text>),
    Array(Box<Array>),
}

/// For each file, call [`Self::begin_file`], hand the reader to the formats as their [`Sink`], and
/// call [`Self::end_file`].
#[derive(Default)]
pub struct Reader {
    reading: Reading,
    /// Of the files that have ended.
    tables: Tables,
    room: Room,

    file: String,
    bytes: u64,
    found: Vec<Part>,
    passed: Vec<String>,
    open: Option<(String, Open)>,
    /// Whether the last text was so short that it may be a note.
    is_prose: bool,
    /// The first thing that went wrong in this file.
    failure: Option<Error>,
}

impl From<formats::Error> for Error {
    fn from(error: formats::Error) -> Self {
        let setting = error.about_encoding.then_some(Setting::Encoding);
        error!("{}", error.cause).with_remedy(format_args!("{}", error.remedy), setting)
    }
}

impl Sink for Reader {
    fn encoding(&self) -> Option<String> {
        self.reading.encoding.clone()
    }

    fn wants(&mut self, name: &str) -> bool {
        if self.tables.contents.len() < MAX_COLUMNS
            && !self.tables.contents.iter().any(|seen| seen == name)
        {
            self.tables.contents.push(name.to_owned());
        }
        self.reading
            .arrays
            .as_ref()
            .is_none_or(|list| list == name || list.split(',').any(|wanted| selects(wanted, name)))
    }

    fn begin_text(&mut self, name: &str, size: u64, is_sheet: bool) -> Flow {
        self.attempt(Self::close)?;
        self.is_prose = false;
        let text = Text::new(&self.reading, size, is_sheet, self.room);
        self.open = Some((name.to_owned(), Open::Text(Box::new(text))));
        Ok(())
    }

    fn text(&mut self, piece: &str, bytes: usize) -> Flow {
        self.bytes += bytes as u64;
        self.attempt(|reader| {
            check_bytes("The data run to at least", reader.bytes, MAX_BYTES)?;
            if reader.bytes == bytes as u64 && reader.file.contains('/') && exports::is_one(piece) {
                (reader.open, reader.is_prose) = (None, true);
            }
            let Some((name, Open::Text(text))) = &mut reader.open else { return Ok(()) };
            let (name, pushed) = (name.clone(), text.push(piece, bytes, false));
            pushed.or_else(|error| reader.fail(&name, error))
        })
    }

    fn begin_array(&mut self, name: &str, shape: Shape) -> Flow {
        self.attempt(Self::close)?;
        self.is_prose = false;
        match Array::new(shape, &self.reading, self.room) {
            Ok(array) => self.open = Some((name.to_owned(), Open::Array(Box::new(array)))),
            Err(error) => self.attempt(|reader| reader.fail(name, error))?,
        }
        Ok(())
    }

    fn numbers(&mut self, numbers: &[f64]) {
        if let Some((_, Open::Array(array))) = &mut self.open {
            array.push(numbers);
        }
    }

    fn explain(&mut self, field: &str, meaning: Meaning) {
        if let Some((_, Open::Array(array))) = &mut self.open {
            array.meanings.push((names::of_field(field), meaning));
        }
    }

    fn pass_over(&mut self, name: &str, what: &str) -> Flow {
        self.attempt(|reader| reader.leave_out(name, what))
    }
}

impl Reader {
    pub fn new(reading: &Reading, memory: Memory) -> Self {
        Self { reading: reading.clone(), room: memory.into(), ..Self::default() }
    }

    /// Whether to read a file of this name. One that has a folder in it is passed over unless it could be a table.
    pub fn takes(&mut self, name: &str) -> bool {
        let is_wanted =
            name.split_once('/').is_none_or(|(_, within)| formats::is_table_name(within));
        self.tables.strangers.extend((!is_wanted && !name.contains("/.")).then(|| name.to_owned()));
        is_wanted
    }

    /// `size` is 0 if it is unknown.
    pub fn begin_file(&mut self, name: &str, size: u64) -> Result<()> {
        (self.file, self.bytes, self.is_prose) = (name.to_owned(), 0, false);
        check_bytes("The file has", size, MAX_BYTES).map_err(|e| Error::from(e).in_file(name))
    }

    /// Notes why the formats gave up on the file, unless the reader itself had stopped them.
    pub fn unreadable(&mut self, error: formats::Error) {
        self.failure.get_or_insert_with(|| error.into());
    }

    pub fn end_file(&mut self) -> Result<()> {
        let outcome = self.failure.take().map_or_else(|| self.gather(), Err);
        outcome.map_err(|error| error.in_file(&self.file))
    }

    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> Result<()>) -> Flow {
        step(self).map_err(|error| {
            self.failure = Some(error);
            Stop
        })
    }

    /// Notes something in the file that is `what` instead of a table.
    fn leave_out(&mut self, name: &str, what: &str) -> Result<()> {
        let name = if name.is_empty() { "the array" } else { name };
        self.passed.push(format!("{} ({what})", shortened(name)));
        self.check_count()
    }

    /// Adds the file's tables to the others.
    fn gather(&mut self) -> Result<()> {
        self.close()?;
        let parts = std::mem::take(&mut self.found);
        if parts.is_empty() && self.file.contains('/') && self.is_prose {
            self.tables.strangers.push(self.file.clone());
            return Ok(());
        }
        let more = if self.passed.len() > 8 { ", and more" } else { "" };
        let passed = self.passed.drain(..).take(8).collect::<Vec<_>>().join(", ") + more;
        match (parts.len(), &passed[..]) {
            (0, "") => {
                self.check_arrays()?;
                refuse!(
                    "The file holds no table or array of numbers.";
                    "save the input and the states in it"
                )
            }
            (0, _) => refuse!(
                "The file holds no table of numbers, only {passed}.";
                "save the input and the states as plain numbers"
            ),
            (_, "") => {}
            _ => self
                .tables
                .warnings
                .push(("columns-dropped", format!("{}: Left out {passed}.", self.file))),
        }
        let file = self.tables.files.len();
        self.tables.files.push(self.file.clone());
        self.tables.parts.extend(parts.into_iter().map(|part| {
            let title = if part.title.is_empty() { self.file.clone() } else { part.title };
            Part { file, title, ..part }
        }));
        Ok(())
    }

    pub fn finish(self) -> Result<Tables> {
        self.check_arrays()?;
        if self.tables.parts.is_empty() {
            refuse!("The folder holds no table."; "give the files of a recording: text, Excel, NumPy, MATLAB or HDF5");
        }
        Ok(self.tables)
    }

    /// The table in the whole lines at the start of a text, if they have one.
    pub fn glance(name: &str, start: &str) -> Option<Tables> {
        let start = &start[..start.floor_char_boundary(1 << 16)];
        let mut reader = Self { file: name.into(), ..Self::default() };
        reader.begin_text("", 0, false).ok()?;
        reader.text(&start[..start.rfind('\n')?], 0).ok()?;
        reader.end_file().and_then(|()| reader.finish()).ok()
    }

    fn close(&mut self) -> Result<()> {
        let Some((name, open)) = self.open.take() else { return Ok(()) };
        let is_text = matches!(open, Open::Text(_));
        let part = match open {
            Open::Text(text) => {
                self.is_prose = text.is_brief();
                text.finish()
            }
            Open::Array(array) => array.finish(),
        };
        let mut part = match part {
            Ok(part) => part,
            Err(error) => return self.fail(&name, error),
        };
        for flaw in part.table.columns.iter_mut().map(|column| &mut column.flaw) {
            *flaw = flaw.take().map(|flaw| flaw.in_table(&name).in_file(&self.file));
        }
        let names = part.table.columns.iter().map(|column| &column.name);
        let garbled: Vec<_> = names.filter(|name| names::is_garbled(name)).collect();
        if !garbled.is_empty() && self.reading.encoding.is_none() && is_text {
            let message = format!(
                "These names could not be decoded: {}. The text is not UTF-8, UTF-16 or Western. The numbers are \
                 right, but the columns' roles may not be. Set the encoding, such as shift_jis, gbk or windows-1251.",
                listed(garbled)
            );
            part.table.warnings.push(("names-garbled", message));
        }
        for (_, message) in &mut part.table.warnings {
            message.insert_str(0, &format!("{}: {}", self.file, within(&name)));
        }
        self.room.taken += part.rows() as u64 * part.width() as u64;
        self.found.push(Part { title: name.clone(), label: name, ..part });
        self.check_count()
    }

    /// One sheet among several may be empty, or hold only notes.
    fn fail(&mut self, name: &str, error: Error) -> Result<()> {
        self.open = None;
        if self.is_prose && name.is_empty() && self.file.contains('/') {
            Ok(())
        } else if name.is_empty() {
            Err(error)
        } else if error == delimited::empty() {
            Ok(())
        } else if error == header::no_numbers() || self.is_prose {
            self.leave_out(name, "no rows of numbers")
        } else {
            let others = format_args!("choose the other arrays or sheets");
            Err(error.in_table(name).with_remedy(others, Some(Setting::Arrays)))
        }
    }

    fn check_count(&self) -> Result<()> {
        if self.found.len() + self.passed.len() > MAX_COLUMNS {
            refuse!("The file holds over {MAX_COLUMNS} arrays."; Arrays: "choose a few");
        }
        Ok(())
    }

    fn check_arrays(&self) -> Result<()> {
        let Some(list) =
            self.reading.arrays.as_ref().filter(|list| !self.tables.contents.contains(list))
        else {
            return Ok(());
        };
        match list
            .split(',')
            .find(|wanted| !self.tables.contents.iter().any(|name| selects(wanted, name)))
        {
            Some(wanted) if self.tables.contents.is_empty() => refuse!(
                "There is no array or sheet “{}”, nor any other.", shortened(wanted);
                Arrays: "leave the choice of arrays empty"
            ),
            Some(wanted) => refuse!(
                "There is no array or sheet “{}”.", shortened(wanted.trim());
                Arrays: "choose among {}", listed(&self.tables.contents)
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
