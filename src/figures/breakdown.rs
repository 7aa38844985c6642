//! Where the capacity lies: by degree and by input.

use super::axis::{Axis, Ticks};
use super::figure::{Area, Figure, Mark, described};
use super::palette::{self, Colour, EMPTY, INK, NEUTRAL, PAPER};
use crate::numeric::stats::extent;
use crate::numeric::stats::falling;
use crate::report::split::TOO_FINE;
use crate::report::{Report, Rest};
use crate::text::capacity;

const NAMED_DEGREES: usize = 5;

pub fn total(report: &Report) -> Figure {
    let rank = report.rank as f64;
    let end = report.total_interval.map_or(report.total, |interval| interval[1]).max(rank);
    let title = format!("Capacity, against the rank of {}", report.rank);
    let mut figure = Figure::new(
        Axis::new(title, [0.0, end], Ticks::Round),
        Axis::new("", [0.0, 1.0], Ticks::Named(Vec::new())),
    );
    let plain = |name: &str, colour, value| Share {
        name: name.into(),
        colour,
        value,
        varying: 0.0,
        spread: 0.0,
        interval: None,
    };
    let mut shares: Vec<_> = by_degree(report).filter(|share| share.value > 0.0).collect();
    // Many degrees would crowd the legend, and the higher ones are thin.
    if let Some(first) =
        shares.get(NAMED_DEGREES..).filter(|higher| higher.len() > 1).map(|h| h[0].name.clone())
    {
        let higher = shares.split_off(NAMED_DEGREES);
        let sum = |part: fn(&Share) -> f64| higher.iter().map(part).sum();
        let together =
            plain(&format!("{first} and up"), higher[0].colour, sum(|share| share.value));
        shares.push(Share {
            varying: sum(|share| share.varying),
            spread: sum(|share| share.spread),
            ..together
        });
    }
    let cause = |rest: &Rest| plain(rest.cause.name(), palette::cause(rest.cause), rest.amount);
    let rest = match report.best() {
        Some(_) => [plain(TOO_FINE, palette::TOO_FINE, report.too_fine())]
            .into_iter()
            .chain(report.causes().iter().map(cause))
            .collect(),
        None => vec![plain("Unexplained", EMPTY, report.unexplained)],
    };
    shares.extend(rest.into_iter().filter(|share| share.value > 5e-4 * rank));

    let pale = shares
        .iter()
        .find(|share| share.spread > 0.02 * rank)
        .map(|share| palette::spread(share.colour));
    let mut start = 0.0;
    for share in shares {
        let area = Area { x: [start, start + share.value], y: [0.26, 1.0] };
        share.draw(&mut figure, area);
        let edge = area.x[1] - share.spread;
        let (x, behind) = match 2.0 * share.spread > share.value {
            true => ([edge, area.x[1]], palette::spread(share.colour)),
            false => ([area.x[0], edge], share.colour),
        };
        figure.marks.push(Mark::Inscription(
            Area { x, ..area },
            format!("{:.2}", share.value),
            behind,
        ));
        figure.tooltip(area, share.described(), None);
        figure.legend.push((share.colour, share.name));
        start += share.value;
    }
    figure.legend.extend(pale.map(|colour| (colour, "Paler: spread over many delays".into())));
    figure.marks.push(Mark::Line(vec![(rank, 0.0), (rank, 1.0)], INK, 2.0));
    let (name, value, interval) = match report.best() {
        Some(whole) => ("Whole capacity", whole.total, Some(whole.interval)),
        None => ("Resolved total", report.total, report.total_interval),
    };
    if let Some([low, high]) = interval {
        figure.marks.push(Mark::Whisker((low, 0.13), (high, 0.13)));
        figure.tooltip(
            Area { x: [0.0, end], y: [0.0, 0.26] },
            described(name, value, interval),
            None,
        );
    }
    figure
}

struct Share {
    name: String,
    colour: Colour,
    value: f64,
    varying: f64,
    /// The part of the `value` that no single terms resolve.
    spread: f64,
    interval: Option<[f64; 2]>,
}

impl Share {
    fn draw(&self, figure: &mut Figure, area: Area) {
        figure.marks.push(Mark::Bar(area, self.colour));
        let resolved = area.x[1] - self.spread;
        if self.spread > 0.0 {
            let thin = Area { x: [resolved, area.x[1]], ..area };
            figure.marks.push(Mark::Bar(thin, palette::spread(self.colour)));
        }
        figure.hatch(Area { x: [resolved - self.varying, resolved], ..area });
    }

    fn described(&self) -> String {
        let varying = (self.varying > 0.0)
            .then(|| format!("\n{} of it time-varying", capacity(self.varying)));
        let spread = (self.spread > 5e-4)
            .then(|| format!("\n{} of it spread over many delays", capacity(self.spread)));
        described(&self.name, self.value, self.interval)
            + &varying.unwrap_or_default()
            + &spread.unwrap_or_default()
    }
}

fn by_degree(report: &Report) -> impl Iterator<Item = Share> {
    report.by_degree.iter().map(|share| Share {
        name: format!("Degree {}", share.degree),
        colour: palette::degree(share.degree),
        value: share.best(),
        varying: share.varying.unwrap_or(0.0),
        spread: (share.best() - share.capacity).max(0.0),
        interval: share.whole.map(|whole| whole.interval).or(share.interval),
    })
}

pub fn degrees(report: &Report) -> Figure {
    lanes(by_degree(report).collect())
}

pub fn inputs(report: &Report) -> Figure {
    // Of many, the largest are shown, in their order.
    let mut shown =
        falling(&report.by_input.iter().map(|share| share.capacity).collect::<Vec<_>>());
    shown.truncate(12);
    shown.sort_unstable();
    let shares = shown.into_iter().map(|at| &report.by_input[at]).map(|share| {
        let names: Vec<&str> =
            share.inputs.iter().map(|&input| report.inputs[input].as_str()).collect();
        let colour = if names.len() == 1 { NEUTRAL } else { palette::blend(NEUTRAL, PAPER, 0.45) };
        let waves = report
            .terms
            .iter()
            .filter(|term| term.frequency > 0.0 && term.product().inputs() == share.inputs);
        let varying = waves.map(|term| term.capacity).sum();
        Share {
            name: names.join(" × "),
            colour,
            value: share.capacity,
            varying,
            spread: 0.0,
            interval: share.interval,
        }
    });
    lanes(shares.collect())
}

fn lanes(shares: Vec<Share>) -> Figure {
    let top = extent(
        shares.iter().map(|share| share.interval.map_or(share.value, |interval| interval[1])),
    )[1];
    let mut figure = Figure::new(
        Axis::up_to("Capacity", top),
        Axis::lanes(shares.iter().map(|share| share.name.clone())),
    );
    for (lane, share) in shares.into_iter().enumerate() {
        share.draw(&mut figure, Area::lane(lane, 0.66, [0.0, share.value]));
        figure.marks.extend(
            share
                .interval
                .map(|[low, high]| Mark::Whisker((low, -(lane as f64)), (high, -(lane as f64)))),
        );
        figure.tooltip(Area::lane(lane, 1.0, figure.x.range), share.described(), None);
    }
    figure
}

/// A lane for each name, with a grey bar for the first of its two values and a blue one for the
/// second. `None` if there are no rows.
pub fn paired(title: &str, sides: [&str; 2], rows: Vec<(String, [f64; 2])>) -> Option<Figure> {
    let top = rows.iter().flat_map(|row| row.1).reduce(f64::max)?;
    let mut figure =
        Figure::new(Axis::up_to(title, top), Axis::lanes(rows.iter().map(|row| row.0.clone())));
    let colours = [NEUTRAL, palette::line(0)];
    for (lane, (name, values)) in rows.iter().enumerate() {
        let (middle, mut text) = (-(lane as f64), name.clone());
        for (side, edge) in [0.38, -0.38].into_iter().enumerate() {
            let area = Area { x: [0.0, values[side]], y: [middle, middle + edge] };
            figure.marks.push(Mark::Bar(area, colours[side]));
            text += &format!("\n{}: {}", sides[side], capacity(values[side]));
        }
        figure.tooltip(Area::lane(lane, 1.0, figure.x.range), text, None);
    }
    figure.legend = colours.into_iter().zip(sides.map(String::from)).collect();
    Some(figure)
}
