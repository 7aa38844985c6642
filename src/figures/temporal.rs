//! Charts of temporal capacity.

use super::axis::{Axis, Ticks};
use super::delays::{delay_title, profile, visible};
use super::figure::{Area, Figure, Mark, described};
use super::palette::{self, INK, NEUTRAL, PAPER};
use super::series::comparison;
use crate::basis::target::{Slot, Target};
use crate::numeric::stats::extent;
use crate::report::excerpt::Excerpt;
use crate::report::{Report, Temporal};
use crate::text::{capacity, significant};

const FREQUENCIES_SHOWN: usize = 5;
/// Steps in the phase plane's bright tail.
const TAIL: usize = 14;

fn frequency_name(temporal: &Temporal, frequency: f64) -> String {
    match temporal.steps_per_second {
        _ if frequency == 0.0 => "Constant".into(),
        Some(rate) => format!("{} Hz", significant(frequency * rate, 4)),
        None => format!("Period {}", significant(1.0 / frequency, 4)),
    }
}

/// The temporal memory functions: degree 1 by delay, for each of the strongest frequencies.
pub fn memory(report: &Report, temporal: &Temporal) -> Result<Figure, &'static str> {
    let (terms, last) = visible(report, |term| term.product().degree() == 1);
    let curves = temporal.by_frequency.iter().map(|share| {
        let chosen =
            terms.iter().map(|term| term.1).filter(|term| term.frequency == share.frequency);
        (share.frequency, profile(chosen, last))
    });
    let curves: Vec<_> = curves
        .filter(|curve| curve.1.iter().any(|point| point.1 > 0.0))
        .take(FREQUENCIES_SHOWN)
        .collect();
    let top = curves.iter().flat_map(|curve| &curve.1).map(|point| point.1).reduce(f64::max);
    let y = Axis::up_to("Capacity", top.ok_or("No linear memory was found.")?);
    let mut figure = Figure::new(Axis::counting(delay_title(report, "Delay"), 0, last), y);
    let mut shades = palette::FREQUENCIES.into_iter().cycle();
    for (frequency, points) in curves {
        let colour =
            if frequency == 0.0 { palette::degree(1) } else { shades.next().unwrap_or(INK) };
        figure.marks.push(Mark::Line(points, colour, 1.8));
        figure.legend.push((colour, frequency_name(temporal, frequency)));
        for &(index, term) in terms.iter().filter(|(_, term)| term.frequency == frequency) {
            let (x, reach) = (term.product().reach() as f64, 0.04 * figure.y.range[1]);
            figure.marks.push(Mark::Dot((x, term.capacity), colour));
            let area = Area::column(x, 0.9, [term.capacity - reach, term.capacity + reach]);
            figure.tooltip(area, described(&term.label, term.capacity, term.interval), Some(index));
        }
    }
    Ok(figure)
}

/// The cosine points up and the sine down. Dots are the terms kept, at their refined frequencies.
pub fn spectrum(
    report: &Report,
    temporal: &Temporal,
    excerpt: &Excerpt,
    term: usize,
) -> Result<Figure, &'static str> {
    let factors = &report.terms[term].factors;
    let bins = excerpt
        .spectra
        .iter()
        .find(|spectrum| spectrum.0 == *factors)
        .map(|spectrum| &spectrum.1[..]);
    let kept = report.terms.iter().filter(|term| term.factors == *factors);
    let kept: Vec<[f64; 3]> = kept
        .filter_map(|term| term.parts.map(|[cosine, sine]| [term.frequency, cosine, sine]))
        .collect();
    let bins = bins
        .or((!kept.is_empty()).then_some(&[]))
        .ok_or("Only the larger terms have a spectrum.")?;

    let (rate, unit) =
        temporal.steps_per_second.map_or((1.0, "cycles per step"), |rate| (rate, "Hz"));
    let place = |frequency: f64| (frequency * rate).log10();
    let top = 1.15 * extent(bins.iter().chain(&kept).flat_map(|bin| [bin[1], bin[2]]))[1];
    let x = Axis::new(
        format!("Frequency ({unit})"),
        [place(0.4 / report.samples as f64), place(0.55)],
        Ticks::Powers,
    );
    let mut figure = Figure::new(x, Axis::new("Capacity", [-top, top], Ticks::Unsigned));
    for (part, sign, name) in [(1, 1.0, "Cosine"), (2, -1.0, "Sine")] {
        let colour = palette::FREQUENCIES[part - 1];
        let stems = bins.iter().chain(&kept).map(|bin| {
            Mark::Line(vec![(place(bin[0]), 0.0), (place(bin[0]), sign * bin[part])], colour, 1.4)
        });
        figure
            .marks
            .extend(stems.chain(
                kept.iter().map(|bin| Mark::Dot((place(bin[0]), sign * bin[part]), colour)),
            ));
        figure.legend.push((
            colour,
            format!("{name} × {}", report.terms[term].product().label(&report.inputs)),
        ));
    }
    for &[frequency, cosine, sine] in kept.iter().chain(bins) {
        let text = format!(
            "{} {unit}\nCosine {}, sine {}",
            significant(frequency * rate, 5),
            capacity(cosine),
            capacity(sine)
        );
        figure.strip(place(frequency), 0.05, text);
    }
    Ok(figure)
}

/// The state that lost the most, and the part of it that depends on time alone.
pub fn removed(excerpt: &Excerpt) -> Result<Figure, &'static str> {
    let pairs = excerpt.recorded.iter().zip(&excerpt.states);
    let pairs = pairs.map(|(recorded, [kept, _])| {
        [recorded[..kept.len()].to_vec(), recorded.iter().zip(kept).map(|(a, b)| a - b).collect()]
    });
    let swing = |values: &[f64]| {
        extent(values.iter().copied())
            .into_iter()
            .rev()
            .reduce(|high, low| high - low)
            .unwrap_or(0.0)
    };
    let share = |[recorded, removed]: &[Vec<f64>; 2]| swing(removed) / swing(recorded);
    let most = pairs.filter(|pair| share(pair) > 0.0).max_by(|a, b| share(a).total_cmp(&share(b)));
    let [recorded, removed] = most.ok_or("The states have no free oscillation or drift.")?;
    Ok(comparison(excerpt, vec![("Recorded", recorded, None), ("Removed", removed, Some(INK))]))
}

pub fn readouts(report: &Report, temporal: &Temporal) -> Result<Figure, &'static str> {
    let readouts = &temporal.readouts;
    let last = readouts.last().ok_or("No delayed input varies in time.")?.delay;
    let top = extent(readouts.iter().flat_map(|readout| [readout.fixed, readout.varying]))[1];
    let mut figure = Figure::new(
        Axis::counting(delay_title(report, "Delay"), 0, last.max(5)),
        Axis::up_to("Share recovered", top),
    );
    let (width, colours) =
        (0.4 / report.inputs.len() as f64, [palette::degree(1), palette::FREQUENCIES[0]]);
    for readout in readouts {
        let x = readout.delay as f64 - 0.4 + width * (2 * readout.input + 1) as f64;
        for (side, value, colour) in
            [(-0.5, readout.fixed, colours[0]), (0.5, readout.varying, colours[1])]
        {
            figure
                .marks
                .push(Mark::Bar(Area::column(x + side * width, width, [0.0, value]), colour));
        }
        let target = Target::power(Slot { delay: readout.delay as i32, input: readout.input }, 1)
            .label(&report.inputs);
        figure.strip(
            x,
            2.5 * width,
            format!("{target}\nFixed {:.3}, time-varying {:.3}", readout.fixed, readout.varying),
        );
    }
    figure.legend = colours
        .into_iter()
        .zip(["Fixed weights", "Time-varying weights"].map(String::from))
        .collect();
    Ok(figure)
}

pub fn recovery(temporal: &Temporal, excerpt: &Excerpt) -> Result<Figure, &'static str> {
    let (index, [target, fixed, varying]) =
        excerpt.recovery.first().cloned().ok_or("No delayed input varies in time.")?;
    let name = format!("Input at delay {}", temporal.readouts[index].delay);
    let readouts = [
        ("Fixed", fixed, Some(palette::degree(1))),
        ("Time-varying", varying, Some(palette::FREQUENCIES[0])),
    ];
    Ok(comparison(excerpt, [(&name[..], target, None)].into_iter().chain(readouts).collect()))
}

/// The first two states against one another, with a point that moves on with each frame.
pub fn phase_plane(
    report: &Report,
    excerpt: &Excerpt,
    frame: usize,
) -> Result<Figure, &'static str> {
    // With virtual nodes, the second state proper comes after all those of the first.
    let hold = report.settings.hold.unwrap_or(1) as usize;
    let (recorded, none) = (&excerpt.recorded, "This needs two states.");
    let nodes = [recorded.get(..hold).ok_or(none)?, recorded.get(hold..2 * hold).ok_or(none)?];
    let point = |row: usize| (nodes[0][row % hold][row / hold], nodes[1][row % hold][row / hold]);
    let points: Vec<_> = (0..recorded[0].len()).map(point).collect();
    let axis = |state: usize, [low, high]: [f64; 2]| {
        let name = report.states[state * hold].trim_end_matches("#1");
        Axis::new(name, [low - 0.06 * (high - low), high + 0.06 * (high - low)], Ticks::Round)
    };
    let (x, y) =
        (axis(0, extent(points.iter().map(|p| p.0))), axis(1, extent(points.iter().map(|p| p.1))));
    let mut figure = Figure { square: true, ..Figure::new(x, y) };
    let now = frame % points.len();
    let tail = Mark::Line(points[now.saturating_sub(TAIL)..=now].to_vec(), palette::degree(1), 2.4);
    let head = Mark::Dot(points[now], INK);
    figure.marks.extend([
        Mark::Line(points, palette::blend(NEUTRAL, PAPER, 0.45), 1.0),
        tail,
        head,
    ]);
    Ok(figure)
}
