//! Charts for judging the recording: its length, its input and its rank.

use super::axis::{Axis, Ticks};
use super::figure::{Area, Figure, Mark, described};
use super::palette::{self, EMPTY, INK, NEUTRAL};
use crate::basis::polynomials::Polynomials;
use crate::numeric::stats::extent;
use crate::report::{Echo, InputProfile, Report};
use crate::text::{counted, grouped, shortened, significant};

pub fn convergence(report: &Report) -> Result<Figure, &'static str> {
    let points = &report.convergence.as_ref().ok_or("This comes with the finished result.")?.points;
    let ticks =
        (0..).zip(points).map(|(place, point)| (f64::from(place), grouped(point.samples as u64)));
    let x =
        Axis::new("Samples used", [-0.5, points.len() as f64 - 0.5], Ticks::Named(ticks.collect()));
    let (rank, top) = (report.rank as f64, extent(points.iter().map(|point| point.interval[1]))[1]);
    let shows_rank = top > 0.6 * rank;
    let mut figure = Figure::new(
        x,
        Axis::up_to("Total capacity", if shows_rank { 1.1 * top.max(rank) } else { top }),
    );
    figure.marks.extend(shows_rank.then(|| Mark::Level(rank, "Rank".into())));
    figure.marks.push(Mark::Line(
        (0..).zip(points).map(|(x, point)| (f64::from(x), point.total)).collect(),
        NEUTRAL,
        1.6,
    ));
    for (x, point) in (0..).map(f64::from).zip(points) {
        figure.marks.extend([
            Mark::Whisker((x, point.interval[0]), (x, point.interval[1])),
            Mark::Dot((x, point.total), INK),
        ]);
        figure.strip(
            x,
            1.0,
            described(
                &format!("With {}", counted(point.samples, "sample")),
                point.total,
                Some(point.interval),
            ),
        );
    }
    Ok(figure)
}

pub fn histogram(profile: &InputProfile, name: &str) -> Figure {
    let bins = &profile.histogram;
    let x = Axis::new(
        format!("Value of {}", shortened(name)),
        extent(bins.iter().flat_map(|bin| bin.range)),
        Ticks::Round,
    );
    let top = extent(bins.iter().map(|bin| bin.count as f64))[1];
    let mut figure = Figure::new(x, Axis { ticks: Ticks::Whole, ..Axis::up_to("Steps", top) });
    for bin in bins {
        let (middle, width) =
            (bin.range[0] / 2.0 + bin.range[1] / 2.0, bin.range[1] - bin.range[0]);
        figure
            .marks
            .push(Mark::Bar(Area::column(middle, 0.88 * width, [0.0, bin.count as f64]), NEUTRAL));
        let range = bin.range.map(|edge| significant(edge, 3)).join(" to ");
        figure.strip(middle, width, format!("{range}\n{}", counted(bin.count, "step")));
    }
    figure
}

/// The first four, across the input's common values.
pub fn polynomials(profile: &InputProfile) -> Figure {
    const POINTS: usize = 60;
    let count: usize = profile.histogram.iter().map(|bin| bin.count).sum();
    let common = profile.histogram.iter().filter(|bin| 200 * bin.count > count);
    let x = Axis::round("Value of the input", extent(common.flat_map(|bin| bin.range)));
    let places: Vec<f64> = (0..=POINTS).map(|i| x.at(i as f64 / POINTS as f64)).collect();
    let values = Polynomials::from_recurrence(&places, profile.polynomials.clone(), false).values;
    let mut figure = Figure::new(x, Axis::round("", [-3.2, 3.2]));
    for (degree, values) in (1..=4).zip(values) {
        let points: Vec<_> =
            places.iter().copied().zip(values.into_iter().map(f64::from)).collect();
        figure.clipped(&points, palette::degree(degree));
        figure.legend.push((palette::degree(degree), format!("Degree {degree}")));
    }
    figure
}

pub fn autocorrelation(profile: &InputProfile, samples: usize) -> Figure {
    let (values, chance) = (&profile.autocorrelation, 2.0 / (samples as f64).sqrt());
    let top = 1.1 * extent(values.iter().map(|value| value.abs()))[1].max(3.0 * chance);
    let mut figure = Figure::new(
        Axis::counting("Lag (steps)", 1, values.len()),
        Axis::new("Correlation", [-top, top], Ticks::Round),
    );
    figure.marks.push(Mark::Bar(Area { x: figure.x.range, y: [-chance, chance] }, EMPTY));
    figure.legend.push((EMPTY, "Where 95% fall by chance".into()));
    for (lag, &value) in (1..).map(f64::from).zip(values) {
        figure.marks.push(Mark::Bar(Area::column(lag, 0.6, [0.0, value]), palette::MUTED));
        figure.strip(lag, 1.0, format!("Lag {lag}\n{value:.3}"));
    }
    figure
}

pub fn singular(report: &Report) -> Figure {
    let (values, cut) = (&report.singular_values, report.rank_cut.log10());
    let heights: Vec<f64> = values.iter().map(|value| value.max(1e-17).log10()).collect();
    let y = Axis::new(
        "Share of the largest",
        [extent(heights.iter().copied())[0].min(cut) - 0.7, 0.5],
        Ticks::Powers,
    );
    let mut figure = Figure::new(Axis::counting("Direction", 1, values.len()), y);
    figure.marks.push(Mark::Level(cut, "Rank cut".into()));
    for (index, (&value, height)) in values.iter().zip(heights).enumerate() {
        let (x, (colour, fate)) = (
            index as f64 + 1.0,
            if index < report.rank { (INK, "kept") } else { (NEUTRAL, "dropped") },
        );
        figure.marks.push(Mark::Dot((x, height), colour));
        figure.strip(x, 1.0, format!("Direction {x}, {fate}\n{}", significant(value, 3)));
    }
    figure
}

pub fn echo(echo: &Echo) -> Figure {
    let shown = echo
        .distances
        .iter()
        .rposition(|&distance| distance > 1e-3)
        .map_or(0, |last| last + 10)
        .max(20);
    let every = echo.every.unwrap_or(1).max(1) as f64;
    let steps = (0..).map(|place| every * f64::from(place));
    let points: Vec<_> = steps.zip(echo.distances.iter().copied()).take(shown).collect();
    let x = Axis::new("Step", [0.0, every * (points.len() as f64 - 1.0)], Ticks::Whole);
    let mut figure = Figure::new(
        x,
        Axis::up_to("Distance", extent(points.iter().map(|point| point.1))[1].max(1.1)),
    );
    for &(step, distance) in &points {
        figure.strip(step, every, format!("Step {step}\n{}", significant(distance, 3)));
    }
    figure.marks.extend([Mark::Level(1.0, "Unrelated runs".into()), Mark::Line(points, INK, 1.8)]);
    figure
}
