//! From where, and how soon, NARMA10 diverges.

use super::map::Grid;
use super::stability::{add_nullclines, plane};
use super::{Picture, Size, Stage, each};
use crate::error::Result;
use crate::figures::axis::{Axis, Ticks};
use crate::figures::figure::{Figure, Mark, Point};
use crate::figures::palette;
use crate::numeric::stats::extent;
use crate::systems::narma10::dynamics::{self, lifetime};
use crate::systems::narma10::{Drive, ORDER};
use crate::text::{counted, grouped, percent};

const SEED: u32 = 1;
const MERGING: usize = 1000;

/// Colours each cell by the step at which its run diverges. Returns the cells that last.
async fn fill(
    stage: &impl Stage,
    figure: &mut Figure,
    size: Size,
    mut life: impl FnMut(Point) -> Option<usize>,
) -> Result<Vec<Point>> {
    let grid = Grid::square(size.points);
    // Shades come in steps, so that neighbours merge.
    let level = |life: usize| (4.0 * libm::log2(life as f64 / 6.0)).round();
    let colour = |life: usize| palette::heat(0.9 * (1.0 - level(life) / level(size.steps)));
    let mut lasting = Vec::new();
    let column = |column: usize| {
        let cells: Vec<_> = grid.column(figure, column).map(|cell| (cell, life(cell))).collect();
        let own: Vec<_> = cells.iter().filter(|cell| cell.1.is_none()).map(|cell| cell.0).collect();
        let (x, [low, high]) = (cells[0].0.0, extent(own.iter().map(|cell| cell.1)));
        let fate = match own.len() {
            0 => "No start lasts".into(),
            count => format!(
                "{count} of {} starts last\n{} from {low:.2} to {high:.2}",
                cells.len(),
                figure.y.title
            ),
        };
        let text = format!("{} = {x:.3}\n{fate}", figure.x.title).replace('-', "−");
        figure.strip(x, (figure.x.range[1] - figure.x.range[0]) / grid.columns as f64, text);
        lasting.extend(own);
        grid.paint(
            figure,
            column,
            &cells.iter().map(|cell| cell.1.map(colour)).collect::<Vec<_>>(),
        );
    };
    each(stage, grid.columns, column).await?;
    let keys = (1..=6).map(|power| 10usize.pow(power)).filter(|&life| life <= size.steps);
    figure.legend.extend(keys.map(|life| {
        (
            colour(life),
            if life == 10 { "Diverges near step 10".into() } else { grouped(life as u64) },
        )
    }));
    Ok(lasting)
}

pub async fn basins(
    stage: &impl Stage,
    sigma: f64,
    as_printed: bool,
    size: Size,
) -> Result<Picture> {
    let (mut figure, drive) = (plane([10.0, 60.0]), Drive { sigma, symmetric: false });
    let life = |(newest, sum): Point| {
        lifetime(dynamics::history([newest, sum], as_printed), drive, SEED, size.steps)
    };
    let share =
        fill(stage, &mut figure, size, life).await?.len() as f64 / size.points.pow(2) as f64;
    add_nullclines(&mut figure, dynamics::fixed_points(0.0).map_or(0.0, |points| points[0]));
    let steps = counted(size.steps, "step");
    let words = match share {
        0.0 => format!("None of these starts lasts for {steps}."),
        ..0.01 => format!("Under 1% of these starts, the blank ones, last for {steps}."),
        _ => format!("{} of these starts, the blank ones, last for {steps}.", percent(share)),
    };
    Ok((figure, words))
}

pub async fn limits(stage: &impl Stage, symmetric: bool, size: Size) -> Result<Picture> {
    let mut figure = Figure::new(
        Axis::round("Input range σ", [0.0, 1.0]),
        Axis::round("Starting value ψ", [-7.0, 3.0]),
    );
    // Under one input, the runs that last soon become the same to the last bit, and share a fate.
    let mut known = None;
    let life = |(sigma, psi): Point| {
        let (start, drive) = ([psi; ORDER], Drive { sigma, symmetric });
        let merged = dynamics::run(start, drive, SEED).nth(MERGING).map(|state| (sigma, state));
        if merged.is_none() || known.is_none_or(|(state, _)| state != merged) {
            known = Some((merged, lifetime(start, drive, SEED, size.steps)));
        }
        known?.1
    };
    let widest =
        extent(fill(stage, &mut figure, size, life).await?.into_iter().map(|cell| cell.0))[1];
    let [low, high] =
        [-7.0, 3.0].map(|outside| dynamics::limit(Drive { sigma: 0.0, symmetric }, SEED, outside));
    let reach = match widest + 1.0 / size.points as f64 {
        1.0.. => "even at the chart’s right edge".into(),
        _ => format!("up to about σ = {widest:.2}"),
    };
    let words = format!(
        "Without input, ψ must lie between {low:.3} and {high:.3}. With this input sequence, runs of {} last {reach}.",
        counted(size.steps, "step")
    );
    Ok((figure, words.replace('-', "−")))
}

pub async fn survival(
    stage: &impl Stage,
    symmetric: bool,
    sigmas: &[f64],
    size: Size,
) -> Result<Picture> {
    let life = |run: usize| {
        let drive = Drive { sigma: sigmas[run / size.points], symmetric };
        // No run from zero passes the fixed point of the strongest steady input, if that has one.
        if dynamics::fixed_points(drive.sigma).is_some() {
            return usize::MAX;
        }
        lifetime([0.0; ORDER], drive, (run % size.points) as u32, size.steps).unwrap_or(usize::MAX)
    };
    let lives = each(stage, sigmas.len() * size.points, life).await?;
    let labels = Ticks::Listed(sigmas.iter().map(f64::to_string).collect());
    let mut figure = Figure::new(
        Axis::new("Input range σ", [-0.6, sigmas.len() as f64 - 0.4], labels),
        Axis::up_to("Share that lasts", 1.0),
    );
    let mut texts: Vec<_> = sigmas.iter().map(|sigma| format!("σ = {sigma}")).collect();
    let mut safe = 0.0;
    for (index, length) in [100, 10, 1].map(|part| size.steps / part).into_iter().enumerate() {
        let (name, colour) = (counted(length, "step"), palette::shade(1, 2 - index, 3));
        let share = |lives: &[usize]| {
            lives.iter().filter(|&&life| life > length).count() as f64 / lives.len() as f64
        };
        let points: Vec<Point> =
            (0..).map(f64::from).zip(lives.chunks(size.points).map(share)).collect();
        texts
            .iter_mut()
            .zip(&points)
            .for_each(|(text, point)| *text += &format!("\n{name}: {}", percent(point.1)));
        safe = sigmas
            .iter()
            .zip(&points)
            .take_while(|pair| pair.1.1 == 1.0)
            .last()
            .map_or(0.0, |pair| *pair.0);
        figure.marks.extend(points.iter().map(|&point| Mark::Dot(point, colour)));
        figure.curve(name, points, colour);
    }
    (0..).zip(texts).for_each(|(place, text)| figure.strip(f64::from(place), 1.0, text));
    Ok((
        figure,
        format!(
            "All {} last for {} up to σ = {safe}.",
            counted(size.points, "seed"),
            counted(size.steps, "step")
        ),
    ))
}
