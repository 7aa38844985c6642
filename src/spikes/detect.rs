//! Spike detection on voltages that stream through in chunks.
//!
//! The threshold needs each channel's median over the whole run, so the voltages pass twice: once
//! into a histogram, and once against the threshold. Memory does not grow with their length.

use super::counts::Counter;
use super::filter::BandPass;
use super::{Polarity, SpikeSettings, Stimuli, within};
use crate::error::Result;
use crate::table::Table;

/// The histogram's bins are the leading bits of |v|: 32 in each factor of two, and then
/// interpolated.
const BIN_SHIFT: u32 = 18;
const BINS: usize = 1 << (31 - BIN_SHIFT);
/// The median of |v| for Gaussian noise of unit deviation.
const MEDIAN: f64 = 0.6745;

/// Blanking and zero-phase filtering, for one pass.
#[derive(Clone)]
struct Stream {
    forward: BandPass,
    fresh: BandPass,
    /// Each channel's first value, and its recent level relative to that.
    origin: Vec<f32>,
    level: Vec<f32>,
    /// Frames that have passed forwards, and the number of those before them.
    waiting: Vec<f32>,
    done: u64,
}

pub struct Detector {
    channels: usize,
    /// The time of the first frame, and frames per second.
    start: f64,
    rate: f64,
    multiple: f64,
    polarity: Polarity,
    dead_time: f64,
    stream: Stream,
    histograms: Vec<u32>,
    /// Empty during the first pass.
    thresholds: Vec<f32>,
    awake_from: Vec<f64>,
    counter: Counter,
}

impl Stream {
    fn new(filter: BandPass, channels: usize) -> Self {
        Self {
            forward: filter.clone(),
            fresh: filter,
            origin: Vec::new(),
            level: vec![0.0; channels],
            waiting: Vec::new(),
            done: 0,
        }
    }

    /// Blanking comes before filtering, or the artefact would ring outside the mask, also backwards
    /// in time. A blanked sample takes the recent level, so that an offset leaves no step.
    fn push(&mut self, frame: &[f32], blanked: bool, follow: f32) {
        if self.origin.is_empty() && !blanked {
            self.origin = frame.to_vec();
        }
        let end = self.waiting.len();
        self.waiting.extend_from_slice(&self.level);
        if !blanked {
            for ((out, level), (value, origin)) in self.waiting[end..]
                .iter_mut()
                .zip(&mut self.level)
                .zip(frame.iter().zip(&self.origin))
            {
                *out = value - origin;
                *level += follow * (*out - *level);
            }
        }
        self.forward.step(&mut self.waiting[end..]);
    }

    /// Filters backwards, and returns the frames that later ones can no longer change.
    fn take(&mut self, is_last: bool) -> Vec<f32> {
        let (channels, mut backward, mut frames) =
            (self.level.len(), self.fresh.clone(), self.waiting.clone());
        frames.chunks_mut(channels).rev().for_each(|frame| backward.step(frame));
        frames.truncate(frames.len() - if is_last { 0 } else { self.fresh.reach * channels });
        self.waiting.drain(..frames.len());
        self.done += (frames.len() / channels) as u64;
        frames
    }
}

impl Detector {
    pub fn new(
        stimuli: Stimuli,
        channels: usize,
        (start, rate): (f64, f64),
        settings: &SpikeSettings,
    ) -> Result<Self> {
        let rate = within("sample rate", Some(rate), rate, [1000.0, 1e6])?;
        let high =
            within("upper edge of the band", settings.high, 3000.0, [rate / 400.0, 0.49 * rate])?;
        let low =
            within("lower edge of the band", settings.low, 300.0, [rate / 1000.0, 0.8 * high])?;
        Ok(Self {
            counter: Counter::new(stimuli, channels)?,
            multiple: within("threshold", settings.threshold, 4.0, [0.5, 100.0])?,
            polarity: settings.polarity.unwrap_or_default(),
            dead_time: within("dead time", settings.dead_time, 0.0, [0.0, 1000.0])? / 1000.0,
            stream: Stream::new(BandPass::new([low / rate, high / rate], channels), channels),
            histograms: vec![0; channels * BINS],
            thresholds: Vec::new(),
            awake_from: vec![f64::NEG_INFINITY; channels],
            channels,
            start,
            rate,
        })
    }

    /// Whole frames, each with a value for every channel.
    pub fn push(&mut self, frames: &[f32]) {
        for frame in frames.chunks(self.channels) {
            let waiting = self.stream.waiting.len() / self.channels;
            let blanked =
                self.counter.stimuli.is_blanked(self.time(self.stream.done + waiting as u64));
            // The level follows over about 2 ms.
            self.stream.push(frame, blanked, (500.0 / self.rate) as f32);
            if waiting >= 6 * self.stream.fresh.reach {
                self.drain(false);
            }
        }
    }

    /// Ends the first pass. The same voltages are then pushed again.
    pub fn rewind(&mut self) {
        self.drain(true);
        let scale = self.multiple / MEDIAN;
        // On a channel that is flat half the time, nothing can be told from noise.
        let threshold = |histogram: &[u32]| {
            Some(median(histogram))
                .filter(|&m| m > 1e-20)
                .map_or(f32::INFINITY, |m| (scale * m) as f32)
        };
        self.thresholds = self.histograms.chunks(BINS).map(threshold).collect();
        let sides = [(-1.0, Polarity::Positive), (1.0, Polarity::Negative)]
            .into_iter()
            .filter(|side| side.1 != self.polarity);
        self.counter.glimpse.thresholds =
            sides.map(|side| side.0 * f64::from(self.thresholds[0])).collect();
        self.stream = Stream::new(self.stream.fresh.clone(), self.channels);
    }

    /// Ends the second pass.
    pub fn finish(mut self, names: Vec<String>) -> Result<Table> {
        self.drain(true);
        let recorded = [self.start, self.time(self.stream.done)];
        self.counter.finish(names, recorded)
    }

    fn time(&self, frame: u64) -> f64 {
        self.start + frame as f64 / self.rate
    }

    /// Blanked samples stay out of the median: they would shrink it, and flood the counts.
    fn drain(&mut self, is_last: bool) {
        let first = self.stream.done;
        for (frame, index) in self.stream.take(is_last).chunks(self.channels).zip(first..) {
            let time = self.time(index);
            let glimpse = &mut self.counter.glimpse;
            if !self.thresholds.is_empty()
                && time >= glimpse.span[0]
                && time <= glimpse.span[1]
                && glimpse.trace.len() < 1200
            {
                glimpse.trace.push((time, frame[0].into()));
            }
            if self.counter.stimuli.is_blanked(time) {
                continue;
            }
            if self.thresholds.is_empty() {
                let bins = self.histograms.chunks_mut(BINS).zip(frame);
                bins.for_each(|(histogram, value)| {
                    histogram[(value.abs().to_bits() >> BIN_SHIFT) as usize] += 1
                });
            }
            for (channel, (&value, &threshold)) in frame.iter().zip(&self.thresholds).enumerate() {
                let ignored = if value < 0.0 { Polarity::Positive } else { Polarity::Negative };
                if value.abs() > threshold
                    && self.polarity != ignored
                    && time >= self.awake_from[channel]
                {
                    self.awake_from[channel] = time + self.dead_time;
                    self.counter.add(channel, time);
                }
            }
        }
    }
}

fn median(histogram: &[u32]) -> f64 {
    let mut left = histogram.iter().map(|&count| f64::from(count)).sum::<f64>() / 2.0;
    for (bin, count) in (0..).zip(histogram.iter().map(|&count| f64::from(count))) {
        if left < count {
            let [low, high] = [bin, bin + 1].map(|bin| f64::from(f32::from_bits(bin << BIN_SHIFT)));
            return low + (high - low) * left / count;
        }
        left -= count;
    }
    0.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::systems::input::InputLaw;
    use std::f64::consts::{PI, TAU};

    const RATE: f64 = 20_000.0;

    /// The gain of one pass, squared: 1/(1 + Ω¹²), with the frequencies warped by the bilinear
    /// transform.
    fn closed_form(hertz: f64) -> f64 {
        let [f, low, high] = [hertz, 300.0, 3000.0].map(|hertz| (PI * hertz / RATE).tan());
        1.0 / (1.0 + ((f * f - low * high) / (f * (high - low))).powi(12))
    }

    fn detector(interval: f64) -> Detector {
        let times: Vec<f64> =
            (0..(10.0 / interval) as u32).map(|step| f64::from(step) * interval).collect();
        let stimuli = Stimuli::new(times.clone(), times, &SpikeSettings::default()).unwrap();
        Detector::new(stimuli, 1, (0.0, RATE), &SpikeSettings::default()).unwrap()
    }

    #[test]
    fn streaming_in_chunks_matches_the_closed_form_response_with_zero_phase() {
        for hertz in [50.0, 200.0, 300.0, 949.0, 2500.0, 3000.0, 4000.0, 9000.0] {
            let wave = |sample: usize| (TAU * hertz * sample as f64 / RATE).sin();
            let (mut stream, mut out) = (detector(0.01).stream, Vec::new());
            for sample in 0..20_000 {
                stream.push(&[wave(sample) as f32], false, 0.0);
                if sample % 3000 == 2999 {
                    out.extend(stream.take(false));
                }
            }
            for (sample, &value) in out.iter().enumerate().skip(2000) {
                assert!(
                    (f64::from(value) - closed_form(hertz) * wave(sample)).abs() < 1e-4,
                    "{hertz} Hz"
                );
            }
        }
    }

    #[test]
    fn the_noise_scale_ignores_blanking_offsets_and_artefacts() {
        let band =
            (0..10_000).map(|hertz| closed_form(f64::from(hertz) + 0.5).powi(2)).sum::<f64>()
                / 10_000.0;
        let noise = InputLaw::named("gaussian").unwrap().draw(200_000, 1);
        let artefact = |sample: usize| if sample % 200 < 8 { 1000.0 } else { 0.0 };
        let volts: Vec<f32> = noise
            .iter()
            .enumerate()
            .map(|(sample, &x)| x as f32 + 500.0 + artefact(sample))
            .collect();
        let mut detector = detector(0.01);
        detector.push(&volts);
        detector.rewind();
        assert!((f64::from(detector.thresholds[0]) / (4.0 * band.sqrt()) - 1.0).abs() < 0.03);
        detector.push(&volts);
        let false_spikes: f64 =
            detector.finish(vec!["x".into()]).unwrap().columns[2].values.iter().sum();
        assert!(false_spikes < 20.0, "{false_spikes} in ten seconds");
    }
}
