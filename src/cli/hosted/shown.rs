//! The charts and tables of `--export`, one at a time, from a result's JSON.

use crate::cli::score;
use crate::error::{Result, error, refuse};
use crate::figures::catalogue::{catalogue, sweep_catalogue};
use crate::figures::figure::Figure;
use crate::figures::svg::svg;
use crate::report::excerpt::Excerpt;
use crate::report::saved::damaged;
use crate::report::{Report, Scores, tables};
use crate::study::{self, bars::Bars};
use crate::text::shortened;
use serde::Deserialize;

/// A result that is ready to be shown.
pub struct Shown(Kind);

enum Kind {
    Report(Box<Report>, Excerpt),
    Scores(Box<Scores>),
    Sweep(Bars),
}

#[derive(Deserialize)]
struct Beside {
    excerpt: Excerpt,
}

fn parsed<'a, T: Deserialize<'a>>(json: &'a str) -> Result<T> {
    serde_json::from_str(json).map_err(damaged)
}

impl Shown {
    /// From what the subcommand `verb` left to draw from.
    pub fn new(verb: &str, json: &str) -> Result<Self> {
        Ok(Self(match verb {
            "analyze" => Kind::Report(parsed(json)?, parsed::<Beside>(json)?.excerpt),
            "score" => Kind::Scores(parsed(json)?),
            _ => Kind::Sweep(parsed(json)?),
        }))
    }

    /// Each chart by its name, or why it has nothing to show.
    fn figures(&self) -> Vec<(String, std::result::Result<Figure, &'static str>)> {
        match &self.0 {
            Kind::Report(report, excerpt) => (catalogue(report).into_iter())
                .map(|(name, chart)| (name, chart.figure(report, excerpt)))
                .collect(),
            Kind::Scores(scores) => (score::charts(scores.tasks.len()).into_iter())
                .map(|(name, chart)| (name, chart.figure(scores)))
                .collect(),
            Kind::Sweep(bars) => (sweep_catalogue(bars, &[]).into_iter())
                .map(|(name, chart)| (name, Ok(chart.figure(bars))))
                .collect(),
        }
    }

    /// The names of the charts that have something to show.
    pub fn charts(&self) -> Vec<String> {
        self.figures().into_iter().filter(|chart| chart.1.is_ok()).map(|chart| chart.0).collect()
    }

    /// One of them as SVG.
    pub fn chart(&self, name: &str) -> Result<String> {
        let cause = match self.figures().into_iter().find(|chart| chart.0 == name) {
            Some((_, Ok(figure))) => return Ok(svg(&figure)),
            Some((_, Err(why))) => format!("The chart “{name}” is empty. {why}"),
            None => format!("There is no chart “{}”.", shortened(name)),
        };
        refuse!("{cause}"; "choose one of {}", self.charts().join(", "))
    }

    /// The table of this name as CSV, if there is one.
    pub fn table(&self, name: &str) -> Result<Option<String>> {
        let mut csv = Vec::new();
        match (&self.0, name) {
            (Kind::Report(report, _), "terms") => tables::terms(&mut csv, report),
            (Kind::Report(report, _), "totals") => tables::totals(&mut csv, report),
            (Kind::Scores(scores), "scores") => tables::scores(&mut csv, scores),
            (Kind::Sweep(bars), "sweep") => study::table::write(&mut csv, bars),
            _ => return Ok(None),
        }
        .map_err(|why| error!("Cannot make the table: {why}."))?;
        Ok(Some(String::from_utf8_lossy(&csv).into_owned()))
    }
}
