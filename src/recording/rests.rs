//! Rows that are no part of the experiment: rests of the input, and codes in place of a reading.
//!
//! They would decide what kind of input it seems to have, and bend its polynomials, so they become gaps.

use super::series::{Recording, Series};
use crate::finding::Warning;
use crate::input::serial::levels;
use crate::numeric::stats::{self, correlation, standardised};
use crate::table::codes;
use crate::text::{counted, grouped, listed, the_input};
use std::ops::Range;

const SHORTEST_REST: usize = 20;

pub fn remove(recording: &mut Recording) -> Vec<Warning> {
    let mut messages = Vec::new();
    for (all, far) in
        [(&mut recording.inputs, codes::FAR), (&mut recording.states, codes::VERY_FAR)]
    {
        let mut coded =
            all.iter_mut().filter(|series| !codes::find(&series.values, far).is_empty());
        let mut remove = |series: &mut Series| {
            let message = codes::remove(&series.name, series.values.to_mut(), far);
            series.recorded = series.values.clone();
            message
        };
        messages.extend(coded.next().and_then(&mut remove));
        let others = listed(coded.filter_map(|series| remove(series).map(|_| series.name.clone())));
        if let Some(message) = messages.last_mut().filter(|_| !others.is_empty()) {
            *message += &format!(" The same was done in {others}.");
        }
    }
    for input in &mut recording.inputs {
        let subject = the_input(&input.name);
        let of_trial = |trial: &Range<usize>| {
            let (rests, start) = (rests(&input.values[trial.clone()]), trial.start);
            rests.into_iter().map(move |rest| start + rest.start..start + rest.end)
        };
        let rests: Vec<_> = recording.trials.iter().flat_map(of_trial).collect();
        let Some(first) = rests.first() else { continue };
        rests.iter().for_each(|rest| input.values.to_mut()[rest.clone()].fill(f64::NAN));
        messages.push(format!(
            "{subject} is at rest for {}, first on row {}. Those were left out, and so were the rows \
             whose targets would need them.",
            counted(rests.iter().map(Range::len).sum(), "row"),
            grouped(first.start as u64 + 1)
        ));
    }
    messages.into_iter().map(|message| Warning::new("rows-dropped", message)).collect()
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
