//! Whitening: an orthonormal basis for the span of some series (the paper's X = PΣQᵀ).
//!
//! XᵀX is quick to form but loses weak directions. If there are any, X is reduced by QR in blocks
//! of rows and only the small triangular factor is decomposed. nalgebra's left singular vectors are
//! unreliable for rank-deficient matrices; the basis is rebuilt from the right ones, then checked.

use super::{Matrix, symmetric::inner};
use crate::error::{Result, refuse};
use std::ops::Range;

pub struct Whitened {
    /// Uncorrelated series of unit variance, as many as the rank.
    pub series: Vec<Vec<f32>>,
    /// Rank × columns: the given columns are `series·loadings`.
    pub loadings: Matrix,
    /// Falling, as fractions of the largest.
    pub singular_values: Vec<f64>,
}

/// The default cut for `columns` columns of unit variance: √(N·ε).
pub fn default_cut(columns: usize) -> f64 {
    (columns as f64 * f64::EPSILON).sqrt()
}

/// Whitens centred columns, which `block` hands over a range of rows at a time. Directions with a
/// relative singular value of `cut` or less are dropped. `progress` gets the share done.
pub fn whiten(
    (rows, columns): (usize, usize),
    block: impl Fn(Range<usize>) -> Matrix,
    cut: f64,
    mut progress: impl FnMut(f64),
) -> Result<Whitened> {
    let step = (3 * columns).max(512);
    let ranges = (0..rows).step_by(step).map(|start| start..rows.min(start + step));

    let mut gram = Matrix::zeros(columns, columns);
    for range in ranges.clone() {
        let block = block(range.clone());
        gram.gemm(1.0 / rows as f64, &block.transpose(), &block, 1.0);
        progress(0.3 * range.end as f64 / rows as f64);
    }
    let decomposed = well_conditioned(gram, cut).or_else(|| {
        let mut triangle = Matrix::zeros(0, columns);
        for range in ranges.clone() {
            let above = triangle.nrows();
            let mut stack = triangle.resize_vertically(above + range.len(), 0.0);
            stack.rows_mut(above, range.len()).copy_from(&block(range.clone()));
            triangle = stack.qr().unpack_r();
            progress(0.3 + 0.4 * range.end as f64 / rows as f64);
        }
        decompose(&(triangle / (rows as f64).sqrt()), cut)
    });
    let Some((transform, loadings, singular_values)) = decomposed else {
        refuse!("The states could not be decomposed reliably. Raise the rank cut, to 1e-6 say.");
    };

    let mut series: Vec<_> = (0..transform.ncols()).map(|_| Vec::with_capacity(rows)).collect();
    for range in ranges {
        let white = block(range.clone()) * &transform;
        for (series, column) in series.iter_mut().zip(white.column_iter()) {
            series.extend(column.iter().map(|&x| x as f32));
        }
        progress(0.7 + 0.3 * range.end as f64 / rows as f64);
    }
    Ok(Whitened { series, loadings, singular_values })
}

/// The whitening transform, the loadings and the relative singular values.
type Decomposition = (Matrix, Matrix, Vec<f64>);

/// From XᵀX, if no direction is weak enough for that to matter. Noisy recordings are like that.
fn well_conditioned(gram: Matrix, cut: f64) -> Option<Decomposition> {
    let triangle = gram.cholesky()?.unpack().transpose();
    let values = triangle
        .clone()
        .try_svd(false, false, f64::EPSILON, iterations(&triangle))?
        .singular_values;
    let relative: Vec<f64> = values.iter().map(|value| value / values[0]).collect();
    let identity = (*relative.last()? > cut.max(1e-4))
        .then(|| Matrix::identity(values.len(), values.len()))?;
    Some((triangle.solve_upper_triangular(&identity)?, triangle, relative))
}

fn iterations(matrix: &Matrix) -> usize {
    200 * (matrix.ncols() + 10)
}

fn decompose(triangle: &Matrix, cut: f64) -> Option<Decomposition> {
    let svd = triangle.clone().try_svd(false, true, f64::EPSILON, iterations(triangle))?;
    let relative: Vec<f64> =
        svd.singular_values.iter().map(|s| s / svd.singular_values[0]).collect();
    let rank = relative.iter().take_while(|&&s| s > cut).count();

    let right = svd.v_t?.rows(0, rank).transpose();
    let (basis, scales) = (triangle * &right).qr().unpack();
    let transform = right * scales.solve_upper_triangular(&Matrix::identity(rank, rank))?;
    let loadings = inner(&basis, triangle);

    let lost = (triangle - basis * &loadings).norm() / svd.singular_values[0];
    let dropped = relative[rank..].iter().map(|s| s * s).sum::<f64>().sqrt();
    (lost <= 2.0 * dropped + 1e-9).then_some((transform, loadings, relative))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::{Purpose, stream};
    use rand::RngExt;

    #[test]
    fn low_rank_matrices_get_their_rank_and_an_orthonormal_basis() {
        for seed in 0..400 {
            let mut random = stream(seed, Purpose::Input);
            let (rows, columns) = (random.random_range(30..700), random.random_range(1..14));
            let rank = random.random_range(1..=columns);
            let mut draw = |r, c| Matrix::from_fn(r, c, |_, _| random.random_range(-1.0..1.0));
            let mut sources = draw(rows, rank);
            // The last direction is weak: XᵀX would hardly hold it.
            sources.column_mut(rank - 1).scale_mut([1e-6, 1e-3][seed as usize % 2]);
            let x = sources * draw(columns, rank).qr().q().transpose();

            let block = |range: Range<usize>| x.rows(range.start, range.len()).into_owned();
            let white = whiten((rows, columns), block, default_cut(columns), |_| ()).unwrap();
            assert_eq!(white.series.len(), rank, "seed {seed}");
            let p = Matrix::from_fn(rows, rank, |t, j| white.series[j][t].into());
            let identity = Matrix::identity(rank, rank);
            assert!((inner(&p, &p) / rows as f64 - identity).amax() < 1e-6, "seed {seed}");
            assert!((p * white.loadings - &x).amax() < 1e-6 * x.amax(), "seed {seed}");
        }
    }
}
