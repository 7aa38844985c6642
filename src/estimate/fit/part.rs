//! What a part of a large record resolves, from one fit in place of a search.
//!
//! The whole record's joint terms are fitted on the part, and those count that would pass its screening.
//! Loose terms are not measured again: each keeps its share of what the joint fit leaves, and counts if it would
//! stand out from the part's greater chance.

use super::gram::Gram;
use super::joint::inflation;
use super::{Fit, Offers};
use crate::basis::design::BLOCKS;
use crate::error::Result;
use crate::estimate::intervals::Blocks;
use crate::estimate::result::{Estimate, Expansion};
use crate::estimate::search::Explorer;
use crate::estimate::thresholds::{FLOOR, UNTESTED_NOVELTY};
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
    fit.joint.least_novelty = UNTESTED_NOVELTY;
    let all = (0..count.min(fit.most())).map(|index| (index, 0.0)).collect();
    fit.admit(&Offers { targets: all, crowded: false }).await?;
    fit.solve(&|_, _| ()).await?;
    fit.find_capacities()?;
    let (level, samples, fitted) = (fit.level(), fit.states.samples(), fit.joint.terms.len());
    let estimate = match whole.loose.is_empty() {
        true => fit.with_intervals().await?,
        false => fit.solved.estimate,
    };

    let (mut signals, freedom) = signals_of(&estimate.expansion, record)?;
    if !whole.loose.is_empty() {
        let variance = |samples: usize| inflation(fitted, samples) / samples as f64;
        let (all, _) = signals_of(&whole.expansion, record)?;
        let chance = variance(samples) / variance(record.samples);
        let on_part = |term: &Signal| Signal { chance: chance * term.chance, ..*term };
        signals.extend(all[whole.joint()..].iter().map(on_part));
    }
    let passing = passing(&signals, freedom, level);
    let (joint, loose) = passing.split_at(passing.partition_point(|&i| i < estimate.terms.len()));
    let weak = &whole.capacities[whole.joint()..];
    let left_of_whole = whole.rank() as f64 - whole.total + weak.iter().sum::<f64>();
    let found: f64 = loose.iter().map(|&i| weak[i - estimate.terms.len()]).sum();
    let left = estimate.rank() as f64 - estimate.total;
    let (total, interval) = estimate.part(joint);
    Ok((total + left * found / left_of_whole.max(FLOOR), interval))
}

/// A term's mean square in a direction of the whitened residual: its own, and what chance adds.
struct Signal {
    own: f64,
    chance: f64,
}

/// Each term's, and the number of directions.
fn signals_of(expansion: &Expansion, record: Record) -> Result<(Vec<Signal>, usize)> {
    let axes = match record.noise {
        Some(_) => Axes::of_any(&expansion.residual)?,
        None => Axes::of(&expansion.residual, &expansion.coefficients)?,
    };
    let whitening = axes.scaled(|variance| Some(variance.max(FLOOR / 10.0).sqrt().recip()));
    let sizes = row_squares(&product(&expansion.coefficients, &whitening));
    let freedom = axes.variances.iter().filter(|&&variance| variance > FLOOR).count().max(1);
    let signal =
        |(size, &chance): (f64, &f64)| Signal { own: size / freedom as f64 - chance, chance };
    Ok((sizes.into_iter().zip(&expansion.noise).map(signal).collect(), freedom))
}

/// The indices of those that a search would find. It would leave those that fail in its residual, where
/// they hide others.
fn passing(signals: &[Signal], freedom: usize, level: f64) -> Vec<usize> {
    let (mut unexplained, mut passing) = (1.0, Vec::new());
    for _ in 0..3 {
        let passes = |&i: &usize| {
            let ratio = (1.0 + signals[i].own / signals[i].chance) / unexplained;
            screen::block_tail(ratio, freedom, BLOCKS as f64) < level
        };
        let failing: Vec<_>;
        (passing, failing) = (0..signals.len()).partition(passes);
        unexplained = 1.0 + failing.iter().map(|&i| signals[i].own).sum::<f64>();
    }
    passing
}
