//! The lines above a table: which of them names the columns, and where one name ends and the next begins.

use super::cell::Cell;
use super::dialect::{Dialect, Line};
use super::fields::{filled, is_comment};
use crate::table::names::of_field;
use std::collections::HashSet;

/// Lines above the first row that are looked at.
const HEIGHT: usize = 12;
const SYMBOLS: &str = "s V A W Hz T K m g N Pa J F H C S Ω Ohm Oe G rad deg dB dBm";
const WORDS: &str = "sec second seconds min h volt volts amp amps ampere watt ohm ohms degree degrees count counts \
                     sequence index au a.u. arb. % °c - --";

/// The line that names the columns of rows that have `width` fields, of which so many are `used`. The first
/// row is the last of the `lines`.
///
/// A line of units is just below the names. Otherwise, units and group titles repeat themselves; names do not.
pub fn likeliest(
    dialect: Dialect,
    lines: &[Line],
    width: usize,
    used: usize,
) -> Option<(&Line, Vec<String>)> {
    let (row, above) = lines.split_last()?;
    let above: Vec<_> =
        above.iter().rev().take(HEIGHT).map(|line| (line, names(dialect, line, used))).collect();
    let fits = |names: &[String]| (used..=width).contains(&filled(names)) || names.len() == width;
    let words =
        |names: &[String]| names.iter().filter(|name| dialect.cell(name) == Cell::Text).count();
    let is_wordy = |names: &[String]| 2 * words(names) > used;
    let is_over_units = |pair: &[(&Line, Vec<String>)]| {
        let [(below, units), (line, names)] = pair else { return false };
        let is_as_wide = fits(names) || names.len() == units.len();
        line.number + 1 == below.number
            && is_as_wide
            && is_wordy(names)
            && are_units(dialect, units)
            && !are_units(dialect, names)
            && (is_comment(&line.fields[0]) == is_comment(&below.fields[0]))
    };
    if let Some(pair) = above
        .windows(2)
        .take(3)
        .find(|pair| is_over_units(pair) && distinct(&pair[1].1) >= used.min(3))
    {
        let mut lower = above.iter().take_while(|other| other.0.number > pair[0].0.number);
        // Settings may have their units too, with the names further down.
        if lower.all(|other| other.1.first().is_none_or(String::is_empty))
            || distinct(&pair[1].1) < used
        {
            return Some(pair[1].clone());
        }
    }

    // Names of two levels, as pandas writes them, need both if neither tells the columns apart.
    let levels = above.windows(2).take(2).find_map(|pair| {
        let [(below, lower), (line, upper)] = pair else { return None };
        let (mut group, count) = ("", used.saturating_sub(usize::from(lower.first()?.is_empty())));
        let joined = (0..lower.len()).map(|at| {
            group = upper.get(at).filter(|name| !name.is_empty()).map_or(group, |name| name);
            format!("{group} {}", lower[at]).trim().to_owned()
        });
        let joined: Vec<String> = joined.collect();
        let are_levels = line.number + 1 == below.number
            && fits(lower)
            && upper.len() <= lower.len()
            && !are_units(dialect, lower)
            && !is_comment(&line.fields[0])
            && words(upper) > 1
            && distinct(upper).max(distinct(lower)) < count
            && distinct(&joined) >= count;
        are_levels.then_some((*line, joined))
    });

    let is_candidate =
        |(height, (line, names)): &(usize, (&Line, Vec<String>))| match is_comment(&line.fields[0])
        {
            true => *height == 0 && fits(names),
            false => {
                *height < 4
                    && (fits(names) || 2 * filled(names) > used && line.number + 1 == row.number)
            }
        };
    let is_proper =
        |names: &[String]| fits(names) && words(names) >= used && distinct(names) >= used;
    let further = above
        .iter()
        .find(|(line, names)| is_proper(names) && used > 2 && !is_comment(&line.fields[0]))
        .cloned();
    // A line of settings, which has numbers, ends the heading above a line of words.
    let mut has_names = false;
    let heading = above.into_iter().enumerate().take_while(|(_, (line, names))| {
        let is_setting = filled(names) < used
            || names.iter().any(|name| dialect.cell(name).is_number())
            || is_comment(&line.fields[0]);
        let goes_on = !(has_names && is_setting);
        has_names |= is_proper(names) && !are_units(dialect, names);
        goes_on
    });
    // A blank line sets a preamble apart.
    let is_attached = |line: &Line| lines.iter().any(|below| below.number == line.number + 1);
    let near = heading.filter(is_candidate).map(|found| found.1);
    let near = near.max_by_key(|(line, names)| (distinct(names), is_attached(line)))?;
    // A long list of each channel's settings may begin with their names.
    let is_proper = distinct(&near.1) >= used;
    further.filter(|_| distinct(&near.1) <= 2).or(levels.filter(|_| !is_proper)).or(Some(near))
}

fn distinct(names: &[String]) -> usize {
    let plain = names.iter().filter(|name| !name.is_empty() && !name.starts_with(['[', '(']));
    plain.collect::<HashSet<_>>().len()
}

fn is_unit(field: &str) -> bool {
    let is_symbol = |text: &str| SYMBOLS.split(' ').any(|symbol| symbol == text);
    let is_one = |text: &str| {
        let text = text.trim_end_matches(|c: char| c.is_ascii_digit() || "^²³".contains(c));
        is_symbol(text)
            || text
                .strip_prefix(['f', 'p', 'n', 'u', 'µ', 'μ', 'm', 'c', 'k', 'M', 'G'])
                .is_some_and(is_symbol)
    };
    let is_numbered = field.ends_with(|c: char| c.is_ascii_digit()) && !field.contains('^');
    field.starts_with(['[', '('])
        || WORDS.split_whitespace().any(|word| word == field.to_lowercase())
        || !is_numbered && field.split('/').all(is_one)
}

/// Beside them may stand a number, such as 1 for no unit.
pub fn are_units(dialect: Dialect, fields: &[String]) -> bool {
    let mut words = fields.iter().filter(|field| dialect.cell(field) == Cell::Text).peekable();
    words.peek().is_some() && words.all(|word| is_unit(word))
}

/// A line's fields as names, without a comment mark. A comment need not separate its names as the rows do their
/// values, so it is split in whichever way gives the `wanted` number.
pub fn names(dialect: Dialect, line: &Line, wanted: usize) -> Vec<String> {
    let plain = as_fields(dialect, line);
    let text = line.written.trim_start_matches(['#', '%']).trim();
    let unlabelled =
        text.split_once(": ").filter(|(label, _)| label.chars().all(char::is_alphabetic));
    if text.is_empty() || filled(&plain) == wanted && unlabelled.is_none() {
        return plain;
    }
    let texts = unlabelled.map(|(_, rest)| rest.trim()).into_iter().chain([text]);
    let mut ways = texts.flat_map(|text| {
        let at = |mark: &str| {
            text.split(mark).map(of_field).filter(|name| !name.is_empty()).collect::<Vec<_>>()
        };
        let are_listed = text.contains(',') && !text.contains(", ")
            || !text.contains("  ") && !text.contains(':');
        [
            at("\t"),
            at(";"),
            if are_listed { at(",") } else { Vec::new() },
            at("  "),
            phrases(text),
            braced(text),
        ]
    });
    ways.find(|names| names.len() == wanted && wanted > 1).unwrap_or(plain)
}

/// Where spaces separate, `Time (s)` is one.
fn as_fields(dialect: Dialect, line: &Line) -> Vec<String> {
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
            _ => names.push(of_field(field)),
        }
    }
    names
}

/// Names of several words, which end at a wide gap, or with a unit or a number before the next word.
fn phrases(text: &str) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for piece in text.split("  ") {
        let first = names.len();
        for word in piece.split_whitespace() {
            let is_whole =
                |name: &String| name.ends_with(|c: char| c.is_ascii_digit() || ")]".contains(c));
            match names[first..]
                .last_mut()
                .filter(|name| !(is_whole(name) && word.starts_with(char::is_alphabetic)))
            {
                Some(name) => *name += &format!(" {word}"),
                None => names.push(word.to_owned()),
            }
        }
    }
    names.iter().map(|name| of_field(name)).collect()
}

/// Words, of which those in braces or quotes belong together.
fn braced(text: &str) -> Vec<String> {
    let of_piece = |(index, piece): (usize, &str)| match index % 2 {
        0 => piece.split_whitespace().map(of_field).collect(),
        _ => vec![of_field(piece)],
    };
    text.split(['{', '}', '"']).enumerate().flat_map(of_piece).collect()
}
