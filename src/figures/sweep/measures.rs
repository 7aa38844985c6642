//! One figure of each point of a study, against one parameter or as a heat map against two.

use super::Places;
use crate::figures::axis::{Axis, Ticks};
use crate::figures::figure::{Area, Figure, Mark, Point, Sign};
use crate::figures::labels::distinct;
use crate::figures::palette::{self, Colour, EMPTY};
use crate::naming::dimension::Dimension;
use crate::numeric::stats::{extent, mean};
use crate::study::bars::Estimate;
use crate::study::grid::Grid;
use crate::study::measure::Measure;
use crate::study::ranking::Ranking;

/// Beyond this many, lines could not be told apart.
const MOST_LINES: usize = 10;
/// Beyond an NRMSE of 1 a readout is useless, by however much.
const WORST: f64 = 1.5;

/// Where a parameter's levels lie, and the edges of their cells.
struct Ruler {
    centres: Vec<f64>,
    edges: Vec<f64>,
    is_logarithmic: bool,
}

impl Ruler {
    fn of(dimension: &Dimension) -> Self {
        let numbers: Vec<f64> = dimension.levels.iter().map(|level| level.number).collect();
        let logarithms: Vec<f64> = numbers.iter().map(|x| x.log10()).collect();
        let unevenness = |places: &[f64]| {
            let [least, most] = extent(places.windows(2).map(|pair| pair[1] - pair[0]));
            most / least
        };
        let [low, high] = extent(numbers.iter().copied());
        let is_logarithmic = dimension.is_numeric
            && low > 0.0
            && high >= 30.0 * low
            && unevenness(&logarithms) < unevenness(&numbers);
        let centres = if is_logarithmic { logarithms } else { numbers };
        let mut edges: Vec<f64> =
            centres.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
        let (first, last) = (centres.first().unwrap_or(&0.0), centres.last().unwrap_or(&0.0));
        let ends = [
            edges.first().map_or(first - 0.5, |edge| 2.0 * first - edge),
            edges.last().map_or(last + 0.5, |edge| 2.0 * last - edge),
        ];
        edges.insert(0, ends[0]);
        edges.push(ends[1]);
        Self { centres, edges, is_logarithmic }
    }

    fn cell(&self, level: usize) -> [f64; 2] {
        [self.edges[level], self.edges[level + 1]]
    }

    /// With a tick at each level.
    fn axis(&self, dimension: &Dimension) -> Axis {
        let signed =
            |text: &str| if dimension.is_numeric { text.replace('-', "−") } else { text.into() };
        let texts: Vec<String> = dimension.levels.iter().map(|level| signed(&level.text)).collect();
        let ticks = self.centres.iter().copied().zip(distinct(&texts, 14)).collect();
        Axis::new(dimension.title(), extent(self.edges.iter().copied()), Ticks::Spots(ticks))
    }
}

struct Points<'a> {
    places: &'a Places<'a>,
    grid: Grid<'a>,
    names: Vec<String>,
    measure: Measure,
    estimates: Vec<Option<Estimate>>,
    ranking: Option<Ranking>,
}

impl<'a> Points<'a> {
    fn of(places: &'a Places, measure: Measure) -> Self {
        let sweep = places.sweep;
        let estimates = sweep.bars.iter().map(|bar| measure.of(bar)).collect();
        let grid = Grid::of(sweep);
        Self {
            places,
            names: grid.names(),
            grid,
            measure,
            estimates,
            ranking: Ranking::of(sweep, measure),
        }
    }

    fn standing(&self, point: usize) -> Option<(Sign, &'static str)> {
        let ranking = self.ranking.as_ref()?;
        let tie =
            ranking.ties.contains(&point).then_some((Sign::Tied, "Cannot be told from the best"));
        (ranking.best == point).then_some((Sign::Best, "The best")).or(tie)
    }

    fn signs(&self, point: usize) -> Vec<Sign> {
        let mut signs = self.places.signs(point);
        signs.extend(self.standing(point).map(|standing| standing.0));
        signs
    }

    /// A dot with its signs and its whisker. `place` gives the position of a value.
    fn marks(&self, point: usize, colour: Colour, place: impl Fn(f64) -> Point) -> Vec<Mark> {
        let Some((value, ends)) = self.estimates[point] else { return Vec::new() };
        let signs = Mark::Signs(place(value), [self.signs(point), vec![Sign::Dotted]].concat());
        let whisker = ends.map(|[low, high]| Mark::Whisker(place(low), place(high)));
        [signs].into_iter().chain(whisker).chain([Mark::Dot(place(value), colour)]).collect()
    }

    fn tooltip(&self, figure: &mut Figure, area: Area, point: usize) {
        let bar = &self.places.sweep.bars[point];
        let mut text = self.places.described_as(
            self.names[point].clone(),
            bar,
            &self.measure.title(),
            self.estimates[point],
        );
        text.extend(self.standing(point).map(|standing| format!("\n{}", standing.1)));
        figure.tooltip(area, text, Some(point));
    }

    fn shown(&self, value: f64) -> f64 {
        if self.measure == Measure::Nrmse { value.min(WORST) } else { value }
    }

    fn values(&self) -> Axis {
        let ends = self
            .estimates
            .iter()
            .flatten()
            .flat_map(|(value, ends)| ends.iter().flatten().chain([value]));
        let [low, high] = extent(ends.map(|&end| self.shown(end)));
        let margin = 0.09 * (high - low).max(0.01);
        Axis::round(self.measure.title(), [low - margin, high + margin])
    }
}

pub(super) fn curves(places: &Places, measure: Measure, x: Option<usize>) -> Figure {
    let points = Points::of(places, measure);
    let Some((x, dimension)) = x.and_then(|x| Some((x, points.grid.dimensions.get(x)?))) else {
        return by_name(&points);
    };
    let (ruler, layers) = (Ruler::of(dimension), points.grid.layers(&[x]));
    let mut axis = ruler.axis(dimension);
    if dimension.is_numeric && dimension.varies() {
        let [low, high] = extent(ruler.centres.iter().copied());
        let ticks = if ruler.is_logarithmic { axis.ticks } else { Ticks::Round };
        axis =
            Axis::new(axis.title, [low - 0.07 * (high - low), high + 0.07 * (high - low)], ticks);
    }
    let mut figure = Figure::new(axis, points.values());
    let reach = [&figure.x, &figure.y].map(|axis| 0.035 * (axis.range[1] - axis.range[0]));
    let (mut dots, mut strips) = (Vec::new(), Vec::new());
    for (index, (name, members)) in layers.iter().enumerate() {
        let is_line = layers.len() <= MOST_LINES;
        let (colour, mut line) = (palette::degree(if is_line { index + 1 } else { 1 }), Vec::new());
        for alike in members.chunk_by(|&a, &b| dimension.places[a] == dimension.places[b]) {
            let level = dimension.places[alike[0]].unwrap_or(0);
            // Points that share a name stand side by side.
            let shift = if dimension.is_numeric {
                0.0
            } else {
                0.5 * ((index as f64 + 0.5) / layers.len() as f64 - 0.5)
            };
            let (at, mut values) = (ruler.centres[level] + shift, Vec::new());
            for &point in alike {
                strips.push((Area { x: ruler.cell(level), y: figure.y.range }, point));
                let Some((value, _)) = points.estimates[point] else {
                    dots.extend(
                        (!places.sweep.bars[point].failures.is_empty())
                            .then(|| Mark::Note((at, figure.y.at(0.04)), "×".into())),
                    );
                    continue;
                };
                dots.extend(points.marks(point, colour, |value| (at, value)));
                let height = points.shown(value);
                points.tooltip(
                    &mut figure,
                    Area::column(at, reach[0], [height - reach[1], height + reach[1]]),
                    point,
                );
                values.push(value);
            }
            line.extend((!values.is_empty()).then(|| (at, mean(&values))));
        }
        figure
            .marks
            .extend((is_line && dimension.is_numeric).then_some(Mark::Line(line, colour, 1.6)));
        figure.legend.extend((is_line && !name.is_empty()).then(|| (colour, name.clone())));
    }
    figure.marks.extend(dots);
    if layers.len() == 1 {
        strips.into_iter().for_each(|(area, point)| points.tooltip(&mut figure, area, point));
    }
    figure
}

pub(super) fn scatter(places: &Places, measure: Measure, against: Measure) -> Figure {
    let [points, others] = [measure, against].map(|own| Points::of(places, own));
    let mut figure = Figure::new(others.values(), points.values());
    let reach = [&figure.x, &figure.y].map(|axis| 0.035 * (axis.range[1] - axis.range[0]));
    for (point, pair) in points.estimates.iter().zip(&others.estimates).enumerate() {
        let (&Some((y, _)), &Some((x, ends))) = pair else { continue };
        let (y, at) = (points.shown(y), others.shown(x));
        figure.marks.extend(ends.map(|[low, high]| Mark::Whisker((low, y), (high, y))));
        figure.marks.extend(points.marks(point, palette::line(0), |value| (at, value)));
        points.tooltip(
            &mut figure,
            Area::column(at, reach[0], [y - reach[1], y + reach[1]]),
            point,
        );
        if let Some(region) = figure.regions.last_mut() {
            region.text += &format!("\n{} {}", against.title(), crate::text::capacity(x));
        }
    }
    figure
}

fn by_name(points: &Points) -> Figure {
    let labels = points.places.sweep.bars.iter().map(|bar| bar.label.clone());
    let mut figure = Figure::new(points.values(), Axis::lanes(labels));
    for point in 0..points.estimates.len() {
        figure
            .marks
            .extend(points.marks(point, palette::line(0), |value| (value, -(point as f64))));
        let area = Area::lane(point, 1.0, figure.x.range);
        points.tooltip(&mut figure, area, point);
    }
    figure
}

pub(super) fn map(places: &Places, measure: Measure, axes: [usize; 2], layer: usize) -> Figure {
    let points = Points::of(places, measure);
    let [Some(x), Some(y)] = axes.map(|index| points.grid.dimensions.get(index)) else {
        return by_name(&points);
    };
    let (rulers, layers) = ([x, y].map(Ruler::of), points.grid.layers(&axes));
    let mut figure = Figure::new(rulers[0].axis(x), rulers[1].axis(y));
    // All layers share the scale.
    let [low, high] =
        extent(points.estimates.iter().flatten().map(|estimate| points.shown(estimate.0)));
    let margin = (0.01 - (high - low)).max(0.0) / 2.0;
    figure.scale =
        Some((Axis::round(measure.title(), [low - margin, high + margin]), palette::line(0)));
    let Some((name, members)) = layers.get(layer).or(layers.first()) else { return figure };
    figure.x.title.extend((!name.is_empty()).then(|| format!(", at {name}")));
    for alike in members.chunk_by(|&a, &b| points.grid.spot(a, &axes) == points.grid.spot(b, &axes))
    {
        let [across, up] =
            [0, 1].map(|side| rulers[side].cell([x, y][side].places[alike[0]].unwrap_or(0)));
        // Points with the same values share their cell.
        let edge =
            |strip: usize| across[0] + (across[1] - across[0]) * strip as f64 / alike.len() as f64;
        for (strip, &point) in alike.iter().enumerate() {
            let area = Area { x: [edge(strip), edge(strip + 1)], y: up };
            match points.estimates[point] {
                Some((value, _)) => figure.marks.push(Mark::Cell(area, value, points.signs(point))),
                None if places.sweep.bars[point].failures.is_empty() => {
                    figure.marks.push(Mark::Bar(area, EMPTY))
                }
                None => figure.marks.push(Mark::Note(
                    (area.x[0].midpoint(area.x[1]), up[0].midpoint(up[1])),
                    "×".into(),
                )),
            }
            points.tooltip(&mut figure, area, point);
        }
    }
    figure
}
