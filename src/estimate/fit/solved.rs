//! The capacities of the fit as it stands, and how far each block of time pulls them. Terms that overlap
//! are solved in one way, and all others in another.

use super::capacities;
use super::gram::Gram;
use super::joint::{Joint, Solution, inflation};
use super::ordered::Ordered;
use super::residual::Held;
use crate::basis::design::BLOCKS;
use crate::error::Result;
use crate::estimate::Record;
use crate::estimate::intervals::{self, Blocks, mixing::Link, mixing::Mixing};
use crate::estimate::result::Estimate;
use crate::numeric::{Matrix, dense::product};

pub struct Solved {
    pub estimate: Estimate,
    /// From the residual to the coordinates of the estimate's expansion.
    pub forward: Matrix,
    /// The orthonormalised terms, if they overlap.
    ordered: Option<Ordered>,
}

/// The terms with their least-squares solution.
#[derive(Clone, Copy)]
pub struct Fitted<'a> {
    pub joint: &'a Joint,
    pub solution: &'a Solution,
    pub samples: usize,
}

impl Solved {
    pub fn orthogonal(fit: Fitted, links: &[Link], record: Record) -> Result<Self> {
        let (estimate, forward) =
            capacities::estimate(&fit.joint.terms, fit.solution, links, fit.samples, record)?;
        Ok(Self { estimate, forward, ordered: None })
    }

    pub fn overlapping(fit: Fitted, gram: &Gram, record: Record) -> Result<Self> {
        let ordered = Ordered::new((fit.joint, fit.solution), gram, fit.samples)?;
        let (mut estimate, forward) =
            capacities::estimate(&ordered.terms, &ordered.solution, &[], fit.samples, record)?;
        estimate.expansion.plain = ordered.plain(&estimate);
        estimate.shared = ordered.shared(&estimate);
        Ok(Self { estimate, forward, ordered: Some(ordered) })
    }

    /// Terms × blocks.
    pub async fn pulls(
        &self,
        states: &mut impl Blocks,
        fit: Fitted<'_>,
        residual: &mut Held,
        mixing: &mut Mixing,
    ) -> Result<Matrix> {
        let Self { estimate, forward, ordered } = self;
        if estimate.terms.is_empty() {
            return Ok(Matrix::zeros(0, BLOCKS));
        }
        if let Some(ordered) = ordered {
            let series = states.series().await?;
            return Ok(ordered.pulls(estimate, (states.design(), &series), forward));
        }
        let span = intervals::span(estimate);
        let onto = span.as_ref().map(|span| product(forward, span));
        let onto = onto.as_ref().unwrap_or(forward);
        residual.renew(states, (&fit.joint.terms, fit.solution), onto).await?;
        let links = mixing.links(states.design(), &estimate.terms);
        let inflation = inflation(fit.joint.terms.len(), fit.samples);
        intervals::of_fit(states, (estimate, span.as_ref()), links, inflation).await
    }
}
