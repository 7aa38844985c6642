//! Where the numbers start, below any preamble, and what the columns are called.

use super::blocks::Blocks;
use super::cell::{self, Cell};
use super::dialect::{Dialect, Line};
use super::fields::{filled, is_comment};
use super::titles;
use crate::error::{Error, Result, error};
use crate::table::names::made_unique;
use crate::text::counted;
use std::collections::BTreeMap;

pub struct Header {
    pub names: Vec<String>,
    /// The number of the first line of data.
    pub first_line: u64,
    /// Whether the file gives the names, and they are more than a numbering.
    pub named: bool,
    /// Whether the first column numbers the rows, as pandas and R write it.
    pub indexed: bool,
    /// The fields that a row needs. There may be more names.
    pub width: usize,
    pub blocks: Blocks,
}

pub fn no_numbers() -> Error {
    error!(
        "The file has no rows of numbers. It needs one row for each time step, with the input and \
         the states separated by commas, semicolons, tabs or spaces.";
        Header: "below a long preamble, set the header line"
    )
}

/// If the user has `given` the header's line, it is the first of `lines`.
pub fn find(dialect: Dialect, lines: &[Line], given: Option<u32>) -> Result<Header> {
    let (heading, lines) = match (given, lines) {
        (None | Some(0), _) => (None, lines),
        (Some(number), [line, rest @ ..]) if line.number == u64::from(number) => (Some(line), rest),
        (Some(number), _) => {
            return Err(error!(
                "Line {number} is empty or beyond the end.";
                Header: "set the header to the line that names the columns, or to 0 if none does"
            )
            .at_line(number.into()));
        }
    };
    let (first, width, used) = body(dialect, lines, given.is_none())?;
    let found = match heading {
        Some(line) => Some((line, titles::names(dialect, line, used))),
        None if given.is_none() => titles::likeliest(dialect, &lines[..=first], width, used),
        None => None,
    };
    let row = &lines[first].fields;
    let time = row.iter().position(|field| cell::time_of_day(field).is_some());
    let is_closed =
        |name: &String| name.matches(['(', '[']).count() == name.matches([')', ']']).count();
    let above = heading.into_iter().chain(&lines[..first]);
    let blocks = Blocks::new(dialect, above, found.as_ref().map(|found| found.0), &lines[first]);
    let mut names = match found {
        Some((_, names)) if filled(&names) <= width && names.len() >= used => names,
        // Instruments name columns that they leave out of the rows. Spaces may be within a name instead.
        Some((_, names))
            if names.len() > used
                && !dialect.is_spaced()
                && names.iter().all(is_closed)
                && used > 1 =>
        {
            names
        }
        // R leaves the column of row names without a heading.
        Some((_, names)) if names.len() + 1 == used && are_row_numbers(&lines[first..]) => {
            [vec!["row".to_owned()], names].concat()
        }
        // Where spaces separate, a date and its time are two fields under one name.
        Some((_, mut names))
            if names.len() + 1 == used && time > Some(0) && dialect.is_spaced() =>
        {
            names.insert(time.map_or(0, |time| (time - 1).min(names.len())), "day".to_owned());
            names
        }
        Some((line, names)) => {
            let error = error!(
                "Line {} has {}, but the rows below it have {used} values.",
                line.number, counted(filled(&names), "name");
                "give each column one name, with quotes around names that contain the separator";
                Header: "set the header to another line (0 for none)"
            );
            return Err(error.at_line(line.number));
        }
        None => Vec::new(),
    };
    let named = filled(&names) > 0 && !is_numbering(&names);
    let indexed = filled(&names) > 0 && names[0].is_empty();
    names.resize(filled(&names).max(used), String::new());
    let names = made_unique(names, "column");
    Ok(Header {
        width: width.min(names.len()),
        names,
        first_line: lines[first].number,
        named,
        indexed,
        blocks,
    })
}

/// The first of the lines that is a row, a row's fields, and how many of them hold anything.
fn body(dialect: Dialect, lines: &[Line], may_number: bool) -> Result<(usize, usize, usize)> {
    let count = |line: &Line, kind: fn(Cell) -> bool| {
        line.fields.iter().filter(|f| kind(dialect.cell(f))).count()
    };
    let numeric = |line: &&Line| !is_comment(&line.fields[0]) && count(line, Cell::is_number) > 0;
    // The usual shape of a line of numbers: its fields, and how many of them are text. Settings begin with a word.
    let mut shapes = BTreeMap::<_, usize>::new();
    for line in lines.iter().filter(numeric) {
        *shapes.entry((line.fields.len(), count(line, |cell| cell == Cell::Text))).or_default() +=
            1 + usize::from(dialect.cell(&line.fields[0]) != Cell::Text);
    }
    let Some(((width, texts), _)) = shapes.into_iter().max_by_key(|shape| shape.1) else {
        return Err(no_numbers());
    };

    let usual = |line: &Line| {
        numeric(&line) && line.fields.len() == width && count(line, |c| c == Cell::Text) <= texts
    };
    let mut first = lines.iter().position(usual).unwrap_or(0);
    // Where every row begins with one word, lines that begin with another are settings.
    let labels = lines.iter().filter(|line| usual(line)).map(|line| &line.fields[0]);
    if let Some(label) =
        labels.clone().next_back().filter(|label| dialect.cell(label) == Cell::Text)
    {
        let start = lines.iter().position(|line| line.fields[0] == *label).unwrap_or(0);
        let is_heading =
            |line: &Line| line.fields.len() == width && count(line, Cell::is_number) == 0;
        if start > first
            && is_heading(&lines[start - 1])
            && labels.rev().take_while(|other| *other == label).count() > 1
        {
            first = start;
        }
    }
    // A damaged first row still belongs to the data, if there are names above it.
    let mostly_numbers = |line: &Line| {
        numeric(&line)
            && count(line, Cell::is_number) >= count(line, |cell| cell == Cell::Text)
            && !(line.fields.len() > width && titles::are_units(dialect, &line.fields))
    };
    while first >= 2
        && mostly_numbers(&lines[first - 1])
        && 2 * filled(&lines[first - 2].fields) > width
    {
        first -= 1;
    }
    // So do rows of NA, on which the rows of another file may be counting. A dash is a unit.
    let is_missing = |line: &Line| {
        line.fields.len() == width
            && !is_comment(&line.fields[0])
            && count(line, |cell| cell == Cell::Text) == 0
            && line.fields.iter().any(|field| field.contains(['n', 'N']))
    };
    while first >= 1 && is_missing(&lines[first - 1]) {
        first -= 1;
    }
    if may_number
        && first == 0
        && lines.len() > 1
        && ((width > 2 || lines[0].fields[0].is_empty()) && is_numbering(&lines[0].fields)
            || are_numbers_as_names(&lines[0], &lines[1..]))
    {
        first = 1;
    }
    let used = lines[first..]
        .iter()
        .filter(|line| usual(line))
        .map(|line| filled(&line.fields))
        .max()
        .unwrap_or(width);
    Ok((first, width, used))
}

/// Whether the rows begin with numbers that count up.
fn are_row_numbers(rows: &[Line]) -> bool {
    let numbers: Vec<u64> = rows.iter().map_while(|row| row.fields[0].parse().ok()).collect();
    2 * numbers.len() > rows.len() && numbers.is_sorted_by(|a, b| a < b)
}

/// Whether a line of whole numbers is written unlike the rows below it: rising, as in `8,9,12`, above columns that
/// all have fractions, or with leading zeros, as in `00,01,10`, above columns that have none.
fn are_numbers_as_names(top: &Line, below: &[Line]) -> bool {
    let fields = &top.fields[..filled(&top.fields)];
    let numbers = fields.iter().map(|field| field.parse::<u32>().ok());
    let has_fractions = |at: usize| {
        below.iter().filter_map(|line| line.fields.get(at)).any(|field| field.contains(['.', ',']))
    };
    let is_padded = |field: &String| {
        field.len() > 1 && field.starts_with('0') && field.bytes().all(|byte| byte.is_ascii_digit())
    };
    let are_codes = fields.iter().filter(|field| is_padded(field)).count() > 1
        && below.len() > 10
        && !below.iter().flat_map(|line| &line.fields).any(is_padded);
    are_codes
        || numbers.len() > 2
            && numbers.clone().is_sorted_by(|a, b| a.is_some() && a < b)
            && (0..numbers.len()).all(has_fractions)
}

/// The header `0,1,2,…` that pandas gives an array.
fn is_numbering(fields: &[String]) -> bool {
    let fields = fields.iter().skip_while(|field| field.is_empty());
    fields.enumerate().all(|(index, field)| *field == index.to_string())
}
