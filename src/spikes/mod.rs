//! The neural pipeline: raw voltages or sorted spikes, with a stimulus table, to spike counts.
//!
//! Voltages are blanked around each stimulus, band-passed with zero phase and thresholded. Spikes
//! are cut into 1 ms bins, and a state is the number of bins with a spike between two stimuli.

pub mod counts;
pub mod detect;
mod filter;
pub mod glance;
pub mod raw;
pub mod sorted;

use crate::arrange::events;
use crate::error::{Result, refuse};
use crate::memory::Memory;
use crate::numeric::stats;
use crate::table::{Column, Content, Table, names, timeline};
use crate::text::{grouped, shortened, significant};
use serde::{Deserialize, Serialize};

/// Seconds that absorb the rounding of written times.
const SLACK: f64 = 1e-7;
/// Milliseconds in a bin, for a stimulus that is sampled too fast to count spikes between its samples.
const BIN: f64 = 2.0;

/// On which side of zero a voltage counts as a spike.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Polarity {
    /// Either side.
    #[default]
    Both,
    /// Below zero.
    Negative,
    /// Above zero.
    Positive,
}

/// How a neural recording was turned into spike counts. Whatever is `None` had its default.
#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct SpikeSettings {
    /// Samples per second of the raw voltages.
    pub rate: Option<f64>,
    /// For binary voltages: the number of interleaved channels of 16-bit integers.
    pub channels: Option<u32>,
    /// Milliseconds that are left out on either side of each stimulus.
    pub blank: Option<f64>,
    /// The lower edge of the band-pass, in hertz.
    pub low: Option<f64>,
    /// Its upper edge.
    pub high: Option<f64>,
    /// In multiples of the noise.
    pub threshold: Option<f64>,
    /// Which side of zero counts.
    pub polarity: Option<Polarity>,
    /// Milliseconds after a detection in which there can be no other.
    pub dead_time: Option<f64>,
    /// Milliseconds over which a continuous stimulus is averaged, to make one input value.
    pub bin: Option<f64>,
    /// `s`, `ms` or `us`: the unit of the times whose column does not name one.
    pub time_unit: Option<String>,
}

fn within(name: &str, value: Option<f64>, default: f64, [low, high]: [f64; 2]) -> Result<f64> {
    let value = value.unwrap_or(default);
    if !(low..=high).contains(&value) {
        refuse!(
            "The {name} is {value}.";
            "give a number from {} to {}", significant(low, 4), significant(high, 4)
        );
    }
    Ok(value)
}

pub struct Stimuli {
    /// In seconds, rising.
    times: Vec<f64>,
    amplitudes: Vec<f64>,
    /// The usual time from one to the next.
    interval: f64,
    /// Seconds on either side of each in which nothing counts.
    blank: f64,
    /// What the counts may take.
    memory: Memory,
    /// What was done to them.
    note: Option<String>,
}

fn numbers(column: &Column) -> Result<&[f64]> {
    column.flaw.clone().map_or(Ok(&column.values), Err)
}

/// The column named as time, or else the first that is no label.
fn time_column(table: &Table) -> usize {
    let owners =
        events::owners(table).filter(|_| events::is_list(table)).map(|column| &column.name);
    let named = table.columns.iter().position(|column| names::is_time(&column.name));
    named.unwrap_or(usize::from(table.columns.len() > 1 && owners == Some(&table.columns[0].name)))
}

/// That column, and its values in seconds. They have the given `unit` unless its name has one.
fn times(table: &Table, unit: f64, settings: &SpikeSettings) -> Result<(usize, Vec<f64>)> {
    let index = time_column(table);
    let column = &table.columns[index];
    let has_unit = names::is_time(&column.name) && column.name.contains(['(', '[']);
    if has_unit && names::unit_of_time(&column.name).is_none() && settings.time_unit.is_none() {
        refuse!("The unit of “{}” is unknown.", shortened(&column.name); "set the unit of time"; "give the times in seconds");
    }
    let unit = names::unit_of_time(&column.name).map_or(unit, |own| own.1);
    let times: Vec<f64> = numbers(column)?.iter().map(|time| time * unit).collect();
    if column.content == Content::Text || !times.iter().all(|time| time.is_finite()) {
        refuse!(
            "Column “{}” should hold a time in every row, as a number.", column.name;
            "complete it, or name the right column “time”"
        );
    }
    Ok((index, times))
}

fn names_a_stimulus(name: &str) -> bool {
    ["amplitude", "stim", "input"].iter().any(|hint| name.to_lowercase().contains(hint))
}

impl SpikeSettings {
    /// In seconds.
    fn unit(&self) -> Result<Option<f64>> {
        let Some(name) = &self.time_unit else { return Ok(None) };
        let Some((_, unit)) = names::unit_of_time(name) else {
            refuse!("There is no unit of time called “{}”.", shortened(name); "give s, ms or us");
        };
        Ok(Some(unit))
    }
}

/// The start and the mean of each whole bin of so many seconds.
fn binned(times: &[f64], values: &[f64], bin: f64, interval: f64) -> (Vec<f64>, Vec<f64>) {
    let place = |time: f64| ((time - times[0] + SLACK) / bin) as usize;
    let mut sums = vec![[0.0; 2]; place(times[times.len() - 1] + interval).min(times.len())];
    for (&time, value) in times.iter().zip(values) {
        if let Some([count, sum]) = sums.get_mut(place(time)) {
            (*count, *sum) = (*count + 1.0, *sum + value);
        }
    }
    (0..)
        .zip(sums)
        .map(|(place, [count, sum])| (times[0] + f64::from(place) * bin, sum / count))
        .unzip()
}

impl Stimuli {
    /// From a table with a time and an amplitude for each stimulus, or for each sample of a continuous one.
    /// Times have the `usual` unit unless another is named.
    pub fn read(
        table: &Table,
        settings: &SpikeSettings,
        usual: f64,
        memory: Memory,
    ) -> Result<Self> {
        let (clock, times) = times(table, settings.unit()?.unwrap_or(usual), settings)?;
        let others = table
            .columns
            .iter()
            .enumerate()
            .filter(|(index, column)| *index != clock && column.content == Content::Numbers);
        let Some((_, amplitudes)) = others.min_by_key(|(_, column)| {
            (!names_a_stimulus(&column.name), timeline::is_clock(column))
        }) else {
            refuse!(
                "The stimulus table needs a column of times and one of amplitudes, and the \
                 amplitudes must vary.";
                "add the column that it lacks"
            );
        };
        let interval = timeline::usual_step(&times).filter(|_| times.is_sorted());
        let Some(interval) =
            interval.filter(|&interval| settings.bin.is_some() || interval < 0.9e-3)
        else {
            return Ok(Self {
                memory,
                ..Self::new(times, numbers(amplitudes)?.to_vec(), settings)?
            });
        };
        let bin = within("bin", settings.bin, BIN, [(999.0 * interval).max(1.0), 1e6])?;
        let (times, means) = binned(&times, numbers(amplitudes)?, bin / 1000.0, interval);
        let note = format!(
            "The stimulus is sampled every {} ms, and was averaged over bins of {} ms.",
            significant(1000.0 * interval, 3),
            significant(bin, 4)
        );
        let settings = SpikeSettings { blank: settings.blank.or(Some(0.0)), ..settings.clone() };
        Ok(Self { memory, note: Some(note), ..Self::new(times, means, &settings)? })
    }

    pub fn new(times: Vec<f64>, amplitudes: Vec<f64>, settings: &SpikeSettings) -> Result<Self> {
        if let Some(row) = times.windows(2).position(|pair| pair[1] <= pair[0]) {
            refuse!(
                "Stimulus {} comes no later than the one before it.", grouped(row as u64 + 2);
                "sort the stimulus table by time"
            );
        }
        let interval =
            stats::median(times.windows(2).map(|pair| pair[1] - pair[0]).collect()).unwrap_or(0.0);
        let blank = within("blanking", settings.blank, 2.0, [0.0, 1000.0])? / 1000.0;
        if interval < 2.0 * blank + 0.9e-3 {
            refuse!(
                "The stimuli are {} ms apart, which leaves no time outside the blanking.",
                significant(1000.0 * interval, 3);
                "shorten the blanking";
                "set a bin if the stimulus is continuous";
                "give the unit in the time column's name, as in “time [ms]”"
            );
        }
        Ok(Self { times, amplitudes, interval, blank, memory: Memory::default(), note: None })
    }

    /// The last stimulus by this time, if any.
    fn before(&self, time: f64) -> Option<usize> {
        self.times.partition_point(|&stimulus| stimulus <= time + SLACK).checked_sub(1)
    }

    fn is_blanked(&self, time: f64) -> bool {
        let next = self.before(time).map_or(0, |last| last + 1);
        let near = &self.times[next.saturating_sub(1)..self.times.len().min(next + 1)];
        near.iter().any(|stimulus| (-self.blank..self.blank).contains(&(time + SLACK - stimulus)))
    }
}
