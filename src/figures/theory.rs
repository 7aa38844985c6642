//! A simulated NARMA10 beside the paper's analytic model of it.

use super::breakdown::paired;
use super::figure::Figure;
use crate::data::Source;
use crate::report::{Breakdown, Report};
use crate::systems::narma10::Drive;
use crate::systems::narma10::approximate::Approximation;

pub fn beside(report: &Report, nine: bool, as_printed: bool) -> Option<Figure> {
    let Source::Simulation { simulation } = &report.source else { return None };
    let drive = Drive::of(simulation)?;
    let model = Breakdown::exact(Approximation::new(drive, nine)?.capacities(as_printed));
    let (simulated, shown) =
        (Breakdown::of(report), Approximation::new(drive, true)?.capacities(false));
    let mut shown: Vec<_> = shown.into_iter().map(|term| term.0).collect();
    shown.sort_by_key(|target| target.reach());
    shown.sort_by_key(|target| target.degree());
    let rows = shown.iter().map(|target| {
        (target.label(&[]), [&simulated, &model].map(|side| side.capacity(&target.factors)))
    });
    paired("Capacity", ["Simulated", "Formula"], rows.collect())
}
