//! Charts of a trained readout.

use super::breakdown::paired;
use super::figure::Figure;
use super::palette;
use super::series::overlay;
use crate::report::TaskResult;

pub fn needs(task: &TaskResult) -> Result<Figure, &'static str> {
    let rows =
        task.needs.iter().take(10).map(|need| (need.label.clone(), [need.needed, need.delivered]));
    let figure = paired(
        "Share of the task’s variance",
        ["The task needs", "The output has"],
        rows.collect(),
    );
    figure.ok_or("No term of the input explains this task.")
}

pub fn trained(task: &TaskResult) -> Figure {
    let [target, output] = task.traces.clone();
    let mut figure = overlay(
        1,
        vec![("Target", target, None), ("Trained readout", output, Some(palette::line(0)))],
    );
    figure.x.title = "Test sample".into();
    figure
}
