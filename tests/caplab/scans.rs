//! Scans: parameters from names, the best point, saved studies and figures.

use crate::common::*;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const EXAMPLE: &str = "tests/data/studies/format-1.json";

/// `taps` delayed inputs, each with noise of this share of its variance: a whole capacity of taps / (1 + noise).
fn device(u: &[f64], taps: usize, noise: f64, seed: u64) -> Vec<Vec<f64>> {
    let state = |tap: usize| {
        combined(&delayed(u, tap), &uniform(u.len(), (100 * seed + tap as u64) as _), |x, e| {
            x + noise.sqrt() * e
        })
    };
    (1..=taps).map(state).collect()
}

fn write(path: &Path, columns: &[(String, Vec<f64>)]) {
    let names: Vec<_> = columns.iter().map(|column| &column.0[..]).collect();
    let row = |t: usize| {
        columns.iter().map(|column| column.1[t].to_string()).collect::<Vec<_>>().join(",") + "\n"
    };
    fs::write(path, names.join(",") + "\n" + &(0..columns[0].1.len()).map(row).collect::<String>())
        .unwrap();
}

/// Two repeats at each of 2 × 3 points. The input is in each file, or in one of its own.
fn scan(shares_input: bool) -> (TempDir, Vec<PathBuf>) {
    let (folder, u, mut paths) = (tempfile::tempdir().unwrap(), uniform(1500, 1), Vec::new());
    let input = ("input".to_owned(), u.clone());
    for (taps, (label, noise)) in [10, 2]
        .into_iter()
        .flat_map(|taps| [("500mV", 0.5), ("0.25V", 0.25), ("1V", 1.0)].map(|noise| (taps, noise)))
    {
        for repeat in 1..=2 {
            let states =
                (1..).map(|n| format!("x{n}")).zip(device(&u, taps, noise, paths.len() as u64 + 1));
            let columns: Vec<_> =
                (!shares_input).then(|| input.clone()).into_iter().chain(states).collect();
            paths.push(folder.path().join(format!("taps_{taps}_noise_{label}_rep{repeat}.csv")));
            write(paths.last().unwrap(), &columns);
        }
    }
    if shares_input {
        paths.push(folder.path().join("input.csv"));
        write(paths.last().unwrap(), &[input]);
    }
    (folder, paths)
}

fn table(folder: &Path) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(folder.join("sweep.csv"))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn exported(words: &str, paths: &[PathBuf]) -> TempDir {
    let out = tempfile::tempdir().unwrap();
    success(caplab(
        &format!("{words} --export {}", out.path().display()),
        &paths.iter().map(PathBuf::as_path).collect::<Vec<_>>(),
    ));
    out
}

fn expect_truth(rows: &[HashMap<String, String>]) {
    assert_eq!(rows.len(), 6);
    for row in rows {
        let [taps, noise, ceiling, nonlinear] =
            ["taps", "noise", "ceiling", "nonlinear"].map(|name| row[name].parse::<f64>().unwrap());
        near(ceiling, taps / (1.0 + noise), 0.07 * taps.sqrt());
        near(nonlinear, 0.0, 0.02);
        assert_eq!(row["standing"], if (taps, noise) == (10.0, 0.25) { "best" } else { "" });
    }
}

const SWEEP: &str = "sweep files --group --search 1:12,2:2";

#[test]
fn a_scan_gives_each_point_its_parameters_and_its_true_ceiling() {
    let (_folder, paths) = scan(false);
    let out = exported(SWEEP, &paths);
    let rows = table(out.path());
    expect_truth(&rows);
    assert_eq!(rows[0]["value"], "taps_10_noise_500mV.csv");
    let methods = fs::read_to_string(out.path().join("sweep-methods.txt")).unwrap();
    for words in [
        "6 points across taps (2 and 10) and noise (0.25, 0.5 and 1 V)",
        "played 2 times",
        "at taps 10, noise 0.25 V",
    ] {
        assert!(methods.contains(words), "{methods}");
    }
    assert!(fs::read_to_string(out.path().join("map-ceiling.svg")).unwrap().contains("noise (V)"));
}

#[test]
fn a_folder_with_a_shared_input_is_sorted_by_number() {
    let (folder, _) = scan(true);
    let rows = table(exported(SWEEP, &[folder.path().into()]).path());
    expect_truth(&rows);
    let order: Vec<_> =
        rows.iter().map(|row| format!("{} {}", row["taps"], row["noise"])).collect();
    assert_eq!(order, ["2 0.25", "2 0.5", "2 1", "10 0.25", "10 0.5", "10 1"]);
}

#[test]
fn a_list_gives_the_parameters_of_files_with_plain_names() {
    let ((folder, paths), mut list) = (scan(false), String::from("taps;noise;file\n"));
    for (index, path) in paths.iter().enumerate() {
        fs::rename(path, folder.path().join(format!("tek{index:04}.csv"))).unwrap();
        list += &format!(
            "{};{};TEK{index:04}\n",
            [10, 2][index / 6],
            ["0,5", "0,25", "1"][index / 2 % 3]
        );
    }
    fs::write(folder.path().join("log.csv"), list).unwrap();
    expect_truth(&table(exported(SWEEP, &[folder.path().into()]).path()));
}

#[test]
fn what_a_sweep_prints_opens_as_the_same_study() {
    let (folder, paths) = scan(false);
    let saved = folder.path().join("scan.json");
    fs::write(
        &saved,
        success(caplab(
            &format!("{SWEEP} --json"),
            &paths.iter().map(PathBuf::as_path).collect::<Vec<_>>(),
        )),
    )
    .unwrap();
    expect_truth(&table(exported("study", std::slice::from_ref(&saved)).path()));

    // Earlier releases wrote no parameters.
    let mut json: serde_json::Value = serde_json::from_slice(&fs::read(&saved).unwrap()).unwrap();
    json.as_object_mut().unwrap().remove("parameters");
    json["points"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|point| drop(point.as_object_mut().unwrap().remove("values")));
    fs::write(&saved, json.to_string()).unwrap();
    expect_truth(&table(exported("study", std::slice::from_ref(&saved)).path()));

    let report = |(index, point): (usize, &serde_json::Value)| {
        let path = folder.path().join(format!("capacity-report ({index}).json"));
        fs::write(&path, point["reports"][0].to_string()).map(|()| path).unwrap()
    };
    let reports: Vec<_> =
        json["points"].as_array().unwrap().iter().enumerate().map(report).collect();
    expect_truth(&table(exported("study", &reports).path()));

    for (text, cause) in [
        (r#"{"format":2,"points":[]}"#, "format 2"),
        (r#"{"format":1,"points":3}"#, "damaged"),
        ("{", "not complete JSON"),
    ] {
        fs::write(&saved, text).unwrap();
        let message = refusal(caplab("study", &[&saved]));
        assert!(message.contains(cause) && message.contains("scan.json"), "{message}");
    }
}

#[test]
fn a_simulator_is_swept_across_two_options() {
    let words = "sweep esn --activation linear --search 1:40 --vary nodes --values 1,3 --across spectral-radius --across-values 0.2,0.6 --task delay:1";
    let rows = table(exported(words, &[]).path());
    let cell = |row: usize, name: &str| rows[row][name].parse::<f64>().unwrap();
    for (row, (nodes, radius)) in
        [(1.0, 0.2), (1.0, 0.6), (3.0, 0.2), (3.0, 0.6)].into_iter().enumerate()
    {
        assert_eq!([cell(row, "Nodes"), cell(row, "Spectral radius ρ")], [nodes, radius]);
        near(cell(row, "total"), nodes, 0.01);
    }
    // One linear node with feedback ρ holds 1 − ρ² of the newest input.
    near(cell(1, "nrmse"), 0.6, 0.03);
    assert!(refusal(caplab("sweep esn --vary gain --across gain", &[])).contains("twice"));
    assert!(
        refusal(caplab("sweep esn --vary gain --across bias --seeds 100", &[]))
            .contains("runs in all")
    );
}

#[test]
fn the_interval_of_a_task_error_covers_the_truth() {
    let covers = |seed: &u64| {
        let u = uniform(1000, *seed as _);
        let report =
            Recording::of(&u, device(&u, 1, 1.0, *seed)).analyze("--search 1:2 --task delay:1");
        let end = |side: usize| report.0["task"]["nrmse_interval"][side].as_f64().unwrap();
        assert!(end(1) - end(0) < 0.2);
        (end(0)..end(1)).contains(&0.5f64.sqrt())
    };
    assert!((1..=40).filter(covers).count() >= 35);
}

#[test]
fn the_saved_example_opens() {
    let printed = String::from_utf8(success(caplab("study", &[Path::new(EXAMPLE)]))).unwrap();
    assert!(
        printed.contains("The highest whole capacity is 2.000") && printed.contains("at taps 2"),
        "{printed}"
    );
}

#[test]
fn a_figure_has_the_width_and_the_type_that_were_asked_for() {
    let out = tempfile::tempdir().unwrap();
    let figure = |more: &str, name: &str| {
        let panels = format!(
            "{EXAMPLE}:plot-total --title A<b> {EXAMPLE}:memory:1 --x-label Lag {EXAMPLE}:largest-term"
        );
        caplab(&format!("figure {panels} {more} -o"), &[&out.path().join(name)])
    };
    success(figure("--width 86 --type-size 7", "a.svg"));
    let svg = fs::read_to_string(out.path().join("a.svg")).unwrap();
    let after = |opening: &str| {
        svg.split(opening)
            .skip(1)
            .map(|rest| rest.split(['"', ' ']).next().unwrap().parse::<f64>().unwrap())
            .collect::<Vec<_>>()
    };
    assert!(
        svg.starts_with(r#"<svg width="86mm""#)
            && ["(a) A&lt;b&gt;", "(c)", "Lag", "Target P₁"].iter().all(|text| svg.contains(text))
    );
    after("font-size=\"")
        .iter()
        .for_each(|size| near(size / after("viewBox=\"0 0 ")[0] * 86.0 / 25.4 * 72.0, 7.0, 0.01));

    success(figure("--unmarked", "c.svg"));
    let unmarked = fs::read_to_string(out.path().join("c.svg")).unwrap();
    assert!(svg.contains("<polygon") && !unmarked.contains("<polygon"));

    success(figure("--width 86", "a.pdf"));
    let pdf = String::from_utf8_lossy(&fs::read(out.path().join("a.pdf")).unwrap()).into_owned();
    let page: Vec<_> = pdf
        .split("/MediaBox")
        .nth(1)
        .unwrap()
        .split([' ', '[', ']'])
        .filter(|part| !part.is_empty())
        .collect();
    near(page[2].parse().unwrap(), 86.0 / 25.4 * 72.0, 0.01);
    assert!(pdf.contains("/FontFile2") && !pdf.contains("/Subtype/Image"));

    success(figure("--width 86", "a.png"));
    assert_eq!(fs::read(out.path().join("a.png")).unwrap()[16..20], 2031u32.to_be_bytes());

    for (more, cause) in [
        ("--width 30", "does not fit"),
        ("--width 86 --columns 3", "3 columns"),
        ("--title \u{10FFFD}", "“\u{10FFFD}”"),
        ("--colour Rank=red", "No legend"),
    ] {
        let message = refusal(figure(more, "b.pdf"));
        assert!(message.contains(cause) && !out.path().join("b.pdf").exists(), "{message}");
    }
}

#[test]
fn an_export_as_pdf_replaces_the_one_before() {
    let out = exported("study", &[EXAMPLE.into()]);
    let kinds = |words: &str| {
        success(caplab(&format!("study {EXAMPLE} {words} --export"), &[out.path()]));
        ["svg", "pdf"].map(|kind| out.path().join(format!("plot-total.{kind}")).exists())
    };
    assert_eq!([kinds("--format pdf --width 86"), kinds("")], [[false, true], [true, false]]);
}
