//! The folder of `--export`. After a run it holds that run's files, and none of an earlier one's.

use super::output::Outputs;
use crate::error::{Result, error, refuse};
use crate::figures::figure::Figure;
use crate::figures::sheet::{Format, Lettering, Sheet};
use crate::figures::svg;
use std::io::{self, Write};
use std::path::PathBuf;

/// A file's name, and the text that it always starts with.
pub type Document = (&'static str, &'static str);

/// How large a figure is printed.
#[derive(Clone, clap::Args)]
pub struct SizeFlags {
    /// The width of a figure in millimetres, such as 86 for one column or 178 for two [default: 164]
    #[arg(long, value_name = "MM")]
    width: Option<f64>,
    /// The size of its type in points [default: 8 if a width is given]
    #[arg(long, value_name = "PT")]
    type_size: Option<f64>,
}

impl From<&SizeFlags> for Format {
    fn from(flags: &SizeFlags) -> Self {
        Self { width: flags.width, type_size: flags.type_size, ..Self::default() }
    }
}

#[derive(clap::Args)]
pub struct ExportFlags {
    /// Also write the charts and the tables (CSV) into this folder
    #[arg(long, value_name = "FOLDER")]
    export: Option<PathBuf>,
    /// The kind of the charts' files
    #[arg(long, value_parser = KINDS, default_value = KINDS[0], requires = "export")]
    format: String,
    #[command(flatten)]
    size: SizeFlags,
}

const KINDS: [&str; 2] = ["svg", "pdf"];
/// Pixels of a PNG in each CSS pixel, for 600 in an inch.
const PNG_SCALE: f32 = 6.25;

/// A sheet as the bytes of a file with this extension.
pub fn printed(sheet: &Sheet, kind: &str) -> Result<Vec<u8>> {
    let svg = svg::of_sheet(sheet);
    let bytes = match kind {
        "pdf" => press::pdf(&svg),
        "png" => press::png(&svg, PNG_SCALE),
        _ => Ok(svg.into_bytes()),
    };
    bytes.map_err(|cause| error!("{cause}"; "change that label"; "save the figure as SVG"))
}

/// Whether a file with this start is a picture of that kind.
pub fn is_picture(start: &[u8], kind: &str) -> bool {
    start.starts_with(match kind {
        "pdf" => b"%PDF",
        "png" => b"\x89PNG",
        _ => b"<",
    })
}

fn is_ours(start: &[u8]) -> bool {
    svg::is_ours(start) || press::is_ours(start)
}

pub struct Folder {
    path: PathBuf,
    /// The names of all the charts that such an export can have.
    charts: Vec<String>,
    kind: String,
    format: Format,
}

impl Folder {
    /// Makes the folder, if one is asked for, and claims every file that may be written to it.
    pub fn claim(
        outputs: &mut Outputs,
        flags: &ExportFlags,
        documents: &[Document],
        charts: Vec<String>,
    ) -> Result<Option<Self>> {
        let format = Format::from(&flags.size);
        let Some(path) = &flags.export else {
            if format.width.or(format.type_size).is_some() {
                refuse!("A width or a type size is given, but no chart is written."; "add --export and a folder");
            }
            return Ok(None);
        };
        format.checked()?;
        std::fs::create_dir_all(path).map_err(|error| {
            error!("Cannot make the folder {}: {error}.", path.display(); "give another path")
        })?;
        let folder = Self { path: path.to_owned(), charts, kind: flags.format.clone(), format };
        for (name, opening) in documents {
            outputs.claim(&path.join(name), &|start| start.starts_with(opening.as_bytes()))?;
        }
        for name in &folder.charts {
            outputs.claim(&folder.chart(name, &folder.kind), &|start| {
                is_picture(start, &folder.kind)
            })?;
        }
        Ok(Some(folder))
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
            let figure = figures.iter().find(|figure| figure.0 == *name);
            for kind in KINDS {
                let Some((_, figure)) = figure.filter(|_| kind == self.kind) else {
                    outputs.retire(&self.chart(name, kind), &is_ours);
                    continue;
                };
                let sheet = Sheet::new(vec![(figure.clone(), Lettering::default())], &self.format)?;
                let bytes = printed(&sheet, kind)?;
                outputs.write(&self.chart(name, kind), |out| out.write_all(&bytes))?;
            }
        }
        Ok(())
    }

    fn chart(&self, name: &str, kind: &str) -> PathBuf {
        self.path.join(format!("{name}.{kind}"))
    }
}
