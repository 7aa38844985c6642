//! Runs that are told apart by a word in their arrays' names.

use super::part::Part;
use crate::numeric::order::sort_rising;
use crate::table::names;

/// Gives numbers to the words that tell runs apart, as in `u_train`, `X_train`, `u_test` and `X_test`. Those
/// are the words in which the inputs' names differ, if the states' names have them too.
pub fn number(parts: &mut [Part]) {
    if parts.iter().any(|part| part.label.to_lowercase().ends_with("train")) {
        for Part { label, .. } in &mut *parts {
            let ends = |word: &&str| label.to_ascii_lowercase().ends_with(word);
            let at = ["train", "test", "val"]
                .into_iter()
                .find(ends)
                .map_or(0, |word| label.len() - word.len());
            if label[..at].ends_with(char::is_alphabetic) {
                label.insert(at, '_');
            }
        }
    }
    let words = |part: &Part| names::words(&part.label);
    let inputs: Vec<Vec<String>> =
        parts.iter().filter(|part| part.is_called_input()).take(65).map(words).collect();
    let own = |ours: &Vec<String>| {
        ours.iter().find(|word| !inputs.iter().all(|other| other.contains(word))).cloned()
    };
    let Some(mut runs) = inputs.iter().map(own).collect::<Option<Vec<String>>>() else { return };
    let is_shared = |run: &String| {
        parts.iter().any(|part| !part.is_called_input() && words(part).contains(run))
    };
    if !runs.iter().all(is_shared) {
        return;
    }
    sort_rising(&mut runs, |run| {
        f64::from(!run.starts_with("train")) + f64::from(run.starts_with("test"))
    });
    for part in parts {
        let numbered = part.label.split_inclusive(|c: char| !c.is_alphabetic()).map(|piece| {
            let word = piece.trim_end_matches(|c: char| !c.is_alphabetic());
            let place = runs.iter().position(|run| *run == word.to_lowercase());
            place.map_or(piece.to_owned(), |place| format!("{}{}", place + 1, &piece[word.len()..]))
        });
        part.label = numbered.collect();
    }
}
