//! What the page shows of a table before analysing it.

use super::labels;
use super::roles::{Roles, Wanted};
use crate::error::{Result, Setting};
use crate::input;
use crate::numeric::stats::{self, correlation, standardised};
use crate::settings::Settings;
use crate::table::alignment::Folded;
use crate::table::overview::Overview;
use crate::table::{Content, Table};
use serde::Serialize;

const TRACE_POINTS: usize = 80;
/// The rows of an opening, and the columns that get one beside the input.
const OPENING: (usize, usize) = (660, 64);
const DOUBTS: [(&str, Setting); 2] =
    [("layout-guessed", Setting::Layout), ("names-garbled", Setting::Encoding)];

#[derive(Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Time,
    Trial,
    Input,
    State,
    Ignored,
}

#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Preview {
    pub rows: usize,
    pub columns: Vec<ColumnPreview>,
    pub reasons: Vec<String>,
    /// How the files were read, where that is not plain.
    pub notes: Vec<String>,
    /// The names of the files' arrays and sheets.
    pub contents: Vec<String>,
    /// The settings that would end a doubt about the reading.
    pub doubts: Vec<Setting>,
    /// Rows in which the suggested input or a suggested state is missing.
    pub gaps: usize,
    /// Whether it holds nothing but an input, or a single series, and so needs another file beside it.
    pub lone: bool,
    /// Whether a name or a file of its own tells the input.
    pub has_input: bool,
    pub folded: Option<Folded>,
    /// How several tables were made one.
    pub overview: Option<Overview>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct ColumnPreview {
    pub name: String,
    pub content: Content,
    /// As suggested.
    pub role: Role,
    /// Values from across the record, scaled from 0 to 1.
    pub trace: Vec<f64>,
    /// Its first values, to be replayed, and to know an input again by.
    pub opening: Vec<f64>,
}

pub fn preview(table: &Table) -> Result<Preview> {
    let label = labels::suggested(table, &Settings::default());
    let (is_undriven, label) = (label.is_some(), label.as_deref());
    let roles = Roles::assign(
        table,
        &Wanted { tasks: label.as_slice(), is_undriven, ..Wanted::default() },
    )?;
    let columns = table.columns.iter().enumerate().map(|(index, column)| {
        let role = match index {
            _ if roles.inputs.contains(&index) => Role::Input,
            _ if roles.states.contains(&index) => Role::State,
            _ if roles.time == Some(index) => Role::Time,
            _ if roles.trial == Some(index) => Role::Trial,
            _ => Role::Ignored,
        };
        let picked = column.values.iter().step_by(table.rows().div_ceil(TRACE_POINTS).max(1));
        let picked =
            picked.filter(|x| x.is_finite() && column.content != Content::Text).map(|x| x / 2.0);
        let [low, high] = stats::extent(picked.clone());
        let trace =
            picked.map(|x| if high > low { (x - low) / (high - low) } else { 0.5 }).collect();
        let is_played =
            column.content == Content::Numbers && (index < OPENING.1 || role == Role::Input);
        let opening =
            column.values.iter().take(if is_played { OPENING.0 } else { 0 }).copied().collect();
        ColumnPreview { name: column.name.clone(), content: column.content, role, trace, opening }
    });
    let mut missing = vec![false; table.rows()];
    for &index in roles.inputs.iter().chain(&roles.states) {
        missing
            .iter_mut()
            .zip(&table.columns[index].values)
            .for_each(|(gap, x)| *gap |= x.is_nan());
    }
    let is_called = |&column: &usize| input::is_called(&table.columns[column].name);
    Ok(Preview {
        rows: table.rows(),
        columns: columns.collect(),
        reasons: roles.reasons.clone(),
        notes: table.notes.clone(),
        contents: table.contents.clone(),
        doubts: DOUBTS
            .iter()
            .filter(|doubt| table.warnings.iter().any(|w| w.0 == doubt.0))
            .map(|d| d.1)
            .collect(),
        lone: !is_undriven && roles.states.iter().all(is_called),
        has_input: !roles.is_guessed && !is_undriven,
        folded: table.folded.clone(),
        overview: table.overview.clone(),
        gaps: missing.into_iter().filter(|&gap| gap).count(),
    })
}

/// Whether two inputs start alike, apart from their units and a monitor's noise.
pub fn is_same_drive(a: &[f64], b: &[f64]) -> bool {
    let pairs = a.iter().zip(b).filter(|(a, b)| a.is_finite() && b.is_finite());
    let (a, b): (Vec<f64>, Vec<f64>) = pairs.unzip();
    a.len() >= 30 && correlation(&standardised(&a), &standardised(&b), 0) > 0.98
}
