//! Reading from the file system. The page hands a browser's files to the same reader.

use super::Data;
use crate::arrange::{self, Told};
use crate::error::{Error, Result, error, refuse};
use crate::memory::Memory;
use crate::read::reader::Reader;
use crate::read::reading::Reading;
use crate::spikes::glance::{self, Glance};
use crate::spikes::raw::{PIECE, RawReader};
use crate::spikes::{SpikeSettings, Stimuli, sorted};
use crate::table::{Table, names};
use crate::text::grouped;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

const MAX_FILES: usize = 100_000;

/// Is told the share of a file that has been read.
pub type Watch<'a> = &'a dyn Fn(f64);

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The files of one recording as one table. `-` is standard input.
pub fn recording(paths: &[impl AsRef<Path>], told: Told, watch: Watch) -> Result<Data> {
    let reading = told.reading;
    match (paths, reading.join) {
        ([], _) => refuse!("There is no file to read."; "give at least one"),
        ([a, b], None) if !reading.is_of_trace() => {
            refuse_neural([a.as_ref(), b.as_ref()], reading.encoding.as_deref())?
        }
        _ => {}
    }
    let mut reader = Reader::new(reading, Memory::default());
    for path in paths.iter().map(AsRef::as_ref) {
        for (path, name) in within(path)? {
            if reader.takes(&name) {
                feed(&mut reader, (&path, &name), watch)?;
            }
        }
    }
    let files = paths.iter().map(|path| name(path.as_ref())).collect();
    Data::read(reader.finish()?, (files, told), SpikeSettings::default(), Memory::default())
}

/// A file, or all the files in a folder, each with its name from there on.
pub fn within(path: &Path) -> Result<Vec<(PathBuf, String)>> {
    if !path.is_dir() {
        return Ok(vec![(path.to_owned(), name(path))]);
    }
    let (mut files, folder) =
        (Vec::new(), name(&fs::canonicalize(path).map_err(unreadable(path))?));
    for entry in WalkDir::new(path).follow_links(true) {
        let entry = entry.map_err(|error| unreadable(path)(error.into()))?;
        let inner = entry.path().iter().skip(entry.path().iter().count() - entry.depth());
        let name =
            inner.fold(folder.replace('/', ""), |name, part| format!("{name}/{}", part.display()));
        files.extend(entry.file_type().is_file().then(|| (entry.into_path(), name)));
        if files.len() > MAX_FILES {
            refuse!("The folder {folder} holds over {} files.", grouped(MAX_FILES as u64); "give a smaller one");
        }
    }
    files.sort_by_cached_key(|file| names::in_order(&file.1));
    Ok(files)
}

/// The spike counts of a neural recording: sorted spikes or raw voltages, and their stimuli.
pub fn spike_counts(
    [path, stimuli]: [&Path; 2],
    (settings, encoding): (&SpikeSettings, Option<String>),
    watch: Watch,
) -> Result<Table> {
    let reading = Reading { encoding, ..Reading::default() };
    let events = |path: &Path| {
        let mut reader = Reader::new(&reading, Memory::default());
        feed(&mut reader, (path, &name(path)), watch)?;
        arrange::spikes::table(reader.finish()?, Memory::default())
    };
    let stimuli = events(stimuli)?;
    let start = piece(&open(path)?, path)?;
    let text = formats::first_text(&start, reading.encoding.as_deref());
    let is_packed = settings.channels.is_none() && formats::Format::of(&start).is_some();
    if is_packed || glance::is_spike_list(text.as_deref()) {
        return sorted::counts(&events(path)?, &stimuli, settings, Memory::default());
    }
    let stimuli = Stimuli::read(&stimuli, settings, 1.0, Memory::default())?;
    let mut reader = RawReader::new(text.as_deref(), stimuli, settings)?;
    feed_voltages(&mut reader, path, &start, &reading)?;
    reader.rewind()?;
    feed_voltages(&mut reader, path, &start, &reading)?;
    reader.finish()
}

fn unreadable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |why| {
        error!("Cannot read {}: {why}.", path.display(); "check the path").about_file(&name(path))
    }
}

fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(unreadable(path))
}

/// The next piece of a file.
fn piece(file: &File, path: &Path) -> Result<Vec<u8>> {
    let mut piece = Vec::new();
    file.take(PIECE as u64).read_to_end(&mut piece).map_err(unreadable(path))?;
    Ok(piece)
}

fn refuse_neural(paths: [&Path; 2], encoding: Option<&str>) -> Result<()> {
    // Looking at a pipe would use it up.
    let look = |path: &Path| {
        let size = fs::metadata(path).ok().filter(|file| file.is_file())?.len();
        let start = piece(&open(path).ok()?, path).ok()?;
        Some((name(path), size, formats::first_text(&start, encoding), start))
    };
    let [Some(a), Some(b)] = paths.map(look) else { return Ok(()) };
    let files = [&a, &b].map(|(name, size, text, start)| Glance {
        name,
        size: *size,
        start,
        text: text.as_deref(),
    });
    if let Some(index) = glance::stimulus_table(files, &SpikeSettings::default()) {
        refuse!(
            "{} looks like the stimulus table for the neural recording {}.",
            files[index].name, files[1 - index].name;
            "count its spikes with `caplab spikes`";
            Nodes: "give the number of nodes if it is an oscilloscope trace";
            Join: "put the two side by side as they are, with the same start"
        );
    }
    Ok(())
}

fn feed(reader: &mut Reader, (path, name): (&Path, &str), watch: Watch) -> Result<()> {
    let file = (path != "-").then(|| open(path)).transpose()?;
    let about = file.as_ref().map(File::metadata).transpose().map_err(unreadable(path))?;
    if about.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(unreadable(path)(io::ErrorKind::IsADirectory.into()));
    }
    let size = about.filter(fs::Metadata::is_file).map(|about| about.len());
    reader.begin_file(name, size.unwrap_or(0))?;
    let read = || match (file, size) {
        (Some(file), Some(size)) => {
            formats::read_file(&mut Watched { file, size, watch }, size, reader)
        }
        (Some(mut pipe), None) => formats::read_pipe(&mut pipe, reader),
        (None, _) => formats::read_pipe(&mut io::stdin(), reader),
    };
    // The libraries for binary formats can panic on a damaged file. That is bad input like any other.
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    if let Err(error) =
        outcome.unwrap_or_else(|_| Err(formats::damaged("its structure makes no sense")))
    {
        reader.unreadable(error);
    }
    reader.end_file()
}

fn feed_voltages(
    reader: &mut RawReader,
    path: &Path,
    start: &[u8],
    reading: &Reading,
) -> Result<()> {
    let decoder =
        reader.is_text().then(|| formats::Decoder::new(start, reading.encoding.as_deref()));
    let (file, mut decoder) = (open(path)?, decoder.transpose()?);
    loop {
        let piece = match (piece(&file, path)?, &mut decoder) {
            (piece, _) if piece.is_empty() => return Ok(()),
            (piece, Some(decoder)) => decoder.push(&piece).into_bytes(),
            (piece, None) => piece,
        };
        reader.push(&piece).map_err(|error| error.in_file(&name(path)))?;
    }
}

struct Watched<'a> {
    file: File,
    size: u64,
    watch: Watch<'a>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.watch)(self.file.stream_position()? as f64 / self.size.max(1) as f64);
        self.file.read(buffer)
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
