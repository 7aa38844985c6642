//! NARMA10 without randomness: its fixed points and its nullclines.

use super::Picture;
use super::map::Grid;
use crate::figures::axis::Axis;
use crate::figures::figure::{Figure, Mark};
use crate::figures::palette::{self, INK, PAPER, RANK};
use crate::systems::narma10::dynamics;

const POINTS: usize = 300;

pub fn fixed_points(input: f64) -> Picture {
    let mut figure = Figure::new(
        Axis::round("Steady value y", [0.0, 1.5]),
        Axis::round("Change in the next step", [-0.2, 0.3]),
    );
    let change = |y: f64| (y, dynamics::response(y, input) - y);
    let curve: Vec<_> =
        (0..=POINTS).map(|i| change(figure.x.at(i as f64 / POINTS as f64))).collect();
    figure.marks.push(Mark::Level(0.0, String::new()));
    figure.clipped(&curve, palette::line(0));
    for &(y, change) in curve.iter().step_by(POINTS / 15) {
        figure.strip(y, 0.1, format!("y = {y:.1}\nChange {change:.3}"));
    }
    let Some(points) = dynamics::fixed_points(input) else {
        return (
            figure,
            "At this steady input there is no fixed point: y rises from every value, and diverges."
                .into(),
        );
    };
    // Where the points are close, each name keeps to its own side.
    let left = (points[0] + 0.09).min(points[0].midpoint(points[1]) - 0.1);
    figure.marks.extend(points.map(|y| Mark::Dot((y, 0.0), INK)));
    figure.marks.extend([
        Mark::Note((left, 0.03), "stable".into()),
        Mark::Note((points[1] + 0.09, -0.03), "saddle".into()),
    ]);
    let [low, high] =
        points.map(|y| format!("{y:.4} multiplies a small push by {:.3}", dynamics::growth(y)));
    (figure, format!("In each step, the fixed point at {low}, and the one at {high}."))
}

/// The plane of the newest value and the sum of the last ten.
pub fn plane(reach: [f64; 2]) -> Figure {
    Figure::new(
        Axis::round("Newest value w₁", [-reach[0], reach[0]]),
        Axis::round("Sum of the last ten w₂", [-reach[1], reach[1]]),
    )
}

pub fn add_nullclines(figure: &mut Figure, oldest: f64) {
    // Points crowd towards the pole at zero.
    let places =
        (0..=POINTS).map(|i| figure.x.range[1] * (2.0 * i as f64 / POINTS as f64 - 1.0).powi(3));
    let places: Vec<f64> = places.collect();
    for (which, colour, name) in [(0, INK, "w₁ stays"), (1, RANK, "w₂ stays")] {
        let curve: Vec<_> =
            places.iter().map(|&w| (w, dynamics::nullclines(w, oldest)[which])).collect();
        figure.clipped(&curve, colour);
        figure.legend.push((colour, name.into()));
    }
}

pub fn nullclines(oldest: f64) -> Picture {
    let (mut figure, grid) = (plane([1.5, 30.0]), Grid::square(240));
    let regions =
        [("Both fall", 1), ("w₁ rises, w₂ falls", 3), ("w₁ falls, w₂ rises", 4), ("Both rise", 2)]
            .map(|(name, hue)| {
                (palette::blend(palette::degree(hue), PAPER, 0.72), name.to_owned())
            });
    for column in 0..grid.columns {
        let colours = grid.column(&figure, column).map(|(newest, sum)| {
            let [first, second] =
                dynamics::changes([newest, sum], oldest).map(|change| usize::from(change > 0.0));
            Some(regions[first + 2 * second].0)
        });
        let colours: Vec<_> = colours.collect();
        grid.paint(&mut figure, column, &colours);
    }
    add_nullclines(&mut figure, oldest);
    figure.legend.extend(regions);
    let sum = dynamics::nullclines(oldest, oldest)[0];
    if !sum.is_finite() {
        return (figure, "With an oldest value of zero, the nullclines never cross.".into());
    }
    let is_shown = sum.abs() < figure.y.range[1];
    figure.marks.extend(is_shown.then_some(Mark::Dot((oldest, sum), INK)));
    let place = if is_shown { "" } else { ", outside the chart" };
    let kind = if is_saddle([oldest, sum]) { "is a saddle" } else { "repels in every direction" };
    let words = format!(
        "The nullclines cross at w₁ = {oldest:.2}, w₂ = {sum:.2}{place}. While the oldest value is frozen, that point {kind}."
    );
    (figure, words.replace('-', "−"))
}

/// Whether just one eigenvalue at the nullclines' crossing lies between −1 and 1. Both never do.
fn is_saddle([newest, sum]: [f64; 2]) -> bool {
    // The changes are zero there and linear in each variable, so unit steps give their slopes.
    let [[a, c], [b, d]] =
        [[newest + 1.0, sum], [newest, sum + 1.0]].map(|point| dynamics::changes(point, newest));
    (a * d - b * c) * ((a + 2.0) * (d + 2.0) - b * c) < 0.0
}
