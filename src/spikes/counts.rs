//! Spikes to states: the number of 1 ms bins with a spike, in the interval before each stimulus.

use super::{SLACK, Stimuli};
use crate::error::{Result, refuse};
use crate::table::glimpse::Glimpse;
use crate::table::{Table, limits};
use crate::text::{counted, significant};

/// Intervals that a glimpse covers.
pub const GLIMPSE: usize = 12;

pub struct Counter {
    pub stimuli: Stimuli,
    /// For each channel and stimulus.
    counts: Vec<Vec<f64>>,
    /// Each channel's last stimulus and bin with a spike.
    last: Vec<Option<(usize, u64)>>,
    pub glimpse: Glimpse,
}

impl Counter {
    pub fn new(stimuli: Stimuli, channels: usize) -> Result<Self> {
        limits::check_cells(stimuli.times.len() as u64, channels, stimuli.memory.into())?;
        let shown = stimuli.times[..stimuli.times.len().min(GLIMPSE + 1)].to_vec();
        let glimpse = Glimpse {
            span: [shown[0], shown[shown.len() - 1]],
            stimuli: shown,
            blank: stimuli.blank,
            channels,
            ..Glimpse::default()
        };
        Ok(Self {
            counts: vec![vec![0.0; stimuli.times.len()]; channels],
            last: vec![None; channels],
            stimuli,
            glimpse,
        })
    }

    /// Each channel's spikes must come in order. Bins are aligned to the stimuli.
    pub fn add(&mut self, channel: usize, time: f64) {
        let Some(stimulus) = self.stimuli.before(time).filter(|_| !self.stimuli.is_blanked(time))
        else {
            return;
        };
        let since = time + SLACK - self.stimuli.times[stimulus];
        let bin = Some((stimulus, (1000.0 * since) as u64));
        if since < self.stimuli.interval && std::mem::replace(&mut self.last[channel], bin) != bin {
            self.counts[channel][stimulus] += 1.0;
            self.glimpse.raster.extend((stimulus < GLIMPSE).then_some((time, channel)));
        }
    }

    /// Row t holds stimulus t and the counts since stimulus t − 1, so the response has delay 1.
    /// An interval that was cut short, or that lies outside the `recorded` times, is a gap.
    pub fn finish(self, names: Vec<String>, recorded: [f64; 2]) -> Result<Table> {
        let Stimuli { times, amplitudes, interval, note, .. } = self.stimuli;
        let is_whole = |pair: &[f64]| {
            pair[1] - pair[0] > 0.9 * interval
                && pair[0] >= recorded[0] - 0.1 * interval
                && pair[0] + 0.9 * interval <= recorded[1]
        };
        let whole: Vec<bool> = times.windows(2).map(is_whole).collect();
        if 2 * whole.iter().filter(|&&whole| whole).count() < whole.len() {
            let [from, to, first, last] =
                [recorded[0], recorded[1], times[0], times[times.len() - 1]]
                    .map(|time| significant(time, 4));
            refuse!(
                "The recording runs from {from} to {to} s, but the {} from {first} to {last} s. \
                 They need one clock.", counted(times.len(), "stimulus time");
                "check the sample rate, the number of channels and the units of time"
            );
        }
        let states = self.counts.into_iter().map(|counts| {
            counts.iter().zip(&whole).map(|(&n, &whole)| if whole { n } else { f64::NAN }).collect()
        });
        let leading = [
            ("time [s]".to_owned(), times[1..].to_vec()),
            ("input".to_owned(), amplitudes[1..].to_vec()),
        ];
        let names = names
            .into_iter()
            .map(|name| if name == "input" { "input (channel)".into() } else { name });
        let table = Table::of_numbers(leading.into_iter().chain(names.zip(states)).collect());
        Ok(Table { glimpse: Some(self.glimpse), notes: note.into_iter().collect(), ..table })
    }
}
