//! A task's error, as the capacities foretell it.
//!
//! If the target is Σ cᵢ·zᵢ plus a rest, and the whitened states hold term i with the coefficients aᵢ, the best
//! readout recovers |Σ cᵢ·aᵢ|² of its variance. The cross terms matter: one state can hold a task whole, although
//! it holds little of each term.

use crate::basis::design::Design;
use crate::estimate::result::{Estimate, Term};
use crate::numeric::dense::{self, Matrix, Part, column, inner, product};
use crate::numeric::stats::falling;
use crate::numeric::stats::{dot, mean, standardised};
use crate::numeric::symmetric::{row_squares, whitener};

/// Enough for a figure with two digits.
const SAMPLES: usize = 8000;
const TERMS: usize = 1000;

/// The largest terms of a system under independent input.
pub struct Model {
    terms: Vec<Term>,
    /// Terms × rank, and the part of each term's squared length that is chance.
    coefficients: Matrix,
    chance: Vec<f64>,
}

impl Model {
    pub fn of(estimate: &Estimate, samples: usize) -> Self {
        let mut largest = falling(&estimate.capacities);
        largest.truncate(TERMS.min(samples / 4));
        let (expansion, unexplained) = (&estimate.expansion, estimate.expansion.residual.trace());
        Self {
            terms: largest.iter().map(|&term| estimate.terms[term].clone()).collect(),
            coefficients: expansion.coefficients.select_rows(&largest),
            chance: largest.iter().map(|&term| expansion.noise[term] * unexplained).collect(),
        }
    }

    /// The NMSE for each series, which has a value or NaN on every row of the recording.
    pub fn errors(&self, design: &Design, wanted: &[&[f64]]) -> Option<Vec<f64>> {
        let all = 0..design.samples().min(SAMPLES);
        let rows = design.rows(all.clone());
        let known: Vec<usize> =
            all.clone().filter(|&t| wanted.iter().all(|y| y[rows[t]].is_finite())).collect();
        let (count, terms) = (known.len() as f64, self.terms.len());
        (known.len() > 2 * terms + 20).then_some(())?;
        if terms == 0 {
            return Some(vec![1.0; wanted.len()]);
        }
        let values = self.terms.iter().flat_map(|term| {
            let values = design.values(&term.target, all.clone());
            let values: Vec<f64> =
                known.iter().map(|&t| term.spread.standard(values[t].into())).collect();
            let centre = mean(&values);
            values.into_iter().map(move |z| z - centre)
        });
        let values = Matrix::from_iterator(known.len(), terms, values);
        let targets = wanted
            .iter()
            .flat_map(|y| standardised(&known.iter().map(|&t| y[rows[t]]).collect::<Vec<_>>()));
        let targets = Matrix::from_iterator(known.len(), wanted.len(), targets);

        let inverse = whitener(&(dense::gram(Part::of(&values)) / count))?;
        let explained = inner(&inverse, &inner(&values, &targets)) / count;
        let (weights, doubts) = (product(&inverse, &explained), row_squares(&inverse));
        let (outputs, sizes) =
            (inner(&self.coefficients, &weights), row_squares(&self.coefficients));
        let error = |task: usize| {
            let [explained, c, output] =
                [&explained, &weights, &outputs].map(|all| column(all, task));
            let rest =
                (1.0 - dot(explained, explained)).max(0.0) * count / (count - 1.0 - terms as f64);
            let chance: f64 = c.iter().zip(&self.chance).map(|(c, chance)| c * c * chance).sum();
            let recovered = dot(output, output) - chance - rest * dot(&sizes, &doubts) / count;
            let variance = dot(c, c) + rest * (1.0 - doubts.iter().sum::<f64>() / count);
            (1.0 - recovered / variance).clamp(0.0, 1.0)
        };
        Some((0..wanted.len()).map(error).collect())
    }
}
