//! NARMA10 under a random input: where it goes, and how fast it forgets.

use super::map::Grid;
use super::{Picture, Size, Stage, each};
use crate::error::Result;
use crate::figures::axis::Axis;
use crate::figures::figure::{Figure, Mark, Point};
use crate::figures::palette::{self, INK, PAPER};
use crate::figures::series::overlay;
use crate::numeric::stats::extent;
use crate::systems::narma10::dynamics::{self, WINDOW};
use crate::systems::narma10::{Drive, ORDER};

const SEED: u32 = 1;
const SHOWN: usize = 120;
/// Steps beyond the chart in which a run that has taken off will have diverged.
const AFTER: usize = 20;
/// Exponents that are closer than this cannot be told apart in a short run.
const ALIKE: f64 = 0.005;

fn widest(symmetric: bool) -> f64 {
    if symmetric { 0.6 } else { 0.45 }
}

pub fn settling(sigma: f64, start: f64) -> Picture {
    let drives = [("u from 0 to σ", false), ("u from −σ to σ", true)]
        .map(|(name, symmetric)| (name, Drive { sigma, symmetric }));
    let lives =
        drives.map(|(_, drive)| dynamics::lifetime([start; ORDER], drive, SEED, SHOWN + AFTER));
    let runs = [0, 1].map(|side| {
        // A run that diverges is cut short, so as not to flatten the rest. Large starts swing widely at first.
        let brink = if lives[side].is_some() { 8.0 * start.abs().max(1.0) } else { f64::INFINITY };
        let later = dynamics::run([start; ORDER], drives[side].1, SEED).map(|y| y[0]);
        [start]
            .into_iter()
            .chain(later.take_while(|y| y.abs() < brink))
            .take(SHOWN)
            .collect::<Vec<_>>()
    });
    let fates = [0, 1].map(|side| match lives[side] {
        Some(_) => format!(
            "With {} it takes off after step {}, and diverges.",
            drives[side].0,
            runs[side].len() - 1
        ),
        None => format!("With {} it lasts for these {SHOWN} steps.", drives[side].0),
    });
    let series = (0..2).map(|side| (drives[side].0, runs[side].clone(), Some(palette::line(side))));
    let mut figure = overlay(0, series.collect());
    figure.y.title = "y".into();
    (figure, fates.join(" "))
}

pub async fn bifurcation(stage: &impl Stage, symmetric: bool, size: Size) -> Result<Picture> {
    let range = if symmetric { [-0.6, 1.0] } else { [0.0, 0.8] };
    let mut figure = Figure::new(
        Axis::round("Input range σ", [0.0, widest(symmetric)]),
        Axis::round("Values of y", range),
    );
    let (grid, mut last) = (Grid { columns: size.points, rows: 160 }, None);
    let column = |column: usize| {
        let sigma = figure.x.at((column + 1) as f64 / grid.columns as f64);
        let Some(states) = dynamics::settled(Drive { sigma, symmetric }, SEED, size.steps) else {
            return;
        };
        let mut counts = vec![0usize; grid.rows];
        for y in &states {
            let row = (y[0] - range[0]) / (range[1] - range[0]) * grid.rows as f64;
            counts[(row as usize).min(grid.rows - 1)] += 1;
        }
        let depth = |count: usize| f64::from(count.ilog2() + 2) / f64::from(size.steps.ilog2());
        let colour = |count: usize| {
            (count > 0)
                .then(|| palette::blend(PAPER, palette::degree(1), (1.3 * depth(count)).min(1.0)))
        };
        grid.paint(&mut figure, column, &counts.into_iter().map(colour).collect::<Vec<_>>());
        let [low, high] = extent(states.iter().map(|y| y[0]));
        figure.strip(
            sigma,
            figure.x.range[1] / grid.columns as f64,
            format!("σ = {sigma:.3}\n{low:.3} to {high:.3}"),
        );
        last = Some(format!("At σ = {sigma:.2}, y spans {low:.2} to {high:.2}.").replace('-', "−"));
    };
    each(stage, grid.columns, column).await?;
    Ok((figure, last.unwrap_or_default()))
}

pub async fn lyapunov(stage: &impl Stage, symmetric: bool, size: Size) -> Result<Picture> {
    let x = Axis::round("Input range σ", [0.0, widest(symmetric)]);
    let spectrum = |index: usize| {
        let sigma = x.at(index as f64 / (size.points - 1).max(1) as f64);
        let states = dynamics::settled(Drive { sigma, symmetric }, SEED, size.steps)?;
        Some((sigma, dynamics::lyapunov(&states, 3), dynamics::windowed_lyapunov(&states)))
    };
    let spectra: Vec<_> = each(stage, size.points, spectrum).await?.into_iter().flatten().collect();
    let lowest = extent(spectra.iter().map(|spectrum| spectrum.1[2]))[0];
    let mut figure = Figure::new(x, Axis::round("Exponent", [1.08 * lowest, 0.06]));
    figure.marks.push(Mark::Level(0.0, "Chaos above this line".into()));
    for (which, name) in ["λ₁", "λ₂", "λ₃"].into_iter().enumerate() {
        let points: Vec<Point> =
            spectra.iter().map(|(sigma, exact, _)| (*sigma, exact[which])).collect();
        figure.curve(name, points, palette::line(which));
        figure.marks.extend(spectra.iter().map(|(sigma, _, windowed)| {
            Mark::Dot((*sigma, windowed[which]), palette::line(which))
        }));
    }
    figure.legend.push((INK, format!("Dots: windows of {WINDOW} steps")));
    for (sigma, exact, windowed) in &spectra {
        let width = figure.x.range[1] / (size.points - 1).max(1) as f64;
        figure.strip(
            *sigma,
            width,
            format!("σ = {sigma:.3}\nQR: {exact:.3?}\nWindows: {windowed:.3?}"),
        );
    }
    let [low, high] = extent(spectra.iter().map(|spectrum| spectrum.1[0]));
    let gaps = spectra.iter().map(|(sigma, exact, _)| (*sigma, (exact[1] - exact[2]).abs()));
    let widest = extent(gaps.clone().map(|gap| gap.1))[1];
    let pair = match gaps.take_while(|gap| gap.1 < ALIKE).last() {
        _ if widest < ALIKE => "λ₂ and λ₃ coincide, as those of a complex pair do.".into(),
        Some((sigma, _)) => {
            format!("λ₂ and λ₃ coincide up to σ = {sigma:.2}, and then split by up to {widest:.2}.")
        }
        None => format!("λ₂ and λ₃ differ by up to {widest:.2}."),
    };
    let words = format!("The largest exponent lies between {low:.3} and {high:.3}. {pair}");
    Ok((figure, words.replace('-', "−")))
}
