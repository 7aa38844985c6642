//! Long records, which are scouted first and have loose terms, against planted capacities.

use crate::common::*;
use nalgebra::DMatrix;
use rayon::prelude::*;

const ROWS: usize = 50_000;

/// The states, and the true capacity of each product u[t − a]·u[t − b] with a < b ≤ `reach`. The later
/// products are the weaker ones.
fn planted(input: &[f64], reach: usize, noise: f64, seed: u64) -> (Vec<Vec<f64>>, Vec<f64>) {
    const WIDTH: usize = 4;
    let pairs: Vec<_> = (0..=reach).flat_map(|b| (0..b).map(move |a| (a, b))).collect();
    let draws = normal(pairs.len() * WIDTH, seed);
    let weight = |i: usize, j| draws[i * WIDTH + j] * (i as f64 + 4.0).powf(-0.75);
    let weights = DMatrix::from_fn(pairs.len(), WIDTH, weight);
    let noises = (1..=WIDTH as u64).map(|j| normal(input.len(), 1000 * seed + j));
    let mut states: Vec<_> = noises.map(|e| combined(&e, &e, |e, _| noise * e)).collect();
    let past: Vec<_> = (0..=reach).map(|delay| delayed(input, delay)).collect();
    for (i, &(a, b)) in pairs.iter().enumerate() {
        let z = combined(&past[a], &past[b], |a, b| 3.0 * a * b);
        for (state, &weight) in states.iter_mut().zip(weights.row(i).iter()) {
            state.iter_mut().zip(&z).for_each(|(x, z)| *x += weight * z);
        }
    }
    let covariance =
        weights.transpose() * &weights + DMatrix::identity(WIDTH, WIDTH) * noise * noise;
    let dual = &weights * covariance.try_inverse().unwrap();
    (states, dual.component_mul(&weights).column_sum().iter().copied().collect())
}

/// A report of 1,830 planted terms, and their capacities.
fn dense(seed: u64, noise: f64) -> (Report, Vec<f64>) {
    let input = uniform(ROWS, 77_000 + seed);
    let (states, truth) = planted(&input, 60, noise, seed);
    (Recording::of(&input, states).analyze("--search 1:5,2:70 --threads 1"), truth)
}

fn covers(report: &Report, truth: f64) -> bool {
    let interval = numbers(&report.0["total_interval"]);
    (interval[0]..=interval[1]).contains(&truth)
}

#[test]
fn terms_beyond_the_joint_fit_get_their_planted_capacities() {
    let (report, truth) = dense(1, 0.05);
    let terms = report.list("terms");
    assert!(terms.len() > 1600, "{}", terms.len());
    near(report.total(), truth.iter().sum(), 0.004);
    assert!(covers(&report, truth.iter().sum()));
    let planted = |term: &serde_json::Value| match factors(term)[..] {
        [(1, a), (1, b)] if b <= 60 => truth[(b * (b - 1) / 2 + a) as usize],
        _ => 0.0,
    };
    assert!(terms.iter().all(|term| planted(term) > 0.0));
    // The weakest are the loose ones.
    let [found, real] = [&capacity as &dyn Fn(_) -> f64, &planted]
        .map(|size| terms[1400..].iter().map(size).sum::<f64>());
    near(found / real, 1.0, 0.15);
    let is_covered = |term: &&serde_json::Value| {
        let truth: f64 = planted(term);
        let interval = numbers(&term["interval"]);
        (interval[0]..=interval[1]).contains(&truth)
    };
    let covered = terms[1400..].iter().filter(is_covered).count();
    let count = (terms.len() - 1400) as f64;
    near(covered as f64 / count, 0.95, 3.0 * (0.95 * 0.05 / count).sqrt());
}

#[test]
fn the_convergence_plot_shows_what_half_of_the_record_gives() {
    // The second has loose terms, which hold about 0.015.
    for (reach, noise, tolerance) in [(25, 1.5, 0.015), (60, 0.15, 0.007)] {
        let (input, search) = (uniform(ROWS, 2), format!("--search 1:5,2:{}", reach + 5));
        let (states, truth) = planted(&input, reach, noise, 2);
        let half = states.iter().map(|state| state[..ROWS / 2].to_vec());
        let half = Recording::of(&input[..ROWS / 2], half).analyze(&search);
        let whole = Recording::of(&input, states).analyze(&search);
        near(whole.total(), truth.iter().sum(), 0.04);
        let point = whole.0["convergence"]["points"][3]["total"].as_f64().unwrap();
        near(point, half.total(), tolerance);
    }
}

#[test]
fn a_record_gives_the_same_just_before_and_just_after_it_counts_as_long() {
    let input = uniform(13_700, 3);
    let (states, _) = planted(&input, 60, 0.2, 3);
    let [under, over] = [13_580, 13_620].map(|rows| {
        let states = states.iter().map(|state| state[..rows].to_vec());
        Recording::of(&input[..rows], states).analyze("--search 1:5,2:70 --washout 100")
    });
    assert_eq!([&under.0["regime"], &over.0["regime"]], ["joint", "long"]);
    near(over.total(), under.total(), 0.01);
    let [under, over] = [under, over].map(|report| report.0["whole"]["total"].as_f64().unwrap());
    near(over, under, 0.02);
}

#[test]
fn a_term_that_the_start_lacks_is_found_although_the_start_is_explained() {
    let input = uniform(ROWS, 3);
    let mut state = delayed(&input, 1);
    (ROWS / 2..ROWS).for_each(|t| state[t] += input[t - 7]);
    let report = Recording::of(&input, [state]).analyze("--search 1:20,2:5");
    // The variance is 1.5, and the late term's mean coefficient is 0.5.
    near(report.term(&[(1, 1)]), 1.0 / 1.5, 0.01);
    near(report.term(&[(1, 7)]), 0.25 / 1.5, 0.01);
}

#[test]
fn what_dropped_targets_may_hold_is_within_the_interval() {
    let input = uniform(ROWS, 4);
    let faint = combined(&delayed(&input, 9), &normal(ROWS, 5), |u, e| 0.0005 * u + 0.02 * e);
    let state = combined(&delayed(&input, 1), &faint, |u, faint| u + faint);
    let report = Recording::of(&input, [state]).analyze("--search 1:20,2:5");
    let signal = (1.0 + 0.0005f64.powi(2)) / 3.0;
    let truth = signal / (signal + 0.02f64.powi(2));
    near(report.total(), truth, 1e-4);
    assert!(covers(&report, truth));
}

#[test]
fn a_long_noisy_record_gives_a_narrow_range_and_names_noise() {
    let input = uniform(ROWS, 8);
    let state = combined(&delayed(&input, 1), &uniform(ROWS, 9), |u, e| u + e);
    let report = Recording::of(&input, [state]).analyze("");
    let ends = numbers(&report.0["whole"]["interval"]);
    ends.iter().for_each(|&end| near(end, 0.5, 0.02));
    assert!(report.0["limit"].as_str().unwrap().starts_with("Noise probably limits"));
}

#[test]
fn slow_states_that_ignore_the_input_have_no_term_and_their_drift_is_seen() {
    let states = [0.0, 0.9, 1.0].map(|weight| filtered(&normal(ROWS, 6), weight));
    let report = Recording::of(&uniform(ROWS, 7), states).analyze("");
    assert_eq!(report.total(), 0.0);
    assert!(report.codes().contains(&"drift"));
}

#[test]
#[ignore = "takes minutes: npm run study"]
fn the_full_study_of_long_records() {
    println!("| Noise | Mean error of the total | Largest | Covered |\n|---|---|---|---|");
    for noise in [0.05, 0.3] {
        let judged = |seed| {
            let (report, truth) = dense(seed, noise);
            let truth: f64 = truth.iter().sum();
            (report.total() / truth - 1.0, covers(&report, truth))
        };
        let (errors, hits): (Vec<f64>, Vec<bool>) = (10..22).into_par_iter().map(judged).unzip();
        let mean = 100.0 * errors.iter().sum::<f64>() / errors.len() as f64;
        let largest = 100.0 * errors.iter().fold(0.0, |most, error| error.abs().max(most));
        let covered = hits.iter().filter(|&&hit| hit).count();
        println!("| {noise} | {mean:.2}% | {largest:.2}% | {covered} of {} |", hits.len());
        // The manual's mean errors and largest errors, with room for the scatter of twelve records.
        let (usual, most) = if noise < 0.1 { (-0.01, 0.05) } else { (-0.40, 0.75) };
        assert!((mean - usual).abs() < most / 5.0 && largest < most && covered >= 10);
    }
}
