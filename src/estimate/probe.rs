//! Quick looks outside the search: at the input's future, and far into its past.

use super::screen;
use super::states::{Against, States};
use crate::basis::target::{Slot, Target};
use crate::error::Result;
use std::ops::RangeInclusive;

/// The delays at which a polynomial of one input, up to `top_degree`, certainly has capacity, each
/// with that capacity. From degree 2, past values are also tried times the one before them.
pub async fn probe(
    states: &mut impl States,
    delays: RangeInclusive<i32>,
    top_degree: usize,
) -> Result<Vec<(i32, f64)>> {
    let mut targets = Vec::new();
    for (input, top) in states.design().tops().into_iter().enumerate() {
        for degree in 1..=top.min(top_degree) {
            targets
                .extend(delays.clone().map(|delay| Target::power(Slot { delay, input }, degree)));
        }
    }
    for (input, delay) in
        (0..states.design().tops().len()).flat_map(|i| delays.clone().map(move |d| (i, d)))
    {
        targets.extend(
            (top_degree > 1 && delay > 0).then(|| Target::neighbours(Slot { delay, input })),
        );
    }
    let level = 1e-4 / targets.len().max(1) as f64;
    let critical = screen::critical_share(level, states.rank(), states.samples());
    let shares = screen::plain(states, &targets).await?;
    let passing = targets.into_iter().zip(shares).filter(|pair| pair.1 > critical);
    let (targets, shares): (Vec<_>, Vec<_>) = passing.unzip();
    let evidence = screen::evidence(states, &targets, &Against::States).await?;
    let found = targets.iter().zip(shares).zip(evidence).filter(|pair| pair.1.tail() < level);
    Ok(found
        .map(|((target, share), _)| (target.factors[target.factors.len() - 1].delay, share))
        .collect())
}
