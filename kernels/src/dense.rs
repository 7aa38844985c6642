//! Dense `f64` algebra: fast products, and nalgebra's decompositions.

use crate::gemm::{self, View};
use crate::vector::add_scaled;
use std::ops::Range;

pub type Matrix = nalgebra::DMatrix<f64>;

/// Columns at a time where only a triangle is needed.
const STRIP: usize = 96;
/// The side of the blocks that nalgebra decomposes. The rest of a large triangle's work is products.
const BLOCK: usize = 48;

/// Part of a matrix, or its transpose, as a factor of a product.
#[derive(Clone, Copy)]
pub struct Part<'a>(View<'a, f64>);

impl<'a> Part<'a> {
    pub fn of(matrix: &'a Matrix) -> Self {
        Self::new(matrix.as_slice(), matrix.shape())
    }

    /// From values that go column by column.
    pub fn new(values: &'a [f64], shape: (usize, usize)) -> Self {
        Self(View { values, shape, strides: (1, shape.0) })
    }

    /// A copy. The part must not be transposed.
    pub fn to_matrix(self) -> Matrix {
        let View { values, shape: (rows, columns), strides } = self.0;
        assert_eq!(strides.0, 1);
        let mut copy = Vec::with_capacity(rows * columns);
        for column in (0..columns).filter(|_| rows > 0) {
            copy.extend_from_slice(&values[column * strides.1..][..rows]);
        }
        Matrix::from_vec(rows, columns, copy)
    }

    pub fn transposed(self) -> Self {
        Self(self.0.transposed())
    }

    pub fn rows(self, rows: Range<usize>) -> Self {
        let View { values, shape, strides } = self.0;
        assert!(rows.end <= shape.0);
        let values = values.get(rows.start * strides.0..).unwrap_or_default();
        Self(View { values, shape: (rows.len(), shape.1), strides })
    }

    pub fn columns(self, columns: Range<usize>) -> Self {
        self.transposed().rows(columns).transposed()
    }
}

pub fn column(matrix: &Matrix, index: usize) -> &[f64] {
    &matrix.as_slice()[index * matrix.nrows()..][..matrix.nrows()]
}

pub fn column_mut(matrix: &mut Matrix, index: usize) -> &mut [f64] {
    let rows = matrix.nrows();
    &mut matrix.as_mut_slice()[index * rows..][..rows]
}

/// One matrix on top of another. The upper one may be narrower, and is then filled up with zeros.
pub fn stacked(above: &Matrix, below: &Matrix) -> Matrix {
    let mut both = Matrix::zeros(above.nrows() + below.nrows(), below.ncols());
    for index in 0..below.ncols() {
        let (upper, lower) = column_mut(&mut both, index).split_at_mut(above.nrows());
        if index < above.ncols() {
            upper.copy_from_slice(column(above, index));
        }
        lower.copy_from_slice(column(below, index));
    }
    both
}

/// Adds `a·b` to the block of `out` whose first entry is (row, column).
#[inline(never)]
pub fn add_product(out: &mut Matrix, (row, column): (usize, usize), a: Part, b: Part) {
    let (rows, columns) = out.shape();
    assert!(row + a.0.shape.0 <= rows && column + b.0.shape.1 <= columns);
    let block = out.as_mut_slice().get_mut(column * rows + row..).unwrap_or_default();
    gemm::add_product(block, rows, a.0, b.0);
}

/// `out += matrix·vector`, column by column, and so with the same rounding on every processor.
#[inline(never)]
pub fn add_applied(out: &mut [f64], matrix: &Matrix, vector: &[f64]) {
    for (column, &weight) in matrix.as_slice().chunks_exact(out.len()).zip(vector) {
        add_scaled(out, weight, column);
    }
}

fn times(a: Part, b: Part) -> Matrix {
    let mut out = Matrix::zeros(a.0.shape.0, b.0.shape.1);
    add_product(&mut out, (0, 0), a, b);
    out
}

/// `a·b`.
pub fn product(a: &Matrix, b: &Matrix) -> Matrix {
    times(Part::of(a), Part::of(b))
}

/// `aᵀ·b`.
pub fn inner(a: &Matrix, b: &Matrix) -> Matrix {
    times(Part::of(a).transposed(), Part::of(b))
}

/// `a·bᵀ`.
pub fn outer(a: &Matrix, b: &Matrix) -> Matrix {
    times(Part::of(a), Part::of(b).transposed())
}

/// `aᵀ·a`, for little more than half the work of [`inner`].
pub fn gram(a: Part) -> Matrix {
    let size = a.0.shape.1;
    let mut out = Matrix::zeros(size, size);
    for first in (0..size).step_by(STRIP) {
        let strip = a.columns(first..size.min(first + STRIP));
        add_product(&mut out, (first, first), strip.transposed(), a.columns(first..size));
    }
    out.fill_lower_triangle_with_upper_triangle();
    out
}

/// `a·b`, skipping the zeros at the foot of the columns of `b`, as a triangle has them.
pub fn product_with_triangle(a: &Matrix, b: &Matrix) -> Matrix {
    let mut out = Matrix::zeros(a.nrows(), b.ncols());
    for first in (0..b.ncols()).step_by(STRIP) {
        let strip = first..b.ncols().min(first + STRIP);
        let used = |row: &usize| strip.clone().any(|column| b[(*row, column)] != 0.0);
        let terms = 0..(0..b.nrows()).rfind(used).map_or(0, |last| last + 1);
        let (a, b) = (Part::of(a).columns(terms.clone()), Part::of(b).rows(terms).columns(strip));
        add_product(&mut out, (0, first), a, b);
    }
    out
}

/// The thin Q and R.
#[inline(never)]
pub fn qr(matrix: Matrix) -> (Matrix, Matrix) {
    matrix.qr().unpack()
}

/// R alone.
#[inline(never)]
pub fn triangle(matrix: Matrix) -> Matrix {
    matrix.qr().unpack_r()
}

/// A square orthogonal matrix whose first columns span those of `matrix`.
#[inline(never)]
pub fn completed_basis(matrix: Matrix) -> Matrix {
    let mut basis = Matrix::identity(matrix.nrows(), matrix.nrows());
    matrix.qr().q_tr_mul(&mut basis);
    basis.transpose()
}

/// The upper triangle R with RᵀR = `matrix`, if that is positive definite. Only its lower half is read.
#[inline(never)]
pub fn cholesky(matrix: Matrix) -> Option<Matrix> {
    let (mut matrix, size) = (matrix.transpose(), matrix.nrows());
    for start in (0..size).step_by(BLOCK) {
        let (width, end) = (BLOCK.min(size - start), size.min(start + BLOCK));
        let lower = matrix.view((start, start), (width, width)).transpose().cholesky()?.unpack();
        let mut panel = matrix.view((start, end), (width, size - end)).into_owned();
        lower.solve_lower_triangular_mut(&mut panel).then_some(())?;
        matrix.view_mut((start, start), (width, width)).tr_copy_from(&lower);
        matrix.view_mut((start, end), panel.shape()).copy_from(&panel);
        let negative = -panel.transpose();
        for first in (0..size - end).step_by(STRIP) {
            let last = (size - end).min(first + STRIP);
            add_product(
                &mut matrix,
                (end, end + first),
                Part::of(&negative).rows(0..last),
                Part::of(&panel).columns(first..last),
            );
        }
    }
    matrix.fill_lower_triangle(0.0, 1);
    Some(matrix)
}

/// The X with `matrix`·X = `right`, if the matrix is positive definite.
#[inline(never)]
pub fn solve_positive(matrix: Matrix, right: &Matrix) -> Option<Matrix> {
    let triangle = cholesky(matrix)?;
    triangle.solve_upper_triangular(&triangle.tr_solve_upper_triangular(right)?)
}

/// The inverse of an upper triangle, if it has one.
#[inline(never)]
pub fn inverse_triangle(triangle: &Matrix) -> Option<Matrix> {
    let size = triangle.nrows();
    let mut inverse = Matrix::zeros(size, size);
    for start in (0..size).step_by(BLOCK) {
        let (width, end) = (BLOCK.min(size - start), size.min(start + BLOCK));
        let mut corner = Matrix::identity(width, width);
        let block = triangle.view((start, start), (width, width));
        block.solve_upper_triangular_mut(&mut corner).then_some(())?;
        let above = Part::of(triangle).rows(0..start).columns(start..end);
        let above = -times(above, Part::of(&corner));
        let mut strip = Matrix::zeros(start, width);
        for first in (0..start).step_by(STRIP) {
            let known = Part::of(&inverse).rows(first..start.min(first + STRIP));
            let (a, b) = (known.columns(first..start), Part::of(&above).rows(first..start));
            add_product(&mut strip, (first, 0), a, b);
        }
        inverse.view_mut((0, start), (start, width)).copy_from(&strip);
        inverse.view_mut((start, start), (width, width)).copy_from(&corner);
    }
    Some(inverse)
}

/// The eigenvalues of a symmetric matrix, and its eigenvectors as columns.
#[inline(never)]
pub fn eigen(matrix: &Matrix) -> Option<(Vec<f64>, Matrix)> {
    let eigen = finite(matrix)?.try_symmetric_eigen(f64::EPSILON, iterations(matrix))?;
    Some((eigen.eigenvalues.as_slice().to_vec(), eigen.eigenvectors))
}

/// The eigenvalues alone.
#[inline(never)]
pub fn eigenvalues(matrix: &Matrix) -> Option<Vec<f64>> {
    Some(finite(matrix)?.symmetric_eigenvalues().data.into())
}

/// The singular values in any order, and if asked for the right vectors as columns. nalgebra's left
/// vectors are unreliable for rank-deficient matrices.
#[inline(never)]
pub fn singular(matrix: &Matrix, vectors: bool) -> Option<(Vec<f64>, Option<Matrix>)> {
    let svd =
        finite(matrix)?.try_svd_unordered(false, vectors, f64::EPSILON, iterations(matrix))?;
    Some((svd.singular_values.as_slice().to_vec(), svd.v_t.map(|rows| rows.transpose())))
}

fn finite(matrix: &Matrix) -> Option<Matrix> {
    matrix.iter().all(|x| x.is_finite()).then(|| matrix.clone())
}

fn iterations(matrix: &Matrix) -> usize {
    200 * (matrix.ncols() + 10)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    fn plain(a: &Matrix, b: &Matrix) -> Matrix {
        let entry = |i, j| (0..a.ncols()).map(|k| a[(i, k)] * b[(k, j)]).sum();
        Matrix::from_fn(a.nrows(), b.ncols(), entry)
    }

    #[test]
    fn a_positive_matrix_is_factored_inverted_and_solved_across_blocks() {
        let mut random = crate::seeded(3);
        for size in [1, BLOCK, BLOCK + 1, 230] {
            let mut draw = |r, c| Matrix::from_fn(r, c, |_, _| random.random_range(-1.0..1.0));
            let (a, wanted) = (draw(2 * size, size), draw(size, 3));
            let matrix = plain(&a.transpose(), &a);
            let right = plain(&matrix, &wanted);
            let triangle = cholesky(matrix.clone()).unwrap();
            assert!((plain(&triangle.transpose(), &triangle) - &matrix).amax() < 1e-10, "{size}");
            let identity = plain(&triangle, &inverse_triangle(&triangle).unwrap());
            assert!((identity - Matrix::identity(size, size)).amax() < 1e-12, "{size}");
            assert!(solve_positive(-&matrix, &right).is_none());
            assert!((solve_positive(matrix, &right).unwrap() - wanted).norm() < 1e-10, "{size}");
        }
    }

    #[test]
    fn products_match_plain_sums_for_any_shape() {
        let mut random = crate::seeded(2);
        for case in crate::block::tests::cases(48) {
            let limits = [[4, 4, 4], [70, 300, 20], [10, 20, 1000], [150, 150, 150]][case / 2 % 4];
            let [m, k, n] = limits.map(|limit| random.random_range(0..limit));
            let mut draw = |r, c| Matrix::from_fn(r, c, |_, _| random.random_range(-1.0..1.0));
            let (a, b) = (draw(m, k), draw(k, n));
            let upper = b.map_with_location(|i, j, x| if i <= j { x } else { 0.0 });
            for (fast, slow) in [
                (product(&a, &b), plain(&a, &b)),
                (inner(&a.transpose(), &b), plain(&a, &b)),
                (outer(&a, &b.transpose()), plain(&a, &b)),
                (gram(Part::of(&a)), plain(&a.transpose(), &a)),
                (product_with_triangle(&a, &upper), plain(&a, &upper)),
            ] {
                assert!((fast - slow).norm() < 1e-11, "{m} × {k} × {n}");
            }
        }
    }
}
