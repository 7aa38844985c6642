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
    let (rank, count) = (team.rank, terms.len());
    let mut targets: Vec<_> = terms.iter().map(|term| term.target.clone()).collect();
    targets.push(Target::default());
    let fitted = product(coefficients, transform);
    let mut weights = Matrix::zeros(rank + count + 1, transform.ncols());
    for series in 0..transform.ncols() {
        let (for_states, rest) = column_mut(&mut weights, series).split_at_mut(rank);
        for_states.copy_from_slice(column(transform, series));
        for (index, (term, fitted)) in terms.iter().zip(column(&fitted, series)).enumerate() {
            rest[index] = -fitted / term.spread.deviation;
            rest[count] -= rest[index] * term.spread.mean;
        }
    }
    team.combine(Against::States, &targets, &weights).await
}
