//! Covariance matrices by their principal axes.

use super::Matrix;
use crate::error::{Error, Result};

/// `matrix = axes·diag(variances)·axesᵀ`, with no variance below zero.
pub struct Axes {
    axes: Matrix,
    pub variances: Vec<f64>,
}

impl Axes {
    pub fn of(matrix: &Matrix) -> Result<Self> {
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
