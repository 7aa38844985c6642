//! Tables whose rows are spikes, and not steps.

use super::part::Part;
use crate::numeric::stats::{self, Spread};
use crate::table::{Column, Content, Table, names, timeline};

/// Columns of a list of spikes, which may also have their sizes and the like.
const MAX_WIDTH: usize = 6;

/// Among events, an empty row is no gap.
pub fn without_blanks(mut table: Table) -> Table {
    let rows = (0..table.rows()).filter(|&row| !timeline::is_blank(&table, row));
    table.pick(&rows.map(Some).collect::<Vec<_>>());
    table
}

/// Its values up to any padding.
fn filled(column: &Column) -> &[f64] {
    &column.values[..column.values.iter().rposition(|x| x.is_finite()).map_or(0, |last| last + 1)]
}

fn rises(column: &Column) -> bool {
    column.content != Content::Text && filled(column).is_sorted()
}

/// Whether it rises in steps that are too uneven for a clock's.
fn is_train(column: &Column) -> bool {
    let steps: Vec<f64> =
        filled(column).windows(2).take(5000).map(|pair| pair[1] - pair[0]).collect();
    let is_uneven =
        Spread::of_slice(&steps).is_some_and(|spread| spread.deviation > 0.1 * spread.mean);
    let [short, long] =
        [0.1, 0.9].map(|share| stats::quantile(steps.clone(), share).unwrap_or(0.0));
    rises(column) && steps.len() >= 10 && is_uneven && long > 1.2 * short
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

/// Whether a table could hold the times and the amplitudes of stimuli.
pub fn is_stimulus(table: &Table) -> bool {
    (2..=4).contains(&table.columns.len())
        && table.columns.iter().any(rises)
        && named_owners(table).is_none()
}

/// Whether a table lists spikes: as times alone, or each with a label.
pub fn is_list(table: &Table) -> bool {
    match &table.columns[..] {
        [times] => is_train(times),
        columns => columns.len() <= MAX_WIDTH && owners(table).is_some(),
    }
}

/// Takes out of one file's `parts` the spike times of several units, each in a cell or a column of its own, and
/// makes them one list.
pub fn gather(parts: &mut Vec<Part>) -> Option<Part> {
    let is_times = |part: &Part| part.table.columns.iter().all(rises);
    let has_partner =
        |part: &Part| parts.iter().any(|other| other.rows() == part.rows() && !is_times(other));
    let is_sure = |part: &&Part| {
        is_times(part) && part.table.columns.iter().any(is_train) && !has_partner(part)
    };
    let sure = parts.iter().find(is_sure)?;
    let (family, is_wide) = (sure.family(), sure.width() > 1);
    let is_unit = |part: &Part| is_times(part) && (part.family() == family || is_sure(&part));
    let mut units = parts.iter().map(is_unit).collect::<Vec<_>>().into_iter();
    let is_ragged =
        |part: &Part| part.table.columns.iter().any(|column| filled(column).len() < part.rows());
    (if is_wide { is_ragged(sure) } else { units.clone().filter(|&unit| unit).count() > 1 })
        .then_some(())?;

    let (mut times, mut numbers, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    let mut unit = String::new();
    for mut part in parts.extract_if(.., |_| units.next() == Some(true)) {
        part.name_by_label();
        for column in &part.table.columns {
            labels.push(column.name.clone());
            times.extend(filled(column));
            numbers.resize(times.len(), labels.len() as f64);
            unit = names::unit_of_time(&column.name).map_or(unit, |(unit, _)| format!(" [{unit}]"));
        }
    }
    let owners =
        Column { content: Content::Text, labels, ..Column::of_numbers("unit".into(), numbers) };
    let columns = vec![Column::of_numbers(format!("spikes{unit}"), times), owners];
    Some(Part { title: family, ..Part::settled(Table { columns, ..Table::default() }, true) })
}
