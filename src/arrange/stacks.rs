//! Arrays that hold several runs: along a third side, or with a row for each.

use super::about::{About, Source};
use super::plan::{Grounds, Group};
use super::{pairs, responses};
use crate::error::Result;
use crate::read::array::column_names;
use crate::read::part::{Part, Stack};
use crate::read::reading::Join;
use crate::table::overview::Certainty;
use crate::table::{Column, Table, names};
use crate::text::{counted, shortened};

/// Slices that are enough to tell repeats.
const COMPARED: usize = 4;

/// The columns at one place along a `side`.
fn columns(Stack { sides, each, .. }: Stack, side: usize, place: usize) -> Vec<usize> {
    let cell =
        |other: usize| if side == 0 { place * sides[1] + other } else { other * sides[1] + place };
    (0..sides[1 - side] * each).map(|index| cell(index / each) * each + index % each).collect()
}

/// A table of these columns, which are numbered afresh.
pub fn slice(mut columns: Vec<Column>, each: usize) -> Part {
    let names = column_names(&[columns.len() / each], each, "column");
    columns.iter_mut().zip(names).for_each(|(column, name)| column.name = name);
    Part::settled(Table { columns, ..Table::default() }, false)
}

/// Whether it could have a series for each of so many runs.
fn has_one_for_each(about: &About, runs: usize) -> bool {
    about.stack.is_none()
        && about.names.is_empty()
        && about.width == runs
        && matches!(about.source, Source::Whole(_))
}

/// The side that counts runs, if one does.
fn side_of_runs(
    about: &About,
    inputs: &[About],
    parts: &[Part],
    join: Option<Join>,
) -> Option<usize> {
    let (stack, part) = (about.stack?, about.part(parts)?);
    let are_repeats = |&side: &usize| {
        let count = stack.sides[side].min(COMPARED);
        let one = |index: usize| {
            let chosen = columns(stack, side, index * (stack.sides[side] - 1) / (count - 1).max(1));
            slice(
                chosen.into_iter().map(|column| part.table.columns[column].clone()).collect(),
                stack.each,
            )
        };
        let slices: Vec<Part> = (0..count).map(one).collect();
        count > 1 && responses::share_signal(&slices.iter().collect::<Vec<_>>())
    };
    let has_inputs =
        |&side: &usize| inputs.iter().any(|input| has_one_for_each(input, stack.sides[side]));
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

/// How many runs there are, if a matrix of inputs and one of responses have a series for each.
fn runs_in_matrices(
    inputs: &[About],
    run: &[About],
    parts: &[Part],
    join: Option<Join>,
) -> Result<Option<usize>> {
    let ([input], Some(response)) = (inputs, run.iter().max_by_key(|about| about.series)) else {
        return Ok(None);
    };
    let count = input.width;
    if count < 2
        || !has_one_for_each(input, count)
        || !has_one_for_each(response, count)
        || input.series != count
    {
        return Ok(None);
    }
    let evidence = [input, response].map(|about| pairs::series(about, parts).collect());
    Ok(pairs::are_runs(count, Some(evidence), join, &input.title)?.then_some(count))
}

/// A group for each run in its arrays. Frames stay whole, with a channel for each pixel.
pub fn split(
    group: Group,
    parts: &[Part],
    join: Option<Join>,
    grounds: &mut Grounds,
) -> Result<Vec<Group>> {
    let (Group { inputs, runs }, mut groups, mut is_split) = (&group, Vec::new(), false);
    for run in runs {
        let tables = || inputs.iter().chain(run);
        let sides: Vec<_> =
            tables().map(|about| side_of_runs(about, inputs, parts, join)).collect();
        let count =
            match tables().zip(&sides).find_map(|(about, side)| Some(about.stack?.sides[(*side)?]))
            {
                None => runs_in_matrices(inputs, run, parts, join)?,
                count => count,
            };
        let mut own = vec![Vec::new(); count.unwrap_or(1)];
        for (index, (about, side)) in tables().zip(sides).enumerate() {
            let is_lone = index < inputs.len()
                || tables().all(|other| other.stack.is_none())
                || names::is_target(&about.label);
            let by_rows = Stack { sides: [own.len(), 1], each: 1, time_between: true };
            let by_rows = (count.is_some()
                && has_one_for_each(about, own.len())
                && (is_lone || own.len() > 2))
                .then_some((by_rows, 0));
            let cut = about
                .stack
                .zip(side)
                .filter(|(stack, side)| Some(stack.sides[*side]) == count)
                .or(by_rows);
            let (title, steps) = (shortened(&about.title), counted(about.rows, "step"));
            let reading = match (cut, about.stack) {
                (Some((Stack { sides, .. }, side)), _) => Some(format!(
                    "{} of {steps}, with {} each",
                    counted(sides[side], "run"),
                    counted(sides[1 - side], "channel")
                )),
                (_, stack) => stack.map(|Stack { sides: [a, b], .. }| {
                    format!("a frame of {a} × {b} channels in each of {steps}")
                }),
            };
            reading.into_iter().for_each(|what| {
                grounds.add(Certainty::Likely, format!("{title} was read as {what}."))
            });
            for (place, tables) in own.iter_mut().enumerate() {
                tables.push(match (cut, &about.source) {
                    (Some((stack, side)), &Source::Whole(part)) => {
                        let columns = columns(stack, side, place);
                        let (width, series) = (columns.len(), columns.len());
                        About {
                            source: Source::Slice { part, columns, each: stack.each },
                            width,
                            series,
                            stack: None,
                            ..about.clone()
                        }
                    }
                    _ => about.clone(),
                });
            }
        }
        is_split |= count.is_some();
        groups.extend(own.into_iter().map(|mut tables| Group {
            runs: vec![tables.split_off(inputs.len())],
            inputs: tables,
        }));
    }
    Ok(if is_split { groups } else { vec![group] })
}
