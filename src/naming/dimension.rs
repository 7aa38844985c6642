//! A parameter's values as numbers in one unit, or else as names.

use crate::table::names;
use crate::text::significant;
use ordered_float::OrderedFloat;

/// What people type for a minus sign.
pub const MINUS: [char; 5] = ['-', '−', '–', '‐', '‑'];
const LONG_TIMES: [(&str, f64); 2] = [("min", 60.0), ("h", 3600.0)];
const PREFIXES: [(&str, f64); 18] = [
    ("", 1.0),
    ("f", 1e-15),
    ("p", 1e-12),
    ("n", 1e-9),
    ("u", 1e-6),
    ("µ", 1e-6),
    ("μ", 1e-6),
    ("m", 1e-3),
    ("c", 1e-2),
    ("k", 1e3),
    ("M", 1e6),
    ("G", 1e9),
    ("K", 1e3),
    ("н", 1e-9),
    ("мк", 1e-6),
    ("м", 1e-3),
    ("к", 1e3),
    ("М", 1e6),
];

/// How many of `base` one `unit` is.
pub fn factor(unit: &str, base: &str) -> Option<f64> {
    if let Some(long) = LONG_TIMES.iter().find(|long| long.0 == unit && base == "s") {
        return Some(long.1);
    }
    let prefix = unit.strip_suffix(base)?;
    PREFIXES.iter().find(|known| known.0 == prefix).map(|known| known.1)
}

/// The number at the start of a text, and its length in bytes. Its decimal mark may be a comma, or the `p`
/// that stands for a point in a file's name.
pub fn leading_number(text: &str) -> Option<(f64, usize)> {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    // The end of the digits that follow one of the marks, if any do.
    let after = |end: usize, marks: &[&str]| {
        let mut starts = marks.iter().filter(|mark| text[end..].starts_with(**mark));
        starts.find_map(|mark| Some(digits(end + mark.len())).filter(|&to| to > end + mark.len()))
    };
    let whole = digits(0);
    let fraction = after(whole, if whole > 0 { &[".", ",", "p"] } else { &["."] }).unwrap_or(whole);
    let end = after(fraction, &["e-", "e+", "e", "E-", "E+", "E"]).unwrap_or(fraction);
    let number: f64 = text[..end].replace([',', 'p'], ".").parse().ok()?;
    number.is_finite().then_some((number, end))
}

pub fn is_unit_letter(c: char) -> bool {
    c.is_alphabetic() || "%°".contains(c)
}

fn quantity(text: &str) -> Option<(f64, &str)> {
    let unsigned = text.strip_prefix(MINUS);
    let rest = unsigned.or(text.strip_prefix('+')).unwrap_or(text);
    let (number, end) = leading_number(rest)?;
    let (number, unit) = (if unsigned.is_some() { -number } else { number }, rest[end..].trim());
    unit.chars().all(|c| is_unit_letter(c) || c == '/').then_some((number, unit))
}

/// Whether a number could be a whole one whose thousands this `mark` sets apart.
pub fn is_grouped(number: &str, mark: char) -> bool {
    number.contains(mark) && crate::read::delimited::cell::is_grouped(number, |c| c == mark)
}

/// A mark separates thousands if it always could, and another value speaks for that, as 500 does beside 1,000.
fn without_thousands(values: &[&str]) -> Vec<String> {
    let numbers = values.iter().map(|value| value.trim_matches(|c: char| !c.is_ascii_digit()));
    let separates = |&mark: &char| {
        let is_telling = |number: &str| match mark {
            _ if number.len() == 3 && number.bytes().all(|byte| byte.is_ascii_digit()) => true,
            ',' => number.contains('.') || number.ends_with(",000"),
            _ => false,
        };
        numbers.clone().all(|number| !number.contains(mark) || is_grouped(number, mark))
            && numbers.clone().any(is_telling)
            // In 1.500V and 250mV, each has a scale of its own.
            && values.iter().all(|value| unit(value) == unit(values[0]))
    };
    let marks: Vec<char> = [',', '.'].into_iter().filter(separates).collect();
    values.iter().map(|value| value.replace(&marks[..], "")).collect()
}

fn unit(value: &str) -> &str {
    value.rsplit(|c: char| c.is_ascii_digit()).next().unwrap_or_default()
}

/// The numbers in the largest of their units, if those differ only in a prefix.
fn in_one_unit(quantities: &[(f64, &str)]) -> Option<(Vec<f64>, String)> {
    let units = || quantities.iter().map(|quantity| quantity.1).filter(|unit| !unit.is_empty());
    let first = units().next().unwrap_or_default();
    let is_thousands = units().any(|unit| unit == "k");
    if !is_thousands && units().all(|unit| unit == first) {
        return Some((quantities.iter().map(|quantity| quantity.0).collect(), first.into()));
    }
    let unprefixed = (0..3)
        .rev()
        .filter_map(|prefix| first.char_indices().map(|at| at.0).chain([first.len()]).nth(prefix));
    unprefixed.map(|at| &first[at..]).chain(["s"]).find_map(|base| {
        (is_thousands || !base.is_empty()).then_some(())?;
        let of =
            |&(number, unit): &(f64, &str)| factor(unit, base).or((number == 0.0).then_some(0.0));
        let factors: Vec<f64> = quantities.iter().map(of).collect::<Option<_>>()?;
        // Fractions of a minute are hard to read.
        let size =
            |at: usize| if base == "s" && factors[at] > 1.0 { -factors[at] } else { factors[at] };
        let largest = (0..factors.len()).max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
        let (scale, unit) =
            if is_thousands { (1.0, "") } else { (factors[largest], quantities[largest].1) };
        let scaled = quantities.iter().zip(&factors).map(|(given, size)| given.0 * size / scale);
        Some((scaled.collect(), unit.into()))
    })
}

/// One of a parameter's distinct values.
pub struct Level {
    /// The value, or the place of a name among the others.
    pub number: f64,
    /// Without its unit.
    pub text: String,
}

pub struct Dimension {
    pub name: String,
    pub unit: String,
    pub is_numeric: bool,
    /// In rising order.
    pub levels: Vec<Level>,
    /// The level of each of the values, unless it is empty.
    pub places: Vec<Option<usize>>,
}

impl Dimension {
    pub fn new(name: &str, values: &[&str]) -> Self {
        let given: Vec<&str> = values.iter().map(|v| v.trim()).filter(|v| !v.is_empty()).collect();
        let ungrouped = without_thousands(&given);
        let quantities: Option<Vec<_>> = ungrouped.iter().map(|value| quantity(value)).collect();
        let numbers = quantities.as_deref().and_then(in_one_unit);
        let is_numeric = numbers.is_some();
        let (texts, unit): (Vec<String>, _) = match numbers {
            Some((numbers, unit)) => (numbers.iter().map(|&x| significant(x, 12)).collect(), unit),
            None => (given.iter().map(|&value| value.into()).collect(), String::new()),
        };
        let mut distinct = texts.clone();
        distinct.sort_by_cached_key(|text| names::in_order(text));
        distinct.dedup_by(|a, b| a.eq_ignore_ascii_case(b));
        let number = |text: &str| quantity(text).map_or(f64::MAX, |quantity| quantity.0);
        distinct.sort_by_cached_key(|text| OrderedFloat(number(text)));
        let mut found =
            texts.iter().map(|text| distinct.iter().position(|d| d.eq_ignore_ascii_case(text)));
        let places = values.iter().map(|v| if v.trim().is_empty() { None } else { found.next()? });
        let places = places.collect();
        let levels = distinct.into_iter().enumerate().map(|(place, text)| Level {
            number: if is_numeric { number(&text) } else { place as f64 },
            text,
        });
        Self { name: name.into(), unit, is_numeric, levels: levels.collect(), places }
    }

    /// One for each name, from rows that have a value for each.
    pub fn all(names: &[String], rows: &[&[String]]) -> Vec<Self> {
        let column =
            |index: usize| rows.iter().map(move |row| row.get(index).map_or("", String::as_str));
        let each = names.iter().enumerate();
        each.map(|(index, name)| Self::new(name, &column(index).collect::<Vec<_>>())).collect()
    }

    pub fn varies(&self) -> bool {
        self.levels.len() > 1
    }

    pub fn level(&self, row: usize) -> Option<&Level> {
        self.places[row].map(|place| &self.levels[place])
    }

    pub fn title(&self) -> String {
        if self.unit.is_empty() {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, self.unit)
        }
    }

    /// Such as `bias 0.4 V`.
    pub fn worded(&self, level: &Level) -> String {
        format!(
            "{} {} {}",
            self.name,
            level.text.replace('-', if self.is_numeric { "−" } else { "-" }),
            self.unit
        )
        .trim_end()
        .into()
    }
}
