//! Reading and writing files, with errors that name them.

use super::terminal::ProgressLine;
use crate::analysis::report::Source;
use crate::error::{Error, Result, refuse};
use crate::table::Table;
use crate::table::formats::{self, Sink};
use crate::table::read::Reader;
use crate::table::reading::Reading;
use crate::table::spikes::{self, SpikeSettings, raw::PIECE};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn unreadable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error(format!("Cannot read {}: {error}. Check the path.", path.display()))
}

/// The files of one recording as one table.
pub fn recording(paths: &[PathBuf], reading: &Reading) -> Result<(Table, Source)> {
    if let ([a, b], None) = (paths, reading.join) {
        refuse_neural([a, b])?;
    }
    let mut reader = Reader::new(reading);
    paths.iter().try_for_each(|path| feed(&mut reader, path))?;
    let files = paths.iter().map(|path| name(path)).collect();
    Ok((reader.finish()?, Source::Files { files, spikes: None, reading: reading.settled() }))
}

/// A table of events, such as spikes.
pub fn table(path: &Path) -> Result<Table> {
    let mut reader = Reader::default();
    feed(&mut reader, path)?;
    reader.events()
}

/// The next piece of a file.
pub fn piece(file: &File, path: &Path) -> Result<Vec<u8>> {
    let mut piece = Vec::new();
    file.take(PIECE as u64).read_to_end(&mut piece).map_err(unreadable(path))?;
    Ok(piece)
}

fn refuse_neural(paths: [&Path; 2]) -> Result<()> {
    // Looking at a pipe would use it up.
    let glance = |path: &Path| {
        let size = fs::metadata(path).ok().filter(|file| file.is_file())?.len();
        Some((name(path), piece(&File::open(path).ok()?, path).ok()?, size))
    };
    let [Some(a), Some(b)] = paths.map(glance) else { return Ok(()) };
    let files = [&a, &b].map(|(name, start, size)| (&name[..], &start[..], *size));
    if let Some(index) = spikes::stimulus_table(files, &SpikeSettings::default()) {
        refuse!(
            "{} looks like the stimulus table for the neural recording {}. Count its spikes with \
             `caplab spikes`, or put the two side by side as they are (--join start).",
            files[index].0,
            files[1 - index].0
        );
    }
    Ok(())
}

/// `-` is standard input.
fn feed(reader: &mut Reader, path: &Path) -> Result<()> {
    let name = name(path);
    let file = (path != "-").then(|| File::open(path)).transpose().map_err(unreadable(path))?;
    let about = file.as_ref().map(File::metadata).transpose().map_err(unreadable(path))?;
    if about.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(unreadable(path)(io::ErrorKind::IsADirectory.into()));
    }
    let size = about.filter(fs::Metadata::is_file).map(|about| about.len());
    let read = || {
        reader.begin_file(&name, size.unwrap_or(0))?;
        match (file, size) {
            (Some(file), Some(size)) => {
                formats::read_file(&mut Watched::new(file, size), size, reader)
            }
            (Some(mut pipe), None) => formats::read_pipe(&mut pipe, reader),
            (None, _) => formats::read_pipe(&mut io::stdin(), reader),
        }?;
        reader.end_file()
    };
    surviving(read).map_err(|error| Error(format!("{name}: {error}")))
}

/// The libraries for binary formats can panic on a damaged file. That is bad input like any other.
fn surviving(read: impl FnOnce() -> Result<()>) -> Result<()> {
    let usual = Arc::new(panic::take_hook());
    let for_ours = usual.clone();
    panic::set_hook(Box::new(move |panic| {
        if panic.location().is_some_and(|place| Path::new(place.file()).starts_with("src")) {
            for_ours(panic);
        }
    }));
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    panic::set_hook(Box::new(move |panic| usual(panic)));
    outcome.unwrap_or_else(|_| Err(formats::damaged("its structure makes no sense")))
}

impl Sink for Reader {
    fn wants(&mut self, name: &str) -> bool {
        self.wants(name)
    }

    fn begin_text(&mut self, name: &str, size: u64, sheet: bool) -> Result<()> {
        self.begin_text(name, size, sheet)
    }

    fn text(&mut self, piece: &[u8]) -> Result<()> {
        self.text(piece)
    }

    fn begin_array(
        &mut self,
        name: &str,
        shape: [u64; 2],
        column_major: bool,
        fields: Vec<String>,
    ) -> Result<()> {
        self.begin_array(name, (shape, column_major), fields)
    }

    fn numbers(&mut self, numbers: &[f64]) -> Result<()> {
        self.numbers(numbers);
        Ok(())
    }

    fn pass_over(&mut self, name: &str, what: &str) -> Result<()> {
        self.pass_over(name, what)
    }
}

/// A file that shows on a terminal how far it has been read.
struct Watched {
    file: File,
    size: u64,
    line: ProgressLine,
}

impl Watched {
    fn new(file: File, size: u64) -> Self {
        Self { file, size, line: ProgressLine::new() }
    }
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.line.show("Reading", self.file.stream_position()? as f64 / self.size.max(1) as f64);
        self.file.read(buffer)
    }
}

impl Seek for Watched {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
