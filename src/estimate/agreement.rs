//! What two runs share: tr(Σ⁻¹G), with G their covariance and Σ that of one run.
//!
//! Runs under one input share their whole capacity, and whatever else they have in common. Runs under related
//! inputs share ρᵈ of the capacity of each degree d.

use super::ceiling::Measured;
use crate::numeric::Matrix;
use crate::numeric::stats::student_95;
use crate::numeric::symmetric::{variances_along, whitener};
use crate::numeric::tall::Tall;
use crate::numeric::tile::moments;

/// Each block costs a decomposition, so there are fewer beyond this rank.
const NARROW: usize = 64;
const BLOCKS: [usize; 2] = [16, 6];

/// Of two runs' whitened states on the same samples. The error is scaled so that twice it is half a 95%
/// interval. `None` if the covariances are too ill-defined.
pub fn agreement(a: &[Vec<f32>], b: &[Vec<f32>]) -> Option<Measured> {
    let (rank, samples) = (a.len(), a[0].len());
    let count = BLOCKS[usize::from(rank > NARROW)];
    let [centre_a, centre_b] = [a, b].map(|run| {
        run.iter().map(|series| (moments(series)[0] / samples as f64) as f32).collect::<Vec<_>>()
    });
    // The sums of squares of the runs' sum, and of their difference.
    let block = |block: usize| {
        let rows = samples * block / count..samples * (block + 1) / count;
        [1.0, -1.0].map(|sign| {
            let mut both = Tall::zeros(rows.len().max(1), rank);
            for j in 0..rank {
                let (pairs, centre) = (
                    a[j][rows.clone()].iter().zip(&b[j][rows.clone()]),
                    centre_a[j] + sign * centre_b[j],
                );
                both.column_mut(j)
                    .iter_mut()
                    .zip(pairs)
                    .for_each(|(out, (a, b))| *out = a + sign * b - centre);
            }
            both.gram() / samples as f64
        })
    };
    let blocks: Vec<[Matrix; 2]> = (0..count).map(block).collect();
    let [sum, difference] = [0, 1]
        .map(|side| blocks.iter().fold(Matrix::zeros(rank, rank), |all, block| all + &block[side]));
    let shared = |sum: Matrix, difference: Matrix| {
        let apart = variances_along(&difference, &whitener(&(sum + &difference))?);
        Some(rank as f64 - 2.0 * apart.iter().sum::<f64>())
    };
    let parts = blocks.iter().map(|[a, b]| shared(&sum - a, &difference - b));
    let parts = parts.collect::<Option<Vec<_>>>()?;
    let Measured { value, error } = Measured::jackknife(shared(sum, difference)?, &parts);
    let error = error * student_95(count - 1) / 2.0;
    (value.is_finite() && error.is_finite()).then_some(Measured { value, error })
}
