//! How far each block of time pulls each capacity, from which the intervals follow: see [`Pulls`].

pub mod mixing;
pub mod pulls;

use super::result::Estimate;
use super::states::States;
use crate::basis::design::{BLOCKS, Design};
use crate::basis::target::Target;
use crate::basis::wave::Wave;
use crate::error::Result;
use crate::numeric::Matrix;
use crate::numeric::packed::Packed;
use mixing::Link;
use pulls::{Fit, Pulls};

/// States whose blocks of time can be judged one by one.
pub trait Blocks: States {
    /// The whitened states, on all samples.
    async fn series(&self) -> Result<Vec<Vec<f32>>>;

    /// Terms × blocks: [`Pulls::of_block`] for every block.
    async fn pulls(&mut self, pulls: Pulls) -> Result<Matrix>;
}

/// For `fit`. The residual must be in the expansion's coordinates; `inflation` is that
/// of the fit that left it.
pub async fn of_fit(
    states: &mut impl Blocks,
    estimate: &Estimate,
    links: Vec<Link>,
    inflation: f64,
) -> Result<Matrix> {
    let fit = Fit {
        inflation,
        noise: estimate.expansion.noise.clone(),
        residual: Packed(estimate.expansion.residual.clone()),
    };
    gather(states, estimate, links, Some(fit)).await
}

/// For `paper`, whose coefficients are plain correlations. The residual must be the states themselves,
/// in the expansion's coordinates.
pub async fn of_plain(
    states: &mut impl Blocks,
    estimate: &Estimate,
    links: Vec<Link>,
) -> Result<Matrix> {
    gather(states, estimate, links, None).await
}

async fn gather(
    states: &mut impl Blocks,
    Estimate { terms, expansion, .. }: &Estimate,
    links: Vec<Link>,
    fit: Option<Fit>,
) -> Result<Matrix> {
    if terms.is_empty() {
        return Ok(Matrix::zeros(0, BLOCKS));
    }
    let mut targets: Vec<_> = terms.iter().map(|term| term.target.clone()).collect();
    targets.push(Target::default());
    let mut powers: Vec<(Option<Wave>, _)> = Vec::new();
    for target in &targets {
        if powers.iter().all(|known| known.0 != target.wave) {
            powers.push((target.wave, power_by_block(states.design(), target.wave)));
        }
    }
    let pulls = Pulls {
        targets,
        spreads: terms.iter().map(|term| term.spread).collect(),
        powers,
        samples: states.samples() as f64,
        coefficients: Packed(expansion.coefficients.transpose()),
        links,
        fit,
    };
    states.pulls(pulls).await
}

/// Each block's share of the power of a wave, or of the constant.
fn power_by_block(design: &Design, wave: Option<Wave>) -> [f64; BLOCKS] {
    let powers: [f64; BLOCKS] = std::array::from_fn(|block| {
        let values = design.values(&Target::default().with_wave(wave), design.block(block));
        values.into_iter().map(|x| f64::from(x * x)).sum()
    });
    powers.map(|power| power / powers.iter().sum::<f64>())
}
