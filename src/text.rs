//! Numbers and lists as they read in a sentence.

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// Makes a sentence's first letter a capital.
pub fn capitalise(sentence: &mut str) {
    sentence.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
}

/// `1 row`, `2,000 rows`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number as u64), if number == 1 { "" } else { "s" })
}

/// The choice among the numbers from 1 to `most`.
pub fn at_most(most: usize) -> String {
    match most {
        1 => "1".into(),
        2 => "1 or 2".into(),
        _ => format!("from 1 to {}", grouped(most as u64)),
    }
}

/// `a, b and c`. A long list ends in `and 5 more`.
pub fn listed<S: AsRef<str>>(items: impl IntoIterator<Item = S>) -> String {
    const SHOWN: usize = 6;
    let mut items: Vec<String> = items.into_iter().map(|item| shortened(item.as_ref())).collect();
    if items.len() > SHOWN {
        let hidden = items.drain(SHOWN - 1..).count();
        items.push(format!("{hidden} more"));
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// A user's text, cut to a length that fits in a message.
pub fn shortened(text: &str) -> String {
    match text.char_indices().nth(48) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// An input as the subject of a sentence. One that is just called “input” needs no name.
pub fn the_input(name: &str) -> String {
    match name.eq_ignore_ascii_case("input") {
        true => "The input".into(),
        false => format!("The input “{}”", shortened(name)),
    }
}

/// A user's text without the characters that would command a terminal, or turn a line around.
pub fn printable(text: &str) -> String {
    let commands =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(commands, "\u{FFFD}")
}

/// What a message about a sheet or array starts with. A file's only table has an empty name.
pub fn within(table: &str) -> String {
    if table.is_empty() { String::new() } else { format!("In “{}”: ", shortened(table)) }
}

/// A capacity: three decimals, or more where those would show fewer than two digits.
pub fn capacity(value: f64) -> String {
    if value == 0.0 || value.abs() >= 0.01 { format!("{value:.3}") } else { significant(value, 2) }
}

/// A value rounded to so many significant digits, with an exponent only when it is extreme.
pub fn significant(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    let rounded: f64 = scientific.parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".to_owned()
    } else if (1e-5..1e7).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

pub fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_lists_read_well() {
        assert_eq!([grouped(999), grouped(1_234_567)], ["999", "1,234,567"]);
        assert_eq!([counted(1, "row"), counted(2000, "row")], ["1 row", "2,000 rows"]);
        assert_eq!(listed(["a"]), "a");
        assert_eq!(listed(["a", "b", "c"]), "a, b and c");
        assert_eq!(listed("abcdefgh".chars().map(String::from)), "a, b, c, d, e and 3 more");
        assert_eq!([capacity(0.73649), capacity(0.001234)], ["0.736", "0.0012"]);
        assert_eq!([significant(1.26e-9, 2), significant(-0.0, 2)], ["1.3e-9", "0"]);
    }
}
