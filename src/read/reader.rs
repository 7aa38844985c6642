//! The one reader of the page and the command: files, piece by piece, to a table.

use super::array::Array;
use super::delimited::{self, Text, header};
use super::part::{MIN_STEPS, Part};
use super::reading::{Join, Reading};
use super::{events, join, runs, snapshots, traces, trials};
use crate::error::{Error, Result, Setting, error, refuse};
use crate::memory::Memory;
use crate::table::limits::{MAX_COLUMNS, Room};
use crate::table::{Table, names};
use crate::text::{listed, shortened, within};
use formats::{Flow, MAX_BYTES, Shape, Sink, Stop, check_bytes};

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
    parts: Vec<Part>,
    warnings: Vec<(&'static str, String)>,
    /// Every array and sheet so far, wanted or not.
    contents: Vec<String>,
    room: Room,
    /// Files in a folder that are no tables.
    strangers: Vec<String>,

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
        if self.contents.len() < MAX_COLUMNS && !self.contents.iter().any(|seen| seen == name) {
            self.contents.push(name.to_owned());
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
        self.strangers.extend((!is_wanted && !name.contains("/.")).then(|| name.to_owned()));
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

    /// Makes trials of the file's tables.
    fn gather(&mut self) -> Result<()> {
        self.close()?;
        let mut parts = std::mem::take(&mut self.found);
        if parts.is_empty() && self.file.contains('/') && self.is_prose {
            self.strangers.push(self.file.clone());
            return Ok(());
        }
        let spikes = events::gather(&mut parts);
        snapshots::stack(&mut parts, &self.reading, self.room)?;
        runs::number(&mut parts);
        let is_pair = self.reading.is_of_trace() && parts.len() == 2;
        if self.reading.arrays.is_none() && parts.len() > 1 && !is_pair {
            self.passed.extend(join::sift(&mut parts)?.iter().map(Part::described));
        }
        if let Some(spikes) = spikes {
            self.parts.push(Part { title: self.file.clone(), ..spikes });
            if parts.is_empty() {
                return Ok(());
            }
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
                .warnings
                .push(("columns-dropped", format!("{}: Left out {passed}.", self.file))),
        }
        // A lone table goes by its file's name, unless its own says more.
        if let [part] = &mut parts[..] {
            let stem = self.file.trim_end_matches(".gz");
            let stem = stem.split_once('/').map_or(stem, |(_, within)| within);
            let stem = stem.rsplit_once('.').map_or(stem, |(stem, _)| stem);
            if !names::is_input_table(&part.label) {
                part.label = stem.to_owned();
            }
        }
        let mut trials = join::trials(parts, &self.after_steps(), true, self.room.memory)?;
        if let [part] = &mut trials[..] {
            part.title.clone_from(&self.file);
        }
        self.parts.append(&mut trials);
        Ok(())
    }

    /// The recording in all the files.
    pub fn finish(mut self) -> Result<Table> {
        self.check_arrays()?;
        if self.parts.is_empty() {
            refuse!("The folder holds no table."; "give the files of a recording: text, Excel, NumPy, MATLAB or HDF5");
        }
        snapshots::stack(&mut self.parts, &self.reading, self.room)?;
        if self.file.contains('/') {
            self.drop_notes();
        }
        runs::number(&mut self.parts);
        let reading = self.after_steps();
        let mut trials =
            join::trials(std::mem::take(&mut self.parts), &reading, false, self.room.memory)?;
        // Fast channels from several files are now side by side.
        if reading.is_of_trace()
            && let Some(folded) = traces::folded(&mut trials, &reading, false, self.room.memory)?
        {
            trials = folded;
        }
        let mut table =
            join::in_sequence(trials, self.reading.stride.unwrap_or(1) as usize, self.room.memory)?;
        table.warnings.append(&mut self.warnings);
        if !self.strangers.is_empty() {
            table.warnings.push((
                "columns-dropped",
                format!("Left out (no tables): {}.", listed(&self.strangers)),
            ));
        }
        if table.columns.len() < 2 && events::is_list(&table) {
            let error = error!(
                "The file looks like a list of spike times.";
                Files: "give the stimulus with it, as a table of times and amplitudes"
            );
            return Err(error.in_file(&self.file));
        } else if table.columns.len() < 2 {
            let remarks: String =
                table.warnings.iter().map(|(_, text)| format!(" {text}")).collect();
            let error = error!(
                "The file has only one column.{remarks}";
                Files: "give the input and at least one state, side by side or in two files together"
            );
            return Err(error.in_file(&self.file));
        }
        Ok(Table { contents: self.contents, ..table })
    }

    /// How the parts belong together once the steps have become one of them.
    fn after_steps(&self) -> Reading {
        Reading {
            join: self.reading.join.filter(|&join| join != Join::Steps),
            ..self.reading.clone()
        }
    }

    /// Leaves out the lists of settings that lie in a folder beside a recording.
    fn drop_notes(&mut self) {
        let longest = self.parts.iter().map(Part::rows).max().unwrap_or(0);
        let notes = self.parts.extract_if(.., |part| part.rows() < (longest / 10).min(MIN_STEPS));
        self.strangers.extend(notes.map(|part| part.title));
    }

    /// If the files are a list of spikes and its stimulus: those two tables, and whether the spikes came first.
    pub fn experiment(&mut self) -> Option<([Table; 2], bool)> {
        let [a, b] = &self.parts[..] else { return None };
        let is_pair = |spikes: &Part, other: &Part| {
            events::is_list(&spikes.table)
                && events::is_stimulus(&other.table)
                && spikes.rows() != other.rows()
        };
        let first = is_pair(a, b);
        ((first || is_pair(b, a)) && self.reading.join.is_none() && !self.reading.is_of_trace())
            .then_some(())?;
        let [later, earlier] =
            [self.parts.pop()?, self.parts.pop()?].map(|part| events::without_blanks(part.table));
        Some((if first { [earlier, later] } else { [later, earlier] }, first))
    }

    /// The table in one file whose rows are events, not steps.
    pub fn events(self) -> Result<Table> {
        let mut whole = Table::default();
        for Part { table, title, .. } in self.parts {
            trials::append(&mut whole, events::without_blanks(table), &title, self.room.memory)?;
        }
        if whole.rows() == 0 {
            return Err(header::no_numbers().in_file(&self.file));
        }
        Ok(whole)
    }

    fn close(&mut self) -> Result<()> {
        let Some((name, open)) = self.open.take() else { return Ok(()) };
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
        let Some(list) = self.reading.arrays.as_ref().filter(|list| !self.contents.contains(list))
        else {
            return Ok(());
        };
        match list.split(',').find(|wanted| !self.contents.iter().any(|name| selects(wanted, name)))
        {
            Some(wanted) if self.contents.is_empty() => refuse!(
                "There is no array or sheet “{}”, nor any other.", shortened(wanted);
                Arrays: "leave the choice of arrays empty"
            ),
            Some(wanted) => refuse!(
                "There is no array or sheet “{}”.", shortened(wanted.trim());
                Arrays: "choose among {}", listed(&self.contents)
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
