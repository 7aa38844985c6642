//! A table for each step, such as a spectrum or a picture, to one table with a row for each.

use super::array::Array;
use super::part::{MIN_STEPS, Part};
use super::reading::{Join, Reading};
use crate::error::{Result, refuse};
use crate::numeric::order::entry;
use crate::table::limits::Room;
use crate::table::{Column, Content, names};
use crate::text::{counted, shortened, significant};
use formats::Shape;

/// Replaces the tables among the `parts` that are one step each.
pub fn stack(parts: &mut Vec<Part>, reading: &Reading, room: Room) -> Result<()> {
    let is_told = reading.join == Some(Join::Steps);
    if parts.len() < if is_told { 2 } else { MIN_STEPS } || (reading.join.is_some() && !is_told) {
        return Ok(());
    }
    let mut families: Vec<(String, usize)> = Vec::new();
    parts.iter().for_each(|part| *entry(&mut families, part.family()) += 1);
    let (family, count) = families.into_iter().max_by_key(|family| family.1).unwrap_or_default();
    let is_member =
        |part: &Part| if count > 1 { part.family() == family } else { !part.is_called_input() };
    let Some(first) = parts.iter().find(|part| is_member(part)) else { return Ok(()) };
    let mut others = parts.iter().filter(|part| !is_member(part)).peekable();
    let fits = match others.peek() {
        Some(_) => others.any(|other| {
            other.rows() != first.rows() && 10 * other.rows().abs_diff(count) <= count
        }),
        None => first.measured().len() <= 1,
    };
    if !(is_told || fits && count >= MIN_STEPS && !first.has_input_column()) {
        return Ok(());
    }
    let mut steps: Vec<Part> = parts.extract_if(.., |part| is_member(part)).collect();
    steps.sort_by_cached_key(|part| names::in_order(&part.label));
    parts.push(stacked(&steps, reading, room)?);
    Ok(())
}

/// The step of each table. Where their names count them, a missing number is a gap.
fn places(steps: &[Part]) -> Vec<usize> {
    let number = |part: &Part| {
        part.label
            .rsplit(|c: char| !c.is_ascii_digit())
            .find_map(|digits| digits.parse::<u64>().ok())
    };
    let numbers: Vec<u64> = steps.iter().filter_map(number).collect();
    let counts = numbers.len() == steps.len()
        && numbers.is_sorted_by(|a, b| a < b)
        && numbers[numbers.len() - 1] - numbers[0] <= numbers.len() as u64 * 11 / 10;
    (0..steps.len())
        .map(|at| if counts { (numbers[at] - numbers[0]) as usize } else { at })
        .collect()
}

fn stacked(steps: &[Part], reading: &Reading, room: Room) -> Result<Part> {
    let (first, last) = (&steps[0], &steps[steps.len() - 1]);
    if let Some(odd) =
        steps.iter().find(|part| (part.rows(), part.width()) != (first.rows(), first.width()))
    {
        refuse!(
            "Each table seems to be one step, but {} differs in size from {}.", odd.described(), first.described();
            "save it again";
            "remove it, which leaves a gap"
        );
    }
    if let Some(flaw) =
        steps.iter().flat_map(|part| &part.table.columns).find_map(|column| column.flaw.clone())
    {
        return Err(flaw);
    }
    // Wavelengths are the same in every table, or rise evenly in each.
    let measured = first.measured();
    let is_axis = |&at: &usize| {
        let column = &first.table.columns[at];
        let is_same = |part: &Part| part.table.columns[at].values == column.values;
        column.content == Content::Numbers
            && (steps.iter().all(is_same) || at == 0 && !measured.contains(&0) && first.width() > 1)
    };
    let axis = (0..first.width()).find(is_axis).map(|at| &first.table.columns[at]);
    let used = (0..first.width())
        .filter(|at| !is_axis(at) && first.table.columns[*at].content != Content::Text);
    let used: Vec<usize> =
        used.filter(|&at| first.table.columns[at].content != Content::Empty).collect();
    if used.is_empty() {
        refuse!("Each table seems to be one step, but they are all alike."; "check that they were saved after each input");
    }

    let places = places(steps);
    let count = places[places.len() - 1] + 1;
    let sides = [count, used.len(), first.rows()]
        .into_iter()
        .enumerate()
        .filter(|&(axis, side)| axis == 0 || side > 1);
    let shape = Shape { sides: sides.map(|(_, side)| side as u64).collect(), ..Shape::default() };
    let mut array = Array::along(shape, (0, true), reading, room)?;
    let (gap, mut next) = (vec![f64::NAN; used.len() * first.rows()], 0);
    for (part, place) in steps.iter().zip(places) {
        (next..place).for_each(|_| array.push(&gap));
        used.iter().for_each(|&at| array.push(&part.table.columns[at].values));
        next = place + 1;
    }
    let mut part = array.finish()?;

    let is_named =
        (axis.is_some() || first.rows() == 1 && first.named) && part.width() == gap.len();
    if is_named {
        let name = |column: &Column, row: usize| match axis {
            Some(axis) if first.named => {
                format!("{} at {}", column.name, significant(axis.values[row], 7))
            }
            Some(axis) => format!("at {}", significant(axis.values[row], 7)),
            None => column.name.clone(),
        };
        let cells = used.iter().flat_map(|&at| (0..first.rows()).map(move |row| (at, row)));
        let names = names::made_unique(
            cells.map(|(at, row)| name(&first.table.columns[at], row)).collect(),
            "column",
        );
        part.table.columns.iter_mut().zip(names).for_each(|(column, name)| column.name = name);
    }
    let title = format!("{} to {}", shortened(&first.title), shortened(&last.title));
    let missing = if count > steps.len() {
        format!(" Missing from their numbers: {}.", counted(count - steps.len(), "step"))
    } else {
        String::new()
    };
    part.table.notes.push(format!(
        "The {} from {title} were taken as one step each.{missing}",
        counted(steps.len(), "table")
    ));
    let label = first.family().replace("{}", "").trim_matches(['_', '-', ' ', '/', '.']).to_owned();
    let label = if label.is_empty() || names::is_input_table(&label) { "x".into() } else { label };
    Ok(Part { title, label, named: is_named, is_settled: true, stack: None, ..part })
}
