//! Training a linear readout.

use crate::numeric::Matrix;
use crate::numeric::factor::{Offer, least_squares};
use crate::numeric::symmetric::inner;

const BLOCK: usize = 2048;

/// The least-squares mixture of the features on all samples, fitted to `z` on the training ones.
pub fn fitted(features: &[Vec<f32>], z: &[f64], training: &[bool]) -> Vec<f64> {
    let (width, rows) = (features.len(), (0..z.len()).filter(|&t| training[t]).collect::<Vec<_>>());
    let (mut gram, mut products) = (Matrix::zeros(width, width), Matrix::zeros(width, 1));
    for rows in rows.chunks(BLOCK) {
        let taught = Matrix::from_fn(rows.len(), width, |t, j| features[j][rows[t]].into());
        gram += inner(&taught, &taught);
        products += inner(&taught, &Matrix::from_fn(rows.len(), 1, |t, _| z[rows[t]]));
    }
    let mut is_novel = |offer: Offer| offer.novelty > 1e-6 * gram[(offer.index, offer.index)];
    let mut mixture = vec![0.0; z.len()];
    for (feature, weight) in least_squares(gram.clone(), products.as_slice(), &mut is_novel) {
        mixture.iter_mut().zip(&features[feature]).for_each(|(y, &x)| *y += weight * f64::from(x));
    }
    mixture
}
