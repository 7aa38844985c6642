//! What is left of the states once some terms are taken out.

use super::estimate::Term;
use super::stretch::Against;
use super::team::{Crew, Team};
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::dense::{Matrix, column, column_mut, product};

/// Has the workers form (states − terms·coefficients)·transform, from standardised terms.
pub async fn share<C: Crew>(
    team: &mut Team<'_, C>,
    terms: &[Term],
    coefficients: &Matrix,
    transform: &Matrix,
) -> Result<()> {
    let (targets, weights) = subtracting(terms, &product(coefficients, transform));
    team.combine(Some(Against::States), &targets, &stacked(transform, &weights)).await
}

/// The same for far less work, if the workers hold series that `back` turns into the residual of an
/// earlier fit. The fit has since gained a few `mixtures` of the terms, with these `coefficients`.
pub async fn update<C: Crew>(
    team: &mut Team<'_, C>,
    (terms, back): (&[Term], &Matrix),
    (mixtures, coefficients): (Matrix, Matrix),
    transform: &Matrix,
) -> Result<()> {
    if mixtures.ncols() > 0 {
        let (targets, weights) = subtracting(terms, &mixtures);
        team.combine(None, &targets, &weights).await?;
    }
    team.combine(Some(Against::Residual), &[], &product(&stacked(back, &coefficients), transform))
        .await
}

/// The terms' targets and the constant, with the weights that give −terms·`amounts`.
fn subtracting(terms: &[Term], amounts: &Matrix) -> (Vec<Target>, Matrix) {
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

pub fn stacked(above: &Matrix, below: &Matrix) -> Matrix {
    let mut both = Matrix::zeros(above.nrows() + below.nrows(), above.ncols());
    for index in 0..above.ncols() {
        let (upper, lower) = column_mut(&mut both, index).split_at_mut(above.nrows());
        upper.copy_from_slice(column(above, index));
        lower.copy_from_slice(column(below, index));
    }
    both
}
