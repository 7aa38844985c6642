//! Charts of a system without memory: which pairs of inputs interact, and a channel's response to two of them.

use super::axis::{Axis, Ticks};
use super::figure::{Area, Figure, Mark, described};
use super::palette::{self, EMPTY};
use crate::basis::polynomials::Polynomials;
use crate::numeric::stats::{extent, falling};
use crate::report::Report;
use crate::text::{shortened, significant};

/// Cells along each side of a surface.
const CELLS: usize = 28;

/// The capacity of the terms that involve exactly one input, on the diagonal, or exactly two.
pub fn interactions(report: &Report) -> Result<Figure, &'static str> {
    let count = report.inputs.len();
    let shares = report
        .by_input
        .iter()
        .filter(|share| matches!(share.inputs.len(), 1 | 2) && share.capacity > 0.0);
    let largest =
        shares.clone().map(|share| share.capacity).reduce(f64::max).ok_or("No term was found.")?;
    let axis = || Axis::counting("Input", 1, count);
    let mut figure = Figure { square: true, ..Figure::new(axis(), axis()) };
    for column in (1..=count).map(|input| input as f64) {
        figure
            .marks
            .push(Mark::Bar(Area::column(column, 1.0, [column - 0.5, count as f64 + 0.5]), EMPTY));
    }
    // The colours span two powers of ten.
    let colour = |value: f64| palette::heat(1.0 + (value / largest).log10() / 2.0);
    for share in shares {
        let [x, y] =
            [share.inputs[0], share.inputs[share.inputs.len() - 1]].map(|input| input as f64 + 1.0);
        let area = Area::column(x, 1.0, [y - 0.5, y + 0.5]);
        let names: Vec<&str> =
            share.inputs.iter().map(|&input| &report.inputs[input][..]).collect();
        figure.marks.push(Mark::Bar(area, colour(share.capacity)));
        figure.tooltip(area, described(&names.join(" × "), share.capacity, share.interval), None);
    }
    figure.legend = [0.01, 0.1, 1.0]
        .map(|share| (colour(share * largest), significant(share * largest, 2)))
        .into();
    Ok(figure)
}

/// A state's expansion in the two inputs that matter most to it, averaged over the others.
pub fn response(report: &Report, state: usize) -> Result<Figure, &'static str> {
    let terms = report.terms.iter().filter_map(|term| Some((term, *term.coefficients.get(state)?)));
    let mut weights = vec![0.0; report.inputs.len()];
    for (term, coefficient) in terms.clone() {
        term.factors.iter().for_each(|factor| weights[factor.input] += coefficient * coefficient);
    }
    let order = falling(&weights);
    let mut inputs: [usize; 2] =
        order.get(..2).and_then(|two| two.try_into().ok()).ok_or("This takes two inputs.")?;
    (weights[inputs[0]] > 0.0)
        .then_some(())
        .ok_or("This comes with a finished result that has terms.")?;
    inputs.sort_unstable();
    let profiles = inputs.map(|input| &report.input_profiles[input]);
    let ranges = profiles.map(|profile| extent(profile.histogram.iter().flat_map(|bin| bin.range)));
    let at = |side: usize, cells: f64| {
        ranges[side][0] + (ranges[side][1] - ranges[side][0]) * cells / CELLS as f64
    };
    let tables = [0, 1].map(|side| {
        let places: Vec<f64> = (0..CELLS).map(|cell| at(side, cell as f64 + 0.5)).collect();
        Polynomials::from_recurrence(&places, profiles[side].polynomials.clone(), false).values
    });
    let value = |cell: [usize; 2]| {
        let parts = terms.clone().filter_map(|(term, coefficient)| {
            let factors = term.factors.iter().map(|factor| {
                let side = inputs.iter().position(|&input| input == factor.input)?;
                Some(f64::from(tables[side].get(factor.degree - 1)?[cell[side]]))
            });
            factors.product::<Option<f64>>().map(|product| coefficient * product)
        });
        report.channels[state].constant + parts.sum::<f64>()
    };
    let cells: Vec<([usize; 2], f64)> = (0..CELLS * CELLS)
        .map(|at| [at / CELLS, at % CELLS])
        .map(|cell| (cell, value(cell)))
        .collect();
    let [low, high] = extent(cells.iter().map(|cell| cell.1));
    ((high - low).is_finite() && high > low)
        .then_some(())
        .ok_or("This state's terms all need more than two inputs.")?;
    let [x, y] = [0, 1]
        .map(|side| Axis::new(shortened(&report.inputs[inputs[side]]), ranges[side], Ticks::Round));
    let mut figure = Figure { square: true, ..Figure::new(x, y) };
    let colour = |value: f64| palette::heat((value - low) / (high - low));
    for (cell, value) in cells {
        let [x, y] = [0, 1].map(|side| [0.0, 1.0].map(|end| at(side, cell[side] as f64 + end)));
        figure.marks.push(Mark::Bar(Area { x, y }, colour(value)));
        figure.tooltip(
            Area { x, y },
            format!("{}\n{}", shortened(&report.states[state]), significant(value, 3)),
            None,
        );
    }
    figure.legend =
        [low, low.midpoint(high), high].map(|value| (colour(value), significant(value, 2))).into();
    Ok(figure)
}
