//! The findings that need no estimate.

use super::setup::Setup;
use crate::diagnostics::{input, states};
use crate::error::Result;
use crate::estimate::probe::probe;
use crate::estimate::states::States;
use crate::finding::Warning;

pub async fn before_the_estimate(
    whitened: &mut impl States,
    Setup { prepared, plan, whitening, dependence, overlap, .. }: &Setup<'_>,
) -> Result<Vec<Warning>> {
    let mut findings = dependence.clone();
    // An input that depends on its own past lets any state seem to foresee it.
    if dependence.is_empty() && overlap.is_none() {
        let ahead = (plan.farthest as i32).min(100);
        findings.extend(states::lead(prepared, &probe(whitened, -ahead..=-1, 2).await?));
    }
    findings.extend(input::shape(prepared, plan));
    findings.extend(states::findings(prepared, plan, whitening));
    Ok(findings)
}
