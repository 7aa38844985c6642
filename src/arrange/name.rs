//! A table's name, in the pieces by which it is compared with others.

use crate::input;
use crate::naming::scan;
use crate::table::names;

/// Words that tell runs apart as numbers do, in their usual order.
const STAGES: [&str; 3] = ["train", "val", "test"];

/// Its words in lower case and its numbers without leading zeros. `uTrain_02` is `u`, `train` and `2`.
pub fn pieces(name: &str) -> Vec<String> {
    let (mut pieces, letters): (Vec<String>, Vec<char>) = (Vec::new(), name.chars().collect());
    let is_digit = |at: usize| letters.get(at).is_some_and(char::is_ascii_digit);
    let is_numeric = |at: usize| {
        is_digit(at) || letters[at] == '.' && is_digit(at.wrapping_sub(1)) && is_digit(at + 1)
    };
    for (at, &letter) in letters.iter().enumerate() {
        let goes_on = at > 0
            && match letter.is_alphabetic() {
                true => {
                    letters[at - 1].is_alphabetic()
                        && !(letters[at - 1].is_lowercase() && letter.is_uppercase())
                }
                false => is_numeric(at - 1),
            };
        if letter.is_alphabetic() || is_numeric(at) {
            pieces.extend((!goes_on).then(String::new));
            pieces.last_mut().expect("just begun").extend(letter.to_lowercase());
        }
    }
    let split = |piece: String| {
        let stem = STAGES.iter().find_map(|stage| piece.strip_suffix(stage));
        match (
            stem.filter(|stem| stem.len() == 1 || ["input", "states"].contains(stem)),
            piece.parse::<u64>(),
        ) {
            (Some(stem), _) => vec![stem.to_owned(), piece[stem.len()..].to_owned()],
            (_, Ok(number)) => vec![number.to_string()],
            _ => vec![piece],
        }
    };
    pieces.into_iter().flat_map(split).collect()
}

pub fn is_stage(piece: &str) -> bool {
    STAGES.contains(&piece)
}

fn is_count(piece: &str) -> bool {
    piece.starts_with(|c: char| c.is_ascii_digit()) || is_stage(piece)
}

/// What `u1`, `u2` and `u_test` have in common.
pub fn family(pieces: &[String]) -> Vec<String> {
    pieces.iter().filter(|piece| !is_count(piece)).cloned().collect()
}

/// A key that sorts `X2` before `X10`, and `train` before `test`.
pub fn rank(pieces: &[String]) -> Vec<u64> {
    let counts = pieces.iter().filter(|piece| is_count(piece));
    let stage = |piece: &String| STAGES.iter().position(|stage| stage == piece).unwrap_or(0) as f64;
    // The bits of positive numbers sort as they do.
    counts.map(|piece| piece.parse().unwrap_or(stage(piece)).to_bits()).collect()
}

/// A label without whatever counts, to stand for its whole family.
pub fn bare(label: &str) -> String {
    let mut label =
        label.replace(|c: char| c.is_ascii_digit(), "").replace("{}", "").replace("()", "");
    for stage in pieces(&label).into_iter().filter(|piece| is_stage(piece)) {
        if let Some(at) = label.to_ascii_lowercase().rfind(&stage) {
            label.replace_range(at..at + stage.len(), "");
        }
    }
    label.trim_matches(['_', '-', ' ', '/', '.']).to_owned()
}

/// The pieces of the last name in a path such as `data.u` or `run 1/u`.
pub fn own(label: &str) -> Vec<String> {
    let is_joint = |&(at, mark): &(usize, &str)| {
        mark == "/" || !label[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    let starts = label.rmatch_indices(['.', '/']).filter(is_joint).map(|joint| joint.0);
    pieces(
        starts
            .map(|at| &label[at..])
            .find(|name| name.contains(char::is_alphabetic))
            .unwrap_or(label),
    )
}

/// In `gain_2_input`, the gain only says which input it is.
pub fn is_input(label: &str) -> bool {
    let own = own(label);
    let names_number = |at: usize| {
        own.get(at + 1).is_some_and(|next| is_count(next)) && scan::is_parameter(&own[at])
    };
    input::is_called(
        &(0..own.len())
            .filter(|&at| !names_number(at))
            .map(|at| &own[at][..])
            .collect::<Vec<_>>()
            .join(" "),
    )
}

pub fn is_target(label: &str) -> bool {
    names::is_target(&own(label).join(" "))
}
