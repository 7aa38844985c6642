//! `caplab figure`: charts of saved reports and studies as the panels of one figure.

use super::{parsed, terminal};
use crate::error::{Result, error, refuse};
use crate::figures::catalogue::{catalogue, sweep_catalogue};
use crate::figures::figure::Figure;
use crate::figures::sheet::{Format, Lettering, Sheet};
use crate::figures::svg;
use crate::native::{self, Opened, Outputs, Size, is_picture, printed};
use crate::study::measure::Measure;
use crate::study::ranking::Ranking;
use crate::text::{counted, listed, shortened};
use clap::ArgMatches;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A saved report or study and one of the charts that --export writes, as in scan.json:map-whole; the
    /// chart of a single result shows the study's best point, or the Nth after a further :N
    #[arg(value_name = "FILE:CHART", required = true)]
    panels: Vec<String>,
    /// The figure's file, which ends in .pdf, .svg or .png
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    size: Size,
    /// Panels in each row [default: as many as fit well]
    #[arg(long, value_name = "N")]
    columns: Option<usize>,
    /// Leave out the signs for the best point, its ties and warnings
    #[arg(long)]
    unmarked: bool,
    /// The parameters that a study is drawn against [default: those that its points fill best]
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    axes: Vec<String>,
    /// The title of the panel before it
    #[arg(long, value_name = "TEXT")]
    title: Vec<String>,
    /// The title of that panel's x axis
    #[arg(long, value_name = "TEXT")]
    x_label: Vec<String>,
    /// The title of its y axis
    #[arg(long, value_name = "TEXT")]
    y_label: Vec<String>,
    /// A colour for an entry of the legends, as in "Degree 1=#000000"; repeat it for several
    #[arg(long, value_name = "NAME=COLOUR")]
    colour: Vec<String>,
}

/// A panel's file, chart and point.
fn split(panel: &str) -> Result<(PathBuf, &str, Option<usize>)> {
    let numbered =
        panel.rsplit_once(':').and_then(|(rest, point)| Some((rest, Some(point.parse().ok()?))));
    let (rest, point) = numbered.unwrap_or((panel, None));
    let Some((file, chart)) = rest.rsplit_once(':') else {
        refuse!("“{}” names no chart.", shortened(panel); "write FILE:CHART, as in report.json:memory");
    };
    Ok((file.into(), chart, point))
}

fn chart(opened: &Opened, name: &str, point: Option<usize>, axes: &[String]) -> Result<Figure> {
    let (bars, points) = (opened.sweep.bars(), &opened.sweep.points);
    let axis = |name: &String| {
        let place = bars.parameters.iter().position(|own| own.eq_ignore_ascii_case(name.trim()));
        place.ok_or_else(|| error!("The study has no parameter “{}”.", shortened(name); "choose among {}", listed(&bars.parameters)))
    };
    let axes: Vec<usize> =
        axes.iter().filter(|_| points.len() > 1).map(axis).collect::<Result<_>>()?;
    let of_study = if points.len() > 1 { sweep_catalogue(&bars, &axes) } else { Vec::new() };
    if let Some((_, chart)) = of_study.iter().find(|chart| chart.0 == name) {
        return Ok(chart.figure(&bars));
    }
    let best = Measure::available(&bars).first().and_then(|&measure| Ranking::of(&bars, measure));
    let first = points.iter().position(|point| !point.reports.is_empty()).unwrap_or(0);
    let place =
        point.map_or(best.map_or(first, |ranking| ranking.best), |point| point.wrapping_sub(1));
    let Some(report) = points.get(place).and_then(|point| point.reports.first()) else {
        refuse!("That point has no result."; "choose one of the {} that `caplab study` lists", counted(points.len(), "point"));
    };
    let of_report = catalogue(report);
    let Some((_, chart)) = of_report.iter().find(|chart| chart.0 == name) else {
        let drawn = of_report
            .iter()
            .filter(|chart| chart.1.figure(report, &opened.excerpts[place]).is_ok());
        let names: Vec<_> = of_study
            .iter()
            .map(|chart| &chart.0[..])
            .chain(drawn.map(|chart| &chart.0[..]))
            .collect();
        refuse!("There is no chart “{}”.", shortened(name); "choose one of {}", names.join(", "));
    };
    chart
        .figure(report, &opened.excerpts[place])
        .map_err(|why| error!("The chart “{name}” is empty. {why}"; "choose another"))
}

/// For each panel, the last value of a flag between it and the next.
fn following(matches: &ArgMatches, flag: &str, values: &[String]) -> Vec<Option<String>> {
    let places = |name: &str| matches.indices_of(name).into_iter().flatten().collect::<Vec<_>>();
    let (panels, mut own) = (places("panels"), Vec::new());
    own.resize(panels.len(), None);
    for (place, value) in places(flag).into_iter().zip(values) {
        own[panels.partition_point(|&panel| panel < place).max(1) - 1] = Some(value.clone());
    }
    own
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let given: Arguments = parsed(matches);
    let kind = given.output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if !["pdf", "svg", "png"].contains(&&kind[..]) {
        refuse!("The kind of {} is unknown.", given.output.display(); "end its name in .pdf, .svg or .png");
    }
    let panels = given.panels.iter().map(|panel| split(panel)).collect::<Result<Vec<_>>>()?;
    let mut outputs =
        Outputs::sparing(&panels.iter().map(|panel| panel.0.clone()).collect::<Vec<_>>())?;
    outputs.claim(&given.output, &is_picture)?;
    let flags = [("title", &given.title), ("x_label", &given.x_label), ("y_label", &given.y_label)];
    let [titles, xs, ys] = flags.map(|(flag, values)| following(matches, flag, values));
    let mut letterings =
        titles.into_iter().zip(xs).zip(ys).map(|((title, x), y)| Lettering { title, x, y });
    let mut charts = Vec::new();
    for of_one_file in panels.chunk_by(|a, b| a.0 == b.0) {
        let opened = native::open(&[&of_one_file[0].0])?;
        for (_, name, point) in of_one_file {
            charts.push((
                chart(&opened, name, *point, &given.axes)?,
                letterings.next().unwrap_or_default(),
            ));
        }
    }
    let names: Vec<String> =
        charts.iter().flat_map(|chart| chart.0.colours()).map(|entry| entry.1).collect();
    let colour = |text: &String| {
        let pair = text.rsplit_once('=').filter(|pair| names.iter().any(|name| name == pair.0));
        let unknown = || error!("No legend has the entry of “{}”.", shortened(text); "write NAME=COLOUR with one of {}", names.join(", "));
        pair.map(|(name, colour)| (name.into(), colour.into())).ok_or_else(unknown)
    };
    let colours = given.colour.iter().map(colour).collect::<Result<_>>()?;
    let format = Format {
        columns: given.columns,
        unmarked: given.unmarked,
        colours,
        ..Format::from(&given.size)
    };
    let sheet = Sheet::new(charts, &format)?;
    svg::cut_labels(&svg::of_sheet(&sheet)).into_iter().for_each(terminal::say);
    let bytes = printed(&sheet, &kind)?;
    outputs.write(&given.output, |out| out.write_all(&bytes))?;
    outputs.finish()
}
