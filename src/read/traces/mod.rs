//! Oscilloscope traces among the parts of a recording, to tables with a state for each virtual node.

mod cut;
mod input;

use super::align;
use super::part::Part;
use super::reading::Reading;
use crate::error::{Error, Result, error, refuse};
use crate::memory::Memory;
use crate::table::limits::{MAX_INPUTS, MAX_STATES};
use crate::table::{Column, codes, names};
use crate::text::{counted, grouped, percent, shortened};
use crate::trace::drive::Drive;
use crate::trace::{self, Aligned, Channel, Clock, Given};
use cut::{as_repeats_or_channels, cut};
use input::{Input, LEAST_STEPS};

/// The trials, if the `parts` are traces and their input. Tables whose rows line up as they are stay as they are.
pub fn folded(
    parts: &mut [Part],
    reading: &Reading,
    one_file: bool,
    memory: Memory,
) -> Result<Option<Vec<Part>>> {
    let is_told = reading.is_of_trace();
    if parts.iter().any(|part| part.table.folded.is_some())
        || !is_told && (reading.join.is_some() || reading.stride.is_some())
    {
        return Ok(None);
    }
    let given = checked(reading)?;
    let Some(place) = input_among(parts, is_told) else {
        // Channels in files or arrays of their own have to be put side by side first.
        let is_whole = |part: &Part| part.measured().len() > 1;
        if !is_told || one_file || !parts.iter().all(is_whole) && parts.len() > 1 {
            return Ok(None);
        }
        return parts
            .iter_mut()
            .map(|part| with_own_input(part, given, memory))
            .collect::<Result<_>>()
            .map(Some);
    };
    let input = Input::of(parts[place].clone(), given);
    let (mut trials, mut earlier) = (Vec::new(), None);
    let steps = input.values.len();
    for index in (0..parts.len()).filter(|&index| index != place) {
        let stamps = align::by_stamps(&parts[place], &parts[index]);
        let trace = &mut parts[index];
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
    as_repeats_or_channels(trials).map(Some)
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

/// The one part that has the input, if all the others are sampled much faster.
fn input_among(parts: &[Part], is_told: bool) -> Option<usize> {
    let is_named = |&at: &usize| parts[at].is_called_input() || parts[at].has_input_column();
    let place =
        (0..parts.len()).min_by_key(|at| (!(is_told && is_named(at)), parts[*at].rows()))?;
    let (input, mut others) = (&parts[place], (0..parts.len()).filter(|&at| at != place));
    let is_trace = |at: usize| {
        let (trace, is_sure) = (&parts[at], is_told && is_named(&place));
        let is_faster = trace.rows() >= 2 * input.rows()
            || is_sure && trace.rows() != input.rows() && !is_named(&at);
        let is_drive = trace.is_called_input() && !input.has_input_column()
            || trace.has_input_column() && !is_told;
        is_faster && !is_drive && !trace.measured().is_empty()
    };
    let series = input.measured().len();
    let is_input = series == 1 || is_named(&place) && (1..=MAX_INPUTS).contains(&series);
    (parts.len() > 1 && input.rows() >= LEAST_STEPS && is_input && others.all(is_trace))
        .then_some(place)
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
fn with_own_input(trace: &mut Part, given: Given, memory: Memory) -> Result<Part> {
    let mut columns = cleaned(trace);
    if columns.len() < 2 {
        refuse!(
            "{} has no channel besides the trace.", shortened(&trace.title);
            Files: "give the file of the input with it"
        );
    }
    let is_named = |&at: &usize| names::is_input_table(&trace.table.columns[at].name);
    let any_named = columns.iter().any(is_named);
    let drives =
        columns.iter().filter(|at| is_named(at) == any_named).take(MAX_INPUTS).filter_map(|&at| {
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
