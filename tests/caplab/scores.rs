//! `caplab score`, against closed forms and a plain ridge regression.

use crate::common::*;
use capacity_lab::{Scoring, Settings, Simulation, simulate};
use nalgebra::{DMatrix, DVector};
use serde_json::Value;
use std::f64::consts::TAU;

#[track_caller]
pub fn score(recording: &Recording, flags: &str) -> Report {
    Report::of(caplab(&format!("score --json {flags}"), &[&recording.path]))
}

#[track_caller]
pub fn task<'a>(scores: &'a Report, name: &str) -> &'a Value {
    scores
        .list("tasks")
        .iter()
        .find(|task| task["name"] == name)
        .unwrap_or_else(|| panic!("{}", scores.0["failures"]))
}

pub fn figure(scores: &Report, name: &str, field: &str) -> f64 {
    task(scores, name)[field].as_f64().unwrap()
}

pub fn metric(scores: &Report, name: &str) -> f64 {
    scores.0["metrics"][name].as_f64().unwrap()
}

pub fn with_noise(values: &[f64], size: f64, seed: u64) -> Vec<f64> {
    combined(values, &normal(values.len(), seed), |x, e| x + size * e)
}

#[test]
fn scores_their_baselines_and_their_predictions_match_closed_forms() {
    let input: Vec<f64> = uniform(6000, 1).iter().map(|u| u.signum()).collect();
    let pair = combined(&input, &delayed(&input, 1), |a, b| a * b);
    let states = [
        with_noise(&input, 0.5, 1),
        with_noise(&delayed(&input, 3), 1.0, 2),
        with_noise(&pair, 0.5, 3),
    ];
    let tasks = "--ahead --task delay:3 --task parity:2 --task forecast:1 --task delay:150 --task forecast:40";
    let scores = score(&Recording::of(&input, states), tasks);
    for (name, device, filter, winner) in [
        ("delay:3", 0.5, 0.0, Value::from(false)),
        ("parity:2", 0.2, 1.0, true.into()),
        ("forecast:1", 1.0, 1.0, Value::Null),
        ("forecast:40", 1.0, 1.0, Value::Null),
        ("delay:150", 1.0, 0.0, false.into()),
    ] {
        near(figure(&scores, name, "nmse"), device, 0.025);
        near(figure(&scores, name, "predicted_nmse"), device, 0.025);
        near(figure(&scores, name, "baseline_nmse"), filter, 0.01);
        assert_eq!(task(&scores, name)["beats_baseline"], winner, "{name}");
    }
    // A sign survives noise of half its size with the chance Φ(2).
    near(figure(&scores, "parity:2", "accuracy"), 0.977, 0.008);
    near(metric(&scores, "memory_capacity"), 0.8 + 0.5, 0.04);
    near(metric(&scores, "nonlinearity"), (0.2 + 0.5 + 1.0) / 3.0, 0.02);
    let subsets = task(&scores, "parity:2")["by_channels"].as_array().unwrap();
    near(subsets[0]["best"].as_f64().unwrap(), 0.2, 0.02);
    assert!(subsets[0]["random"].as_f64().unwrap() > 0.4);
    near(subsets[2]["random"].as_f64().unwrap(), figure(&scores, "parity:2", "nmse"), 1e-9);
}

#[test]
fn the_interval_covers_the_true_error() {
    let covers = |&seed: &u64| {
        let input = normal(1500, seed);
        let noise: Vec<f64> =
            filtered(&normal(1500, 100 + seed), 0.6).iter().map(|e| 0.8 * e).collect();
        let recording =
            Recording::of(&input, [combined(&delayed(&input, 1), &noise, |x, e| x + e)]);
        let ends = numbers(
            &task(&score(&recording, "--task delay:1 --search 1:1"), "delay:1")["interval"],
        );
        (ends[0]..=ends[1]).contains(&0.5)
    };
    assert!((0..60).filter(covers).count() >= 53);
}

/// The nested cross-validation, written plainly.
fn plain_nmse(x: &DMatrix<f64>, y: &DVector<f64>) -> f64 {
    let fold = |t: usize| (0..5).find(|fold| t < y.len() * (fold + 1) / 5).unwrap();
    let squares = |left_out: [usize; 2], penalty: f64| -> f64 {
        let rows: Vec<_> = (0..y.len()).filter(|&t| !left_out.contains(&fold(t))).collect();
        let (taught, wanted) = (x.select_rows(&rows), y.select_rows(&rows));
        let (mean, variance) = (taught.row_mean(), taught.row_variance());
        let z = DMatrix::from_fn(x.nrows(), x.ncols(), |t, j| {
            (x[(t, j)] - mean[j]) / variance[j].sqrt()
        });
        let (a, ridge) = (
            z.select_rows(&rows),
            DMatrix::identity(x.ncols(), x.ncols()) * penalty * rows.len() as f64,
        );
        let output = z * (a.tr_mul(&a) + ridge).lu().solve(&a.tr_mul(&wanted)).unwrap();
        (0..y.len())
            .filter(|&t| fold(t) == left_out[0])
            .map(|t| (output[t] + wanted.mean() - y[t]).powi(2))
            .sum()
    };
    let tested = (0..5).map(|outer| {
        let inner = |penalty: &f64| {
            (0..5).filter(|&f| f != outer).map(|f| squares([f, outer], *penalty)).sum::<f64>()
        };
        let penalties = (-10..=2).map(|power| 10f64.powi(power));
        squares([outer; 2], penalties.min_by(|a, b| inner(a).total_cmp(&inner(b))).unwrap())
    });
    tested.sum::<f64>() / (y.variance() * y.len() as f64)
}

#[test]
fn the_ridge_is_that_of_a_plain_nested_cross_validation() {
    // Many states for the samples, so that the penalty matters.
    let input = uniform(340, 2);
    let states: Vec<_> =
        (0..60).map(|k| with_noise(&delayed(&input, k % 4), 2.0, k as u64)).collect();
    let scores = score(&Recording::of(&input, states.clone()), "--task delay:2 --washout 40");
    let (x, y) = (
        DMatrix::from_fn(290, 60, |t, j| states[j][40 + t]),
        DVector::from_column_slice(&input[38..328]),
    );
    near(figure(&scores, "delay:2", "nmse"), plain_nmse(&x, &y), 1e-9);
    assert!(figure(&scores, "delay:2", "ridge") >= 0.1);
}

#[test]
fn a_sine_is_scored_on_waveforms_although_it_has_no_capacities() {
    let phase = |t: i32| TAU * f64::from(t) / 47.3 + 1.0 + 0.3 * (f64::from(t) / 700.0).sin();
    let wave = |harmonic: f64| (0..4000).map(|t| (harmonic * phase(t)).sin()).collect::<Vec<_>>();
    let input: Vec<f64> = wave(1.0).iter().map(|x| 5.0 + 2.0 * x).collect();
    let recording = Recording::of(&input, [wave(1.0), wave(2.0), wave(3.0)]);
    assert!(recording.refuse("").contains("caplab score"));
    // What the first harmonics leave of each Fourier series.
    let (scores, pi) = (score(&recording, ""), TAU * TAU / 4.0);
    for (name, device, filter) in [
        ("square", 1.0 - 8.0 / pi * (1.0 + 1.0 / 9.0), 1.0 - 8.0 / pi),
        ("saw", 1.0 - 6.0 / pi * (1.0 + 1.0 / 4.0 + 1.0 / 9.0), 1.0 - 6.0 / pi),
        ("double", 0.0, 1.0),
    ] {
        near(figure(&scores, name, "nmse"), device, 0.01);
        near(figure(&scores, name, "baseline_nmse"), filter, 0.01);
        assert!(task(&scores, name)["predicted_nmse"].is_null());
    }
}

#[test]
fn a_mackey_glass_drive_is_scored_on_forecasts_and_has_no_capacities() {
    let mut x = vec![1.2f64; 171];
    for t in 170..90_000 {
        x.push(x[t] + 0.1 * (0.2 * x[t - 170] / (1.0 + x[t - 170].powi(10)) - 0.1 * x[t]));
    }
    for every in [10, 20, 40] {
        let series: Vec<f64> = x[10_000..].iter().copied().step_by(every).take(2000).collect();
        let input = with_noise(&series, 0.002, 1);
        let states = [with_noise(&input, 0.01, 2), with_noise(&delayed(&input, 2), 0.01, 3)];
        let recording = Recording::of(&input, states);
        assert!(recording.refuse("").contains("caplab score"), "{every}");
        let scores = score(&recording, "");
        assert!(figure(&scores, "forecast:1", "baseline_nmse") < 0.05, "{every}");
    }
}

#[test]
fn narma_of_any_order_is_its_recurrence() {
    let mut input = uniform(3000, 3);
    input[..2].copy_from_slice(&[-1.0, 1.0]);
    let u: Vec<f64> = input.iter().map(|x| 0.25 * (x + 1.0)).collect();
    for order in [2, 5, 20] {
        let mut y = vec![0.0; 3000];
        for t in order..2999 {
            let sum = 0.3 * y[t]
                + 0.05 * y[t] * y[t + 1 - order..=t].iter().sum::<f64>()
                + 1.5 * u[t] * u[t + 1 - order];
            y[t + 1] = match order {
                2 => 0.4 * y[t] + 0.4 * y[t] * y[t - 1] + 0.6 * u[t].powi(3) + 0.1,
                5 => sum + 0.1,
                _ => (sum + 0.01).tanh(),
            };
        }
        let name = format!("narma{order}");
        near(
            figure(&score(&Recording::of(&input, [y]), &format!("--task {name}")), &name, "nmse"),
            0.0,
            1e-6,
        );
    }
}

#[test]
fn a_column_is_a_value_or_classes_and_a_task_that_fails_does_so_alone() {
    let input = uniform(2000, 4);
    let files = [0..1000, 1000..2000].map(|rows| {
        let rows = input[rows].iter().map(|u| {
            let (kind, number) = if u.abs() < 0.5 { ("inner", 7) } else { ("outer", 3) };
            format!("{u},{},{kind},{number},{}\n", f64::from(number == 7), 2.0 * f64::from(number))
        });
        Recording::of_bytes(format!("input,x,kind,number,wanted\n{}", rows.collect::<String>()))
    });
    let flags = "score --json --task column:kind --task classes:number --task column:wanted --task narma10:3 \
                 --task square --task column:absent";
    let scores = Report::of(caplab(flags, &[&files[0].path, &files[1].path]));
    assert_eq!(scores.list("states"), ["x"]);
    for name in ["column:kind", "classes:number"] {
        assert!(
            figure(&scores, name, "accuracy") == 1.0
                && figure(&scores, name, "baseline_accuracy") < 0.6
        );
    }
    near(figure(&scores, "column:wanted", "nmse"), 0.0, 1e-9);
    let failures: Vec<_> =
        scores.list("failures").iter().map(|failure| failure["error"].as_str().unwrap()).collect();
    assert!(
        failures[0].contains("diverges")
            && failures[1].contains("no wave")
            && failures[2].contains("no column")
    );
    for (task, cause) in [("narma1", "no task"), ("column:input", "is the input")] {
        assert!(
            refusal(caplab(&format!("score --task {task}"), &[&files[0].path])).contains(cause)
        );
    }
}

#[test]
fn the_kernel_rank_counts_signals_and_not_noise() {
    let input = uniform(3000, 5);
    let mixed = |signals: &[Vec<f64>], noise: fn(u64) -> f64| {
        let channel = |k: u64| {
            let weights = normal(signals.len(), 10 + k);
            let sum: Vec<f64> = (0..3000)
                .map(|t| signals.iter().zip(&weights).map(|(x, w)| x[t] * w).sum())
                .collect();
            with_noise(&sum, noise(k), 50 + k)
        };
        Recording::of(&input, (0..16).map(channel))
    };
    let taps = |count: usize| (0..count).map(|delay| delayed(&input, delay)).collect::<Vec<_>>();
    let hidden = [1, 2, 3].map(|seed| filtered(&normal(3000, seed), 0.5));
    for (recording, rank) in [
        (mixed(&taps(3), |_| 0.1), 3.0),
        (mixed(&taps(3), |k| 0.01 * (1 + k * k) as f64), 3.0),
        (mixed(&taps(3), |_| 0.0), 3.0),
        (mixed(&hidden, |_| 0.3), 3.0),
        (mixed(&taps(16), |_| 0.001), 16.0),
        (mixed(&[], |_| 1.0), 0.0),
    ] {
        assert_eq!(
            metric(&score(&recording, "--task forecast:1 --search 1:1"), "kernel_rank"),
            rank
        );
    }
    let (noisy, similar) = (mixed(&taps(3), |_| 0.1), mixed(&taps(1), |_| 0.1));
    assert_eq!(metric(&score(&noisy, "--convention rcbench"), "kernel_rank"), 16.0);
    assert_eq!(
        metric(
            &score(&noisy, &format!("--similar {}", similar.path.display())),
            "generalisation_rank"
        ),
        1.0
    );
    // Singular values in the ratios 1 : 0.1 : 0.02 : 0.005 reach 99% of their sum with the third.
    let scaled = [1.0, 0.1, 0.02, 0.005]
        .into_iter()
        .zip(taps(4))
        .map(|(size, tap)| tap.iter().map(|x| size * x).collect());
    assert_eq!(
        metric(&score(&Recording::of(&input, scaled), "--convention charc"), "kernel_rank"),
        3.0
    );
}

#[test]
fn other_tools_conventions_count_their_own_delays() {
    let input = uniform(8000, 6);
    let recording =
        Recording::of(&input, [0, 1, 24, 25, 30, 31].map(|delay| delayed(&input, delay)));
    for (convention, capacity) in
        [("", 6.0), ("--convention rcbench", 4.0), ("--convention prcpy", 2.0)]
    {
        near(metric(&score(&recording, convention), "memory_capacity"), capacity, 0.1);
    }
    near(metric(&score(&recording, "--convention prcpy"), "nonlinearity"), 0.5, 0.04);
}

#[test]
fn a_papers_rows_delays_and_split_can_be_chosen() {
    // The device recalls one delay in the first half of the record, and another in the second.
    let input = uniform(4000, 21);
    let state = [&delayed(&input, 1)[..2000], &delayed(&input, 2)[2000..]].concat();
    let recording = Recording::of(&input, [with_noise(&state, 0.01, 1), delayed(&input, 7)]);
    let late = score(&recording, "--task delay:2 --rows 2001: --delays 1:5");
    assert!(figure(&late, "delay:2", "nmse") < 0.001);
    near(metric(&late, "memory_capacity"), 1.0, 0.02);
    // Taught only the first half, a readout is of no use in the second.
    let split = score(&recording, "--task delay:1 --split 0.5 --as-recorded");
    near(figure(&split, "delay:1", "nmse"), 2.0, 0.2);
}

#[test]
fn a_closed_loop_lasts_longer_in_a_larger_network() {
    let lasts = |nodes: u32| {
        let network =
            Simulation::new("esn").with("nodes", nodes).with("bias", 0.3).with("gain", 0.5);
        let (data, mut scoring) =
            (simulate(&network.with("steps", 1000)).unwrap(), Scoring::default());
        scoring.tasks.push("generate".into());
        let scores = capacity_lab::score(&data, &Settings::default(), &scoring, None).unwrap();
        scores.tasks[0].valid_time.unwrap()
    };
    let times = [3, 100].map(lasts);
    assert!(times[0] < 5.0 && times[1] > 20.0, "{times:?}");
}
