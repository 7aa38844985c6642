//! The flags of the engine's settings. Each struct mirrors one of the engine's, field for field, and the
//! compiler refuses a field that has no flag.

use crate::read::reading::{Complex, Decimal, Join, Layout, Reading};
use crate::settings::{Method, Settings};
use crate::spikes::{Polarity, SpikeSettings};
use crate::study::variation::Variation;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::DeserializeOwned;

/// The variants of an enum, under the names that they have in a report.
pub fn choice<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| serde_json::from_value(name.into()))
}

#[derive(Clone, clap::Args)]
pub struct SettingFlags {
    /// The column that drove the system, by name or by number from 1; repeat it for several inputs
    #[arg(long, value_name = "COL")]
    input: Option<Vec<String>>,
    /// The state columns [default: every other column of measurements]
    #[arg(long, value_name = "COL,COL,...")]
    states: Option<Vec<String>>,
    /// The column of time stamps
    #[arg(long, value_name = "COL")]
    time: Option<String>,
    /// A column whose value changes where a new run begins
    #[arg(long, value_name = "COL")]
    trial: Option<String>,
    /// The longest delay for each total degree, such as 1:30,2:15,3:10 [default: automatic]
    #[arg(long, value_name = "DEGREE:DELAY,...")]
    search: Option<String>,
    /// Leading state rows to drop in each trial [default: automatic]
    #[arg(long, value_name = "ROWS")]
    washout: Option<u32>,
    /// The estimator: joint least squares, or the published one with shuffled surrogates
    /// [default: fit]
    #[arg(long, value_parser = choice::<Method>(&["fit", "paper"]))]
    method: Option<Method>,
    /// The level of significance [default: 0.01]
    #[arg(long)]
    alpha: Option<f64>,
    /// For `paper`: how many times the surrogates' top value a capacity must reach [default: 1.2]
    #[arg(long)]
    factor: Option<f64>,
    /// The polynomials: sample, ranks, legendre, hermite, laguerre, jacobi, charlier, krawtchouk,
    /// meixner or hahn [default: sample]
    #[arg(long, value_name = "NAME")]
    family: Option<String>,
    /// Also measure capacity that varies in time (TIPC), at every frequency
    #[arg(long, num_args = 0, default_missing_value = "true")]
    temporal: Option<bool>,
    /// Fold this many rows of each held input value into virtual nodes [default: as detected]
    #[arg(long, value_name = "ROWS")]
    hold: Option<u32>,
    /// Analyse the part of each input that the inputs' past does not predict
    #[arg(long, num_args = 0, default_missing_value = "true")]
    innovations: Option<bool>,
    /// Subtract a slow trend from each state
    #[arg(long, num_args = 0, default_missing_value = "true")]
    detrend: Option<bool>,
    /// Mend nothing: keep slips, glitches, frozen stretches and the order of the rows as they are
    #[arg(long, num_args = 0, default_missing_value = "true")]
    as_recorded: Option<bool>,
    /// The system has no memory: use every row, in any order [default: as detected]
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL")]
    memoryless: Option<bool>,
    /// Use only these rows, counted from 1, such as 501:3000
    #[arg(long, value_name = "FIRST:LAST")]
    rows: Option<String>,
    /// Let NARMA and parity include the input of the states' own row
    #[arg(long, num_args = 0, default_missing_value = "true")]
    ahead: Option<bool>,
    /// Analyse the mean of the runs that share an input [default: the capacity of one run]
    #[arg(long, num_args = 0, default_missing_value = "true")]
    average: Option<bool>,
    /// Of the runs that share an input, analyse only this one, counted from 1
    #[arg(long, value_name = "N")]
    only_repeat: Option<u32>,
    /// Pair each state row with the input this many rows below it
    #[arg(long, value_name = "ROWS", allow_negative_numbers = true)]
    shift: Option<i32>,
    /// Drop directions whose singular value is this share of the largest, or less [default:
    /// rounding level]
    #[arg(long, value_name = "SHARE")]
    rank_cut: Option<f64>,
    /// Also train a readout: narma10, narma10-symmetric (either may end in :SIGMA), delay:STEPS or
    /// column:COL
    #[arg(long)]
    task: Option<String>,
    /// The seed of the surrogates [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
}

impl From<SettingFlags> for Settings {
    fn from(flags: SettingFlags) -> Self {
        Self {
            input: flags.input,
            states: flags.states,
            time: flags.time,
            trial: flags.trial,
            search: flags.search,
            washout: flags.washout,
            method: flags.method,
            alpha: flags.alpha,
            factor: flags.factor,
            family: flags.family,
            temporal: flags.temporal,
            hold: flags.hold,
            innovations: flags.innovations,
            detrend: flags.detrend,
            as_recorded: flags.as_recorded,
            memoryless: flags.memoryless,
            rows: flags.rows,
            ahead: flags.ahead,
            average: flags.average,
            only_repeat: flags.only_repeat,
            shift: flags.shift,
            rank_cut: flags.rank_cut,
            task: flags.task,
            seed: flags.seed,
        }
    }
}

#[derive(clap::Args)]
pub struct ReadingFlags {
    /// The encoding of text, such as shift_jis or gbk [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The line that names the columns, or 0 if none does [default: detected]
    #[arg(long, value_name = "LINE")]
    header: Option<u32>,
    /// The decimal mark; the other one may then separate thousands [default: detected]
    #[arg(long, value_name = "MARK", value_parser = choice::<Decimal>(&["point", "comma"]))]
    decimal: Option<Decimal>,
    /// Whether the channels are the file's columns or its rows [default: detected]
    #[arg(long, value_parser = choice::<Layout>(&["columns", "rows"]))]
    layout: Option<Layout>,
    /// The arrays or sheets to read [default: all that are as long as the recording]
    #[arg(long, value_name = "NAME,NAME,...")]
    arrays: Option<String>,
    /// Take several tables as trials, side by side with the same start or end, or as one step each
    /// [default: detected]
    #[arg(long, value_parser = choice::<Join>(&["trials", "start", "end", "steps"]))]
    join: Option<Join>,
    /// The files, sheets or arrays that hold the input [default: detected]
    #[arg(long, value_name = "NAME,NAME,...")]
    drive: Option<String>,
    /// Keep only the last of every so many rows [default: 1]
    #[arg(long, value_name = "ROWS")]
    stride: Option<u32>,
    /// What to analyse of complex arrays [default: parts]
    #[arg(long, value_parser = choice::<Complex>(&["parts", "intensity"]))]
    complex: Option<Complex>,
    /// Cut an oscilloscope trace into this many virtual nodes for each input value [default: as detected]
    #[arg(long, value_name = "N")]
    nodes: Option<u32>,
    /// The samples of a trace for each input value, perhaps fractional [default: detected]
    #[arg(long, value_name = "SAMPLES")]
    period: Option<f64>,
    /// The sample of a trace, from 0, at which the first input's first node begins [default: detected]
    #[arg(long, value_name = "SAMPLES", allow_negative_numbers = true)]
    offset: Option<f64>,
}

impl From<ReadingFlags> for Reading {
    fn from(flags: ReadingFlags) -> Self {
        Self {
            encoding: flags.encoding,
            header: flags.header,
            decimal: flags.decimal,
            layout: flags.layout,
            arrays: flags.arrays,
            join: flags.join,
            drive: flags.drive,
            stride: flags.stride,
            complex: flags.complex,
            nodes: flags.nodes,
            period: flags.period,
            offset: flags.offset,
        }
    }
}

#[derive(clap::Args)]
pub struct SpikeFlags {
    /// Samples per second of raw voltages [default: from their time column]
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
    /// Read the voltages as binary: this many interleaved channels of little-endian 16-bit integers
    #[arg(long, value_name = "N")]
    channels: Option<u32>,
    /// Time to blank on either side of each stimulus [default: 2; with bins, 0]
    #[arg(long, value_name = "MS")]
    blank: Option<f64>,
    /// Lower edge of the band-pass [default: 300]
    #[arg(long, value_name = "HZ")]
    low: Option<f64>,
    /// Upper edge of the band-pass [default: 3000]
    #[arg(long, value_name = "HZ")]
    high: Option<f64>,
    /// The threshold, in multiples of the noise [default: 4]
    #[arg(long, value_name = "TIMES")]
    threshold: Option<f64>,
    /// Which side of zero counts [default: both]
    #[arg(long, value_parser = choice::<Polarity>(&["both", "negative", "positive"]))]
    polarity: Option<Polarity>,
    /// Time after a detection in which there can be no other [default: 0]
    #[arg(long, value_name = "MS")]
    dead_time: Option<f64>,
    /// Average a continuous stimulus over bins of this length, and count the spikes in each [default: 2, if
    /// its samples are under 1 ms apart]
    #[arg(long, value_name = "MS")]
    bin: Option<f64>,
    /// The unit of the times whose column does not name one [default: detected]
    #[arg(long, value_name = "UNIT", value_parser = ["s", "ms", "us"])]
    time_unit: Option<String>,
}

impl From<SpikeFlags> for SpikeSettings {
    fn from(flags: SpikeFlags) -> Self {
        Self {
            rate: flags.rate,
            channels: flags.channels,
            blank: flags.blank,
            low: flags.low,
            high: flags.high,
            threshold: flags.threshold,
            polarity: flags.polarity,
            dead_time: flags.dead_time,
            bin: flags.bin,
            time_unit: flags.time_unit,
        }
    }
}

#[derive(clap::Args)]
pub struct VariationFlags {
    /// The option to vary, such as sigma
    #[arg(long, value_name = "OPTION")]
    vary: String,
    /// Its values, as a list or as FROM:TO:STEP [default: its usual range]
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    values: Option<String>,
    /// Runs for each value, with seeds that count up from --seed [default: 1]
    #[arg(long, value_name = "N")]
    seeds: Option<u32>,
    /// A second option to vary, for a heat map
    #[arg(long, value_name = "OPTION")]
    across: Option<String>,
    /// Its values [default: its usual range]
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    across_values: Option<String>,
}

impl From<VariationFlags> for Variation {
    fn from(flags: VariationFlags) -> Self {
        Self {
            vary: flags.vary,
            values: flags.values,
            seeds: flags.seeds,
            across: flags.across,
            across_values: flags.across_values,
        }
    }
}
