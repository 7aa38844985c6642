//! Sweeps and trained readouts, against closed forms and the figures that `docs/paper.md` quotes.

use crate::common::*;
use serde_json::Value;

/// The reports at each point of a sweep.
fn sweep(words: &str) -> Vec<Vec<Report>> {
    let sweep = Report::of(caplab(&format!("sweep {words} --json"), &[]));
    let reports =
        |point: &Value| point["reports"].as_array().unwrap().iter().cloned().map(Report).collect();
    sweep.list("points").iter().map(reports).collect()
}

fn median(reports: &[Report], measure: impl Fn(&Report) -> f64) -> f64 {
    let mut values: Vec<f64> = reports.iter().map(measure).collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn nrmse(report: &Report) -> f64 {
    report.0["task"]["nrmse"].as_f64().unwrap()
}

/// The (degree, delay) factors of each term that the states lack.
fn lacking(report: &Report) -> Vec<Vec<(u64, u64)>> {
    report.0["task"]["needs"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|need| need["lacking"] == true)
        .map(factors)
        .collect()
}

const NETWORK: &str =
    "esn --nodes 50 --gain 0.1 --steps 20000 --search 1:15 --vary spectral-radius";

#[test]
fn networks_have_the_reference_errors_and_ranks() {
    for (activation, errors, ranks) in [
        ("linear", [0.788, 0.408, 0.378, 0.370], [7.0, 12.5, 19.0, 37.5]),
        ("tanh", [0.788, 0.461, 0.397, 0.375], [21.0, 49.0, 50.0, 50.0]),
        ("integrator", [0.719, 0.480, 0.430, 0.374], [19.0, 44.0, 50.0, 50.0]),
    ] {
        let points = sweep(&format!(
            "{NETWORK} --values 0.1,0.3,0.5,0.9 --seeds 3 --task narma10 --activation {activation}"
        ));
        assert_eq!(points.len(), 4);
        for (reports, (error, rank)) in points.iter().zip(errors.into_iter().zip(ranks)) {
            near(median(reports, nrmse), error, 0.025);
            near(median(reports, |report| report.number("rank")), rank, 0.5 + 0.1 * rank);
        }
    }
}

#[test]
fn a_network_lacks_the_products_and_so_fails_the_symmetric_task() {
    let report = &sweep(&format!("{NETWORK} --values 0.9 --task narma10"))[0][0];
    assert_eq!(lacking(report)[..3], [[(1, 1), (1, 10)], [(1, 2), (1, 11)], [(1, 3), (1, 12)]]);
    let (target, output) =
        (Report(report.0["task"]["target"].clone()), Report(report.0["task"]["output"].clone()));
    near(target.degree(1), 0.863, 0.015);
    for (delay, share) in
        [(1, 0.329), (2, 0.080), (3, 0.022), (10, 0.378), (11, 0.103), (12, 0.033)]
    {
        near(output.term(&[(1, delay)]), share, 0.015);
    }
    near(
        nrmse(&sweep(&format!("{NETWORK} --values 0.9 --task narma10-symmetric"))[0][0]),
        1.0,
        0.015,
    );
}

#[test]
fn the_analytic_model_predicts_the_breakdown_across_sigma() {
    let points =
        sweep("narma10 --steps 200000 --search 1:40,2:12 --vary sigma --values 0.1:0.3:0.1");
    for (reports, expected) in
        points.iter().zip([[0.350, 0.367, 0.117], [0.343, 0.363, 0.115], [0.329, 0.355, 0.110]])
    {
        let terms = [&[(1, 1)][..], &[(1, 10)], &[(1, 1), (1, 10)]];
        terms
            .into_iter()
            .zip(expected)
            .for_each(|(term, share)| near(reports[0].term(term), share, 0.004));
    }
    assert_eq!(points.len(), 3);
}

#[test]
fn a_point_of_a_sweep_is_the_analysis_of_that_simulation() {
    let points = sweep(
        "limit-cycle --hold 2 --steps 3000 --search 1:4 --temporal --vary mu --values 0.2,0.5 --seed 7 --seeds 2",
    );
    let alone = Recording::simulated("limit-cycle --hold 2 --steps 3000 --mu 0.5 --seed 8")
        .analyze("--search 1:4 --temporal");
    assert_eq!(points[1][1].0["terms"], alone.0["terms"]);
    assert_ne!(points[1][0].total(), alone.total());
}

#[test]
fn a_run_without_a_result_leaves_the_others() {
    let output = caplab("sweep narma10 --search 1:12 --vary sigma --values 0.2,0.9", &[]);
    assert!(
        String::from_utf8_lossy(&output.stderr)
            .contains("0.9: no result: The NARMA10 model diverged")
    );
    let table = String::from_utf8(success(output)).unwrap();
    let rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split_whitespace().take(3).collect()).collect();
    assert_eq!(rows, [&["0.2", "1/1", "1"][..], &["0.9", "0/1"]]);

    for (words, cause) in [
        ("narma10 --vary sigma --values 0.9", "No run of this sweep"),
        ("esn --vary sigma", "no option “sigma”"),
        ("esn --vary gain --values 0:1", "from:to:step"),
        ("esn --vary gain --seeds 4000000000", "runs in all"),
        ("esn --vary nodes --values 5,0", "Set nodes to a whole number"),
    ] {
        assert!(refusal(caplab(&format!("sweep {words}"), &[])).contains(cause), "{words}");
    }
}

#[test]
fn each_file_gets_its_own_point() {
    let u = uniform(1000, 1);
    let [one, two] =
        [1, 2].map(|taps| Recording::of(&u, (1..=taps).map(|delay| delayed(&u, delay))));
    let sweep = Report::of(caplab("sweep files --json --search 1:5", &[&one.path, &two.path]));
    for (point, total) in sweep.list("points").iter().zip([1.0, 2.0]) {
        near(Report(point["reports"][0].clone()).total(), total, 1e-3);
    }
    assert_eq!(sweep.list("points")[1]["value"].as_str(), two.path.file_name().unwrap().to_str());
}

#[test]
fn the_error_is_the_root_of_what_the_states_lack() {
    // The wanted column has variance 1/3 in each of its two terms, in odd units.
    let u = uniform(20_000, 2);
    let product = combined(&delayed(&u, 1), &delayed(&u, 4), |a, b| 3f64.sqrt() * a * b);
    let wanted = combined(&delayed(&u, 2), &product, |a, b| 1e-9 * (a + b) + 5e-9);
    let mut columns = vec![("input", u.clone()), ("wanted", wanted)];
    columns.extend([
        ("a", delayed(&u, 1)),
        ("b", combined(&delayed(&u, 1), &delayed(&u, 2), |a, b| a - b + 7.0)),
    ]);
    let recording = Recording::of_columns(&columns);

    let report = recording.analyze("--task column:wanted --search 1:5");
    assert_eq!(report.list("states"), ["a", "b"]);
    near(nrmse(&report), 0.5f64.sqrt(), 0.02);
    assert_eq!(lacking(&report), [[(1, 1), (1, 4)]]);
    for need in report.0["task"]["needs"].as_array().unwrap() {
        near(need["needed"].as_f64().unwrap(), 0.5, 0.02);
        near(
            need["delivered"].as_f64().unwrap(),
            if need["lacking"] == true { 0.0 } else { 0.5 },
            0.02,
        );
    }

    // A term outside the search is still found in the states.
    let recall = |delay| {
        recording.analyze(&format!("--states a,b --search 1:1 --washout 10 --task delay:{delay}"))
    };
    assert!(nrmse(&recall(2)) < 1e-4 && lacking(&recall(2)).is_empty());
    near(nrmse(&recall(3)), 1.0, 0.01);
    assert_eq!(lacking(&recall(3)), [[(1, 3)]]);
}

#[test]
fn the_error_is_measured_on_samples_that_were_held_out() {
    // Least squares would explain a quarter of the training samples with so many unrelated states.
    let recording =
        Recording::of(&uniform(1500, 3), (0..300).map(|state| uniform(1500, 10 + state)));
    let report = recording.analyze("--search 1:3 --washout 3 --task delay:1");
    near(nrmse(&report), 1.0, 0.01);
    assert!(report.0["task"]["training_nrmse"].as_f64().unwrap() < nrmse(&report));
}

#[test]
fn an_analysis_explains_the_readout_that_is_scored() {
    let recording =
        Recording::simulated("esn --nodes 20 --bias 0.3 --readout-noise 0.01 --steps 3000");
    for task in ["narma10", "parity:2"] {
        let scores = Report::of(caplab(&format!("score --json --task {task}"), &[&recording.path]));
        let report = recording.analyze(&format!("--search 1:12 --task {task}"));
        near(nrmse(&report), scores.0["tasks"][0]["nrmse"].as_f64().unwrap(), 1e-9);
    }
}

#[test]
fn a_device_that_answers_at_once_or_holds_its_input_gets_the_same_task() {
    let u = uniform(6000, 4);
    let taps =
        |first: usize| (first..first + 40).map(|delay| delayed(&u, delay)).collect::<Vec<_>>();
    let held = |series: &[f64]| series.iter().flat_map(|&x| [x; 3]).collect::<Vec<_>>();
    let volts: Vec<f64> = u.iter().map(|x| 3.0 + 0.1 * x).collect();
    for recording in [
        Recording::of(&u, taps(1)),
        Recording::of(&volts, taps(0)),
        Recording::of(&held(&u), taps(0).iter().map(|tap| held(tap))),
    ] {
        // All memory and no product: √(1 − 0.863).
        near(nrmse(&recording.analyze("--input input --search 1:40 --task narma10")), 0.37, 0.025);
    }
}

#[test]
fn a_task_that_cannot_be_done_says_why() {
    let u = uniform(400, 5);
    let recording = Recording::of_columns(&[
        ("input", u.clone()),
        ("x", delayed(&u, 1)),
        ("flat", vec![1.0; 400]),
    ]);
    for (task, cause) in [
        ("narma200", "There is no task “narma200”"),
        ("delay:-1", "There is no task"),
        ("narma10:nan", "There is no task"),
        ("column:input", "is the input"),
        ("column:x --states x", "named twice"),
    ] {
        let message = recording.refuse(&format!("--task {task}"));
        assert!(message.contains(cause), "{task}: {message}");
    }
    // These depend on the data, and leave the capacities standing.
    for (task, cause) in [
        ("narma10:3", "diverges at step"),
        ("delay:390", "too few to train"),
        ("column:y", "There is no column “y”"),
        ("column:flat", "is constant"),
    ] {
        let report = recording.analyze(&format!("--task {task}"));
        assert!(report.codes()[0] == "task-failed" && report.0["task"].is_null());
        assert!(report.list("warnings")[0]["message"].as_str().unwrap().contains(cause), "{task}");
        near(report.total(), 1.0, 1e-3);
    }
}

#[test]
fn a_state_that_is_the_task_lacks_nothing_although_it_holds_little_of_each_term() {
    let report = Recording::simulated("narma10 --sigma 0.45").analyze("--task narma10");
    assert!(nrmse(&report) < 0.01 && lacking(&report).is_empty());
    near(report.0["task"]["predicted_nrmse"].as_f64().unwrap(), 0.0, 0.05);
    near(report.0["task"]["baseline_nrmse"].as_f64().unwrap(), 0.37, 0.025);
}
