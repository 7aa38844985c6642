//! An arrangement: which tables make which runs, and why.

use super::about::About;
use crate::read::reading::Reading;
use crate::table::overview::{Certainty, Holds, Kind, Listed, Overview};

/// Values of an input that are too few to align anything by.
pub const LEAST_STEPS: usize = 40;
/// Tables that the overview lists.
const LISTED: usize = 200;

/// An input and the runs that it drove.
#[derive(Clone)]
pub struct Group {
    /// Empty if the input is among the other tables' columns, or there is none.
    pub inputs: Vec<About>,
    /// Each has tables that go side by side.
    pub runs: Vec<Vec<About>>,
}

/// Why it is so, and how sure that is.
#[derive(Default)]
pub struct Grounds(Vec<(Certainty, String)>);

pub struct Arrangement {
    pub kind: Kind,
    pub groups: Vec<Group>,
    pub left_out: Vec<About>,
    pub grounds: Grounds,
}

impl Group {
    pub fn tables(&self) -> impl Iterator<Item = &About> {
        self.inputs.iter().chain(self.runs.iter().flatten())
    }

    /// Whether its runs are sampled so much faster than its input that they may have to be aligned with it.
    pub fn may_be_trace(&self, reading: &Reading) -> bool {
        let ([input], is_told) = (&self.inputs[..], reading.is_of_trace()) else { return false };
        let is_trace = |trace: &About| {
            let is_faster = trace.rows >= 2 * input.rows || is_told && trace.rows != input.rows;
            is_faster && trace.series > 0 && (is_told || !trace.has_input_column)
        };
        (is_told || reading.join.is_none() && reading.stride.is_none())
            && input.rows >= LEAST_STEPS
            && input.series > 0
            && input.is_narrow()
            && self.runs.iter().flatten().all(is_trace)
    }
}

impl Grounds {
    pub fn add(&mut self, certainty: Certainty, reason: String) {
        if !self.0.iter().any(|known| known.1 == reason) && self.0.len() < 8 {
            self.0.push((certainty, reason));
        }
    }

    /// The reasons that rest on shapes or values alone.
    pub fn guesses(&self) -> impl Iterator<Item = String> {
        self.0.iter().filter(|ground| ground.0 == Certainty::Likely).map(|ground| ground.1.clone())
    }
}

impl Arrangement {
    pub fn runs(&self) -> usize {
        self.groups.iter().map(|group| group.runs.len()).sum()
    }

    pub fn overview(&self) -> Overview {
        let listed = |about: &About, holds, run: Option<usize>| Listed {
            title: about.title.clone(),
            name: about.path(),
            rows: about.rows,
            series: about.series,
            holds,
            run,
        };
        let (mut tables, mut numbers, are_several) = (Vec::new(), 1.., self.runs() > 1);
        for Group { inputs, runs } in &self.groups {
            let run = Some(numbers.start).filter(|_| are_several && runs.len() == 1);
            tables.extend(inputs.iter().map(|about| listed(about, Holds::Input, run)));
            for (run, number) in runs.iter().zip(&mut numbers) {
                tables.extend(
                    run.iter()
                        .map(|about| listed(about, Holds::States, are_several.then_some(number))),
                );
            }
        }
        tables.extend(self.left_out.iter().map(|about| listed(about, Holds::Nothing, None)));
        tables.truncate(LISTED);
        Overview {
            kind: self.kind,
            certainty: self
                .grounds
                .0
                .iter()
                .map(|ground| ground.0)
                .min()
                .unwrap_or(Certainty::Clear),
            reasons: self.grounds.0.iter().map(|ground| ground.1.clone()).collect(),
            tables,
        }
    }
}
