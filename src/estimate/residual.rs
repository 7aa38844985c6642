//! What is left of the states once some terms are taken out.

use super::result::Term;
use super::states::{Against, States};
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::dense::{Matrix, column, column_mut, product, stacked};

/// Sets the residual to (from − terms·coefficients)·transform, from standardised terms.
pub async fn form(
    states: &mut impl States,
    from: Against,
    (terms, coefficients): (&[Term], &Matrix),
    transform: &Matrix,
) -> Result<()> {
    let (targets, weights) = subtracting(terms, &product(coefficients, transform));
    states.combine(from, &targets, &stacked(transform, &weights)).await
}

/// The terms' targets and the constant, with the weights that give −terms·`amounts`.
pub fn subtracting(terms: &[Term], amounts: &Matrix) -> (Vec<Target>, Matrix) {
    let mut targets: Vec<_> = terms.iter().map(|term| term.target.clone()).collect();
    targets.push(Target::default());
    let mut weights = Matrix::zeros(targets.len(), amounts.ncols());
    for series in 0..amounts.ncols() {
        let weights = column_mut(&mut weights, series);
        for (index, (term, amount)) in terms.iter().zip(column(amounts, series)).enumerate() {
            weights[index] = -amount / term.spread.deviation;
            weights[terms.len()] -= weights[index] * term.spread.mean;
        }
    }
    (targets, weights)
}
