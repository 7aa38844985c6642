//! What goes on inside the two estimators.

use super::Picture;
use crate::compute::workers::Workers;
use crate::data::Data;
use crate::error::{Result, error};
use crate::figures::axis::{Axis, Ticks};
use crate::figures::breakdown::paired;
use crate::figures::figure::{Area, Figure, Mark, described};
use crate::figures::palette::{self, NEUTRAL};
use crate::numeric::stats::{self, Spread, correlation, standardised};
use crate::pipeline::chance::{self, Chance};
use crate::pipeline::{self, outcome::Outcome};
use crate::settings::Settings;
use crate::systems::Simulation;
use crate::text::{capacity, counted, significant};

const TERMS_SHOWN: usize = 6;
const BINS: usize = 30;

/// The coefficients come from one joint fit of the first state, and the scores from a separate
/// readout for each target.
pub async fn expansion(workers: &impl Workers, simulation: Simulation) -> Result<Picture> {
    let data = Data::simulated(&simulation, workers.memory())?;
    let state = &data.table.columns[1];
    let settings = Settings {
        states: Some(vec![state.name.clone()]),
        search: Some("1:15,2:8,3:6".into()),
        ..Settings::default()
    };
    let Outcome { report, design, .. } = pipeline::run(workers, &data, &settings, &()).await?;
    let x: Vec<f64> =
        design.rows(0..report.samples).into_iter().map(|row| state.values[row]).collect();
    let (deviation, x) =
        (Spread::of_slice(&x).map_or(1.0, |spread| spread.deviation), standardised(&x));
    let rows = report.terms.iter().take(TERMS_SHOWN).map(|term| {
        let z: Vec<f64> =
            design.values(&term.product(), 0..x.len()).into_iter().map(f64::from).collect();
        (
            term.label.clone(),
            [correlation(&x, &standardised(&z), 0), term.coefficients[0] / deviation]
                .map(|c| c * c),
        )
    });
    let figure = paired(
        "Share of the variance",
        ["Score of the best readout", "Squared coefficient"],
        rows.collect(),
    );
    let first = report.terms.first().map(|term| {
        let c = term.coefficients[0] / deviation;
        format!("{} has the coefficient {c:.3}, whose square is {:.3}.", term.label, c * c)
            .replace('-', "−")
    });
    figure
        .zip(first)
        .ok_or_else(|| error!("The first node holds no trace of the input."; "raise the gain"))
}

pub async fn chance(
    workers: &impl Workers,
    simulation: &Simulation,
    settings: &Settings,
    surrogates: bool,
) -> Result<Picture> {
    let chance =
        chance::chance(workers, &Data::simulated(simulation, workers.memory())?.table, settings)
            .await?;
    Ok(if surrogates { histogram(&chance) } else { memory(&chance) })
}

fn memory(Chance { memory, threshold, expected, .. }: &Chance) -> Picture {
    let floor = (0.2 * expected).log10();
    let mut figure = Figure::new(
        Axis::counting("Delay (steps)", 0, memory.len() - 1),
        Axis::new("Plain capacity", [floor, 0.1], Ticks::Powers),
    );
    for (delay, &plain) in (0..).map(f64::from).zip(memory) {
        let colour = if plain > *threshold { palette::degree(1) } else { NEUTRAL };
        figure
            .marks
            .push(Mark::Bar(Area::column(delay, 0.8, [floor, plain.max(1e-30).log10()]), colour));
        figure.strip(delay, 1.0, described(&format!("Delay {delay}"), plain, None));
    }
    figure.marks.push(Mark::Level(threshold.log10(), String::new()));
    figure.legend =
        vec![(palette::degree(1), "Above the threshold".into()), (NEUTRAL, "Dropped".into())];
    let dropped: Vec<f64> = memory.iter().copied().filter(|plain| plain <= threshold).collect();
    let words = format!(
        "The threshold drops {}, with {} in all. Chance alone would account for about {}.",
        counted(dropped.len(), "delay"),
        capacity(dropped.iter().sum()),
        capacity(dropped.len() as f64 * expected)
    );
    (figure, words)
}

fn histogram(Chance { surrogates, threshold, expected, samples, .. }: &Chance) -> Picture {
    let x = Axis::up_to("Capacity of a shuffled target", threshold.max(surrogates[0]));
    let (width, mut counts) = (x.range[1] / BINS as f64, [0usize; BINS]);
    surrogates.iter().for_each(|share| counts[((share / width) as usize).min(BINS - 1)] += 1);
    let highest = stats::extent(counts.map(|count| count as f64))[1];
    let mut figure =
        Figure::new(x, Axis { ticks: Ticks::Whole, ..Axis::up_to("Shuffles", 1.1 * highest) });
    for (bin, count) in counts.into_iter().enumerate() {
        let middle = (bin as f64 + 0.5) * width;
        figure
            .marks
            .push(Mark::Bar(Area::column(middle, 0.9 * width, [0.0, count as f64]), NEUTRAL));
        figure.strip(
            middle,
            width,
            format!("Near {}\n{}", significant(middle, 2), counted(count, "shuffle")),
        );
    }
    figure
        .marks
        .extend([Mark::Post(*expected, "r/T".into()), Mark::Post(*threshold, "Threshold".into())]);
    let words = format!(
        "The {} average {}, against r/T = {} for the T = {} that the washout leaves. The threshold is {}.",
        counted(surrogates.len(), "shuffle"),
        capacity(stats::mean(surrogates)),
        capacity(*expected),
        counted(*samples, "sample"),
        capacity(*threshold)
    );
    (figure, words)
}
