//! Oscilloscope traces among the parts of a recording, to tables with a state for each virtual node.

mod cut;
mod input;

use super::align;
use crate::error::{Error, Result, error, refuse};
use crate::memory::Memory;
use crate::read::part::Part;
use crate::read::reading::Reading;
use crate::table::limits::{MAX_INPUTS, MAX_STATES};
use crate::table::{Column, codes};
use crate::text::{counted, grouped, percent, shortened};
use crate::trace::drive::Drive;
use crate::trace::{self, Aligned, Channel, Clock, Given};
use cut::{as_repeats_or_channels, cut};
use input::Input;

/// The trials in the `runs` of traces under one `drive`. `None` if their rows line up as they are.
pub fn folded(
    drive: &Part,
    runs: &mut [Vec<Part>],
    reading: &Reading,
    memory: Memory,
) -> Result<Option<Vec<Part>>> {
    let (is_told, given) = (reading.is_of_trace(), checked(reading)?);
    let input = Input::of(drive.clone(), given);
    let (mut trials, mut earlier) = (Vec::new(), None);
    let steps = input.values.len();
    for trace in runs.iter_mut().flatten() {
        let stamps = align::by_stamps(drive, trace);
        let [period, start] = stamps.unwrap_or([trace.rows() as f64 / steps as f64, 0.0]);
        let is_whole = stamps.is_some() || trace.rows().is_multiple_of(steps);
        let columns = cleaned(trace);
        let likely = [Clock::rigid(period, start)];
        let aligned = trace::align(
            &channels(trace, &columns),
            &input.values,
            given,
            &likely,
            earlier.as_ref(),
        );
        let lines_up = |Aligned { alignment, .. }: &Aligned| {
            let each = period.round();
            (alignment.period - each).abs() * (steps as f64) < 1.0
                && (period - each).abs() < 0.05
                && (-0.1 * each - 1.0..0.1 * each * steps as f64)
                    .contains(&(alignment.offset - start))
        };
        match aligned {
            Some(aligned) if !is_told && trials.is_empty() && is_whole && lines_up(&aligned) => {
                return Ok(None);
            }
            Some(mut aligned) => {
                earlier = earlier.or(aligned.response.take());
                trials.push(cut(&input, trace, &columns, aligned, given, memory)?);
            }
            None if is_told || !trials.is_empty() => {
                return Err(misfit(trace, &input.part.title, given));
            }
            None => {
                let doubt = format!(
                    "{} has {} for each value of {}, but it does not follow them under that or any other \
                     alignment that was tried. The lengths may divide by chance.",
                    shortened(&trace.title),
                    counted(period as usize, "row"),
                    shortened(&input.part.title)
                );
                trace
                    .table
                    .warnings
                    .extend((is_whole && stamps.is_none()).then_some(("no-alignment", doubt)));
                return Ok(None);
            }
        }
    }
    let mut cut = trials.into_iter();
    let runs = runs.iter().map(|run| cut.by_ref().take(run.len()).collect());
    as_repeats_or_channels(runs.collect()).map(Some)
}

fn checked(reading: &Reading) -> Result<Given> {
    let Reading { nodes, period, offset, .. } = *reading;
    if let Some(nodes) = nodes.filter(|&nodes| !(1..=MAX_STATES).contains(&nodes.into())) {
        refuse!("The number of nodes is {nodes}."; Nodes: "give one from 1 to {}", grouped(MAX_STATES));
    }
    let least = nodes.unwrap_or(1);
    if let Some(period) = period.filter(|period| !(f64::from(least)..1e7).contains(period)) {
        refuse!("The period is {period} samples."; Period: "give at least {least}, so that each node has a sample");
    }
    if let Some(offset) = offset.filter(|offset| !(-1e9..1e9).contains(offset)) {
        refuse!("The offset is {offset}."; Offset: "give the number of a sample");
    }
    Ok(Given { nodes: nodes.map(|nodes| nodes as usize), period, offset })
}

/// The channels of a trace, in which overload codes have become gaps.
fn cleaned(trace: &mut Part) -> Vec<usize> {
    let columns = trace.measured();
    for &at in &columns {
        let Column { name, values, .. } = &mut trace.table.columns[at];
        trace.table.warnings.extend(
            codes::remove(name, values, codes::VERY_FAR).map(|message| ("rows-dropped", message)),
        );
    }
    columns
}

fn channels<'a>(trace: &'a Part, columns: &[usize]) -> Vec<Channel<'a>> {
    columns.iter().filter_map(|&at| Channel::new(&trace.table.columns[at].values)).collect()
}

fn misfit(trace: &Part, input: &str, given: Given) -> Error {
    let (title, input) = (shortened(&trace.title), shortened(input));
    if given.period.is_some() || given.offset.is_some() {
        return error!(
            "No alignment of {title} with {input} fits the period or the offset that was given.";
            Period: "correct the period";
            Offset: "the offset, or leave both to be detected"
        );
    }
    error!(
        "No alignment fits: {title} does not follow {input} at any period or start that its {} suggest.",
        counted(trace.rows(), "sample");
        "check that this input drove it, and that each node has a few samples";
        Period: "give the period";
        Offset: "both the period and the offset"
    )
}

/// A trace on which one channel is the input.
pub fn with_own_input(trace: &mut Part, reading: &Reading, memory: Memory) -> Result<Part> {
    let (given, mut columns) = (checked(reading)?, cleaned(trace));
    if columns.len() < 2 {
        refuse!(
            "{} has no channel besides the trace.", shortened(&trace.title);
            Files: "give the file of the input with it"
        );
    }
    let drives = crate::input::preferred(&trace.table, &columns)
        .into_iter()
        .take(MAX_INPUTS)
        .filter_map(|at| {
            let channel = Channel::new(&trace.table.columns[at].values)?;
            Some((at, channel, Drive::find(&channel, given)?))
        });
    // A single node of the response is as pure as a step of the drive, but shorter.
    let worth = |drive: &Drive| drive.purity * libm::pow(drive.clock.period, 0.2);
    let Some((at, channel, drive)) = drives.max_by(|a, b| worth(&a.2).total_cmp(&worth(&b.2)))
    else {
        refuse!(
            "No alignment fits: no channel of {} holds one value in each step, or one value times a mask.",
            shortened(&trace.title);
            Files: "give the file of the input with it";
            Period: "give the period"
        );
    };
    let name = &trace.table.columns[at].name;
    let note = format!(
        "The input was read from the channel “{}”, of which one value for each step explains {}.",
        shortened(name),
        percent(drive.purity)
    );
    let input = Input::of_values(name, name, drive.values(&channel), note);
    columns.retain(|&column| column != at);
    let aligned =
        trace::align(&channels(trace, &columns), &input.values, given, &[drive.clock], None);
    let aligned = aligned.ok_or_else(|| misfit(trace, &input.part.title, given))?;
    cut(&input, trace, &columns, aligned, given, memory)
}
