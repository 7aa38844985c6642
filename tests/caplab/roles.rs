//! Which column is what, and values that are no measurements.

use crate::common::*;
use rand::{RngExt, seq::SliceRandom};

/// A system with unnamed, shuffled columns. Returns whether its input was found, and whether it was in doubt.
fn guess(seed: u64) -> (bool, bool) {
    let mut random = random(seed);
    let steps = [1000, 2000, 3000][random.random_range(0..3)];
    let draws = uniform(steps + 102, seed + 5000);
    let mut input: Vec<f64> = match random.random_range(0..5) {
        0 => normal(steps + 102, seed + 5000).iter().map(|x| 0.6 * x).collect(),
        1 => draws.iter().map(|x| x.signum()).collect(),
        2 => draws.iter().map(|&x| f64::from(x > 0.7)).collect(),
        _ => draws,
    };
    if seed % 2 == 1 {
        let weight: f64 = random.random_range(0.3..0.9);
        input =
            filtered(&input, weight).iter().map(|x| x * (1.0 - weight * weight).sqrt()).collect();
    }
    let nodes = [2, 3, 4, 6, 8, 12, 20][random.random_range(0..7)];
    let network = Network {
        gain: [0.2, 0.5, 1.0, 2.0][random.random_range(0..4)],
        ..Network::tanh(nodes, seed + 9000)
    };
    let states = match random.random_range(0..5) {
        0 => (0..nodes).map(|_| filtered(&input, random.random_range(0.1..0.95))).collect(),
        1 => turned(&Network { shape: |x| x, ..network }.run(&input)),
        2 => turned(&Network { kept: random.random_range(0.2..0.8), ..network }.run(&input)),
        _ => turned(&network.run(&input)),
    };
    let (lead, noise) =
        ([0, 1, 0, 2][seed as usize / 2 % 4], [0.0, 0.002, 0.02, 0.2][random.random_range(0..4)]);
    let mut columns = vec![input[100..][..steps].to_vec()];
    for (salt, state) in (0..).zip(&states) {
        let size = (state.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f64>()
            / steps as f64)
            .sqrt();
        columns.push(combined(
            &state[100 + lead..][..steps],
            &normal(steps, 100 * seed + salt),
            |x, e| x + noise * size * e,
        ));
    }
    // Some have an electrode that picks up nothing but noise.
    columns.extend(random.random_bool(0.25).then(|| normal(steps, seed + 3000)));
    let mut order: Vec<usize> = (0..columns.len()).collect();
    order.shuffle(&mut random);
    let named: Vec<_> = order
        .iter()
        .enumerate()
        .map(|(at, &column)| (format!("c{at}"), columns[column].clone()))
        .collect();
    let report = Recording::of_columns(&named).analyze("--search 1:2");
    let is_right = report.list("inputs")
        == [format!("c{}", order.iter().position(|&column| column == 0).unwrap())];
    if !is_right {
        println!("seed {seed}: {nodes} states, lead {lead}, noise {noise}, {:?}", report.codes());
    }
    (is_right, report.codes().contains(&"input-guessed"))
}

fn guesses(seeds: std::ops::Range<u64>) -> [usize; 2] {
    let guesses: Vec<_> = seeds.map(guess).collect();
    assert!(
        guesses.iter().all(|&(is_right, is_doubted)| is_right || is_doubted),
        "wrong without a warning"
    );
    [guesses.iter().filter(|guess| guess.0).count(), guesses.iter().filter(|guess| guess.1).count()]
}

#[test]
fn the_input_is_the_column_that_the_others_depend_on() {
    let [right, doubted] = guesses(0..40);
    // At the manual's rates, chance passes either bound about twice in a thousand tries.
    assert!(right >= 36 && doubted <= 21, "{right} right, {doubted} doubted");
}

#[test]
#[ignore = "takes minutes: npm run study"]
fn the_full_study_of_inputs() {
    let [right, doubted] = guesses(1000..1400);
    println!(
        "Of 400 systems, {right} have the right input, and {doubted} are called a close call."
    );
    assert!(right >= 383);
}

fn noisy(series: &[f64], size: f64, seed: u64) -> Vec<f64> {
    combined(series, &normal(series.len(), seed), |x, e| x + size * e)
}

#[test]
fn a_sparse_drive_that_comes_last_is_the_input_and_is_not_folded() {
    let rests = uniform(700, 1).into_iter().map(|x| [2, 2, 2, 5, 8][(2.5 * (x + 1.0)) as usize]);
    let cue: Vec<f64> = rests.flat_map(|rest| [vec![1.0], vec![0.0; rest]].concat()).collect();
    let glow = noisy(&filtered(&delayed(&cue, 1), 0.8), 0.15, 2);
    let report = Recording::of_columns(&[("glow", glow), ("cue", cue)]).analyze("");
    assert_eq!((report.list("inputs")[0].as_str(), report.number("rank")), (Some("cue"), 1.0));
    near(report.degree(1), 0.9, 0.04);
}

#[test]
fn states_that_lead_an_unnamed_input_are_cured_by_a_shift() {
    let u = uniform(2001, 3);
    let early =
        |weight: f64| noisy(&filtered(&u, weight), 0.002, (10.0 * weight) as u64)[1..].to_vec();
    let file = Recording::of_columns(&[
        ("A", early(0.5)),
        ("B", early(0.1)),
        ("C", early(0.8)),
        ("D", u[..2000].to_vec()),
    ]);
    let report = file.analyze("");
    assert_eq!(
        (report.list("inputs")[0].as_str(), &report.cure("state-leads-input")[..]),
        (Some("D"), "--shift 1")
    );
    near(file.analyze("--shift 1").total(), 3.0, 0.01);
}

#[test]
fn a_close_call_offers_the_other_column() {
    let u = uniform(1000, 4);
    let report = Recording::of_columns(&[("a", delayed(&u, 1)), ("b", u)]).analyze("");
    assert_eq!(
        (report.list("inputs")[0].as_str(), &report.cure("input-guessed")[..]),
        (Some("b"), "--input a")
    );
}

#[test]
fn names_give_roles_only_where_the_values_agree() {
    let u = uniform(1200, 5);
    let past = |delay: usize| noisy(&filtered(&delayed(&u, delay), 0.5), 0.01, delay as u64);
    let with = |more: &[(&str, Vec<f64>)]| {
        Recording::of_columns(&[&[("input", u.clone())], more].concat())
    };
    let states =
        |more: &[(&str, Vec<f64>)]| with(more).analyze("--search 1:9").list("states").len();
    for (name, count) in
        [("target", 1), ("Y", 1), ("y_true", 1), ("NARMA target", 1), ("y2", 2), ("y position", 2)]
    {
        assert_eq!(states(&[("probe", past(1)), (name, past(2))]), count, "{name}");
    }
    assert_eq!([states(&[("x", past(1)), ("y", past(2))]), states(&[("y", past(2))])], [2, 1]);

    let slow: Vec<f64> = (0..1200).map(|row| 20.0 + 0.1 * u[row / 40]).collect();
    for name in ["run_temperature", "session"] {
        assert_eq!(
            with(&[("x", past(1)), (name, slow.clone())]).analyze("--search 1:3").number("trials"),
            1.0
        );
    }
    assert!(
        with(&[("x", past(1)), ("z", past(2))]).refuse("--trial z").contains("labels no trials")
    );

    let mut logged: Vec<_> =
        (1..=6).map(|channel| (format!("Input {channel}"), past(channel))).collect();
    logged.insert(2, ("Generator".into(), u.clone()));
    let report = Recording::of_columns(&logged).analyze("--search 1:9");
    assert_eq!(
        (report.list("inputs")[0].as_str(), report.number("rank")),
        (Some("Generator"), 6.0)
    );
    let v = uniform(1200, 6);
    let sum = combined(&u, &v, |a, b| a + b);
    let two = Recording::of_columns(&[("Input 1", u.clone()), ("Input 2", v), ("sum", sum)])
        .analyze("--search 1:2");
    assert_eq!(two.list("inputs").len(), 2);
}

#[test]
fn overload_codes_are_gaps() {
    let u = uniform(3000, 7);
    for (codes, column) in
        [(&[9.9e37][..], 0), (&[2147483647.0, -9999.0], 0), (&[-9.9e37; 12], 0), (&[-9999.0], 2)]
    {
        let mut columns: Vec<_> =
            (0..4).map(|delay| (format!("c{delay}"), delayed(&u, delay))).collect();
        (1..).zip(codes).for_each(|(place, &code)| columns[column].1[200 * place] = code);
        let report = Recording::of_columns(&columns).analyze("--search 1:5");
        near(report.total(), 3.0, 1e-4);
        assert!(
            report.0["warnings"].to_string().contains("row 201, far from all its other values")
        );
    }
    let spikes: Vec<f64> = u.iter().map(|&u| f64::from(u > 0.998)).collect();
    assert!(!Recording::of(&u, [spikes]).analyze("--search 1:1").codes().contains(&"rows-dropped"));
}

#[test]
fn a_state_that_dies_is_reported() {
    let u = uniform(2000, 8);
    for (level, noise) in [(0.0, 0.0), (5.0, 0.01)] {
        let mut dying = delayed(&u, 2);
        dying[1200..].fill(level);
        let file = Recording::of(&u, [delayed(&u, 1), noisy(&dying, noise, 9)]);
        assert_eq!(
            file.analyze("--search 1:3 --as-recorded").cure("device-changed"),
            "--states x1"
        );
        let report = file.analyze("--search 1:3");
        assert!(report.total() > 1.999 || report.codes().contains(&"device-changed"));
    }
    let rare: Vec<f64> = delayed(&u, 1).iter().map(|&u| f64::from(u > 0.98)).collect();
    assert!(!Recording::of(&u, [rare]).analyze("--search 1:3").codes().contains(&"device-changed"));
}

#[test]
fn trials_are_centred_and_those_that_differ_are_reported() {
    let trial = |seed: u64, offset: f64, gain: f64| {
        let u = uniform(800, seed);
        let first: Vec<f64> = delayed(&u, 1).iter().map(|x| gain * x).collect();
        // The second state is nearly the first, so a small offset matters.
        let second = combined(&first, &delayed(&u, 2), |a, b| a + 0.01 * b + offset);
        Recording::of(&u, [first, second])
    };
    for offset in [0.0, 0.02, 7.0] {
        let report = together(
            &[trial(1, 0.0, 1.0), trial(2, offset, 1.0), trial(3, -offset, 1.0)],
            "--search 1:3",
        );
        near(report.total(), 2.0, if offset == 0.0 { 1e-4 } else { 0.015 });
        assert_eq!(report.0["notes"].to_string().contains("centred"), offset != 0.0);
        assert!(!report.codes().contains(&"device-changed"));
    }
    for gain in [-1.0, 0.4] {
        assert!(
            together(&[trial(1, 0.0, 1.0), trial(2, 0.0, gain)], "--search 1:3")
                .codes()
                .contains(&"device-changed")
        );
    }
}

#[test]
fn coarse_time_stamps_are_no_gaps() {
    let u = uniform(3000, 10);
    for (step, digits, name) in [
        (0.0104, 2, "time"),
        (0.0097, 2, "time"),
        (0.015, 2, "clock"),
        (1.002, 0, "t"),
        (0.004, 2, "time"),
    ] {
        let stamps = (0..3000)
            .map(|row| format!("{:.digits$}", row as f64 * step).parse().unwrap())
            .collect();
        let report = Recording::of_columns(&[
            (name, stamps),
            ("input", u.clone()),
            ("far", delayed(&u, 30)),
        ])
        .analyze("--search 1:40");
        near(report.term(&[(1, 30)]), 1.0, 1e-5);
        assert_eq!((report.codes(), report.number("rank")), (vec![], 1.0), "{step}");
    }
}
