//! The folder of `--export`. Nothing that is written may replace a recording.

use super::files;
use crate::chart::{figure::Figure, svg::svg};
use crate::error::{Error, Result, refuse};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub struct Folder<'a> {
    path: &'a Path,
    recordings: &'a [PathBuf],
}

/// Refuses a path that is one of the recordings.
pub fn spare(path: &Path, recordings: &[PathBuf]) -> Result<()> {
    let is_same = |real: PathBuf| {
        recordings.iter().any(|file| file.canonicalize().is_ok_and(|file| file == real))
    };
    if path.canonicalize().is_ok_and(is_same) {
        refuse!(
            "This would overwrite the recording {}. Give another name to write to.",
            path.display()
        );
    }
    Ok(())
}

impl<'a> Folder<'a> {
    /// Makes it at once, so that a bad path does not cost a whole analysis.
    pub fn new(path: Option<&'a Path>, recordings: &'a [PathBuf]) -> Result<Option<Self>> {
        let Some(path) = path else { return Ok(None) };
        std::fs::create_dir_all(path).map_err(|error| {
            Error(format!("Cannot make the folder {}: {error}. Give another path.", path.display()))
        })?;
        Ok(Some(Self { path, recordings }))
    }

    pub fn write(
        &self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        spare(&self.path.join(name), self.recordings)?;
        files::write(&self.path.join(name), content)
    }

    pub fn draw(&self, name: &str, figure: &Figure) -> Result<()> {
        self.write(&format!("{name}.svg"), |out| out.write_all(svg(figure).as_bytes()))
    }
}
