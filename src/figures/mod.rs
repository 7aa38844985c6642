//! From a report to drawings. Each chart is first a [`figure::Figure`], plain data that
//! [`render::render`] then draws with plotters on any of its back ends.

pub mod axis;
pub mod breakdown;
pub mod catalogue;
mod channels;
pub mod compare;
mod delays;
mod diagnostics;
pub mod figure;
#[cfg(test)]
mod fuzz;
mod labels;
mod marks;
mod noise;
pub mod palette;
mod pen;
mod record;
pub mod render;
pub mod scores;
pub mod series;
pub mod sheet;
mod spikes;
mod surface;
pub mod svg;
pub mod sweep;
mod task;
mod temporal;
mod theory;

use crate::report::Report;
use crate::report::excerpt::Excerpt;
use figure::Figure;
use serde::Deserialize;

#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Chart {
    Total,
    Degrees,
    Inputs,
    /// Degree 1 by delay, or every degree by its terms' longest delay.
    Memory {
        linear: bool,
    },
    /// Second-order terms of two inputs, which may be the same.
    Pairs {
        first: usize,
        second: usize,
    },
    /// For a system without memory: capacity by pair of inputs, and a state against two of them.
    Interactions,
    Surface {
        state: usize,
    },
    Traces,
    Term {
        term: usize,
    },
    Rebuilt {
        state: usize,
    },
    /// Each channel's capacity alone, or what is lost without it; for one degree or all.
    Channels {
        alone: bool,
        #[cfg_attr(feature = "web", tsify(optional))]
        degree: Option<usize>,
    },
    Growth,
    Convergence,
    Histogram {
        input: usize,
    },
    Autocorrelation {
        input: usize,
    },
    Singular,
    /// The whole record, and where it was mended.
    Record,
    Echo,
    /// The signal-to-noise ratio of each eigentask.
    Ratios,
    Eigentasks,
    Averaging,
    /// The temporal memory functions.
    Rhythms,
    Spectrum {
        term: usize,
    },
    Removed,
    Readouts,
    Recovery,
    Phase {
        frame: usize,
    },
    Voltage,
    Raster,
    Polynomials {
        input: usize,
    },
    /// The task's terms, and how much of each the trained output has.
    Needs,
    Trained,
    /// NARMA10's capacities beside those of the analytic model.
    Theory {
        nine: bool,
        printed: bool,
    },
}

impl Chart {
    /// A chart with nothing to show says why.
    pub fn figure(self, report: &Report, excerpt: &Excerpt) -> Result<Figure, &'static str> {
        const NOTHING: &str = "Nothing to show.";
        let profile = |input: usize| report.input_profiles.get(input).ok_or(NOTHING);
        let (waves, glimpse) =
            (report.temporal.as_ref().ok_or(NOTHING), excerpt.spikes.first().ok_or(NOTHING));
        let ceiling = report.ceiling.as_ref().ok_or("This takes repeats of one input.");
        match self {
            Self::Traces
            | Self::Term { .. }
            | Self::Rebuilt { .. }
            | Self::Removed
            | Self::Recovery
            | Self::Phase { .. }
                if excerpt.inputs.is_empty() =>
            {
                Err("The report was saved without series.")
            }
            Self::Memory { .. }
            | Self::Pairs { .. }
            | Self::Autocorrelation { .. }
            | Self::Traces
                if report.is_memoryless() =>
            {
                Err("This system has no memory.")
            }
            Self::Interactions if report.is_memoryless() => surface::interactions(report),
            Self::Surface { state } if report.is_memoryless() && state < report.states.len() => {
                surface::response(report, state)
            }
            Self::Interactions | Self::Surface { .. } => Err(NOTHING),
            Self::Total => Ok(breakdown::total(report)),
            Self::Degrees => Ok(breakdown::degrees(report)),
            Self::Inputs => Ok(breakdown::inputs(report)),
            Self::Memory { linear } => delays::memory(report, linear),
            Self::Pairs { first, second } => delays::pairs(report, [first, second]),
            Self::Traces => Ok(series::traces(report, excerpt)),
            Self::Term { term }
                if excerpt.terms.get(term).is_some_and(|both| both[0].is_empty()) =>
            {
                Err(
                    "A study keeps the traces of its largest terms only. Add the recording to see this one.",
                )
            }
            Self::Term { term } if term < report.terms.len() => {
                Ok(series::term(report, excerpt, term))
            }
            Self::Rebuilt { state } if state < report.states.len() => {
                Ok(series::rebuilt(report, excerpt, state))
            }
            Self::Spectrum { term } if term < report.terms.len() => {
                temporal::spectrum(report, waves?, excerpt, term)
            }
            Self::Term { .. } | Self::Rebuilt { .. } | Self::Spectrum { .. } => Err(NOTHING),
            Self::Channels { alone, degree } => channels::supply(report, alone, degree),
            Self::Growth => Ok(channels::growth(report)),
            Self::Convergence => diagnostics::convergence(report),
            Self::Histogram { input } => {
                Ok(diagnostics::histogram(profile(input)?, &report.inputs[input]))
            }
            Self::Autocorrelation { input } => {
                Ok(diagnostics::autocorrelation(profile(input)?, report.samples))
            }
            Self::Singular => Ok(diagnostics::singular(report)),
            Self::Record => {
                Ok(record::mended(report.record.as_ref().ok_or(NOTHING)?, &report.repairs))
            }
            Self::Echo => report.echo.as_ref().map(diagnostics::echo).ok_or(NOTHING),
            Self::Ratios => noise::spectrum(ceiling?),
            Self::Eigentasks => noise::eigentasks(report, ceiling?),
            Self::Averaging => Ok(noise::averaging(report, ceiling?)),
            Self::Rhythms => temporal::memory(report, waves?),
            Self::Removed => temporal::removed(excerpt),
            Self::Readouts => temporal::readouts(report, waves?),
            Self::Recovery => temporal::recovery(waves?, excerpt),
            Self::Phase { frame } => temporal::phase_plane(report, excerpt, frame),
            Self::Voltage => spikes::voltage(glimpse?),
            Self::Raster => glimpse.map(spikes::raster),
            Self::Polynomials { input } => Ok(diagnostics::polynomials(profile(input)?)),
            Self::Needs => task::needs(report.task.as_ref().ok_or(NOTHING)?),
            Self::Trained => report.task.as_ref().map(task::trained).ok_or(NOTHING),
            Self::Theory { nine, printed } => theory::beside(report, nine, printed).ok_or(NOTHING),
        }
    }
}
