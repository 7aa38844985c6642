//! Sorted spikes to counts: a time in each row, with or without a label, in any order.

use super::counts::Counter;
use super::{SpikeSettings, Stimuli, numbers, time_column, times};
use crate::arrange::events;
use crate::basis::family::levels;
use crate::error::{Result, refuse};
use crate::memory::Memory;
use crate::numeric::stats;
use crate::numeric::stats::falling;
use crate::table::{Content, Table, names, timeline};
use crate::text::{counted, percent, significant};

/// With their lengths in seconds.
const UNITS: [(&str, f64); 3] = [("seconds", 1.0), ("milliseconds", 1e-3), ("microseconds", 1e-6)];
/// Spikes a second of one unit. Times that give fewer are taken to have a shorter unit.
const LEAST_RATE: f64 = 0.3;
/// The share of the spikes that blanking may take without a warning.
const FEW: f64 = 0.2;

pub fn counts(
    spikes: &Table,
    stimuli: &Table,
    settings: &SpikeSettings,
    memory: Memory,
) -> Result<Table> {
    let (owners, names) = owners(spikes)?;
    let ([ours, theirs], guessed) = match settings.unit()? {
        Some(unit) => ([unit; 2], None),
        None => units([spikes, stimuli], names.len()),
    };
    let (times, stimuli) =
        (times(spikes, ours, settings)?.1, Stimuli::read(stimuli, settings, theirs, memory)?);
    let order = falling(&times.iter().map(|time| -time).collect::<Vec<_>>());
    // The first and the last spike are all that tells how long the recording ran.
    let [first, last] = stats::extent(times.iter().copied());
    let span = stimuli.interval.max((last - first) * 10.0 / times.len() as f64);
    let blanked = times.iter().filter(|&&time| stimuli.is_blanked(time)).count();
    let (share, blank) =
        (blanked as f64 / times.len() as f64, significant(1000.0 * stimuli.blank, 3));

    let mut counter = Counter::new(stimuli, names.len())?;
    order.into_iter().for_each(|row| counter.add(owners[row], times[row]));
    let mut table = counter.finish(names, [first - span, last + span])?;
    table.warnings.extend(guessed.map(|unit| {
        ("unit-guessed", format!("The times name no unit, and were taken for {unit}. Set the unit of time if it is another."))
    }));
    if share > FEW {
        let message = format!(
            "Blanking {blank} ms on either side of each stimulus left out {} ({} of all), which lowers the \
             capacities. Sorted spikes have no artefacts to hide, so set the blanking to 0.",
            counted(blanked, "spike"),
            percent(share)
        );
        table.warnings.push(("spikes-blanked", message));
    }
    Ok(table)
}

/// The channel of each spike, and the channels' names.
fn owners(spikes: &Table) -> Result<(Vec<usize>, Vec<String>)> {
    let Some(column) = events::owners(spikes) else {
        if spikes.columns.len() > 1 {
            refuse!("The spike table does not say whose spikes they are."; "name a column “channel”");
        }
        return Ok((vec![0; spikes.rows()], vec!["spikes".into()]));
    };
    let labels = numbers(column)?;
    if column.content == Content::Text && column.labels.is_empty()
        || labels.iter().any(|label| label.fract() != 0.0)
    {
        refuse!(
            "Column “{}” should hold a whole number or a label in every row, of at most 5,000 kinds.", column.name;
            "complete it"
        );
    }
    let name = |label: f64| match column.labels.get((label as usize).wrapping_sub(1)) {
        Some(text) => names::of_field(text),
        None => format!("ch{label}"),
    };
    let mut channels = levels(labels);
    if column.content == Content::Text {
        channels.sort_by_cached_key(|&label| names::in_order(&name(label)));
    }
    let mut places: Vec<usize> = (0..channels.len()).collect();
    places.sort_by_key(|&place| channels[place] as i64);
    let owner = |&label: &f64| places[places.partition_point(|&place| channels[place] < label)];
    let names = names::made_unique(channels.iter().map(|&label| name(label)).collect(), "channel");
    Ok((labels.iter().map(owner).collect(), names))
}

/// The units of the times of the spikes and of the stimuli, and the name of one that was guessed.
///
/// Two tables cover about the same time. If neither names a unit or even calls its column time, the rate of the
/// spikes decides.
fn units(tables: [&Table; 2], channels: usize) -> ([f64; 2], Option<&'static str>) {
    let columns = tables.map(|table| &table.columns[time_column(table)]);
    let [ours, theirs] = columns.map(|column| stats::finite_extent(&column.values)[1]);
    let nearest = |seconds: f64, end: f64| {
        let misfit = |unit: f64| libm::log((end * unit / seconds).abs()).abs();
        UNITS.into_iter().find(|unit| misfit(unit.1) < 3.0).unwrap_or(UNITS[0])
    };
    let said = |unit: (&'static str, f64)| (unit.1 < 1.0).then_some(unit.0);
    match columns.map(|column| names::unit_of_time(&column.name).map(|unit| unit.1)) {
        [Some(a), Some(b)] => ([a, b], None),
        [Some(unit), None] => {
            ([unit, nearest(ours * unit, theirs).1], said(nearest(ours * unit, theirs)))
        }
        [None, Some(unit)] => {
            ([nearest(theirs * unit, ours).1, unit], said(nearest(theirs * unit, ours)))
        }
        [None, None] => {
            let [first, last] = stats::finite_extent(&columns[0].values);
            let rate = tables[0].rows() as f64 / channels as f64 / (last - first);
            let is_bare = !names::is_time(&columns[0].name)
                && timeline::usual_step(&columns[1].values).is_some_and(|step| step >= 1.0);
            let unit = UNITS
                .into_iter()
                .find(|unit| !is_bare || rate / unit.1 > LEAST_RATE)
                .unwrap_or(UNITS[2]);
            ([unit.1; 2], said(unit))
        }
    }
}
