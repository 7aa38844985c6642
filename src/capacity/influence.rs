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
use crate::numeric::dense::{Matrix, column, column_mut, outer, product};
use crate::numeric::vector::{add_scaled, dot};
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
    let sources = mixing::sources(links, &a);
    gather(team, &estimate.terms, &Against::Residual, &|index, block| {
        // (ZᵀZ)⁻¹ is nearly diagonal, so scaling gives each score the variance dᵢ·R that it needs.
        let mut moved = Matrix::zeros(a.nrows(), a.ncols());
        mixing::add_pull(&mut moved, links, &sources, index);
        for (i, (d, surplus)) in noise.iter().zip(&block.surplus).enumerate() {
            let moved = column_mut(&mut moved, i);
            add_scaled(moved, (d * samples * inflation).sqrt(), column(&block.overlaps, i));
            add_scaled(moved, surplus / 2.0, column(&a, i));
        }
        let mut residual_moved = block.scatter * inflation;
        add_scaled(residual_moved.as_mut_slice(), -block.share, residual.as_slice());
        // δΣ counts only in quadratic forms, so twice the cross term stands for it and its transpose.
        let mut covariance_moved = outer(&moved, &a) * 2.0;
        add_scaled(covariance_moved.as_mut_slice(), unfitted, residual_moved.as_slice());
        let bias_moved =
            residual_moved.trace() - dot(covariance_moved.as_slice(), residual.as_slice());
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
    let sources = mixing::sources(links, &a);
    gather(team, &estimate.terms, &Against::States, &|index, block| {
        let mut moved = block.overlaps;
        mixing::add_pull(&mut moved, links, &sources, index);
        for (i, surplus) in block.surplus.iter().enumerate() {
            add_scaled(column_mut(&mut moved, i), -(surplus + block.share) / 2.0, column(&a, i));
        }
        pulls(&a, &moved, &block.scatter)
    })
    .await
}

/// 2aᵢ·δaᵢ − aᵢᵀδΣaᵢ for each term.
fn pulls(a: &Matrix, moved: &Matrix, covariance_moved: &Matrix) -> Vec<f64> {
    let images = product(covariance_moved, a);
    let along = |matrix: &Matrix, i: usize| dot(column(matrix, i), column(a, i));
    (0..a.ncols()).map(|i| 2.0 * along(moved, i) - along(&images, i)).collect()
}

async fn gather<C: Crew>(
    team: &mut Team<'_, C>,
    terms: &[Term],
    against: &Against,
    pulls: &dyn Fn(usize, Block) -> Vec<f64>,
) -> Result<Matrix> {
    let mut influence = Matrix::zeros(terms.len(), BLOCKS);
    if terms.is_empty() {
        return Ok(influence);
    }
    let samples = team.samples() as f64;
    let mut targets: Vec<_> = terms.iter().map(|term| term.target.clone()).collect();
    targets.push(Target::default());
    let mut powers = HashMap::new();
    let mut power =
        |wave| *powers.entry(wave).or_insert_with(|| power_by_block(&team.design, wave));
    let expected: Vec<_> = terms.iter().map(|term| power(term.target.wave)).collect();
    let mut each = |index: usize, sums: &[Sums], scatter: Matrix| {
        let ones = sums[terms.len()];
        let mut overlaps = Matrix::zeros(scatter.nrows(), terms.len());
        for (i, (term, z)) in terms.iter().zip(sums).enumerate() {
            let (out, scale) =
                (column_mut(&mut overlaps, i), 1.0 / (term.spread.deviation * samples));
            add_scaled(out, scale, z.products);
            add_scaled(out, -scale * term.spread.mean, ones.products);
        }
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
                .zip(&expected)
                .map(|(weight, expected)| weight - expected[index])
                .collect(),
            scatter,
        };
        influence.column_mut(index).copy_from_slice(&pulls(index, block));
    };
    team.visit_blocks(&targets, against, &mut each).await?;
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
