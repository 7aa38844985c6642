//! An axis: its title, range and tick labels.

use super::labels::distinct;
use crate::numeric::stats::extent;
use crate::text::{grouped, significant};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub enum Ticks {
    Round,
    Whole,
    /// Both directions count upwards from zero.
    Unsigned,
    /// The coordinate is a decimal logarithm.
    Powers,
    Named(Vec<(f64, String)>),
    /// A label for each whole position from 0, of which as many show as fit.
    Listed(Vec<String>),
    /// Labels at rising positions, of which those show that are far enough apart.
    Spots(Vec<(f64, String)>),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Axis {
    pub title: String,
    pub range: [f64; 2],
    pub ticks: Ticks,
}

impl Axis {
    /// plotters panics or hangs on a range that is empty or not finite, so none gets through.
    pub fn new(title: impl Into<String>, [low, high]: [f64; 2], ticks: Ticks) -> Self {
        let usable = (high - low).is_finite() && high - low > 1e-12 * low.abs().max(1e-200);
        Self { title: title.into(), range: if usable { [low, high] } else { [0.0, 1.0] }, ticks }
    }

    pub fn round(title: impl Into<String>, range: [f64; 2]) -> Self {
        Self::new(title, range, Ticks::Round)
    }

    /// With a margin around the values.
    pub fn around(title: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values);
        let margin = 0.05 * if high > low { high - low } else { low.abs() };
        Self::round(title, [low - margin, high + margin])
    }

    /// From zero to a little above `top`.
    pub fn up_to(title: &str, top: f64) -> Self {
        Self::new(title, [0.0, 1.06 * top], Ticks::Round)
    }

    /// Whole positions from `first` to `last`, with room for a bar at each.
    pub fn counting(title: impl Into<String>, first: usize, last: usize) -> Self {
        Self::new(title, [first as f64 - 0.6, last as f64 + 0.6], Ticks::Whole)
    }

    /// One lane for each name; lane i is centred on −i, so that the first is on top.
    pub fn lanes(names: impl IntoIterator<Item = String>) -> Self {
        let names = distinct(&names.into_iter().collect::<Vec<_>>(), 18);
        let ticks: Vec<_> =
            names.into_iter().enumerate().map(|(lane, name)| (-(lane as f64), name)).collect();
        Self::new("", [0.45 - ticks.len() as f64, 0.55], Ticks::Named(ticks))
    }

    /// The position at a share of the way along it.
    pub fn at(&self, share: f64) -> f64 {
        self.range[0] + share * (self.range[1] - self.range[0])
    }

    pub fn has_grid(&self) -> bool {
        !matches!(self.ticks, Ticks::Named(_))
    }

    pub fn positions(&self, most: usize) -> Vec<f64> {
        let round = RangedCoordf64::from(self.range[0]..self.range[1]).key_points(most.max(2));
        let inside = |x: &f64| (self.range[0]..=self.range[1]).contains(x);
        match &self.ticks {
            Ticks::Round | Ticks::Unsigned => round,
            Ticks::Whole | Ticks::Powers => {
                round.into_iter().filter(|x| (x - x.round()).abs() < 1e-9).collect()
            }
            Ticks::Named(ticks) => ticks.iter().map(|tick| tick.0).filter(inside).collect(),
            Ticks::Spots(ticks) => {
                let (gap, mut free) =
                    ((self.range[1] - self.range[0]) / (most.max(2) as f64 + 0.5), f64::MIN);
                let places = ticks.iter().map(|tick| tick.0);
                places
                    .filter(|&at| {
                        at >= free && {
                            free = at + gap;
                            true
                        }
                    })
                    .collect()
            }
            Ticks::Listed(labels) => {
                let places = (0..labels.len()).step_by(labels.len().div_ceil(most.max(2)).max(1));
                places.map(|place| place as f64).collect()
            }
        }
    }

    pub fn label(&self, position: f64) -> String {
        let text = match &self.ticks {
            Ticks::Named(ticks) | Ticks::Spots(ticks) => {
                return ticks
                    .iter()
                    .find(|tick| tick.0 == position)
                    .map_or_else(String::new, |tick| tick.1.clone());
            }
            Ticks::Listed(labels) => labels.get(position as usize).cloned().unwrap_or_default(),
            Ticks::Whole if position >= 1e4 => grouped(position.round() as u64),
            Ticks::Powers => significant(10f64.powf(position.round()), 1),
            // Rounding can leave a tick a hair away from zero.
            _ if position.abs() < 1e-9 * (self.range[1] - self.range[0]) => "0".into(),
            Ticks::Unsigned => significant(position.abs(), 10),
            _ => significant(position, 10),
        };
        text.replace('-', "−")
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let share = (value - self.range[0]) / (self.range[1] - self.range[0]);
        from + (share.clamp(0.0, 1.0) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            self.positions(hint.max_num_points())
        }
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.range[0]..self.range[1]
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.label(*value)
    }
}
