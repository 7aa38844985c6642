//! What is left of the states once some terms are taken out.

use super::estimate::Term;
use super::team::{Crew, Team};
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::Matrix;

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
    let fitted = coefficients * transform;
    let mut weights = transform.clone().resize_vertically(rank + count + 1, 0.0);
    for (index, term) in terms.iter().enumerate() {
        let row = fitted.row(index) / -term.spread.deviation;
        let constant = weights.row(rank + count) - &row * term.spread.mean;
        weights.set_row(rank + index, &row);
        weights.set_row(rank + count, &constant);
    }
    team.combine(&targets, &weights).await
}
