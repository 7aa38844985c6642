//! Some steps of a trace, laid over one another.

use super::channel::Channel;
use super::clock::Clock;
use crate::numeric::stats;
use crate::table::alignment::Picture;

const STEPS: usize = 24;
const POINTS: usize = 400;
/// Nodes of a step that are shown, and those shown on either side of them.
const NODES: usize = 20;
const MARGIN: f64 = 2.0;

/// Steps are taken from all the way between `from` and `to`, so that any slip of the clock blurs the edges.
pub fn of(channel: &Channel, clock: &Clock, nodes: usize, [from, to]: [f64; 2]) -> Picture {
    let margin = MARGIN.min(nodes as f64 / 2.0);
    let span = [-margin, nodes.min(NODES) as f64 + margin];
    let curve = |index: usize| {
        let step = from + ((to - from) * (index as f64 + 0.5) / STEPS as f64).floor();
        let [first, last] = span.map(|node| clock.sample(step + node / nodes as f64));
        let samples = first.ceil() as usize..(last.ceil() as usize).min(channel.len());
        let point = |sample: usize| {
            [(clock.step_at(sample as f64) - step) * nodes as f64, channel.at(sample)]
        };
        samples
            .clone()
            .step_by(samples.len().div_ceil(POINTS).max(1))
            .map(point)
            .collect::<Vec<_>>()
    };
    let mut curves: Vec<_> = (0..STEPS).map(curve).collect();
    let [low, high] = stats::extent(curves.iter().flatten().map(|point| point[1]));
    curves
        .iter_mut()
        .flatten()
        .for_each(|point| point[1] = (point[1] - low) / (high - low).max(1e-9));
    Picture { span, curves }
}
