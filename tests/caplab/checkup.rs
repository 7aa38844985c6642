//! Each finding of the check-up appears when it should, and its cure works.

use crate::common::*;

const ROWS: usize = 4000;

/// Checks that `code` is raised, and returns the report after its cure, which must not raise it.
#[track_caller]
fn cured(recording: &Recording, flags: &str, code: &str) -> Report {
    let cure = recording.analyze(flags).cure(code);
    let flag = cure.split(' ').next().unwrap();
    let report =
        recording.analyze(&if flags.starts_with(flag) { cure } else { format!("{flags} {cure}") });
    assert!(!report.codes().contains(&code), "{code} remains");
    report
}

#[test]
fn filtered_input_is_cured_by_its_innovations() {
    let u = filtered(&uniform(ROWS, 1), 0.8);
    let report = cured(&Recording::of(&u, [delayed(&u, 1)]), "", "input-not-independent");
    // The state is Σ 0.8ᵏ·e[t − 1 − k].
    near(report.term(&[(1, 1)]), 0.36, 0.03);
    near(report.total(), 1.0, 0.002);
}

#[test]
fn a_held_input_is_folded_unaided() {
    let u: Vec<f64> = uniform(1000, 2).into_iter().flat_map(|x| [x; 4]).skip(1).collect();
    // Two rows of each step see the previous value, and two the present one.
    let recording = Recording::of(&u, [delayed(&u, 2)]);
    let unaided = recording.analyze("");
    assert!(unaided.codes().contains(&"input-held"));
    for report in [unaided, cured(&recording, "--hold 1", "input-held")] {
        assert_eq!((report.list("states").len(), report.number("rank")), (4, 2.0));
        near(report.term(&[(1, 0)]) + report.term(&[(1, 1)]), 2.0, 1e-5);
    }
}

#[test]
fn a_wave_is_refused_whatever_the_flags() {
    let wave: Vec<f64> = (0..ROWS).map(|t| (0.1234 * t as f64).sin()).collect();
    for flags in ["", "--innovations", "--method paper"] {
        assert!(
            Recording::of(&wave, [delayed(&wave, 3)]).refuse(flags).contains("periodic or smooth")
        );
    }
}

#[test]
fn correlated_inputs_are_cured_by_their_innovations() {
    let (a, fresh) = (uniform(ROWS, 3), uniform(ROWS, 4));
    let b = combined(&a, &fresh, |a, e| a + e);
    let recording = Recording::of_columns(&[("a", a), ("x", delayed(&b, 2)), ("b", b)]);
    let report = cured(&recording, "--input a --input b", "inputs-correlated");
    report.list("by_input").iter().for_each(|share| near(capacity(share), 0.5, 0.03));
}

#[test]
fn states_that_lead_the_input_are_shifted_back() {
    let u = uniform(ROWS, 5);
    let recording = Recording::of(&delayed(&u, 3), [filtered(&u, 0.5)]);
    near(cured(&recording, "--as-recorded", "state-leads-input").term(&[(1, 0)]), 0.75, 1e-3);
    near(recording.analyze("").term(&[(1, 1)]), 0.75, 1e-3);
}

#[test]
fn a_copy_of_the_input_is_left_out() {
    let u = uniform(ROWS, 6);
    let report = cured(
        &Recording::of(&u, [u.iter().map(|x| 3.0 - x).collect(), delayed(&u, 1)]),
        "",
        "state-copies-input",
    );
    assert_eq!(report.list("states"), ["x2"]);
}

#[test]
fn drift_is_subtracted_but_long_memory_is_not_taken_for_it() {
    let u = uniform(ROWS, 7);
    let drifting = delayed(&u, 1)
        .into_iter()
        .enumerate()
        .map(|(t, x)| x + 4.0 * (t as f64 / ROWS as f64).powi(2));
    near(cured(&Recording::of(&u, [drifting.collect()]), "", "drift").total(), 1.0, 0.005);
    assert!(Recording::of(&u, [filtered(&u, 0.97)]).analyze("").codes().is_empty());
}

#[test]
fn a_transient_is_washed_out() {
    let u = uniform(ROWS, 8);
    let settling =
        delayed(&u, 1).into_iter().enumerate().map(|(t, x)| x + 100.0 * (-(t as f64) / 60.0).exp());
    let recording = Recording::of(&u, [settling.collect()]);
    near(recording.analyze("").total(), 1.0, 1e-3);
    near(cured(&recording, "--washout 10", "transient").total(), 1.0, 1e-3);
}

#[test]
fn heavy_tails_are_cured_by_ranks() {
    let u: Vec<f64> = uniform(ROWS, 9).into_iter().map(|x| x.abs().powf(-0.5)).collect();
    let report = cured(
        &Recording::of(&u, [delayed(&u, 1).into_iter().map(f64::tanh).collect()]),
        "",
        "heavy-tails",
    );
    near(report.total(), 1.0, 0.002);
}

#[test]
fn too_few_samples_are_cured_by_fewer_directions() {
    let report = cured(&Recording::simulated("esn --nodes 40 --steps 400"), "", "too-few-samples");
    assert_eq!(report.number("rank"), (report.number("samples") / 20.0).floor());
}

#[test]
fn a_family_that_does_not_fit_is_replaced() {
    let u = uniform(ROWS, 10);
    let cubic = Recording::of(&u, [delayed(&u, 1).iter().map(|x| x.powi(3)).collect()]);
    near(cured(&cubic, "--family hermite", "family-mismatch").degree(1), 21.0 / 25.0, 0.01);
}

#[test]
fn a_total_above_the_rank_is_explained_and_not_clipped() {
    let network = Recording::simulated("esn");
    let paper = network.analyze("--method paper --search 1:30,3:15");
    assert!(paper.total() > 32.0);
    near(paper.list("terms").iter().map(capacity).sum(), paper.total(), 1e-9);
    assert!(cured(&network, "--method paper", "total-exceeds-rank").total() <= 30.0);
}

#[test]
fn stricter_surrogate_rules_keep_fewer_chance_terms() {
    let kept = |flags: &str| -> usize {
        let runs = (0..10).map(|seed| {
            let unrelated = Recording::of(&uniform(1000, seed), [uniform(1000, 50 + seed)]);
            unrelated.analyze(&format!("--method paper --search 2:60 --seed {seed} {flags}"))
        });
        runs.map(|report| report.list("terms").len()).sum()
    };
    // With a factor of 1, a share α/2 of the 18,910 empty targets passes.
    assert!((1500..2300).contains(&kept("--alpha 0.2 --factor 1")));
    assert!((5..200).contains(&kept("")));
    assert!(kept("--factor 3") <= 1);
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let report = Recording::simulated("esn --nodes 50 --gain 1 --bias 0.3").analyze("");
    assert!(report.codes().contains(&"search-truncated"), "{:?}", report.codes());
}

#[test]
fn convergence_tells_a_short_record_from_a_long_enough_one() {
    let advice = |words: &str| {
        Recording::simulated(words).analyze("").0["convergence"]["advice"].to_string()
    };
    assert!(
        advice("esn --gain 2 --bias 0.5 --spectral-radius 1.1 --steps 700").starts_with("\"Yes")
    );
    assert!(advice("narma10").starts_with("\"No"));
}
