//! The residual of a fit that grows.

use super::joint::Solution;
use crate::error::Result;
use crate::estimate::residual::{form, subtracting};
use crate::estimate::result::Term;
use crate::estimate::states::{Against, States};
use crate::estimate::thresholds::FLOOR;
use crate::numeric::dense::{self, Matrix, Part, product, stacked};
use crate::numeric::vector::{add_scaled, dot};

/// By how much the held residual's variance may exceed the exact one's, as a root mean square over
/// its directions; and how far, in their standard errors, its coefficients may lag.
const EXCESS: f64 = 0.01;
const STANDARD_ERRORS: f64 = 0.5;

/// New terms barely move the old ones' coefficients, so it is often enough to take out the new terms
/// alone. What that leaves in the residual is known, and decides when to form it afresh. Only tests
/// and intervals read the residual; capacities come from the exact solution.
#[derive(Default)]
pub struct Held {
    /// What was taken out of the states, as terms × rank, and from the series back to the states.
    taken: Option<[Matrix; 2]>,
    /// Whether the series are still the states themselves.
    is_raw: bool,
}

impl Held {
    /// The next residual is formed afresh, in the states' own memory. No term may be added after that.
    pub async fn consume(&mut self, states: &mut impl States) -> Result<()> {
        *self = Self { taken: None, is_raw: true };
        states.give_up().await
    }

    /// Directions with nothing left in them are hidden from screening, but kept for the next update.
    pub async fn whiten(
        &mut self,
        states: &mut impl States,
        terms: &[Term],
        solution: &Solution,
    ) -> Result<()> {
        let spent = solution.residual.scaled(|v| (v <= FLOOR).then_some(1.0)).transpose();
        let axes = |scale: fn(f64) -> f64| {
            let open = solution.residual.scaled(|v| (v > FLOOR).then(|| scale(v)));
            stacked(&open.transpose(), &spent)
        };
        let whitening = axes(|variance| variance.sqrt().recip()).transpose();
        let taken = self.renew(states, (terms, solution), &whitening).await?;
        self.taken = Some([taken, axes(f64::sqrt)]);
        if spent.nrows() > 0 {
            states.hide(spent.nrows()).await?;
        }
        Ok(())
    }

    /// Sets the residual, times `transform`. Returns the coefficients taken out.
    pub async fn renew(
        &mut self,
        states: &mut impl States,
        (terms, solution): (&[Term], &Solution),
        transform: &Matrix,
    ) -> Result<Matrix> {
        let (exact, samples) = (&solution.coefficients, states.samples());
        let Some([old, back]) =
            self.taken.take().filter(|held| serves(&held[0], solution, samples))
        else {
            let from =
                if std::mem::take(&mut self.is_raw) { Against::Residual } else { Against::States };
            form(states, from, (terms, exact), transform).await?;
            return Ok(exact.clone());
        };
        let new = Part::of(exact).rows(old.nrows()..terms.len()).to_matrix();
        let (targets, weights) = subtracting(&terms[old.nrows()..], &product(&new, transform));
        let weights = stacked(&product(&back, transform), &weights);
        states.combine(Against::Residual, &targets, &weights).await?;
        Ok(stacked(&old, &new))
    }
}

/// Whether the `old` coefficients of the first terms are close enough to the solution's.
fn serves(old: &Matrix, solution: &Solution, samples: usize) -> bool {
    let (terms, rank) = old.shape();
    // The held series are sources too, so with few terms there is nothing to gain.
    if terms < rank.min(solution.coefficients.nrows()) {
        return false;
    }
    let mut error = Part::of(&solution.coefficients).rows(0..terms).to_matrix();
    add_scaled(error.as_mut_slice(), -1.0, old.as_slice());
    let whitening = solution.residual.scaled(|variance| Some(variance.max(FLOOR).sqrt().recip()));
    let excess = dense::gram(Part::of(&product(&error, &whitening)));
    // A coefficient's own variance is 1/T of the residual's.
    let allowed = EXCESS.min(STANDARD_ERRORS.powi(2) * terms as f64 / samples as f64);
    dot(excess.as_slice(), excess.as_slice()) <= allowed * allowed * rank as f64
}
