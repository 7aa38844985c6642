//! Repeats of one input, against a device whose ceiling has a closed form.

use crate::common::*;
use std::fs;
use tempfile::TempDir;

const SEARCH: &str = "--search 1:10,2:4";
const STEPS: usize = 4000;
/// Of each state. The last is idle.
const RATIOS: [f64; 4] = [9.0, 1.0, 0.25, 0.0];

/// The three signals are u[t], u[t − 1] and u[t − 2]·u[t − 3], and they are mixed.
fn device(input: &[f64], seed: u64) -> Vec<Vec<f64>> {
    let z = |delay| delayed(input, delay).iter().map(|u| u * 3f64.sqrt()).collect::<Vec<_>>();
    let signals = [z(0), z(1), combined(&z(2), &z(3), |a, b| a * b), z(0)];
    let noisy = (0..4).map(|k| {
        let noise = normal(input.len(), 100 * seed + k as u64);
        combined(&signals[k], &noise, |z, e| RATIOS[k].sqrt() * z + e)
    });
    let noisy: Vec<_> = noisy.collect();
    (0..4)
        .map(|k| combined(&noisy[k], &noisy[(k + 1) % 4], |a, b| a + 0.5 * b + seed as f64))
        .collect()
}

fn truth(averaged: f64) -> f64 {
    RATIOS.iter().map(|ratio| averaged * ratio / (1.0 + averaged * ratio)).sum()
}

fn runs(input: &[f64], count: u64) -> Vec<Recording> {
    (1..=count).map(|seed| Recording::of(input, device(input, seed))).collect()
}

fn joined(runs: &[Vec<Vec<f64>>]) -> Vec<Vec<f64>> {
    (0..runs[0].len()).map(|k| runs.iter().flat_map(|run| run[k].clone()).collect()).collect()
}

#[track_caller]
fn is_right(report: &Report, repeats: u64) {
    assert_eq!(report.0["ceiling"]["repeats"], repeats, "{:?}", report.list("notes"));
    near(report.ceiling(), truth(1.0), 0.06);
    near(report.total(), truth(1.0), 0.04);
    assert_eq!((report.list("terms").len(), report.number("rank")), (3, 4.0));
    assert!(!report.codes().contains(&"repeats-differ"));
}

#[test]
fn repeats_give_the_ceiling_its_eigentasks_and_the_worth_of_averaging() {
    let files = runs(&uniform(STEPS, 1), 4);
    let report = together(&files, SEARCH);
    is_right(&report, 4);
    assert_eq!((report.number("samples"), report.number("trials")), (3900.0, 4.0));
    let ceiling = &report.0["ceiling"];
    for (k, ratio) in RATIOS.into_iter().enumerate() {
        near(numbers(&ceiling["spectrum"])[k], ratio / (1.0 + ratio), 0.02);
        near(numbers(&ceiling["signal_to_noise"])[k], ratio, 0.1 * ratio + 0.01);
    }
    let tasks = ceiling["eigentasks"].as_array().unwrap().iter();
    let terms: Vec<_> = tasks.map(|task| factors(&task["terms"][0])).collect();
    assert_eq!(terms, [vec![(1, 0)], vec![(1, 1)], vec![(1, 2), (1, 3)]]);
    for mean in ceiling["averaging"].as_array().unwrap() {
        near(mean["total"].as_f64().unwrap(), truth(mean["repeats"].as_f64().unwrap()), 0.05);
    }
    assert!(report.0["limit"].as_str().unwrap().starts_with("Noise limits"));

    let mean = together(&files, &format!("{SEARCH} --average"));
    near(mean.total(), truth(4.0), 0.05);
    near(mean.ceiling(), truth(4.0), 0.06);
    near(together(&files, &format!("{SEARCH} --method paper")).total(), truth(1.0), 0.08);
    near(
        together(&files, &format!("{SEARCH} --only-repeat 2")).total(),
        files[1].analyze(SEARCH).total(),
        1e-6,
    );
    assert!(
        files[0].analyze(&format!("{SEARCH} --average")).0["notes"]
            .to_string()
            .contains("nothing to average")
    );
    assert!(files[0].refuse("--only-repeat 2").contains("no repeat 2"));
}

#[test]
fn a_readout_is_that_of_one_run_unless_they_are_averaged() {
    let files = runs(&uniform(STEPS, 2), 4);
    for (flag, ratio) in [("", 1.0f64), ("--average", 4.0)] {
        let report = together(&files, &format!("{SEARCH} --task delay:1 {flag}"));
        near(report.0["task"]["nrmse"].as_f64().unwrap(), (1.0 + ratio).sqrt().recip(), 0.04);
    }
}

#[test]
fn repeats_are_recognised_however_they_were_recorded() {
    let input = uniform(STEPS, 3);
    let states = joined(&[1, 2, 3].map(|seed| device(&input, seed)));
    let mut columns = vec![("input".to_owned(), input.repeat(3))];
    columns.extend((1..).zip(states).map(|(k, state)| (format!("x{k}"), state)));
    columns.push(("Rep".into(), (0..3 * STEPS).map(|row| (row / STEPS) as f64).collect()));
    is_right(&Recording::of_columns(&columns).analyze(SEARCH), 3);

    // A loop with a rest on either side, and a last round that is cut short.
    let looped = [&vec![0.0; 700], &input.repeat(3)[..3 * STEPS - 450], &[0.0; 300]].concat();
    is_right(&Recording::of(&looped, device(&looped, 1)).analyze(SEARCH), 3);

    let pauses = [70, 131, 55, 0].map(|pause| [input.clone(), vec![0.0; pause]].concat()).concat();
    is_right(&Recording::of(&pauses, device(&pauses, 1)).analyze(SEARCH), 4);

    let mut lost_row = input.repeat(3);
    lost_row.remove(STEPS + 1500);
    near(
        Recording::of(&lost_row, device(&lost_row, 1)).analyze(SEARCH).ceiling(),
        truth(1.0),
        0.08,
    );

    // A measured input, triggers that differ, unequal lengths and a gap.
    let measured = [(1, 0..STEPS), (2, 37..STEPS), (3, 5..STEPS - 300)].map(|(seed, rows)| {
        let read = combined(&input, &normal(STEPS, seed), |u, e| u + 0.02 * e);
        let mut states = device(&input, seed);
        states[0][1000 * seed as usize..][..40].fill(f64::NAN);
        Recording::of(&read[rows.clone()], states.into_iter().map(|x| x[rows.clone()].to_vec()))
    });
    is_right(&together(&measured, SEARCH), 3);

    let held = [1, 2].map(|seed| {
        let rows = |values: &[f64]| values.iter().flat_map(|&x| [x; 4]).collect::<Vec<_>>();
        let states = device(&input, seed);
        Recording::of(&rows(&input), [(0..4 * STEPS).map(|row| states[row % 4][row / 4]).collect()])
    });
    is_right(&together(&held, SEARCH), 2);
}

/// Files with these names in one folder.
fn named(folder: &TempDir, files: impl IntoIterator<Item = (String, Recording)>) -> Vec<Recording> {
    let place = |(name, file): (String, Recording)| {
        fs::copy(&file.path, folder.path().join(&name)).unwrap();
        Recording::at(folder.path().join(name))
    };
    files.into_iter().map(place).collect()
}

#[test]
fn one_input_file_serves_several_responses_unless_they_are_other_channels() {
    let (folder, input) = (TempDir::new().unwrap(), uniform(STEPS, 4));
    let with_input = |names: [&str; 2], states: [Vec<Vec<f64>>; 2]| {
        let table = |states: Vec<Vec<f64>>| {
            Recording::of_columns(&["a", "b", "c", "d"].into_iter().zip(states).collect::<Vec<_>>())
        };
        let drive = ("input.csv".to_owned(), Recording::of_columns(&[("u", input.clone())]));
        let files = names.map(String::from).into_iter().zip(states.map(table));
        together(&named(&folder, files.chain([drive])), SEARCH)
    };
    for names in [["out Run 1.csv", "out Run 2.csv"], ["monday.csv", "tuesday.csv"]] {
        is_right(&with_input(names, [device(&input, 1), device(&input, 2)]), 2);
    }
    let mut other = device(&delayed(&input, 1), 2);
    other.reverse();
    let apart = with_input(["probe1.csv", "probe2.csv"], [device(&input, 1), other]);
    assert!(apart.number("rank") == 8.0 && apart.0["ceiling"].is_null());
}

#[test]
fn repeats_that_would_pass_for_states_are_refused_until_the_states_are_named() {
    let input = uniform(STEPS, 4);
    let [a, b] = [1, 2].map(|seed| device(&input, seed).remove(0));
    let wide = [("input", input.clone()), ("v_rep1", a.clone()), ("v_rep2", b.clone())];
    let turns = |a: &[f64], b: &[f64]| a.iter().zip(b).flat_map(|(&a, &b)| [a, b]).collect();
    let long =
        [("input", turns(&input, &input)), ("v", turns(&a, &b)), ("Run", [1.0, 2.0].repeat(STEPS))];
    for columns in [wide, long] {
        let file = Recording::of_columns(&columns);
        assert!(file.refuse(SEARCH).contains("below one another"));
        assert_eq!(file.analyze(&format!("{SEARCH} --states 2,3")).number("rank"), 2.0);
    }
}

#[test]
fn different_inputs_are_no_repeats_even_with_a_rest_in_common() {
    let files = [5, 6].map(|seed| {
        let input = [vec![-4.0; 300], uniform(STEPS, seed)].concat();
        Recording::of(&input, device(&input, seed))
    });
    let report = together(&files, &format!("{SEARCH} --washout 320"));
    assert!(report.0["ceiling"].is_null() && report.number("samples") > 7900.0);
}

#[test]
fn a_second_input_tells_the_response_from_what_is_locked_to_the_start() {
    let waveform = normal(STEPS, 9);
    let files = |inputs: &[u64]| {
        let run = |(seed, &sequence): (u64, &u64)| {
            let input = uniform(STEPS, sequence);
            let locked = combined(&waveform, &normal(STEPS, 50 + seed), |x, e| x + 0.5 * e);
            Recording::of(&input, device(&input, seed).into_iter().chain([locked]))
        };
        (1..).zip(inputs).map(run).collect::<Vec<_>>()
    };
    let one = together(&files(&[1, 1]), "");
    near(one.ceiling(), truth(1.0) + 0.8, 0.08);
    assert!(one.0["limit"].as_str().unwrap().contains("second, different input"));
    let two = together(&files(&[1, 2, 1, 2]), "");
    near(two.ceiling(), truth(1.0), 0.08);
    near(two.0["ceiling"]["locked"]["total"].as_f64().unwrap(), 0.8, 0.06);
    near(two.total(), truth(1.0), 0.04);
    assert_eq!(two.0["ceiling"]["sequences"], 2);
}

#[test]
fn repeats_that_differ_by_more_than_noise_are_reported_and_can_be_taken_alone() {
    let input = uniform(STEPS, 7);
    let fresh = || Recording::of(&input, device(&input, 1));
    let mut aged = device(&input, 2);
    aged[0] = combined(&aged[0], &input, |x, u| x - 1.5 * u);
    let files = [fresh(), Recording::of(&input, aged)];
    let cure = together(&files, SEARCH).cure("repeats-differ");
    near(together(&files, &format!("{SEARCH} {cure}")).total(), truth(1.0), 0.06);

    let stronger: Vec<f64> = input.iter().map(|u| 2.0 * u).collect();
    let scan = [fresh(), Recording::of(&stronger, device(&stronger, 2))];
    assert!(
        together(&scan, SEARCH).list("warnings")[0]["message"]
            .as_str()
            .unwrap()
            .contains("amplitudes")
    );
    assert!(together(&[fresh(), fresh()], SEARCH).codes().contains(&"repeats-identical"));
}

#[test]
fn time_varying_capacity_of_repeats_is_that_of_one_run_if_they_share_a_phase() {
    let cycle =
        |flags: &str| Recording::simulated(&format!("limit-cycle --readout-noise 0.05 {flags}"));
    let flags = "--temporal --search 1:25,2:6";
    let (one, four) = (cycle("--steps 24000").analyze(flags), cycle("--repeats 4").analyze(flags));
    near(four.total(), one.total(), 0.03);
    near(four.ceiling(), one.total(), 0.03);
    assert!(!four.codes().contains(&"repeats-differ"));
    let apart = together(&[cycle(""), cycle("--phase 1.5")], flags);
    assert!(apart.list("warnings")[0]["message"].as_str().unwrap().contains("another phase"));
}

fn network(seed: u32) -> capacity_lab::Simulation {
    let mut network = capacity_lab::Simulation::new("esn").with("steps", 3000);
    network.seed = seed;
    network
}

#[test]
fn idle_channels_leave_the_total_as_it_is() {
    for seed in 1..=3 {
        let data = capacity_lab::simulate(&network(seed)).unwrap();
        let mut columns: Vec<_> = data.columns().map(|column| column.1.to_vec()).collect();
        let input = columns.remove(0);
        let plain = Recording::of(&input, columns.clone()).analyze("");
        columns.extend((0..15).map(|k| normal(3000, 100 * u64::from(seed) + k)));
        let idle = Recording::of(&input, columns).analyze("");
        near(idle.total(), plain.total(), 0.02);
        let ends = numbers(&idle.0["total_interval"]);
        assert!(ends[0] < 30.0 && 30.0 < ends[1], "{ends:?}");
    }
}

#[test]
fn one_recording_is_projected_and_says_when_its_growth_sets_no_bound() {
    let data = capacity_lab::simulate(&network(1).with("nodes", 12).with("gain", 0.6)).unwrap();
    let columns: Vec<_> = data.columns().map(|column| column.1).collect();
    let signs = columns[1..].iter().map(|x| x.iter().map(|&x| f64::from(x > 0.1)).collect());
    let switching = Recording::of(columns[0], signs).analyze("");
    assert_eq!(numbers(&switching.0["projected"]["interval"])[1], switching.number("rank"));
    assert!(
        switching.codes().contains(&"total-still-rising")
            && switching.0["projected"]["bounded"] == false
    );
    assert!(switching.0["limit"].as_str().unwrap().contains("record a repeat"));

    let sparse = &runs(&uniform(STEPS, 8), 1)[0];
    let ends = numbers(&sparse.analyze("").0["projected"]["interval"]);
    assert!(ends[0] < truth(1.0) && truth(1.0) < ends[1] && ends[1] < 2.0, "{ends:?}");
    // This search stops where the capacity does not.
    assert_eq!(numbers(&sparse.analyze("--search 1:10").0["projected"]["interval"])[1], 4.0);
}

#[test]
fn a_scan_of_repeats_is_ranked_by_its_ceilings() {
    let folder = TempDir::new().unwrap();
    let points = [0.5, 1.25, 3.0].into_iter().flat_map(|gain| {
        let flags = format!(
            "esn --nodes 16 --spectral-radius 0.9 --bias 0.3 --readout-noise 0.02 --gain {gain}"
        );
        let run = |start: &str| Recording::simulated(&format!("{flags} {start}"));
        [
            (format!("gain_{gain}_rep1.csv"), run("")),
            (format!("gain_{gain}_rep2.csv"), run("--other-start")),
        ]
    });
    let (files, export) = (named(&folder, points), folder.path().join("out"));
    let paths = [export.as_path()].into_iter().chain(files.iter().map(|file| file.path.as_path()));
    success(caplab("sweep files --group --export", &paths.collect::<Vec<_>>()));
    let mut table = csv::Reader::from_path(export.join("sweep.csv")).unwrap();
    let place = table.headers().unwrap().iter().position(|name| name == "ceiling").unwrap();
    let rows: Vec<_> = table.records().map(Result::unwrap).collect();
    assert_eq!(
        rows.iter().map(|row| &row[0]).collect::<Vec<_>>(),
        ["gain_0.5.csv", "gain_1.25.csv", "gain_3.csv"]
    );
    assert!(rows.iter().map(|row| row[place].parse::<f64>().unwrap()).is_sorted());
}

#[test]
fn the_simulators_noise_has_the_size_that_was_asked_for() {
    // x' = ρx + σζ + e is all but linear here. Its signal has the variance σ²/(1 − ρ²).
    let node = "esn1d --rho 0.6 --sigma 0.008 --repeats 2";
    near(
        Recording::simulated(&format!("{node} --readout-noise 0.01")).analyze("").ceiling(),
        0.5,
        0.03,
    );
    near(
        Recording::simulated(&format!("{node} --inner-noise 0.004")).analyze("").ceiling(),
        0.8,
        0.02,
    );
    for system in ["narma10", "limit-cycle", "delay-loop --nodes 8"] {
        let ceiling = |noise| {
            let run = Recording::simulated(&format!(
                "{system} --steps 1500 --repeats 2 --inner-noise {noise}"
            ));
            let report = run.analyze("--search 1:5");
            let locked = report.0["ceiling"]["locked"]["total"].as_f64().unwrap_or(0.0);
            (report.ceiling() + locked) / report.number("rank")
        };
        assert!(ceiling(0.0) > 0.9999 && ceiling(0.05) < 0.999, "{system}");
    }
    let delay_loop = Recording::simulated("delay-loop --nodes 8 --phase 0").analyze("");
    near(delay_loop.total(), 8.0, 0.02);
    assert!(delay_loop.degree(2) < 0.02 && delay_loop.degree(1) > 4.0);
}

#[test]
fn repeats_are_found_among_very_many_inputs() {
    let input = uniform(800 * 40, 1).repeat(2);
    let state = combined(&input, &uniform(input.len(), 2), |u, e| u + e);
    let trial = (0..input.len()).map(|row| (row / 40) as f64).collect();
    let file = Recording::of_columns(&[("input", input), ("x", state), ("trial", trial)]);
    let report = file.analyze("--search 1:2");
    assert_eq!(report.0["ceiling"]["sequences"], 800);
    near(report.ceiling(), 0.5, 0.02);
}
