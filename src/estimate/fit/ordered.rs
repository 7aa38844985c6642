//! Capacities of terms that overlap: each gets what it adds to the simpler ones.
//!
//! With the terms Z in order of [`complexity`] and their correlations RᵀR, the series Q = Z·R⁻¹ are orthonormal on
//! the sample, and the states' coefficients on them are R·A. For independent input R is the identity, up to chance.

use super::gram::Gram;
use super::joint::{Joint, Solution, correlations};
use crate::basis::design::{BLOCKS, Design};
use crate::error::{Result, error};
use crate::estimate::overlap::complexity;
use crate::estimate::result::{Estimate, Term};
use crate::numeric::dense::{self, Matrix, column, product};
use crate::numeric::symmetric::whitener;
use crate::numeric::vector::{add_scaled, dot};
use ordered_float::OrderedFloat;

/// Samples of a block that are enough to judge its pull.
const SAMPLES: usize = 400;

pub struct Ordered {
    pub terms: Vec<Term>,
    /// For the orthonormal series.
    pub solution: Solution,
    correlations: Matrix,
    triangle: Matrix,
}

impl Ordered {
    pub fn new(
        (joint, solution): (&Joint, &Solution),
        gram: &Gram,
        samples: usize,
    ) -> Result<Self> {
        let mut order: Vec<usize> = (0..joint.terms.len()).collect();
        // Without delays nothing makes one term of a degree simpler than another, so the strongest leads.
        let is_static = joint.terms.iter().all(|term| term.target.reach() == 0);
        order.sort_by_cached_key(|&term| {
            let Term { target, overlaps, .. } = &joint.terms[term];
            let by_strength = || target.degree() as f64 - 0.5 * dot(overlaps, overlaps);
            OrderedFloat(if is_static { by_strength() } else { complexity(target) })
        });
        let terms: Vec<_> = order.iter().map(|&term| &joint.terms[term]).collect();
        let correlations = correlations(gram, &terms, &terms, samples);
        // The sums are rounded to single precision.
        let steadied = |floor: f64| {
            dense::cholesky(&correlations + Matrix::identity(terms.len(), terms.len()) * floor)
        };
        let triangle = [1e-8, 1e-6, 1e-4].into_iter().find_map(steadied).ok_or_else(|| {
            error!("The input is too smooth to tell its delays apart."; Score: "score it on tasks instead")
        })?;
        let solution = Solution {
            coefficients: product(&triangle, &solution.coefficients.select_rows(&order)),
            residual: solution.residual.clone(),
            noise: vec![(samples as f64).recip(); terms.len()],
        };
        Ok(Self { terms: terms.into_iter().cloned().collect(), solution, correlations, triangle })
    }

    /// The estimate's terms are some of these, in the same order.
    fn places(&self, estimate: &Estimate) -> Vec<usize> {
        let mut all = self.terms.iter().enumerate();
        let place =
            |term: &Term| all.find(|known| known.1.target == term.target).map(|known| known.0);
        estimate.terms.iter().filter_map(place).collect()
    }

    /// The least-squares coefficients of the estimate's terms themselves, which rebuild the states.
    pub fn plain(&self, estimate: &Estimate) -> Option<Matrix> {
        let [inverse, coefficients] = self.orthonormalised(&self.places(estimate))?;
        Some(product(&inverse, &coefficients))
    }

    /// The share of what the estimate's terms explain that goes to degree 1, although the higher degrees
    /// would explain it too.
    pub fn shared(&self, estimate: &Estimate) -> f64 {
        let places = self.places(estimate);
        let (linear, higher) =
            places.split_at(places.partition_point(|&i| self.terms[i].target.degree() == 1));
        let added = |terms: &[usize]| self.solution.coefficients.select_rows(terms).norm_squared();
        let alone = self.orthonormalised(higher).map_or(0.0, |both| both[1].norm_squared());
        (alone - added(higher)).min(added(linear)) / added(&places).max(1e-12)
    }

    /// For some terms by themselves: the map to orthonormal series, and the states' coefficients on those.
    fn orthonormalised(&self, places: &[usize]) -> Option<[Matrix; 2]> {
        let rank = self.terms[*places.first()?].overlaps.len();
        let inverse = whitener(&self.correlations.select_rows(places).select_columns(places))?;
        let overlaps =
            Matrix::from_fn(places.len(), rank, |i, j| self.terms[places[i]].overlaps[j]);
        let coefficients = dense::inner(&inverse, &overlaps);
        Some([inverse, coefficients])
    }

    /// Terms × blocks. A sample x moves the capacity of a series q with coefficients b by
    /// 2q·(b·e) − q²|b|² − (b·x)², where e is what the simpler terms leave of x. `forward` leads from the
    /// whitened `series` to the expansion's coordinates.
    pub fn pulls(
        &self,
        estimate: &Estimate,
        (design, series): (&Design, &[Vec<f32>]),
        forward: &Matrix,
    ) -> Matrix {
        let coefficients = product(&self.solution.coefficients, forward).transpose();
        let mut pulls = Matrix::zeros(self.terms.len(), BLOCKS);
        let Some(inverse) = dense::inverse_triangle(&self.triangle) else { return pulls };
        for block in 0..BLOCKS {
            let all = design.block(block);
            let (start, count) = (all.start, all.len().min(SAMPLES));
            let values = self.terms.iter().flat_map(|term| {
                let values = design.values(&term.target, start..start + count).into_iter();
                values.map(|z| term.spread.standard(z.into()))
            });
            let values = Matrix::from_iterator(count, self.terms.len(), values);
            let orthonormal = dense::product_with_triangle(&values, &inverse).transpose();
            let states = Matrix::from_fn(series.len(), count, |j, t| series[j][start + t].into());
            let states = dense::inner(forward, &states);
            let weight = (all.len() as f64 / count as f64).sqrt() / design.samples() as f64;
            for sample in 0..count {
                let (x, mut left) = (column(&states, sample), column(&states, sample).to_vec());
                for (term, &q) in column(&orthonormal, sample).iter().enumerate() {
                    let b = column(&coefficients, term);
                    pulls[(term, block)] +=
                        weight * (2.0 * q * dot(b, &left) - q * q * dot(b, b) - dot(b, x).powi(2));
                    add_scaled(&mut left, -q, b);
                }
            }
        }
        pulls.select_rows(&self.places(estimate))
    }
}
