//! Folds for classification: each has its share of every class, and none splits what belongs together.

use super::ridge::{Edges, FOLDS};
use crate::error::{Result, refuse};
use crate::numeric::stats::{dot, falling};
use crate::text::counted;
use std::collections::HashMap;
use std::ops::Range;

/// With fewer blocks of a class, they have to be cut for every fold to have some of it.
pub const LEAST_BLOCKS: usize = FOLDS;

pub struct Sample {
    pub steps: Range<usize>,
    pub class: usize,
    /// Its subject or its run, if those are to be kept whole.
    pub group: Option<u64>,
}

impl Sample {
    /// Whether the `next` one is of its group, or else the following row of its class.
    pub fn goes_with(&self, next: &Self) -> bool {
        let is_next_row = self.steps.len() == 1 && self.steps.end == next.steps.start;
        self.group.map_or(is_next_row && self.class == next.class, |_| self.group == next.group)
    }
}

/// Puts the samples, which are in the order of time, in the order of their folds. Without groups, each class is cut into
/// consecutive fifths. Where the samples `are_rows`, the cuts fall between its blocks if it has enough of them.
pub fn stratify(samples: &mut Vec<Sample>, classes: usize, are_rows: bool) -> Result<Edges> {
    let mut sizes = vec![0; classes];
    samples.iter().for_each(|sample| sizes[sample.class] += 1);
    let folds = match samples[0].group {
        Some(_) => of_groups(samples, &sizes)?,
        None => of_classes(samples, &sizes, are_rows),
    };
    let mut placed: Vec<_> = folds.into_iter().zip(samples.drain(..)).collect();
    placed.sort_by_key(|(fold, sample)| (*fold, sample.group));
    let edges: Edges = std::array::from_fn(|fold| placed.partition_point(|sample| sample.0 < fold));
    samples.extend(placed.into_iter().map(|sample| sample.1));
    if edges.windows(2).any(|pair| pair[0] == pair[1]) {
        refuse!("The classes have too few samples for {FOLDS} folds."; "record at least {FOLDS} of each class");
    }
    Ok(edges)
}

fn of_classes(samples: &[Sample], sizes: &[usize], are_rows: bool) -> Vec<usize> {
    let (mut blocks, mut seen, mut folds) =
        (vec![0; sizes.len()], vec![0; sizes.len()], Vec::new());
    samples.chunk_by(Sample::goes_with).for_each(|block| blocks[block[0].class] += 1);
    for block in samples.chunk_by(Sample::goes_with) {
        let class = block[0].class;
        let is_whole = are_rows && blocks[class] >= LEAST_BLOCKS;
        for unit in block.chunks(if is_whole { block.len() } else { 1 }) {
            folds.extend(vec![(seen[class] + unit.len() / 2) * FOLDS / sizes[class]; unit.len()]);
            seen[class] += unit.len();
        }
    }
    folds
}

/// The largest group first, each goes to the fold that has least of its classes.
fn of_groups(samples: &[Sample], sizes: &[usize]) -> Result<Vec<usize>> {
    let (mut places, mut groups) = (HashMap::new(), Vec::<Vec<f64>>::new());
    for sample in samples {
        let place = *places.entry(sample.group).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), vec![0.0; sizes.len()]);
        groups[place][sample.class] += 1.0 / sizes[sample.class] as f64;
    }
    if groups.len() < FOLDS {
        refuse!(
            "There are only {}, and each of the {FOLDS} folds needs one.", counted(groups.len(), "group");
            "group by a column with more values";
            "leave the groups out"
        );
    }
    let (mut held, mut fold_of) = (vec![vec![0.0; sizes.len()]; FOLDS], vec![0; groups.len()]);
    let sum = |shares: &[f64]| shares.iter().sum::<f64>();
    for place in falling(&groups.iter().map(|group| sum(group)).collect::<Vec<_>>()) {
        let cost = |fold: &usize| dot(&held[*fold], &groups[place]) + 1e-6 * sum(&held[*fold]);
        fold_of[place] = (0..FOLDS).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
        held[fold_of[place]]
            .iter_mut()
            .zip(&groups[place])
            .for_each(|(held, share)| *held += share);
    }
    Ok(samples.iter().map(|sample| fold_of[places[&sample.group]]).collect())
}
