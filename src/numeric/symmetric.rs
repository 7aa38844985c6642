//! Covariance matrices by their principal axes.

use super::Matrix;
use crate::error::{Error, Result};

/// `matrix = axes·diag(variances)·axesᵀ`, with no variance below zero.
pub struct Axes {
    axes: Matrix,
    pub variances: Vec<f64>,
}

impl Axes {
    /// Outside the span of the rows of `special`, the matrix must be a multiple of the identity.
    /// With hundreds of states and few terms, that leaves a small problem to solve.
    pub fn of(matrix: &Matrix, special: &Matrix) -> Result<Self> {
        let (size, count) = (matrix.nrows(), special.nrows().max(1));
        if 2 * count >= size {
            return Self::of_any(matrix);
        }
        let mut basis = Matrix::identity(size, size);
        special.transpose().resize_horizontally(count, 0.0).qr().q_tr_mul(&mut basis);
        let (mut axes, inside) = (basis.transpose(), basis.rows(0, count));
        let Self { axes: rotation, mut variances } =
            Self::of_any(&(inside * matrix * inside.transpose()))?;
        axes.columns_mut(0, count).copy_from(&(inside.transpose() * rotation));
        variances
            .resize(size, (matrix * axes.column(size - 1)).dot(&axes.column(size - 1)).max(0.0));
        Ok(Self { axes, variances })
    }

    fn of_any(matrix: &Matrix) -> Result<Self> {
        let finite = matrix.iter().all(|x| x.is_finite());
        let limit = 200 * (matrix.nrows() + 10);
        let eigen = finite.then(|| matrix.clone().try_symmetric_eigen(f64::EPSILON, limit));
        let eigen = eigen.flatten().ok_or_else(|| {
            Error("The fit is numerically unstable. Raise the rank cut or search less.".into())
        })?;
        let variances = eigen.eigenvalues.iter().map(|v| v.max(0.0)).collect();
        Ok(Self { axes: eigen.eigenvectors, variances })
    }

    /// The axes as columns, each multiplied by `scale(variance)`, or left out for `None`.
    pub fn scaled(&self, scale: impl Fn(f64) -> Option<f64>) -> Matrix {
        let kept: Vec<_> = (self.variances.iter().enumerate())
            .filter_map(|(index, &variance)| Some((index, scale(variance)?)))
            .collect();
        Matrix::from_fn(self.axes.nrows(), kept.len(), |i, j| self.axes[(i, kept[j].0)] * kept[j].1)
    }
}

/// `aᵀ·b`. nalgebra's own `tr_mul` bypasses its fast multiplication.
pub fn inner(a: &Matrix, b: &Matrix) -> Matrix {
    a.transpose() * b
}

/// The squared length of each row.
pub fn row_squares(matrix: &Matrix) -> Vec<f64> {
    matrix.component_mul(matrix).column_sum().as_slice().to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcut_for_few_special_directions_recomposes_the_matrix() {
        for count in 0..8 {
            let special = Matrix::from_fn(count, 12, |i, j| ((i % 3 * 5 + j * j) as f64).sin());
            let matrix = inner(&special, &special) + 0.3 * Matrix::identity(12, 12);
            let root =
                Axes::of(&matrix, &special).unwrap().scaled(|variance| Some(variance.sqrt()));
            assert!((&root * root.transpose() - matrix).amax() < 1e-12, "{count}");
        }
    }
}
