//! Where the capacity lies: by degree, by input, by delay and by pair of delays.

use super::axis::{Axis, Ticks};
use super::figure::{Area, Figure, Mark, described};
use super::palette::{self, EMPTY, INK, NEUTRAL, PAPER};
use crate::analysis::report::{Report, Term};
use crate::numeric::stats::extent;
use crate::text::{capacity, significant};
use plotters::style::RGBColor;
use std::collections::BTreeMap;

pub fn total(report: &Report) -> Figure {
    let rank = report.rank as f64;
    let end = report.total_interval.map_or(report.total, |interval| interval[1]).max(rank);
    let title = format!("Capacity, against the rank of {}", report.rank);
    let mut figure = Figure::new(
        Axis::new(title, [0.0, end], Ticks::Round),
        Axis::new("", [0.0, 1.0], Ticks::Named(Vec::new())),
    );
    let found = report.by_degree.iter().filter(|share| share.capacity > 0.0);
    let parts = found.map(|share| {
        (
            format!("Degree {}", share.degree),
            palette::degree(share.degree),
            share.capacity,
            share.interval,
        )
    });
    let rest = (report.unexplained > 5e-4)
        .then(|| ("Unexplained".to_owned(), EMPTY, report.unexplained, None));

    let mut start = 0.0;
    for (name, colour, value, interval) in parts.chain(rest) {
        let area = Area { x: [start, start + value], y: [0.26, 1.0] };
        figure.marks.extend([
            Mark::Bar(area, colour),
            Mark::Inscription(area, format!("{value:.2}"), colour),
        ]);
        figure.tooltip(area, described(&name, value, interval), None);
        figure.legend.push((colour, name));
        start += value;
    }
    figure.marks.push(Mark::Line(vec![(rank, 0.0), (rank, 1.0)], INK, 2.0));
    if let Some([low, high]) = report.total_interval {
        figure.marks.push(Mark::Whisker((low, 0.13), (high, 0.13)));
        figure.tooltip(
            Area { x: [0.0, end], y: [0.0, 0.26] },
            described("Total", report.total, report.total_interval),
            None,
        );
    }
    figure
}

/// A name, a colour, a capacity and its interval.
type Share = (String, RGBColor, f64, Option<[f64; 2]>);

pub fn degrees(report: &Report) -> Figure {
    let shares = report.by_degree.iter();
    lanes(
        shares
            .map(|s| {
                (format!("Degree {}", s.degree), palette::degree(s.degree), s.capacity, s.interval)
            })
            .collect(),
    )
}

pub fn inputs(report: &Report) -> Figure {
    let shares = report.by_input.iter().take(12).map(|share| {
        let names: Vec<&str> =
            share.inputs.iter().map(|&input| report.inputs[input].as_str()).collect();
        let colour = if names.len() == 1 { NEUTRAL } else { palette::blend(NEUTRAL, PAPER, 0.45) };
        (names.join(" × "), colour, share.capacity, share.interval)
    });
    lanes(shares.collect())
}

fn lanes(shares: Vec<Share>) -> Figure {
    let top = extent(shares.iter().map(|share| share.3.map_or(share.2, |interval| interval[1])))[1];
    let mut figure = Figure::new(
        Axis::up_to("Capacity", top),
        Axis::lanes(shares.iter().map(|share| share.0.clone())),
    );
    for (lane, (name, colour, value, interval)) in shares.into_iter().enumerate() {
        figure.marks.push(Mark::Bar(Area::lane(lane, 0.66, [0.0, value]), colour));
        figure.marks.extend(
            interval
                .map(|[low, high]| Mark::Whisker((low, -(lane as f64)), (high, -(lane as f64)))),
        );
        figure.tooltip(
            Area::lane(lane, 1.0, figure.x.range),
            described(&name, value, interval),
            None,
        );
    }
    figure
}

/// The terms of the chosen kind with their places in the report, and the last delay worth showing.
fn visible(report: &Report, chosen: impl Fn(&Term) -> bool) -> (Vec<(usize, &Term)>, usize) {
    let mut terms: Vec<_> =
        report.terms.iter().enumerate().filter(|(_, term)| chosen(term)).collect();
    let largest = terms.first().map_or(0.0, |(_, term)| term.capacity);
    let reaches = terms
        .iter()
        .filter(|(_, term)| term.capacity > 1e-3 * largest)
        .map(|(_, term)| term.factors.reach());
    let last = (reaches.max().unwrap_or(0) + 2).max(10);
    terms.retain(|(_, term)| term.factors.reach() <= last);
    (terms, last)
}

fn delay_title(report: &Report, name: &str) -> String {
    let (Some(step), Some(time)) = (report.step, &report.settings.time) else {
        return format!("{name} (steps)");
    };
    let unit = time.rsplit_once(['[', '(']).map(|(_, unit)| unit.trim_end_matches([']', ')']));
    unit.map_or_else(
        || format!("{name} (steps)"),
        |unit| format!("{name} (steps of {} {unit})", significant(step, 3)),
    )
}

pub fn memory(report: &Report, linear: bool) -> Result<Figure, &'static str> {
    let (terms, last) = visible(report, |term| !linear || term.factors.degree() == 1);
    if terms.is_empty() {
        return Err(if linear { "No linear memory was found." } else { "No term was found." });
    }
    if !linear {
        return Ok(memory_by_degree(report, &terms, last));
    }
    let top = extent(
        terms.iter().map(|(_, term)| term.interval.map_or(term.capacity, |interval| interval[1])),
    )[1];
    let mut figure = Figure::new(
        Axis::counting(delay_title(report, "Delay"), 0, last),
        Axis::up_to("Capacity", top),
    );
    let inputs = report.inputs.len();
    let (width, shade) = (0.8 / inputs as f64, |input: usize| {
        palette::blend(palette::degree(1), PAPER, input as f64 / inputs as f64)
    });
    for (index, term) in terms {
        let factor = term.factors.0[0];
        let x = f64::from(factor.delay) - 0.4 + width * (factor.input as f64 + 0.5);
        figure
            .marks
            .push(Mark::Bar(Area::column(x, width, [0.0, term.capacity]), shade(factor.input)));
        figure.marks.extend(
            term.interval
                .filter(|_| last <= 80)
                .map(|[low, high]| Mark::Whisker((x, low), (x, high))),
        );
        figure.tooltip(
            Area::column(x, width / 0.8, figure.y.range),
            described(&term.label, term.capacity, term.interval),
            Some(index),
        );
    }
    if inputs > 1 {
        figure.legend = report
            .inputs
            .iter()
            .enumerate()
            .map(|(input, name)| (shade(input), name.clone()))
            .collect();
    }
    Ok(figure)
}

fn memory_by_degree(report: &Report, terms: &[(usize, &Term)], last: usize) -> Figure {
    let mut sums: BTreeMap<(usize, usize), f64> = BTreeMap::new();
    for (_, term) in terms {
        *sums.entry((term.factors.degree(), term.factors.reach())).or_default() += term.capacity;
    }
    let mut figure = Figure::new(
        Axis::counting(delay_title(report, "Longest delay"), 0, last),
        Axis::up_to("", 1.0),
    );
    let mut heights = vec![0.0; last + 1];
    for ((degree, delay), sum) in sums {
        let area = Area::column(delay as f64, 0.8, [heights[delay], heights[delay] + sum]);
        figure.marks.push(Mark::Bar(area, palette::degree(degree)));
        figure.tooltip(
            area,
            format!("Degree {degree}, longest delay {delay}\n{}", capacity(sum)),
            None,
        );
        figure.legend.push((palette::degree(degree), format!("Degree {degree}")));
        heights[delay] += sum;
    }
    figure.legend.dedup();
    Figure { y: Axis::up_to("Capacity", extent(heights)[1]), ..figure }
}

pub fn pairs(report: &Report, inputs: [usize; 2]) -> Result<Figure, &'static str> {
    let ends = |term: &Term| [term.factors.0[0], term.factors.0[term.factors.0.len() - 1]];
    let cell = |term: &Term| {
        let [a, b] = ends(term);
        [[a, b], [b, a]]
            .into_iter()
            .find(|pair| pair.map(|f| f.input) == inputs)
            .map(|pair| pair.map(|f| f64::from(f.delay)))
    };
    let (terms, last) = visible(report, |term| term.factors.degree() == 2 && cell(term).is_some());
    let largest = terms.first().ok_or("No term of degree 2 was found.")?.1.capacity;
    let titles = match report.inputs.len() {
        1 => ["Shorter delay", "Longer delay"].map(str::to_owned),
        _ => inputs.map(|input| format!("Delay of {}", report.inputs[input])),
    };
    let [x, y] = titles.map(|title| Axis::counting(title, 0, last));
    let mut figure = Figure { square: true, ..Figure::new(x, y) };
    for column in (0..=last).map(|delay| delay as f64) {
        let bottom = if inputs[0] == inputs[1] { column } else { 0.0 };
        figure
            .marks
            .push(Mark::Bar(Area::column(column, 1.0, [bottom - 0.5, last as f64 + 0.5]), EMPTY));
    }
    // The colours span two powers of ten.
    let colour = |value: f64| palette::heat(1.0 + (value / largest).log10() / 2.0);
    for (index, term, [x, y]) in
        terms.into_iter().filter_map(|(index, term)| Some((index, term, cell(term)?)))
    {
        let area = Area::column(x, 1.0, [y - 0.5, y + 0.5]);
        figure.marks.push(Mark::Bar(area, colour(term.capacity)));
        figure.tooltip(area, described(&term.label, term.capacity, term.interval), Some(index));
    }
    figure.legend = [0.01, 0.1, 1.0]
        .map(|share| (colour(share * largest), significant(share * largest, 2)))
        .into();
    Ok(figure)
}
