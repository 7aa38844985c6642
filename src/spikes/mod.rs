//! The neural pipeline: raw voltages or sorted spikes, with a stimulus table, to spike counts.
//!
//! Voltages are blanked around each stimulus, band-passed with zero phase and thresholded. Spikes
//! are cut into 1 ms bins, and a state is the number of bins with a spike between two stimuli.

pub mod counts;
pub mod detect;
mod filter;
pub mod glance;
pub mod raw;

use crate::error::{Result, refuse};
use crate::memory::Memory;
use crate::numeric::stats;
use crate::table::{Column, Content, Table, names, timeline};
use crate::text::{grouped, significant};
use serde::{Deserialize, Serialize};

/// Seconds that absorb the rounding of written times.
const SLACK: f64 = 1e-7;

/// On which side of zero a voltage counts as a spike.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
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
}

fn numbers(column: &Column) -> Result<&[f64]> {
    column.flaw.clone().map_or(Ok(&column.values), Err)
}

/// The column named as time, or else the first, and its values in seconds.
fn times(table: &Table) -> Result<(usize, Vec<f64>)> {
    let index = table.columns.iter().position(|column| names::is_time(&column.name)).unwrap_or(0);
    let column = &table.columns[index];
    let unit = names::seconds_in_unit(&column.name);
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

impl Stimuli {
    /// From a table with a time and an amplitude for each stimulus.
    pub fn read(table: &Table, settings: &SpikeSettings, memory: Memory) -> Result<Self> {
        let (clock, times) = times(table)?;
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
        Ok(Self { memory, ..Self::new(times, numbers(amplitudes)?.to_vec(), settings)? })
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
                "shorten the blanking, or give the unit in the time column's name, as in “time \
                 [ms]”"
            );
        }
        Ok(Self { times, amplitudes, interval, blank, memory: Memory::default() })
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
