//! The inverse Cholesky factor W of a Gram matrix G that grows: W·G·Wᵀ = I, so G⁻¹ = WᵀW.
//!
//! A library's Cholesky factorisation would start afresh whenever columns arrive, and fail on one
//! that depends on the others. This one adds a panel at a time and lets the caller skip columns.
//!
//! Nearly all the work is a sum over the rows of W, so those are dealt out in [`Share`]s. A panel
//! takes four steps: [`Share::overlaps`], [`choose`], [`Share::through_old`] and [`Share::keep`]. What
//! the shares return is added up in between.

use crate::dense::{self, Matrix, Part, add_product, column, column_mut};
use crate::vector::{add_scaled, dot};

/// Rows up to which a share joins its panels, because thin ones multiply slowly.
const THICK: usize = 192;

/// Some rows of W.
pub struct Panel {
    /// As wide as the factor is with them.
    pub rows: Matrix,
    /// Those rows times the right-hand sides, transposed.
    pub solved: Matrix,
}

#[derive(Default)]
pub struct Share {
    panels: Vec<Panel>,
    /// For each panel, a row for each candidate with its overlaps.
    overlaps: Vec<Matrix>,
    /// For each column: G⁻¹ times the right-hand sides, and then the diagonal of G⁻¹.
    solution: Matrix,
}

impl Share {
    /// `across` has a row for each candidate, with its products with the old columns. With
    /// O = across·Wᵀ, this returns the share's part of O·Oᵀ and then of O·W·sides, column by column.
    pub fn overlaps(&mut self, across: &Matrix) -> Vec<f64> {
        let (new, sides) = (across.nrows(), self.solution.nrows().saturating_sub(1));
        let mut out = Matrix::zeros(new, new + sides);
        self.overlaps.clear();
        for Panel { rows, solved } in &self.panels {
            let mut overlap = Matrix::zeros(new, rows.nrows());
            let across = Part::of(across).columns(0..rows.ncols());
            add_product(&mut overlap, (0, 0), across, Part::of(rows).transposed());
            add_product(&mut out, (0, 0), Part::of(&overlap), Part::of(&overlap).transposed());
            add_product(&mut out, (0, new), Part::of(&overlap), Part::of(solved).transposed());
            self.overlaps.push(overlap);
        }
        out.data.into()
    }

    /// The share's part of the new rows on the `old` columns, given [`Choice::mixing`].
    pub fn through_old(&mut self, mixing: &Matrix, old: usize) -> Vec<f64> {
        let (mut out, negated) = (Matrix::zeros(mixing.ncols(), old), -mixing.transpose());
        for (panel, overlap) in self.panels.iter().zip(self.overlaps.drain(..)) {
            let mixed = dense::product(&negated, &overlap);
            add_product(&mut out, (0, 0), Part::of(&mixed), Part::of(&panel.rows));
        }
        out.data.into()
    }

    pub fn keep(&mut self, panel: Panel) {
        let (sides, columns) = (panel.solved.nrows(), panel.rows.ncols());
        let mut values: Vec<f64> = std::mem::take(&mut self.solution).data.into();
        values.resize((sides + 1) * columns, 0.0);
        self.solution = Matrix::from_vec(sides + 1, columns, values);
        add_product(&mut self.solution, (0, 0), Part::of(&panel.solved), Part::of(&panel.rows));
        for index in 0..columns {
            let entries = column(&panel.rows, index);
            self.solution[(sides, index)] += dot(entries, entries);
        }
        let thin = self.panels.pop_if(|last| last.rows.nrows() + panel.rows.nrows() <= THICK);
        self.panels.push(match thin {
            Some(thin) => thin.above(&panel),
            None => panel,
        });
    }

    /// The share's part, for each column in turn, of G⁻¹ times the right-hand sides and then of the
    /// diagonal of G⁻¹. It ends with the last column that the share has a part in.
    pub fn solution(&self) -> &[f64] {
        self.solution.as_slice()
    }
}

/// What a candidate column would add to those before it.
pub struct Offer<'a> {
    pub index: usize,
    /// The share of the column that the others do not span.
    pub novelty: f64,
    /// What it would newly explain of each right-hand side.
    pub explained: &'a [f64],
}

/// The candidates that were accepted.
pub struct Choice {
    pub taken: Vec<usize>,
    /// Each column expresses the novel part of one of them through all candidates.
    pub mixing: Matrix,
    solved: Matrix,
}

/// Offers candidates in order. `schur` holds their products with each other, `rest` a column for
/// each with its products with the right-hand sides, and `spanned` the sum of [`Share::overlaps`].
pub fn choose(
    (mut schur, mut rest): (Matrix, Matrix),
    spanned: &[f64],
    accept: &mut dyn FnMut(Offer) -> bool,
) -> Choice {
    let new = schur.ncols();
    add_scaled(schur.as_mut_slice(), -1.0, spanned);
    for (side, spanned) in spanned.chunks(new.max(1)).skip(new).enumerate() {
        spanned.iter().enumerate().for_each(|(index, x)| rest[(side, index)] -= x);
    }
    let mut mixing = Matrix::identity(new, new);

    let mut taken = Vec::new();
    for index in 0..new {
        let novelty = schur[(index, index)];
        let scale = novelty.sqrt().recip();
        let explained = rest.column(index) * scale;
        if !(novelty > 0.0 && accept(Offer { index, novelty, explained: explained.as_slice() })) {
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

    Choice { mixing: mixing.select_columns(&taken), solved: rest.select_columns(&taken), taken }
}

impl Choice {
    /// The new rows, from the sum of [`Share::through_old`]. They are cut off before they would add
    /// more than `room` to the trace of G⁻¹, and what they do add is taken from it.
    pub fn panel(&self, mut through_old: Vec<f64>, room: &mut f64) -> Panel {
        let taken = self.taken.len();
        through_old.extend(self.mixing.select_rows(&self.taken).transpose().as_slice());
        let mut sizes = vec![0.0; taken];
        for column in through_old.chunks(taken.max(1)) {
            sizes.iter_mut().zip(column).for_each(|(size, x)| *size += x * x);
        }
        let fits = |&size: &f64| {
            size <= *room && {
                *room -= size;
                true
            }
        };
        let count = sizes.into_iter().take_while(fits).count();
        let columns = through_old.len() / taken.max(1);
        let panel = Panel {
            rows: Matrix::from_vec(taken, columns, through_old),
            solved: self.solved.clone(),
        };
        if count < taken { panel.piece(0..count, columns - taken + count) } else { panel }
    }
}

impl Panel {
    /// Its rows in so many even pieces.
    pub fn dealt(self, count: usize) -> Vec<Self> {
        if count == 1 {
            return vec![self];
        }
        let edge = |piece: usize| self.rows.nrows() * piece / count;
        (0..count)
            .map(|piece| self.piece(edge(piece)..edge(piece + 1), self.rows.ncols()))
            .collect()
    }

    fn above(&self, later: &Self) -> Self {
        let (sides, count) = (self.solved.nrows(), self.rows.nrows() + later.rows.nrows());
        let solved = [self.solved.as_slice(), later.solved.as_slice()].concat();
        Self {
            rows: dense::stacked(&self.rows, &later.rows),
            solved: Matrix::from_vec(sides, count, solved),
        }
    }

    fn piece(&self, rows: std::ops::Range<usize>, columns: usize) -> Self {
        let solved = Part::of(&self.solved).columns(rows.clone()).to_matrix();
        Self { rows: Part::of(&self.rows).rows(rows).columns(0..columns).to_matrix(), solved }
    }
}

/// A whole fit of one right-hand side, from the columns' products with each other and with it.
/// Returns each column that was accepted, with its coefficient.
pub fn least_squares(
    gram: Matrix,
    products: &[f64],
    accept: &mut dyn FnMut(Offer) -> bool,
) -> Vec<(usize, f64)> {
    let side = Matrix::from_vec(1, products.len(), products.to_vec());
    let Choice { taken, mixing, solved } = choose((gram, side), &[], accept);
    let coefficients = dense::outer(&mixing, &solved);
    taken.into_iter().map(|index| (index, coefficients[index])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dense::inner;
    use rand::RngExt;

    fn summed(shares: &mut [Share], part: impl Fn(&mut Share) -> Vec<f64>) -> Vec<f64> {
        let mut sum = Vec::new();
        for part in shares.iter_mut().map(part) {
            sum.resize(sum.len().max(part.len()), 0.0);
            add_scaled(&mut sum, 1.0, &part);
        }
        sum
    }

    #[test]
    fn growing_in_panels_matches_a_direct_inverse_and_skips_dependent_columns() {
        let mut random = crate::seeded(3);
        let mut z = Matrix::from_fn(80, 24, |_, _| random.random_range(-1.0..1.0));
        let y = Matrix::from_fn(80, 3, |_, _| random.random_range(-1.0..1.0));
        z.set_column(13, &(z.column(2) - z.column(12)));

        let (mut shares, mut kept, mut room) = (<[Share; 3]>::default(), Vec::new(), 100.0);
        for (start, count) in [(0, 1), (1, 9), (10, 4), (14, 10)] {
            let new = z.columns(start, count).into_owned();
            let across = inner(&new, &z.select_columns(&kept));
            let spanned = summed(&mut shares, |share| share.overlaps(&across));
            let products = (inner(&new, &new), inner(&y, &new));
            let choice = choose(products, &spanned, &mut |offer| offer.novelty > 1e-6);
            let through =
                summed(&mut shares, |share| share.through_old(&choice.mixing, kept.len()));
            let pieces = choice.panel(through, &mut room).dealt(1 + start % 3);
            shares.iter_mut().zip(pieces).for_each(|(share, piece)| share.keep(piece));
            kept.extend(choice.taken.iter().map(|index| start + index));
        }
        assert_eq!(kept, (0..24).filter(|&i| i != 13).collect::<Vec<_>>());

        let all = z.clone();
        let z = z.select_columns(&kept);
        let inverse = inner(&z, &z).try_inverse().unwrap();
        let slow = &inverse * inner(&z, &y);
        let fast = Matrix::from_vec(4, 23, summed(&mut shares, |share| share.solution().to_vec()));
        assert!((fast.rows(0, 3).transpose() - &slow).amax() < 1e-10);
        assert!((fast.row(3).transpose() - inverse.diagonal()).amax() < 1e-10);
        assert!((100.0 - room - inverse.trace()).abs() < 1e-10);

        let products = inner(&all, &y);
        let once =
            least_squares(inner(&all, &all), column(&products, 0), &mut |o| o.novelty > 1e-6);
        assert!(once.iter().map(|pair| pair.0).eq(kept));
        assert!(
            once.iter().zip(column(&slow, 0)).all(|(fast, slow)| (fast.1 - slow).abs() < 1e-10)
        );
    }

    #[test]
    fn the_trace_limit_stops_growth() {
        let choice = choose((Matrix::identity(5, 5), Matrix::zeros(1, 5)), &[], &mut |_| true);
        assert_eq!(choice.panel(Vec::new(), &mut 3.5).rows, Matrix::identity(3, 3));
    }
}
