//! The first moments of a neural recording.

use super::axis::{Axis, Ticks};
use super::figure::{Area, Figure, Mark};
use super::palette::{EMPTY, INK};
use crate::numeric::stats::extent;
use crate::table::glimpse::Glimpse;
use crate::text::significant;

const CHANNELS_SHOWN: usize = 100;

/// Milliseconds from the first stimulus, with a grey band for the blanking around each.
fn timeline(glimpse: &Glimpse, end: f64, y: Axis) -> (Figure, impl Fn(f64) -> f64) {
    let milliseconds = |time: f64| 1000.0 * (time - glimpse.span[0]);
    let mut figure = Figure::new(Axis::new("Time (ms)", [0.0, milliseconds(end)], Ticks::Round), y);
    for (number, &time) in (1..).zip(&glimpse.stimuli).filter(|pair| *pair.1 <= end) {
        let area =
            Area::column(milliseconds(time), (2000.0 * glimpse.blank).max(0.5), figure.y.range);
        figure.marks.push(Mark::Bar(area, EMPTY));
        figure.tooltip(area, format!("Stimulus {number}\nat {} s", significant(time, 7)), None);
    }
    figure.legend.push((EMPTY, "Blanked around a stimulus".into()));
    (figure, milliseconds)
}

pub fn voltage(glimpse: &Glimpse) -> Result<Figure, &'static str> {
    let end = glimpse.trace.last().ok_or("Sorted spikes come without voltages.")?.0;
    let thresholds = glimpse.thresholds.iter().copied();
    let [low, high] = extent(glimpse.trace.iter().map(|point| point.1).chain(thresholds.clone()));
    let (mut figure, milliseconds) = timeline(
        glimpse,
        end,
        Axis::new("Filtered voltage", [1.1 * low, 1.3 * high], Ticks::Round),
    );
    figure.marks.push(Mark::Line(
        glimpse.trace.iter().map(|&(time, value)| (milliseconds(time), value)).collect(),
        INK,
        1.0,
    ));
    figure.marks.extend(thresholds.map(|threshold| Mark::Level(threshold, String::new())));
    Ok(figure)
}

pub fn raster(glimpse: &Glimpse) -> Figure {
    let channels = glimpse.channels.min(CHANNELS_SHOWN);
    let (mut figure, milliseconds) =
        timeline(glimpse, glimpse.span[1], Axis::counting("Channel", 1, channels));
    for &(time, channel) in glimpse.raster.iter().filter(|spike| spike.1 < channels) {
        let (x, y) = (milliseconds(time), channel as f64 + 1.0);
        figure.marks.push(Mark::Line(vec![(x, y - 0.38), (x, y + 0.38)], INK, 1.0));
    }
    figure
}
