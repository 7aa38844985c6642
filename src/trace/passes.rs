//! The times that a trace plays its input, found by how the nodes respond to it.

use super::nodes::Nodes;
use super::search::Input;
use crate::numeric::series::sliding;
use crate::numeric::stats::falling;
use crate::numeric::stats::{self, correlation, dot, standardised};
use crate::numeric::vector::add_scaled;
use std::ops::Range;

/// Delays of the input that the response is modelled on.
const DELAYS: i64 = 8;
/// A pass with fewer steps is of no use.
const LEAST_STEPS: i64 = 50;

/// One playing of the input.
#[derive(Clone)]
pub struct Pass {
    /// The node at which its step 0 begins, perhaps before the trace does.
    pub start: i64,
    /// Its steps that the trace holds.
    pub steps: Range<i64>,
}

impl Pass {
    /// Drops the steps that lie outside the trace.
    pub fn fit(&mut self, nodes: &Nodes) {
        let held = nodes.steps(self.start);
        self.steps = self.steps.start.max(held.start)..self.steps.end.min(held.end);
    }
}

/// For each node, its correlations with the recent inputs and with their squares.
pub struct Response(Vec<Vec<f64>>);

fn features(input: &Input, steps: &Range<i64>) -> Vec<Vec<f64>> {
    (0..DELAYS).flat_map(|delay| input.on(steps, delay)).collect()
}

impl Response {
    pub fn of(nodes: &Nodes, input: &Input, start: i64, steps: &Range<i64>) -> Self {
        let (features, chance) =
            (features(input, steps), 3.0 / ((steps.end - steps.start) as f64).sqrt());
        let of_node = |node: i64| {
            let series = nodes.standard(start + node, steps);
            let links = features.iter().map(|feature| correlation(feature, &series, 0));
            links.map(|link| if link.abs() > chance { link } else { 0.0 }).collect()
        };
        Self((0..nodes.count as i64).map(of_node).collect())
    }

    /// What it predicts of each node on these steps.
    fn predicted(&self, input: &Input, steps: &Range<i64>) -> impl Iterator<Item = Vec<f64>> {
        let features = features(input, steps);
        self.0.iter().map(move |links| {
            let mut series = vec![0.0; features[0].len()];
            links
                .iter()
                .zip(&features)
                .for_each(|(&link, feature)| add_scaled(&mut series, link, feature));
            let mean = stats::mean(&series);
            series.iter_mut().for_each(|x| *x -= mean);
            series
        })
    }

    /// By how many nodes another trace has to start later, if it can be made to respond like this one.
    pub fn shift_of(&self, nodes: &Nodes, input: &Input, steps: &Range<i64>) -> Option<i64> {
        let count = Some(nodes.count).filter(|&count| count == self.0.len())?;
        let theirs =
            [-1, 0, 1].map(|step| Self::of(nodes, input, step * count as i64, steps).0).concat();
        let ours = self.0.concat();
        let likeness = |theirs: &[Vec<f64>]| {
            let theirs = theirs.concat();
            dot(&ours, &theirs) / (dot(&ours, &ours) * dot(&theirs, &theirs)).sqrt()
        };
        let likeness =
            theirs.windows(count).map(likeness).enumerate().filter(|found| found.1 > 0.9);
        likeness.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(place, _)| place as i64 - count as i64)
    }

    /// The pass that begins at node `start` and all the others, and whether any had to be cut short.
    pub fn passes(&self, nodes: &Nodes, input: &Input, start: i64) -> (Vec<Pass>, bool) {
        let (steps, mut is_cut) = (input.len() as i64, false);
        let mut passes = Vec::new();
        for start in self.starts(nodes, input, start) {
            let mut pass = Pass { start, steps: 0..steps };
            pass.fit(nodes);
            if pass.steps.end - pass.steps.start >= LEAST_STEPS.min(steps / 2) {
                let following = self.following(nodes, input, &pass);
                is_cut |= following != pass.steps;
                passes.push(Pass { start, steps: following });
            }
        }
        (passes, is_cut)
    }

    /// The trace may cut off either end of a pass, so both ends are looked for.
    fn starts(&self, nodes: &Nodes, input: &Input, known: i64) -> Vec<i64> {
        let (count, steps, held) = (nodes.count as i64, input.len() as i64, nodes.steps(known));
        let mut starts = vec![known];
        if (-held.start).max(held.end - steps) < LEAST_STEPS {
            return starts;
        }
        let length = (steps / 3).min(1000).min((1 << 17) / count).max(1);
        let trace = standardised(&nodes.values);
        let (mut found, mut heights) = (Vec::new(), Vec::new());
        for part in [0..length, steps - length..steps] {
            let mut template = vec![0.0; (length * count) as usize];
            for (node, series) in self.predicted(input, &part).enumerate() {
                template
                    .iter_mut()
                    .skip(node)
                    .step_by(nodes.count)
                    .zip(series)
                    .for_each(|(x, y)| *x = y);
            }
            let matches: Vec<f64> =
                sliding([&trace, &[]], &template).iter().map(|x| x.re.into()).collect();
            let noise = (dot(&matches, &matches) / matches.len() as f64).sqrt();
            let best = stats::extent(matches.iter().copied())[1];
            for (at, &height) in matches.iter().enumerate() {
                if height > (7.0 * noise).max(0.6 * best) {
                    found.push(nodes.first + at as i64 - part.start * count);
                    heights.push(height / best);
                }
            }
        }
        for start in falling(&heights).into_iter().map(|place| found[place]) {
            if starts.iter().all(|other| (other - start).abs() > steps * count - count) {
                starts.push(start);
            }
        }
        starts.sort_unstable();
        starts
    }

    /// The steps of a pass, without an end on which the trace has clearly stopped following the input.
    fn following(&self, nodes: &Nodes, input: &Input, pass: &Pass) -> Range<i64> {
        let mut fits = vec![0.0; (pass.steps.end - pass.steps.start) as usize];
        for (node, predicted) in (pass.start..).zip(self.predicted(input, &pass.steps)) {
            let products = nodes.standard(node, &pass.steps).into_iter().zip(predicted);
            fits.iter_mut().zip(products).for_each(|(fit, (x, y))| *fit += x * y);
        }
        let size = (fits.len() / 8).max(1);
        let level = 0.4 * stats::extent(fits.chunks_exact(size).map(stats::mean))[1];
        let noise = stats::Spread::of_slice(&fits).map_or(0.0, |spread| spread.deviation);
        let lost = |fits: &mut dyn Iterator<Item = &f64>| {
            let (mut sum, mut worst) = (0.0, (0.0, 0));
            for (count, fit) in (1..).zip(fits) {
                sum += level - fit;
                worst = if sum > worst.0 { (sum, count) } else { worst };
            }
            // What those steps lack of the full response has to be beyond chance.
            let lack = worst.0 + 1.5 * level * worst.1 as f64;
            let is_clear = worst.0 > 0.3 * level * worst.1 as f64
                && lack > 6.0 * noise * (worst.1 as f64).sqrt();
            if is_clear && worst.1 >= 20 { worst.1 } else { 0 }
        };
        let kept = pass.steps.start + lost(&mut fits.iter())
            ..pass.steps.end - lost(&mut fits.iter().rev());
        if kept.end - kept.start < LEAST_STEPS { pass.steps.clone() } else { kept }
    }
}
