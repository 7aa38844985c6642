//! Whether several tables of states beside one input are runs of one system, or different channels.

use super::part::Part;
use crate::numeric::stats::{self, correlation, standardised};
use crate::table::names;

/// Columns and rows that are enough to tell.
const COLUMNS: usize = 12;
const ROWS: usize = 5000;

/// The `parts` have the same columns.
pub fn are_repeats(parts: &[&Part]) -> bool {
    let stems: Vec<_> = parts.iter().map(|part| names::without_repeat(&part.label)).collect();
    stems.iter().all(|stem| stem.is_some() && *stem == stems[0])
        || parts[1..].iter().all(|other| have_one_signal(parts[0], other))
}

/// Where two runs share their signal, each column is most like its namesake, and it does not matter which
/// of two columns comes from which run.
fn have_one_signal(first: &Part, second: &Part) -> bool {
    let (rows, columns) = (first.rows().min(second.rows()).min(ROWS), first.measured());
    let columns = columns.iter().step_by(columns.len().div_ceil(COLUMNS).max(1));
    let [a, b] = [first, second].map(|part| {
        let series = |&index: &usize| {
            let name = &first.table.columns[index].name;
            let own = part.table.columns.iter().find(|column| column.name == *name);
            standardised(&own.unwrap_or(&part.table.columns[index]).values[rows / 10..rows])
        };
        columns.clone().map(series).collect::<Vec<_>>()
    });
    let (mut own, mut others, mut skews) = (Vec::new(), Vec::new(), Vec::new());
    for i in 0..a.len() {
        own.push(correlation(&a[i], &b[i], 0));
        for j in 0..i {
            let [one, other] = [correlation(&a[i], &b[j], 0), correlation(&a[j], &b[i], 0)];
            others.push(one.midpoint(other).abs());
            skews.push((one - other).powi(2));
        }
    }
    let (own, others, chance) =
        (stats::mean(&own), stats::mean(&others), (rows as f64).sqrt().recip());
    let lead = own - others;
    a.len() > 1
        && lead > 3.0 * chance * (1.0 - others) / (a.len() as f64).sqrt()
        && stats::mean(&skews).sqrt() < 3.0 * chance * (1.0 - own).sqrt() + 0.2 * lead
}
