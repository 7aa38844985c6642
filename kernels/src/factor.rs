//! The inverse Cholesky factor W of a Gram matrix G that grows: W·G·Wᵀ = I, so G⁻¹ = WᵀW.
//!
//! A library's Cholesky factorisation would start afresh whenever columns arrive, and fail on one
//! that depends on the others. This one adds a panel at a time and lets the caller skip columns.

use crate::dense::{self, Matrix, Part, add_product, column_mut, inner};
use crate::vector::{add_scaled, dot};

pub struct InverseFactor {
    /// The rows of the lower triangle, in panels as wide as the factor was after each arrived.
    panels: Vec<Matrix>,
    /// W times the right-hand sides, transposed.
    solved: Matrix,
    /// G⁻¹ times the right-hand sides, transposed.
    solution: Matrix,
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
        let (solved, solution) = (Matrix::zeros(sides, 0), Matrix::zeros(sides, 0));
        Self { panels: Vec::new(), solved, solution, inverse_diagonal: Vec::new() }
    }

    fn len(&self) -> usize {
        self.inverse_diagonal.len()
    }

    /// The diagonal of G⁻¹.
    pub fn inverse_diagonal(&self) -> &[f64] {
        &self.inverse_diagonal
    }

    /// The least-squares coefficients, G⁻¹ times the right-hand sides.
    pub fn solution(&self) -> Matrix {
        self.solution.transpose()
    }

    /// The part of the right-hand sides' own Gram matrix that the columns explain.
    pub fn explained(&self) -> Matrix {
        dense::gram(Part::of(&self.solved).transposed())
    }

    /// What came after the first `old` columns: the mixtures of all columns that are new, one in
    /// each column, and what each explains of the right-hand sides, one in each row.
    pub fn since(&self, old: usize) -> (Matrix, Matrix) {
        let mut mixtures = Matrix::zeros(self.len(), self.len() - old);
        for panel in self.panels.iter().filter(|panel| panel.ncols() > old) {
            let (rows, end) = panel.shape();
            mixtures.view_mut((0, end - rows - old), (end, rows)).tr_copy_from(panel);
        }
        (mixtures, self.solved.columns(old, self.len() - old).transpose())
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
        self.add_panel(gram, sides, trace_limit, &mut accept)
    }

    fn add_panel(
        &mut self,
        gram: &Matrix,
        sides: &Matrix,
        trace_limit: f64,
        accept: &mut dyn FnMut(Offer) -> bool,
    ) -> Vec<usize> {
        let (old, new) = (self.len(), gram.ncols());
        // A row for each candidate: its overlaps with the old columns, made orthonormal.
        let (across, mut overlap) = (gram.transpose(), Matrix::zeros(new, old));
        for panel in &self.panels {
            let (rows, end) = panel.shape();
            let (a, b) = (Part::of(&across).columns(0..end), Part::of(panel).transposed());
            add_product(&mut overlap, (0, end - rows), a, b);
        }
        let mut schur = gram.rows(old, new) - dense::gram(Part::of(&overlap).transposed());
        let mut rest = sides.transpose() - dense::outer(&self.solved, &overlap);
        // Column i expresses the novel part of candidate i through the candidates.
        let mut mixing = Matrix::identity(new, new);

        let mut taken = Vec::new();
        for index in 0..new {
            let novelty = schur[(index, index)];
            let scale = novelty.sqrt().recip();
            let explained = rest.column(index) * scale;
            if !(novelty > 0.0 && accept(Offer { index, novelty, explained: explained.as_slice() }))
            {
                continue;
            }
            let (column, unit) = (schur.column(index) * scale, mixing.column(index) * scale);
            for later in index + 1..new {
                let weight = -column[later];
                let (below, above) = (&column.as_slice()[later..], &unit.as_slice()[..=index]);
                add_scaled(&mut column_mut(&mut schur, later)[later..], weight, below);
                add_scaled(column_mut(&mut rest, later), weight, explained.as_slice());
                add_scaled(column_mut(&mut mixing, later), weight, above);
            }
            rest.set_column(index, &explained);
            mixing.set_column(index, &unit);
            taken.push(index);
        }

        let mixing = mixing.select_columns(&taken);
        let through_old = self.premultiplied(&inner(&-&mixing, &overlap));
        let mut sizes: Vec<f64> = mixing.column_iter().map(|row| row.norm_squared()).collect();
        for column in through_old.column_iter() {
            sizes.iter_mut().zip(column.as_slice()).for_each(|(size, x)| *size += x * x);
        }
        let mut trace: f64 = self.inverse_diagonal.iter().sum();
        let fitting = sizes.iter().take_while(|&size| {
            trace += size;
            trace <= trace_limit
        });
        let count = fitting.count();
        taken.truncate(count);

        let mut panel = Matrix::zeros(count, old + count);
        panel.columns_mut(0, old).copy_from(&through_old.rows(0, count));
        panel.columns_mut(old, count).tr_copy_from(&mixing.select_rows(&taken).columns(0, count));
        self.inverse_diagonal.resize(old + count, 0.0);
        for (sum, column) in self.inverse_diagonal.iter_mut().zip(panel.column_iter()) {
            *sum += dot(column.as_slice(), column.as_slice());
        }
        let solved = rest.select_columns(&taken);
        self.solved.resize_horizontally_mut(old + count, 0.0);
        self.solved.columns_mut(old, count).copy_from(&solved);
        self.solution.resize_horizontally_mut(old + count, 0.0);
        add_product(&mut self.solution, (0, 0), Part::of(&solved), Part::of(&panel));
        self.panels.push(panel);
        taken
    }

    /// `left·W`.
    fn premultiplied(&self, left: &Matrix) -> Matrix {
        let mut product = Matrix::zeros(left.nrows(), self.len());
        for panel in &self.panels {
            let (rows, end) = panel.shape();
            let left = Part::of(left).columns(end - rows..end);
            add_product(&mut product, (0, 0), left, Part::of(panel));
        }
        product
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn growing_in_panels_matches_a_direct_inverse_and_skips_dependent_columns() {
        let mut random = crate::seeded(3);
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
        let (mixtures, explained) = factor.since(10);
        let early = z.columns(0, 10).into_owned();
        let before = &early * inner(&early, &early).try_inverse().unwrap() * inner(&early, &y);
        assert!((before + &z * mixtures * explained - &z * &solution).amax() < 1e-10);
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
