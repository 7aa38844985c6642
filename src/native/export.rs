//! The folder of an export. After a run it holds that run's files, and none of an earlier one's.

use super::output::Outputs;
use super::shown::{Contents, Shown};
use crate::error::{Result, error, refuse};
use crate::figures::sheet::{Format, Lettering, Sheet};
use crate::figures::svg;
use serde::Deserialize;
use std::path::PathBuf;

/// Pixels of a PNG in each CSS pixel, for 600 in an inch.
const PNG_SCALE: f32 = 6.25;

/// How large a figure is printed.
#[derive(Clone, Default, Deserialize, clap::Args)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Size {
    /// The width of a figure in millimetres, such as 86 for one column or 178 for two [default: 164]
    #[arg(long, value_name = "MM")]
    pub width: Option<f64>,
    /// The size of its type in points [default: 8 if a width is given]
    #[arg(long, value_name = "PT")]
    pub type_size: Option<f64>,
}

impl From<&Size> for Format {
    fn from(size: &Size) -> Self {
        Self { width: size.width, type_size: size.type_size, ..Self::default() }
    }
}

#[derive(Clone, Copy, PartialEq, Deserialize, clap::ValueEnum)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Picture {
    Svg,
    Pdf,
}

#[derive(Default, Deserialize, clap::Args)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Export {
    /// Also write the charts and the tables (CSV) into this folder
    #[arg(long, value_name = "FOLDER")]
    pub export: Option<PathBuf>,
    /// The kind of the charts' files [default: svg]
    #[arg(long)]
    pub format: Option<Picture>,
    #[command(flatten)]
    #[serde(skip)]
    pub size: Size,
}

const KINDS: [(Picture, &str); 2] = [(Picture::Svg, "svg"), (Picture::Pdf, "pdf")];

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

/// Whether a file with this start is a picture of ours.
pub fn is_picture(start: &[u8]) -> bool {
    svg::is_ours(start) || press::is_ours(start)
}

pub struct Folder {
    path: PathBuf,
    contents: Contents,
    kind: &'static str,
    format: Format,
}

impl Folder {
    /// Makes the folder, if one is asked for, and claims every file that may be written to it.
    pub fn claim(
        outputs: &mut Outputs,
        export: &Export,
        contents: Contents,
    ) -> Result<Option<Self>> {
        let format = Format::from(&export.size);
        let Some(path) = &export.export else {
            if format.width.or(format.type_size).is_some() || export.format.is_some() {
                refuse!("A format, a width or a type size is given, but no chart is written."; Export: "give a folder to export to");
            }
            return Ok(None);
        };
        format.checked()?;
        std::fs::create_dir_all(path).map_err(|error| {
            error!("Cannot make the folder {}: {error}.", path.display(); "give another path")
        })?;
        let kind = KINDS.iter().find(|kind| Some(kind.0) == export.format).unwrap_or(&KINDS[0]).1;
        let folder = Self { path: path.to_owned(), contents, kind, format };
        for (name, opening) in folder.contents.0 {
            outputs.claim(&path.join(name), &|start| start.starts_with(opening.as_bytes()))?;
        }
        for name in &folder.contents.1 {
            outputs.claim(&folder.chart(name, kind), &is_picture)?;
        }
        Ok(Some(folder))
    }

    /// Writes the documents and the charts, and removes the other charts that an earlier export left.
    pub fn write(&self, outputs: &mut Outputs, shown: &Shown) -> Result<()> {
        for (name, _) in self.contents.0 {
            outputs.write(&self.path.join(name), |out| {
                shown.document(name, out).expect("of its kind")
            })?;
        }
        let figures = shown.figures();
        for name in &self.contents.1 {
            let figure = figures
                .iter()
                .find(|figure| figure.0 == *name)
                .and_then(|figure| figure.1.as_ref().ok());
            for (_, kind) in KINDS {
                let Some(figure) = figure.filter(|_| kind == self.kind) else {
                    outputs.retire(&self.chart(name, kind), &is_picture);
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
