//! A study's paragraph for a paper's methods section.

use super::bars::Bars;
use super::grid::Grid;
use super::measure::Measure;
use super::ranking::verdict;
use crate::naming::dimension::Dimension;
use crate::report::Basis;
use crate::report::methods::{CITATION, Extent};
use crate::text::{counted, grouped, listed};

/// Each distinct text with the number of points that have it, in the order of their first ones.
fn tally<'a>(points: impl Iterator<Item = Vec<&'a str>>) -> Vec<(&'a str, usize)> {
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for text in points.flatten() {
        match counts.iter_mut().find(|known| known.0 == text) {
            Some(known) => known.1 += 1,
            None => counts.push((text, 1)),
        }
    }
    counts
}

/// How the points that have a result were analysed, each sentence with the number that it holds for.
fn protocols(sweep: &Bars) -> (Vec<(&str, usize)>, usize) {
    let firsts = || sweep.bars.iter().filter_map(|bar| bar.runs.first());
    (tally(firsts().map(|run| run.protocol.iter().map(String::as_str).collect())), firsts().count())
}

/// Says so if the points were not all analysed in one way.
pub fn disparity(sweep: &Bars) -> Option<String> {
    let (sentences, points) = protocols(sweep);
    let (sentence, count) = sentences
        .into_iter()
        .filter(|sentence| sentence.1 < points)
        .min_by_key(|sentence| sentence.1)?;
    Some(format!(
        "The points were not all analysed alike. This holds for only {count} of {points}: {sentence}"
    ))
}

fn span(dimension: &Dimension) -> String {
    let texts: Vec<_> = dimension.levels.iter().map(|level| &level.text[..]).collect();
    let values = match &texts[..] {
        [first, _, _, _, _, .., last] if dimension.is_numeric => {
            format!("{} values from {first} to {last}", texts.len())
        }
        _ => listed(texts),
    };
    format!("{} ({})", dimension.name, format!("{values} {}", dimension.unit).trim_end())
}

pub fn paragraph(sweep: &Bars, measure: Measure) -> String {
    let (grid, (protocols, points)) = (Grid::of(sweep), protocols(sweep));
    let runs = || sweep.bars.iter().flat_map(|bar| &bar.runs);
    let extents = || runs().filter_map(|run| run.extent.as_ref());
    let range = |of: fn(&Extent) -> usize, noun: &str| match (
        extents().map(of).min(),
        extents().map(of).max(),
    ) {
        (Some(least), Some(most)) if least < most => {
            format!("{} to {}", grouped(least as u64), counted(most, noun))
        }
        (least, _) => counted(least.unwrap_or(0), noun),
    };
    let versions = tally(extents().map(|extent| vec![&extent.version[..]]));
    let varied: Vec<_> =
        grid.varied().into_iter().map(|index| span(&grid.dimensions[index])).collect();
    let mut sentences = vec![format!(
        "We measured the information processing capacity [{CITATION}] with Capacity Lab {}, at {}{}{}.",
        listed(versions.iter().map(|version| version.0)),
        counted(points, "point"),
        if varied.is_empty() { "" } else { " across " },
        varied.join(" and ")
    )];
    let lacking = sweep.bars.len() - points;
    sentences.extend(
        (lacking > 0)
            .then(|| format!("There was no result at {}.", counted(lacking, "further point"))),
    );
    sentences.push(format!(
        "Each analysis had {} of {}, after a washout of {}, and searched {}.",
        range(|extent| extent.samples, "sample"),
        range(|extent| extent.states, "state"),
        range(|extent| extent.washout, "step"),
        range(|extent| extent.targets, "target")
    ));
    let most = sweep.bars.iter().map(|bar| bar.runs.len()).max().unwrap_or(0);
    sentences.extend((most > 1).then(|| {
        format!("Capacities are means, and errors medians, over up to {most} runs at each point.")
    }));
    sentences.extend(protocols.into_iter().map(|(sentence, count)| match count < points {
        true => format!("{} (at {count} of the {points} points).", sentence.trim_end_matches('.')),
        false => sentence.into(),
    }));
    if runs().any(|run| run.states.ceiling.is_some()) {
        sentences.push(format!(
            "Each input was played {}. Repeats gave the whole capacity as the noise ceiling, the trace of the \
             covariance between repeats over that of one run.",
            range(|extent| extent.repeats, "time")
        ));
    }
    let rests_on = |basis| runs().any(|run| run.states.best().is_some_and(|w| w.basis == basis));
    if rests_on(Basis::Reruns) {
        sentences.push("The whole capacity of a simulation was measured by running it again from another start.".into());
    }
    if rests_on(Basis::Fit) {
        sentences.push("Where no further run measured it, the whole capacity was projected from the fit, its growth with the record’s length and its residual.".into());
    }
    if let Some(verdict) = verdict(sweep, measure) {
        sentences.push("Points were compared with the best by their 95% intervals, with a Bonferroni correction for their number.".into());
        sentences.push(verdict);
    }
    let doubts = tally(sweep.bars.iter().map(|bar| bar.cautions()));
    let doubts: Vec<_> = doubts
        .iter()
        .map(|(gist, count)| format!("{gist} at {}", counted(*count, "point")))
        .collect();
    let mended =
        sweep.bars.iter().filter(|bar| bar.runs.iter().any(|run| !run.repairs.is_empty())).count();
    sentences.extend((mended > 0).then(|| {
        format!(
            "Faults of the recordings were mended at {}, as their reports list.",
            counted(mended, "point")
        )
    }));
    sentences.extend(
        (!doubts.is_empty()).then(|| format!("There were warnings: {}.", doubts.join(", "))),
    );
    sentences.join(" ")
}
