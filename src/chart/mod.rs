//! From a report to drawings. Each chart is first a [`figure::Figure`], plain data that
//! [`render::render`] then draws with plotters on any of its back ends.

pub mod axis;
pub mod breakdown;
#[cfg(not(target_arch = "wasm32"))]
pub mod catalogue;
mod channels;
pub mod compare;
mod delays;
mod diagnostics;
pub mod figure;
#[cfg(test)]
mod fuzz;
pub mod palette;
pub mod render;
pub mod series;
mod spikes;
pub mod svg;
pub mod sweep;
mod task;
mod temporal;
mod theory;

use crate::analysis::excerpt::Excerpt;
use crate::analysis::report::Report;
use figure::Figure;
use serde::Deserialize;
use tsify::Tsify;

#[derive(Debug, Clone, Copy, Deserialize, Tsify)]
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
        #[tsify(optional)]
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
    Echo,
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
            Self::Total => Ok(breakdown::total(report)),
            Self::Degrees => Ok(breakdown::degrees(report)),
            Self::Inputs => Ok(breakdown::inputs(report)),
            Self::Memory { linear } => delays::memory(report, linear),
            Self::Pairs { first, second } => delays::pairs(report, [first, second]),
            Self::Traces => Ok(series::traces(report, excerpt)),
            Self::Term { term } if term < report.terms.len() => {
                Ok(series::term(report, excerpt, term))
            }
            Self::Rebuilt { state } if state < report.states.len() => {
                Ok(series::rebuilt(excerpt, state))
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
            Self::Echo => report.echo.as_ref().map(diagnostics::echo).ok_or(NOTHING),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::report::Source;
    use crate::analysis::run::{Outcome, analyze};
    use crate::analysis::settings::Settings;
    use crate::analysis::simulated;
    use crate::cli::threads::Threads;
    use crate::systems::Simulation;
    use crate::systems::input::InputLaw;
    use crate::table::Table;
    use plotters::prelude::*;
    use render::Look;

    /// One state, x[t] = u[t − 1] + u[t − 2]·u[t − 5], in the given unit; or pure noise.
    fn outcome(unit: f64, related: bool) -> Outcome {
        let [u, noise] = [1, 2].map(|seed| InputLaw::named("gaussian").unwrap().draw(3000, seed));
        let at = |t: usize, delay: usize| u[t.saturating_sub(delay)];
        let x = (0..u.len())
            .map(|t| unit * if related { at(t, 1) + at(t, 2) * at(t, 5) } else { noise[t] });
        let table =
            Table::of_numbers(vec![("input".into(), u.clone()), ("<b>".into(), x.collect())]);
        let (crew, source) = (Threads::silent(1), Source::files(Vec::new()));
        pollster::block_on(analyze(&crew, (&table, &source), &Settings::default(), &|_, _| ()))
            .unwrap()
    }

    fn draw(chart: Chart, outcome: &Outcome) -> (String, Vec<render::Hit>) {
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, (600, 300)).into_drawing_area();
        let hits = render::render(
            &area,
            chart.figure(&outcome.report, &outcome.excerpt).as_ref().map_err(|reason| *reason),
            Look::canvas(1.0, false),
        )
        .unwrap();
        drop(area);
        (svg, hits)
    }

    #[test]
    fn every_chart_draws_for_empty_results_and_extreme_units() {
        for outcome in [outcome(1e-200, true), outcome(1e200, true), outcome(1.0, false)] {
            for chart in [
                Chart::Total,
                Chart::Degrees,
                Chart::Inputs,
                Chart::Memory { linear: true },
                Chart::Memory { linear: false },
                Chart::Pairs { first: 0, second: 0 },
                Chart::Traces,
                Chart::Term { term: 0 },
                Chart::Rebuilt { state: 0 },
                Chart::Channels { alone: true, degree: None },
                Chart::Growth,
                Chart::Convergence,
                Chart::Histogram { input: 0 },
                Chart::Autocorrelation { input: 7 },
                Chart::Singular,
            ] {
                let (svg, hits) = draw(chart, &outcome);
                assert!(
                    svg.contains("<text") && !svg.contains("NaN") && !svg.contains("<b>"),
                    "{chart:?}"
                );
                assert!(
                    hits.iter().all(|hit| hit.x[0] <= hit.x[1] && hit.y[0] <= hit.y[1]),
                    "{chart:?}"
                );
            }
        }
    }

    #[test]
    fn the_oscillator_and_the_culture_fill_the_temporal_charts() {
        let both = [Chart::Rhythms, Chart::Spectrum { term: 0 }, Chart::Readouts, Chart::Recovery];
        for (system, own) in [
            ("limit-cycle", vec![Chart::Removed, Chart::Phase { frame: 1000 }, Chart::Echo]),
            ("culture", vec![Chart::Voltage, Chart::Raster]),
        ] {
            let simulation =
                Simulation { system: system.into(), seed: 1, parameters: Default::default() };
            let (table, source) =
                (simulated::table(&simulation).unwrap(), Source::Simulation { simulation });
            let settings = Settings {
                temporal: Some(true),
                search: Some("1:6".into()),
                ..Settings::default()
            };
            let outcome = pollster::block_on(analyze(
                &Threads::silent(1),
                (&table, &source),
                &settings,
                &|_, _| (),
            ))
            .unwrap();
            for chart in own.into_iter().chain(both) {
                assert!(
                    chart.figure(&outcome.report, &outcome.excerpt).is_ok(),
                    "{system}: {chart:?}"
                );
                assert!(!draw(chart, &outcome).0.contains("NaN"));
            }
            assert!(draw(Chart::Total, &outcome).0.contains("Time-varying"));
            // The culture has a time column; the limit cycle does not.
            assert_eq!(
                draw(Chart::Spectrum { term: 0 }, &outcome).0.contains("(Hz)"),
                system == "culture"
            );
        }
    }

    #[test]
    fn hit_regions_match_the_capacities() {
        let outcome = outcome(1.0, true);
        let widths: Vec<f64> =
            draw(Chart::Total, &outcome).1.iter().map(|hit| hit.x[1] - hit.x[0]).collect();
        assert!(widths[0] > 200.0 && (widths[0] / widths[1] - 1.0).abs() < 0.2, "{widths:?}");
        let cells = draw(Chart::Pairs { first: 0, second: 0 }, &outcome).1;
        assert_eq!(outcome.report.terms[cells[0].item.unwrap()].label, "P₁(ζₜ₋₂)·P₁(ζₜ₋₅)");
    }
}
