//! The command's contract: flags, report fields, exit codes and messages.

use crate::common::*;
use serde_json::{Value, json};

#[test]
fn the_report_has_its_promised_shape() {
    let u = uniform(500, 1);
    let report =
        Recording::of(&u, [delayed(&u, 2)]).analyze("--search 1:4,2:2 --washout 10 --seed 7").0;
    let expected = json!({
        "format": 1, "version": env!("CARGO_PKG_VERSION"), "method": "fit", "samples": 490, "rank": 1,
        "inputs": ["input"], "states": ["x1"], "targets_searched": 11, "warnings": [],
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(field, value)| assert_eq!(&report[field], value, "{field}"));
    assert_eq!(report["terms"][0]["factors"], json!([{ "input": 0, "degree": 1, "delay": 2 }]));
    assert_eq!(
        (&report["terms"][0]["frequency"], &report["settings"]["seed"]),
        (&json!(0.0), &json!(7))
    );
    assert_eq!(numbers(&report["total_interval"]).len(), 2);
    // NaN would have become null.
    assert!(!report.to_string().contains("null"));
}

#[test]
fn the_table_goes_to_standard_output_and_warnings_to_standard_error() {
    let u = uniform(500, 2);
    let output = Recording::of(&u, [u.clone(), delayed(&u, 1)]).run("");
    let warnings = String::from_utf8(output.stderr.clone()).unwrap();
    assert!(
        warnings.starts_with("warning [state-copies-input]") && warnings.ends_with("--states x2\n")
    );
    let table = String::from_utf8(success(output)).unwrap();
    assert!(
        table.starts_with("These 2 states hold a capacity of 2.00")
            && table.contains("P₁(ζₜ₋₁), most from x2")
    );
}

#[test]
fn seeds_decide_simulations_and_threads_decide_nothing() {
    let simulate = |seed: u32| {
        success(caplab(&format!("simulate esn --nodes 8 --steps 20000 --seed {seed}"), &[]))
    };
    assert!(simulate(1) == simulate(1) && simulate(1) != simulate(2));
    let run = Recording::of_bytes(simulate(1));
    for method in ["fit", "paper"] {
        let [one, three] = [1, 3].map(|threads| {
            run.analyze(&format!("--method {method} --search 1:20,3:6 --threads {threads}"))
        });
        assert_eq!(one.list("terms").len(), three.list("terms").len());
        near(one.total(), three.total(), 1e-5);
        near(numbers(&one.0["total_interval"])[0], numbers(&three.0["total_interval"])[0], 1e-5);
    }
}

#[test]
fn an_unnamed_input_is_the_random_column_that_the_others_follow() {
    let u = uniform(2000, 3);
    let clock = (0..2000).map(f64::from).collect();
    let columns = [
        ("n", clock),
        ("a", uniform(2000, 4)),
        ("b", delayed(&u, 2)),
        ("c", filtered(&u, 0.6)),
        ("d", u),
    ];
    let report = Recording::of_columns(&columns).analyze("");
    assert_eq!(
        (report.list("inputs"), report.list("states")),
        (&[json!("d")][..], &["a", "b", "c"].map(Value::from)[..])
    );
    assert!(report.list("notes")[0].as_str().unwrap().starts_with("The input is “d”"));
}

/// Evaluates the report's polynomials and coefficients by the documented recipe alone.
#[test]
fn the_report_alone_rebuilds_the_states() {
    let u: Vec<f64> = uniform(3000, 5).into_iter().map(|x| 40.0 + x.exp()).collect();
    let x = combined(&delayed(&u, 1), &delayed(&u, 2), |a, b| {
        1e-6 * ((a - 40.0).powi(2) * (b - 39.0) + 5.0)
    });
    let (recording, rebuilt) = (
        Recording::of_columns(&[("input", u.clone()), ("=x", x.clone())]),
        Recording::of_bytes(""),
    );
    let report = recording.analyze(&format!("--washout 100 --rebuild {}", rebuilt.path.display()));

    let basis = &report.list("input_profiles")[0]["polynomials"];
    let (centres, norms) = (numbers(&basis["centres"]), numbers(&basis["norms"]));
    let polynomial = |degree: u64, value: f64| {
        let x = (value - basis["shift"].as_f64().unwrap()) / basis["scale"].as_f64().unwrap();
        let step = |(before, now): (f64, f64), n: usize| {
            (norms[n] * now, ((x - centres[n]) * now - before) / norms[n])
        };
        (0..degree as usize).fold((0.0, 1.0), step).1
    };
    let written = std::fs::read_to_string(&rebuilt.path).unwrap();
    assert!(written.starts_with("step,'=x\n101.0,"));
    for (t, line) in (100..6000).zip(written.lines().skip(1)) {
        let terms = report.list("terms").iter().map(|term| {
            let product: f64 = factors(term)
                .iter()
                .map(|&(degree, delay)| polynomial(degree, u[t - delay as usize]))
                .product();
            numbers(&term["coefficients"])[0] * product
        });
        near(
            report.list("channels")[0]["constant"].as_f64().unwrap() + terms.sum::<f64>(),
            x[t],
            1e-10,
        );
        near(line.split_once(',').unwrap().1.parse().unwrap(), x[t], 1e-10);
    }
    assert!(
        recording.refuse(&format!("--rebuild {}", recording.path.display())).contains("overwrite")
    );
}

#[test]
fn channels_are_credited_with_what_only_they_supply() {
    let (u, noise) = (uniform(20_000, 6), uniform(20_000, 7));
    let square = delayed(&u, 1).into_iter().map(|x| x * x).collect();
    // The second channel is useless alone, but cancels the noise of the first. The last is spare.
    let states = [
        combined(&delayed(&u, 3), &noise, |u, e| u + e),
        noise,
        square,
        delayed(&u, 5),
        delayed(&u, 5),
    ];
    let report = Recording::of(&u, states).analyze("--search 1:6,2:2");
    let expected = [
        ([0.5, 0.0], [1.0, 0.0]),
        ([0.0, 0.0], [0.5, 0.0]),
        ([0.0, 1.0], [0.0, 1.0]),
        ([1.0, 0.0], [0.0, 0.0]),
    ];
    for (channel, (alone, lost)) in report.list("channels").iter().zip(expected) {
        let found = [numbers(&channel["alone"]), numbers(&channel["lost"])].concat();
        found
            .into_iter()
            .zip([alone, lost].concat())
            .for_each(|(found, expected)| near(found, expected, 0.02));
    }
    let growth = report.list("channel_growth").iter().map(|step| step["total"].as_f64().unwrap());
    growth.zip([1.0, 2.0, 2.5, 3.0, 3.0]).for_each(|(found, expected)| near(found, expected, 0.02));
    near(report.number("unexplained"), 1.0, 1e-3);
}

#[test]
fn bad_input_ends_with_its_cause() {
    let u = uniform(400, 8);
    let good = Recording::of(&u, [delayed(&u, 1)]);
    let wide = Recording::of(&u[..60], (0..80).map(|seed| uniform(60, 100 + seed)));
    for (message, cause) in [
        (Recording::of_bytes("").refuse(""), "empty"),
        (Recording::of_bytes((0..=255).collect::<Vec<u8>>()).refuse(""), "binary"),
        (Recording::of(&[2.5; 400], [u.clone()]).refuse(""), "The input is constant"),
        (Recording::of(&u, [vec![1.0; 400]]).refuse(""), "No column is left to be a state"),
        (Recording::of(&u[..12], [u[1..13].to_vec()]).refuse(""), "Too few rows"),
        (
            Recording::of_bytes(format!("input,x,y\n{}", "1,2,3\n2,(1),4\n3,5,1\n".repeat(50)))
                .refuse(""),
            "“(1)” is not a number",
        ),
        (wide.refuse(""), "Too few rows for the rank"),
        (good.refuse("--search 10:200"), "limit is 1,000,000"),
        (good.refuse("--search 20:4000000000"), "shorten the search"),
        (good.refuse("--search 1:900"), "shorten the search"),
        (good.refuse("--search 1:5,"), "degree:delay pairs"),
        (good.refuse("--search 0:5"), "degrees from 1"),
        (good.refuse("--search 1:5,1:6"), "degree 1 twice"),
        (good.refuse("--washout 4294967295"), "Too few rows"),
        (good.refuse("--shift -2147483648"), "Too few rows"),
        (good.refuse("--hold 300"), "Too few rows"),
        (good.refuse("--hold 4000000000"), "limit is 2,000"),
        (good.refuse("--input volts"), "no column “volts”"),
        (good.refuse("--input 1 --states 1"), "named twice"),
        (good.refuse("--family bessel"), "hermite"),
        (good.refuse("--alpha NaN"), "alpha"),
        (good.refuse("--threads 0"), "--threads"),
        (refusal(caplab("analyze no-such-file.csv", &[])), "Cannot read no-such-file.csv"),
        (refusal(caplab("analyze", &[&good.path, &wide.path])), "need the same columns"),
        (refusal(caplab("simulate esn --nodes 2.5", &[])), "whole number"),
        (refusal(caplab("simulate esn --nodes 1000 --steps 10000000", &[])), "fewer steps"),
        (refusal(caplab("simulate esn --density 0", &[])), "Raise the density"),
        (
            refusal(caplab("simulate esn --activation linear --spectral-radius 1.2", &[])),
            "Lower the spectral radius",
        ),
        (refusal(caplab("simulate narma10 --sigma 1", &[])), "diverged at step"),
    ] {
        assert!(message.contains(cause), "expected “{cause}” in: {message}");
    }
}

/// Any mixture of awkward columns and flags gives a sound report or a refusal.
#[test]
fn no_awkward_recording_makes_the_command_panic() {
    use rand::{RngExt, seq::IndexedRandom};
    let flags = [
        "--method paper",
        "--innovations",
        "--detrend",
        "--hold 3",
        "--shift 2",
        "--family hahn",
        "--trial 4",
        "--input 1 --input 2",
        "--search 1:3,9:1",
        "--washout 0",
        "--temporal",
    ];
    let mut reports = 0;
    for seed in 0..300 {
        let mut random = random(seed);
        let (rows, u) = (random.random_range(20..500), uniform(500, seed));
        let column = |_| {
            let (kind, at, noise) = (
                random.random_range(0..10),
                random.random_range(0..rows),
                uniform(rows, random.random()),
            );
            let value = |t: usize| match kind {
                0 => f64::from(t == at),
                1 => f64::from(t > at),
                2 => noise[t].powi(-5),
                3 if t.is_multiple_of(at + 2) => f64::NAN,
                4 => (t / (at / 4 + 1)) as f64,
                5 => noise[t].round() * 1e307,
                6 => u[t.saturating_sub(1)] * 1e-310,
                7 => u[t],
                _ => noise[t] + u[t],
            };
            (0..rows).map(value).collect::<Vec<f64>>()
        };
        let columns: Vec<_> = (0..4).map(column).collect();
        let flags =
            flags.sample(&mut random, seed as usize % 4).copied().collect::<Vec<_>>().join(" ");
        let output =
            Recording::of(&columns[0], columns[1..].to_vec()).run(&format!("--json {flags}"));
        assert!(
            matches!(output.status.code(), Some(0 | 2)),
            "seed {seed}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        if output.status.success() {
            let report = Report::of(output);
            assert!(!report.0.to_string().contains("null"), "seed {seed}");
            assert!(
                flags.contains("paper") || report.total() <= report.number("rank"),
                "seed {seed}"
            );
            reports += 1;
        }
    }
    assert!(reports > 100);
}
