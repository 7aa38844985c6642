//! The whole record as it was recorded, with the places that were mended.

use super::axis::{Axis, Ticks};
use super::figure::{Area, Figure, Mark};
use super::palette::{self, NEUTRAL, RANK};
use crate::finding::Repair;
use crate::numeric::stats::extent;
use crate::report::Outline;

pub fn mended(outline: &Outline, repairs: &[Repair]) -> Figure {
    let rows = outline.rows.max(2) as f64;
    let [low, high] =
        extent(outline.stretches.iter().flat_map(|&[_, low, high]| [low, high]).chain([-1.0, 1.0]));
    let margin = 0.15 * (high - low);
    let mut figure = Figure::new(
        Axis::new("Row", [0.0, rows], Ticks::Whole),
        Axis::new("SD", [low - margin, high + margin], Ticks::Round),
    );
    let (mut places, tints) = (Vec::new(), [RANK].into_iter().chain((1..).map(palette::degree)));
    for (repair, tint) in repairs.iter().zip(tints) {
        let all = [[1, outline.rows]];
        for &[first, last] in if repair.rows.is_empty() { &all } else { &repair.rows[..] } {
            // A single row has to show too.
            let x = [first as f64 - rows / 250.0, last as f64 + rows / 250.0]
                .map(|x| x.clamp(0.0, rows));
            let lane = figure.legend.len() as f64;
            let height = 0.8 * margin / repairs.len() as f64;
            let top = figure.y.range[1] - lane * height;
            places.push(Mark::Bar(Area { x, y: [top - height, top] }, tint));
            figure.tooltip(Area { x, y: figure.y.range }, repair.message.clone(), None);
        }
        figure.legend.push((tint, name(&repair.code).into()));
    }
    // Neighbours overlap, so that no seams show.
    let width = 1.2 * rows / outline.stretches.len().max(1) as f64;
    for &[row, low, high] in &outline.stretches {
        let x = [row - width / 2.0, row + width / 2.0].map(|x| x.clamp(0.0, rows));
        figure
            .marks
            .push(Mark::Bar(Area { x, y: [low - margin / 40.0, high + margin / 40.0] }, NEUTRAL));
    }
    figure.marks.extend(places);
    figure.legend.insert(0, (NEUTRAL, "States as recorded".into()));
    figure
}

fn name(code: &str) -> &'static str {
    match code {
        "slip" => "Slip",
        "glitch" => "Glitch",
        "frozen" => "Frozen",
        "offset" | "run-realigned" => "Realigned",
        "rows-doubled" => "Saved twice",
        "rows-reordered" => "Put in order",
        "rescaled" => "Rescaled",
        _ => "Left out",
    }
}
