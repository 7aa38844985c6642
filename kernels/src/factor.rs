//! The inverse Cholesky factor W of a Gram matrix G that grows: W·G·Wᵀ = I, so G⁻¹ = WᵀW.
//!
//! A library's Cholesky factorisation would start afresh whenever columns arrive, and fail on one
//! that depends on the others. This one adds a panel at a time and lets the caller skip columns.
//! Nearly all the work is a sum over the rows of W, so those are dealt out in [`Share`]s.

use crate::dense::{self, Matrix, Part, add_product, column, column_mut};
use crate::vector::{add_scaled, dot};

/// Some neighbouring rows of W.
pub struct Panel {
    /// As wide as the factor was with them.
    pub rows: Matrix,
    /// Those rows times the right-hand sides, transposed.
    pub solved: Matrix,
}

impl Panel {
    /// Its rows in so many even pieces.
    pub fn dealt(&self, count: usize) -> Vec<Self> {
        let edge = |piece: usize| self.rows.nrows() * piece / count;
        let piece = |piece: usize| {
            let (first, len) = (edge(piece), edge(piece + 1) - edge(piece));
            let rows = Part::of(&self.rows).rows(first..first + len).to_matrix();
            Self { rows, solved: Part::of(&self.solved).columns(first..first + len).to_matrix() }
        };
        (0..count).map(piece).collect()
    }
}

#[derive(Default)]
pub struct Share(Vec<Panel>);

impl Share {
    pub fn keep(&mut self, panel: Panel) {
        self.0.push(panel);
    }

    /// `across` has a row for each candidate, with its products with the old columns. With
    /// O = across·Wᵀ, this returns the share's part of O·W, then of O·Oᵀ, then of O·W·sides, each
    /// column by column. An empty share returns nothing.
    pub fn overlaps(&self, across: &Matrix) -> Vec<f64> {
        let Some(first) = self.0.first() else { return Vec::new() };
        let ((new, old), sides) = (across.shape(), first.solved.nrows());
        let mut out = Matrix::zeros(new, old + new + sides);
        for Panel { rows, solved } in &self.0 {
            let mut overlap = Matrix::zeros(new, rows.nrows());
            let (across, rows) = (Part::of(across).columns(0..rows.ncols()), Part::of(rows));
            add_product(&mut overlap, (0, 0), across, rows.transposed());
            let overlap = Part::of(&overlap);
            add_product(&mut out, (0, 0), overlap, rows);
            add_product(&mut out, (0, old), overlap, overlap.transposed());
            add_product(&mut out, (0, old + new), overlap, Part::of(solved).transposed());
        }
        out.data.into()
    }
}

/// All but the rows of W.
pub struct InverseFactor {
    /// G⁻¹ times the right-hand sides, transposed.
    solution: Matrix,
    explained: Matrix,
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
        let (solution, explained) = (Matrix::zeros(sides, 0), Matrix::zeros(sides, sides));
        Self { solution, explained, inverse_diagonal: Vec::new() }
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
    pub fn explained(&self) -> &Matrix {
        &self.explained
    }

    /// Offers new columns in order. `schur` holds their products with each other, `rest` a column
    /// for each with its products with the right-hand sides, and `overlaps` the sum of all
    /// [`Share::overlaps`]. Adding stops before the trace of G⁻¹ would pass `trace_limit`. Returns
    /// the indices of those added, and the rows for the shares to keep.
    pub fn extend(
        &mut self,
        (mut schur, mut rest): (Matrix, Matrix),
        overlaps: &[f64],
        trace_limit: f64,
        accept: &mut dyn FnMut(Offer) -> bool,
    ) -> (Vec<usize>, Panel) {
        let (old, new) = (self.len(), schur.ncols());
        let (through_old, small) = overlaps.split_at(new * old);
        add_scaled(schur.as_mut_slice(), -1.0, small);
        for (side, spanned) in small.chunks(new.max(1)).skip(new).enumerate() {
            spanned.iter().enumerate().for_each(|(index, x)| rest[(side, index)] -= x);
        }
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
        let mut rows = Matrix::zeros(taken.len(), old + taken.len());
        let (negated, through_old) = (-&mixing, Part::new(through_old, (new, old)));
        add_product(&mut rows, (0, 0), Part::of(&negated).transposed(), through_old);
        rows.columns_mut(old, taken.len()).tr_copy_from(&mixing.select_rows(&taken));

        let mut sizes = vec![0.0; taken.len()];
        for index in 0..rows.ncols() {
            sizes.iter_mut().zip(column(&rows, index)).for_each(|(size, x)| *size += x * x);
        }
        let mut trace: f64 = self.inverse_diagonal.iter().sum();
        let fitting = sizes.iter().take_while(|&size| {
            trace += size;
            trace <= trace_limit
        });
        let count = fitting.count();
        if count < taken.len() {
            taken.truncate(count);
            rows = Part::of(&rows).rows(0..count).columns(0..old + count).to_matrix();
        }
        let panel = Panel { rows, solved: rest.select_columns(&taken) };
        self.absorb(&panel);
        (taken, panel)
    }

    fn absorb(&mut self, Panel { rows, solved }: &Panel) {
        self.inverse_diagonal.resize(rows.ncols(), 0.0);
        for (index, sum) in self.inverse_diagonal.iter_mut().enumerate() {
            *sum += dot(column(rows, index), column(rows, index));
        }
        self.solution.resize_horizontally_mut(rows.ncols(), 0.0);
        add_product(&mut self.solution, (0, 0), Part::of(solved), Part::of(rows));
        self.explained += dense::gram(Part::of(solved).transposed());
    }
}

/// A whole fit of one right-hand side, from the columns' products with each other and with it.
/// Returns each column that was accepted, with its coefficient.
pub fn least_squares(
    gram: Matrix,
    products: &[f64],
    accept: &mut dyn FnMut(Offer) -> bool,
) -> Vec<(usize, f64)> {
    let (mut factor, side) =
        (InverseFactor::new(1), Matrix::from_vec(1, products.len(), products.to_vec()));
    let (taken, _) = factor.extend((gram, side), &[], f64::INFINITY, accept);
    taken.into_iter().zip(factor.solution.iter().copied()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dense::inner;
    use rand::RngExt;

    #[test]
    fn growing_in_panels_matches_a_direct_inverse_and_skips_dependent_columns() {
        let mut random = crate::seeded(3);
        let mut z = Matrix::from_fn(80, 24, |_, _| random.random_range(-1.0..1.0));
        let y = Matrix::from_fn(80, 14, |_, _| random.random_range(-1.0..1.0));
        z.set_column(13, &(z.column(2) - z.column(12)));

        let (mut factor, mut shares) = (InverseFactor::new(14), <[Share; 3]>::default());
        let mut kept = Vec::new();
        for (start, count) in [(0, 1), (1, 9), (10, 3), (13, 1), (14, 10)] {
            let new = z.columns(start, count).into_owned();
            let across = inner(&new, &z.select_columns(&kept));
            let mut overlaps = shares[0].overlaps(&across);
            shares[1..].iter().for_each(|s| add_scaled(&mut overlaps, 1.0, &s.overlaps(&across)));
            let products = (inner(&new, &new), inner(&y, &new));
            let (taken, panel) = factor.extend(products, &overlaps, 1e9, &mut |o| o.novelty > 1e-6);
            shares.iter_mut().zip(panel.dealt(1 + start % 3)).for_each(|(s, rows)| s.keep(rows));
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
        let products = (Matrix::identity(5, 5), Matrix::zeros(1, 5));
        let (taken, panel) = factor.extend(products, &[], 3.5, &mut |_| true);
        assert_eq!((taken, factor.len(), panel.rows), (vec![0, 1, 2], 3, Matrix::identity(3, 3)));
    }
}
