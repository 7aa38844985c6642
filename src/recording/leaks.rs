//! States that give a task's target away without computing it.

use crate::basis::family::levels;
use crate::numeric::stats::{correlation, standardised};
use crate::table::{Column, Content, Table};

/// The columns among the `states` that copy a `target`, or that are the other columns of its one-hot code.
pub fn find(table: &Table, states: &[usize], target: &Column) -> Vec<usize> {
    let wanted = standardised(&target.values);
    let is_copy = |state: &usize| {
        1.0 - correlation(&wanted, &standardised(&table.columns[*state].values), 0).powi(2) < 1e-9
    };
    let mut leaks: Vec<usize> = states.iter().copied().filter(is_copy).collect();
    // Such a code has exactly one of its columns set on every row.
    let is_flag = |column: &Column| {
        column.content == Content::Numbers
            && column.values.iter().all(|&x| x == 0.0 || x == 1.0 || x.is_nan())
    };
    if is_flag(target) {
        let excludes = |state: &usize| {
            let state = &table.columns[*state];
            is_flag(state) && state.values.iter().zip(&target.values).all(|(a, b)| a * b != 1.0)
        };
        let others: Vec<usize> = states.iter().copied().filter(excludes).collect();
        let set = |row: usize| {
            target.values[row] + others.iter().map(|&at| table.columns[at].values[row]).sum::<f64>()
        };
        if levels(&(0..table.rows()).map(set).collect::<Vec<_>>()) == [1.0] {
            leaks.extend(others);
        }
    }
    // Or the target is a label, and such columns spell it out.
    let spells = |state: &usize| {
        let rows = |flag: f64| {
            table.columns[*state]
                .values
                .iter()
                .zip(&target.values)
                .filter(move |row| *row.0 == flag)
        };
        let class = rows(1.0).next().map(|row| row.1);
        is_flag(&table.columns[*state])
            && rows(1.0).all(|row| Some(row.1) == class)
            && rows(0.0).all(|row| Some(row.1) != class)
    };
    leaks.extend(states.iter().copied().filter(spells));
    leaks.sort_unstable();
    leaks.dedup();
    leaks
}
