//! Saved reports and studies as one study.

use crate::data::files;
use crate::error::{Error, Result, error};
use crate::report::Report;
use crate::report::excerpt::Excerpt;
use crate::study::file::{self, FILES};
use crate::study::points::points;
use crate::study::roster::Roster;
use crate::study::sweep::{Sweep, SweepPoint};
use crate::systems::parameter::Value;
use std::path::Path;

/// Saved files as one study.
pub struct Opened {
    pub sweep: Sweep,
    /// That of each point's first report.
    pub excerpts: Vec<Excerpt>,
}

fn read(path: &Path) -> Result<file::Opened<(Report, Excerpt)>> {
    let bytes =
        std::fs::read(path).map_err(|why| error!("It cannot be read: {why}."; "check the path"))?;
    let bytes = formats::unzipped(bytes).ok_or_else(|| file::damaged("it cannot be unpacked"))?;
    let text = formats::first_text(&bytes, None).unwrap_or_default();
    file::read(&files::name(path), &text, |report, excerpt, _| (report, excerpt))
}

pub fn open(paths: &[impl AsRef<Path>]) -> Result<Opened> {
    let (mut abouts, mut results, mut axes) = (Vec::new(), Vec::new(), Vec::new());
    for path in paths.iter().map(AsRef::as_ref) {
        let opened = read(path).map_err(|error| error.in_file(&files::name(path)))?;
        axes.push(opened.axis);
        for (about, runs, errors) in opened.points {
            abouts.push(about);
            results.push((runs, errors));
        }
    }
    let mut roster = Roster::default();
    roster.adopt(&abouts)?;
    let parameters = roster.titles();
    // The sweep of one option keeps its axis.
    let axis = axes[0].take().filter(|axis| paths.len() == 1 && parameters == [axis.clone()]);
    let (mut swept, mut excerpts) = (Vec::new(), Vec::new());
    for point in points(&roster, false, true) {
        let (runs, errors) = std::mem::take(&mut results[point.recordings[0]]);
        let (reports, own): (Vec<_>, Vec<_>) = runs.into_iter().unzip();
        excerpts.push(own.into_iter().next().unwrap_or_default());
        let label = if axis.is_some() { point.values.concat() } else { point.label };
        let value = label
            .parse()
            .ok()
            .filter(|_| axis.is_some())
            .map_or(Value::Choice(label), Value::Number);
        let errors = errors.iter().map(|message| Err(Error::new(format_args!("{message}"))));
        swept.push(SweepPoint::new(value, point.values, reports.into_iter().map(Ok).chain(errors)));
    }
    let named = swept.iter().any(|point| !matches!(point.value, Value::Number(_)));
    Ok(Opened {
        sweep: Sweep {
            axis: axis.unwrap_or(FILES.into()),
            named,
            parameters,
            points: swept,
            confirmation: None,
        },
        excerpts,
    })
}
