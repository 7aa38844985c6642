//! Systems whose capacities are known in closed form, or from published or independent figures.

use crate::common::*;

#[test]
fn a_five_tap_delay_line_has_one_at_each_tap() {
    let u = uniform(3000, 1);
    let line = Recording::of(&u, (1..=5).map(|delay| delayed(&u, delay)));
    for flags in ["", "--search 1:10,2:5,3:3"] {
        let report = line.analyze(flags);
        assert_eq!((report.number("rank"), report.list("terms").len()), (5.0, 5));
        (1..=5).for_each(|delay| near(report.term(&[(1, delay)]), 1.0, 1e-5));
        assert!((4.9999..=5.0).contains(&report.total()));
        assert!(report.codes().is_empty(), "{:?}", report.codes());
    }
}

#[test]
fn a_linear_node_forgets_geometrically() {
    let u = uniform(5000, 2);
    let report = Recording::of(&u, [filtered(&delayed(&u, 1), 0.5)]).analyze("");
    for (delay, expected) in [(0, 0.0), (1, 0.75), (2, 0.1875), (3, 0.046875)] {
        near(report.term(&[(1, delay)]), expected, 1e-3);
    }
}

#[test]
fn copies_and_constants_have_rank_one_in_any_units() {
    for [a, b, c] in [[1.0, 1.0, 1.0], [1e-12, 1e9, 1e-30], [1e200, 1e-200, 1e300]] {
        let u = uniform(1000, 3);
        let scaled = |unit: f64| u.iter().map(|x| x * unit).collect::<Vec<_>>();
        let report =
            Recording::of(&scaled(a), [scaled(b), scaled(2.0 * c), vec![c; 1000]]).analyze("");
        assert_eq!((report.number("rank"), report.list("states").len()), (1.0, 2));
        near(report.total(), 1.0, 1e-6);
        assert!(report.codes().contains(&"columns-dropped"));
    }
}

/// Means over twelve runs of 10⁶ steps, computed independently: delays 1, 2, 3, 10, 11, 12, then
/// the products 1×10, 2×11, 3×12.
#[test]
fn narma10_matches_its_reference_table() {
    for (options, expected) in [
        ("--sigma 0.1", [0.350, 0.054, 0.009, 0.367, 0.061, 0.011, 0.117, 0.018, 0.003]),
        ("--sigma 0.2", [0.343, 0.057, 0.010, 0.363, 0.065, 0.013, 0.115, 0.019, 0.004]),
        ("--sigma 0.3", [0.329, 0.060, 0.013, 0.355, 0.071, 0.016, 0.110, 0.021, 0.004]),
        ("--sigma 0.45", [0.283, 0.068, 0.019, 0.326, 0.089, 0.028, 0.095, 0.024, 0.007]),
        ("--sigma 0.2 --symmetric", [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.842, 0.127, 0.021]),
        ("--sigma 0.45 --symmetric", [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.839, 0.128, 0.022]),
    ] {
        let run = Recording::simulated(&format!("narma10 --steps 1000000 {options}"));
        let report = run.analyze("--washout 1000 --search 1:40,2:15");
        let linear = [1, 2, 3, 10, 11, 12].map(|delay| report.term(&[(1, delay)]));
        let products = [1, 2, 3].map(|delay| report.term(&[(1, delay), (1, delay + 9)]));
        linear
            .into_iter()
            .chain(products)
            .zip(expected)
            .for_each(|(found, expected)| near(found, expected, 0.003));
    }
}

#[test]
fn the_automatic_search_crosses_narma10s_gap() {
    let report = Recording::simulated("narma10 --steps 20000 --symmetric").analyze("");
    near(report.term(&[(1, 1), (1, 10)]), 0.842, 0.005);
    assert!(report.total() > 0.999);
}

/// A deterministic network that forgets its start fills its rank, and an odd one has no even
/// degrees.
#[test]
fn a_tanh_network_fills_its_rank_from_a_short_record() {
    for seed in 1..=5 {
        let report =
            Recording::simulated(&format!("esn --nodes 30 --steps 2000 --seed {seed}")).analyze("");
        assert!((29.5..=30.0).contains(&report.total()), "seed {seed}: {}", report.total());
        assert!(report.degree(2) + report.degree(4) < 0.01);
        near(report.list("terms").iter().map(capacity).sum(), report.total(), 1e-9);
    }
}

#[test]
fn fit_from_a_short_record_beats_paper_from_a_long_one() {
    let short = Recording::simulated("esn --steps 2000").analyze("");
    let long = Recording::simulated("esn --steps 100000").analyze("--method paper");
    println!("fit {}, paper {}", short.total(), long.total());
    assert!(30.0 - short.total() < (long.total() - 30.0).abs());
    near(short.degree(3), long.degree(3), 0.25);
}

#[test]
fn a_linear_network_has_only_memory() {
    let report = Recording::simulated(
        "esn --activation linear --nodes 12 --spectral-radius 0.9 --density 0.5",
    )
    .analyze("");
    near(report.degree(1), 12.0, 0.01);
    assert_eq!(report.degree(1), report.total());
}

/// With no feedback and a tiny gain, an integrator node is a linear node of weight 0.2.
#[test]
fn an_integrator_node_keeps_a_fifth_of_its_state() {
    let run = Recording::simulated(
        "esn --activation integrator --nodes 1 --spectral-radius 0 --gain 0.001",
    );
    near(run.analyze("").term(&[(1, 2)]), 0.96 * 0.04, 1e-4);
}

/// Degree 1 for an endless record, by quadrature of the transfer operator.
#[test]
fn a_single_node_totals_one_under_all_twelve_laws() {
    for (law, family, linear) in [
        ("gaussian", "hermite", 0.9616),
        ("gamma", "laguerre", 0.9537),
        ("beta", "jacobi", 0.9681),
        ("uniform", "legendre", 0.9674),
        ("poisson", "charlier", 0.9613),
        ("binomial", "krawtchouk", 0.9625),
        ("negative-binomial", "meixner", 0.9594),
        ("hypergeometric", "hahn", 0.9620),
        ("mixed-gaussian", "", 0.9656),
        ("bernoulli", "", 0.9716),
        ("pareto", "", 0.9030),
        ("zipf", "", 0.9478),
    ] {
        let run = Recording::simulated(&format!("esn1d --steps 100000 --law {law}"));
        let report = run.analyze("");
        println!("{law}: {:.4} of {:.4}", report.degree(1), report.total());
        near(report.degree(1), linear, 0.01);
        assert!((0.97..=1.0).contains(&report.total()), "{law}: {}", report.total());
        if !family.is_empty() {
            let named = run.analyze(&format!("--family {family} --search 1:60,2:12,3:12"));
            near(named.degree(1), linear, 0.01);
            assert!(!named.codes().contains(&"family-mismatch"), "{law}");
        }
    }
}

#[test]
fn far_delays_and_high_degrees_are_found_unaided() {
    let u = uniform(4000, 4);
    let at = |delay| delayed(&u, delay);
    let found =
        |state: Vec<f64>, term: &[(u64, u64)]| Recording::of(&u, [state]).analyze("").term(term);
    near(found(at(60), &[(1, 60)]), 1.0, 1e-5);
    near(found(at(700), &[(1, 700)]), 1.0, 1e-5);
    near(found(combined(&at(90), &at(90), |a, b| a * b), &[(2, 90)]), 1.0, 1e-5);
    // Variances of 1/3, 1/3 and 1/9.
    near(
        found(combined(&at(70), &at(75), |a, b| a + b + a * b), &[(1, 70), (1, 75)]),
        1.0 / 7.0,
        0.01,
    );
    // x⁷ holds (16/429)²/15 of its variance of 1/15 in P₇.
    near(
        found(at(1).iter().map(|x| x.powi(7)).collect(), &[(7, 1)]),
        (16.0f64 / 429.0).powi(2),
        3e-4,
    );
}

#[test]
fn two_inputs_give_one_cross_term() {
    for seed in 0..5 {
        let [a, b] = [10, 20].map(|stream| uniform(2000, stream + seed));
        let x = combined(&delayed(&a, 1), &delayed(&b, 2), |a, b| a * b);
        let report =
            Recording::of_columns(&[("a", a), ("b", b), ("x", x)]).analyze("--input a --input b");
        let [term] = report.list("terms") else { panic!("{:?}", report.list("terms")) };
        assert_eq!(term["label"], "P₁(aₜ₋₁)·P₁(bₜ₋₂)");
        near(capacity(term), 1.0, 1e-5);
        let by_input: Vec<_> = report
            .list("by_input")
            .iter()
            .map(|s| (numbers(&s["inputs"]), capacity(s).round()))
            .collect();
        assert_eq!(by_input, [(vec![0.0], 0.0), (vec![1.0], 0.0), (vec![0.0, 1.0], 1.0)]);
    }
}

#[test]
fn input_plus_equal_noise_gives_a_half_with_the_textbook_margin() {
    let u = uniform(20_000, 5);
    let noisy = Recording::of(&u, [combined(&u, &uniform(20_000, 6), |u, e| u + e)]);
    for method in ["fit", "paper"] {
        let report = noisy.analyze(&format!("--method {method} --search 1:5 --washout 5"));
        near(report.term(&[(1, 0)]), 0.5, 0.012);
        // The delta method gives R² a variance of 0.35/T for two uniform variables.
        let interval = numbers(&report.list("terms")[0]["interval"]);
        near((interval[1] - interval[0]) / (2.0 * 1.96 * (0.35f64 / 20_000.0).sqrt()), 1.0, 0.35);
    }
}

#[test]
fn the_detection_limit_is_where_half_of_the_terms_are_found() {
    let run = |seed: u64, capacity: f64| {
        let u = uniform(2000, 100 + seed);
        let state = combined(&u, &uniform(2000, 200 + seed), |u, e| {
            capacity.sqrt() * u + (1.0 - capacity).sqrt() * e
        });
        Recording::of(&u, [state]).analyze("--search 1:30,2:10")
    };
    let limit = run(0, 0.0).number("detection_limit");
    let found = |times: f64| (0..30).filter(|&seed| run(seed, times * limit).total() > 0.0).count();
    assert!(found(0.25) <= 3 && (9..=21).contains(&found(1.0)) && found(3.0) >= 28);
}

#[test]
fn binary_input_needs_no_flags() {
    let bits: Vec<f64> = uniform(3000, 7).into_iter().map(|x| f64::from(x > 0.0)).collect();
    let parity = combined(&delayed(&bits, 1), &delayed(&bits, 3), |a, b| f64::from(a != b));
    let report = Recording::of(&bits, [parity, delayed(&bits, 2)]).analyze("");
    near(report.term(&[(1, 1), (1, 3)]), 1.0, 1e-3);
    near(report.total(), 2.0, 1e-5);
    assert!(report.codes().is_empty());
}

#[test]
fn no_target_reaches_across_a_join() {
    // Each trial's first states remember an input that is not in the file.
    let trials =
        (0..30).map(|trial| uniform(103, trial)).map(|u| (u[3..].to_vec(), u[..100].to_vec()));
    let (inputs, states): (Vec<_>, Vec<_>) = trials.unzip();
    let labels = (0..3000).map(|row| f64::from(row / 100)).collect();
    let joined = Recording::of_columns(&[
        ("input", inputs.concat()),
        ("x", states.concat()),
        ("part", labels),
    ]);
    let flags = "--search 1:5 --washout 7 --states 2";
    assert!(joined.analyze(flags).total() < 0.96);

    let files: Vec<_> =
        inputs.iter().zip(states).map(|(input, state)| Recording::of(input, [state])).collect();
    let paths: Vec<_> = files.iter().map(|file| file.path.as_path()).collect();
    for report in [
        joined.analyze(&format!("{flags} --trial part")),
        Report::of(caplab(&format!("analyze --json {flags}"), &paths)),
    ] {
        assert_eq!(report.number("samples"), 30.0 * 93.0);
        near(report.term(&[(1, 3)]), 1.0, 1e-5);
    }
}

#[test]
fn gaps_never_shift_time() {
    let mut u = uniform(2000, 8);
    let mut x = delayed(&u, 4);
    (u[500], x[900], x[901]) = (f64::NAN, f64::NAN, f64::NAN);
    let report = Recording::of(&u, [x]).analyze("--search 1:6 --washout 6");
    assert_eq!(report.number("samples"), 2000.0 - 6.0 - 7.0 - 2.0);
    near(report.term(&[(1, 4)]), 1.0, 1e-5);
    assert_eq!(report.codes(), ["rows-dropped"]);
}

/// The record is long enough for every worker to get a stretch, for FFTs over time shifts, and for
/// the shorter records to reuse the sums of the whole one.
#[test]
fn the_result_does_not_depend_on_the_number_of_workers() {
    let network = Recording::simulated("esn --nodes 10 --bias 0.2 --steps 13000");
    let figures = |threads: usize| {
        let report = network.analyze(&format!("--search 1:60,2:20,3:8 --threads {threads}"));
        let mut terms = report.list("terms").to_vec();
        terms.sort_by_key(factors);
        let points = report.0["convergence"]["points"].as_array().unwrap();
        let intervals = terms.iter().chain(points).flat_map(|entry| numbers(&entry["interval"]));
        let figures: Vec<f64> = terms.iter().map(capacity).chain(intervals).collect();
        (terms.iter().map(factors).collect::<Vec<_>>(), figures)
    };
    let (terms, alone) = figures(1);
    assert!(terms.len() > 100);
    for threads in [2, 3, 13] {
        let (same_terms, shared) = figures(threads);
        assert_eq!((same_terms, shared.len()), (terms.clone(), alone.len()));
        shared.into_iter().zip(&alone).for_each(|(shared, &alone)| near(shared, alone, 2e-5));
    }
}

/// Among so many terms, rounding may tip one that lies right at the threshold.
#[test]
fn workers_that_share_a_large_fit_agree_with_one() {
    let network = "esn --nodes 16 --gain 1 --bias 0.3 --spectral-radius 0.9 --steps 20000";
    let network = Recording::simulated(network);
    let [alone, shared] = [1, 3].map(|threads| {
        let search = format!("--search 1:60,2:20,3:14,4:9,5:6 --threads {threads}");
        let figures =
            |term: &serde_json::Value| [vec![capacity(term)], numbers(&term["interval"])].concat();
        let report = network.analyze(&search);
        let terms = report.list("terms").iter().map(|term| (factors(term), figures(term)));
        terms.collect::<std::collections::BTreeMap<_, _>>()
    });
    let both: Vec<_> = alone.iter().filter_map(|(term, a)| Some((a, shared.get(term)?))).collect();
    assert!(both.len() > 1000 && both.len() + 3 > alone.len().max(shared.len()));
    both.into_iter().flat_map(|(a, b)| a.iter().zip(b)).for_each(|(&a, &b)| near(b, a, 1e-4));
}
