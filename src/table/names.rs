//! The names of columns, files and arrays, and what they hint at.

use std::collections::HashSet;

/// A field as a name, without the apostrophe that keeps a spreadsheet from taking it as a formula.
pub fn of_field(field: &str) -> String {
    let formula = field.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@']));
    formula.unwrap_or(field).trim().replace(char::is_control, " ")
}

/// An empty or repeated name gets its `place`, such as "column", and its number.
pub fn made_unique(names: Vec<String>, place: &str) -> Vec<String> {
    let mut taken = HashSet::new();
    let unique = names.into_iter().enumerate().map(|(index, name)| {
        let mut name = if name.is_empty() { format!("{place} {}", index + 1) } else { name };
        while !taken.insert(name.clone()) {
            name = format!("{name} ({place} {})", index + 1);
        }
        name
    });
    unique.collect()
}

/// The lower-case words of a name, without digits and punctuation.
pub fn words(name: &str) -> Vec<String> {
    name.split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// A key that sorts `scan2` before `scan10`.
pub fn in_order(name: &str) -> String {
    let pieces = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = pieces.map(String::from_utf8_lossy).map(|piece| {
        match piece.starts_with(|c: char| c.is_ascii_digit()) {
            true => format!("{piece:0>24}"),
            false => piece.to_lowercase(),
        }
    });
    padded.collect()
}

pub fn is_named(name: &str, hints: &[&str]) -> bool {
    words(name).iter().any(|word| hints.contains(&word.as_str()))
}

/// The words for one run among several.
pub const REPEAT: [&str; 5] = ["repetition", "repeat", "rep", "trial", "run"];

/// A name without its last part like `_rep2` or ` Run 03`, if it has one.
pub fn without_repeat(name: &str) -> Option<String> {
    const GAPS: [char; 4] = ['_', '-', ' ', '#'];
    let lower = name.to_ascii_lowercase();
    let starts = (0..lower.len()).rev().filter(|&at| lower.is_char_boundary(at));
    starts.filter(|&at| !lower[..at].ends_with(char::is_alphabetic)).find_map(|at| {
        let number =
            REPEAT.iter().find_map(|word| lower[at..].strip_prefix(word))?.trim_start_matches(GAPS);
        let rest = number.trim_start_matches(|c: char| c.is_ascii_digit());
        let (before, after) = (name[..at].trim_end_matches(GAPS), &name[name.len() - rest.len()..]);
        let after = if before.is_empty() { after.trim_start_matches(GAPS) } else { after };
        (rest.len() < number.len()).then(|| format!("{before}{after}"))
    })
}

pub fn is_time(name: &str) -> bool {
    is_named(name, &["time", "times", "t", "timestamp", "date", "seconds", "elapsed"])
}

/// Whether a state is called what the input sets, as `temperature` is beside `temperature_input`.
pub fn is_reading_of(state: &str, input: &str) -> bool {
    let orders = ["input", "set", "setpoint", "command", "cmd", "drive", "stim", "stimulus"];
    let mut quantity = words(input);
    let ordered = quantity.extract_if(.., |word| orders.contains(&word.as_str())).count() > 0;
    // A single letter, such as the V of a unit, says too little.
    ordered
        && quantity.iter().any(|word| word.len() > 2)
        && words(state) == quantity
        && !state.contains(|c: char| c.is_ascii_digit())
}

/// Whether an array is called what a readout should produce.
pub fn is_target(name: &str) -> bool {
    is_named(name, &["y", "target", "targets", "teacher", "label", "labels"])
}

/// Units of time, each with its length in seconds and its other spellings.
const UNITS: [(&str, f64, &str); 9] = [
    ("ms", 1e-3, "msec millis millisec millisecond"),
    ("µs", 1e-6, "us μs usec µsec μsec micros microsec microsecond"),
    ("ns", 1e-9, "nsec nanosec nanosecond"),
    ("ps", 1e-12, "psec picosec picosecond"),
    ("fs", 1e-15, "fsec femtosecond"),
    ("min", 60.0, "minute"),
    ("h", 3600.0, "hr hour"),
    ("d", 86_400.0, "day"),
    ("s", 1.0, "sec second"),
];

/// The unit in a name, and its length in seconds.
pub fn unit_of_time(name: &str) -> Option<(&'static str, f64)> {
    let words = words(name);
    let found = UNITS.into_iter().find(|(symbol, _, others)| {
        let is_spelt = |word: &str| others.split(' ').any(|other| other == word);
        words.iter().any(|word| {
            word == symbol || is_spelt(word) || word.strip_suffix('s').is_some_and(is_spelt)
        })
    });
    found.map(|(symbol, seconds, _)| (symbol, seconds))
}

/// A time column counts seconds, unless its name gives another unit. `None` if that unit is unknown, or the column
/// may only count rows.
pub fn seconds_in_unit(name: &str) -> Option<f64> {
    let words = words(name);
    let is_bare = !name.contains(['(', '[', '/'])
        && words
            .last()
            .is_some_and(|last| is_time(last) || ["stamp", "datetime"].contains(&&last[..]));
    unit_of_time(name).map(|unit| unit.1).or(is_bare.then_some(1.0))
}

/// Whether a name looks like text of another script that was taken for Western.
pub fn is_garbled(name: &str) -> bool {
    let is_western =
        |c: char| ('\u{80}'..='\u{FF}').contains(&c) || "ŒœŠšŸŽžƒˆ˜‘’‚“”„†‡•…‰‹›€™–—".contains(c);
    let is_noise = |c: char| "ƒˆ˜‚†‡‹›ŠŒŽ".contains(c);
    name.contains('\u{FFFD}')
        || name.split(|c| !is_western(c)).any(|run| {
            let count = run.chars().count();
            count > 3
                || count > 1 && run.contains(is_noise)
                || count == 3 && name.chars().count() < 6
        })
}

/// A column that says which channel a spike belongs to, unlike `channel1`, which is a voltage.
pub fn is_channel_label(name: &str) -> bool {
    let labels = ["channel", "ch", "chan", "electrode", "unit", "cluster", "neuron"];
    is_named(name, &labels) && !name.contains(|c: char| c.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_unit_that_is_not_known_is_not_taken_for_seconds() {
        let known = [
            ("time (msec)", 1e-3),
            ("t_Microseconds", 1e-6),
            ("Time [hrs]", 3600.0),
            ("Sim time", 1.0),
        ];
        known
            .into_iter()
            .for_each(|(name, unit)| assert_eq!(super::seconds_in_unit(name), Some(unit)));
        for name in ["time (ticks)", "t [a.u.]", "time_frames", "t/τ", "step", "Zeit (мс)"] {
            assert_eq!(super::seconds_in_unit(name), None, "{name}");
        }
    }

    #[test]
    fn only_a_numbered_repeat_is_taken_out_of_a_name() {
        let names = [
            "gain_1.25_rep2.csv",
            "Run 03 – µ.txt",
            "a-Repeat#1_b",
            "prep2.csv",
            "rep.csv",
            "gain3",
        ];
        let rest = [Some("gain_1.25.csv"), Some("– µ.txt"), Some("a_b"), None, None, None];
        assert_eq!(names.map(super::without_repeat), rest.map(|name| name.map(String::from)));
    }
}
