//! Tables whose rows are spikes, and not steps.

use crate::numeric::stats::{self, Spread};
use crate::table::{Column, Content, Table, names, timeline};

/// Columns of a list of spikes, which may also have their sizes and the like.
const MAX_WIDTH: usize = 6;

/// What a table could be, if its rows are events.
#[derive(Clone, Copy, Default)]
pub struct Events {
    /// Whether all its columns rise, some as spike times do, and some end early.
    pub are_times: bool,
    pub has_train: bool,
    pub is_ragged: bool,
    pub is_list: bool,
    pub is_stimulus: bool,
}

impl Events {
    pub fn of(table: &Table) -> Self {
        let (columns, are_times) = (&table.columns, table.columns.iter().all(rises));
        Self {
            are_times,
            has_train: are_times && columns.iter().any(is_train),
            is_ragged: columns.iter().any(|column| filled(column).len() < table.rows()),
            is_list: is_list(table),
            // Times alone are one too, which then lacks its amplitudes.
            is_stimulus: columns.len() <= 4
                && columns.iter().any(rises)
                && named_owners(table).is_none(),
        }
    }
}

/// Among events, an empty row is no gap.
pub fn without_blanks(mut table: Table) -> Table {
    let rows = (0..table.rows()).filter(|&row| !timeline::is_blank(&table, row));
    table.pick(&rows.map(Some).collect::<Vec<_>>());
    table
}

/// Its values up to any padding.
pub fn filled(column: &Column) -> &[f64] {
    &column.values[..column.values.iter().rposition(|x| x.is_finite()).map_or(0, |last| last + 1)]
}

fn rises(column: &Column) -> bool {
    column.content != Content::Text && filled(column).is_sorted()
}

/// Whether it rises in steps that are too uneven for a clock's.
fn is_train(column: &Column) -> bool {
    if !rises(column) {
        return false;
    }
    let steps: Vec<f64> =
        filled(column).windows(2).take(5000).map(|pair| pair[1] - pair[0]).collect();
    let is_uneven =
        Spread::of_slice(&steps).is_some_and(|spread| spread.deviation > 0.1 * spread.mean);
    let [short, long] =
        [0.1, 0.9].map(|share| stats::quantile(steps.clone(), share).unwrap_or(0.0));
    steps.len() >= 10 && is_uneven && long > 1.2 * short
}

/// The column that is named as the spikes' channel. One with fractions, or called `Channel A`, is a signal.
fn named_owners(table: &Table) -> Option<&Column> {
    table.columns.iter().find(|column| {
        names::is_channel_label(&column.name)
            && names::words(&column.name).iter().all(|word| word.len() > 1)
            && column.values.iter().filter(|x| x.fract().abs() > 0.0).count() * 2
                <= column.values.len()
    })
}

/// The column that says whose spikes they are.
pub fn owners(table: &Table) -> Option<&Column> {
    let is_label = |column: &&Column| {
        let is_nameless = column.name.starts_with("column ") && column.content != Content::Empty;
        column.content == Content::Text
            || is_nameless && column.values.iter().all(|x| x.fract() == 0.0)
    };
    named_owners(table).or(match &table.columns[..] {
        [a, b] if is_train(a) => Some(b).filter(is_label),
        [a, b] if is_train(b) => Some(a).filter(is_label),
        _ => None,
    })
}

/// Whether a table lists spikes: as times alone, or each with a label.
pub fn is_list(table: &Table) -> bool {
    match &table.columns[..] {
        [times] => is_train(times),
        columns => columns.len() <= MAX_WIDTH && owners(table).is_some(),
    }
}
