//! Where to measure next: around the best point of a study, or beyond the edge at which it lies.

use super::bars::{Bar, Bars, Digest};
use super::grid::Grid;
use super::measure::Measure;
use super::ranking::Ranking;
use super::variation::Variation;
use crate::naming::dimension::Dimension;
use crate::systems::Simulation;
use crate::systems::parameter::Control;
use crate::text::{capacity, listed, significant};

/// How often a search refines its values.
pub const ROUNDS: usize = 3;

/// Values to either side of a level: halfway to its neighbour, or where it has none, one step further.
struct Around {
    between: Vec<f64>,
    beyond: Option<f64>,
}

fn around(dimension: &Dimension, level: usize) -> Around {
    let numbers: Vec<f64> = dimension.levels.iter().map(|level| level.number).collect();
    let (own, is_whole) = (numbers[level], numbers.iter().all(|x| x.fract() == 0.0));
    let sides = [level.checked_sub(1).map(|below| numbers[below]), numbers.get(level + 1).copied()];
    let is_ratio = |other: f64| own * other > 0.0 && !(0.55..1.8).contains(&(own / other));
    let tidy = |value: f64, gap: f64| {
        let unit = libm::pow(10.0, (libm::log10(gap.abs()) - 0.7).floor());
        let unit = if is_whole && gap.abs() >= 2.0 { unit.max(1.0) } else { unit };
        significant((value / unit).round() * unit, 12).parse().unwrap_or(value)
    };
    let halfway = |other: f64| {
        tidy(
            if is_ratio(other) { own * (other / own).sqrt() } else { own.midpoint(other) },
            own - other,
        )
    };
    let further =
        |other: f64| match if is_ratio(other) { own * own / other } else { 2.0 * own - other } {
            // Most parameters cannot change their sign.
            value if numbers[0] >= 0.0 && value <= 0.0 => (own > 0.0).then(|| tidy(own / 2.0, own)),
            value => Some(tidy(value, value - own)),
        };
    let beyond = match sides {
        [Some(other), None] | [None, Some(other)] => further(other),
        _ => None,
    };
    Around { between: sides.into_iter().flatten().map(halfway).collect(), beyond }
}

/// Each numeric parameter that varies, with its place and the values around the best point.
fn openings<'a>(
    grid: &'a Grid,
    best: usize,
) -> impl Iterator<Item = (usize, &'a Dimension, Around)> {
    let numeric =
        grid.dimensions.iter().enumerate().filter(|(_, own)| own.is_numeric && own.varies());
    numeric.filter_map(move |(place, own)| Some((place, own, around(own, own.places[best]?))))
}

/// Whether the best point lies at an edge, and what to measure next.
pub fn advice(sweep: &Bars, measure: Measure) -> Option<String> {
    let (Ranking { best, ties, ranked }, grid) = (Ranking::of(sweep, measure)?, Grid::of(sweep));
    (ties.len() + 1 < ranked).then_some(())?;
    let (edges, inner): (Vec<_>, Vec<_>) =
        openings(&grid, best).partition(|opening| opening.2.beyond.is_some());
    let worded = |own: &Dimension, values: &[f64]| {
        let values: Vec<_> =
            values.iter().map(|&value| significant(value, 12).replace('-', "−")).collect();
        format!("{} {} {}", own.name, values.join(" or "), own.unit).trim_end().to_owned()
    };
    if !edges.is_empty() {
        return Some(format!(
            "The best point lies at the edge of the values of {}, so a better one may lie beyond. Next, try {}.",
            listed(edges.iter().map(|edge| &edge.1.name)),
            listed(edges.iter().map(|edge| worded(edge.1, edge.2.beyond.as_slice())))
        ));
    }
    (!inner.is_empty()).then(|| {
        format!(
            "To place the best point more closely, try {}.",
            listed(inner.iter().map(|own| worded(own.1, &own.2.between)))
        )
    })
}

/// The same sweep with more values near its best point, unless there are none to add.
pub fn refined(
    variation: &Variation,
    base: &Simulation,
    sweep: &Bars,
    measure: Measure,
) -> Option<Variation> {
    let (best, grid) = (Ranking::of(sweep, measure)?.best, Grid::of(sweep));
    let (system, model) = (base.checked().ok()?.0, base.equations().ok()?);
    let (mut next, mut has_grown) = (variation.clone(), false);
    for (place, own, Around { between, beyond }) in openings(&grid, best) {
        let (name, list) =
            [(Some(&next.vary), &mut next.values), (next.across.as_ref(), &mut next.across_values)]
                .into_iter()
                .nth(place)?;
        let parameter = system
            .parameters_of(model.as_ref())
            .into_iter()
            .find(|parameter| name.is_some_and(|name| parameter.is_called(name)))?;
        let Control::Number { slider: [low, high], .. } = parameter.control else { continue };
        let mut all: Vec<f64> = own.levels.iter().map(|level| level.number).collect();
        // It stays within the range that is worth exploring.
        let added = between.into_iter().chain(
            beyond
                .map(|value| value.clamp(low, high))
                .filter(|value| !(all[0]..=all[all.len() - 1]).contains(value)),
        );
        let added: Vec<f64> = added
            .filter(|&value| parameter.check(&value.into()).is_ok() && !all.contains(&value))
            .collect();
        has_grown |= !added.is_empty();
        all.extend(added);
        all.sort_by(f64::total_cmp);
        *list =
            Some(all.iter().map(|&value| significant(value, 12)).collect::<Vec<_>>().join(", "));
    }
    Some(next).filter(|next| has_grown && next.plan(base).is_ok())
}

/// The best point's simulation, with a seed that the sweep has not used.
pub fn fresh(
    variation: &Variation,
    base: &Simulation,
    sweep: &Bars,
    measure: Measure,
) -> Option<Simulation> {
    let point =
        variation.plan(base).ok()?.values.into_iter().nth(Ranking::of(sweep, measure)?.best)?;
    let last = point.simulations.into_iter().next_back()?;
    Some(Simulation { seed: last.seed.wrapping_add(1), ..last })
}

/// How the best point fared on that `seed`.
pub fn confirmation(
    sweep: &Bars,
    measure: Measure,
    seed: u32,
    run: Option<Digest>,
) -> Option<String> {
    let best = Ranking::of(sweep, measure)?.best;
    let (found, name) =
        (measure.of(&sweep.bars[best])?.0, Grid::of(sweep).names().swap_remove(best));
    let Some((again, ends)) =
        measure.of(&Bar { runs: run.into_iter().collect(), ..Bar::default() })
    else {
        return Some(format!(
            "On the fresh seed {seed}, {name} has no result, so it is not confirmed."
        ));
    };
    let sign = if measure == Measure::Nrmse { -1.0 } else { 1.0 };
    let margin = ends.map_or(0.0, |[low, high]| (high - low) / 2.0) * std::f64::consts::SQRT_2;
    let verdict = match sign * (found - again) > margin.max(0.01 * found) {
        true => {
            "Part of its lead was the luck of the seed, so quote the fresh figure, or search with several seeds"
        }
        false => "That confirms it",
    };
    Some(format!(
        "On the fresh seed {seed}, {name} gives {}, against {} in the search. {verdict}.",
        capacity(again),
        capacity(found)
    ))
}
