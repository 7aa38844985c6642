//! The node at which a step begins: the first that knows the step's input.
//!
//! To start late is worse than to start early, since the states would then hold a part of the next input. So
//! the test is as sensitive as it can be.

use super::channel::Channel;
use super::clock::Clock;
use super::nodes::Nodes;
use super::search::Input;
use crate::numeric::series::Basis;
use crate::numeric::stats::{Spread, correlation};
use std::ops::Range;

/// Steps by which the response may begin before it is strongest.
const RISE: i64 = 30;
/// Nodes that are looked at again with the earlier ones taken out.
const NEAR: i64 = 40;
/// Steps by which a trace may wake before it feels the first input.
const WAKING: i64 = 2;

#[derive(Clone, Copy)]
pub struct Onset {
    pub node: i64,
    /// The share of that node's variance that the input explains.
    share: f64,
}

/// The response is strongest within a step of the node `rough`, and follows the input on these `steps` of it.
pub fn find(channels: &[Nodes], input: &Input, rough: i64, steps: Range<i64>) -> Onset {
    let onsets = channels.iter().filter_map(|nodes| of_channel(nodes, input, rough, &steps));
    onsets.min_by_key(|onset| onset.node).unwrap_or(Onset { node: rough, share: 0.0 })
}

fn of_channel(nodes: &Nodes, input: &Input, rough: i64, steps: &Range<i64>) -> Option<Onset> {
    let (count, samples) = (nodes.count as i64, (steps.end - steps.start) as f64);
    let share = |series: &[f64], input: &[Vec<f64>; 2]| -> f64 {
        input.iter().map(|input| correlation(series, input, 0).powi(2)).sum()
    };
    // A node of an earlier step beside this input is this step's node beside a later input.
    let inputs: Vec<_> = (0..=RISE).map(|early| input.on(steps, -early)).collect();
    let mut known: Vec<Onset> = Vec::new();
    for node in rough - count / 2..rough + count + count / 2 + 1 {
        let series = nodes.standard(node, steps);
        for (early, input) in (0..).zip(&inputs) {
            let share = share(&series, input);
            known.extend(
                (share * samples > 32.0).then_some(Onset { node: node - early * count, share }),
            );
        }
    }
    let plain = known.into_iter().min_by_key(|onset| onset.node)?;

    // Most of a node is the past, which the nodes before it hold too.
    let (near, mut basis) = (count.min(NEAR).min(samples as i64 / 10), Basis::default());
    for node in plain.node - 2 * near..plain.node {
        let series = nodes.standard(node, steps);
        let is_new = basis.add(&series) && node >= plain.node - near;
        if is_new && share(&basis.series[basis.series.len() - 1], &inputs[0]) * samples > 24.0 {
            return Some(Onset { node, share: share(&series, &inputs[0]) });
        }
    }
    Some(plain)
}

/// A trace that is idle before the drive shows the start better: the first nodes may not feel their input yet,
/// and an oscilloscope's filter blurs the first node into the one before.
pub fn after_idling(channel: &Channel, clock: &Clock, count: usize, onset: Onset) -> Onset {
    let woken = || {
        let sample = |node: f64| clock.sample(node / count as f64);
        let least = (2.5 * clock.period / count as f64).max(8.0);
        let earliest = (onset.node - WAKING * count as i64..=onset.node)
            .find(|&node| sample(node as f64 - 0.5) > least)?;
        let end = sample(earliest as f64 - 0.5) as usize;
        let idle = channel.values.get(end.saturating_sub(2000.max(least as usize))..end)?;
        let Spread { mean, deviation } =
            Spread::of_slice(idle).unwrap_or(Spread { mean: idle[0], deviation: 0.0 });
        (deviation < 0.1 * channel.spread.deviation).then_some(())?;
        let is_awake = |&node: &i64| {
            let middle = sample(node as f64 + 0.5);
            (channel.mean(middle, middle) - mean).abs()
                > 6.0 * deviation + 0.02 * channel.spread.deviation
        };
        (earliest..=onset.node + 1).find(is_awake)
    };
    match woken() {
        Some(node) if node <= onset.node || onset.share < 0.05 => Onset { node, ..onset },
        _ => onset,
    }
}
