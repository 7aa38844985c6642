//! The files that one run writes. They appear whole and all together, or not at all, and they
//! replace nothing but earlier output of the same kind. On Linux they have no name until then, so even a run that
//! is killed leaves nothing behind.

use crate::error::{Error, Result, error, refuse};
use crate::figures::svg;
use crate::pipeline::outcome::Outcome;
use crate::pipeline::window::rebuild;
use crate::table::{Columns, Table};
use atomic_write_file::AtomicWriteFile;
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// Bytes by which a file is recognised. They hold the first rows of the widest table.
const START: u64 = 1 << 20;

/// Whether a file that starts with these bytes is earlier output that may be replaced.
pub type Earlier<'a> = &'a dyn Fn(&[u8]) -> bool;

pub struct Outputs {
    /// The files that the run reads.
    recordings: Vec<Handle>,
    /// Every destination that has been claimed, with its links resolved.
    claimed: Vec<PathBuf>,
    /// Finished files beside their destinations.
    staged: Vec<(AtomicWriteFile, PathBuf)>,
    outdated: Vec<PathBuf>,
}

impl Outputs {
    /// A recording called `-` is standard input.
    pub fn sparing(recordings: &[PathBuf]) -> Result<Self> {
        let open = |path: &PathBuf| if path == "-" { regular(Handle::stdin()) } else { at(path) };
        let recordings: Vec<Handle> = recordings.iter().filter_map(open).collect();
        if regular(Handle::stdout()).is_some_and(|out| recordings.contains(&out)) {
            refuse!("The output is redirected into the recording."; "send it to another file");
        }
        Ok(Self { recordings, claimed: Vec::new(), staged: Vec::new(), outdated: Vec::new() })
    }

    /// Checks a destination before the work is done, so that a bad one costs nothing.
    pub fn claim(&mut self, path: &Path, earlier: Earlier) -> Result<()> {
        if is_stream(path) {
            return Ok(());
        }
        let (real, shown) = (resolved(path).map_err(unwritable(path))?, path.display());
        if self.claimed.contains(&real) {
            refuse!("Two outputs would be written to {shown}."; "give each a name of its own");
        }
        if self.is_recording(path) {
            refuse!(
                "This would overwrite the recording {shown}.";
                "give another name to write to"
            );
        }
        if real.exists() {
            let start = start(&real).map_err(unwritable(path))?;
            if !start.is_empty() && !earlier(&start) {
                refuse!(
                    "This would overwrite {shown}, which is not earlier output of this kind.";
                    "give another name to write to, or remove the file"
                );
            }
            File::options().write(true).open(&real).map_err(unwritable(path))?;
        }
        AtomicWriteFile::open(&real).map_err(unwritable(path))?;
        self.claimed.push(real);
        Ok(())
    }

    /// Writes a claimed file, which stays out of sight until [`Self::finish`].
    pub fn write(
        &mut self,
        path: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            content(&mut out).and_then(|()| out.flush())
        };
        let write = || {
            if is_stream(path) {
                return fill(&File::options().append(true).open(path)?);
            }
            let real = resolved(path)?;
            let file = AtomicWriteFile::open(&real)?;
            fill(file.as_file())?;
            file.as_file().sync_data()?;
            self.staged.push((file, real));
            Ok(())
        };
        write().map_err(unwritable(path))
    }

    /// Has [`Self::finish`] remove a file, if it is earlier output.
    pub fn retire(&mut self, path: &Path, earlier: Earlier) {
        let is_ours = || start(path).is_ok_and(|start| earlier(&start));
        if path.is_file() && !self.is_recording(path) && is_ours() {
            self.outdated.push(path.to_owned());
        }
    }

    /// Puts all the files in place. If this is never called, nothing on the disk has changed.
    pub fn finish(self) -> Result<()> {
        for (file, path) in self.staged {
            file.commit().map_err(unwritable(&path))?;
        }
        self.outdated.iter().try_for_each(|path| fs::remove_file(path).map_err(unwritable(path)))
    }

    fn is_recording(&self, path: &Path) -> bool {
        at(path).is_some_and(|file| self.recordings.contains(&file))
    }
}

/// Saves a result's JSON or a chart's SVG.
pub fn save(path: &Path, text: &str) -> Result<()> {
    let is_json = |start: &[u8]| {
        [&br#"{"format":1,"version":""#[..], br#"{"format":1,"axis":""#]
            .iter()
            .any(|ours| start.starts_with(ours))
    };
    let mut outputs = Outputs::sparing(&[])?;
    outputs.claim(path, &|start| is_json(start) || svg::is_ours(start))?;
    outputs.write(path, |out| out.write_all(text.as_bytes()))?;
    outputs.finish()
}

/// Rebuilt states begin after the washout, at a step that is written as in `101.0`. They lack the
/// input, so a file with all the columns of the `table` is another run like it.
pub fn was_rebuilt(start: &[u8], table: &Table) -> bool {
    let mut reader = csv::Reader::from_reader(start);
    let (Ok(names), Some(Ok(row))) = (reader.headers().cloned(), reader.records().next()) else {
        return false;
    };
    let ours = |cell: &str| cell.parse::<f64>().ok().filter(|x| format!("{x:?}") == cell);
    &names[0] == "step"
        && ours(&row[0]).is_some_and(|step| step >= 2.0 && step.fract() == 0.0)
        && row.iter().all(|cell| ours(cell).is_some())
        && !table.columns.iter().all(|column| names.iter().any(|name| name == column.name))
}

pub fn rebuilt(Outcome { report, design, .. }: &Outcome) -> Columns {
    let steps = design.rows(0..report.samples).into_iter().map(|row| row as f64 + 1.0).collect();
    let states = rebuild(report, design, 0..report.samples);
    [("step".to_owned(), steps)]
        .into_iter()
        .chain(report.states.iter().cloned().zip(states))
        .collect()
}

/// Only a regular file can be destroyed.
fn regular(handle: io::Result<Handle>) -> Option<Handle> {
    handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|about| about.is_file()))
}

/// Opening a pipe would wait for its other end.
fn at(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// A device, a pipe or standard output, which is written to as it is.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|about| !about.is_file() && !about.is_dir())
        || at(path).is_some_and(|file| Some(file) == regular(Handle::stdout()))
}

/// The file that a path leads to, whether or not it exists yet.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    if path.exists() {
        return path.canonicalize();
    }
    let path = std::path::absolute(path)?;
    let (folder, name) = path.parent().zip(path.file_name()).ok_or(io::ErrorKind::NotFound)?;
    Ok(folder.canonicalize()?.join(name))
}

fn start(path: &Path) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    File::open(path)?.take(START).read_to_end(&mut start)?;
    Ok(start)
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| error!("Cannot write {}: {error}.", path.display(); "give another path to write to")
}
