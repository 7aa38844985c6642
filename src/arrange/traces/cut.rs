//! Aligned traces as tables.

use super::input::Input;
use crate::arrange::responses;
use crate::error::{Result, refuse};
use crate::memory::Memory;
use crate::read::part::Part;
use crate::table::alignment::Folded;
use crate::table::{Column, Table, limits, names, timeline};
use crate::text::{counted, grouped, listed, shortened, significant};
use crate::trace::{self, Aligned, Given};

/// The input beside the nodes of these `columns`, with one pass after another.
pub fn cut(
    input: &Input,
    trace: &mut Part,
    columns: &[usize],
    aligned: Aligned,
    given: Given,
    memory: Memory,
) -> Result<Part> {
    let Aligned { alignment, passes, is_cut, shown, nodes, picture, .. } = aligned;
    let (count, title) = (alignment.nodes, shortened(&trace.title));
    if let Some(flaw) = columns.iter().find_map(|&at| trace.table.columns[at].flaw.clone()) {
        return Err(flaw);
    }
    let (mut table, mut picks) = (input.part.table.clone(), Vec::new());
    let steps = input.values.len() as i64;
    for (index, pass) in passes.iter().enumerate() {
        let runs_on = |before: &trace::Pass| {
            (before.steps.end, pass.steps.start, before.start + steps * count as i64)
                == (steps, 0, pass.start)
        };
        table.joins.extend((index > 0 && !runs_on(&passes[index - 1])).then_some(picks.len()));
        picks.extend(pass.steps.clone().map(|step| Some(step as usize)));
    }
    limits::check_cells(
        picks.len() as u64,
        count * columns.len() + table.columns.len(),
        memory.into(),
    )?;
    table.pick(&picks);
    let clock = timeline::clock(&trace.table).filter(|clock| timeline::is_time(clock));
    let clock =
        clock.and_then(|clock| Some((clock.name.clone(), timeline::usual_step(&clock.values)?)));
    // The input's own clock would start again with each pass.
    if let Some(own) = table
        .columns
        .iter_mut()
        .find(|column| timeline::is_clock(column) && column.stamps.is_empty())
    {
        let step = timeline::usual_step(&own.values).unwrap_or(1.0);
        own.values = (0..picks.len()).map(|row| row as f64 * step).collect();
    }
    let label = names::without_repeat(&trace.label)
        .filter(|stem| !stem.is_empty())
        .unwrap_or(trace.label.clone());
    for (&at, nodes) in columns.iter().zip(&nodes) {
        let own = &trace.table.columns[at].name;
        let name = if trace.named {
            own.clone()
        } else if columns.len() == 1 {
            label.clone()
        } else {
            format!("{label}_{}", at + 1)
        };
        table.columns.extend((0..count).map(|node| {
            let series =
                passes.iter().flat_map(|pass| nodes.series(pass.start + node as i64, &pass.steps));
            Column::of_numbers(format!("{name}#{}", node + 1), series.collect())
        }));
    }
    if let Some((name, step)) = clock.filter(|_| timeline::clock(&table).is_none()) {
        let stamps = (0..picks.len()).map(|row| row as f64 * step * alignment.period);
        table.columns.push(Column::of_numbers(name, stamps.collect()));
    }

    let played = match passes.len() {
        1 if picks.len() == input.values.len() => String::new(),
        1 => format!(
            " It holds {} of the {}.",
            grouped(picks.len() as u64),
            counted(input.values.len(), "input value")
        ),
        passes => format!(" It plays the input {passes} times, in whole or in part."),
    };
    table.notes.push(format!(
        "{title} was cut into {} in every {} samples, from sample {}.{played}",
        counted(count, "node"),
        significant(alignment.period, 7),
        significant((alignment.offset * 10.0).round() / 10.0, 10)
    ));
    if given.nodes.is_none() {
        let why =
            if shown.is_some() { "its edges suggest" } else { "it shows no edges, so we chose" };
        let message = format!(
            "{title} was taken for an oscilloscope trace, and {why} {} in each step. Give the number of nodes if it is another.",
            counted(count, "virtual node")
        );
        table.warnings.push(("nodes-guessed", message));
    }
    if let Some(shown) = shown.filter(|&shown| shown != count) {
        let message = format!(
            "{title} has the edges of {} in each step, but was cut into {count}. Check the number of nodes.",
            counted(shown, "node")
        );
        table.warnings.push(("nodes-differ", message));
    }
    if is_cut {
        let message = format!(
            "{title} follows the input for only {}, and the rest was left out. The drive may have stopped, or \
             samples may have been lost.",
            counted(picks.len(), "step")
        );
        table.warnings.push(("alignment-lost", message));
    }
    table.warnings.append(&mut trace.table.warnings);
    table.folded = Some(Folded { alignment, picture });
    Ok(Part {
        title: trace.title.clone(),
        label: trace.label.clone(),
        ..Part::settled(table, true)
    })
}

fn is_node(column: &Column) -> bool {
    column.name.contains('#') && column.hint.is_none()
}

fn nodes(part: &Part) -> Part {
    let columns = part.table.columns.iter().filter(|column| is_node(column)).cloned().collect();
    Part::settled(Table { columns, ..Table::default() }, true)
}

/// The trials in some `runs` of traces under one input. Only once they are cut can traces be seen to respond alike.
pub fn as_repeats_or_channels(mut runs: Vec<Vec<Part>>) -> Result<Vec<Part>> {
    if let [traces] = &runs[..]
        && traces.iter().all(|trace| trace.width() == traces[0].width())
        && responses::share_signal(
            &traces.iter().map(nodes).collect::<Vec<_>>().iter().collect::<Vec<_>>(),
        )
    {
        runs = runs.into_iter().flatten().map(|trace| vec![trace]).collect();
    }
    let mut trials = runs.into_iter().map(as_channels).collect::<Result<Vec<_>>>()?;
    let names = trials[0].table.names(&(0..trials[0].width()).collect::<Vec<_>>());
    for trial in trials.iter_mut().filter(|trial| trial.width() == names.len()) {
        trial
            .table
            .columns
            .iter_mut()
            .zip(&names)
            .for_each(|(column, name)| column.name.clone_from(name));
    }
    Ok(trials)
}

fn as_channels(mut traces: Vec<Part>) -> Result<Part> {
    if traces.len() == 1 {
        return Ok(traces.remove(0));
    }
    let responses: Vec<Part> = traces.iter().map(nodes).collect();
    let titles = listed(traces.iter().map(|trace| &trace.title));
    let inputs = |part: &Part| -> Vec<u64> {
        let first = part.table.columns.iter().find(|column| !timeline::is_clock(column));
        first.iter().flat_map(|column| &column.values).map(|value| value.to_bits()).collect()
    };
    if traces.iter().any(|trace| inputs(trace) != inputs(&traces[0])) {
        refuse!(
            "{titles} are no repeats of one response, and they cover different parts of the input.";
            "analyse each by itself"
        );
    }
    let mut whole = traces[0].clone();
    whole.table.columns.retain(|column| !is_node(column));
    (whole.table.notes, whole.table.warnings) = (Vec::new(), Vec::new());
    let are_alike = responses[1..]
        .iter()
        .any(|other| other.table.columns[0].name == responses[0].table.columns[0].name);
    for (mut trace, response) in traces.into_iter().zip(responses) {
        let named = |column: Column| Column {
            name: if are_alike {
                format!("{} {}", trace.label, column.name)
            } else {
                column.name.clone()
            },
            ..column
        };
        whole.table.columns.extend(response.table.columns.into_iter().map(named));
        whole.table.notes.append(&mut trace.table.notes);
        whole.table.warnings.append(&mut trace.table.warnings);
    }
    whole.table.notes.push(format!(
        "{titles} respond differently, so they were taken as channels of one system."
    ));
    Ok(whole)
}
