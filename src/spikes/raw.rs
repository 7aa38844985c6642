//! Raw voltages from a file that arrives in pieces: delimited text, or 16-bit integers.

use super::detect::Detector;
use super::{SpikeSettings, Stimuli};
use crate::error::{Result, refuse};
use crate::read::delimited::cell::Cell;
use crate::read::delimited::dialect::Dialect;
use crate::read::delimited::fields::{self, is_comment};
use crate::read::delimited::header;
use crate::table::{Table, limits, names};
use crate::text::{counted, shortened};

/// Bytes to hand over at a time. The first piece has to hold the header and some rows.
pub const PIECE: usize = 1 << 22;

struct Text {
    dialect: Dialect,
    first_line: u64,
    width: usize,
    /// The time column, and its unit in seconds or else NaN.
    clock: Option<(usize, f64)>,
    /// Lines passed, and the last one's time.
    lines: u64,
    time: Option<f64>,
    rate: f64,
}

/// Give it the whole file with [`Self::push`], then [`Self::rewind`], the file again, and
/// [`Self::finish`].
pub struct RawReader {
    text: Option<Text>,
    names: Vec<String>,
    /// The start of a line or a frame that the next piece completes.
    rest: Vec<u8>,
    detector: Detector,
}

/// The column names at the start of a text table.
pub(super) fn column_names(start: Option<&str>) -> Option<Vec<String>> {
    let (dialect, sample) = Dialect::detect(whole_lines(start?), 0, None);
    Some(header::find(dialect, &sample, None).ok()?.names)
}

fn whole_lines(text: &str) -> &str {
    &text[..text.rfind('\n').map_or(text.len(), |last| last + 1)]
}

impl RawReader {
    /// `start` is the text of the file's first piece, if it is text.
    pub fn new(start: Option<&str>, stimuli: Stimuli, settings: &SpikeSettings) -> Result<Self> {
        let (text, names, timing) = match settings.channels {
            Some(channels) => {
                limits::check_cells(1, channels as usize, stimuli.memory.into())?;
                (None, (1..=channels).map(|channel| format!("ch{channel}")).collect(), None)
            }
            None => Text::detect(start).map(|(text, names, timing)| (Some(text), names, timing))?,
        };
        let Some(rate) = settings.rate.or(timing.map(|timing| timing.1)) else {
            refuse!("The voltages have no time column in a known unit."; "give their sample rate");
        };
        if names.is_empty() {
            refuse!(
                "The voltages have no channel.";
                "give the number of channels, or a column for each"
            );
        }
        let detector = Detector::new(
            stimuli,
            names.len(),
            (timing.map_or(0.0, |timing| timing.0), rate),
            settings,
        )?;
        Ok(Self { text: text.map(|text| Text { rate, ..text }), names, rest: Vec::new(), detector })
    }

    /// Whether its pieces are to be decoded first, and given as UTF-8.
    pub fn is_text(&self) -> bool {
        self.text.is_some()
    }

    pub fn push(&mut self, piece: &[u8]) -> Result<()> {
        self.rest.extend_from_slice(piece);
        let (used, frames) = match &mut self.text {
            Some(text) => {
                let used =
                    self.rest.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
                (used, text.frames(&String::from_utf8_lossy(&self.rest[..used]))?)
            }
            None => {
                let used = self.rest.len() - self.rest.len() % (2 * self.names.len());
                (
                    used,
                    self.rest[..used]
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&pair| i16::from_le_bytes(pair).into())
                        .collect(),
                )
            }
        };
        self.rest.drain(..used);
        if self.rest.len() > PIECE {
            refuse!(
                "A line of the voltages is over 4 MB long.";
                "write a line for each sample of all channels"
            );
        }
        self.detector.push(&frames);
        Ok(())
    }

    pub fn rewind(&mut self) -> Result<()> {
        self.end_pass()?;
        self.detector.rewind();
        Ok(())
    }

    pub fn finish(mut self) -> Result<Table> {
        self.end_pass()?;
        self.detector.finish(self.names)
    }

    /// A last line without its line end may have been cut off, and one sample does not matter.
    fn end_pass(&mut self) -> Result<()> {
        match &mut self.text {
            Some(text) => (text.lines, text.time) = (0, None),
            None if self.rest.is_empty() => {}
            None => refuse!(
                "The file does not hold whole frames of {}.",
                counted(self.names.len(), "channel");
                "check that number"
            ),
        }
        self.rest.clear();
        Ok(())
    }
}

/// The sample rate of a text table with this start, if it has a time column.
pub(super) fn rate(start: Option<&str>) -> Option<f64> {
    Some(Text::detect(start).ok()?.2?.1)
}

/// The first sample's time, and the sample rate.
type Timing = Option<(f64, f64)>;

impl Text {
    fn detect(start: Option<&str>) -> Result<(Self, Vec<String>, Timing)> {
        let Some(start) = start.map(whole_lines) else {
            refuse!(
                "The voltages are not text.";
                "for 16-bit binary data, give the number of channels and the sample rate"
            );
        };
        let (dialect, sample) = Dialect::detect(start, 0, None);
        let header::Header { mut names, first_line, width, .. } =
            header::find(dialect, &sample, None)?;
        names.truncate(width);
        let clock = names
            .iter()
            .position(|name| names::is_time(name))
            .map(|index| (index, names::seconds_in_unit(&names[index]).unwrap_or(f64::NAN)));
        let mut times = Vec::new();
        if let Some((index, unit)) = clock {
            names.remove(index);
            dialect.each_line(start, 0, &mut |line, fields| {
                if let Some(Cell::Number(time)) = fields
                    .get(index)
                    .map(|field| dialect.cell(field))
                    .filter(|_| line >= first_line)
                {
                    times.push(time * unit);
                }
                Ok(())
            })?;
        }
        let timing = (times.len() > 1 && times[0].is_finite())
            .then(|| (times[0], (times.len() - 1) as f64 / (times[times.len() - 1] - times[0])));
        Ok((
            Self { dialect, first_line, width, clock, lines: 0, time: None, rate: 0.0 },
            names,
            timing,
        ))
    }

    fn frames(&mut self, lines: &str) -> Result<Vec<f32>> {
        let mut frames = Vec::new();
        self.dialect.each_line(lines, self.lines, &mut |line, fields| {
            if line < self.first_line || fields.first().is_none_or(|first| is_comment(first)) {
                return Ok(());
            }
            self.add_frame(line, fields, &mut frames).map_err(|error| error.at_line(line))
        })?;
        self.lines += lines.bytes().filter(|&byte| byte == b'\n').count() as u64;
        Ok(frames)
    }

    fn add_frame(&mut self, line: u64, fields: &[&str], frames: &mut Vec<f32>) -> Result<()> {
        if fields::filled(fields) != self.width {
            refuse!("Line {line} should have {}.", counted(self.width, "value"); "complete it");
        }
        for (index, field) in fields[..self.width].iter().enumerate() {
            let Cell::Number(value @ -1e15..1e15) = self.dialect.cell(field) else {
                let field = shortened(field);
                refuse!(
                    "Line {line}: “{field}” is not a voltage, and raw voltages can have no gaps.";
                    "write a plain number"
                );
            };
            let Some((_, unit)) = self.clock.filter(|clock| clock.0 == index) else {
                frames.push(value as f32);
                continue;
            };
            // The first line's time, counted on at the sample rate, has to stay true to half a bin.
            let expected = self.time.map_or(value * unit, |time| time + 1.0 / self.rate);
            if (value * unit - expected).abs() > 5e-4 {
                refuse!(
                    "Line {line}: the time stamps leave the sample rate.";
                    "give the exact rate";
                    "fill in the missing samples"
                );
            }
            self.time = Some(expected);
        }
        Ok(())
    }
}
