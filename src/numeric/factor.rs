//! The inverse Cholesky factor W of a Gram matrix G that grows: W·G·Wᵀ = I, so G⁻¹ = WᵀW.
//!
//! A library's Cholesky factorisation would start afresh whenever columns arrive, and fail on one
//! that depends on the others. This one adds a panel at a time and lets the caller skip columns.

use super::{Matrix, symmetric::inner};

pub struct InverseFactor {
    /// The rows of the lower triangle, in panels as wide as the factor was after each arrived.
    panels: Vec<Matrix>,
    /// W times the right-hand sides.
    solved: Matrix,
    inverse_diagonal: Vec<f64>,
}

/// What a candidate column would add to those before it.
pub struct Offer<'a> {
    pub index: usize,
    /// The share of the column that the others do not span.
    pub novelty: f64,
    /// What it would newly explain of each right-hand side.
    pub explained: &'a [f64],
}

impl InverseFactor {
    pub fn new(sides: usize) -> Self {
        Self { panels: Vec::new(), solved: Matrix::zeros(0, sides), inverse_diagonal: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.inverse_diagonal.len()
    }

    /// The diagonal of G⁻¹.
    pub fn inverse_diagonal(&self) -> &[f64] {
        &self.inverse_diagonal
    }

    /// The least-squares coefficients, G⁻¹ times the right-hand sides.
    pub fn solution(&self) -> Matrix {
        self.premultiplied(&self.solved.transpose()).transpose()
    }

    /// The part of the right-hand sides' own Gram matrix that the columns explain.
    pub fn explained(&self) -> Matrix {
        inner(&self.solved, &self.solved)
    }

    /// Offers new columns in order, and returns the indices of those added. `gram` has a column
    /// for each, with its products with the old columns and then with the new ones; `sides` has a
    /// row for each. Adding stops before the trace of G⁻¹ would pass `trace_limit`.
    pub fn extend(
        &mut self,
        gram: &Matrix,
        sides: &Matrix,
        trace_limit: f64,
        mut accept: impl FnMut(Offer) -> bool,
    ) -> Vec<usize> {
        let (old, new) = (self.len(), gram.ncols());
        let mut overlap = Matrix::zeros(old, new);
        for panel in &self.panels {
            let (rows, end) = panel.shape();
            overlap.rows_mut(end - rows, rows).copy_from(&(panel * gram.rows(0, end)));
        }
        let mut schur = gram.rows(old, new) - inner(&overlap, &overlap);
        let mut rest = (sides - inner(&overlap, &self.solved)).transpose();
        // Column i expresses the novel part of candidate i through the candidates.
        let mut mixing = Matrix::identity(new, new);

        let mut taken = Vec::new();
        for index in 0..new {
            let novelty = schur[(index, index)];
            let length = novelty.sqrt();
            let explained = rest.column(index) / length;
            if !(novelty > 0.0 && accept(Offer { index, novelty, explained: explained.as_slice() }))
            {
                continue;
            }
            let (column, unit) = (schur.column(index) / length, mixing.column(index) / length);
            schur.ger(-1.0, &column, &column, 1.0);
            let (later, count) = (column.rows_range(index + 1..), new - index - 1);
            rest.columns_mut(index + 1, count).ger(-1.0, &explained, &later, 1.0);
            mixing.columns_mut(index + 1, count).ger(-1.0, &unit, &later, 1.0);
            rest.set_column(index, &explained);
            mixing.set_column(index, &unit);
            taken.push(index);
        }

        let mixing = mixing.select_columns(&taken).transpose();
        let through_old = -self.premultiplied(&(&mixing * overlap.transpose()));
        let mut trace: f64 = self.inverse_diagonal.iter().sum();
        let fitting = (0..taken.len()).take_while(|&i| {
            trace += through_old.row(i).norm_squared() + mixing.row(i).norm_squared();
            trace <= trace_limit
        });
        let count = fitting.count();
        taken.truncate(count);

        let mut panel = through_old.resize(count, old + count, 0.0);
        panel.columns_mut(old, count).copy_from(&mixing.select_columns(&taken).rows(0, count));
        self.inverse_diagonal.resize(old + count, 0.0);
        for (sum, column) in self.inverse_diagonal.iter_mut().zip(panel.column_iter()) {
            *sum += column.norm_squared();
        }
        self.panels.push(panel);
        self.solved.resize_vertically_mut(old + count, 0.0);
        self.solved.rows_mut(old, count).copy_from(&rest.select_columns(&taken).transpose());
        taken
    }

    /// `left·W`.
    fn premultiplied(&self, left: &Matrix) -> Matrix {
        let mut product = Matrix::zeros(left.nrows(), self.len());
        for panel in &self.panels {
            let (rows, end) = panel.shape();
            product.columns_mut(0, end).gemm(1.0, &left.columns(end - rows, rows), panel, 1.0);
        }
        product
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::{Purpose, stream};
    use rand::RngExt;

    #[test]
    fn growing_in_panels_matches_a_direct_inverse_and_skips_dependent_columns() {
        let mut random = stream(3, Purpose::Input);
        let mut z = Matrix::from_fn(80, 24, |_, _| random.random_range(-1.0..1.0));
        let y = Matrix::from_fn(80, 3, |_, _| random.random_range(-1.0..1.0));
        z.set_column(13, &(z.column(2) - z.column(12)));

        let mut factor = InverseFactor::new(3);
        let mut kept = Vec::new();
        for (start, count) in [(0, 1), (1, 9), (10, 3), (13, 1), (14, 10)] {
            let new = z.columns(start, count).into_owned();
            let both: Vec<_> = kept.iter().copied().chain(start..start + count).collect();
            let gram = inner(&z.select_columns(&both), &new);
            let taken = factor.extend(&gram, &inner(&new, &y), 1e9, |offer| offer.novelty > 1e-6);
            kept.extend(taken.iter().map(|index| start + index));
        }
        assert_eq!(kept, (0..24).filter(|&i| i != 13).collect::<Vec<_>>());

        let z = z.select_columns(&kept);
        let inverse = inner(&z, &z).try_inverse().unwrap();
        let solution = &inverse * inner(&z, &y);
        assert!((factor.solution() - &solution).amax() < 1e-10);
        assert!((factor.explained() - inner(&y, &(z * solution))).amax() < 1e-10);
        let diagonal = nalgebra::DVector::from_column_slice(factor.inverse_diagonal());
        assert!((diagonal - inverse.diagonal()).amax() < 1e-10);
    }

    #[test]
    fn the_trace_limit_stops_growth() {
        let mut factor = InverseFactor::new(1);
        let taken = factor.extend(&Matrix::identity(5, 5), &Matrix::zeros(5, 1), 3.5, |_| true);
        assert_eq!((taken, factor.len()), (vec![0, 1, 2], 3));
    }
}
