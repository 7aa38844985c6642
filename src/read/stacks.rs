//! Arrays with three sides: repeats of a recording, or a frame for each step.

use super::array::column_names;
use super::part::{Part, Stack};
use super::reading::Join;
use super::responses;
use crate::table::{Column, Table, names};
use crate::text::{counted, shortened};

/// Slices that are enough to tell repeats.
const COMPARED: usize = 4;

/// The columns at one place along a `side`.
fn columns(
    Stack { sides, each, .. }: Stack,
    side: usize,
    place: usize,
) -> impl Iterator<Item = usize> {
    let cell = move |other: usize| {
        if side == 0 { place * sides[1] + other } else { other * sides[1] + place }
    };
    (0..sides[1 - side] * each).map(move |index| cell(index / each) * each + index % each)
}

/// A part like this one with other columns, which are numbered afresh.
fn with(part: &Part, mut columns: Vec<Column>, each: usize) -> Part {
    let names = column_names(&[columns.len() / each], each, "column");
    columns.iter_mut().zip(names).for_each(|(column, name)| column.name = name);
    let table = Table { columns, ..Table::default() };
    Part { title: part.title.clone(), label: part.label.clone(), ..Part::settled(table, false) }
}

/// Whether it has a series for each of so many runs.
fn has_one_for_each(part: &Part, runs: usize) -> bool {
    let is_lone = names::is_input_table(part.own_name()) || names::is_target(part.own_name());
    part.stack.is_none() && !part.named && part.width() == runs && (is_lone || runs > 2)
}

/// The side that counts runs, if one does.
fn side_of_runs(part: &Part, all: &[Part], join: Option<Join>) -> Option<usize> {
    let stack = part.stack?;
    let are_repeats = |&side: &usize| {
        let count = stack.sides[side].min(COMPARED);
        let slice = |index: usize| {
            let place = index * (stack.sides[side] - 1) / (count - 1).max(1);
            let chosen =
                columns(stack, side, place).map(|column| part.table.columns[column].clone());
            with(part, chosen.collect(), stack.each)
        };
        let slices: Vec<Part> = (0..count).map(slice).collect();
        count > 1 && responses::are_repeats(&slices.iter().collect::<Vec<_>>())
    };
    let has_inputs = |&side: &usize| {
        all.iter().any(|other| {
            names::is_input_table(other.own_name()) && has_one_for_each(other, stack.sides[side])
        })
    };
    let shorter = usize::from(stack.sides[1] < stack.sides[0]);
    let sides = if stack.time_between { [0, 1] } else { [shorter, 1 - shorter] };
    let found =
        || sides.into_iter().find(has_inputs).or_else(|| sides.into_iter().find(are_repeats));
    match join {
        Some(Join::Start | Join::End) if !stack.time_between => None,
        _ if stack.time_between || join == Some(Join::Trials) => found().or(Some(sides[0])),
        _ => found(),
    }
}

/// If an array holds repeats: the parts of each. Frames are left among the `parts`, with a channel for each pixel.
pub fn repeats(parts: &mut [Part], join: Option<Join>) -> Option<Vec<Vec<Part>>> {
    let sides: Vec<Option<usize>> =
        parts.iter().map(|part| side_of_runs(part, parts, join)).collect();
    let runs = parts.iter().zip(&sides).find_map(|(part, side)| Some(part.stack?.sides[(*side)?]));
    let mut groups = vec![Vec::new(); runs.unwrap_or(0)];
    for (part, side) in parts.iter_mut().zip(sides) {
        let (title, steps) = (shortened(&part.title), counted(part.rows(), "step"));
        let stack = part.stack.take();
        let side = stack.zip(side).filter(|(stack, side)| Some(stack.sides[*side]) == runs);
        part.table.notes.extend(match (side, stack) {
            (Some((stack, side)), _) => Some(format!(
                "{title} was read as {} of {steps}, with {} each.",
                counted(stack.sides[side], "run"),
                counted(stack.sides[1 - side], "channel")
            )),
            (_, Some(Stack { sides: [a, b], .. })) => Some(format!(
                "{title} was read as a frame of {a} × {b} channels in each of {steps}."
            )),
            _ => None,
        });
        let own = Stack { sides: [groups.len(), 1], each: 1, time_between: true };
        let Some((stack, side)) = side.or(has_one_for_each(part, groups.len()).then_some((own, 0)))
        else {
            groups.iter_mut().for_each(|group| group.push(part.clone()));
            continue;
        };
        let mut all: Vec<Option<Column>> = part.table.columns.drain(..).map(Some).collect();
        for (place, group) in groups.iter_mut().enumerate() {
            let chosen = columns(stack, side, place).filter_map(|column| all[column].take());
            let mut slice = with(part, chosen.collect(), stack.each);
            slice.table.notes.append(&mut part.table.notes);
            slice.table.warnings.append(&mut part.table.warnings);
            group.push(slice);
        }
    }
    runs.map(|_| groups)
}
