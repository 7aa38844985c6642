//! Tables that come in blocks, each under a heading like the one at the top: segments of a log, or the runs of
//! a stepped simulation.

use super::cell::Cell;
use super::dialect::{Dialect, Line};
use crate::table::{Column, Table, timeline};
use crate::text::counted;
use std::collections::BTreeMap;

/// Rows in a block that is a run, on average.
const LEAST_ROWS: usize = 21;

#[derive(Default)]
pub struct Blocks {
    /// The words that the lines above the table begin with.
    words: Vec<String>,
    /// The fields of the line that names the columns.
    names: Vec<String>,
    /// The rows at which a further block begins.
    starts: Vec<usize>,
    /// By its word, the first number of each line in their headings, with the block's row.
    settings: BTreeMap<String, Vec<(f64, f64)>>,
}

fn first_word<S: AsRef<str>>(fields: &[S]) -> &str {
    let first = fields.iter().map(S::as_ref).find(|field| !field.is_empty()).unwrap_or_default();
    first
        .split([' ', ':', '='])
        .next()
        .unwrap_or_default()
        .trim_end_matches(|c: char| c.is_ascii_digit())
}

impl Blocks {
    pub fn new<'a>(
        dialect: Dialect,
        above: impl Iterator<Item = &'a Line>,
        names: Option<&Line>,
        row: &Line,
    ) -> Self {
        let mut blocks = Self::default();
        let words = above
            .inspect(|line| blocks.note(dialect, &line.fields, 0))
            .map(|line| first_word(&line.fields));
        // Rows that begin with a word may begin with any other, so only the line of names counts there.
        let is_labelled = dialect.cell(&row.fields[0]) == Cell::Text;
        let words = words.filter(|word| {
            !is_labelled && dialect.cell(word) == Cell::Text && !word.starts_with(['#', '%'])
        });
        let names = names.map_or(Vec::new(), |line| line.fields.clone());
        Self { words: words.map(str::to_owned).collect(), names, ..blocks }
    }

    fn note<S: AsRef<str>>(&mut self, dialect: Dialect, fields: &[S], row: usize) {
        if let Some(Cell::Number(value)) = fields.get(1).map(|field| dialect.cell(field.as_ref())) {
            self.settings.entry(fields[0].as_ref().into()).or_default().push((row as f64, value));
        }
    }

    /// Whether one setting grows by another for each row, as a block's first time does by its interval.
    fn is_timed(&self) -> bool {
        let all = || self.settings.values().filter(|values| values.len() == self.starts.len() + 1);
        let mut steps =
            all().filter(|values| values.iter().all(|x| x.1 == values[0].1 && x.1 > 0.0));
        steps.any(|steps| {
            let runs_on = |a: &(f64, f64), b: &(f64, f64)| {
                ((b.1 - a.1) / steps[0].1 - (b.0 - a.0)).abs() < 0.5
            };
            all().any(|starts| starts.is_sorted_by(runs_on))
        })
    }

    /// Whether a line is part of a heading, which then stands before this `row`. Other names do not make one.
    pub fn begins(&mut self, dialect: Dialect, fields: &[&str], row: usize) -> bool {
        let word = first_word(fields);
        let is_like_names = !self.names.is_empty() && word == first_word(&self.names);
        let is_heading =
            self.names == fields || !is_like_names && self.words.iter().any(|known| known == word);
        if is_heading && self.starts.last() != Some(&row) {
            self.starts.push(row);
        }
        if is_heading {
            self.note(dialect, fields, row);
        }
        is_heading
    }

    /// Makes the blocks trials, unless time runs on through them.
    pub fn mark(mut self, table: &mut Table) {
        let rows = table.rows();
        let is_timed = self.is_timed();
        self.starts.retain(|start| (1..rows).contains(start));
        let count = self.starts.len() + 1;
        let stamps = timeline::clock(table).map(|clock| &clock.values);
        let runs_on = stamps
            .zip(stamps.and_then(|stamps| timeline::usual_step(stamps)))
            .is_some_and(|(stamps, step)| {
                self.starts
                    .iter()
                    .all(|&row| (stamps[row] - stamps[row - 1] - step).abs() < 0.5 * step)
            });
        let is_taken = |column: &Column| column.name == "trial" || timeline::is_trial(column);
        if count == 1 || table.columns.iter().any(is_taken) {
            return;
        }
        let taken =
            if runs_on || is_timed || rows < LEAST_ROWS * count { "one run" } else { "trials" };
        table.notes.push(format!(
            "The table comes in {}, which were taken as {taken}.",
            counted(count, "block")
        ));
        if taken == "trials" {
            let numbers = (0..rows)
                .map(|row| self.starts.partition_point(|&start| start <= row) as f64 + 1.0);
            table.columns.push(Column::of_numbers("trial".into(), numbers.collect()));
        }
    }
}
