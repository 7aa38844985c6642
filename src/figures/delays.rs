//! Where the capacity lies: by delay, and by pair of delays.

use super::axis::Axis;
use super::figure::{Area, Figure, Mark, Point, described};
use super::palette::{self, EMPTY, PAPER};
use crate::numeric::stats::extent;
use crate::report::{Profile, Report, Term};
use crate::text::{capacity, significant};
use std::collections::BTreeMap;

/// The terms of the chosen kind with their places in the report, and the last delay worth showing.
pub fn visible(report: &Report, chosen: impl Fn(&Term) -> bool) -> (Vec<(usize, &Term)>, usize) {
    let mut terms: Vec<_> =
        report.terms.iter().enumerate().filter(|(_, term)| chosen(term)).collect();
    let largest = terms.first().map_or(0.0, |(_, term)| term.capacity);
    let reaches = terms
        .iter()
        .filter(|(_, term)| term.capacity > 1e-3 * largest)
        .map(|(_, term)| term.product().reach());
    let last = (reaches.max().unwrap_or(0) + 2).max(10);
    terms.retain(|(_, term)| term.product().reach() <= last);
    (terms, last)
}

/// The summed capacity at each delay up to `last`. Only the ends of a stretch of zeros are given,
/// so a distant term costs no more than a near one.
pub fn profile<'a>(terms: impl Iterator<Item = &'a Term>, last: usize) -> Vec<Point> {
    let mut sums = BTreeMap::from([(0, 0.0), (last, 0.0)]);
    for term in terms {
        let reach = term.product().reach();
        for (delay, part) in
            [(reach.saturating_sub(1), 0.0), (reach, term.capacity), (last.min(reach + 1), 0.0)]
        {
            *sums.entry(delay).or_default() += part;
        }
    }
    sums.into_iter().map(|(delay, sum)| (delay as f64, sum)).collect()
}

pub fn delay_title(report: &Report, name: &str) -> String {
    let (Some(step), Some(time)) = (report.step, &report.settings.time) else {
        return format!("{name} (steps)");
    };
    let unit = time.rsplit_once(['[', '(']).map(|(_, unit)| unit.trim_end_matches([']', ')']));
    unit.map_or_else(
        || format!("{name} (steps)"),
        |unit| format!("{name} (steps of {} {unit})", significant(step, 3)),
    )
}

pub fn memory(report: &Report, linear: bool) -> Result<Figure, &'static str> {
    let (mut terms, last) = visible(report, |term| !linear || term.product().degree() == 1);
    let profiles = report.profiles.iter().flatten().filter(|p| linear && !p.memory.is_empty());
    let last = profiles.clone().map(|profile| profile.memory.len()).fold(last, usize::max);
    if terms.is_empty() && profiles.clone().next().is_none() {
        return Err(if linear { "No linear memory was found." } else { "No term was found." });
    }
    if !linear {
        return Ok(memory_by_degree(report, &terms, last));
    }
    let mut figure =
        Figure::new(Axis::counting(delay_title(report, "Delay"), 0, last), Axis::up_to("", 1.0));
    let inputs = report.inputs.len();
    let width = 0.8 / inputs as f64;
    let shade =
        |input: usize| palette::blend(palette::degree(1), PAPER, input as f64 / inputs as f64);
    // The frequencies of one delay are stacked, with the constant at the bottom.
    let (mut heights, mut whiskers, mut top) = (BTreeMap::new(), Vec::new(), 0f64);
    for Profile { input, memory, .. } in profiles.clone() {
        for (delay, &size) in memory.iter().enumerate() {
            let x = delay as f64 - 0.4 + width * (*input as f64 + 0.5);
            figure.marks.push(Mark::Bar(
                Area::column(x, width, [0.0, size]),
                palette::spread(shade(*input)),
            ));
            let text = described(&format!("Delay {delay}, from the fit of filters"), size, None);
            figure.tooltip(Area::column(x, width / 0.8, [0.0, f64::MAX]), text, None);
            top = top.max(size);
        }
    }
    terms.sort_by_key(|(_, term)| term.frequency > 0.0);
    for (index, term) in terms {
        let factor = term.factors[0];
        let x = f64::from(factor.delay) - 0.4 + width * (factor.input as f64 + 0.5);
        let height: &mut f64 = heights.entry(factor.slot()).or_default();
        let base = std::mem::replace(height, *height + term.capacity);
        let area = Area::column(x, width, [base, base + term.capacity]);
        figure.marks.push(Mark::Bar(area, shade(factor.input)));
        if term.frequency > 0.0 {
            figure.hatch(area);
        }
        let [low, high] = term.interval.unwrap_or([term.capacity; 2]).map(|end| base + end);
        whiskers.extend(
            (last <= 80 && low < high && base == 0.0).then_some(Mark::Whisker((x, low), (x, high))),
        );
        top = top.max(high);
        // The lowest term also answers for the space above the stack, so its region goes last.
        let region =
            Area::column(x, width / 0.8, if base == 0.0 { [0.0, f64::MAX] } else { area.y });
        figure.tooltip(region, described(&term.label, term.capacity, term.interval), Some(index));
    }
    figure.regions.reverse();
    figure.marks.extend(whiskers);
    figure.y = Axis::up_to("Capacity", top);
    if inputs > 1 {
        figure.legend = report
            .inputs
            .iter()
            .enumerate()
            .map(|(input, name)| (shade(input), name.clone()))
            .collect();
    } else if profiles.count() > 0 {
        figure.legend = vec![
            (shade(0), "Resolved".into()),
            (palette::spread(shade(0)), "Spread thinly".into()),
        ];
    }
    figure.marks.extend(time_scale(report, "Relaxes in about", (0.6 * last as f64, 0.9 * top)));
    Ok(figure)
}

fn time_scale(report: &Report, words: &str, place: Point) -> Option<Mark> {
    let steps = significant(report.relaxation.as_ref()?.steps, 2);
    Some(Mark::Note(place, format!("{words} {steps} steps")))
}

fn memory_by_degree(report: &Report, terms: &[(usize, &Term)], last: usize) -> Figure {
    let mut sums = BTreeMap::<_, f64>::new();
    for (_, term) in terms {
        let key = (term.product().degree(), term.frequency > 0.0, term.product().reach());
        *sums.entry(key).or_default() += term.capacity;
    }
    let mut figure = Figure::new(
        Axis::counting(delay_title(report, "Longest delay"), 0, last),
        Axis::up_to("", 1.0),
    );
    let mut heights = vec![0.0; last + 1];
    for ((degree, varies, delay), sum) in sums {
        let area = Area::column(delay as f64, 0.8, [heights[delay], heights[delay] + sum]);
        figure.marks.push(Mark::Bar(area, palette::degree(degree)));
        if varies {
            figure.hatch(area);
        }
        figure.tooltip(
            area,
            format!("Degree {degree}, longest delay {delay}\n{}", capacity(sum)),
            None,
        );
        figure.legend.push((palette::degree(degree), format!("Degree {degree}")));
        heights[delay] += sum;
    }
    figure.legend.dedup();
    Figure { y: Axis::up_to("Capacity", extent(heights)[1]), ..figure }
}

pub fn pairs(report: &Report, inputs: [usize; 2]) -> Result<Figure, &'static str> {
    let is_own = |profile: &&Profile| [profile.input; 2] == inputs && !profile.pairs.is_empty();
    if let Some(profile) = report.profiles.iter().flatten().find(is_own) {
        return Ok(spread_pairs(report, profile));
    }
    let ends = |term: &Term| [term.factors[0], term.factors[term.factors.len() - 1]];
    let cell = |term: &Term| {
        let [a, b] = ends(term);
        [[a, b], [b, a]]
            .into_iter()
            .find(|pair| pair.map(|f| f.input) == inputs)
            .map(|pair| pair.map(|f| f64::from(f.delay)))
    };
    let (terms, last) =
        visible(report, |term| term.product().degree() == 2 && cell(term).is_some());
    // A cell sums its frequencies, and stands for the largest of them.
    let mut cells: Vec<(usize, &Term, f64)> = Vec::new();
    for (index, term) in terms {
        match cells.iter_mut().find(|cell| cell.1.factors == term.factors) {
            Some(cell) => cell.2 += term.capacity,
            None => cells.push((index, term, term.capacity)),
        }
    }
    let largest =
        cells.iter().map(|cell| cell.2).reduce(f64::max).ok_or(if report.inputs.len() > 1 {
            "This pair has no term of degree 2."
        } else {
            "No term of degree 2 was found."
        })?;
    let titles = match report.inputs.len() {
        1 => ["Shorter delay", "Longer delay"].map(str::to_owned),
        _ => inputs.map(|input| format!("Delay of {}", report.inputs[input])),
    };
    let [x, y] = titles.map(|title| Axis::counting(title, 0, last));
    let mut figure = Figure { square: true, ..Figure::new(x, y) };
    let stride = last / 200 + 1;
    for column in (0..=last).step_by(stride).map(|delay| delay as f64 - 0.5) {
        let bottom = if inputs[0] == inputs[1] { column } else { -0.5 };
        let area = Area { x: [column, column + stride as f64], y: [bottom, last as f64 + 0.5] };
        figure.marks.push(Mark::Bar(area, EMPTY));
    }
    // The colours span two powers of ten.
    let colour = |value: f64| palette::heat(1.0 + (value / largest).log10() / 2.0);
    for (index, term, sum) in cells {
        let Some([x, y]) = cell(term) else { continue };
        let area = Area::column(x, 1.0, [y - 0.5, y + 0.5]);
        figure.marks.push(Mark::Bar(area, colour(sum)));
        let text = match sum > term.capacity {
            true => described(
                &format!("{}, all frequencies", term.product().label(&report.inputs)),
                sum,
                None,
            ),
            false => described(&term.label, sum, term.interval),
        };
        figure.tooltip(area, text, Some(index));
    }
    figure.legend = [0.01, 0.1, 1.0]
        .map(|share| (colour(share * largest), significant(share * largest, 2)))
        .into();
    Ok(figure)
}

/// The map of a degree 2 that is spread too thinly for single terms.
fn spread_pairs(report: &Report, Profile { pairs, cell, .. }: &Profile) -> Figure {
    let last = pairs.len() * cell - 1;
    let [x, y] = ["Shorter delay", "Longer delay"].map(|title| Axis::counting(title, 0, last));
    let mut figure = Figure { square: true, ..Figure::new(x, y) };
    let largest = extent(pairs.iter().flatten().copied())[1].max(1e-12);
    let colour = |value: f64| match value > 0.01 * largest {
        true => palette::heat(1.0 + (value / largest).log10() / 2.0),
        false => EMPTY,
    };
    let edges = |index: usize| [index, index + 1].map(|edge| (edge * cell) as f64 - 0.5);
    let delays = |index: usize| match cell {
        1 => index.to_string(),
        _ => format!("{} to {}", index * cell, (index + 1) * cell - 1),
    };
    for (longer, row) in pairs.iter().enumerate() {
        for (shorter, &size) in row.iter().enumerate() {
            let area = Area { x: edges(shorter), y: edges(longer) };
            figure.marks.push(Mark::Bar(area, colour(size)));
            let name = format!("Delays {} × {}", delays(shorter), delays(longer));
            figure.tooltip(area, described(&name, size, None), None);
        }
    }
    figure.marks.extend(time_scale(report, "τ ≈", (0.66 * last as f64, 0.08 * last as f64)));
    figure.legend = [0.0101, 0.1, 1.0]
        .map(|share| (colour(share * largest), significant(share * largest, 2)))
        .into();
    figure
}
