//! Screening: which targets show more capacity than chance would give them.
//!
//! A target has to pass two tests. Its plain capacity ‖Pᵀz‖²/‖z‖² must be beyond what an unrelated
//! Gaussian series reaches. The few that pass are then checked block by block, because heavy tails
//! or drift let one short stretch of time fake a large capacity.

use super::design::BLOCKS;
use super::stretch::Against;
use super::team::{Crew, Sums, Team};
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::stats::{self, Spread};

/// A target's plain projection on whitened series.
pub struct Projection {
    pub spread: Spread,
    /// Its correlation with each series.
    pub overlaps: Vec<f64>,
}

impl Projection {
    /// `None` for a target that is constant on these samples.
    pub fn new(sums: Sums, samples: usize) -> Option<Self> {
        let (mean, power) = (sums.sum / samples as f64, sums.squares / samples as f64);
        let deviation = (power - mean * mean).sqrt();
        (deviation.is_finite() && deviation > 1e-2 * power.sqrt()).then(|| Self {
            spread: Spread { mean, deviation },
            overlaps: sums.products.iter().map(|sum| sum / (deviation * samples as f64)).collect(),
        })
    }

    /// The plain capacity: equation (2) of the paper's Results.
    pub fn share(&self) -> f64 {
        stats::dot(&self.overlaps, &self.overlaps)
    }
}

/// The plain capacity of each target in the states: one screening pass.
pub async fn plain<C: Crew>(team: &mut Team<'_, C>, targets: &[Target]) -> Result<Vec<f64>> {
    let (samples, mut shares) = (team.samples(), Vec::with_capacity(targets.len()));
    let share = |sums: Sums| Projection::new(sums, samples).map_or(0.0, |p| p.share());
    team.project(targets, &Against::States, |_, sums| shares.push(share(sums))).await?;
    Ok(shares)
}

/// The two critical values for one level of significance.
pub struct Threshold {
    pub share: f64,
    ratio: f64,
    chance: f64,
}

impl Threshold {
    pub fn new(level: f64, width: usize, samples: usize) -> Self {
        let freedom = (width as f64, (width * (BLOCKS - 1)) as f64);
        Self {
            share: stats::critical(level, 1.0, |share| stats::share_tail(share, width, samples)),
            ratio: stats::critical(level, 1e4, |ratio| stats::f_tail(ratio, freedom.0, freedom.1)),
            chance: width as f64 / samples as f64,
        }
    }

    /// The true share of the series with which a target passes about half the time.
    pub fn detectable(&self) -> f64 {
        // A strong target leaves less noise for the block test to see.
        let signal = self.ratio * self.chance;
        (self.share.max(signal / (1.0 + signal)) - self.chance).max(0.0)
    }
}

/// The block test for each target: whether its signal is beyond its own jackknife noise.
pub async fn confirm<C: Crew>(
    team: &mut Team<'_, C>,
    targets: &[Target],
    against: &Against,
    threshold: &Threshold,
) -> Result<Vec<bool>> {
    if targets.is_empty() {
        return Ok(Vec::new());
    }
    let with_constant: Vec<_> =
        [Target(Vec::new())].into_iter().chain(targets.iter().cloned()).collect();
    let (mut totals, mut passed) = (Vec::new(), Vec::new());
    let each = |index: usize, blocks: &[Sums]| match index {
        0 => totals = blocks.iter().map(|ones| (ones.sum, ones.products.to_vec())).collect(),
        _ => passed.push(signal_to_noise(blocks, &totals) > threshold.ratio),
    };
    team.project_blocks(&with_constant, against, each).await?;
    Ok(passed)
}

/// S/V, which is near F(r, r(B − 1)) for an empty target. `totals` holds each block's length and
/// its sum of each series. Each block is compared with what the *other* blocks predict for it,
/// given its share w of ‖z‖²; so a real term with a heavy-tailed target is not taken for noise.
fn signal_to_noise(blocks: &[Sums], totals: &[(f64, Vec<f64>)]) -> f64 {
    let samples: f64 = totals.iter().map(|block| block.0).sum();
    let mean = blocks.iter().map(|block| block.sum).sum::<f64>() / samples;
    let power = blocks.iter().map(|block| block.squares).sum::<f64>() - samples * mean * mean;
    let whole: Vec<f64> = (0..blocks[0].products.len())
        .map(|j| blocks.iter().zip(totals).map(|(z, ones)| z.products[j] - mean * ones.1[j]).sum())
        .collect();
    let noise = blocks.iter().zip(totals).map(|(z, (len, ones))| {
        let weight = (z.squares - 2.0 * mean * z.sum + len * mean * mean) / power;
        let parts = z.products.iter().zip(ones).zip(&whole);
        let misfit: f64 =
            parts.map(|((z, one), whole)| (z - mean * one - weight * whole).powi(2)).sum();
        misfit / (1.0 - weight).max(1e-3).powi(2)
    });
    stats::dot(&whole, &whole) / (noise.sum::<f64>() * (1.0 - 1.0 / BLOCKS as f64))
}
