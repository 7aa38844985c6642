//! Recordings with ordinary faults give the figures of their clean twins, and clean ones are left alone.

use crate::common::*;
use rand::RngExt;

const STEPS: usize = 3000;
const SEARCH: &str = "--search 1:20,2:8";

/// The states of a small network under an input, with the noise of one run.
fn device(input: &[f64], run: u64) -> Vec<Vec<f64>> {
    let states = turned(&Network::tanh(6, 3).run(&delayed(input, 1)));
    let noisy = |(at, state): (u64, &Vec<f64>)| {
        combined(state, &normal(input.len(), 100 * run + at), |x, e| x + 0.02 * e)
    };
    (0..).zip(&states).map(noisy).collect()
}

fn on_rows(series: &[f64], rows: impl IntoIterator<Item = usize>) -> Vec<f64> {
    rows.into_iter().map(|row| series[row]).collect()
}

/// With the states of these rows.
fn slipped(
    input: &[f64],
    states: &[Vec<f64>],
    rows: impl Iterator<Item = usize> + Clone,
) -> Recording {
    let count = rows.clone().count().min(input.len());
    Recording::of(
        &input[..count],
        states.iter().map(|state| on_rows(state, rows.clone().take(count))),
    )
}

fn repairs(report: &Report) -> Vec<&str> {
    report.0["repairs"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|repair| repair["code"].as_str().unwrap())
        .collect()
}

#[track_caller]
fn mends(recording: &Recording, code: &str, total: f64) -> Report {
    let report = recording.analyze(SEARCH);
    assert_eq!(repairs(&report), [code], "{}", report.0["repairs"]);
    near(report.total(), total, 0.12);
    report
}

#[test]
fn states_that_slip_are_realigned_and_the_place_is_named() {
    let u = uniform(STEPS, 1);
    let x = device(&u, 1);
    let total = Recording::of(&u, x.clone()).analyze(SEARCH).total();
    for (row, next) in [(1500, 1501), (1500, 1499), (500, 501), (2700, 2760), (900, 700)] {
        let recording = slipped(&u, &x, (0..row).chain(next..STEPS));
        let report = mends(&recording, "slip", total);
        near(report.0["repairs"][0]["rows"][0][0].as_f64().unwrap(), row as f64, 12.0);
        let as_recorded = recording.analyze(&format!("{SEARCH} --as-recorded"));
        assert!(repairs(&as_recorded).is_empty() && as_recorded.total() < total - 0.15);
    }
    let often = slipped(&u, &x, (0..STEPS).filter(|row| row % 400 != 399));
    assert_eq!(mends(&often, "slip", total).0["repairs"][0]["rows"].as_array().unwrap().len(), 7);
    let printed = String::from_utf8(success(often.run(SEARCH))).unwrap();
    assert!(printed.lines().nth(1).unwrap().starts_with("Mended (--as-recorded"), "{printed}");
}

#[test]
fn clocks_that_run_apart_a_held_input_and_a_change_of_range_are_mended_too() {
    let u = uniform(STEPS, 9);
    let x = device(&u, 1);
    let total = Recording::of(&u, x.clone()).analyze(SEARCH).total();
    for rate in [1.001, 0.996, 1.008] {
        let rows = (0..).map(|row| (f64::from(row) * rate) as usize).take_while(|&row| row < STEPS);
        mends(&slipped(&u, &x, rows), "slip", total);
    }
    let ranged = x
        .iter()
        .map(|state| (0..STEPS).map(|t| state[t] * if t < 1900 { 1.0 } else { 10.0 }).collect());
    mends(&Recording::of(&u, ranged), "rescaled", total);

    let held: Vec<f64> = u[..1500].iter().flat_map(|&u| [u; 5]).collect();
    let x = &device(&held, 1)[..3];
    let total = Recording::of(&held, x.to_vec()).analyze(SEARCH).total();
    mends(&slipped(&held, x, (0..held.len()).filter(|&row| row != 4001)), "slip", total);
}

#[test]
fn states_that_lead_are_moved_back_under_a_white_or_a_filtered_input() {
    for u in [uniform(STEPS, 2), filtered(&uniform(STEPS, 2), 0.7)] {
        let x = device(&u, 1);
        let total = Recording::of(&u, x.clone()).analyze(SEARCH).total();
        for lead in [3, 30, 300] {
            mends(&slipped(&u, &x, lead..STEPS), "offset", total);
        }
    }
}

#[test]
fn a_dead_time_keeps_its_delays_and_its_whole_capacity() {
    let u = uniform(STEPS, 3);
    let whole = |dead: usize| {
        let slow = filtered(&delayed(&u, dead), 0.9);
        let squares = combined(&slow, &slow, |a, b| a * b);
        let report = Recording::of(&u, [slow, squares]).analyze("");
        assert!(repairs(&report).is_empty() && report.term(&[(1, dead as u64)]) > 0.1);
        report.0["whole"]["total"].as_f64().unwrap()
    };
    near(whole(90), whole(1), 0.06);
}

#[test]
fn rows_are_put_in_order_with_stamps_of_any_kind_or_none() {
    let u = uniform(STEPS, 4);
    let x = device(&u, 1);
    let total = Recording::of(&u, x.clone()).analyze(SEARCH).total();
    // The times of day pass midnight.
    let stamps: [fn(usize) -> String; 3] = [
        |row| format!("{:.1},", 0.1 * row as f64),
        |row| format!("2024-03-0{} {:02}:{:02}:00,", 1 + row / 1440, row / 60 % 24, row % 60),
        |_| String::new(),
    ];
    for stamp in stamps {
        let saved = |rows: Vec<usize>| {
            let line = |row: usize| {
                let states: Vec<String> = x.iter().map(|state| state[row].to_string()).collect();
                format!("{}{},{}\n", stamp(row), u[row], states.join(","))
            };
            let time = if stamp(0).is_empty() { "" } else { "time," };
            Recording::of_bytes(format!(
                "{time}input,a,b,c,d,e,f\n{}",
                rows.into_iter().map(line).collect::<String>()
            ))
        };
        assert!(repairs(&saved((0..STEPS).collect()).analyze(SEARCH)).is_empty());
        let reversed = mends(&saved((20..STEPS).rev().collect()), "rows-reordered", total);
        assert!(reversed.codes().is_empty(), "{:?}", reversed.codes());
        let twice = (0..STEPS).flat_map(|row| vec![row; 1 + usize::from(row % 11 == 3)]);
        near(mends(&saved(twice.collect()), "rows-doubled", total).total(), total, 1e-9);
    }
}

#[test]
fn glitches_and_frozen_stretches_become_gaps_for_scores_too() {
    let u = uniform(STEPS, 5);
    let x = device(&u, 1);
    let clean = Recording::of(&u, x.clone());
    let score = |recording: &Recording| {
        Report::of(caplab("score --json --task narma2 --task forecast:1", &[&recording.path]))
    };
    let errors =
        |scores: &Report| [0, 1].map(|task| scores.list("tasks")[task]["nmse"].as_f64().unwrap());
    let (total, right) = (clean.analyze(SEARCH).total(), errors(&score(&clean)));

    let (mut glitches, mut frozen, mut one) = (x.clone(), x.clone(), x.clone());
    glitches.iter_mut().zip(1..).for_each(|(state, at)| state[411 * at] = 3.0 * at as f64);
    for state in frozen.iter_mut().chain(&mut one[..1]) {
        let last = state[2250];
        state[2250..].fill(last);
    }
    let faulty = [(glitches, "glitch"), (frozen, "frozen"), (one, "frozen")];
    let faulty = faulty.map(|(states, code)| (Recording::of(&u, states), code));
    for (recording, code) in faulty.into_iter().chain([(slipped(&u, &x, 3..STEPS), "offset")]) {
        mends(&recording, code, total);
        let scores = score(&recording);
        assert_eq!(repairs(&scores), [code]);
        errors(&scores).into_iter().zip(right).for_each(|(ours, right)| near(ours, right, 0.03));
    }
}

#[test]
fn repeats_are_brought_to_one_alignment_and_one_unit_and_their_mean_is_none_of_them() {
    let u = uniform(STEPS, 6);
    let (x, y) = (device(&u, 1), device(&u, 2));
    let first = || Recording::of(&u, x.clone());
    let right = together(&[first(), Recording::of(&u, y.clone())], SEARCH).ceiling();
    let scaled = |factor: fn(usize) -> f64| {
        Recording::of(
            &u,
            y.iter().enumerate().map(|(at, state)| state.iter().map(|v| v * factor(at)).collect()),
        )
    };
    let kept = || (0..STEPS).filter(|&row| row != 1400);
    let mean = x.iter().zip(&y).map(|(a, b)| combined(a, b, f64::midpoint));
    for (others, code) in [
        (vec![scaled(|_| 1000.0)], "rescaled"),
        (vec![scaled(|_| 1.37)], "rescaled"),
        (vec![scaled(|at| if at == 2 { 1000.0 } else { 1.0 })], "rescaled"),
        (vec![slipped(&u, &y, [0].into_iter().chain(0..STEPS))], "run-realigned"),
        (
            vec![Recording::of(&on_rows(&u, kept()), y.iter().map(|state| on_rows(state, kept())))],
            "slip",
        ),
        (vec![Recording::of(&u, y.clone()), Recording::of(&u, mean)], "run-derived"),
    ] {
        let report = together(&[first()].into_iter().chain(others).collect::<Vec<_>>(), SEARCH);
        assert_eq!(repairs(&report), [code]);
        near(report.ceiling(), right, 0.05);
    }
    // More noise is no other unit.
    let noisy = (0..)
        .zip(&y)
        .map(|(at, state)| combined(state, &normal(STEPS, 900 + at), |x, e| x + 0.3 * e));
    assert!(repairs(&together(&[first(), Recording::of(&u, noisy)], SEARCH)).is_empty());
}

#[test]
fn a_device_that_was_swapped_or_switched_off_is_flagged_and_not_mended() {
    let u = uniform(STEPS, 7);
    let [a, b] = [1, 2].map(|seed| Network::tanh(6, 10 * seed).run(&u));
    let mut off = device(&u, 1);
    off.iter_mut().zip(70..).for_each(|(state, seed)| {
        state[1200..1700].iter_mut().zip(normal(500, seed)).for_each(|(x, e)| *x = 0.02 * e);
    });
    let off = Recording::of(&u, off).analyze("");
    assert!(
        off.codes().contains(&"device-changed") && !off.0["rest"].to_string().contains("noise")
    );
    assert_eq!(off.0["whole"]["interval"][1], 6.0);
    let report = Recording::of(&u, turned(&[&a[..1800], &b[1800..]].concat())).analyze(SEARCH);
    assert!(
        report.codes().contains(&"device-changed") && repairs(&report).is_empty(),
        "{}",
        report.0["repairs"]
    );
}

#[test]
fn what_a_device_does_by_itself_is_left_alone() {
    for seed in 0..4 {
        let (u, noise, mut random) =
            (uniform(STEPS, 20 + seed), normal(STEPS, 30 + seed), random(seed));
        let x = device(&u, seed);
        let with_noise = |values: Vec<f64>| combined(&values, &noise, |x, e| x + 0.01 * e);
        let mut level = 1.0;
        let switching = (0..STEPS).map(|_| {
            level *= if random.random_bool(0.001) { -1.0 } else { 1.0 };
            level
        });
        let slow = filtered(&u, 0.98);
        let own = [
            (
                "rare spikes",
                with_noise(delayed(&u, 2).into_iter().map(|u| f64::from(u > 0.996)).collect()),
            ),
            (
                "spontaneous spikes",
                with_noise(
                    uniform(STEPS, 50 + seed).into_iter().map(|x| f64::from(x > 0.98)).collect(),
                ),
            ),
            ("switching", with_noise(switching.collect())),
            ("heavy tails", combined(&noise, &normal(STEPS, 40 + seed), |a, b| a / b)),
            ("saturation", slow.iter().map(|x| x.min(3.0)).collect()),
            ("a coarse converter", slow.iter().map(|x| x.round()).collect()),
        ];
        for (name, state) in own {
            let report =
                Recording::of(&u, [x[0].clone(), x[1].clone(), state]).analyze("--search 1:3");
            assert!(repairs(&report).is_empty(), "{name}, seed {seed}: {}", report.0["repairs"]);
        }
    }
}

#[test]
fn the_headline_gives_the_figure_without_drift_and_the_share_of_a_copy() {
    let u = uniform(STEPS, 8);
    let x = device(&u, 1);
    let whole = |report: &Report, field: &str| report.0[field]["total"].as_f64().unwrap();
    let clean = whole(&Recording::of(&u, x.clone()).analyze(""), "whole");
    let ramp: Vec<f64> = (0..STEPS).map(|row| row as f64 / STEPS as f64).collect();
    let drifting = x
        .iter()
        .zip(normal(6, 1))
        .map(|(state, slope)| combined(state, &ramp, |x, t| x + slope * t));
    let report = Recording::of(&u, drifting).analyze("");
    near(whole(&report, "without_drift"), clean, 0.05);
    assert!(whole(&report, "whole") < clean - 0.15 && repairs(&report).is_empty());
    assert!(report.0["summary"].as_str().unwrap().contains("Without the slow drift"));

    let copy = Recording::of(&u, x.into_iter().chain([u.clone()]));
    for result in [copy.analyze(SEARCH), Report::of(caplab("score --json", &[&copy.path]))] {
        assert!(result.0["summary"].as_str().unwrap().contains("copy of the input makes up 1.00"));
        assert!(result.codes().contains(&"state-copies-input"));
    }
}
