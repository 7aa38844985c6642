//! Drives that are not independent random values.

use crate::common::*;
use rand::RngExt;

const ROWS: usize = 3000;

/// A shift-register sequence: each value is minus the product of the earlier ones at these `taps`.
fn register(taps: &[usize], seed: u64) -> Vec<f64> {
    let mut values: Vec<f64> = uniform(taps[0], seed).into_iter().map(f64::signum).collect();
    values[0] = -1.0;
    while values.len() < ROWS + 100 {
        values.push(taps.iter().map(|tap| values[values.len() - tap]).product());
    }
    values.split_off(100)
}

fn switching(chance: f64, seed: u64) -> Vec<f64> {
    let flips = uniform(ROWS, seed).into_iter().map(|x| if x.abs() < chance { -1.0 } else { 1.0 });
    flips
        .scan(1.0, |level, flip| {
            *level *= flip;
            Some(*level)
        })
        .collect()
}

/// Each of the `values` for a random number of rows.
fn held(values: &[f64], rows: std::ops::RangeInclusive<usize>, seed: u64) -> Vec<f64> {
    let mut random = random(3000 + seed);
    values.iter().flat_map(|&x| vec![x; random.random_range(rows.clone())]).collect()
}

fn drive(seed: u64) -> Vec<f64> {
    const TAPS: [&[usize]; 6] =
        [&[9, 5], &[11, 9], &[12, 11, 10, 4], &[13, 12, 11, 8], &[17, 14], &[31, 28]];
    let turn = seed as usize / 4;
    match seed % 4 {
        0 => register(TAPS[turn % 6], seed),
        1 => switching([0.03, 0.1, 0.3][turn % 3], seed),
        2 if turn.is_multiple_of(2) => filtered(&uniform(ROWS, seed), [0.5, 0.9, 0.98][turn % 3]),
        2 => filtered(&filtered(&normal(ROWS, seed), 0.8), 0.6),
        _ => {
            let (count, rows) =
                [(5 + turn * 2, 100..=300), (400, 3..=12), (900, 1..=6)][turn % 3].clone();
            held(&uniform(count, seed), rows, seed)
        }
    }
}

/// A filter with a dead time, scaled to about unit size.
fn response(input: &[f64], seed: u64) -> Vec<f64> {
    let mut random = random(1000 + seed);
    let x = filtered(&delayed(input, random.random_range(0..4)), random.random_range(0.2..0.85));
    let size = (x.iter().map(|x| x * x).sum::<f64>() / x.len() as f64).sqrt();
    x.iter().map(|x| x / size).collect()
}

fn noisy(values: &[f64], size: f64, seed: u64) -> Vec<f64> {
    combined(values, &normal(values.len(), 2000 + seed), |x, e| x + size * e)
}

#[test]
fn a_linear_system_is_linear_under_every_drive_and_a_squared_one_is_not() {
    for seed in 0..24 {
        let (input, noise) = (drive(seed), [0.01, 0.1][seed as usize / 12]);
        let states = [seed, 50 + seed].map(|seed| noisy(&response(&input, seed), noise, seed));
        let linear = Recording::of(&input, states).analyze("");
        assert!(
            linear.degree(1) >= 0.97 * linear.total() && linear.total() > 0.9,
            "seed {seed}: {}",
            linear.0["by_degree"]
        );
        assert!(linear.total() <= linear.number("rank"));

        let square: Vec<f64> = response(&input, seed).iter().map(|x| x * x).collect();
        let squared = Recording::of(&input, [noisy(&square, noise, seed)]).analyze("");
        assert!(
            squared.degree(2) > 0.9 * squared.total() || squared.codes().contains(&"input-aliased"),
            "seed {seed}: {}",
            squared.0["by_degree"]
        );
    }
}

#[test]
fn a_shift_register_keeps_its_delays_and_says_what_it_confounds() {
    for taps in [&[11, 9][..], &[20, 17], &[12, 11, 10, 4]] {
        let input = register(taps, 1);
        let report = Recording::of(&input, [noisy(&filtered(&delayed(&input, 2), 0.6), 0.01, 1)])
            .analyze("");
        (0..3).for_each(|k| near(report.term(&[(1, 2 + k)]), 0.64 * 0.36f64.powi(k as i32), 0.02));
        assert!(report.codes().contains(&"input-aliased"), "{taps:?}");
    }
}

#[test]
fn overlapping_delays_get_what_each_adds_with_honest_intervals_and_still_rebuild_the_state() {
    // u[t − 2] = 0.49·u[t] + …, so u[t] explains 0.7⁴ of it, and u[t] with u[t − 1] explains 0.7².
    let (mut covered, truth) = (0, [0.2401, 0.49 - 0.2401, 0.51].map(|share| share / 1.25));
    for seed in 0..20 {
        let input: Vec<f64> =
            filtered(&normal(ROWS, seed), 0.7).iter().map(|u| u * 0.51f64.sqrt()).collect();
        let report = Recording::of(&input, [noisy(&delayed(&input, 2), 0.5, seed)])
            .analyze("--search 1:20,2:5");
        for term in report.list("terms") {
            let (delay, ends) = (factors(term)[0].1 as usize, numbers(&term["interval"]));
            covered += usize::from((ends[0]..=ends[1]).contains(&truth[delay]));
            near(term["coefficients"][0].as_f64().unwrap(), f64::from(delay == 2), 0.08);
        }
    }
    assert!((52..=60).contains(&covered), "{covered} of 60");
}

#[test]
fn a_rest_or_a_placeholder_does_not_change_the_verdict() {
    let random = uniform(ROWS, 3);
    let mut placeholder = random.iter().map(|u| u + 40.0).collect::<Vec<_>>();
    let state = filtered(&delayed(&random, 1), 0.5);
    placeholder[1700] = -999.0;
    let rests = [noisy(&[2.0; 400], 0.002, 1), random.clone(), vec![0.0; 60]].concat();
    for recording in [
        Recording::of(&placeholder, [state]),
        Recording::of(&rests, [filtered(&delayed(&rests, 1), 0.5)]),
    ] {
        let report = recording.analyze("");
        assert_eq!(report.codes(), ["rows-dropped"]);
        near(report.term(&[(1, 1)]), 0.75, 0.005);
    }
    for odd in [0.0, 7.4] {
        let mut tones: Vec<f64> = (0..1500)
            .map(|t| {
                7.0 + (0.19 * f64::from(t)).sin()
                    * (0.503 * f64::from(t)).sin()
                    * (0.77 * f64::from(t)).cos()
            })
            .collect();
        let state = filtered(&tones, 0.5);
        tones[900] = odd;
        assert!(Recording::of(&tones, [state]).refuse("").contains("(caplab score)"));
    }
}

#[test]
fn pulses_and_long_or_uneven_holds_are_folded() {
    let heights = uniform(800, 4);
    let pulses = |on: usize, off: usize| {
        heights.iter().flat_map(|h| [vec![2.0 + h; on], vec![0.0; off]].concat()).skip(1).collect()
    };
    let signs: Vec<f64> = heights.iter().map(|h| h.signum()).collect();
    for (input, nodes) in [
        (pulses(3, 4), 7),
        (pulses(1, 1), 2),
        (pulses(5, 5), 10),
        (held(&heights, 4..=6, 1), 4),
        (noisy(&held(&heights, 6..=15, 2), 0.001, 1), 6),
        (held(&signs, 9..=10, 3), 9),
        (held(&heights, 200..=200, 4), 200),
    ] {
        let report = Recording::of(&input, [filtered(&input, 0.7)]).analyze("--search 1:6,2:3");
        assert_eq!(report.0["settings"]["hold"], nodes);
        assert!(!report.codes().contains(&"input-not-independent"), "{nodes}");
        assert!(
            report.term(&[(1, 0)]) > 0.7 && report.degree(1) > 0.97 * report.total(),
            "{nodes}"
        );
    }
    let slow = held(&heights[..150], 250..=250, 5);
    let recording = Recording::of(&slow, [noisy(&filtered(&slow, 0.99), 0.5, 1)]);
    let message = recording.refuse("");
    assert!(message.contains("held for 250 rows") && message.contains("--stride"), "{message}");
    near(recording.analyze("--stride 250").total(), 1.0, 0.01);
}

#[test]
fn nonlinear_memory_is_found_behind_a_dead_time() {
    let input = uniform(5000, 5);
    let signs: Vec<f64> = input.iter().map(|u| u.signum()).collect();
    for (input, dead) in [(&input, 90), (&input, 450), (&signs, 130), (&signs, 600)] {
        let square: Vec<f64> = filtered(&delayed(input, dead), 0.6).iter().map(|x| x * x).collect();
        near(Recording::of(input, [noisy(&square, 0.01, 1)]).analyze("").degree(2), 1.0, 0.01);
    }
}

#[test]
fn searching_further_follows_the_terms_that_were_growing() {
    let input = uniform(4000, 6);
    for delay in [1, 5] {
        let bump = Recording::of(
            &input,
            [delayed(&input, delay).iter().map(|u| (-60.0 * u * u).exp()).collect()],
        );
        let first = bump.analyze("");
        let further = bump.analyze(&first.cure("search-truncated"));
        assert!(further.total() > first.total() + 0.15, "{} to {}", first.total(), further.total());
    }
}

#[test]
fn a_cure_is_offered_only_if_it_ends_the_finding_and_moves_towards_the_truth() {
    let white = uniform(ROWS, 7);
    let mean_of = |count: usize| {
        (0..ROWS).map(|t| white[t.saturating_sub(count - 1)..=t].iter().sum()).collect()
    };
    let mut offered = 0;
    let drives = [
        filtered(&white, 0.6),
        filtered(&filtered(&white, 0.8), 0.5),
        mean_of(3),
        mean_of(5),
        switching(0.2, 1),
        drive(3),
        drive(11),
    ];
    for input in drives {
        // Its true capacity is 1, and none of it is about the present input.
        let recording = Recording::of(&input, [filtered(&delayed(&input, 1), 0.5)]);
        let before = recording.analyze("");
        assert!(before.codes().contains(&"input-not-independent"));
        if before
            .list("warnings")
            .iter()
            .any(|w| w["code"] == "input-not-independent" && w["cure"].is_object())
        {
            let after = recording.analyze(&before.cure("input-not-independent"));
            assert!(!after.codes().contains(&"input-not-independent"));
            assert!(after.term(&[(1, 0)]) < 0.1 * before.term(&[(1, 0)]) && after.degree(1) > 0.97);
            offered += 1;
        }
    }
    assert!(offered >= 2);
}

#[test]
fn removing_a_trend_from_short_trials_invents_no_lead() {
    let input = uniform(9000, 8);
    let trial = (0..9000).map(|row| f64::from(row / 30)).collect();
    let drifting = delayed(&input, 1)
        .iter()
        .enumerate()
        .map(|(t, x)| x + (t % 30) as f64 / 6.0 + t as f64 / 3000.0)
        .collect();
    let recording = Recording::of_columns(&[("input", input), ("x", drifting), ("trial", trial)]);
    let cured = recording.analyze(&recording.analyze("").cure("drift"));
    assert!(cured.codes().is_empty(), "{:?}", cured.codes());
    near(cured.term(&[(1, 1)]), 1.0, 0.003);
}

#[test]
fn the_papers_surrogates_are_shared_only_among_inputs_that_are_alike() {
    let spiky = |seed| combined(&normal(3000, seed), &normal(3000, seed), |a, _| (1.2 * a).exp());
    let [a, b] = [1, 2].map(|seed| uniform(3000, seed));
    let state = combined(&delayed(&b, 3), &spiky(4), |u, noise| u + 0.2 * noise);
    let columns = [("a", a), ("b", b), ("c", spiky(3)), ("x", state), ("y", spiky(5))];
    let flags = "--input a,b,c --method paper --factor 1 --search 1:150";
    let report = Recording::of_columns(&columns).analyze(flags);
    assert!(report.term(&[(1, 3)]) > 0.2);
    // Of 453 targets, about 1 in 200 beats the largest of its own surrogates.
    assert!(report.list("terms").len() <= 10, "{}", report.list("terms").len());
}
