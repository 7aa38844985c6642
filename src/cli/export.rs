//! The folder of `--export`. After a run it holds that run's files, and none of an earlier one's.

use super::output::Outputs;
use crate::error::{Result, error};
use crate::figures::figure::Figure;
use crate::figures::svg;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A file's name, and the text that it always starts with.
pub type Document = (&'static str, &'static str);

pub struct Folder {
    path: PathBuf,
    /// The names of all the charts that such an export can have.
    charts: Vec<String>,
}

impl Folder {
    /// Makes the folder, and claims every file that may be written to it.
    pub fn claim(
        outputs: &mut Outputs,
        path: &Path,
        documents: &[Document],
        charts: Vec<String>,
    ) -> Result<Self> {
        std::fs::create_dir_all(path).map_err(|error| {
            error!("Cannot make the folder {}: {error}.", path.display(); "give another path")
        })?;
        let folder = Self { path: path.to_owned(), charts };
        for (name, opening) in documents {
            outputs.claim(&path.join(name), &|start| start.starts_with(opening.as_bytes()))?;
        }
        for name in &folder.charts {
            outputs.claim(&folder.chart(name), &|start| start.starts_with(b"<"))?;
        }
        Ok(folder)
    }

    pub fn write(
        &self,
        outputs: &mut Outputs,
        (name, _): Document,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        outputs.write(&self.path.join(name), content)
    }

    /// Writes these charts, and removes the others that an earlier export left.
    pub fn draw(&self, outputs: &mut Outputs, figures: &[(String, Figure)]) -> Result<()> {
        for name in &self.charts {
            match figures.iter().find(|figure| figure.0 == *name) {
                Some((_, figure)) => outputs
                    .write(&self.chart(name), |out| out.write_all(svg::svg(figure).as_bytes()))?,
                None => outputs.retire(&self.chart(name), &svg::is_ours),
            }
        }
        Ok(())
    }

    fn chart(&self, name: &str) -> PathBuf {
        self.path.join(format!("{name}.svg"))
    }
}
