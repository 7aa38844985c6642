//! What a part of a large record resolves, from one fit in place of a search.
//!
//! All terms of the whole record are fitted on the part, and those count that would pass its screening.

use super::gram::Gram;
use super::{Fit, Offers, loose};
use crate::basis::design::BLOCKS;
use crate::error::Result;
use crate::estimate::intervals::Blocks;
use crate::estimate::result::Estimate;
use crate::estimate::search::Explorer;
use crate::estimate::thresholds::FLOOR;
use crate::estimate::{Record, screen};
use crate::numeric::dense::product;
use crate::numeric::symmetric::{Axes, row_squares};

/// The total, and its interval unless the `whole` record has loose terms. The explorer's targets are
/// those of that record's joint fit.
pub async fn total(
    states: &mut impl Blocks,
    search: (&mut Explorer, &mut Gram),
    (alpha, record): (f64, Record<'_>),
    whole: &Estimate,
) -> Result<(f64, Option<[f64; 2]>)> {
    let mut fit = Fit::new(states, search, alpha, record).await?;
    let count = fit.explorer.targets().len();
    fit.candidates.due(count, false);
    let all = (0..count.min(fit.most())).map(|index| (index, 0.0)).collect();
    fit.admit(&Offers { targets: all, crowded: false }).await?;
    fit.solve(&|_, _| ()).await?;
    fit.find_capacities()?;
    let (level, samples) = (fit.level(), fit.states.samples());
    let estimate = if whole.loose.is_empty() {
        fit.with_intervals().await?
    } else {
        fit.residual.consume(fit.states).await?;
        fit.whiten().await?;
        let loose = loose::again(fit.states, whole).await?;
        loose::add(
            &mut fit.solved.estimate,
            (&loose, &[]),
            (&fit.solution, &fit.solved.forward),
            samples,
        );
        fit.solved.estimate
    };

    let expansion = &estimate.expansion;
    let axes = match record.noise {
        Some(_) => Axes::of_any(&expansion.residual)?,
        None => Axes::of(&expansion.residual, &expansion.coefficients)?,
    };
    let whitening = axes.scaled(|variance| Some(variance.max(FLOOR / 10.0).sqrt().recip()));
    let sizes = row_squares(&product(&expansion.coefficients, &whitening));
    let freedom = axes.variances.iter().filter(|&&variance| variance > FLOOR).count().max(1);
    let (width, mut unexplained, mut passing) = (freedom as f64, 1.0, Vec::new());
    // A search would leave the terms that fail in its residual, where they hide others.
    for _ in 0..3 {
        let ratio = |i: usize| sizes[i] / (expansion.noise[i] * width * unexplained);
        let passes = |&i: &usize| screen::block_tail(ratio(i), freedom, BLOCKS as f64) < level;
        let failing: Vec<_>;
        (passing, failing) = (0..sizes.len()).partition(passes);
        let hidden = failing.iter().map(|&i| sizes[i] / width - expansion.noise[i]);
        unexplained = 1.0 + hidden.sum::<f64>();
    }
    Ok(estimate.part(&passing))
}
