//! Tests that span all layers, and need more than the public face shows.

mod arranging;
mod charts;
mod devices;
mod faults;
mod kinds;
mod provisional;
mod rates;
mod reading;
mod study;

use crate::compute::threads::Threads;
use crate::data::Data;
use crate::pipeline::{self, outcome::Outcome};
use crate::settings::Settings;

fn analyzed(data: &Data, settings: &Settings) -> Outcome {
    pollster::block_on(pipeline::run(&Threads::new(1), data, settings, &())).unwrap()
}
