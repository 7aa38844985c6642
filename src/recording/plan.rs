//! Which rows to analyse, and the polynomials on them.

use super::prepare::Prepared;
use super::series::Recording;
use super::transient::transient;
use crate::basis::design::{BLOCKS, Design, Run};
use crate::basis::family::Family;
use crate::basis::polynomials::Recurrence;
use crate::basis::search::{Search, top_degree};
use crate::error::{Result, refuse};
use crate::numeric::stats;
use crate::text::{counted, the_input};
use std::ops::Range;

pub struct Plan {
    /// The longest delay that a target may have.
    pub horizon: usize,
    /// The longest that the automatic search could afford to make it.
    pub farthest: usize,
    pub washout: usize,
    /// Steps that a start-up transient needs to die away.
    pub transient: usize,
    pub design: Design,
    pub inputs: Vec<Input>,
}

pub struct Input {
    /// With gaps on the rows that no target reads.
    pub values: Vec<f64>,
    pub recurrence: Recurrence,
    pub estimated: bool,
    /// Whether the family of polynomials fits it.
    pub fits: bool,
}

/// `horizon` overrides the automatic search's first choice.
pub fn plan(
    prepared: &Prepared,
    search: Option<&Search>,
    family: Family,
    horizon: Option<usize>,
) -> Result<Plan> {
    let recording = &prepared.recording;
    let segments = segments(recording);
    let length = typical_length(&segments);
    let given = prepared.settings.washout.map(|rows| (rows as usize).div_ceil(prepared.hold));
    let remembers = prepared.settings.memoryless != Some(true);
    let given = if remembers { given } else { Some(0) };
    let horizon = horizon.or((!remembers).then_some(0));
    let horizon = horizon.or(search.map(Search::reach)).unwrap_or_else(|| {
        // Each step of horizon costs a sample in every segment.
        let modest = (length / 8).min(100);
        let ample = (length / 20).clamp(modest, 1000);
        given.map_or(ample, |washout| washout.clamp(modest, ample))
    });
    let transient = if remembers {
        transient(prepared.runs(), prepared.settings.temporal == Some(true))
    } else {
        0
    };
    let washout = given.unwrap_or(transient.max((length / 20).min(100))).max(horizon);

    let complete = recording.complete(&recording.states);
    let mut runs = Vec::new();
    for (trial_start, history) in segments {
        let first = trial_start.saturating_add(washout).max(history.start.saturating_add(horizon));
        let stretches = stretches(&complete, first.min(history.end)..history.end);
        runs.extend(stretches.map(|rows| Run {
            rows,
            history: history.clone(),
            offset: history.start - trial_start,
        }));
    }
    let samples: usize = runs.iter().map(|run| run.rows.len()).sum();
    if samples < BLOCKS {
        let lengths = match recording.trials.len() {
            1 => counted(recording.rows(), "step"),
            trials => format!("{} in {trials} trials", counted(recording.rows(), "step")),
        };
        let once = if prepared.repeats.is_some() { " if repeats count once" } else { "" };
        refuse!(
            "Too few rows: the recording has {lengths}{once}, and {samples} are left after gaps and a \
             washout of {}, which covers the search's longest delay. At least {BLOCKS} are \
             needed, and thousands are better.", counted(washout, "step");
            "record for longer";
            Search: "shorten the search or the washout"
        );
    }

    let mut read = vec![false; recording.rows()];
    runs.iter().for_each(|run| read[run.rows.start - horizon..run.rows.end].fill(true));
    // A task may need degrees that the search leaves out.
    let top =
        top_degree(search).max(prepared.settings.task.as_ref().map_or(0, |_| top_degree(None)));
    let (mut tables, mut inputs) = (Vec::new(), Vec::new());
    for input in &recording.inputs {
        let values: Vec<f64> = input
            .values
            .iter()
            .zip(&read)
            .map(|(&x, &read)| if read { x } else { f64::NAN })
            .collect();
        let (polynomials, fits) = family.polynomials(&values, top);
        if polynomials.values.is_empty() {
            refuse!(
                "{} is constant on the rows analysed.", the_input(&input.name);
                "choose another column";
                Washout: "shorten the washout"
            );
        }
        tables.push(polynomials.values);
        inputs.push(Input {
            values,
            recurrence: polynomials.recurrence,
            estimated: polynomials.estimated,
            fits,
        });
    }
    let farthest = if remembers { (length / 3).min(2000).max(horizon) } else { 0 };
    Ok(Plan { horizon, farthest, washout, transient, design: Design::new(tables, runs), inputs })
}

impl Plan {
    /// A series on the samples, standardised.
    pub fn standardised(&self, values: &[f64]) -> Vec<f64> {
        stats::standardised(&self.design.sampled(values))
    }

    /// Whether each row of the recording is a sample.
    pub fn analysed(&self) -> Vec<bool> {
        let mut analysed = vec![false; self.inputs[0].values.len()];
        self.design
            .runs(0..self.design.samples())
            .into_iter()
            .for_each(|run| analysed[run.rows].fill(true));
        analysed
    }
}

/// The unbroken stretches of input, each with the first row of its trial.
fn segments(recording: &Recording) -> Vec<(usize, Range<usize>)> {
    let complete = recording.complete(&recording.inputs);
    let within = |trial: &Range<usize>| {
        stretches(&complete, trial.clone()).map(|rows| (trial.start, rows)).collect::<Vec<_>>()
    };
    recording.trials.iter().flat_map(within).collect()
}

/// The length of the segment that a typical row lies in.
fn typical_length(segments: &[(usize, Range<usize>)]) -> usize {
    let lengths = segments.iter().map(|(_, rows)| rows.len() as f64);
    (lengths.clone().map(|len| len * len).sum::<f64>() / lengths.sum::<f64>().max(1.0)) as usize
}

/// The ranges within `rows` on which `flags` holds.
fn stretches(flags: &[bool], rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut end = rows.start;
    flags[rows].chunk_by(|a, b| a == b).filter_map(move |chunk| {
        end += chunk.len();
        chunk[0].then(|| end - chunk.len()..end)
    })
}
