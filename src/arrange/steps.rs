//! A table for each step, such as a spectrum or a picture, to one table with a row for each.

use super::about::{About, Source};
use super::name;
use super::plan::Grounds;
use crate::error::{Result, refuse};
use crate::input;
use crate::read::array::Array;
use crate::read::part::{MIN_STEPS, Part};
use crate::read::reading::{Join, Reading};
use crate::table::limits::Room;
use crate::table::overview::Certainty;
use crate::table::{Column, Content, names};
use crate::text::{counted, listed, shortened, significant};
use formats::Shape;
use std::collections::BTreeMap;

/// The `tables`, with one in place of each family whose members are one step each.
pub fn gathered(tables: Vec<About>, join: Option<Join>, grounds: &mut Grounds) -> Vec<About> {
    let is_told = join == Some(Join::Steps);
    if tables.len() < if is_told { 2 } else { MIN_STEPS } || (join.is_some() && !is_told) {
        return tables;
    }
    let mut families = BTreeMap::<_, Vec<usize>>::new();
    for (place, about) in tables.iter().enumerate() {
        let family = ((!about.is_alone).then_some(about.file), about.family());
        families
            .entry(family)
            .or_default()
            .extend(matches!(about.source, Source::Whole(_)).then_some(place));
    }
    let mut families: Vec<Vec<usize>> = families.into_values().collect();
    if is_told && families.iter().all(|family| family.len() < 2) {
        families = vec![
            (0..tables.len())
                .filter(|&place| !tables[place].is_called_input() && !tables[place].is_told)
                .collect(),
        ];
    }
    let most = families.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let mut kept: Vec<Option<About>> = tables.iter().cloned().map(Some).collect();
    for family in
        families.into_iter().filter(|family| family.len() >= if is_told { most } else { MIN_STEPS })
    {
        let (first, count) = (&tables[family[0]], family.len());
        let mut others =
            (0..tables.len()).filter(|place| family.binary_search(place).is_err()).peekable();
        let fits = match others.peek() {
            Some(_) => others.any(|other| {
                tables[other].rows != first.rows && 10 * tables[other].rows.abs_diff(count) <= count
            }),
            None => first.series <= 1,
        };
        if is_told || fits && !first.has_input_column {
            let steps = of_steps(family.iter().filter_map(|&place| kept[place].take()).collect());
            let missing = match steps.rows - count {
                0 => String::new(),
                missing => format!(" Missing from their numbers: {}.", counted(missing, "step")),
            };
            let reason = format!(
                "The {} from {} were taken as one step each.{missing}",
                counted(count, "table"),
                steps.title
            );
            grounds.add(if is_told { Certainty::Told } else { Certainty::Likely }, reason);
            kept[family[0]] = Some(steps);
        }
    }
    kept.into_iter().flatten().collect()
}

/// Where one of the numbers in their names counts them, that gives each its step, and a missing number is a gap.
fn of_steps(mut steps: Vec<About>) -> About {
    steps.sort_by_cached_key(|about| names::in_order(&about.path()));
    let numbers = |about: &About| {
        about
            .label
            .split(|c: char| !c.is_ascii_digit())
            .filter_map(|digits| digits.parse().ok())
            .collect::<Vec<u64>>()
    };
    let numbers: Vec<Vec<u64>> = steps.iter().map(numbers).collect();
    let counted_by = |(place, from_end): (usize, bool)| {
        let own = |all: &Vec<u64>| {
            all.get(if from_end { all.len().checked_sub(place + 1)? } else { place }).copied()
        };
        let mut places: Vec<(u64, usize)> = numbers
            .iter()
            .map(own)
            .zip(0..)
            .map(|(n, at)| Some((n?, at)))
            .collect::<Option<_>>()?;
        places.sort_unstable();
        let (first, last) = (places[0].0, places[places.len() - 1].0);
        let counts =
            places.is_sorted_by(|a, b| a.0 < b.0) && last - first <= places.len() as u64 * 11 / 10;
        counts.then(|| {
            places
                .into_iter()
                .map(|(number, at)| (at, (number - first) as usize))
                .collect::<Vec<_>>()
        })
    };
    let ways = (0..numbers[0].len()).flat_map(|place| [(place, true), (place, false)]);
    let places =
        ways.filter_map(counted_by).next().unwrap_or_else(|| (0..steps.len()).zip(0..).collect());
    let (first, (last, end)) = (&steps[places[0].0], places[places.len() - 1]);
    let label = Some(name::bare(&first.label))
        .filter(|label| !label.is_empty() && !input::is_called(label));
    let width = (first.series * first.rows).max(2);
    About {
        source: Source::Steps(places.iter().map(|&(at, step)| (steps[at].given, step)).collect()),
        title: format!("{} to {}", shortened(&first.title), shortened(&steps[last].title)),
        label: label.unwrap_or("x".into()),
        rows: end + 1,
        width,
        series: width,
        names: Vec::new(),
        has_input_column: false,
        is_told: false,
        stack: None,
        events: Default::default(),
        ..first.clone()
    }
}

/// One table from the `parts` at some `places`, each with its step.
pub fn stacked(
    parts: &[Part],
    places: &[(usize, usize)],
    reading: &Reading,
    room: Room,
) -> Result<Part> {
    let steps: Vec<&Part> = places.iter().map(|place| &parts[place.0]).collect();
    let first = steps[0];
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
        let is_same = |part: &&Part| part.table.columns[at].values == column.values;
        column.content == Content::Numbers
            && (steps.iter().all(is_same) || at == 0 && !measured.contains(&0) && first.width() > 1)
    };
    let axis = (0..first.width()).find(is_axis).map(|at| &first.table.columns[at]);
    let used = (0..first.width())
        .filter(|at| !is_axis(at) && first.table.columns[*at].content != Content::Text);
    let used: Vec<usize> =
        used.filter(|&at| first.table.columns[at].content != Content::Empty).collect();
    // What has one value throughout each table was set, not measured. It is often the input itself.
    let is_setting = |&at: &usize| {
        first.rows() > 2
            && steps.iter().all(|part| part.table.columns[at].content == Content::Constant)
    };
    let (settings, used): (Vec<usize>, Vec<usize>) = used.into_iter().partition(is_setting);
    if used.is_empty() {
        refuse!("Each table seems to be one step, but they are all alike."; "check that they were saved after each input");
    }

    let count = places[places.len() - 1].1 + 1;
    let sides = [count, used.len(), first.rows()]
        .into_iter()
        .enumerate()
        .filter(|&(axis, side)| axis == 0 || side > 1);
    let shape = Shape { sides: sides.map(|(_, side)| side as u64).collect(), ..Shape::default() };
    let mut array = Array::along(shape, (0, true), reading, room)?;
    let (gap, mut next) = (vec![f64::NAN; used.len() * first.rows()], 0);
    for (part, &(_, place)) in steps.iter().zip(places) {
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
    if !settings.is_empty() {
        let message = format!(
            "Left out (one value throughout each step’s table): {}.",
            listed(first.table.names(&settings))
        );
        part.table.warnings.push(("columns-dropped", message));
    }
    Ok(Part { named: is_named, is_settled: true, stack: None, ..part })
}
