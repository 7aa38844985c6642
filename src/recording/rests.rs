//! Rows of an input that are no part of the drive: rests, and a placeholder for a missing reading.
//!
//! They would decide what kind of input it seems to be, and bend its polynomials, so they become gaps.

use super::serial::levels;
use super::series::Recording;
use crate::finding::Warning;
use crate::numeric::stats::{self, correlation, standardised};
use crate::text::{counted, grouped, shortened, significant};
use std::ops::Range;

const SHORTEST_REST: usize = 20;
/// A placeholder lies so many times the range of all other values away from them.
const FAR: f64 = 10.0;

pub fn remove(recording: &mut Recording) -> Vec<Warning> {
    let mut messages = Vec::new();
    for input in &mut recording.inputs {
        let name = shortened(&input.name);
        if let Some(value) = placeholder(&input.values) {
            let row = grouped(input.values.iter().take_while(|&&x| x != value).count() as u64 + 1);
            input.values.to_mut().iter_mut().filter(|x| **x == value).for_each(|x| *x = f64::NAN);
            messages.push(format!(
                "The input {name} is {} on row {row}, far from all its other values. That was taken for a gap.",
                significant(value, 6)
            ));
        }
        let of_trial = |trial: &Range<usize>| {
            let (rests, start) = (rests(&input.values[trial.clone()]), trial.start);
            rests.into_iter().map(move |rest| start + rest.start..start + rest.end)
        };
        let rests: Vec<_> = recording.trials.iter().flat_map(of_trial).collect();
        let Some(first) = rests.first() else { continue };
        rests.iter().for_each(|rest| input.values.to_mut()[rest.clone()].fill(f64::NAN));
        messages.push(format!(
            "The input {name} is at rest for {}, first on row {}. Those were left out, and so were the rows \
             whose targets would need them.",
            counted(rests.iter().map(Range::len).sum(), "row"),
            grouped(first.start as u64 + 1)
        ));
    }
    messages.into_iter().map(|message| Warning::new("rows-dropped", message)).collect()
}

fn placeholder(values: &[f64]) -> Option<f64> {
    stats::finite_extent(values).into_iter().find(|&value| {
        let [low, high] = stats::extent(values.iter().copied().filter(|&x| x != value));
        let is_far = low < high && (value - high).max(low - value) > FAR * (high - low);
        is_far && values.iter().filter(|&&x| x == value).count() <= 3.max(values.len() / 1000)
    })
}

/// A slow drive may stand all but still by itself, so there only an exact rest at either end counts.
fn rests(values: &[f64]) -> Vec<Range<usize>> {
    let jumps = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|&jump| jump > 0.0);
    let Some(large) = stats::quantile(jumps.collect(), 0.9) else { return Vec::new() };
    let found = unusual(levels(values, 0.05 * large));
    if found.is_empty() {
        return found;
    }
    let mut drive = values.to_vec();
    found.iter().for_each(|rest| drive[rest.clone()].fill(f64::NAN));
    let drive = standardised(&drive);
    if correlation(&drive, &drive, 1) < 0.45 * correlation(&drive, &drive, 0) {
        return found;
    }
    let mut exact = unusual(levels(values, 0.0));
    exact.retain(|rest| rest.start == 0 || rest.end == values.len());
    exact
}

/// Those that are longer than the drive's own would be in thousands of records, if their lengths fall
/// off geometrically.
fn unusual(mut stretches: Vec<Range<usize>>) -> Vec<Range<usize>> {
    let (count, lengths) = (stretches.len(), stretches.iter().map(|stretch| stretch.len() as f64));
    let long = stats::quantile(lengths.collect(), 0.95).unwrap_or(0.0);
    let least = (long * ((count as f64).ln() + 10.0) / 3.0) as usize;
    stretches.retain(|stretch| count >= 40 && stretch.len() >= least.max(SHORTEST_REST));
    stretches
}
