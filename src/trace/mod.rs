//! Oscilloscope traces: fast channels that hold the virtual nodes in turn, to a state for each node.
//!
//! The changes from sample to sample peak between nodes, which puts a sharp line in their spectrum. The phase
//! of that line is the clock. The input then decides how many of its cycles make a step, and where the first
//! step begins. Nothing is accepted unless the trace then correlates with the input beyond all chance.

mod channel;
mod clock;
pub mod drive;
mod lines;
mod nodes;
mod onset;
mod passes;
mod picture;
mod search;

pub use channel::Channel;
pub use clock::Clock;
pub use passes::{Pass, Response};

use crate::table::alignment::{Alignment, Picture};
use nodes::Nodes;
use search::Input;

/// Channels that are searched for the clock and for the start.
const LEADING: usize = 8;

/// What the user has settled. The period and the offset count samples.
#[derive(Clone, Copy, Default)]
pub struct Given {
    pub nodes: Option<usize>,
    pub period: Option<f64>,
    pub offset: Option<f64>,
}

pub struct Aligned {
    pub alignment: Alignment,
    /// In the order of time.
    pub passes: Vec<Pass>,
    /// Whether some steps were cut from a pass because they no longer follow the input.
    pub is_cut: bool,
    /// The number of nodes that the trace's edges suggest.
    pub shown: Option<usize>,
    /// For each channel.
    pub nodes: Vec<Nodes>,
    pub response: Option<Response>,
    pub picture: Picture,
}

/// `None` if no alignment fits. The `likely` clocks are tried if the trace shows none of its own. Where it
/// responds like an `earlier` trace, it is made to start at the same node.
pub fn align(
    channels: &[Channel],
    input: &[f64],
    given: Given,
    likely: &[Clock],
    earlier: Option<&Response>,
) -> Option<Aligned> {
    let input = Input::new(input);
    if let Given { nodes: Some(count), period: Some(period), offset: Some(offset) } = given {
        return as_given(channels, &input, count, Clock::rigid(period, offset));
    }
    let (lead, found) = (0..channels.len().min(LEADING))
        .find_map(|lead| Some((lead, search::find(&channels[lead], &input, given, likely)?)))?;
    let (count, channel) = (found.nodes, &channels[lead]);
    let stretch = found.steps.start - found.start..found.steps.end - found.start;

    // Without edges between the nodes, only the response itself tells where a step begins.
    let (clock, grid) = match found.shows_nodes {
        true => (nodes::on_edges(channel, &found.clock, count, found.steps.clone()), count),
        false => (found.clock.clone(), (found.clock.period.round() as usize).min(400).max(count)),
    };
    let coarse = |channel| Nodes::cut(channel, &clock, grid, found.steps.clone());
    let coarse: Vec<_> = channels.iter().take(LEADING).map(coarse).collect();
    let onset = onset::find(&coarse, &input, found.start * grid as i64, stretch.clone());
    drop(coarse);
    let onset = onset::after_idling(channel, &clock, grid, onset);
    let mut clock = clock.later(onset.node as f64 / grid as f64);
    let cut = |clock: &Clock| {
        let cut = |channel| Nodes::cut(channel, clock, count, stretch.clone());
        channels.iter().map(cut).collect::<Vec<_>>()
    };
    let mut nodes = cut(&clock);
    let shift = earlier.and_then(|earlier| earlier.shift_of(&nodes[lead], &input, &stretch));
    let start = shift.unwrap_or(0);
    let response = Response::of(&nodes[lead], &input, start, &stretch);
    let (mut passes, is_cut) = response.passes(&nodes[lead], &input, start);
    let first = passes.first()?.start as f64 / count as f64;
    if let Some(offset) = given.offset {
        clock = clock.later(clock.step_at(offset) - first);
        nodes = cut(&clock);
        passes.iter_mut().for_each(|pass| pass.fit(&nodes[lead]));
    }
    let (alignment, picture) = described(channel, &clock, &nodes[lead], &passes)?;
    let (shown, response) = (found.shown, Some(response));
    Some(Aligned { alignment, passes, is_cut, shown, nodes, response, picture })
}

fn as_given(channels: &[Channel], input: &Input, count: usize, clock: Clock) -> Option<Aligned> {
    let steps = clock.steps(0..channels[0].len());
    let steps = steps.start.max(0)..steps.end.min(input.len() as i64);
    (!steps.is_empty()).then_some(())?;
    let cut = |channel| Nodes::cut(channel, &clock, count, steps.clone());
    let nodes: Vec<_> = channels.iter().map(cut).collect();
    let (passes, _) = Response::of(&nodes[0], input, 0, &steps).passes(&nodes[0], input, 0);
    let own = Pass { start: 0, steps };
    let later = passes.into_iter().filter(|pass| pass.start > 0);
    let passes: Vec<_> = [own].into_iter().chain(later).collect();
    let (alignment, picture) = described(&channels[0], &clock, &nodes[0], &passes)?;
    Some(Aligned { alignment, passes, is_cut: false, shown: None, nodes, response: None, picture })
}

fn described(
    channel: &Channel,
    clock: &Clock,
    nodes: &Nodes,
    passes: &[Pass],
) -> Option<(Alignment, Picture)> {
    let place = |pass: &Pass, step: i64| pass.start as f64 / nodes.count as f64 + step as f64;
    let pass = passes
        .iter()
        .filter(|pass| !pass.steps.is_empty())
        .max_by_key(|pass| pass.steps.end - pass.steps.start)?;
    let [from, to] = [pass.steps.start, pass.steps.end].map(|step| place(pass, step));
    let period = (clock.sample(to) - clock.sample(from)) / (to - from);
    let off = |part: usize| {
        let steps = (to - from) * part as f64 / 64.0;
        (clock.sample(from + steps) - clock.sample(from) - steps * period).abs()
    };
    let alignment = Alignment {
        period,
        offset: clock.sample(place(&passes[0], 0)),
        nodes: nodes.count,
        drift: (0..64).map(off).fold(0.0, f64::max),
        settled: nodes.settled,
        passes: passes.len(),
    };
    Some((alignment, picture::of(channel, clock, nodes.count, [from, to])))
}
