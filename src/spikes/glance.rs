//! Telling from their first pieces whether two files are a neural recording and its stimulus table.

use super::{SpikeSettings, names_a_stimulus, raw};
use crate::table::names;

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
    raw::column_names(text).is_some_and(|columns| {
        columns.len() <= 6 && columns.iter().any(|name| names::is_channel_label(name))
    })
}

impl Glance<'_> {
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

/// Which of two files is the stimulus table, if the other is its neural recording. An input and
/// its states look much the same, but voltages have far more rows than stimuli, and a high rate.
pub fn stimulus_table(files: [Glance; 2], settings: &SpikeSettings) -> Option<usize> {
    const MIN_SAMPLES: f64 = 25.0;
    const MIN_RATE: f64 = 2000.0;
    let marks = files.map(Glance::is_stimulus_table);
    let index = marks.iter().position(|&mark| mark).filter(|&index| !marks[1 - index])?;
    let other = files[1 - index];
    let is_neural = match raw::column_names(other.text) {
        _ if formats::Format::of(other.start).is_some() => false,
        None => true,
        Some(_) => {
            let rate = settings.rate.or_else(|| raw::rate(other.text));
            let is_dense = other.lines() > MIN_SAMPLES * files[index].lines();
            is_spike_list(other.text) || (is_dense && rate.is_none_or(|rate| rate >= MIN_RATE))
        }
    };
    is_neural.then_some(index)
}
