//! Telling from their first pieces whether two files are the raw voltages of neurons and their stimulus table.

use super::{SpikeSettings, names_a_stimulus, raw};
use crate::arrange::{self, events};
use crate::memory::Memory;
use crate::read::reader::Reader;

/// A first look at a file.
#[derive(Clone, Copy)]
pub struct Glance<'a> {
    pub name: &'a str,
    pub size: u64,
    /// Its first piece, and the text of that if it is plain text.
    pub start: &'a [u8],
    pub text: Option<&'a str>,
}

/// Whether a file that starts with this text has a row for each spike.
pub fn is_spike_list(text: Option<&str>) -> bool {
    let tables = text.and_then(|text| Reader::glance("", text));
    tables.is_some_and(|tables| {
        arrange::spikes::table(tables, Memory::default()).is_ok_and(|table| events::is_list(&table))
    })
}

impl Glance<'_> {
    /// Whether its name, or a column's, has one of these words.
    fn mentions(self, words: &[&str]) -> bool {
        let names = raw::column_names(self.text).unwrap_or_default().join(" ") + " " + self.name;
        words.iter().any(|word| names.to_lowercase().contains(word))
    }

    /// Whether it has a row for each stimulus.
    fn is_stimulus_table(self) -> bool {
        let columns = raw::column_names(self.text).unwrap_or_default();
        let hinted = self.name.to_lowercase().contains("stim")
            || columns.iter().any(|name| names_a_stimulus(name));
        (2..=4).contains(&columns.len()) && hinted && !is_spike_list(self.text)
    }

    /// If the rest of it is like its start.
    fn lines(self) -> f64 {
        let ends = self.start.iter().filter(|&&byte| byte == b'\n').count();
        ends as f64 * self.size as f64 / self.start.len() as f64
    }
}

/// Which of two files is the stimulus table, if the other holds its raw voltages. An input and
/// its states look much the same, but voltages have far more rows than stimuli, at the rate of a neural
/// amplifier. An oscilloscope trace may have that too, so something else has to speak of neurons.
pub fn stimulus_table(files: [Glance; 2], settings: &SpikeSettings) -> Option<usize> {
    const MIN_SAMPLES: f64 = 25.0;
    const RATES: std::ops::Range<f64> = 2000.0..101_000.0;
    /// With its time column.
    const OSCILLOSCOPE: usize = 5;
    let marks = files.map(Glance::is_stimulus_table);
    let index = marks.iter().position(|&mark| mark).filter(|&index| !marks[1 - index])?;
    let other = files[1 - index];
    let is_neural = match raw::column_names(other.text) {
        _ if formats::Format::of(other.start).is_some() => false,
        None => true,
        Some(columns) => {
            let rate = settings.rate.or_else(|| raw::rate(other.text));
            let is_dense = other.lines() > MIN_SAMPLES * files[index].lines();
            let speaks = columns.len() > OSCILLOSCOPE
                || files[index].mentions(&["stim", "amplitude"])
                || other.mentions(&["electrode", "neur", "µv", "μv"])
                || *settings != SpikeSettings::default();
            is_dense
                && speaks
                && rate.is_none_or(|rate| RATES.contains(&rate))
                && !is_spike_list(other.text)
        }
    };
    is_neural.then_some(index)
}
