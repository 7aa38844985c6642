//! The parameters in names such as `bias_0.4V_gain_1.25_rep2.csv`.

pub mod dimension;
pub mod scan;

use crate::table::names::REPEAT;
use dimension::{MINUS, factor, is_grouped, is_unit_letter, leading_number};
use std::collections::BTreeSet;

/// Each with the name of a parameter that has no other.
const UNITS: [(&str, &str); 18] = [
    ("V", "voltage"),
    ("Vpp", "amplitude"),
    ("A", "current"),
    ("K", "temperature"),
    ("C", "temperature"),
    ("°C", "temperature"),
    ("T", "field"),
    ("Oe", "field"),
    ("Hz", "frequency"),
    ("W", "power"),
    ("dBm", "power"),
    ("dB", "level"),
    ("s", "time"),
    ("min", "time"),
    ("m", "length"),
    ("Ohm", "resistance"),
    ("Ω", "resistance"),
    ("deg", "angle"),
];

fn measured_in(unit: &str) -> Option<&'static str> {
    UNITS.iter().find(|known| factor(unit, known.0).is_some()).map(|known| known.1)
}

#[derive(Clone, Default)]
pub struct Named {
    /// Each parameter with its value, which may have a unit.
    pub pairs: Vec<(String, String)>,
    pub repeat: Option<String>,
    /// The words that name no number.
    pub words: Vec<String>,
    /// Parameters that are more likely bookkeeping, such as a date.
    pub incidental: Vec<String>,
}

#[derive(Clone, Default)]
struct Number {
    name: Option<String>,
    value: String,
    unit: String,
    /// Whether a hyphen joins it to its name, which may or may not be its sign.
    hyphened: bool,
    is_date: bool,
}

enum Token {
    Word(String),
    Number(Number),
}

pub fn base(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Without an extension, which a fraction is not.
pub fn stem(name: &str) -> &str {
    let name = name.strip_suffix(".gz").unwrap_or(name);
    let split = name.rsplit_once('.');
    split.filter(|(_, end)| end.starts_with(char::is_alphabetic)).map_or(name, |split| split.0)
}

/// The length of a date at the start of a text, with its time of day.
fn date(text: &str) -> Option<usize> {
    let fits = |from: usize, shape: &str| {
        let (part, end) = (text.as_bytes().get(from..from + shape.len())?, from + shape.len());
        let alike = part.iter().zip(shape.bytes()).all(|(c, kind)| match kind {
            b'0' => c.is_ascii_digit(),
            _ => b"-_ .Thm".contains(c),
        });
        (alike && !text[end..].starts_with(|c: char| c.is_ascii_digit())).then_some(end)
    };
    let is_year = text.starts_with("20");
    let day =
        ["0000-00-00", "00000000"].iter().find_map(|shape| fits(0, shape).filter(|_| is_year));
    let day = day.or_else(|| fits(0, "00-00-0000").filter(|_| text[6..].starts_with("20")))?;
    let month = text[4..].trim_start_matches(|c: char| !c.is_ascii_digit());
    (!is_year || !month.starts_with("00")).then_some(())?;
    let is_whole = |&end: &usize| !text[end..].starts_with(is_unit_letter);
    let times = ["-00-00-00", "-000000", "-0000"];
    Some(times.iter().find_map(|shape| fits(day, shape).filter(is_whole)).unwrap_or(day))
}

fn tokens(text: &str) -> Vec<Token> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    let letters =
        |from: usize| text[from..].find(|c| !is_unit_letter(c)).map_or(text.len(), |n| from + n);
    while let Some(first) = text[at..].chars().next() {
        let (before, rest) = (&text[..at], &text[at..]);
        let is_apart = !before.ends_with(|c: char| c.is_alphanumeric() || c == '.');
        if let Some(length) = date(rest) {
            let value = rest[..length].into();
            tokens.push(Token::Number(Number {
                name: Some("date".into()),
                value,
                is_date: true,
                ..Number::default()
            }));
            at += length;
        } else if let Some((_, length)) = leading_number(rest).filter(|_| first != '.' || is_apart)
        {
            let stripped = before.strip_suffix(MINUS);
            let mut is_negative =
                stripped.is_some_and(|rest| !rest.ends_with(char::is_alphanumeric));
            // A name's own sign for a sign, as in `bias_m0p4`.
            if let [.., Token::Word(_), Token::Word(sign)] = &tokens[..] {
                let is_letter = ["m", "p"].contains(&&sign[..])
                    && before.ends_with(sign)
                    && rest[..length].contains(['p', '.']);
                if is_letter
                    || ["neg", "minus", "pos", "plus"].contains(&&sign[..])
                        && before.ends_with(sign)
                {
                    is_negative = !sign.starts_with('p');
                    tokens.pop();
                }
            }
            // Letters that run into the next number are its name.
            let end = Some(letters(at + length))
                .filter(|&end| !text[end..].starts_with(|c: char| c.is_ascii_digit()));
            let (sign, end) = (if is_negative { "-" } else { "" }, end.unwrap_or(at + length));
            // Only the other names show whether such a comma is decimal.
            let marks: &[char] =
                if is_grouped(&rest[..length], ',') { &['p'] } else { &[',', 'p'] };
            tokens.push(Token::Number(Number {
                // That is how a second file of one name is saved.
                name: (before.ends_with(" (") && &rest[length..] == ")").then(|| "repeat".into()),
                value: format!("{sign}{}", rest[..length].replace(marks, ".")),
                unit: text[at + length..end].into(),
                hyphened: stripped.is_some_and(|rest| rest.ends_with(char::is_alphabetic)),
                ..Number::default()
            }));
            at = end;
        } else if is_unit_letter(first) {
            tokens.push(Token::Word(text[at..letters(at)].into()));
            at = letters(at);
        } else {
            at += first.len_utf8();
        }
    }
    tokens
}

/// The numbers in one part of a path, each with its name, and the other words.
fn numbers_in(text: &str, numbers: &mut Vec<Number>, words: &mut Vec<String>) {
    let tokens = tokens(text);
    let is_number = |at: usize| matches!(tokens.get(at), Some(Token::Number(n)) if !n.is_date);
    let word = |at: usize| match tokens.get(at) {
        Some(Token::Word(word)) => Some(word),
        _ => None,
    };
    let is_repeat = |at| word(at).is_some_and(|word| REPEAT.contains(&&word.to_lowercase()[..]));
    let pairs =
        (0..tokens.len()).find(|&at| is_repeat(at) && is_number(at + 1)).unwrap_or(tokens.len());
    // As in `0.4V_bias_2_gain`.
    let names_follow = pairs % 2 == 0 && (0..pairs).all(|at| is_number(at) == (at % 2 == 0));
    let mut used = vec![false; tokens.len() + 1];
    for (at, token) in tokens.iter().enumerate() {
        let Token::Number(number) = token else { continue };
        let mut number = number.clone();
        let unit = word(at + 1).filter(|word| measured_in(word).is_some() && !is_number(at + 2));
        if let Some(unit) = unit.filter(|_| number.unit.is_empty() && !number.is_date) {
            (number.unit, used[at + 1]) = (unit.clone(), true);
        }
        if number.unit.chars().count() > 3 && measured_in(&number.unit).is_none() {
            number.name = Some(std::mem::take(&mut number.unit));
        }
        let beside = if names_follow && at < pairs { at + 1 } else { at.wrapping_sub(1) };
        if let Some(name) = word(beside).filter(|_| number.name.is_none() && !used[beside]) {
            (number.name, used[beside]) = (Some(name.clone()), true);
        }
        numbers.push(number);
    }
    words.extend((0..tokens.len()).filter(|&at| !used[at]).filter_map(word).cloned());
}

/// In `gain_0_5` and `gain_1_0` the last underscore stands for a point, since what follows it counts nothing.
fn with_points(paths: &[&str]) -> Vec<String> {
    let split = |path: &str| {
        let at = path.match_indices('_').map(|found| found.0).rfind(|&at| {
            let whole = path[..at].trim_end_matches(|c: char| c.is_ascii_digit());
            let is_named = whole.trim_end_matches(['_', '=', '-']).ends_with(char::is_alphabetic);
            is_named
                && (1..4).contains(&(at - whole.len()))
                && path[at + 1..].starts_with(|c: char| c.is_ascii_digit())
        })?;
        let digits = path[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
        let is_last = leading_number(&path[at + 1..])?.1 == digits && digits < 4;
        Some((at, path[at + 1..][..digits].parse::<usize>().ok().filter(|_| is_last)?))
    };
    let splits: Vec<_> = paths.iter().map(|path| split(path)).collect();
    let after: BTreeSet<usize> = splits.iter().flatten().map(|split| split.1).collect();
    let are_fractions = after.len() > 1 && after.last() > Some(&after.len());
    let joined =
        paths.iter().zip(splits).map(|(path, split)| match split.filter(|_| are_fractions) {
            Some((at, _)) => format!("{}.{}", &path[..at], &path[at + 1..]),
            None => (*path).to_owned(),
        });
    joined.collect()
}

/// The names are read together: the others show what a hyphen or a word in one of them means.
pub fn read(paths: &[&str]) -> Vec<Named> {
    let paths = with_points(paths);
    let folders: Vec<Vec<&str>> =
        paths.iter().map(|path| path.split('/').rev().skip(1).collect()).collect();
    let is_common =
        |folder: &str| folders.iter().all(|own| own.is_empty() || own.contains(&folder));
    let (mut all, mut named) = (Vec::new(), Vec::new());
    for (path, own) in paths.iter().zip(&folders) {
        let (mut numbers, mut name) = (Vec::new(), Named::default());
        let parts = own.iter().rev().copied().filter(|folder| !is_common(folder));
        parts
            .chain([stem(base(path))])
            .for_each(|part| numbers_in(part, &mut numbers, &mut name.words));
        let repeat =
            numbers.iter().rposition(|n| is_run(n) && n.value.bytes().all(|c| c.is_ascii_digit()));
        name.repeat = repeat.map(|at| numbers.remove(at).value.trim_start_matches('0').into());
        all.push(numbers);
        named.push(name);
    }
    for (numbers, name) in all.iter().zip(&mut named) {
        for (place, number) in numbers.iter().enumerate() {
            let namesakes = || all.iter().flatten().filter(|other| are_namesakes(other, number));
            // In `gold_300K` and `silver_300K` the word is no parameter's name.
            let is_replaced =
                all.iter().filter(|other| other.len() == numbers.len()).any(|other| {
                    other[place].unit == number.unit
                        && !other.iter().any(|n| are_namesakes(n, number))
                });
            name.words.extend(number.name.clone().filter(|_| is_replaced));
            let own = number.name.as_deref().filter(|_| !is_replaced);
            let mut parameter = own.or(measured_in(&number.unit)).unwrap_or("number").to_owned();
            let earlier = name
                .pairs
                .iter()
                .filter(|pair| pair.0.split(' ').next() == Some(&parameter))
                .count();
            parameter.extend((earlier > 0).then(|| format!(" {}", earlier + 1)));
            let is_padded = number.value.len() > 1
                && number.value.starts_with('0')
                && !number.value.contains('.');
            if number.is_date
                || is_run(number)
                || is_padded && own.is_none() && number.unit.is_empty()
            {
                name.incidental.push(parameter.clone());
            }
            let is_sign = number.hyphened
                && own.is_some()
                && namesakes().any(|other| !other.hyphened && !other.value.starts_with('-'));
            let sign = if is_sign { "-" } else { "" };
            name.pairs.push((parameter, format!("{sign}{}{}", number.value, number.unit)));
        }
    }
    named
}

fn is_run(number: &Number) -> bool {
    number.name.as_ref().is_some_and(|name| REPEAT.contains(&&name.to_lowercase()[..]))
}

fn are_namesakes(a: &Number, b: &Number) -> bool {
    let [a, b] = [a, b].map(|number| number.name.as_deref().unwrap_or_default());
    a.eq_ignore_ascii_case(b)
}
