//! Charts of what repeats show: the eigentasks, and what averaging would buy.

use super::axis::{Axis, Ticks};
use super::figure::{Area, Figure, Mark, described};
use super::palette::{self, INK, NEUTRAL};
use crate::numeric::stats::extent;
use crate::report::Cause;
use crate::report::split::TOO_FINE;
use crate::report::{Ceiling, Report};
use crate::text::{capacity, counted, significant};
use std::collections::BTreeMap;

/// Ratios beyond these decimal logarithms are drawn at the edge.
const RATIOS: [f64; 2] = [-3.0, 9.0];

pub fn spectrum(ceiling: &Ceiling) -> Result<Figure, &'static str> {
    let ratios = &ceiling.signal_to_noise;
    let heights: Vec<f64> =
        ratios.iter().map(|r| r.max(0.0).log10().clamp(RATIOS[0], RATIOS[1])).collect();
    let [low, high] = extent(heights.iter().copied());
    if low >= RATIOS[1] {
        return Err("The repeats have no noise.");
    }
    let y = Axis::new("Signal to noise", [low.min(0.0) - 0.4, high.max(0.0) + 0.6], Ticks::Powers);
    let mut figure = Figure::new(Axis::counting("Eigentask", 1, ratios.len()), y);
    figure.marks.push(Mark::Level(0.0, "Signal equals noise".into()));
    for (index, (&ratio, height)) in ratios.iter().zip(heights).enumerate() {
        let x = index as f64 + 1.0;
        figure.marks.push(Mark::Dot((x, height), if ratio >= 1.0 { INK } else { NEUTRAL }));
        let text = match ratio > 0.0 {
            true => format!(
                "Signal to noise {}\nCapacity {}",
                significant(ratio, 3),
                capacity(ceiling.spectrum[index])
            ),
            false => "No signal was detected".into(),
        };
        figure.strip(x, 1.0, format!("Eigentask {x}\n{text}"));
    }
    Ok(figure)
}

pub fn averaging(report: &Report, ceiling: &Ceiling) -> Figure {
    let one =
        (report.settings.average != Some(true)).then_some((1, ceiling.total, ceiling.interval));
    let means = ceiling.averaging.iter().map(|mean| (mean.repeats, mean.total, mean.interval));
    let points: Vec<_> = one.into_iter().chain(means).collect();
    let labels = Ticks::Listed(points.iter().map(|point| point.0.to_string()).collect());
    let x = Axis::new("Repeats averaged", [-0.5, points.len() as f64 - 0.5], labels);
    let (rank, top) = (report.rank as f64, extent(points.iter().map(|point| point.2[1]))[1]);
    let shows_rank = top > 0.6 * rank;
    let mut figure =
        Figure::new(x, Axis::up_to("Ceiling", if shows_rank { 1.1 * rank } else { top }));
    figure.marks.extend(shows_rank.then(|| Mark::Level(rank, "Rank".into())));
    let places = (0..).map(f64::from).zip(points);
    figure.marks.push(Mark::Line(
        places.clone().map(|(x, point)| (x, point.1)).collect(),
        NEUTRAL,
        1.6,
    ));
    for (x, (repeats, total, [low, high])) in places {
        figure.marks.extend([Mark::Whisker((x, low), (x, high)), Mark::Dot((x, total), INK)]);
        figure.strip(x, 1.0, described(&counted(repeats, "run"), total, Some([low, high])));
    }
    figure
}

/// A lane for each leading eigentask, by degree.
pub fn eigentasks(report: &Report, ceiling: &Ceiling) -> Result<Figure, &'static str> {
    if ceiling.eigentasks.is_empty() {
        return Err("No mixture of the states stands out from the others.");
    }
    let names = (1..=ceiling.eigentasks.len()).map(|number| format!("Eigentask {number}"));
    let mut figure =
        Figure::new(Axis::round("Share of its variance", [0.0, 1.0]), Axis::lanes(names));
    let mut legend = BTreeMap::new();
    for (lane, (task, &share)) in ceiling.eigentasks.iter().zip(&ceiling.spectrum).enumerate() {
        let resolved: f64 = task.by_degree.iter().sum();
        let degrees = report.by_degree.iter().zip(&task.by_degree);
        let degrees = degrees
            .map(|(of, &size)| (format!("Degree {}", of.degree), palette::degree(of.degree), size));
        let rest = [
            (TOO_FINE.into(), palette::TOO_FINE, share - resolved),
            (Cause::Noise.name().into(), palette::cause(Cause::Noise), 1.0 - share.max(resolved)),
        ];
        let terms =
            task.terms.iter().map(|part| format!("\n{}: {}", part.label, capacity(part.capacity)));
        let text = format!("Eigentask {}{}", lane + 1, terms.collect::<String>());
        figure.tooltip(Area::lane(lane, 1.0, [0.0, 1.0]), text, None);
        let mut start = 0.0;
        for (place, (name, colour, size)) in
            degrees.chain(rest).enumerate().filter(|part| part.1.2 > 0.0)
        {
            figure.marks.push(Mark::Bar(Area::lane(lane, 0.7, [start, start + size]), colour));
            if size > 0.02 {
                legend.insert(place, (colour, name));
            }
            start += size;
        }
    }
    figure.legend = legend.into_values().collect();
    Ok(figure)
}
