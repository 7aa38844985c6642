//! What the input is, going by names and by values. Whoever needs to know asks here.

pub mod design;
pub mod driver;
pub mod infer;
pub mod innovations;
pub mod serial;

use crate::table::Table;
use crate::table::names::{is_named, words};

/// How strongly a name speaks for the input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    None,
    Perhaps,
    Likely,
    Sure,
}

const WORDS: [(Claim, &[&str]); 3] = [
    (Claim::Sure, &["input"]),
    (Claim::Likely, &["inputs", "u", "zeta", "ζ", "drive", "stim", "stimulus", "stimuli"]),
    (Claim::Perhaps, &["in", "vin", "src", "source"]),
];
/// Beside these, such a word only says what something belongs to.
const OTHERS: [&str; 9] =
    ["w", "weights", "mask", "gain", "scaling", "states", "output", "response", "time"];

pub fn claim(name: &str) -> Claim {
    let words = words(name);
    let known = WORDS.iter().find(|known| words.iter().any(|word| known.1.contains(&&word[..])));
    known.map_or(Claim::None, |known| known.0)
}

/// Whether a table or a column is called the input, unlike `W_in` or `input_and_states`.
pub fn is_called(name: &str) -> bool {
    (claim(name) >= Claim::Likely || words(name) == ["in"]) && !is_named(name, &OTHERS)
}

/// Those of some `columns` that are called the input, or else all of them.
pub fn preferred(table: &Table, columns: &[usize]) -> Vec<usize> {
    let called = columns.iter().copied().filter(|&column| is_called(&table.columns[column].name));
    Some(called.collect::<Vec<_>>())
        .filter(|called| !called.is_empty())
        .unwrap_or_else(|| columns.to_vec())
}
