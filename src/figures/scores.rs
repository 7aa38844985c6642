//! Charts of scores.

use super::axis::{Axis, Ticks};
use super::figure::{Area, Figure, Mark};
use super::palette::{self, INK, NEUTRAL};
use super::series::overlay;
use crate::numeric::stats::extent;
use crate::report::{Metrics, Score, Scores};
use crate::text::{capacity, counted, shortened};
use serde::Deserialize;

#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum ScoreChart {
    Recall,
    Nonlinearity,
    /// A task's target, readout and baseline against time.
    Outputs {
        task: usize,
    },
    /// A task's error against the number of channels.
    Subsets {
        task: usize,
    },
}

impl ScoreChart {
    pub fn figure(self, scores: &Scores) -> Result<Figure, &'static str> {
        let score = |task: usize| scores.tasks.get(task).ok_or("Nothing to show.");
        match self {
            Self::Recall | Self::Nonlinearity if scores.metrics.memory.is_empty() => {
                Err("This takes an input.")
            }
            Self::Recall => Ok(recall(&scores.metrics)),
            Self::Nonlinearity => Ok(nonlinearity(scores)),
            Self::Outputs { task } => score(task).map(outputs),
            Self::Subsets { task } => subsets(score(task)?),
        }
    }
}

fn bars(x: Axis, y: &str, first: usize, values: &[f64], name: impl Fn(usize) -> String) -> Figure {
    let mut figure = Figure::new(x, Axis::up_to(y, extent(values.iter().copied())[1].max(1.0)));
    for (place, &value) in (first..).zip(values) {
        figure
            .marks
            .push(Mark::Bar(Area::column(place as f64, 0.8, [0.0, value]), palette::line(0)));
        figure.strip(place as f64, 1.0, format!("{}\n{}", name(place), capacity(value)));
    }
    figure
}

fn recall(Metrics { memory, first_delay, .. }: &Metrics) -> Figure {
    let shown = memory
        .iter()
        .rposition(|&share| share > 0.01)
        .map_or(0, |last| last + 4)
        .max(10)
        .min(memory.len());
    let x = Axis::counting("Delay (steps)", *first_delay, first_delay + shown - 1);
    bars(x, "Share recalled", *first_delay, &memory[..shown], |delay| format!("Delay {delay}"))
}

fn nonlinearity(scores: &Scores) -> Figure {
    let x = Axis::counting("State", 1, scores.states.len());
    bars(x, "Nonlinearity", 1, &scores.metrics.nonlinearity_by_channel, |state| {
        shortened(&scores.states[state - 1])
    })
}

fn outputs(score: &Score) -> Figure {
    let [target, device, filter] = score.traces.clone();
    let series = vec![
        ("Target", target, None),
        ("Linear filter", filter, Some(palette::line(1))),
        ("Device", device, Some(palette::line(0))),
    ];
    let mut figure = overlay(1, series.into_iter().filter(|series| !series.1.is_empty()).collect());
    figure.x.title = "Test sample".into();
    figure
}

fn subsets(score: &Score) -> Result<Figure, &'static str> {
    let all = &score.by_channels;
    all.first()
        .ok_or("Classes, a plain split and other tools' conventions have no choice of channels.")?;
    let labels = Ticks::Listed(all.iter().map(|subsets| subsets.channels.to_string()).collect());
    let top = extent(all.iter().map(|subsets| subsets.range[1].max(subsets.best)))[1]
        .max(score.baseline_nmse);
    let x = Axis::new("Channels used", [-0.5, all.len() as f64 - 0.5], labels);
    let mut figure = Figure::new(x, Axis::up_to("NMSE", 1.1 * top.min(2.0)));
    figure.marks.push(Mark::Level(score.baseline_nmse, "Linear filter".into()));
    let places = (0..).map(f64::from).zip(all);
    figure.curve(
        "At random",
        places.clone().map(|(x, subsets)| (x, subsets.random)).collect(),
        NEUTRAL,
    );
    figure.curve(
        "Best",
        places.clone().map(|(x, subsets)| (x, subsets.best)).collect(),
        palette::line(0),
    );
    for (x, subsets) in places {
        let [low, high] = subsets.range;
        figure
            .marks
            .extend([Mark::Whisker((x, low), (x, high)), Mark::Dot((x, subsets.best), INK)]);
        let [best, random] = [subsets.best, subsets.random].map(capacity);
        figure.strip(
            x,
            1.0,
            format!(
                "{}\nThe best: {best}\nRandom ones: {random}",
                counted(subsets.channels, "channel")
            ),
        );
    }
    Ok(figure)
}
