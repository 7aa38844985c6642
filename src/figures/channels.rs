//! Who computes what.

use super::axis::Axis;
use super::figure::{Area, Figure, Mark, described};
use super::palette::{self, INK};
use crate::report::Report;
use crate::text::{capacity, counted};
use ordered_float::OrderedFloat;
use std::cmp::Reverse;

const CHANNELS_SHOWN: usize = 10;

/// The channels that supply the most.
pub fn supply(report: &Report, alone: bool, only: Option<usize>) -> Result<Figure, &'static str> {
    let parts = report.channels.iter().map(|channel| {
        let parts = report.by_degree.iter().map(|share| share.degree).zip(if alone {
            &channel.alone
        } else {
            &channel.lost
        });
        parts
            .filter(|&(degree, &part)| part > 0.0 && only.is_none_or(|only| only == degree))
            .collect::<Vec<_>>()
    });
    let sum = |parts: &[(usize, &f64)]| parts.iter().map(|part| part.1).sum::<f64>();
    let mut channels: Vec<_> =
        report.states.iter().zip(parts).filter(|channel| !channel.1.is_empty()).collect();
    channels.sort_by_cached_key(|channel| Reverse(OrderedFloat(sum(&channel.1))));
    channels.truncate(CHANNELS_SHOWN);
    let reason = if alone || report.terms.is_empty() {
        "No channel holds any."
    } else {
        "The others can stand in for any one."
    };
    let top = sum(&channels.first().ok_or(reason)?.1);

    let title = if alone { "Capacity by itself" } else { "Capacity lost without it" };
    let mut figure = Figure::new(
        Axis::up_to(title, top),
        Axis::lanes(channels.iter().map(|channel| channel.0.clone())),
    );
    for (lane, (name, parts)) in channels.iter().enumerate() {
        let mut start = 0.0;
        for &(degree, &part) in parts {
            let area = Area::lane(lane, 0.7, [start, start + part]);
            figure.marks.push(Mark::Bar(area, palette::degree(degree)));
            figure.tooltip(area, described(&format!("{name}, degree {degree}"), part, None), None);
            start += part;
        }
    }
    let shows = |degree: &usize| {
        channels
            .iter()
            .flat_map(|channel| &channel.1)
            .any(|part| part.0 == *degree && *part.1 > top / 200.0)
    };
    let degrees = report.by_degree.iter().map(|share| share.degree).filter(shows);
    figure.legend =
        degrees.map(|degree| (palette::degree(degree), format!("Degree {degree}"))).collect();
    Ok(figure)
}

pub fn growth(report: &Report) -> Figure {
    let steps = &report.channel_growth;
    let mut figure = Figure::new(
        Axis::counting("Channels used, best first", 0, steps.len()),
        Axis::up_to("Resolved capacity", report.total),
    );
    let points: Vec<_> = [(0.0, 0.0)]
        .into_iter()
        .chain(steps.iter().zip(1..).map(|(step, count)| (f64::from(count), step.total)))
        .collect();
    figure.marks.push(Mark::Line(points.clone(), INK, 1.6));
    for (count, step) in (1..).zip(steps) {
        figure.marks.extend((steps.len() <= 40).then_some(Mark::Dot(points[count], INK)));
        let name = &report.states[step.state];
        figure.strip(
            count as f64,
            1.0,
            format!("{}, adding {name}\n{}", counted(count, "channel"), capacity(step.total)),
        );
    }
    figure
}
