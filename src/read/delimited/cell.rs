//! What one field holds.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell {
    Number(f64),
    /// Empty, a marker such as NA, or not finite.
    Gap,
    Text,
}

/// How numbers are written.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    pub decimal_comma: bool,
    /// Whether the mark that is not decimal is known to separate thousands.
    pub thousands: bool,
}

/// The last four are how C programs on Windows print what is not finite.
const GAP_MARKERS: [&str; 13] = [
    "", "na", "n/a", "#n/a", "null", "none", "-", "--", "<na>", "nan(ind)", "1.#qnan", "1.#ind",
    "1.#inf",
];

impl Cell {
    pub fn parse(field: &str, marks: Marks) -> Self {
        let plain = field.parse().ok().filter(|_| !(marks.decimal_comma && field.contains('.')));
        let is = |word: &str| field.eq_ignore_ascii_case(word);
        let is_gap =
            |gap: &&str| is(gap) || field.trim_start_matches('-').eq_ignore_ascii_case(gap);
        match plain.or_else(|| respelled(field, marks)) {
            Some(number) if number.is_finite() => Self::Number(number),
            Some(_) => Self::Gap,
            None if GAP_MARKERS.iter().any(is_gap) => Self::Gap,
            None if is("true") => Self::Number(1.0),
            None if is("false") => Self::Number(0.0),
            None => Self::Text,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Number(_))
    }
}

/// A number with a decimal comma, grouped digits, a typographic minus or Fortran's exponent.
fn respelled(field: &str, marks: Marks) -> Option<f64> {
    let (mut decimal, mut other) = if marks.decimal_comma { (',', '.') } else { ('.', ',') };
    let digits = field.strip_prefix(['-', '−', '+']).unwrap_or(field);
    if !digits.starts_with(|c: char| c.is_ascii_digit() || c == decimal) {
        return None;
    }
    // The other mark is decimal too, where it cannot be separating thousands.
    if !digits.contains(decimal) && !is_grouped(digits, |c| c == other) {
        (decimal, other) = (other, decimal);
    }
    let groups = |c: char| {
        matches!(c, ' ' | '\u{A0}' | '\u{202F}' | '\'' | '’') || (c == other && marks.thousands)
    };
    let (whole, rest) = digits.split_at(digits.find(decimal).unwrap_or(digits.len()));
    let is_grouped = whole.contains(groups) && is_grouped(whole, groups);
    let mut plain = String::with_capacity(field.len());
    for c in whole.chars().filter(|&c| !(is_grouped && groups(c))).chain(rest.chars()) {
        plain.push(match c {
            _ if c == other => return None,
            ',' => '.',
            '−' => '-',
            'D' | 'd' if !rest.is_empty() => 'e',
            _ => c,
        });
    }
    let size: f64 = plain.parse().ok()?;
    Some(if field.starts_with(['-', '−']) { -size } else { size })
}

/// Whether `digits` is a whole number whose thousands are set apart.
pub fn is_grouped(digits: &str, mark: impl Fn(char) -> bool) -> bool {
    let mut groups = digits.split(mark);
    let has = |group: &str, lengths: &[usize]| {
        lengths.contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    !digits.starts_with('0')
        && groups.next().is_some_and(|group| has(group, &[1, 2, 3]))
        && groups.all(|group| has(group, &[3]))
}

/// The seconds since midnight in a time such as `16:10:00.5`, with or without a date before it.
pub fn time_of_day(field: &str) -> Option<f64> {
    let (before, after) = field.split_once(':')?;
    let hour = before.rsplit(|c: char| !c.is_ascii_digit()).next()?;
    let end = after.find(|c: char| !(c.is_ascii_digit() || ":.,".contains(c)));
    let (clock, suffix) = after.split_at(end.unwrap_or(after.len()));
    let (minute, second) = clock.split_once(':').unwrap_or((clock, "0"));
    let [hour, minute] = [hour, minute].map(|part| part.parse::<u32>().ok().map(f64::from));
    let hour = match suffix.trim() {
        "AM" | "am" => hour? % 12.0,
        "PM" | "pm" => hour? % 12.0 + 12.0,
        _ => hour?,
    };
    Some(3600.0 * hour + 60.0 * minute? + second.replace(',', ".").parse::<f64>().ok()?)
}
