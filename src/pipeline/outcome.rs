//! What an analysis gives, at its end and on the way.

use crate::basis::design::Design;
use crate::readout::predict::Model;
use crate::report::Report;
use crate::report::excerpt::Excerpt;
use std::sync::Arc;

#[derive(Clone)]
pub struct Outcome {
    pub report: Report,
    pub excerpt: Excerpt,
    /// The targets' values on every sample.
    pub design: Design,
    /// What foretells the errors of tasks, once a fit under independent input is finished.
    pub model: Option<Arc<Model>>,
}

pub trait Observer {
    /// `share` is an estimate, and may fall when the search grows.
    fn progress(&self, _stage: &str, _share: f64) {}

    /// Whether it would show a partial result.
    fn is_watching(&self) -> bool {
        false
    }

    /// There is a partial result. Making it takes time, so the observer decides. One is `urgent` if it
    /// is the first of a large job, or lacks only the convergence plot.
    fn partial(&self, _urgent: bool, _outcome: &dyn Fn() -> Outcome) {}
}

/// Nobody is watching.
impl Observer for () {}

/// It passes on the progress, and no result.
pub struct Silent<'a>(pub &'a dyn Fn(&str, f64));

impl Observer for Silent<'_> {
    fn progress(&self, stage: &str, share: f64) {
        self.0(stage, share);
    }
}
