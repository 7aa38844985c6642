//! Where a study's points lie among its parameters.

use super::bars::{Bar, Bars};
use crate::naming::dimension::Dimension;
use crate::text::{listed, shortened};
use std::collections::HashSet;

pub struct Grid<'a> {
    pub sweep: &'a Bars,
    pub dimensions: Vec<Dimension>,
}

impl<'a> Grid<'a> {
    pub fn of(sweep: &'a Bars) -> Self {
        let rows: Vec<_> = sweep.bars.iter().map(|bar| &bar.values[..]).collect();
        Self { sweep, dimensions: Dimension::all(&sweep.parameters, &rows) }
    }

    pub fn varied(&self) -> Vec<usize> {
        (0..self.dimensions.len()).filter(|&index| self.dimensions[index].varies()).collect()
    }

    /// A point's levels of some parameters.
    pub fn spot(&self, point: usize, among: &[usize]) -> Vec<Option<usize>> {
        among.iter().map(|&index| self.dimensions[index].places[point]).collect()
    }

    fn spots(&self, among: &[usize]) -> usize {
        (0..self.sweep.bars.len())
            .map(|point| self.spot(point, among))
            .collect::<HashSet<_>>()
            .len()
    }

    /// A point's values of some parameters, in words.
    pub fn worded(&self, point: usize, among: &[usize]) -> String {
        let each = among.iter().map(|&index| &self.dimensions[index]);
        each.filter_map(|d| Some(d.worded(d.level(point)?))).collect::<Vec<_>>().join(", ")
    }

    /// Each point by its values, and by its label where those do not tell it from the others.
    pub fn names(&self) -> Vec<String> {
        let varied = self.varied();
        let words: Vec<_> =
            (0..self.sweep.bars.len()).map(|point| self.worded(point, &varied)).collect();
        let name = |(own, bar): (&String, &Bar)| match words
            .iter()
            .filter(|other| *other == own)
            .count()
        {
            _ if own.is_empty() => bar.label.clone(),
            1 => own.clone(),
            _ => format!("{own} ({})", bar.label),
        };
        words.iter().zip(&self.sweep.bars).map(name).collect()
    }

    /// The parameters that vary, and each point's bare values of them, if those tell all the points apart.
    pub fn brief(&self) -> Option<(String, Vec<String>)> {
        let (varied, points) = (self.varied(), self.sweep.bars.len());
        let each = || varied.iter().map(|&index| &self.dimensions[index]);
        let values = |point: usize| {
            let texts: Vec<_> =
                each().map(|d| Some(&d.level(point)?.text[..])).collect::<Option<_>>()?;
            Some(texts.join(", "))
        };
        let is_telling = each().any(|d| d.is_numeric) && self.spots(&varied) == points;
        let title = each().map(Dimension::title).collect::<Vec<_>>().join(", ");
        is_telling.then_some(title).zip((0..points).map(values).collect())
    }

    /// Says which points a chart against a parameter would leave out, or misplace.
    pub fn cautions(&self) -> Vec<String> {
        let caution = |d: &Dimension| {
            let unplaced =
                self.sweep.bars.iter().zip(&d.places).filter(|(_, place)| place.is_none());
            let labels: Vec<_> = unplaced.map(|(bar, _)| &bar.label).collect();
            let numbers = d
                .levels
                .iter()
                .filter(|level| level.text.starts_with(|c: char| c.is_ascii_digit() || c == '-'));
            let name = shortened(&d.name);
            if !d.is_numeric && d.name != "date" && numbers.count() > 1 {
                return Some(format!(
                    "The values of “{name}” are not all numbers in one unit, so they are drawn as names."
                ));
            }
            (d.is_numeric && !labels.is_empty()).then(|| {
                format!(
                    "Charts against “{name}” leave out {}, for lack of a value.",
                    listed(labels)
                )
            })
        };
        self.dimensions.iter().filter(|d| d.varies()).filter_map(caution).collect()
    }

    /// The two parameters that the points fill best, if they fill half their grid, or else one.
    pub fn usual_axes(&self) -> (Option<usize>, Option<usize>) {
        let mut varied = self.varied();
        let size = |index: usize| self.dimensions[index].levels.len();
        varied.sort_by_key(|&index| (!self.dimensions[index].is_numeric, usize::MAX - size(index)));
        let numeric =
            || varied.iter().copied().filter(|&index| self.dimensions[index].is_numeric).take(6);
        let pairs = numeric()
            .enumerate()
            .flat_map(|(place, x)| numeric().skip(place + 1).map(move |y| (x, y)));
        let filled = pairs.filter(|&(x, y)| {
            self.spots(&[x, y]) > size(x) && 2 * self.spots(&[x, y]) >= size(x) * size(y)
        });
        let best = filled.min_by_key(|&(x, y)| usize::MAX - self.spots(&[x, y]));
        best.map_or((varied.first().copied(), None), |(x, y)| (Some(x), Some(y)))
    }

    /// The other parameters that it takes to tell apart the points that agree on the `axes`.
    pub fn beyond(&self, axes: &[usize]) -> Vec<usize> {
        let (mut used, mut others) = (axes.to_vec(), self.varied());
        others.sort_by_key(|&index| self.dimensions[index].levels.len());
        for index in others {
            if self.spots(&[&used[..], &[index]].concat()) > self.spots(&used) {
                used.push(index);
            }
        }
        used.split_off(axes.len())
    }

    /// The points in groups that agree on the parameters [`Self::beyond`] the axes, each with its name.
    pub fn layers(&self, axes: &[usize]) -> Vec<(String, Vec<usize>)> {
        let others = self.beyond(axes);
        let is_placed = |&point: &usize| self.spot(point, axes).iter().all(Option::is_some);
        let mut points: Vec<usize> = (0..self.sweep.bars.len()).filter(is_placed).collect();
        points.sort_by_cached_key(|&point| (self.spot(point, &others), self.spot(point, axes)));
        let groups = points.chunk_by(|&a, &b| self.spot(a, &others) == self.spot(b, &others));
        groups.map(|group| (self.worded(group[0], &others), group.to_vec())).collect()
    }
}
