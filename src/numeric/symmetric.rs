//! Covariance matrices by their principal axes.

use super::dense::{self, Matrix, product};
use super::stats::falling;
use crate::error::{Result, error};

pub use super::dense::inner;

/// `matrix = axes·diag(variances)·axesᵀ`, with no variance below zero.
#[derive(Clone)]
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
        let mut axes = dense::completed_basis(special.transpose().resize_horizontally(count, 0.0));
        // One more axis gives the variance outside.
        let first = axes.columns(0, count + 1).into_owned();
        let small = inner(&first, &product(matrix, &first));
        let Self { axes: rotation, mut variances } =
            Self::of_any(&small.view((0, 0), (count, count)).into_owned())?;
        let inside = product(&first.remove_column(count), &rotation);
        axes.columns_mut(0, count).copy_from(&inside);
        variances.resize(size, small[(count, count)].max(0.0));
        Ok(Self { axes, variances })
    }

    pub fn of_any(matrix: &Matrix) -> Result<Self> {
        let (mut variances, axes) = dense::eigen(matrix).ok_or_else(|| {
            error!(
                "The fit is numerically unstable.";
                RankCut: "raise the rank cut";
                Search: "search less"
            )
        })?;
        variances.iter_mut().for_each(|variance| *variance = variance.max(0.0));
        Ok(Self { axes, variances })
    }

    /// The same with the smallest variance first.
    pub fn rising(self) -> Self {
        let order: Vec<_> = falling(&self.variances).into_iter().rev().collect();
        let variances = order.iter().map(|&index| self.variances[index]).collect();
        Self { axes: self.axes.select_columns(&order), variances }
    }

    /// The axes as columns, each multiplied by `scale(variance)`, or left out for `None`.
    pub fn scaled(&self, scale: impl Fn(f64) -> Option<f64>) -> Matrix {
        let kept: Vec<_> = (self.variances.iter().enumerate())
            .filter_map(|(index, &variance)| Some((index, scale(variance)?)))
            .collect();
        Matrix::from_fn(self.axes.nrows(), kept.len(), |i, j| self.axes[(i, kept[j].0)] * kept[j].1)
    }
}

/// A matrix U with UᵀCU = I, for a covariance C whose variances are about 1 or more. Directions that
/// it lacks are given a trace of variance.
pub fn whitener(covariance: &Matrix) -> Option<Matrix> {
    let size = covariance.nrows();
    dense::inverse_triangle(&dense::cholesky(covariance + Matrix::identity(size, size) * 1e-10)?)
}

/// UᵀCU.
pub fn transformed(covariance: &Matrix, transform: &Matrix) -> Matrix {
    inner(transform, &product(covariance, transform))
}

/// vᵀCv for each column v.
pub fn variances_along(covariance: &Matrix, directions: &Matrix) -> Vec<f64> {
    let images = dense::product_with_triangle(covariance, directions);
    let along = |j| super::vector::dot(dense::column(&images, j), dense::column(directions, j));
    (0..directions.ncols()).map(along).collect()
}

/// The squared length of each row.
pub fn row_squares(matrix: &Matrix) -> Vec<f64> {
    let mut squares = vec![0.0; matrix.nrows()];
    for index in 0..matrix.ncols() {
        squares.iter_mut().zip(dense::column(matrix, index)).for_each(|(sum, x)| *sum += x * x);
    }
    squares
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
