//! Screening: which targets show more capacity than chance would give them.
//!
//! A target has to pass two tests. Its plain capacity ‖Pᵀz‖²/‖z‖² must be beyond what an unrelated
//! Gaussian series reaches. The few that pass are then checked block by block, because heavy tails
//! or drift let one short stretch of time fake a large capacity.

use super::states::{Against, States, Sums};
use crate::basis::design::BLOCKS;
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::stats::{self, Spread};
use crate::numeric::vector::{add_scaled, mixture_dots, scale};
use std::ops::Range;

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
        (deviation.is_finite() && deviation > 1e-2 * power.sqrt()).then(|| {
            let mut overlaps = sums.products.to_vec();
            scale(&mut overlaps, 1.0 / (deviation * samples as f64));
            Self { spread: Spread { mean, deviation }, overlaps }
        })
    }

    /// The plain capacity: equation (2) of the paper's Results.
    pub fn share(&self) -> f64 {
        stats::dot(&self.overlaps, &self.overlaps)
    }
}

/// The plain capacity of each target in the states: one screening pass.
pub async fn plain(states: &mut impl States, targets: &[Target]) -> Result<Vec<f64>> {
    let (samples, mut shares) = (states.samples(), vec![0.0; targets.len()]);
    let share = |sums: Sums| Projection::new(sums, samples).map_or(0.0, |p| p.share());
    states
        .project(targets, &Against::States, &mut |index, sums| shares[index] = share(sums))
        .await?;
    Ok(shares)
}

/// The capacity of one target, given by its values, less what chance gives. It is 0 unless it is
/// certain.
pub fn beyond_chance(z: &[f32], series: &[Vec<f32>]) -> f64 {
    let with = |y: &[f32]| z.iter().zip(y).map(|(&z, &y)| f64::from(z) * f64::from(y)).sum();
    let products: Vec<f64> = series.iter().map(|y| with(y)).collect();
    let sums =
        Sums { products: &products, sum: z.iter().copied().map(f64::from).sum(), squares: with(z) };
    let plain = Projection::new(sums, z.len()).map_or(0.0, |projection| projection.share());
    let chance = series.len() as f64 / z.len() as f64;
    let is_certain = plain > critical_share(1e-4, series.len(), z.len());
    if is_certain { (plain - chance) / (1.0 - chance) } else { 0.0 }
}

/// The plain capacity that an unrelated target exceeds with probability `level`.
pub fn critical_share(level: f64, width: usize, samples: usize) -> f64 {
    stats::critical(level, 1.0, |share| stats::share_tail(share, width, samples))
}

/// The true share of the series with which a target passes both tests about half the time.
pub fn detectable(level: f64, width: usize, samples: usize) -> f64 {
    let chance = width as f64 / samples as f64;
    let signal =
        chance * stats::critical(level, 1e4, |ratio| block_tail(ratio, width, BLOCKS as f64));
    // A strong target leaves less noise for the block test to see.
    (critical_share(level, width, samples).max(signal / (1.0 + signal)) - chance).max(0.0)
}

/// How often an empty target reaches a ratio S/V, if its power is spread over so many blocks.
/// A target that lives in two or three spikes can meet spikes of the states by luck.
pub fn block_tail(ratio: f64, width: usize, blocks: f64) -> f64 {
    stats::f_tail(ratio, width as f64, (width as f64 * (blocks - 1.0)).max(BLOCKS as f64 - 1.0))
}

/// A target's signal S = ‖Σλ‖² over the blocks, and the jackknife variance V that it is held
/// against.
#[derive(Clone, Copy, Default)]
pub struct Evidence {
    signal: f64,
    noise: f64,
    /// S − V over the part of V that lies in the signal's own direction.
    directed: f64,
    width: usize,
    /// Over how many blocks the target's power is spread, in effect.
    blocks: f64,
    /// V over what it would be if the series' size did not depend on the target's.
    pub excess: f64,
}

impl Evidence {
    /// A block is compared with what the *other* blocks predict for it, given its share of ‖z‖², so a
    /// real heavy-tailed term is not taken for noise.
    fn new(sums @ &ByBlock { whole, blocks, ones }: &ByBlock, series: Range<usize>) -> Self {
        let (mean, power, weights) = sums.weights();
        let mut whole = whole.products[series.clone()].to_vec();
        add_scaled(&mut whole, -mean, &ones[BLOCKS].products[series.clone()]);
        let (mut noise, mut along, mut concentration) = (0.0, 0.0, 0.0);
        for ((z, ones), weight) in blocks.iter().zip(ones).zip(weights) {
            let scale = (1.0 - 1.0 / BLOCKS as f64).sqrt() / (1.0 - weight);
            let [misfit, overlap] = mixture_dots(
                &z.products[series.clone()],
                [-mean, -weight],
                [&ones.products[series.clone()], &whole],
            );
            let size = scale * scale * misfit;
            noise += size;
            // The direction is that of the other blocks.
            along += (scale * overlap - size).powi(2);
            concentration += weight * weight;
        }
        let signal = stats::dot(&whole, &whole);
        Self {
            signal,
            noise,
            directed: (signal - noise).max(0.0) * signal / along,
            width: whole.len(),
            blocks: concentration.recip(),
            excess: noise / (power * whole.len() as f64),
        }
    }

    /// How often an empty cosine and its sine do as well together. At one frequency the noise of
    /// many states may lie in a single direction, so the signal must stand out in its own too.
    pub fn pair_tail(pair: &[Self]) -> f64 {
        let sum = |part: fn(&Self) -> f64| pair.iter().map(part).sum::<f64>();
        let (parts, blocks) = (pair.len(), stats::extent(pair.iter().map(|part| part.blocks))[0]);
        let overall = block_tail(
            sum(|part| part.signal) / sum(|part| part.noise),
            parts * pair[0].width,
            blocks,
        );
        overall.max(block_tail(sum(|part| part.directed) / parts as f64, parts, blocks))
    }

    /// How often an empty target does as well.
    pub fn tail(self) -> f64 {
        block_tail(self.signal / self.noise, self.width, self.blocks)
    }
}

/// The block test's evidence for each target.
pub async fn evidence(
    states: &mut impl States,
    targets: &[Target],
    against: &Against,
) -> Result<Vec<Evidence>> {
    let mut all = vec![Evidence::default(); targets.len()];
    let width = states.width(against);
    examine(states, targets, against, &mut |index, sums| all[index] = sums.evidence(0..width))
        .await?;
    Ok(all)
}

/// A target's sums, block by block.
pub struct ByBlock<'a> {
    pub whole: Sums<'a>,
    blocks: &'a [Sums<'a>],
    /// The constant's sums in each block, and then in all.
    ones: &'a [Sums<'a>],
}

impl ByBlock<'_> {
    /// The block test in some of the `series`.
    pub fn evidence(&self, series: Range<usize>) -> Evidence {
        Evidence::new(self, series)
    }

    /// The target's mean, its power around that, and each block's share of the power.
    fn weights(&self) -> (f64, f64, [f64; BLOCKS]) {
        let mean = self.whole.sum / self.ones[BLOCKS].sum;
        let power = |z: Sums, ones: Sums| z.squares - 2.0 * mean * z.sum + ones.sum * mean * mean;
        let whole = power(self.whole, self.ones[BLOCKS]);
        (mean, whole, std::array::from_fn(|b| power(self.blocks[b], self.ones[b]) / whole))
    }

    /// By what share each block raises the target's correlation with one `mixture` of the series.
    pub fn pulls(&self, mixture: &[f64]) -> [f64; BLOCKS] {
        let (mean, _, weights) = self.weights();
        let product = |z: Sums, ones: Sums| {
            stats::dot(z.products, mixture) - mean * stats::dot(ones.products, mixture)
        };
        let whole = product(self.whole, self.ones[BLOCKS]);
        std::array::from_fn(|b| product(self.blocks[b], self.ones[b]) / whole - weights[b] / 2.0)
    }
}

/// Calls `each` with every target's index and its sums.
pub async fn examine(
    states: &mut impl States,
    targets: &[Target],
    against: &Against,
    each: &mut dyn FnMut(usize, &ByBlock),
) -> Result<()> {
    if targets.is_empty() {
        return Ok(());
    }
    let edges: Vec<_> = (0..=BLOCKS).map(|block| states.design().block(block).start).collect();
    let (stride, mut ones) = (states.width(against) + 2, Vec::new());
    let mut keep = |_, blocks: &[Sums]| {
        for block in blocks {
            ones.extend_from_slice(block.products);
            ones.extend([block.sum, block.squares]);
        }
        ones.extend(added(blocks));
    };
    states.project_parts(&[Target::default()], against, &edges, &mut keep).await?;
    let ones: Vec<_> = ones.chunks(stride).map(Sums::split).collect();
    let mut judge = |index: usize, blocks: &[Sums]| {
        let whole = added(blocks);
        each(index, &ByBlock { whole: Sums::split(&whole), blocks, ones: &ones });
    };
    states.project_parts(targets, against, &edges, &mut judge).await
}

/// As one row.
fn added(blocks: &[Sums]) -> Vec<f64> {
    let mut row = vec![0.0; blocks[0].products.len() + 2];
    let (products, [sum, squares]) = row.split_last_chunk_mut().expect("two moments");
    for block in blocks {
        add_scaled(products, 1.0, block.products);
        (*sum, *squares) = (*sum + block.sum, *squares + block.squares);
    }
    row
}
