//! The neural pipeline: raw voltages or sorted spikes, with a stimulus table, to spike counts.
//!
//! Voltages are blanked around each stimulus, band-passed with zero phase and thresholded. Spikes
//! are cut into 1 ms bins, and a state is the number of bins with a spike between two stimuli.

pub mod counts;
pub mod detect;
mod filter;
pub mod raw;

use super::signature::Format;
use super::{Column, Content, Table, infer};
use crate::error::{Error, Result, refuse};
use crate::numeric::stats;
use crate::text::{grouped, significant};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Seconds that absorb the rounding of written times.
const SLACK: f64 = 1e-7;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, Tsify)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Polarity {
    #[default]
    Both,
    Negative,
    Positive,
}

#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, Tsify)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::Args))]
#[serde(default)]
pub struct SpikeSettings {
    /// Samples per second of raw voltages [default: from their time column]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "HZ"))]
    pub rate: Option<f64>,
    /// Read the voltages as binary: this many interleaved channels of little-endian 16-bit integers
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "N"))]
    pub channels: Option<u32>,
    /// Time to blank on either side of each stimulus [default: 2]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "MS"))]
    pub blank: Option<f64>,
    /// Lower edge of the band-pass [default: 300]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "HZ"))]
    pub low: Option<f64>,
    /// Upper edge of the band-pass [default: 3000]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "HZ"))]
    pub high: Option<f64>,
    /// The threshold, in multiples of the noise [default: 4]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "TIMES"))]
    pub threshold: Option<f64>,
    /// Which side of zero counts [default: both]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub polarity: Option<Polarity>,
    /// Time after a detection in which there can be no other [default: 0]
    #[cfg_attr(not(target_arch = "wasm32"), arg(long, value_name = "MS"))]
    pub dead_time: Option<f64>,
}

fn within(name: &str, value: Option<f64>, default: f64, [low, high]: [f64; 2]) -> Result<f64> {
    let value = value.unwrap_or(default);
    if !(low..=high).contains(&value) {
        refuse!(
            "The {name} is {value}. Give a number from {} to {}.",
            significant(low, 4),
            significant(high, 4)
        );
    }
    Ok(value)
}

/// What the page shows of the first moments. Times are in seconds.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Glimpse {
    pub span: [f64; 2],
    pub stimuli: Vec<f64>,
    pub blank: f64,
    /// The time and the channel of each bin with a spike.
    pub raster: Vec<(f64, usize)>,
    pub channels: usize,
    /// The first channel's times and filtered voltages, and the levels at which it has a spike.
    pub trace: Vec<(f64, f64)>,
    pub thresholds: Vec<f64>,
}

pub struct Stimuli {
    /// In seconds, rising.
    times: Vec<f64>,
    amplitudes: Vec<f64>,
    /// The usual time from one to the next.
    interval: f64,
    /// Seconds on either side of each in which nothing counts.
    blank: f64,
}

fn numbers(column: &Column) -> Result<&[f64]> {
    column.flaw.clone().map_or(Ok(&column.values), |flaw| Err(Error(flaw)))
}

/// The column named as time, or else the first, and its values in seconds.
fn times(table: &Table) -> Result<(usize, Vec<f64>)> {
    let index =
        table.columns.iter().position(|column| infer::names_time(&column.name)).unwrap_or(0);
    let column = &table.columns[index];
    let unit = infer::seconds_in_unit(&column.name);
    let times: Vec<f64> = numbers(column)?.iter().map(|time| time * unit).collect();
    if column.content == Content::Text || !times.iter().all(|time| time.is_finite()) {
        refuse!(
            "Column “{}” should hold a time in every row, as a number. Complete it, or name the \
             right column “time”.",
            column.name
        );
    }
    Ok((index, times))
}

fn names_a_stimulus(name: &str) -> bool {
    ["amplitude", "stim", "input"].iter().any(|hint| name.to_lowercase().contains(hint))
}

/// Whether a file that starts with these bytes has a row for each spike.
pub fn is_spike_list(start: &[u8]) -> bool {
    raw::column_names(start).is_ok_and(|names| {
        names.len() <= 6 && names.iter().any(|name| infer::is_channel_label(name))
    })
}

/// Whether a file with this name and start has a row for each stimulus.
fn is_stimulus_table(name: &str, start: &[u8]) -> bool {
    let names = raw::column_names(start).unwrap_or_default();
    let hinted =
        name.to_lowercase().contains("stim") || names.iter().any(|name| names_a_stimulus(name));
    (2..=4).contains(&names.len()) && hinted && !is_spike_list(start)
}

/// A file's name, its first piece and its size.
pub type Glance<'a> = (&'a str, &'a [u8], u64);

/// Which of two files is the stimulus table, if the other is its neural recording. An input and
/// its states look much the same, but voltages have far more rows than stimuli, and a high rate.
pub fn stimulus_table(files: [Glance; 2], settings: &SpikeSettings) -> Option<usize> {
    const MIN_SAMPLES: f64 = 25.0;
    const MIN_RATE: f64 = 2000.0;
    let marks = files.map(|(name, start, _)| is_stimulus_table(name, start));
    let index = marks.iter().position(|&mark| mark).filter(|&index| !marks[1 - index])?;
    let lines = |(_, start, size): Glance| {
        let ends = start.iter().filter(|&&byte| byte == b'\n').count();
        ends as f64 * size as f64 / start.len() as f64
    };
    let start = files[1 - index].1;
    let is_neural = match raw::column_names(start) {
        _ if Format::of(start).is_some() => false,
        Err(_) => true,
        Ok(_) => {
            let rate = settings.rate.or_else(|| raw::rate(start));
            let is_dense = lines(files[1 - index]) > MIN_SAMPLES * lines(files[index]);
            is_spike_list(start) || (is_dense && rate.is_none_or(|rate| rate >= MIN_RATE))
        }
    };
    is_neural.then_some(index)
}

impl Stimuli {
    /// From a table with a time and an amplitude for each stimulus.
    pub fn read(table: &Table, settings: &SpikeSettings) -> Result<Self> {
        let (clock, times) = times(table)?;
        let others = table
            .columns
            .iter()
            .enumerate()
            .filter(|(index, column)| *index != clock && column.content == Content::Numbers);
        let Some((_, amplitudes)) = others
            .min_by_key(|(_, column)| (!names_a_stimulus(&column.name), infer::is_clock(column)))
        else {
            refuse!(
                "The stimulus table needs a column of times and one of amplitudes, and the \
                 amplitudes must vary."
            );
        };
        Self::new(times, numbers(amplitudes)?.to_vec(), settings)
    }

    pub fn new(times: Vec<f64>, amplitudes: Vec<f64>, settings: &SpikeSettings) -> Result<Self> {
        if let Some(row) = times.windows(2).position(|pair| pair[1] <= pair[0]) {
            refuse!(
                "Stimulus {} comes no later than the one before it. Sort the stimulus table by \
                 time.",
                grouped(row as u64 + 2)
            );
        }
        let interval =
            stats::median(times.windows(2).map(|pair| pair[1] - pair[0]).collect()).unwrap_or(0.0);
        let blank = within("blanking", settings.blank, 2.0, [0.0, 1000.0])? / 1000.0;
        if interval < 2.0 * blank + 0.9e-3 {
            refuse!(
                "The stimuli are {} ms apart, which leaves no time outside the blanking. Shorten \
                 the blanking, or give the unit in the time column's name, as in “time [ms]”.",
                significant(1000.0 * interval, 3)
            );
        }
        Ok(Self { times, amplitudes, interval, blank })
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
