//! Where the numbers start, below any preamble, and what the columns are called.

use super::cell::Cell;
use super::dialect::{Dialect, Line};
use crate::error::{Result, refuse};
use crate::text::counted;
use std::collections::{BTreeMap, HashSet};

pub struct Header {
    pub names: Vec<String>,
    /// The number of the first line of data.
    pub first_line: u64,
}

/// A spreadsheet's `#N/A`, `#DIV/0!` or `#NAME?` is a cell, not a comment.
pub fn is_comment(first_field: &str) -> bool {
    let is_error =
        first_field == "#N/A" || (first_field.ends_with(['!', '?']) && !first_field.contains(' '));
    first_field.starts_with(['#', '%']) && !is_error
}

/// Fields up to the last that holds anything.
pub fn filled<S: AsRef<str>>(fields: &[S]) -> usize {
    fields.iter().rposition(|field| !field.as_ref().is_empty()).map_or(0, |last| last + 1)
}

pub fn find(dialect: Dialect, lines: &[Line]) -> Result<Header> {
    let count = |line: &Line, kind: fn(Cell) -> bool| {
        line.fields.iter().filter(|f| kind(dialect.cell(f))).count()
    };
    let numeric = |line: &&Line| !is_comment(&line.fields[0]) && count(line, Cell::is_number) > 0;
    // The usual shape of a line of numbers: its fields, and how many of them are text.
    let mut shapes: BTreeMap<(usize, usize), usize> = BTreeMap::new();
    for line in lines.iter().filter(numeric) {
        *shapes.entry((line.fields.len(), count(line, |cell| cell == Cell::Text))).or_default() +=
            1;
    }
    let Some(((width, texts), _)) = shapes.into_iter().max_by_key(|shape| shape.1) else {
        refuse!(
            "The file has no rows of numbers. It needs one row for each time step, with the input \
             and the states separated by commas, semicolons, tabs or spaces."
        );
    };
    if width < 2 {
        refuse!(
            "The file has only one column. It needs the input and at least one state, side by side."
        );
    }

    let usual = |line: &Line| {
        numeric(&line) && line.fields.len() == width && count(line, |c| c == Cell::Text) <= texts
    };
    let mut first = lines.iter().position(usual).unwrap_or(0);
    // A damaged first row still belongs to the data, if there are names above it.
    let mostly_numbers = |line: &Line| {
        numeric(&line) && count(line, Cell::is_number) >= count(line, |cell| cell == Cell::Text)
    };
    while first >= 2
        && mostly_numbers(&lines[first - 1])
        && 2 * filled(&lines[first - 2].fields) > width
    {
        first -= 1;
    }
    if first == 0 && width > 2 && is_numbering(&lines[0].fields) && lines.len() > 1 {
        first = 1;
    }
    let used = lines[first..]
        .iter()
        .filter(|line| usual(line))
        .map(|line| filled(&line.fields))
        .max()
        .unwrap_or(width);

    // Of the wide lines just above the data, units and group titles repeat themselves; names do
    // not.
    let distinct = |names: &Vec<String>| {
        names
            .iter()
            .filter(|name| !name.is_empty() && !name.starts_with(['[', '(']))
            .collect::<HashSet<_>>()
            .len()
    };
    let above = lines[..first].iter().rev().take(4).enumerate();
    let above = above.filter(|(height, line)| *height == 0 || !is_comment(&line.fields[0]));
    let above = above.map(|(_, line)| (line, names(dialect, line)));
    let candidates = above.filter(|(line, names)| {
        let fits = (used..=width).contains(&filled(names)) || names.len() == width;
        fits || (!is_comment(&line.fields[0])
            && 2 * filled(names) > used
            && line.number + 1 == lines[first].number)
    });
    let mut names = match candidates.max_by_key(|(_, names)| distinct(names)) {
        Some((_, names)) if filled(&names) <= width && names.len() >= used => names,
        // R leaves the column of row names without a heading.
        Some((_, names)) if names.len() + 1 == used && lines[first].fields[0] == "1" => {
            [vec!["row".to_owned()], names].concat()
        }
        Some((line, names)) => refuse!(
            "Line {} has {}, but the rows below it have {used} values. Give each column one name, \
             and put names that contain the separator in quotes.",
            line.number,
            counted(filled(&names), "name")
        ),
        None => Vec::new(),
    };
    names.resize(filled(&names).max(used), String::new());
    Ok(Header { names: made_unique(names), first_line: lines[first].number })
}

/// A line's fields as names, without a comment mark. Where spaces separate, `Time (s)` is one.
fn names(dialect: Dialect, line: &Line) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for (index, field) in line.fields.iter().enumerate() {
        let field = if index == 0 { field.trim_start_matches(['#', '%', ' ']) } else { field };
        match names.last_mut() {
            Some(last)
                if dialect.is_spaced()
                    && field.starts_with(['(', '['])
                    && !last.starts_with(['(', '[']) =>
            {
                *last = format!("{last} {field}");
            }
            _ if dialect.is_spaced() && field.is_empty() => {}
            _ => names.push(field.replace(char::is_control, " ")),
        }
    }
    names
}

/// The header `0,1,2,…` that pandas gives an array.
fn is_numbering(fields: &[String]) -> bool {
    let fields = fields.iter().skip_while(|field| field.is_empty());
    fields.enumerate().all(|(index, field)| *field == index.to_string())
}

fn made_unique(names: Vec<String>) -> Vec<String> {
    let mut taken = HashSet::new();
    let unique = names.into_iter().enumerate().map(|(index, name)| {
        let mut name = if name.is_empty() { format!("column {}", index + 1) } else { name };
        while !taken.insert(name.clone()) {
            name = format!("{name} (column {})", index + 1);
        }
        name
    });
    unique.collect()
}
