//! A channel cut into nodes: where their edges are, which part of each has settled, and its mean there.

use super::channel::Channel;
use super::clock::Clock;
use crate::numeric::stats::{self, standardised};
use std::f64::consts::TAU;
use std::ops::Range;

/// Parts of a node that are judged apart, and nodes that are enough for it.
const BINS: usize = 48;
const ENOUGH: i64 = 20_000;

/// Node m is number m mod `count` of the clock's step m div `count`.
pub struct Nodes {
    pub count: usize,
    /// The node that the values begin with.
    pub first: i64,
    pub values: Vec<f64>,
    /// The part of a node that was averaged, from 0 to 1.
    pub settled: [f64; 2],
}

/// The samples at which some nodes of these steps begin.
fn starts(clock: &Clock, count: usize, steps: Range<i64>) -> Vec<f64> {
    let nodes = steps.start * count as i64..steps.end * count as i64;
    let enough = ENOUGH.min(2_000_000 * count as i64 / (clock.period as i64 + 1) + 100);
    let nodes = nodes.start..nodes.end.min(nodes.start + enough);
    nodes.map(|node| clock.sample(node as f64 / count as f64)).collect()
}

/// The samples whose time lies in a node, each with its bin.
fn binned(start: f64, width: f64) -> impl Iterator<Item = (usize, usize)> {
    let samples = start.ceil() as usize..(start + width).ceil() as usize;
    samples.map(move |sample| {
        (sample, (((sample as f64 - start) / width * BINS as f64) as usize).min(BINS - 1))
    })
}

/// The mean squared change in each bin. With a whole number of samples in a node, some bins have none.
fn changes(channel: &Channel, starts: &[f64], width: f64) -> Vec<Option<f64>> {
    let mut sums = [[0.0; 2]; BINS];
    for (sample, bin) in starts.iter().flat_map(|start| binned(start - 0.5, width)) {
        sums[bin][0] += 1.0;
        sums[bin][1] += (channel.at(sample + 1) - channel.at(sample)).powi(2);
    }
    let usual = stats::extent(sums.iter().map(|sum| sum[0]))[1];
    sums.iter().map(|&[count, sum]| (count > 0.1 * usual).then(|| sum / count)).collect()
}

/// The clock, moved by less than a node so that its nodes begin where the channel changes most.
pub fn on_edges(channel: &Channel, clock: &Clock, count: usize, steps: Range<i64>) -> Clock {
    let width = clock.period / count as f64;
    let (mut cos, mut sin) = (0.0, 0.0);
    for start in starts(clock, count, steps) {
        for (sample, _) in binned(start - 0.5, width) {
            let change = (channel.at(sample + 1) - channel.at(sample)).powi(2);
            let turn = libm::sincos(TAU * (sample as f64 + 0.5 - start) / width);
            (sin, cos) = (sin + change * turn.0, cos + change * turn.1);
        }
    }
    clock.later(libm::atan2(sin, cos) / TAU / count as f64)
}

/// The calmest moment of a node, in samples from its start.
fn calmest(changes: &[Option<f64>], width: f64) -> f64 {
    let known = || changes.iter().enumerate().filter_map(|(bin, change)| Some((bin, (*change)?)));
    let [least, most] = stats::extent(known().map(|known| known.1));
    if most < 1.3 * least || width < 2.5 {
        return width / 2.0 - 1e-3;
    }
    // A node may begin a little early or late, so the calm bins are averaged around a circle.
    let calm = known().filter(|known| known.1 <= least + 0.1 * (most - least));
    let turns = calm.map(|(bin, _)| libm::sincos(TAU * (bin as f64 + 0.5) / BINS as f64));
    let (sin, cos) = turns.fold((0.0, 0.0), |sum, turn| (sum.0 + turn.0, sum.1 + turn.1));
    let quietest = known()
        .find(|known| known.1 == least)
        .map_or(0.5, |known| (known.0 as f64 + 0.5) / BINS as f64);
    let middle = (libm::atan2(sin, cos) / TAU).rem_euclid(1.0);
    let is_calm = changes[(middle * BINS as f64) as usize % BINS]
        .is_none_or(|change| change < least + 0.3 * (most - least));
    width * if is_calm { middle } else { quietest }
}

/// The time about the calmest moment in which the neighbouring nodes show less than the noise does.
fn settled(channel: &Channel, starts: &[f64], width: f64) -> [f64; 2] {
    let centre = calmest(&changes(channel, starts, width), width);
    let middles: Vec<usize> =
        starts.iter().map(|start| (start + centre).round() as usize).collect();
    // For each bin: the squares of a sample's distance from the middle one, and for either neighbour the
    // squares of its distance and the products of the two.
    let (mut sums, mut slope) = ([[0.0; 5]; BINS], 0.0);
    for (start, middles) in starts.iter().skip(1).zip(middles.windows(3)) {
        let (middle, own) = (middles[1], channel.at(middles[1]));
        let [before, after] = [middles[0], middles[2]].map(|other| channel.at(other) - own);
        slope += (own - channel.at(middle.saturating_sub(1))) * (channel.at(middle + 1) - own);
        for (sample, bin) in binned(*start, width) {
            let off = channel.at(sample) - own;
            let terms = [off * off, before * before, off * before, after * after, off * after];
            sums[bin].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
    }
    let leaks = |&bin: &usize| {
        let [own, before, with_before, after, with_after] = sums[bin];
        (with_before.powi(2) / before).max(with_after.powi(2) / after) > 0.25 * own
    };
    let (step, middle) =
        (width / BINS as f64, ((centre / width * BINS as f64) as usize).min(BINS - 1));
    let is_used = |bin: &usize| sums[*bin][1] > 0.0;
    let first = (0..middle).rev().take_while(|bin| !leaks(bin)).filter(is_used).last();
    let last = (middle..BINS).take_while(|bin| !leaks(bin)).filter(is_used).last();
    // A mean reaches half a sample beyond its ends.
    let from = first.map_or(centre, |bin| ((bin + 1) as f64 * step + 0.5).min(centre));
    let to = last.map_or(centre, |bin| (bin as f64 * step - 0.5).max(centre));
    // On a slope, a mean over one sample's time interpolates between two samples.
    let spare = if slope > 0.0 && width >= 2.5 { (1.0 - (to - from)).max(0.0) / 2.0 } else { 0.0 };
    [from - spare, to + spare]
}

impl Nodes {
    /// All nodes of the trace. The settled part is judged on some `steps`.
    pub fn cut(channel: &Channel, clock: &Clock, count: usize, steps: Range<i64>) -> Self {
        let width = clock.period / count as f64;
        let [from, to] = settled(channel, &starts(clock, count, steps), width);
        let node = |sample: f64| clock.step_at(sample) * count as f64;
        let first = node(-0.5 - from).floor() as i64 + 1;
        let mean = |node: i64| {
            let start = clock.sample(node as f64 / count as f64);
            channel.mean(start + from, start + to)
        };
        let values =
            (first..node(channel.len() as f64 - 0.5 - to).ceil() as i64).map(mean).collect();
        let settled = [from - 0.5, to + 0.5].map(|end| (end / width).clamp(0.0, 1.0));
        Self { count, first, values, settled }
    }

    /// One node on some steps, where step 0 has it at `node`. It has gaps outside the trace.
    pub fn series(&self, node: i64, steps: &Range<i64>) -> Vec<f64> {
        let place = |step: i64| usize::try_from(node + step * self.count as i64 - self.first).ok();
        let value = |step| place(step).and_then(|at| self.values.get(at).copied());
        steps.clone().map(|step| value(step).unwrap_or(f64::NAN)).collect()
    }

    pub fn standard(&self, node: i64, steps: &Range<i64>) -> Vec<f64> {
        standardised(&self.series(node, steps))
    }

    /// The steps that the trace holds whole, where step 0 begins at node `start`.
    pub fn steps(&self, start: i64) -> Range<i64> {
        let (count, end) = (self.count as i64, self.first + self.values.len() as i64);
        (self.first - start + count - 1).div_euclid(count)..(end - start).div_euclid(count)
    }
}
