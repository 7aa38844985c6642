//! Charts against time: traces, and series beside their reconstructions.

use super::axis::{Axis, Ticks};
use super::figure::{Figure, Mark, Point};
use super::palette::{self, Colour, INK, MUTED, NEUTRAL};
use crate::numeric::stats::extent;
use crate::report::Report;
use crate::report::excerpt::{COMPARED, Excerpt};
use crate::text::{shortened, significant};

const STATES_SHOWN: usize = 5;

fn steps(first: usize, len: usize) -> Axis {
    Axis::new("Step", [first as f64, (first + len - 1) as f64], Ticks::Whole)
}

fn points(first: usize, values: &[f64], height: impl Fn(f64) -> f64) -> Vec<Point> {
    (first..).zip(values).map(|(step, &value)| (step as f64, height(value))).collect()
}

fn add_tooltips(figure: &mut Figure, first: usize, series: &[(&str, &[f64])]) {
    for offset in 0..series.iter().map(|series| series.1.len()).max().unwrap_or(0) {
        let values = series.iter().filter_map(|(name, values)| {
            Some(format!("\n{}: {}", shortened(name), significant(*values.get(offset)?, 4)))
        });
        figure.strip(
            (first + offset) as f64,
            1.0,
            format!("Step {}{}", first + offset, values.collect::<String>()),
        );
    }
}

pub fn traces(report: &Report, excerpt: &Excerpt) -> Figure {
    let states = report.states.iter().zip(&excerpt.recorded).take(STATES_SHOWN);
    let series: Vec<_> = report
        .inputs
        .iter()
        .zip(&excerpt.inputs)
        .chain(states)
        .map(|(n, v)| (n.as_str(), &v[..v.len().min(2 * COMPARED)]))
        .collect();
    let mut figure = Figure::new(
        steps(excerpt.first, series[0].1.len()),
        Axis::lanes(series.iter().map(|s| s.0.to_owned())),
    );
    for (lane, (_, values)) in series.iter().enumerate() {
        let [low, high] = extent(values.iter().copied());
        let share = |value: f64| if high > low { (value - low) / (high - low) } else { 0.5 };
        let height = |value: f64| 0.8 * (share(value) - 0.5) - lane as f64;
        let colour = if lane < report.inputs.len() { INK } else { MUTED };
        figure.marks.push(Mark::Line(
            points(excerpt.first, values, height),
            colour,
            if colour == INK { 1.6 } else { 1.1 },
        ));
    }
    add_tooltips(&mut figure, excerpt.first, &series);
    figure
}

pub fn term(report: &Report, excerpt: &Excerpt, term: usize) -> Figure {
    let (colour, [target, readout]) =
        (palette::degree(report.terms[term].product().degree()), excerpt.terms[term].clone());
    comparison(
        excerpt,
        vec![
            (&format!("Target {}", report.terms[term].label), target, None),
            ("Best readout of the states", readout, Some(colour)),
        ],
    )
}

pub fn rebuilt(report: &Report, excerpt: &Excerpt, state: usize) -> Figure {
    let [analysed, rebuilt] = excerpt.states[state].clone();
    comparison(
        excerpt,
        vec![
            (&format!("State {}", shortened(&report.states[state])), analysed, None),
            ("Rebuilt from the input", rebuilt, Some(INK)),
        ],
    )
}

/// [`overlay`] for the first steps of an excerpt.
pub fn comparison(excerpt: &Excerpt, mut series: Vec<Series>) -> Figure {
    series.iter_mut().for_each(|series| series.1.truncate(COMPARED));
    overlay(excerpt.first, series)
}

/// A name and values. Without a colour, it is the broad grey line that the others follow.
pub type Series<'a> = (&'a str, Vec<f64>, Option<Colour>);

/// Series on one scale, from the step `first`.
pub fn overlay(first: usize, series: Vec<Series>) -> Figure {
    let y = Axis::around("", series.iter().flat_map(|series| &series.1).copied());
    let longest = series.iter().map(|series| series.1.len()).max().unwrap_or(1);
    let mut figure = Figure::new(steps(first, longest), y);
    for (name, values, colour) in &series {
        let (colour, width) = colour
            .map_or((palette::blend(NEUTRAL, palette::PAPER, 0.35), 4.0), |colour| (colour, 1.6));
        figure.marks.push(Mark::Line(points(first, values, |value| value), colour, width));
        figure.legend.push((colour, (*name).to_owned()));
    }
    add_tooltips(
        &mut figure,
        first,
        &series.iter().map(|series| (series.0, &series.1[..])).collect::<Vec<_>>(),
    );
    figure
}
