//! The charts of real analyses.

use super::analyzed;
use crate::data::Data;
use crate::figures::{Chart, render};
use crate::memory::Memory;
use crate::pipeline::outcome::Outcome;
use crate::settings::Settings;
use crate::systems::{Simulation, input::InputLaw};
use plotters::prelude::*;
use render::Look;

/// One state, x[t] = u[t − 1] + u[t − 2]·u[t − 5], in the given unit; or pure noise.
fn outcome(unit: f64, related: bool) -> Outcome {
    let [u, noise] = [1, 2].map(|seed| InputLaw::named("gaussian").unwrap().draw(3000, seed));
    let at = |t: usize, delay: usize| u[t.saturating_sub(delay)];
    let x = (0..u.len())
        .map(|t| unit * if related { at(t, 1) + at(t, 2) * at(t, 5) } else { noise[t] });
    let data = Data::from_columns([("input", u.clone()), ("<b>", x.collect())]).unwrap();
    analyzed(&data, &Settings::default())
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
        let data = Data::simulated(&Simulation::new(system), Memory::default()).unwrap();
        let settings =
            Settings { temporal: Some(true), search: Some("1:6".into()), ..Settings::default() };
        let outcome = analyzed(&data, &settings);
        for chart in own.into_iter().chain(both) {
            assert!(chart.figure(&outcome.report, &outcome.excerpt).is_ok(), "{system}: {chart:?}");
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
