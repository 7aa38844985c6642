//! Which of the clocks that a trace allows makes it follow the input, and from which step.

use super::Given;
use super::channel::Channel;
use super::clock::Clock;
use super::lines::Lines;
use crate::numeric::series::{Basis, innovations, sliding};
use crate::numeric::stats::{self, standardised};
use std::ops::Range;

/// Steps that one test looks at, and the fewest that it needs.
const STEPS: i64 = 1000;
const LEAST_STEPS: i64 = 40;
/// Moments of a step that it samples.
const PROBES: i64 = 12;
/// How often one test may succeed by chance. A search makes a few hundred at most.
const CHANCE: f64 = 1e-7;

/// The new part of each input value, and what its square adds to that. Both are standardised.
pub struct Input(pub [Vec<f64>; 2]);

impl Input {
    pub fn new(values: &[f64]) -> Self {
        let new = innovations(values);
        let mut basis = Basis::default();
        basis.add(&new);
        let mut square =
            standardised(&new.iter().map(|x| x.clamp(-3.0, 3.0).powi(2)).collect::<Vec<_>>());
        if !basis.add(&square) {
            square.fill(0.0);
        }
        Self([new, basis.series.get(1).cloned().unwrap_or(square)])
    }

    pub fn len(&self) -> usize {
        self.0[0].len()
    }

    /// Both series on these steps, with zeros outside the sequence.
    pub fn on(&self, steps: &Range<i64>, delay: i64) -> [Vec<f64>; 2] {
        let at = |series: &[f64], step: i64| {
            usize::try_from(step - delay).ok().and_then(|at| series.get(at).copied())
        };
        self.0
            .each_ref()
            .map(|series| steps.clone().map(|step| at(series, step).unwrap_or(0.0)).collect())
    }
}

pub struct Found {
    pub clock: Clock,
    /// The clock's step that responds most to the first input value.
    pub start: i64,
    /// Those of its steps that were seen to follow the input.
    pub steps: Range<i64>,
    pub nodes: usize,
    pub shows_nodes: bool,
    /// The number of nodes that its edges suggest.
    pub shown: Option<usize>,
    strength: f64,
}

/// The spectrum of enough of a trace for a test, if it covers about so many steps.
pub fn lines(channel: &Channel, steps: usize) -> Lines {
    let enough = (channel.len() / steps.max(1)).saturating_mul(STEPS as usize);
    Lines::of(channel, channel.busy(enough.clamp(1 << 18, 1 << 22)))
}

/// The clocks that the `lines` allow, with the likeliest first.
pub fn clocks<'a>(
    channel: &'a Channel,
    lines: &'a Lines,
    nodes: Option<usize>,
    likely: &'a [Clock],
) -> impl Iterator<Item = Clock> + 'a {
    let periods =
        [0.99 * nodes.unwrap_or(2) as f64, (lines.samples.len() as i64 / LEAST_STEPS) as f64];
    lines.strongest().into_iter().enumerate().flat_map(move |(place, line)| {
        let mut cycles: Vec<usize> = nodes.into_iter().chain(lines.cycles(line, periods)).collect();
        cycles.extend(likely.iter().map(|clock| (clock.period * line.frequency).round() as usize));
        // Nodes that all look alike leave no other line to go by.
        cycles.extend(1..=if place == 0 && nodes.is_none() { 64 } else { 2 });
        let is_new = |&at: &usize| !cycles[..at].contains(&cycles[at]);
        let fits =
            |&count: &usize| (periods[0]..=periods[1]).contains(&(count as f64 / line.frequency));
        let cycles: Vec<usize> =
            (0..cycles.len()).filter(is_new).map(|at| cycles[at]).filter(fits).collect();
        let clock = Clock::following(channel, lines, line);
        cycles.into_iter().map(move |count| clock.times(count))
    })
}

pub fn find(channel: &Channel, input: &Input, given: Given, likely: &[Clock]) -> Option<Found> {
    let lines = lines(channel, input.len());
    let busy = channel.busy(usize::MAX);
    let test = |clock: Clock| test(channel, input, clock, &lines.samples);
    let mut found = match given.period {
        Some(period) => test(Clock::rigid(period, 0.0))?,
        None => {
            let all = || clocks(channel, &lines, given.nodes, likely).chain(likely.iter().cloned());
            // The middle may be a pause, in which the nodes run on without an input.
            let halves = [
                busy.start..busy.start.midpoint(busy.end),
                busy.start.midpoint(busy.end)..busy.end,
            ];
            let aside = |clock: Clock| {
                halves.iter().find_map(|half| self::test(channel, input, clock.clone(), half))
            };
            all().find_map(test).or_else(|| all().take(4).find_map(aside))?
        }
    };
    let mean = |found: &Found| {
        let [from, to] = [found.steps.start, found.steps.end].map(|step| step as f64);
        (found.clock.sample(to) - found.clock.sample(from)) / (to - from)
    };
    let period = mean(&found);
    let seen = |step: i64| found.clock.sample(step as f64) as usize;
    let seen = seen(found.steps.start)..seen(found.steps.end).min(channel.len());
    let shown = lines.nodes(period);
    let guess = || shown.unwrap_or((period / 2.0).clamp(1.0, 10.0) as usize);
    let nodes = given.nodes.unwrap_or_else(guess);
    let edges = lines.of_nodes(period, nodes);
    if given.period.is_none() {
        // The edges between nodes time the clock best. A drive that shares the clock of the samples needs none.
        let whole = Clock::rigid(period.round(), 0.0);
        let all = found.clock.steps(busy);
        let slip = |step: i64| found.clock.sample(step as f64) - whole.sample(step as f64);
        let [least, most] =
            stats::extent([all.start, all.start.midpoint(all.end), all.end].map(slip));
        let clock = match edges {
            Some(_) if most - least < 0.3 => Some(whole),
            Some(line) => Some(Clock::following(channel, &lines, line).times(nodes)),
            None => (most - least < 0.5 + 0.03 * period).then_some(whole),
        };
        let better = clock.and_then(|clock| self::test(channel, input, clock, &seen));
        found = better.filter(|better| better.strength > 0.2 * found.strength).unwrap_or(found);
    }
    Some(Found { nodes, shown, shows_nodes: edges.is_some(), ..found })
}

/// Slides the input along the steps in the middle of some `samples`.
///
/// The probes are made uncorrelated, so that by chance the sum of their squared correlations with the input
/// would follow a chi-squared law at every shift.
fn test(channel: &Channel, input: &Input, clock: Clock, samples: &Range<usize>) -> Option<Found> {
    let all = clock.steps(samples.clone());
    let count = (all.end - all.start).min(STEPS).min(input.len() as i64);
    (count >= LEAST_STEPS).then_some(())?;
    let first = all.start.midpoint(all.end - count);
    let probes = PROBES.min(count / 20).min(clock.period as i64).max(1);
    let mut basis = Basis::default();
    for probe in 0..probes {
        let value = |step: i64| {
            let from = clock.sample(step as f64 + probe as f64 / probes as f64);
            channel.mean(from, from + (clock.period / 200.0).min(8.0))
        };
        basis.add(&standardised(&(first..first + count).map(value).collect::<Vec<_>>()));
    }
    let margin = count / 2;
    let padded = input.on(&(-margin..input.len() as i64 + margin), 0);
    let mut sums = vec![0.0; padded[0].len() + 1 - count as usize];
    for probe in &basis.series {
        let products = sliding([&padded[0], &padded[1]], probe);
        sums.iter_mut()
            .zip(products)
            .for_each(|(sum, x)| *sum += f64::from(x.norm_sqr()) / count as f64);
    }
    let freedom = basis.series.len() * if input.0[1].iter().any(|&x| x != 0.0) { 2 } else { 1 };
    let scale = (stats::median(sums.clone())? / (freedom as f64 - 0.6)).max(1.0);
    let (place, peak) = sums.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
    let chance = stats::chi_squared_tail(peak / scale, freedom.max(1)) * sums.len() as f64;
    let start = first + margin - place as i64;
    let steps = first.max(start)..(first + count).min(start + input.len() as i64);
    let (strength, nodes, shows_nodes) = (peak / count as f64, 0, false);
    (chance < CHANCE).then_some(Found {
        clock,
        start,
        steps,
        nodes,
        shows_nodes,
        shown: None,
        strength,
    })
}
