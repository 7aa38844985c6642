//! How far each block of time pulls each capacity: a linearised block jackknife.
//!
//! In the expansion's coordinates Cᵢ = aᵢᵀΣ⁻¹aᵢ − dᵢ·tr(Σ⁻¹R) with Σ = I, so
//! δCᵢ = 2aᵢ·δaᵢ − aᵢᵀδΣaᵢ − dᵢ·(tr δR − tr(δΣ·R)). The estimators differ in δa and δΣ.

use super::design::{BLOCKS, Design};
use super::estimate::{Estimate, Term};
use super::mixing::{self, Link};
use super::stretch::Against;
use super::team::{Crew, Sums, Team};
use crate::basis::target::Target;
use crate::basis::wave::Wave;
use crate::error::Result;
use crate::numeric::Matrix;
use std::collections::HashMap;

/// One block's part of some means over all samples.
struct Block {
    /// Its share of the samples.
    share: f64,
    /// Rank × terms: of each standardised target times each series.
    overlaps: Matrix,
    /// Of each standardised target's square, less what the block's length and the wave lead one to
    /// expect.
    surplus: Vec<f64>,
    /// Of the product of every two series.
    scatter: Matrix,
}

/// For `fit`. The workers must hold the residual in the expansion's coordinates; `fitted` counts
/// every term of the fit that left it.
pub async fn of_fit<C: Crew>(
    team: &mut Team<'_, C>,
    estimate: &Estimate,
    links: &[Link],
    fitted: usize,
) -> Result<Matrix> {
    let samples = team.samples() as f64;
    let inflation = samples / (samples - 1.0 - fitted as f64);
    let (noise, residual) = (&estimate.expansion.noise, &estimate.expansion.residual);
    let a = estimate.expansion.coefficients.transpose();
    let unfitted = 1.0 - noise.iter().sum::<f64>();
    gather(team, &estimate.terms, &Against::Residual, |index, block| {
        // (ZᵀZ)⁻¹ is nearly diagonal, so scaling gives each score the variance dᵢ·R that it needs.
        let mut moved = mixing::pull(links, &a, index);
        for (i, mut column) in moved.column_iter_mut().enumerate() {
            column.axpy((noise[i] * samples * inflation).sqrt(), &block.overlaps.column(i), 1.0);
            column.axpy(block.surplus[i] / 2.0, &a.column(i), 1.0);
        }
        let residual_moved = inflation * block.scatter - block.share * residual;
        let cross = &moved * &estimate.expansion.coefficients;
        let covariance_moved = cross.transpose() + cross + unfitted * &residual_moved;
        let bias_moved = residual_moved.trace() - covariance_moved.dot(residual);
        let pulls = pulls(&a, &moved, &covariance_moved).into_iter().zip(noise);
        pulls.map(|(pull, d)| pull - d * bias_moved).collect()
    })
    .await
}

/// For `paper`, whose coefficients are plain correlations.
pub async fn of_plain<C: Crew>(
    team: &mut Team<'_, C>,
    estimate: &Estimate,
    links: &[Link],
) -> Result<Matrix> {
    let a = estimate.expansion.coefficients.transpose();
    gather(team, &estimate.terms, &Against::States, |index, block| {
        let mut moved = mixing::pull(links, &a, index) + block.overlaps;
        for (i, mut column) in moved.column_iter_mut().enumerate() {
            column.axpy(-(block.surplus[i] + block.share) / 2.0, &a.column(i), 1.0);
        }
        pulls(&a, &moved, &block.scatter)
    })
    .await
}

/// 2aᵢ·δaᵢ − aᵢᵀδΣaᵢ for each term.
fn pulls(a: &Matrix, moved: &Matrix, covariance_moved: &Matrix) -> Vec<f64> {
    (2.0 * moved - covariance_moved * a).component_mul(a).row_sum().as_slice().to_vec()
}

async fn gather<C: Crew>(
    team: &mut Team<'_, C>,
    terms: &[Term],
    against: &Against,
    pulls: impl Fn(usize, Block) -> Vec<f64>,
) -> Result<Matrix> {
    let mut influence = Matrix::zeros(terms.len(), BLOCKS);
    if terms.is_empty() {
        return Ok(influence);
    }
    let samples = team.samples() as f64;
    let mut targets: Vec<_> = terms.iter().map(|term| term.target.clone()).collect();
    targets.push(Target::default());
    let mut expected = HashMap::new();
    for wave in terms.iter().map(|term| term.target.wave) {
        expected.entry(wave).or_insert_with(|| power_by_block(&team.design, wave));
    }
    let each = |index: usize, sums: &[Sums], scatter: Matrix| {
        let ones = sums[terms.len()];
        let overlaps = Matrix::from_fn(scatter.nrows(), terms.len(), |j, i| {
            let spread = terms[i].spread;
            (sums[i].products[j] - spread.mean * ones.products[j]) / (spread.deviation * samples)
        });
        let weights = terms.iter().zip(sums).map(|(term, z)| {
            let (mean, deviation) = (term.spread.mean, term.spread.deviation);
            (z.squares - 2.0 * mean * z.sum + ones.sum * mean * mean)
                / (deviation * deviation * samples)
        });
        let (share, scatter) = (ones.sum / samples, scatter / samples);
        let block = Block {
            share,
            overlaps,
            surplus: weights
                .zip(terms)
                .map(|(weight, term)| weight - expected[&term.target.wave][index])
                .collect(),
            scatter,
        };
        influence.column_mut(index).copy_from_slice(&pulls(index, block));
    };
    team.visit_blocks(&targets, against, each).await?;
    Ok(influence)
}

/// Each block's share of the power of a wave, or of the constant.
fn power_by_block(design: &Design, wave: Option<Wave>) -> [f64; BLOCKS] {
    let powers: [f64; BLOCKS] = std::array::from_fn(|block| {
        let values = design.values(&Target::default().with_wave(wave), design.block(block));
        values.into_iter().map(|x| f64::from(x * x)).sum()
    });
    powers.map(|power| power / powers.iter().sum::<f64>())
}
