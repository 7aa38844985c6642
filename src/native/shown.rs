//! A result's documents and charts, by the names that an export gives them.

use crate::error::{Result, error, refuse};
use crate::figures::catalogue::{self, catalogue, sweep_catalogue};
use crate::figures::figure::Figure;
use crate::figures::scores::ScoreChart;
use crate::figures::svg::svg;
use crate::report::excerpt::Excerpt;
use crate::report::saved::{self, Saved};
use crate::report::{Report, Scores, methods, tables};
use crate::study::measure::Measure;
use crate::study::{self, bars::Bars};
use crate::table::exports::{self, Document};
use crate::text::shortened;
use std::io::{self, Write};

pub enum Shown {
    Report(Box<Report>, Excerpt),
    Scores(Box<Scores>),
    Sweep(Bars),
}

/// All the documents and the names of all the charts that one kind of result can have.
pub type Contents = (&'static [Document], Vec<String>);

pub fn of_reports() -> Contents {
    (&[exports::REPORT, exports::TERMS, exports::TOTALS, exports::METHODS], catalogue::names())
}

pub fn of_scores() -> Contents {
    let charts = score_charts(crate::score::MAX_TASKS).into_iter().map(|chart| chart.0);
    (&[exports::SCORES, exports::SCORE_TABLE], charts.collect())
}

pub fn of_sweeps() -> Contents {
    (&[exports::SWEEP, exports::SWEEP_METHODS], catalogue::sweep_names())
}

fn score_charts(tasks: usize) -> Vec<(String, ScoreChart)> {
    let mut charts = vec![
        ("score-memory".into(), ScoreChart::Recall),
        ("score-nonlinearity".into(), ScoreChart::Nonlinearity),
    ];
    for task in 0..tasks {
        charts.push((format!("score-{}-output", task + 1), ScoreChart::Outputs { task }));
        charts.push((format!("score-{}-channels", task + 1), ScoreChart::Subsets { task }));
    }
    charts
}

impl Shown {
    /// From the [`Self::json`] of what the subcommand `verb` gave.
    pub fn parse(verb: &str, text: &str) -> Result<Self> {
        let damaged = |error: serde_json::Error| saved::damaged(saved::fault(&error));
        match verb {
            "analyze" => {
                saved::parse(text).map(|(report, excerpt)| Self::Report(Box::new(report), excerpt))
            }
            "score" => serde_json::from_str(text).map(Self::Scores).map_err(damaged),
            _ => serde_json::from_str(text).map(Self::Sweep).map_err(damaged),
        }
    }

    pub fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Report(report, excerpt) => json(out, &Saved { report, excerpt }),
            Self::Scores(scores) => json(out, scores),
            Self::Sweep(bars) => json(out, bars),
        }
    }

    /// Writes the document of this name, if it has one.
    pub(super) fn document(&self, name: &str, out: &mut dyn Write) -> Option<io::Result<()>> {
        let is = |document: Document| document.0 == name;
        Some(match self {
            _ if is(exports::REPORT) || is(exports::SCORES) => self.json(out),
            Self::Report(report, _) if is(exports::TERMS) => tables::terms(out, report),
            Self::Report(report, _) if is(exports::TOTALS) => tables::totals(out, report),
            Self::Report(report, _) if is(exports::METHODS) => {
                writeln!(out, "{}", methods::paragraph(report))
            }
            Self::Scores(scores) if is(exports::SCORE_TABLE) => tables::scores(out, scores),
            Self::Sweep(bars) if is(exports::SWEEP) => study::table::write(out, bars),
            Self::Sweep(bars) if is(exports::SWEEP_METHODS) => {
                let measure = Measure::available(bars).first().copied().unwrap_or(Measure::Total);
                writeln!(out, "{}", study::methods::paragraph(bars, measure))
            }
            _ => return None,
        })
    }

    /// Each chart by its name, or why it has nothing to show.
    pub(super) fn figures(&self) -> Vec<(String, std::result::Result<Figure, &'static str>)> {
        match self {
            Self::Report(report, excerpt) => (catalogue(report).into_iter())
                .map(|(name, chart)| (name, chart.figure(report, excerpt)))
                .collect(),
            Self::Scores(scores) => (score_charts(scores.tasks.len()).into_iter())
                .map(|(name, chart)| (name, chart.figure(scores)))
                .collect(),
            Self::Sweep(bars) => (sweep_catalogue(bars, &[]).into_iter())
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
        let written = self.document(&format!("{name}.csv"), &mut csv).transpose();
        let written = written.map_err(|why| error!("Cannot make the table: {why}."))?;
        Ok(written.map(|()| String::from_utf8_lossy(&csv).into_owned()))
    }
}

/// One line, which is safe to show on a terminal.
pub fn json(out: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    // JSON lets some control characters stand unescaped.
    for piece in serde_json::to_string(value)?.split_inclusive(char::is_control) {
        let plain = piece.trim_end_matches(char::is_control);
        out.write_all(plain.as_bytes())?;
        piece[plain.len()..].chars().try_for_each(|c| write!(out, "\\u{:04x}", u32::from(c)))?;
    }
    writeln!(out)
}
