//! A search such as `1:30,2:15`: for each total degree, the longest delay.

use super::target::{self, Target};
use crate::error::{Error, Result, refuse};
use crate::text::{grouped, shortened, significant};
use std::{collections::BTreeMap, fmt, str::FromStr};

/// The highest degree that the automatic search can reach.
pub const TOP_DEGREE: usize = 9;
pub const MAX_DEGREE: usize = 20;
pub const MAX_TARGETS: u64 = 1_000_000;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Search(pub BTreeMap<usize, usize>);

/// The highest degree of a search, or else of the automatic one.
pub fn top_degree(search: Option<&Search>) -> usize {
    search.map_or(TOP_DEGREE, Search::top_degree)
}

impl Search {
    pub fn top_degree(&self) -> usize {
        self.0.keys().copied().max().unwrap_or(1)
    }

    pub fn reach(&self) -> usize {
        self.0.values().copied().max().unwrap_or(0)
    }

    /// All its targets, by rising degree. `tops` holds each input's highest degree.
    pub fn targets(&self, tops: &[usize]) -> Result<Vec<Target>> {
        let counts = self.0.iter().map(|(&degree, &reach)| target::count(degree, reach, tops));
        let count: f64 = counts.sum();
        if count > MAX_TARGETS as f64 {
            let count = if count < 1e15 { grouped(count as u64) } else { significant(count, 2) };
            refuse!(
                "The search {self} has {count} targets, and the limit is {}.",
                grouped(MAX_TARGETS);
                "give the higher degrees shorter delays, as in 1:100,2:30,3:10";
                "use the automatic search"
            );
        }
        if count == 0.0 {
            refuse!(
                "The search {self} has no targets: the input takes too few distinct values for \
                 these degrees.";
                "search lower degrees or longer delays"
            );
        }
        let band =
            |(&degree, &reach)| target::products(&target::slots(tops.len(), reach), degree, tops);
        Ok(self.0.iter().flat_map(band).collect())
    }
}

impl FromStr for Search {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut search = Self::default();
        for part in text.split(',').map(str::trim) {
            let number = |text: &str| text.trim().parse::<u32>().ok().map(|n| n as usize);
            let pair = part.split_once(':').and_then(|(d, s)| Some((number(d)?, number(s)?)));
            let Some((degree @ 1..=MAX_DEGREE, reach)) = pair else {
                refuse!(
                    "The search cannot use “{}”.", shortened(part);
                    "write degree:delay pairs such as 1:30,2:15,3:10, with degrees from 1 to \
                     {MAX_DEGREE} and delays that fit in the recording"
                );
            };
            if search.0.insert(degree, reach).is_some() {
                refuse!(
                    "The search names degree {degree} twice.";
                    "keep one longest delay for it"
                );
            }
        }
        Ok(search)
    }
}

impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<_> =
            self.0.iter().map(|(degree, reach)| format!("{degree}:{reach}")).collect();
        f.write_str(&parts.join(","))
    }
}
