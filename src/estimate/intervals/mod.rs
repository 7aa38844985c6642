//! How far each block of time pulls each capacity, from which the intervals follow: see [`Pulls`].
//!
//! A shortcut in updating the residual can make a standard error about 0.5% too large, but never affects a capacity.

pub mod mixing;
pub mod pulls;

use super::result::{Estimate, Expansion};
use super::states::States;
use crate::basis::design::{BLOCKS, Design};
use crate::basis::target::Target;
use crate::basis::wave::Wave;
use crate::error::Result;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::packed::Packed;
use crate::numeric::symmetric::transformed;
use mixing::Link;
use pulls::{Fit, Pulls};

/// Directions above which it pays to leave out those that hold nothing.
const WIDE: usize = 64;

/// States whose blocks of time can be judged one by one.
pub trait Blocks: States {
    /// The whitened states, on all samples.
    async fn series(&self) -> Result<Vec<Vec<f32>>>;

    /// Terms × blocks: [`Pulls::of_block`] for every block.
    async fn pulls(&mut self, pulls: Pulls) -> Result<Matrix>;
}

/// With far more directions than terms: orthonormal columns that span the terms' coefficients. Nothing
/// outside them pulls a capacity.
pub fn span(estimate: &Estimate) -> Option<Matrix> {
    let coefficients = &estimate.expansion.coefficients;
    let is_wide = coefficients.ncols() > WIDE.max(2 * coefficients.nrows());
    is_wide.then(|| dense::qr(coefficients.transpose()).0)
}

/// For `fit`. The residual must be in the expansion's coordinates, or in those of their [`span`] if there
/// is one; `inflation` is that of the fit that left it.
pub async fn of_fit(
    states: &mut impl Blocks,
    (estimate, span): (&Estimate, Option<&Matrix>),
    links: Vec<Link>,
    inflation: f64,
) -> Result<Matrix> {
    let Expansion { coefficients, noise, residual, .. } = &estimate.expansion;
    let (coefficients, residual) = match span {
        Some(span) => (&dense::product(coefficients, span), transformed(residual, span)),
        None => (coefficients, residual.clone()),
    };
    let fit = Fit { inflation, noise: noise.clone(), residual: Packed(residual) };
    gather(states, (estimate, coefficients), links, Some(fit)).await
}

/// For `paper`, whose coefficients are plain correlations. The residual must be the states themselves,
/// in the expansion's coordinates.
pub async fn of_plain(
    states: &mut impl Blocks,
    estimate: &Estimate,
    links: Vec<Link>,
) -> Result<Matrix> {
    gather(states, (estimate, &estimate.expansion.coefficients), links, None).await
}

async fn gather(
    states: &mut impl Blocks,
    (estimate, coefficients): (&Estimate, &Matrix),
    links: Vec<Link>,
    fit: Option<Fit>,
) -> Result<Matrix> {
    if estimate.terms.is_empty() {
        return Ok(Matrix::zeros(0, BLOCKS));
    }
    let terms = &estimate.terms[..estimate.joint()];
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
        loose: estimate.loose.clone(),
        powers,
        samples: states.samples() as f64,
        coefficients: Packed(coefficients.transpose()),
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
