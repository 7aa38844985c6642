//! A binary array, whose numbers arrive in pieces, to a part of the recording.

use super::part::{Part, Stack};
use super::reading::{Complex, Join, Layout, Reading};
use crate::error::{Result, refuse};
use crate::table::limits::{MAX_STATES, Room};
use crate::table::{Column, Content, Hint, Table, limits, names};
use formats::{Meaning, PARTS, Parts, Shape};

/// Pixels that are left of a frame which has too many to analyse, and the least on each side of such a frame.
const BINNED: u64 = 400;
const LEAST_SIDE: u64 = 24;

/// One side of the array, while it is counted through.
struct Axis {
    length: usize,
    at: usize,
    /// What each of its places adds to the number of the channel. Time has none.
    channels: Vec<usize>,
}

pub struct Array {
    series: Vec<Vec<f64>>,
    /// For each channel, whether it sums the squares of its numbers.
    squared: Vec<bool>,
    /// The one that changes fastest comes first.
    axes: Vec<Axis>,
    step: usize,
    channel: usize,
    /// Numbers that are still to come.
    left: u64,
    names: Vec<String>,
    /// Of some fields.
    pub meanings: Vec<(String, Meaning)>,
    /// Without its columns.
    part: Part,
}

impl Array {
    /// Time runs along the longest side, unless the layout or the names of fields say otherwise.
    pub fn new(mut shape: Shape, reading: &Reading, room: Room) -> Result<Self> {
        let is_series = shape.sides.len() < 2;
        if is_series {
            shape.sides = vec![shape.sides.iter().product(), shape.fields.len().max(1) as u64];
            shape.column_major = false;
        }
        let (sides, layout) =
            (&shape.sides, if is_series { Some(Layout::Columns) } else { reading.layout });
        let time = match layout {
            Some(Layout::Columns) => 0,
            Some(Layout::Rows) => sides.len() - 1,
            None => (0..sides.len()).rev().max_by_key(|&axis| sides[axis]).unwrap_or(0),
        };
        let is_frames = sides.len() == 3 && time != 1 && reading.join != Some(Join::Trials);
        let is_large = is_frames && (0..3).all(|axis| axis == time || sides[axis] >= LEAST_SIDE);
        let mut array = Self::along(shape, (time, is_large), reading, room)?;
        array.part.is_settled |= layout.is_some();
        Ok(array)
    }

    /// Where the sides other than `time` are `pixels`, neighbouring ones are summed if they are too many.
    pub fn along(
        shape: Shape,
        (time, pixels): (usize, bool),
        reading: &Reading,
        room: Room,
    ) -> Result<Self> {
        let Shape { sides, column_major, parts, fields } = shape;
        let across: Vec<u64> =
            (0..sides.len()).filter(|&axis| axis != time).map(|axis| sides[axis]).collect();
        // A short side holds different quantities, such as amplitude and phase, which must not be summed.
        let along = |side: u64, bin: u64| if side < LEAST_SIDE { 1 } else { bin };
        let left = |side: u64, bin: u64| side.div_ceil(along(side, bin));
        let count = |bin: u64| {
            across.iter().fold(1, |count: u64, &side| count.saturating_mul(left(side, bin)))
        };
        // What cannot be in a file is left for the limits to refuse.
        let bin = match pixels && (MAX_STATES + 1..1 << 32).contains(&count(1)) {
            true => (2..1 << 24).find(|&bin| count(bin) <= BINNED).unwrap_or(1),
            false => 1,
        };
        let intensity = reading.complex == Some(Complex::Intensity);
        let each = if parts == Parts::Real || intensity { 1 } else { 2 };
        // The shorter of two sides may count repeats, which end up below one another.
        let repeats = if across.len() == 2 { left(across[0].min(across[1]), bin) } else { 1 };
        let width = (count(bin) / repeats).saturating_mul(each);
        limits::check_cells(
            sides[time].saturating_mul(repeats),
            width.try_into().unwrap_or(usize::MAX),
            room,
        )?;

        let grid: Vec<usize> = across.iter().map(|&side| left(side, bin) as usize).collect();
        let each = each as usize;
        let axis = |length: u64, channels| Axis { length: length as usize, at: 0, channels };
        let mut stride = each;
        let mut axes: Vec<Axis> = Vec::new();
        for (index, &side) in sides.iter().enumerate().rev() {
            let (places, bin) =
                (if index == time { 0 } else { side as usize }, along(side, bin) as usize);
            axes.push(axis(side, (0..places).map(|place| place / bin * stride).collect()));
            stride *= places.div_ceil(bin).max(1);
        }
        let turned = time > 0 && sides.len() == 2;
        let mut names = column_names(&grid, each, if turned { "row" } else { "column" });
        let mut squared = vec![intensity && parts != Parts::Real; names.len()];
        if !fields.is_empty() {
            (names, squared, axes[0].channels) = of_fields(&fields, intensity);
        }
        if column_major {
            axes.reverse();
        }
        match parts {
            Parts::Real => {}
            Parts::Paired => axes.insert(0, axis(2, vec![0, each - 1])),
            Parts::Apart => axes.push(axis(2, vec![0, each - 1])),
        }

        let mut series = vec![Vec::new(); names.len()];
        series.iter_mut().try_for_each(|series| limits::reserve(series, sides[time] as usize))?;
        let stack = <[usize; 2]>::try_from(grid).ok().map(|sides| Stack {
            sides,
            each,
            time_between: time == 1,
        });
        let mut part = Part {
            named: !fields.is_empty(),
            turned,
            is_settled: stack.is_some() || each > 1,
            stack,
            ..Part::default()
        };
        if bin > 1 {
            let message = format!(
                "The {} values of each step are too many to analyse, so they were summed in groups of {}, which \
                 leaves {}. Detail that is finer than that is lost.",
                count(1),
                across
                    .iter()
                    .map(|&side| along(side, bin).to_string())
                    .collect::<Vec<_>>()
                    .join(" × "),
                count(bin)
            );
            part.table.warnings.push(("pixels-binned", message));
        }
        let left = axes.iter().map(|axis| axis.length as u64).product();
        Ok(Self {
            series,
            squared,
            axes,
            step: 0,
            channel: 0,
            left,
            names,
            meanings: Vec::new(),
            part,
        })
    }

    pub fn push(&mut self, numbers: &[f64]) {
        for &number in numbers.iter().take(self.left.try_into().unwrap_or(usize::MAX)) {
            let value = if self.squared[self.channel] { number * number } else { number };
            let (series, value) =
                (&mut self.series[self.channel], if value.is_finite() { value } else { f64::NAN });
            match series.get_mut(self.step) {
                Some(sum) => *sum += value,
                None => series.push(value),
            }
            for axis in &mut self.axes {
                let next = if axis.at + 1 < axis.length { axis.at + 1 } else { 0 };
                match axis.channels.get(next) {
                    Some(more) => self.channel = self.channel + more - axis.channels[axis.at],
                    None => self.step = next,
                }
                axis.at = next;
                if next > 0 {
                    break;
                }
            }
        }
        self.left = self.left.saturating_sub(numbers.len() as u64);
    }

    pub fn finish(mut self) -> Result<Part> {
        if self.left > 0 {
            refuse!("The array is incomplete."; "copy or save the file again");
        }
        self.part.table.columns =
            Table::of_numbers(self.names.into_iter().zip(self.series).collect()).columns;
        for (name, meaning) in self.meanings {
            let column = self.part.table.columns.iter_mut().find(|column| column.name == name);
            column.into_iter().for_each(|column| apply(&meaning, column));
        }
        Ok(self.part)
    }
}

fn apply(meaning: &Meaning, column: &mut Column) {
    // pandas marks a missing time with the least 64-bit number.
    let is_known = |x: &f64| *x > i64::MIN as f64;
    let first = column.values.iter().copied().find(is_known).unwrap_or(0.0);
    for x in &mut column.values {
        *x = match meaning {
            // From the first midnight, which keeps their digits.
            Meaning::Time(unit) if is_known(x) => {
                (*x - first + first.rem_euclid(86_400.0 / unit)) * unit
            }
            Meaning::Levels(levels) if *x >= 0.0 => {
                levels.get(*x as usize).copied().unwrap_or(f64::NAN)
            }
            Meaning::Labels(labels) if (0.0..labels.len() as f64).contains(x) => *x + 1.0,
            _ => f64::NAN,
        };
    }
    match meaning {
        Meaning::Time(_) => column.hint = Some(Hint::Time),
        Meaning::Labels(labels) => {
            (column.content, column.labels) = (Content::Text, labels.clone())
        }
        Meaning::Levels(_) => {}
    }
    column.review();
}

/// For `each` part of the numbers on a grid of one or two sides.
pub fn column_names(grid: &[usize], each: usize, place: &str) -> Vec<String> {
    let name = |index: usize| {
        let (cell, part) = (index / each, if each > 1 { PARTS[index % each] } else { "" });
        match grid {
            [_, across] => format!("pixel {}_{}{part}", cell / across + 1, cell % across + 1),
            _ => format!("{place} {}{part}", cell + 1),
        }
    };
    (0..grid.iter().product::<usize>() * each).map(name).collect()
}

/// The channels' names, whether each is an `intensity`, and the channel of each field.
fn of_fields(fields: &[String], intensity: bool) -> (Vec<String>, Vec<bool>, Vec<usize>) {
    let (mut names, mut squared, mut channels) = (Vec::<String>::new(), Vec::new(), Vec::new());
    for field in fields.iter().map(|field| names::of_field(field)) {
        let stem = field.strip_suffix(PARTS[1]).filter(|_| intensity);
        match stem
            .filter(|&stem| names.last().and_then(|last| last.strip_suffix(PARTS[0])) == Some(stem))
        {
            Some(stem) => {
                let last = names.len() - 1;
                (names[last], squared[last]) = (stem.to_owned(), true);
            }
            None => {
                names.push(field);
                squared.push(false);
            }
        }
        channels.push(names.len() - 1);
    }
    (names::made_unique(names, "column"), squared, channels)
}
