//! One number for each bar, with a line for each series.

use super::Places;
use crate::figures::axis::Axis;
use crate::figures::figure::{Figure, Mark};
use crate::figures::palette;
use crate::numeric::stats::extent;
use crate::study::bars::{Bar, Estimate, Subject};

pub(super) fn totals(places: &Places) -> Figure {
    let (bars, total) = (&places.sweep.bars, |bar: &Bar| bar.total(Subject::States));
    let ranks = bars.iter().flat_map(|bar| &bar.runs).map(|run| run.states.rank as f64);
    let [least, most] = extent(ranks);
    let y =
        Axis::around("Total capacity", reach(bars, total).chain((least == most).then_some(most)));
    let mut figure = lines(places, y, "Total", total);
    if least == most && !places.sweep.named {
        figure.marks.insert(0, Mark::Level(most, "Rank".into()));
    }
    figure
}

pub(super) fn errors(places: &Places) -> Figure {
    // Beyond 1 a readout is useless, by however much.
    let top = extent(reach(&places.sweep.bars, Bar::error))[1].clamp(0.1, 1.5);
    lines(places, Axis::up_to("Held-out NRMSE", top), "NRMSE", Bar::error)
}

fn reach(bars: &[Bar], measure: impl Fn(&Bar) -> Option<Estimate>) -> impl Iterator<Item = f64> {
    bars.iter().filter_map(measure).flat_map(|(value, ends)| ends.unwrap_or([value; 2]))
}

fn lines(
    places: &Places,
    values: Axis,
    quantity: &str,
    measure: impl Fn(&Bar) -> Option<Estimate>,
) -> Figure {
    let (range, mut figure) = (values.range, places.figure(values));
    let count = places.series.len() as f64;
    let (mut curves, mut dots) = (vec![Vec::new(); places.series.len()], Vec::new());
    for (index, bar, place, series) in places.bars() {
        let (offset, estimate) = ((series as f64 + 0.5) / count - 0.5, measure(bar));
        let point = |value: f64| places.point(place + 0.25 * offset, value);
        if let Some((value, ends)) = estimate {
            dots.extend(ends.map(|[low, high]| Mark::Whisker(point(low), point(high))));
            dots.push(Mark::Dot(point(value), palette::line(series)));
            curves[series].push(point(value));
        }
        figure.tooltip(
            places.area(place + offset, 1.0 / count, range),
            places.described(bar, quantity, estimate),
            Some(index),
        );
    }
    for (series, (name, points)) in places.series.iter().zip(curves).enumerate() {
        figure
            .marks
            .extend((!places.sweep.named).then(|| Mark::Line(points, palette::line(series), 2.0)));
        figure.legend.extend(name.map(|name| (palette::line(series), name.to_owned())));
    }
    figure.marks.extend(dots);
    figure
}
