//! Whitening: an orthonormal basis for the span of some series (the paper's X = PΣQᵀ).
//!
//! XᵀX is quick to form but loses weak directions. If there are any, X is reduced by QR in blocks
//! of rows and only the small triangular factor is decomposed. nalgebra's left singular vectors are
//! unreliable for rank-deficient matrices; the basis is rebuilt from the right ones, then checked.

use super::dense::{self, Matrix, Part, inner, product};
use super::stats::falling;
use super::vector::{add_scaled, append_narrowed};
use crate::error::{Result, refuse};
use ordered_float::OrderedFloat;
use std::cmp::Reverse;
use std::{ops::Range, sync::OnceLock};

/// How to make some columns into *series*: uncorrelated, of unit variance, and as many as the rank.
pub struct Whitened {
    /// Rank × columns: the given columns are `series·loadings`.
    pub loadings: Matrix,
    /// Columns × rank: the series are `columns·transform`. It is the pseudo-inverse of the loadings.
    pub transform: Matrix,
    singular_values: OnceLock<Vec<f64>>,
}

impl Whitened {
    pub fn rank(&self) -> usize {
        self.loadings.nrows()
    }

    /// Falling, as fractions of the largest. They are left to be found here only if none is weak, so their
    /// squares are accurate enough.
    pub fn singular_values(&self) -> &[f64] {
        let squares = || dense::eigenvalues(&dense::gram(Part::of(&self.loadings)));
        let roots =
            |squares: Vec<f64>| squares.iter().map(|x| x.max(0.0).sqrt()).collect::<Vec<_>>();
        let found = || squares().map(|squares| relative(&roots(squares)));
        self.singular_values.get_or_init(|| found().unwrap_or_default())
    }

    /// The series on some rows, given the `block` that was whitened.
    pub fn series(
        &self,
        rows: Range<usize>,
        block: &(dyn Fn(Range<usize>) -> Matrix + Sync),
        chores: Chores,
    ) -> Vec<Vec<f32>> {
        let mut series: Vec<_> = (0..self.rank()).map(|_| Vec::with_capacity(rows.len())).collect();
        let ranges = pieces(rows, LEAST_BLOCK);
        for round in ranges.chunks((ROUND / (LEAST_BLOCK * self.rank())).max(2)) {
            let chore = |index: usize| {
                let block = block(round[index].clone());
                dense::product_with_triangle(&block, &self.transform).data.into()
            };
            for (range, white) in round.iter().zip(chores(round.len(), &chore)) {
                for (series, white) in series.iter_mut().zip(white.chunks(range.len())) {
                    append_narrowed(series, white);
                }
            }
        }
        series
    }
}

fn pieces(rows: Range<usize>, step: usize) -> Vec<Range<usize>> {
    rows.clone().step_by(step).map(|start| start..rows.end.min(start + step)).collect()
}

/// The default cut for `columns` columns of unit variance: √(N·ε).
pub fn default_cut(columns: usize) -> f64 {
    (columns as f64 * f64::EPSILON).sqrt()
}

/// Does a chore for each index below a count, perhaps on several threads.
pub type Chores<'a> = &'a dyn Fn(usize, &(dyn Fn(usize) -> Vec<f64> + Sync)) -> Vec<Vec<f64>>;

pub const IN_TURN: Chores = &|count, chore| (0..count).map(chore).collect();

/// Values in the blocks of one round of chores.
const ROUND: usize = 1_000_000;
/// Rows in a block.
const LEAST_BLOCK: usize = 512;

/// Whitens centred columns, which `block` hands over a range of rows at a time. Directions with a
/// relative singular value of `cut` or less are dropped. `progress` gets the share done.
pub fn whiten(
    (rows, columns): (usize, usize),
    block: &(dyn Fn(Range<usize>) -> Matrix + Sync),
    (cut, chores): (f64, Chores),
    mut progress: impl FnMut(f64),
) -> Result<Whitened> {
    let step = (3 * columns).max(LEAST_BLOCK);
    let ranges = pieces(0..rows, step);

    let mut gram = Matrix::zeros(columns, columns);
    for round in ranges.chunks((ROUND / (step * columns)).max(2)) {
        let chore = |index: usize| dense::gram(Part::of(&block(round[index].clone()))).data.into();
        chores(round.len(), &chore)
            .iter()
            .for_each(|part| add_scaled(gram.as_mut_slice(), 1.0, part));
        progress(0.4 * round[round.len() - 1].end as f64 / rows as f64);
    }
    let decomposed = well_conditioned(gram / rows as f64, cut).or_else(|| {
        let mut triangle = Matrix::zeros(0, columns);
        for range in &ranges {
            let above = triangle.nrows();
            let mut stack = triangle.resize_vertically(above + range.len(), 0.0);
            stack.rows_mut(above, range.len()).copy_from(&block(range.clone()));
            triangle = dense::triangle(stack);
            progress(0.4 + 0.6 * range.end as f64 / rows as f64);
        }
        decompose(&(triangle / (rows as f64).sqrt()), cut)
    });
    let Some(whitened) = decomposed else {
        refuse!(
            "The states could not be decomposed reliably.";
            RankCut: "raise the rank cut, to 1e-6 say"
        );
    };
    Ok(whitened)
}

/// From XᵀX, if no direction is weak enough for that to matter. Noisy recordings are like that.
fn well_conditioned(gram: Matrix, cut: f64) -> Option<Whitened> {
    let loadings = dense::cholesky(gram)?;
    let (transform, least) = (dense::inverse_triangle(&loadings)?, cut.max(1e-4));
    // The two norms bound the ratio of the singular values.
    let is_plain = least * loadings.norm() * transform.norm() < 1.0;
    let whitened = Whitened { loadings, transform, singular_values: OnceLock::new() };
    (is_plain || *whitened.singular_values().last()? > least).then_some(whitened)
}

fn relative(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.sort_by_key(|&value| Reverse(OrderedFloat(value)));
    values.iter().map(|value| value / values[0]).collect()
}

fn decompose(triangle: &Matrix, cut: f64) -> Option<Whitened> {
    let (values, right) = dense::singular(triangle, true)?;
    let (relative, order) = (relative(&values), falling(&values));
    let rank = relative.iter().take_while(|&&s| s > cut).count();

    let right = right?.select_columns(&order[..rank]);
    let (basis, scales) = dense::qr(product(triangle, &right));
    let transform = product(&right, &dense::inverse_triangle(&scales)?);
    let loadings = inner(&basis, triangle);

    let lost = (triangle - product(&basis, &loadings)).norm() / values[order[0]];
    let dropped = relative[rank..].iter().map(|s| s * s).sum::<f64>().sqrt();
    let whitened = Whitened { loadings, transform, singular_values: relative.into() };
    (lost <= 2.0 * dropped + 1e-9).then_some(whitened)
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
            let white =
                whiten((rows, columns), &block, (default_cut(columns), IN_TURN), |_| ()).unwrap();
            let series = white.series(0..rows, &block, IN_TURN);
            assert_eq!(series.len(), rank, "seed {seed}");
            let p = Matrix::from_fn(rows, rank, |t, j| series[j][t].into());
            let identity = Matrix::identity(rank, rank);
            assert!((inner(&p, &p) / rows as f64 - identity).amax() < 1e-6, "seed {seed}");
            assert!((p * white.loadings - &x).amax() < 1e-6 * x.amax(), "seed {seed}");
        }
    }
}
