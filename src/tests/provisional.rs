//! The results that a large job shows on its way.

use super::analyzed;
use crate::compute::threads::Threads;
use crate::data::Data;
use crate::memory::Memory;
use crate::pipeline::{self, outcome::Observer, outcome::Outcome};
use crate::report::Report;
use crate::settings::Settings;
use crate::systems::Simulation;
use std::cell::RefCell;

#[derive(Default)]
struct Shown(RefCell<Vec<Report>>);

impl Observer for Shown {
    fn is_watching(&self) -> bool {
        true
    }

    fn partial(&self, _urgent: bool, outcome: &dyn Fn() -> Outcome) {
        self.0.borrow_mut().push(outcome().report);
    }
}

#[test]
fn a_first_look_is_marked_and_sharpened_and_leaves_the_result_as_it_is() {
    let system = Simulation::new("esn").with("steps", 50_000).with("readout-noise", 0.01);
    let data = Data::simulated(&system, Memory::default()).unwrap();
    let settings = Settings { search: Some("1:30,3:8".into()), ..Settings::default() };
    let shown = Shown::default();
    let last = pollster::block_on(pipeline::run(&Threads::new(1), &data, &settings, &shown));
    let (last, shown) = (last.unwrap().report, shown.0.take());

    assert!(shown[0].samples <= 4000 && shown[0].notes[0].contains("first look"));
    assert!((shown[0].total / last.total - 1.0).abs() < 0.1);
    assert!(shown[1..].iter().all(|report| report.total >= 0.99 * shown[0].total));
    assert!(shown[shown.len() - 1].total == last.total);
    assert!(last.notes.iter().all(|note| !note.contains("first look")));
    assert!(last.total == analyzed(&data, &settings).report.total);
}
