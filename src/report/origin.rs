//! How a recording's files were read, in sentences for a methods paragraph.

use crate::data::Source;
use crate::spikes::{Polarity, SpikeSettings};
use crate::text::significant;

/// What the user settled about where the files' numbers are.
pub fn layout(source: &Source) -> Option<String> {
    let Source::Files { reading: Some(reading), .. } = source else { return None };
    let choices = reading.choices();
    (!choices.is_empty()).then(|| format!("The recording was read with {}.", choices.join(", ")))
}

/// What reading did to those numbers.
pub fn processing(source: &Source) -> Vec<Option<String>> {
    let Source::Files { reading, spikes, .. } = source else { return Vec::new() };
    let changes = reading.iter().flat_map(|reading| reading.changes());
    changes.chain([spikes.as_ref().map(counting)]).collect()
}

fn counting(settings: &SpikeSettings) -> String {
    let numbers = [
        (settings.rate, "a sample rate of", " Hz"),
        (settings.low, "a band-pass from", " Hz"),
        (settings.high, "a band-pass up to", " Hz"),
        (settings.threshold, "a threshold of", " times the noise"),
        (settings.dead_time, "a dead time of", " ms"),
        (settings.blank, "a blanking of", " ms on either side of each stimulus"),
        (settings.bin, "bins of", " ms"),
    ];
    let numbers =
        numbers.map(|(value, name, unit)| Some(format!("{name} {}{unit}", significant(value?, 7))));
    let others = [
        settings.polarity.map(|polarity| match polarity {
            Polarity::Both => "peaks of either sign".into(),
            Polarity::Negative => "negative peaks only".into(),
            Polarity::Positive => "positive peaks only".into(),
        }),
        settings.time_unit.as_ref().map(|unit| format!("times in {unit}")),
    ];
    let given: String =
        numbers.into_iter().chain(others).flatten().map(|part| part + ", ").collect();
    let rest = if given.is_empty() { "" } else { "and otherwise " };
    format!("The states were spike counts, made with {given}{rest}the default settings.")
}
