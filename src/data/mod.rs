//! A table together with where it came from: files, a simulation, or a program's own arrays.

pub mod files;
mod simulated;

use crate::arrange::{self, Arranged, Told};
use crate::error::Result;
use crate::memory::Memory;
use crate::read::reader::Tables;
use crate::read::reading::Reading;
use crate::spikes::{SpikeSettings, sorted};
pub(crate) use crate::systems::Rerun;
use crate::systems::Simulation;
use crate::table::{Columns, Content, Hint, Table, limits, names};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

/// Named series of equal length, with a value for each time step.
///
/// Which of them are inputs and which are states is inferred, unless
/// [`Settings`](crate::Settings) says so.
pub struct Data {
    pub(crate) table: Table,
    pub(crate) source: Source,
}

/// Where the analysed data came from.
#[skip_serializing_none]
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a report has one, and its fields are public")]
pub enum Source {
    /// Files, or a program's own arrays.
    #[non_exhaustive]
    Files {
        /// Their names. Arrays have none.
        files: Vec<String>,
        /// How the files were turned into spike counts, if they were.
        spikes: Option<SpikeSettings>,
        /// What the user settled about the files' layout, if anything.
        reading: Option<Reading>,
    },
    /// A simulator.
    #[non_exhaustive]
    Simulation {
        /// All that reproduces the run.
        simulation: Simulation,
    },
}

impl Source {
    pub(crate) fn files(files: Vec<String>) -> Self {
        Self::Files { files, spikes: None, reading: None }
    }
}

impl Data {
    /// Whether it may have faults, which a simulator's run has not.
    pub(crate) fn is_measured(&self) -> bool {
        matches!(self.source, Source::Files { .. })
    }

    /// What some `files` hold: a recording, or sorted spikes with their stimulus.
    pub(crate) fn read(
        tables: Tables,
        (mut files, told): (Vec<String>, Told),
        settings: SpikeSettings,
        memory: Memory,
    ) -> Result<Self> {
        let (table, spikes) = match arrange::arrange(tables, told, memory)? {
            Arranged::Recording(table) => (table, None),
            Arranged::Spikes([spikes, stimuli], spikes_first, overview) => {
                if !spikes_first {
                    files.reverse();
                }
                let table = sorted::counts(&spikes, &stimuli, &settings, memory)?;
                (Table { overview: Some(overview), ..table }, Some(settings))
            }
        };
        Ok(Self { table, source: Source::Files { files, spikes, reading: told.reading.settled() } })
    }

    /// An input and the states that it drove, with a series for each state. They are named `input`,
    /// `x1`, `x2` and so on. A value that is not finite marks a gap.
    pub fn from_series(input: &[f64], states: &[impl AsRef<[f64]>]) -> Result<Self> {
        let states = (1..).zip(states).map(|(n, state)| (format!("x{n}"), state.as_ref().to_vec()));
        let mut data =
            Self::from_columns([("input".into(), input.to_vec())].into_iter().chain(states))?;
        data.table.columns[0].hint = Some(Hint::Input);
        Ok(data)
    }

    /// Series with names of their own, as a file's columns would have. A value that is not finite
    /// marks a gap.
    pub fn from_columns(
        columns: impl IntoIterator<Item = (impl Into<String>, Vec<f64>)>,
    ) -> Result<Self> {
        let (names, mut series): (Vec<String>, Vec<_>) =
            columns.into_iter().map(|(name, values)| (name.into(), values)).unzip();
        let names = names::made_unique(names, "column");
        limits::check_lengths(names.iter().map(String::as_str).zip(series.iter().map(Vec::len)))?;
        series.iter_mut().flatten().filter(|x| x.is_infinite()).for_each(|x| *x = f64::NAN);
        let columns: Columns = names.into_iter().zip(series).collect();
        Ok(Self { table: Table::of_numbers(columns), source: Source::files(Vec::new()) })
    }

    /// Each series' name and values. NaN marks a gap, and a column of text has no values to give.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &[f64])> {
        let numbers = self.table.columns.iter().filter(|column| column.content != Content::Text);
        numbers.map(|column| (&column.name[..], &column.values[..]))
    }
}

impl std::fmt::Debug for Data {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let names: Vec<_> = self.columns().map(|column| column.0).collect();
        f.debug_struct("Data").field("columns", &names).field("rows", &self.table.rows()).finish()
    }
}
