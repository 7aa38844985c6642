//! Temporal capacity, against the limit cycle's known values and planted modulations.

use crate::common::*;
use rayon::prelude::*;
use std::f64::consts::{PI, SQRT_2, TAU};

fn varying(report: &Report) -> f64 {
    report.0["temporal"]["varying"].as_f64().unwrap()
}

/// The capacity within `tolerance` of a frequency.
fn at(report: &Report, frequency: f64, tolerance: f64) -> f64 {
    let terms = report.list("terms").iter();
    terms
        .filter(|term| (term["frequency"].as_f64().unwrap() - frequency).abs() <= tolerance)
        .map(capacity)
        .sum()
}

fn modulated(series: &[f64], gain: impl Fn(f64) -> f64) -> Vec<f64> {
    series.iter().zip(0..).map(|(x, t)| x * gain(f64::from(t))).collect()
}

#[test]
fn the_limit_cycle_totals_two_whatever_the_length_period_or_phase() {
    for (steps, period, phase) in [
        (30_000, 30.0, 0.0),
        (30_007, 30.0, 0.0),
        (30_015, 30.0, 0.0),
        (30_000, 10.0 * PI, 0.0),
        (30_007, 30.0, 2.1),
    ] {
        let run = Recording::simulated(&format!(
            "limit-cycle --steps {steps} --period {period} --phase {phase}"
        ));
        let report = run.analyze("--temporal");
        println!(
            "{steps} {period} {phase}: {:.4}, {:.4?}",
            report.total(),
            [1, 2, 3].map(|degree| report.degree(degree))
        );
        assert!((1.97..=2.0).contains(&report.total()));
        (1..)
            .zip([1.956, 0.040, 0.002])
            .for_each(|(degree, expected)| near(report.degree(degree), expected, 0.01));
        let memory = [0.821, 0.469, 0.271, 0.159, 0.094, 0.056];
        (1..)
            .zip(memory)
            .for_each(|(delay, expected)| near(report.term(&[(1, delay)]), expected, 0.01));
        near(at(&report, 1.0 / period, 1e-6), report.total(), 1e-3);
        near(
            report.0["temporal"]["oscillations"][0]["frequency"].as_f64().unwrap(),
            1.0 / period,
            1e-6,
        );
    }
}

#[test]
fn the_starting_phase_changes_nothing() {
    let [a, b] = [0.0, 0.9].map(|phase| {
        Recording::simulated(&format!("limit-cycle --phase {phase}")).analyze("--temporal")
    });
    near(a.total(), b.total(), 1e-3);
    (1..=6).for_each(|delay| near(a.term(&[(1, delay)]), b.term(&[(1, delay)]), 1e-3));
}

#[test]
fn plain_capacity_misses_the_limit_cycle_and_says_what_to_do() {
    let report = Recording::simulated("limit-cycle --steps 30000").analyze("");
    assert!(report.total() < 0.02);
    assert_eq!(report.cure("time-varying").trim(), "--temporal");
}

/// This estimator's total scatters by 0.05 from seed to seed at this length.
#[test]
fn the_papers_estimator_finds_the_limit_cycle_too() {
    let report = Recording::simulated("limit-cycle --steps 30007")
        .analyze("--temporal --method paper --search 1:18,2:10");
    near(report.total(), 2.0, 0.12);
    near(at(&report, 1.0 / 30.0, 1e-6), report.total(), 0.01);
}

/// The radius is one variable, so it holds half of the two states' capacity for each delay.
#[test]
fn a_time_varying_readout_recovers_what_a_fixed_one_cannot() {
    let report =
        Recording::simulated("limit-cycle --steps 20000").analyze("--temporal --search 1:15");
    let first = &report.0["temporal"]["readouts"][0];
    assert!(first["delay"] == 1 && first["fixed"].as_f64().unwrap() < 0.005);
    near(first["varying"].as_f64().unwrap(), 0.821 / 2.0, 0.025);
}

#[test]
fn a_hold_that_matches_the_period_makes_the_capacity_time_invariant() {
    let run = |period: f64| {
        Recording::simulated(&format!(
            "limit-cycle --steps 20000 --sigma 0.5 --hold 10 --period {period}"
        ))
        .analyze("--temporal")
    };
    let (matched, missed) = (run(10.0), run(10.7));
    assert!(matched.total() > 0.9 * matched.number("rank") && varying(&matched) == 0.0);
    assert!(missed.total() > 2.0 && varying(&missed) > 0.99 * missed.total());
}

#[test]
fn a_time_invariant_network_gets_no_time_varying_term() {
    let differs = |seed: &u32| {
        // Odd seeds leave much unexplained, so that the scan of frequencies has room to go wrong.
        let search = if seed.is_multiple_of(2) { "" } else { "--search 1:20,2:5,3:5" };
        let run = Recording::simulated(&format!(
            "esn --nodes {} --gain 0.6 --seed {seed}",
            5 + seed % 26
        ));
        let [plain, temporal] =
            ["", "--temporal"].map(|flag| run.analyze(&format!("{flag} {search} --threads 1")));
        varying(&temporal) > 0.0 || (plain.total() - temporal.total()).abs() > 0.01
    };
    let failures: Vec<u32> = (0..100).into_par_iter().filter(differs).collect();
    println!("seeds with a time-varying term or another total: {failures:?}");
    assert!(failures.len() <= 5);
}

#[test]
fn a_modulated_delay_splits_into_two_thirds_and_a_third() {
    for (frequency, rows) in [(0.05, 5000), (0.012_345, 5003), (0.3719, 4000), (0.003, 2000)] {
        let u = uniform(rows, 1);
        let recording =
            Recording::of(&u, [modulated(&delayed(&u, 2), |t| 1.0 + (TAU * frequency * t).cos())]);
        for (flags, tolerance) in [("", 0.015), ("--method paper --search 1:5", 0.06)] {
            let report = recording.analyze(&format!("--temporal {flags}"));
            near(at(&report, 0.0, 0.0), 2.0 / 3.0, tolerance);
            near(at(&report, frequency, 0.1 / rows as f64), 1.0 / 3.0, tolerance);
        }
    }
}

#[test]
fn the_highest_frequency_has_no_sine() {
    let u = uniform(3000, 2);
    let report =
        Recording::of(&u, [modulated(&delayed(&u, 1), |t| (PI * t).cos())]).analyze("--temporal");
    near(at(&report, 0.5, 0.0), 1.0, 1e-3);
}

#[test]
fn two_incommensurate_frequencies_are_found_on_two_inputs() {
    let ([a, b], frequencies) = ([3, 4].map(|seed| uniform(8000, seed)), [0.04, 0.04 * SQRT_2]);
    let first = modulated(&delayed(&a, 1), |t| (TAU * frequencies[0] * t).sin());
    let second =
        modulated(&combined(&delayed(&a, 3), &delayed(&b, 2), |a, b| 3f64.sqrt() * a * b), |t| {
            (TAU * frequencies[1] * t + 1.0).cos()
        });
    let x = combined(&first, &second, |a, b| a + b);
    let report = Recording::of_columns(&[("a", a), ("b", b), ("x", x)])
        .analyze("--temporal --input a --input b");
    frequencies.iter().for_each(|&frequency| near(at(&report, frequency, 1e-5), 0.5, 0.02));
    near(capacity(&report.list("by_input")[2]), 0.5, 0.02);
}

#[test]
fn a_decaying_gain_appears_at_the_lowest_frequencies() {
    let u = uniform(10_100, 5);
    let report = Recording::of(&u, [modulated(&delayed(&u, 1), |t| (-2.0 * t / 10_000.0).exp())])
        .analyze("--temporal --washout 100");
    // The Fourier series of e^(−2x) on [0, 1]: the constant holds tanh 1, and cycle n 2/(1 + π²n²)
    // of that.
    let constant = 1f64.tanh();
    near(at(&report, 0.0, 0.0), constant, 0.015);
    for cycles in [1.0, 2.0, 3.0] {
        near(
            at(&report, cycles / 10_000.0, 1e-6),
            2.0 * constant / (1.0 + (PI * cycles).powi(2)),
            0.01,
        );
    }
    assert!(report.total() > 0.98);
}

#[test]
fn intervals_of_time_varying_capacity_cover_the_truth() {
    let covers = |seed: &u64| {
        let u = uniform(3000, 100 + seed);
        let signal = modulated(&delayed(&u, 2), |t| SQRT_2 * (0.3 * t + *seed as f64).cos());
        let report =
            Recording::of(&u, [combined(&signal, &uniform(3000, 900 + seed), |x, e| x + e)])
                .analyze("--temporal --search 1:5,2:3");
        let interval = numbers(&report.0["temporal"]["varying_interval"]);
        interval[0] < 0.5 && 0.5 < interval[1] && interval[1] - interval[0] < 0.09
    };
    assert!((0..100).filter(covers).count() >= 88);
}

#[test]
fn waves_keep_time_across_gaps_and_restart_with_each_trial() {
    let u = uniform(6000, 6);
    let mut x = modulated(&delayed(&u, 1), |t| (0.2 * (t % 2000.0)).cos());
    x[700..733].fill(f64::NAN);
    let trials = (0..6000).map(|row| f64::from(row / 2000)).collect();
    let rebuilt = Recording::of_bytes("");
    let recording = Recording::of_columns(&[("input", u), ("x", x.clone()), ("trial", trials)]);
    let report = recording.analyze(&format!("--temporal --rebuild {}", rebuilt.path.display()));
    near(at(&report, 0.2 / TAU, 1e-5), 1.0, 1e-3);
    for line in std::fs::read_to_string(&rebuilt.path).unwrap().lines().skip(1) {
        let (step, value) = line.split_once(',').unwrap();
        near(value.parse().unwrap(), x[step.parse::<f64>().unwrap() as usize - 1], 0.05);
    }
}

#[test]
fn the_echo_state_check_tells_a_network_from_an_oscillator() {
    for (system, holds) in
        [("esn", true), ("limit-cycle", false), ("esn --spectral-radius 3", false)]
    {
        let runs =
            ["", "--other-start"].map(|start| Recording::simulated(&format!("{system} {start}")));
        let report =
            Report::of(caplab("analyze --json --search 1:5", &[&runs[0].path, &runs[1].path]));
        assert_eq!(report.0["echo"]["holds"], holds, "{system}");
    }
}
