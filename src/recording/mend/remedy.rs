//! Where the response changes, what else could explain it: samples that a trace lost, or another range of the meter.

use super::change::{self, Change};
use super::model::{Model, liveliness};
use super::row;
use super::runs::rounded;
use crate::finding::Repair;
use crate::numeric::stats;
use crate::recording::series::Recording;
use crate::text::{counted, significant};
use std::ops::Range;

/// The most nodes by which a trace is tried to have slipped, and the values that all such tries may copy.
const MOST_NODES: usize = 32;
const MOST_VALUES: usize = 100_000_000;
/// The most remedies in one record, and the share of the change that each may leave.
const MOST: usize = 4;
const LEFT: f64 = 0.8;
/// A smaller factor may be the device's own doing.
const LEAST_FACTOR: f64 = 1.8;

/// It holds from some row to the end of its trial.
#[derive(Clone, Copy)]
enum Remedy {
    /// Each node takes the place of the one that came so many earlier.
    Turn(isize),
    Divide(f64),
}

/// Tries each remedy at each edge of the change, and keeps the best only if the change is then gone. Each channel has
/// so many `nodes`.
pub fn try_all(recording: &mut Recording, model: &Model, nodes: usize) -> Vec<Repair> {
    let Some(mut change) = change::find(recording, model) else { return Vec::new() };
    let affordable = MOST_VALUES / (recording.rows() * recording.states.len());
    let is_folded = nodes > 1 && recording.states.len().is_multiple_of(nodes);
    let most = if is_folded { nodes.min(MOST_NODES).min(affordable.max(1)) as isize } else { 0 };
    let (mut mended, mut repairs) = (recording.clone(), Vec::new());
    for _ in 0..MOST {
        let (edges, trial) = (change.edges(), change.trial.clone());
        let remedies = edges.iter().flat_map(|edge| {
            let turns = (-most..=most).filter(|&by| by != 0).map(Remedy::Turn);
            turns
                .chain(factor(&mended, &change, edge).map(Remedy::Divide))
                .map(move |remedy| (remedy, edge))
        });
        let tried = remedies.filter_map(|(remedy, edge)| {
            let other = remedy.applied(&mended, nodes, edge, trial.end);
            let model = Model::of(&other)?;
            Some((change::largest(&model, &trial)?.share, model, other, (remedy, edge)))
        });
        let best =
            tried.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 < LEFT * change.share);
        let Some((_, model, other, (remedy, edge))) = best else { break };
        repairs.push(remedy.described(recording, edge));
        mended = other;
        let Some(next) = change::find(&mended, &model) else {
            *recording = mended;
            return repairs;
        };
        change = next;
    }
    Vec::new()
}

/// By how much all states grow at an `edge`, if they grow alike and by much.
fn factor(recording: &Recording, change: &Change, edge: &Range<usize>) -> Option<f64> {
    let edges = change.edges();
    let from = edges
        .iter()
        .map(|other| other.end)
        .rfind(|&end| end <= edge.start)
        .unwrap_or(change.trial.start);
    let to = edges
        .iter()
        .map(|other| other.start)
        .find(|&start| start >= edge.end)
        .unwrap_or(change.trial.end);
    let ratio = |values: &[f64]| {
        Some(libm::log(liveliness(&values[edge.end..to])? / liveliness(&values[from..edge.start])?))
    };
    let ratios: Vec<f64> =
        recording.states.iter().filter_map(|state| ratio(&state.values)).collect();
    let (common, chance) = (
        stats::median(ratios.clone())?,
        4.0 / ((to - edge.end).min(edge.start - from) as f64).sqrt(),
    );
    let are_alike = ratios.iter().all(|ratio| (ratio - common).abs() < 0.1 + chance);
    (are_alike && common.abs() > libm::log(LEAST_FACTOR)).then(|| rounded(common, chance / 2.0))
}

impl Remedy {
    /// With a gap on the rows of the `edge`, and with the remedy from there to the `end`.
    fn applied<'a>(
        self,
        recording: &Recording<'a>,
        nodes: usize,
        edge: &Range<usize>,
        end: usize,
    ) -> Recording<'a> {
        let (by, factor) = match self {
            Self::Turn(by) => (by, 1.0),
            Self::Divide(factor) => (0, factor),
        };
        let mut mended = recording.clone();
        for (at, state) in mended.states.iter_mut().enumerate() {
            let node = (at % nodes) as isize + by;
            let source = &recording.states
                [at - at % nodes + node.rem_euclid(nodes as isize) as usize]
                .values;
            let mut values = state.values.to_vec();
            for (row, value) in (edge.start..end).zip(&mut values[edge.start..]) {
                let from = row.checked_add_signed(node.div_euclid(nodes as isize));
                let from = from.filter(|from| row >= edge.end && (edge.end..end).contains(from));
                *value = from.map_or(f64::NAN, |from| source[from] / factor);
            }
            *state = state.with(values);
        }
        mended
    }

    fn described(self, recording: &Recording, edge: &Range<usize>) -> Repair {
        let near = row(recording, edge.start.midpoint(edge.end));
        let (code, message) = match self {
            Self::Turn(by) => {
                let (verb, nodes) =
                    (if by < 0 { "lose" } else { "gain" }, counted(by.unsigned_abs(), "node"));
                (
                    "slip",
                    format!(
                        "The states {verb} {nodes} near row {near}, and were realigned with the input from there."
                    ),
                )
            }
            Self::Divide(factor) => {
                let factor = significant(factor, 3);
                (
                    "rescaled",
                    format!(
                        "The states change their scale near row {near}, and were divided by {factor} from there."
                    ),
                )
            }
        };
        Repair::new(code, message, recording, std::slice::from_ref(edge))
    }
}
