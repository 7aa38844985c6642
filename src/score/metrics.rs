//! The figures of merit that need no task.

use super::readouts::{RECALLED, Readouts};
use super::ridge::{self, COARSE};
use super::samples::Samples;
use super::{alike, conventions, rank};
use crate::error::{Result, refuse};
use crate::numeric::stats;
use crate::report::Metrics;
use crate::settings::Convention;
use std::ops::RangeInclusive;

/// The memory capacity has the `delays` that were asked for, or else all.
pub fn of(
    samples: &Samples,
    readouts: &Readouts,
    convention: Option<Convention>,
    delays: Option<RangeInclusive<usize>>,
) -> Result<Metrics> {
    let own = || (readouts.memory.clone(), 0, samples.own_memory());
    let (mut memory, mut first_delay, memory_baseline) =
        conventions::memory(samples, convention).unwrap_or_else(own);
    if let Some(delays) = delays {
        let (first, last) = (first_delay, first_delay + memory.len() - 1);
        if *delays.start() < first || *delays.end() > last {
            refuse!(
                "The memory capacity can have the delays {first} to {last} here, since the record's length or the convention limits it.";
                "give delays within those"
            );
        }
        (memory, first_delay) =
            (memory[delays.start() - first..=delays.end() - first].to_vec(), *delays.start());
    }
    let nonlinearity = conventions::nonlinearity(samples, convention).unwrap_or_else(|| {
        let states = samples.states_on(&samples.rows);
        let errors = ridge::errors(&states, &readouts.usual.filter.fit(&states, &COARSE).outputs);
        errors.into_iter().map(|error| error.min(1.0)).collect()
    });
    Ok(Metrics {
        memory_capacity: memory.iter().sum(),
        memory,
        first_delay,
        memory_baseline,
        kernel_rank: rank::of(
            samples,
            convention,
            readouts.memory.iter().rposition(|&share| share > 5.0 * RECALLED).unwrap_or(0),
        ),
        generalisation_rank: None,
        nonlinearity: stats::mean(&nonlinearity),
        nonlinearity_by_channel: nonlinearity,
    })
}

/// The largest share that the states recall of the last few delays of the memory curve.
pub fn last_recalled(samples: &Samples) -> f64 {
    let delays: Vec<usize> = (samples.horizon.saturating_sub(2)..=samples.horizon).collect();
    let past = ridge::standardised(samples.taps_on(&samples.rows, &delays, 1)).0;
    let edges = std::array::from_fn(|fold| past.nrows() * fold / ridge::FOLDS);
    let outputs = alike::fit(samples.states_on(&samples.rows), edges, &past).0;
    1.0 - stats::extent(ridge::errors(&past, &outputs))[0]
}
