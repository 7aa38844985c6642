//! A program's own arrays to one table. Their roles and their layout are known, so there is nothing
//! to decide.

use super::about::About;
use super::execute;
use super::plan::{Arrangement, Grounds, Group};
use crate::error::{Error, Result, Setting, refuse};
use crate::memory::Memory;
use crate::read::part::Part;
use crate::read::reader::Tables;
use crate::read::reading::Reading;
use crate::table::limits::{self, Room};
use crate::table::overview::Kind;
use crate::table::{Column, Content, Hint, Table, names, timeline};
use crate::text::{capitalise, counted, grouped, shortened};

/// One column of an array or of a data frame.
#[derive(Clone)]
pub struct Series {
    /// Its name.
    pub name: String,
    /// A value that is not finite marks a gap.
    pub values: Vec<f64>,
    /// If it holds text: the different texts, which the values count from 1.
    pub labels: Option<Vec<String>>,
    /// Whether it only labels the rows. It is then kept if it is a clock or tells trials apart.
    pub is_index: bool,
    /// Whether it holds dates or durations, in seconds.
    pub is_time: bool,
}

/// One run of a recording.
pub struct Run {
    /// What drove it, unless that is among the `columns`.
    pub input: Option<Vec<Series>>,
    /// The states, or everything.
    pub columns: Vec<Series>,
}

/// Room for so many series of so many `rows`, beside the cells that other arrays have `taken`.
pub fn room_for(count: usize, rows: usize, taken: u64) -> Result<Vec<Vec<f64>>> {
    limits::check_cells(rows as u64, count, Room { taken, ..Room::default() })
        .map_err(|error| error.without_remedy(Setting::Layout))?;
    let mut series = vec![Vec::new(); count];
    series.iter_mut().try_for_each(|series| limits::reserve(series, rows))?;
    Ok(series)
}

/// The `runs` one after another.
pub fn table(runs: Vec<Run>, reading: &Reading) -> Result<Table> {
    // Messages start with a part's title, which here is no file's name.
    let mut table = joined(runs, reading).map_err(Error::capitalised)?;
    let warnings = table.warnings.iter_mut().map(|warning| &mut warning.1);
    table.notes.iter_mut().chain(warnings).for_each(|message| capitalise(message));
    Ok(table)
}

fn joined(runs: Vec<Run>, reading: &Reading) -> Result<Table> {
    let Reading { join, stride, nodes, period, offset, .. } = *reading;
    if *reading != (Reading { join, stride, nodes, period, offset, ..Reading::default() }) {
        refuse!(
            "Arrays need no encoding, header, decimal mark, layout, choice of arrays or of complex parts.";
            "leave that out, and give a row of real numbers for each step"
        );
    }
    let mut tables = Tables { files: vec![String::new()], ..Tables::default() };
    let (mut groups, mut inputs, several) = (Vec::new(), Vec::new(), runs.len() > 1);
    for (number, Run { input, columns }) in (1..).zip(runs) {
        let titled = |what| if several { format!("{what} of run {number}") } else { what };
        let mut parts = Vec::new();
        if let Some(input) = input {
            inputs = input.iter().filter(|series| !series.is_index).map(name).collect();
            let twice = columns.iter().find(|one| !one.is_index && inputs.contains(&name(one)));
            if let Some(twice) = twice {
                refuse!(
                    "The input and the states both have a column “{}”.", shortened(&twice.name);
                    "leave it out of the states, or rename it"
                );
            }
            parts.push(part(input, titled("the input".into()), "input")?);
        }
        let what = if parts.is_empty() { "the table" } else { "the array of states" };
        parts.push(part(columns, titled(what.into()), "states")?);
        check_lengthwise(&parts)?;
        let first = tables.parts.len();
        tables.parts.extend(parts);
        let about = |index: usize| {
            let Part { title, label, .. } = &tables.parts[index];
            About {
                title: title.clone(),
                label: label.clone(),
                ..About::of(&tables, index, reading.into())
            }
        };
        let mut inputs: Vec<About> = (first..tables.parts.len()).map(about).collect();
        groups.push(Group { runs: vec![inputs.split_off(inputs.len() - 1)], inputs });
    }
    if groups.is_empty() {
        refuse!("The array holds no run."; "give at least one");
    }
    let plan = Arrangement {
        kind: Kind::Trials,
        groups,
        left_out: Vec::new(),
        grounds: Grounds::default(),
    };
    let table = execute::carry_out(&plan, tables.parts, reading, Memory::default());
    let mut table = table.map_err(|error| error.without_remedy(Setting::Arrays))?;
    for column in table
        .columns
        .iter_mut()
        .filter(|column| inputs.contains(&column.name) && column.hint.is_none())
    {
        column.hint = Some(Hint::Input);
    }
    Ok(table)
}

fn name(series: &Series) -> String {
    names::of_field(&series.name)
}

fn part(series: Vec<Series>, title: String, label: &str) -> Result<Part> {
    if series.iter().all(|one| one.is_index || one.values.is_empty()) {
        refuse!("{title} is empty."; "give a row of numbers for each step");
    }
    let names = names::made_unique(series.iter().map(name).collect(), "column");
    let lengths = names.iter().zip(&series).map(|(name, one)| (&name[..], one.values.len()));
    limits::check_lengths(lengths)?;
    let column = |(name, Series { mut values, labels, is_index, is_time, .. })| {
        values.iter_mut().filter(|x| x.is_infinite()).for_each(|x| *x = f64::NAN);
        let mut column = Column::of_numbers(name, values);
        column.hint = is_time.then_some(Hint::Time);
        if let Some(labels) = labels {
            (column.content, column.labels) = (Content::Text, labels);
        }
        (!is_index || timeline::is_clock(&column) || timeline::is_trial(&column)).then_some(column)
    };
    let columns = names.into_iter().zip(series).filter_map(column).collect();
    let table = Table { columns, ..Table::default() };
    Ok(Part { title, label: label.into(), ..Part::settled(table, true) })
}

/// Time runs down the rows. A part that is as wide as the other is long has it running across.
fn check_lengthwise(parts: &[Part]) -> Result<()> {
    let [a, b] = parts else { return Ok(()) };
    let is_across = |[part, other]: &[&Part; 2]| {
        part.width() == other.rows().max(other.width()) && part.rows() < part.width()
    };
    match [[b, a], [a, b]].into_iter().find(is_across) {
        Some([part, _]) => refuse!(
            "{} has {} and {} columns, so its steps seem to run across.",
            part.title, counted(part.rows(), "row"), grouped(part.width() as u64);
            "transpose it, so that it has a row for each step"
        ),
        None => Ok(()),
    }
}
