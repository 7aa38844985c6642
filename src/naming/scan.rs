//! Whether some files' names make them a scan, or only tell them apart.

use super::dimension::Dimension;
use crate::table::names::{REPEAT, is_named};

/// Names that are enough to tell.
const SAMPLE: usize = 300;
/// Words before a number that counts things, and before one that sets something.
const COUNTERS: &str = "number no ch chan channel node electrode part file scan x y u v state states data out output \
                        rec record recording meas measurement take session trace capture shot frame log test exp";
const PARAMETERS: &str = "gain bias offset amp amplitude voltage current power field temp temperature freq frequency \
                          tau rho radius sigma noise leak delay phase rate width length size nodes scale scaling";
/// Words that are a setting by themselves.
const LEVELS: &str =
    "low mid medium high min max on off cold warm hot dark light slow fast weak strong";

/// What some names differ in.
#[derive(Debug, PartialEq)]
pub enum Difference {
    /// A count or a date, if anything.
    Count,
    /// Words, or a count of something unknown.
    Unclear,
    /// The parameter of this name.
    Parameter(String),
}

fn is_among(name: &str, words: &str) -> bool {
    is_named(name, &words.split_whitespace().collect::<Vec<_>>())
}

pub fn is_parameter(name: &str) -> bool {
    is_among(name, PARAMETERS)
}

pub fn difference(paths: &[&str]) -> Difference {
    let sample: Vec<&str> =
        paths.iter().copied().step_by(paths.len().div_ceil(SAMPLE).max(1)).collect();
    let (named, mut is_unclear) = (super::read(&sample), false);
    let mut parameters: Vec<&String> =
        named.iter().flat_map(|name| &name.pairs).map(|pair| &pair.0).collect();
    parameters.sort();
    parameters.dedup();
    for parameter in parameters {
        let values = named
            .iter()
            .flat_map(|name| &name.pairs)
            .filter(|pair| pair.0.eq_ignore_ascii_case(parameter));
        let values: Vec<&str> = values.map(|pair| &pair.1[..]).collect();
        let Dimension { levels, unit, is_numeric, .. } = Dimension::new(parameter, &values);
        if levels.len() < 2 || parameter == "date" || is_named(parameter, &REPEAT) {
            continue;
        }
        let is_whole = unit.is_empty()
            && levels.iter().all(|level| level.number.fract() == 0.0 && level.number >= 0.0);
        let is_padded = values.iter().all(|value| value.starts_with('0') && value.len() > 3);
        let counts = levels[levels.len() - 1].number - levels[0].number < paths.len() as f64
            && (sample.len() < paths.len()
                || levels.windows(2).all(|pair| pair[1].number - pair[0].number == 1.0));
        match () {
            () if is_parameter(parameter) => return Difference::Parameter(parameter.clone()),
            () if is_numeric && is_whole && (is_padded || is_among(parameter, COUNTERS)) => {}
            () if !is_numeric || is_whole && counts => is_unclear = true,
            () => return Difference::Parameter(parameter.clone()),
        }
    }
    let is_common = |word: &&String| {
        named.iter().all(|name| name.words.iter().any(|own| own.eq_ignore_ascii_case(word)))
    };
    let telling: Vec<&String> =
        named.iter().flat_map(|name| &name.words).filter(|word| !is_common(word)).collect();
    match telling.len() {
        2.. if telling.iter().all(|word| is_among(word, LEVELS)) => {
            Difference::Parameter("setting".into())
        }
        0 if !is_unclear => Difference::Count,
        _ => Difference::Unclear,
    }
}
