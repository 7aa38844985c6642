//! Charts against time: traces, and series beside their reconstructions.

use super::axis::{Axis, Ticks};
use super::figure::{Figure, Mark, Point};
use super::palette::{self, INK, MUTED, NEUTRAL};
use crate::analysis::excerpt::Excerpt;
use crate::analysis::report::Report;
use crate::numeric::stats::extent;
use crate::text::{shortened, significant};
use plotters::style::RGBColor;

const STATES_SHOWN: usize = 5;
/// Steps of a comparison: few enough to tell the two lines apart.
const COMPARED: usize = 80;

fn steps(first: usize, len: usize) -> Axis {
    Axis::new("Step", [first as f64, (first + len - 1) as f64], Ticks::Whole)
}

fn points(first: usize, values: &[f64], height: impl Fn(f64) -> f64) -> Vec<Point> {
    (first..).zip(values).map(|(step, &value)| (step as f64, height(value))).collect()
}

fn add_tooltips(figure: &mut Figure, first: usize, series: &[(&str, &[f64])]) {
    for offset in 0..series[0].1.len() {
        let values = series.iter().map(|(name, values)| {
            format!("\n{}: {}", shortened(name), significant(values[offset], 4))
        });
        figure.strip(
            (first + offset) as f64,
            1.0,
            format!("Step {}{}", first + offset, values.collect::<String>()),
        );
    }
}

pub fn traces(report: &Report, excerpt: &Excerpt) -> Figure {
    let window = &excerpt.window;
    let states = report.states.iter().zip(&window.states).take(STATES_SHOWN);
    let series: Vec<_> = report
        .inputs
        .iter()
        .zip(&window.inputs)
        .chain(states)
        .map(|(n, v)| (n.as_str(), &v[..]))
        .collect();
    let mut figure = Figure::new(
        steps(window.first, series[0].1.len()),
        Axis::lanes(series.iter().map(|s| s.0.to_owned())),
    );
    for (lane, (_, values)) in series.iter().enumerate() {
        let [low, high] = extent(values.iter().copied());
        let height = |value: f64| if high > low { 0.8 * (value - low) / (high - low) - 0.4 } else { 0.0 } - lane as f64;
        let colour = if lane < report.inputs.len() { INK } else { MUTED };
        figure.marks.push(Mark::Line(
            points(window.first, values, height),
            colour,
            if colour == INK { 1.6 } else { 1.1 },
        ));
    }
    add_tooltips(&mut figure, window.first, &series);
    figure
}

pub fn term(report: &Report, excerpt: &Excerpt, term: usize) -> Figure {
    let colour = palette::degree(report.terms[term].factors.degree());
    comparison(
        excerpt,
        excerpt.reconstruction(report, term),
        ["Target", "Best readout of the states"],
        colour,
    )
}

pub fn rebuilt(report: &Report, excerpt: &Excerpt, state: usize) -> Figure {
    comparison(excerpt, excerpt.rebuilt(report, state), ["Recorded", "Rebuilt from the input"], INK)
}

fn comparison(
    excerpt: &Excerpt,
    mut pair: [Vec<f64>; 2],
    names: [&str; 2],
    colour: RGBColor,
) -> Figure {
    pair.iter_mut().for_each(|values| values.truncate(COMPARED));
    let ([low, high], first) = (extent(pair.iter().flatten().copied()), excerpt.window.first);
    let margin = if high > low { 0.05 * (high - low) } else { 0.05 * low.abs() };
    let mut figure = Figure::new(
        steps(first, pair[0].len()),
        Axis::new("", [low - margin, high + margin], Ticks::Round),
    );
    let styles = [(palette::blend(NEUTRAL, palette::PAPER, 0.35), 4.0), (colour, 1.6)];
    for ((values, name), (colour, width)) in pair.iter().zip(names).zip(styles) {
        figure.marks.push(Mark::Line(points(first, values, |value| value), colour, width));
        figure.legend.push((colour, name.to_owned()));
    }
    add_tooltips(&mut figure, first, &[(names[0], &pair[0]), (names[1], &pair[1])]);
    figure
}
