//! The input that traces are aligned with.

use crate::arrange::plan::LEAST_STEPS;
use crate::read::part::Part;
use crate::table::{Column, Hint, Table, codes};
use crate::text::{counted, shortened};
use crate::trace::drive::Drive;
use crate::trace::{Channel, Given};

/// A table with a row for each step, and the values that the traces are aligned with.
pub struct Input {
    pub part: Part,
    pub values: Vec<f64>,
}

impl Input {
    pub fn of(mut part: Part, given: Given) -> Self {
        part.name_by_label();
        let measured = part.measured();
        let column = &part.table.columns[crate::input::preferred(&part.table, &measured)[0]];
        let values = codes::without(&column.values, codes::FAR);
        // A generator's file has each value held, or times the mask.
        let waveform = Channel::new(&values).filter(|_| measured.len() == 1).and_then(|channel| {
            Some(
                Drive::find(&channel, Given { nodes: given.nodes, ..Given::default() })?
                    .values(&channel),
            )
        });
        if let Some(values) = waveform.filter(|values| values.len() >= LEAST_STEPS) {
            let note = format!(
                "{} is a waveform, from which {} were taken.",
                shortened(&part.title),
                counted(values.len(), "input value")
            );
            return Self::of_values(&part.title, &column.name, values, note);
        }
        let is_all = measured.len() == 1 || !part.named;
        measured
            .iter()
            .filter(|_| is_all)
            .for_each(|&at| part.table.columns[at].hint = Some(Hint::Input));
        Self { part, values }
    }

    pub fn of_values(title: &str, name: &str, values: Vec<f64>, note: String) -> Self {
        let column = Column {
            hint: Some(Hint::Input),
            ..Column::of_numbers(name.to_owned(), values.clone())
        };
        let table = Table { columns: vec![column], notes: vec![note], ..Table::default() };
        Self { part: Part { title: title.to_owned(), ..Part::settled(table, true) }, values }
    }
}
