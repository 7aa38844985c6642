//! Stacked capacities under the rank line.

use super::Places;
use super::layers::Layer;
use crate::figures::axis::Axis;
use crate::figures::figure::{Figure, Mark, Sign};
use crate::figures::palette::{self, EMPTY, RANK};
use crate::numeric::stats::extent;
use crate::report::split::TOO_FINE;
use crate::study::bars::{Bar, Subject};
use crate::study::file::FILES;
use crate::study::measure::Measure;
use crate::text::{capacity, significant};

pub(super) fn stacks(places: &Places, subject: Subject, layers: Vec<Layer>) -> Figure {
    let bars = &places.sweep.bars;
    let ranks: Vec<f64> = bars.iter().map(|bar| bar.mean(subject, |run| run.rank as f64)).collect();
    let whole = |bar: &Bar| Measure::Whole.of(bar).filter(|_| subject == Subject::States);
    let totals = bars
        .iter()
        .flat_map(|bar| [bar.total(subject), whole(bar).map(|whole| (whole.0, None))])
        .flatten();
    let highest = extent(totals.map(|(total, ends)| ends.map_or(total, |ends| ends[1])))[1];
    // A rank far above every bar would flatten them all; the tooltips still give it.
    let ceiling = extent(ranks.iter().copied())[1];
    let shows_rank = ceiling < 4.0 * highest || highest < 0.05;
    let top = if shows_rank { highest.max(ceiling).max(1.0) } else { highest };
    let title =
        if shows_rank { "Capacity".into() } else { format!("Capacity, of up to {ceiling:.0}") };
    let mut figure = places.figure(Axis::up_to(&title, top));

    let width = 0.84 / places.series.len() as f64;
    let (mut wholes, mut has_fine_terms) = (Vec::new(), false);
    for (index, bar, place, series) in places.bars() {
        let position = place - 0.42 + width * (series as f64 + 0.5);
        let (area, total) =
            (|values| places.area(position, 0.94 * width, values), bar.total(subject));
        if places.signs(index).contains(&Sign::Open) {
            figure.marks.push(Mark::Highlight(places.area(
                position,
                width / 0.84,
                [0.0, 1.06 * top],
            )));
        }
        let mut about = places.described(bar, "Resolved", total);
        let Some((total, ends)) = total else {
            figure.marks.push(match bar.failures.is_empty() {
                true => Mark::Bar(area([0.0, 0.02 * top]), EMPTY),
                false => Mark::Note(places.point(position, 0.04 * top), "×".into()),
            });
            wholes.push((position, about, index));
            continue;
        };
        if let Some((value, Some(ends))) = whole(bar) {
            about += &format!("\nWhole {} ({})", capacity(value), ends.map(capacity).join(" to "));
        }
        about += &format!("\nRank {}", significant(ranks[index], 3));
        let mut base = 0.0;
        for layer in layers.iter().filter(|layer| layer.heights[index][0] > 0.0) {
            let [height, varying] = layer.heights[index];
            let values = [base, base + height];
            figure.marks.push(Mark::Bar(area(values), layer.colour));
            figure.marks.extend(
                (!layer.tag.is_empty())
                    .then(|| Mark::Inscription(area(values), layer.tag.clone(), layer.colour)),
            );
            figure.hatch(area([values[1] - varying, values[1]]));
            figure.tooltip(
                area(values),
                format!("{about}\n{}: {}", layer.name, capacity(height)),
                Some(index),
            );
            base += height;
        }
        // The whisker is the whole capacity's, since that is what sets one bar above another.
        let (total, ends) = whole(bar).unwrap_or((total, ends));
        if total - base > 0.002 * top {
            figure.marks.push(Mark::Bar(area([base, total]), palette::TOO_FINE));
            has_fine_terms = true;
        }
        if let Some([low, high]) = ends.filter(|ends| ends[1] - ends[0] > 0.01 * top) {
            figure
                .marks
                .push(Mark::Whisker(places.point(position, low), places.point(position, high)));
        }
        if shows_rank {
            let reach = if places.series.len() > 1 { width / 2.0 } else { 0.5 };
            let ends = [-reach, reach].map(|side| places.point(position + side, ranks[index]));
            figure.marks.push(Mark::Line(ends.into(), RANK, 2.0));
        }
        if !places.sweep.parameters.is_empty() || places.sweep.axis == FILES {
            let signs = places.signs(index).into_iter().filter(|&sign| sign == Sign::Doubtful);
            figure.marks.push(Mark::Signs(places.point(position, 1.02 * top), signs.collect()));
        }
        if let Some(name) = bar.series.as_ref().filter(|_| places.series.len() > 1) {
            let end = ends.map_or(total, |ends| ends[1]);
            figure.marks.push(Mark::Note(
                places.point(position, end + 0.035 * top),
                name.split(' ').take(1).collect(),
            ));
        }
        wholes.push((position, about, index));
    }
    for (position, about, index) in wholes {
        figure.tooltip(places.area(position, width / 0.84, [0.0, 1.06 * top]), about, Some(index));
    }
    let visible = layers.into_iter().filter(|layer| layer.highest() > 0.002 * top);
    figure.legend = visible.map(|layer| (layer.colour, layer.name)).collect();
    figure.legend.extend(has_fine_terms.then(|| (palette::TOO_FINE, TOO_FINE.into())));
    figure.legend.extend((shows_rank && ceiling > 0.0).then(|| (RANK, "Rank".into())));
    figure
}
