//! A binary array, whose numbers arrive in pieces, to a part of the recording.

use super::part::Part;
use super::reading::Layout;
use crate::error::{Result, refuse};
use crate::table::limits::Room;
use crate::table::{Table, limits, names};

pub struct Array {
    series: Vec<Vec<f64>>,
    steps: usize,
    /// Whether a whole channel arrives before the next.
    in_turn: bool,
    count: usize,
    fields: Vec<String>,
    turned: bool,
    is_settled: bool,
}

impl Array {
    /// Time runs along the longer side, unless the `layout` or the names of `fields` say otherwise.
    pub fn new(
        ([rows, columns], column_major): ([u64; 2], bool),
        fields: Vec<String>,
        layout: Option<Layout>,
        room: Room,
    ) -> Result<Self> {
        let layout =
            if columns == 1 || !fields.is_empty() { Some(Layout::Columns) } else { layout };
        let turned = layout.map_or(columns > rows, |layout| layout == Layout::Rows);
        let (steps, channels) = if turned { (columns, rows) } else { (rows, columns) };
        limits::check_cells(steps, channels.try_into().unwrap_or(usize::MAX), room)?;
        let (steps, mut series) = (steps as usize, vec![Vec::new(); channels as usize]);
        series.iter_mut().try_for_each(|series| limits::reserve(series, steps))?;
        let (in_turn, is_settled) = (turned != column_major, layout.is_some());
        Ok(Self { series, steps, in_turn, count: 0, fields, turned, is_settled })
    }

    pub fn push(&mut self, numbers: &[f64]) {
        let channels = self.series.len();
        for (at, &number) in (self.count..channels * self.steps).zip(numbers) {
            let channel = if self.in_turn { at / self.steps } else { at % channels };
            self.series[channel].push(if number.is_finite() { number } else { f64::NAN });
        }
        self.count += numbers.len();
    }

    pub fn finish(self) -> Result<Part> {
        if self.count != self.series.len() * self.steps {
            refuse!("The array is incomplete."; "copy or save the file again");
        }
        let mut names: Vec<_> = self.fields.iter().map(|field| names::of_field(field)).collect();
        names.resize(self.series.len(), String::new());
        let names = names::made_unique(names, if self.turned { "row" } else { "column" });
        let table = Table::of_numbers(names.into_iter().zip(self.series).collect());
        let part = Part::settled(table, !self.fields.is_empty());
        Ok(Part { turned: self.turned, is_settled: self.is_settled, ..part })
    }
}
