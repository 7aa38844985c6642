//! Reading and writing files, with errors that name them.

use crate::analysis::report::Source;
use crate::error::{Error, Result};
use crate::table::reading::Reading;
use crate::table::{Table, read};
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn unreadable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error(format!("Cannot read {}: {error}. Check the path.", path.display()))
}

/// The files of one recording as one table.
pub fn recording(paths: &[PathBuf], _reading: &Reading) -> Result<(Table, Source)> {
    let mut whole = Table::default();
    for path in paths {
        whole.append(table(path)?, &name(path))?;
    }
    Ok((whole, Source::files(paths.iter().map(|path| name(path)).collect())))
}

/// `-` is standard input.
pub fn table(path: &Path) -> Result<Table> {
    let source: Box<dyn Read> = if path == "-" {
        Box::new(io::stdin())
    } else {
        read::check_size(&name(path), fs::metadata(path).map_err(unreadable(path))?.len())?;
        Box::new(File::open(path).map_err(unreadable(path))?)
    };
    // A pipe has no size to check beforehand.
    let mut bytes = Vec::new();
    source.take(read::MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable(path))?;
    read::read(&name(path), &bytes)
}

pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let written = File::create(path)
        .map(BufWriter::new)
        .and_then(|mut out| content(&mut out).and_then(|()| out.flush()));
    written.map_err(|error| Error(format!("Cannot write {}: {error}.", path.display())))
}

/// Writes to standard output. A reader that stops early, such as `head`, is no failure.
pub fn output(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error(format!("Cannot write the output: {error}.")))
        }
        _ => Ok(()),
    }
}
