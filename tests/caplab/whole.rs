//! The whole capacity of slow and wide devices, and the causes of the rest, against closed forms.

use crate::common::*;
use serde_json::Value;

const STEPS: usize = 3000;

impl Report {
    fn whole(&self) -> f64 {
        self.0["whole"]["total"].as_f64().unwrap()
    }

    fn whole_of(&self, degree: u64) -> &Value {
        &self.list("by_degree").iter().find(|share| share["degree"] == degree).unwrap()["whole"]
    }

    fn rest(&self, cause: &str) -> f64 {
        let own = self.list("rest").iter().filter(|rest| rest["cause"] == cause);
        own.map(|rest| rest["amount"].as_f64().unwrap()).sum()
    }

    fn limit(&self) -> &str {
        self.0["limit"].as_str().unwrap()
    }

    /// The whole and the causes add up to the rank.
    #[track_caller]
    fn balanced(self) -> Self {
        let rest: f64 = ["noise", "time", "start", "unknown"].iter().map(|c| self.rest(c)).sum();
        near(self.whole() + rest, self.number("rank"), 1e-9);
        self
    }
}

fn noisy(states: impl IntoIterator<Item = Vec<f64>>, level: f64, seed: u64) -> Vec<Vec<f64>> {
    let add = |(state, seed): (Vec<f64>, u64)| {
        combined(&state, &normal(state.len(), seed), |x, e| x + level * e)
    };
    states.into_iter().zip(1000 * seed..).map(add).collect()
}

/// Of unit variance, for an input of unit variance.
fn low_pass(input: &[f64], steps: f64) -> Vec<f64> {
    let kept = (-1.0 / steps).exp();
    filtered(input, kept).iter().map(|x| x * (1.0 - kept * kept).sqrt()).collect()
}

fn mapped(series: &[f64], curve: impl Fn(f64) -> f64) -> Vec<f64> {
    series.iter().map(|&x| curve(x)).collect()
}

fn simulated(words: &str) -> Report {
    let sweep = Report::of(caplab(&format!("sweep {words} --json"), &[]));
    Report(sweep.0["points"][0]["reports"][0].clone()).balanced()
}

#[test]
fn perfect_signals_in_many_channels_have_a_capacity_of_one_each() {
    let input = uniform(2000, 1);
    let signals = [input.clone(), delayed(&input, 1), mapped(&input, |u| 3.0 * u * u)];
    let mixed = normal(600, 2);
    let channels = mixed
        .chunks(3)
        .map(|w| (0..2000).map(|t| (0..3).map(|k| w[k] * signals[k][t]).sum()).collect());
    let report = Recording::of(&input, noisy(channels, 0.05, 1)).analyze("").balanced();
    for term in [(1, 0), (1, 1), (2, 0)] {
        near(report.term(&[term]), 1.0, 1e-3);
    }
    near(report.whole(), 3.0, 0.05);
    assert!(report.rest("noise") > 190.0);
}

#[test]
fn a_slow_filter_its_square_and_its_cube_fill_one_degree_each() {
    for (steps, seed) in [(10.0, 2), (30.0, 3)] {
        let input = normal(STEPS, seed);
        let v = low_pass(&input, steps);
        let powers = [
            mapped(&v, |v| (v * v - 1.0) / 2f64.sqrt()),
            mapped(&v, |v| (v.powi(3) - 3.0 * v) / 6f64.sqrt()),
        ];
        let report = Recording::of(&input, noisy([v].into_iter().chain(powers), 0.1, seed))
            .analyze("")
            .balanced();
        (1..=3).for_each(|degree| near(capacity(report.whole_of(degree)), 0.99, 0.04));
        near(report.whole(), 2.97, 0.05);
        assert!(!report.limit().contains("Noise"), "{}", report.limit());
        near(report.0["relaxation"]["steps"].as_f64().unwrap() / steps, 1.0, 0.2);
        assert!(report.0["relaxation"]["interval"].as_f64().unwrap() >= 3.0);
    }
}

#[test]
fn the_map_of_a_slow_square_falls_off_as_its_filter_does() {
    let input = normal(STEPS, 4);
    let square = mapped(&delayed(&low_pass(&input, 30.0), 1), |v| v * v / 2f64.sqrt());
    let report = Recording::of(&input, noisy([square], 0.1, 4)).analyze("");
    near(report.whole(), 0.99, 0.03);
    let profile = &report.0["profiles"][0];
    let (cell, rows) = (profile["cell"].as_f64().unwrap(), profile["pairs"].as_array().unwrap());
    let within: f64 = rows.iter().take((30.0 / cell) as usize).flat_map(numbers).sum();
    near(
        within / capacity(report.whole_of(2)),
        (1.0 - (-2.0 * (30.0 / cell).floor() * cell / 30.0).exp()).powi(2),
        0.08,
    );
}

#[test]
fn the_power_of_a_resonator_is_of_degree_two() {
    let input = normal(STEPS, 5);
    let (sine, cosine) = (std::f64::consts::TAU / 9.0).sin_cos();
    let ring = |z: &mut [f64; 2], u: &f64| {
        *z = [
            0.97 * (cosine * z[0] - sine * z[1]) + 0.243 * u,
            0.97 * (sine * z[0] + cosine * z[1]),
        ];
        Some(vec![z[0] * 2f64.sqrt(), z[0] * z[0] + z[1] * z[1]])
    };
    let states = turned(&input.iter().scan([0.0; 2], ring).collect::<Vec<_>>());
    let report = Recording::of(&input, noisy(states, 0.1, 5)).analyze("").balanced();
    (1..=2).for_each(|degree| near(capacity(report.whole_of(degree)), 0.99, 0.05));
    // A longer interval would no longer excite it.
    assert!(
        report.0["relaxation"]["steps"].is_number() && report.0["relaxation"]["interval"].is_null()
    );
}

#[test]
fn a_curved_encoder_before_a_slow_filter_is_found_without_any_linear_response() {
    let input = normal(STEPS, 6);
    let state = low_pass(&mapped(&input, |u| (u * u - 1.0) / 2f64.sqrt()), 60.0);
    let report = Recording::of(&input, noisy([state], 0.1, 6)).analyze("");
    near(capacity(report.whole_of(2)), 0.99, 0.05);
}

#[test]
fn products_with_a_far_delay_are_found() {
    let input = uniform(4000, 7);
    let product = |near, far| combined(&delayed(&input, near), &delayed(&input, far), |a, b| a * b);
    let states = [delayed(&input, 1), delayed(&input, 2), product(1, 50), product(2, 51)];
    near(Recording::of(&input, states).analyze("").total(), 4.0, 1e-3);
}

#[test]
fn a_simulator_measures_whether_noise_or_its_start_takes_the_rest() {
    let chaotic = simulated("esn --vary spectral-radius --values 1.8 --repeats 2");
    assert!(chaotic.rest("noise") == 0.0 && chaotic.rest("start") > 15.0);
    assert!(chaotic.limit().contains("does not forget its start") && chaotic.ceiling() < 15.0);

    // One linear node whose variance equals that of the noise.
    let shaken = simulated("esn1d --rho 0.6 --sigma 0.008 --vary readout-noise --values 0.01");
    near(shaken.rest("noise"), 0.5, 0.04);
    assert!(shaken.rest("start") == 0.0 && shaken.limit().starts_with("Noise limits"));
}

#[test]
fn one_recording_of_chaos_without_noise_does_not_blame_noise() {
    let report = Recording::simulated("esn --spectral-radius 1.8").analyze("").balanced();
    assert!(report.rest("noise") == 0.0 && report.rest("unknown") > 10.0);
}

#[test]
fn what_follows_the_clock_is_in_no_ceiling_and_is_no_noise() {
    let input = uniform(STEPS, 8);
    let run = |seed: u64| {
        let clock = |curve: &dyn Fn(f64) -> f64| (0..STEPS).map(|t| curve(t as f64)).collect();
        let warming = clock(&|t| (-t / 1500.0).exp());
        let hum = clock(&|t| (0.71 * t + 2.0 * seed as f64).sin());
        Recording::of(&input, noisy([delayed(&input, 1), warming, hum], 0.02, seed))
    };
    for report in [run(1).analyze(""), together(&[run(1), run(2)], "")].map(Report::balanced) {
        near(report.whole(), 1.0, 0.05);
        near(report.rest("time"), 2.0, 0.06);
        assert!(report.limit().contains("follows the clock"));
    }
}

#[test]
fn a_paired_drive_is_recognised_in_any_order_and_measures_each_parity() {
    let drive =
        String::from_utf8(success(caplab("drive --steps 3000 --paired --low 0 --high 2", &[])))
            .unwrap();
    assert!(drive.starts_with("trial,input\n1,"));
    let values: Vec<f64> = drive.lines().skip(1).map(|line| line[2..].parse().unwrap()).collect();
    // A sign is odd, and whether a value is large is even. Neither expansion ends.
    let run = |(input, seed): (&[f64], u64)| {
        let sum = combined(input, &delayed(input, 1), |a, b| a + b - 2.0);
        let large = mapped(&sum, |x| if x.abs() > 2.0 - 2f64.sqrt() { 1.0 } else { -1.0 });
        Recording::of(input, noisy([mapped(&sum, f64::signum), large], 0.5, seed))
    };
    let mut files: Vec<_> = values.chunks(STEPS).zip(1..).map(run).collect();
    for _ in 0..2 {
        let report = together(&files, "").balanced();
        near(report.0["paired"]["odd"].as_f64().unwrap(), 0.8, 0.04);
        near(report.0["paired"]["even"].as_f64().unwrap(), 0.8, 0.04);
        // Degree 1 of the sign is 2/3 of its variance.
        let [low, high] = numbers(&report.whole_of(1)["interval"])[..] else { panic!() };
        assert!(low < 0.8 * 2.0 / 3.0 + 0.02 && 0.8 * 2.0 / 3.0 - 0.02 < high && high - low < 0.15);
        files.reverse();
    }
}

#[test]
fn a_simulator_takes_a_paired_drive_where_its_input_law_has_one() {
    let report = simulated("esn --paired --vary gain --values 2");
    near(report.0["paired"]["odd"].as_f64().unwrap(), 30.0, 0.05);
    assert!(refusal(caplab("simulate esn --paired --law poisson", &[])).contains("uniform"));
    assert!(refusal(caplab("drive --steps 10 --low 1 --high -1", &[])).contains("--low"));
}

#[test]
fn states_that_span_less_than_their_number_are_not_told_to_add_channels() {
    let input = uniform(STEPS, 9);
    let mixtures =
        (0..10).map(|k| combined(&input, &delayed(&input, 1), |a, b| a + f64::from(k) * b));
    let report = Recording::of(&input, mixtures).analyze("");
    assert!(report.limit().contains("10 states span only 2 directions"), "{}", report.limit());
}

#[test]
fn a_fast_device_that_wanders_is_not_said_to_relax_slowly() {
    let input = uniform(STEPS, 10);
    let state = |seed: u64| {
        let response = filtered(&delayed(&input, seed as usize % 3), 0.7);
        combined(&response, &low_pass(&normal(STEPS, 20 + seed), 300.0), |x, wander| {
            0.3 * x + wander
        })
    };
    let report = Recording::of(&input, noisy((0..8).map(state), 0.01, 10)).analyze("");
    assert!(report.total() > 0.1 && report.0["relaxation"].is_null(), "{}", report.0["relaxation"]);
}

#[test]
fn each_of_two_inputs_has_its_own_map_of_pairs() {
    let inputs = [normal(STEPS, 11), normal(STEPS, 12)];
    let [a, b] = inputs.each_ref().map(|input| low_pass(input, 25.0));
    let states = noisy([mapped(&a, |v| v * v / 2f64.sqrt()), a, b], 0.1, 11);
    let names = ["input1", "input2", "x1", "x2", "x3"];
    let columns: Vec<_> = names.into_iter().zip(inputs.into_iter().chain(states)).collect();
    let report = Recording::of_columns(&columns).analyze("");
    let mapped = |input: usize| {
        let own = report.list("profiles").iter().filter(|profile| profile["input"] == input);
        own.flat_map(|profile| profile["pairs"].as_array().unwrap()).flat_map(numbers).sum::<f64>()
    };
    assert!((0.4..2.0).contains(&mapped(0)) && mapped(1) < 0.05, "{} {}", mapped(0), mapped(1));
}
