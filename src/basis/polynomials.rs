//! Orthonormal polynomials, tabulated on a series.
//!
//! They come from the three-term recurrence √bₙ₊₁ φₙ₊₁ = (x − aₙ)φₙ − √bₙ φₙ₋₁. Orthogonalising the
//! powers of x instead would lose all accuracy by degree ten or so.

use crate::numeric::stats::{Spread, dot};
use crate::numeric::vector::add_scaled;
use serde::{Deserialize, Serialize};

/// Orthonormal polynomials of x = (value − `shift`)/`scale`, with P₀ = 1 and
/// `norms[n]`·Pₙ₊₁ = (x − `centres[n]`)·Pₙ − `norms[n−1]`·Pₙ₋₁.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Recurrence {
    /// Is subtracted from the input.
    pub shift: f64,
    /// Then divides it.
    pub scale: f64,
    /// One for each degree.
    pub centres: Vec<f64>,
    /// One for each degree.
    pub norms: Vec<f64>,
}

pub struct Polynomials {
    pub recurrence: Recurrence,
    /// `values[n − 1][row]` is φₙ of the input on that row, and 0 in a gap.
    pub values: Vec<Vec<f32>>,
    /// Whether they were adapted to the sample, and so carry its sampling error.
    pub estimated: bool,
}

impl Polynomials {
    pub fn from_recurrence(series: &[f64], recurrence: Recurrence, estimated: bool) -> Self {
        let x: Vec<_> = series.iter().map(|v| (v - recurrence.shift) / recurrence.scale).collect();
        let (mut before, mut current, mut last_norm) =
            (vec![0.0; x.len()], vec![1.0; x.len()], 0.0);
        let mut values = Vec::new();
        for (centre, &norm) in recurrence.centres.iter().zip(&recurrence.norms) {
            for ((before, current), x) in before.iter_mut().zip(&mut current).zip(&x) {
                (*before, *current) =
                    (*current, ((x - centre) * *current - last_norm * *before) / norm);
            }
            last_norm = norm;
            values.push(narrowed(&current));
        }
        Self { recurrence, values, estimated }
    }

    /// The polynomials that are orthonormal on this very sample, by Arnoldi's iteration. They stop
    /// at `top`, or where the distinct values run out. A constant series has none.
    pub fn from_sample(series: &[f64], top: usize) -> Self {
        let spread = Spread::of_slice(series);
        let top = if spread.is_some() { top } else { 0 };
        let spread = spread.unwrap_or(Spread { mean: 0.0, deviation: 1.0 });
        let x: Vec<f64> = series.iter().map(|&value| spread.standard(value)).collect();
        let mut basis: Vec<Vec<f64>> =
            vec![series.iter().map(|v| f64::from(v.is_finite())).collect()];
        let count: f64 = basis[0].iter().sum();

        let (mut centres, mut norms) = (Vec::new(), Vec::new());
        for degree in 0..top {
            let mut next: Vec<f64> = basis[degree].iter().zip(&x).map(|(p, x)| p * x).collect();
            let centre = dot(&next, &basis[degree]) / count;
            // The recurrence's own two terms, then all of them again to remove rounding errors.
            for lower in basis[degree.saturating_sub(1)..].iter().chain(&basis) {
                let overlap = dot(&next, lower) / count;
                add_scaled(&mut next, -overlap, lower);
            }
            let norm = (dot(&next, &next) / count).sqrt();
            if norm < 1e-6 {
                break;
            }
            next.iter_mut().for_each(|next| *next /= norm);
            basis.push(next);
            centres.push(centre);
            norms.push(norm);
        }
        let recurrence = Recurrence { shift: spread.mean, scale: spread.deviation, centres, norms };
        Self {
            recurrence,
            values: basis[1..].iter().map(|p| narrowed(p)).collect(),
            estimated: true,
        }
    }
}

/// The bound keeps a family that is far off its data from overflowing in products.
fn narrowed(values: &[f64]) -> Vec<f32> {
    values.iter().map(|&v| if v.is_nan() { 0.0 } else { v.clamp(-1e6, 1e6) as f32 }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_even_grid_gives_legendre_polynomials_in_any_units() {
        let grid: Vec<f64> = (0..20_000).map(|i| (f64::from(i) + 0.5) / 10_000.0 - 1.0).collect();
        let series: Vec<f64> = grid.iter().map(|x| 3e-9 * x + 7e-8).collect();
        let sample = Polynomials::from_sample(&series, 12);
        for (x, &value) in grid.iter().zip(&sample.values[2]) {
            assert!((f64::from(value) - 7f64.sqrt() * (2.5 * x.powi(3) - 1.5 * x)).abs() < 1e-5);
        }
        let again = Polynomials::from_recurrence(&series, sample.recurrence.clone(), true);
        assert!(again.values[11].iter().zip(&sample.values[11]).all(|(a, b)| (a - b).abs() < 1e-5));
    }

    #[test]
    fn degrees_stop_where_the_distinct_values_run_out() {
        for levels in 1..=16 {
            let mut series: Vec<f64> =
                (0..500).map(|i| f64::from(i % levels).powi(2) * 0.1).collect();
            series[7] = f64::NAN;
            assert_eq!(Polynomials::from_sample(&series, 20).values.len(), levels as usize - 1);
        }
    }
}
