//! An oscillator's state under a held input, with the moments at which one virtual node is read.

use super::Picture;
use crate::error::Result;
use crate::figures::figure::Mark;
use crate::figures::palette::{self, INK, NEUTRAL};
use crate::figures::series::overlay;
use crate::memory::Memory;
use crate::numeric::stats::extent;
use crate::systems::Simulation;
use crate::systems::parameter::Value;

const HOLDS: usize = 12;

pub fn picture(simulation: &Simulation) -> Result<Picture> {
    let hold = simulation.checked()?.1.number("hold") as usize;
    let mut columns =
        simulation.with("steps", Value::Number((HOLDS * hold) as f64)).run(Memory::default())?;
    let (state, input) = (columns.remove(1).1, columns.remove(0).1);
    let node: Vec<_> = (0..).map(f64::from).zip(state.iter().copied()).step_by(hold).collect();
    let mut figure =
        overlay(0, vec![("Held input", input, Some(NEUTRAL)), ("State x", state, Some(INK))]);
    figure.marks.extend(node.iter().map(|&point| Mark::Dot(point, palette::line(1))));
    let [low, high] = extent(node.iter().map(|point| point.1));
    figure.curve("First virtual node", node, palette::line(1));
    Ok((
        figure,
        format!("Here the first virtual node ranges from {low:.2} to {high:.2}.").replace('-', "−"),
    ))
}
