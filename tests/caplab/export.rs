//! What `--export` writes.

use crate::common::*;
use std::fs;
use std::path::Path;

fn rows(path: &Path) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_path(path).unwrap();
    reader.records().map(|row| row.unwrap().iter().map(String::from).collect()).collect()
}

#[test]
fn names_stay_text_in_charts_and_tables() {
    let (u, folder) = (uniform(2000, 1), tempfile::tempdir().unwrap());
    let names = ["input", "=1+1", "<img src=x onerror=alert(1)>", "@a;=2&b"];
    let columns: Vec<_> = names.into_iter().zip((0..4).map(|delay| delayed(&u, delay))).collect();
    let report = Recording::of_columns(&columns)
        .analyze(&format!("--search 1:5 --export {}", folder.path().display()));

    let mut terms = rows(&folder.path().join("terms.csv")).split_off(1);
    for (row, term) in terms.iter().zip(report.list("terms")) {
        assert_eq!(row[4].parse::<f64>().unwrap(), capacity(term));
    }
    terms.sort();
    let found: Vec<_> = terms.iter().map(|row| [&row[0][..], &row[7]]).collect();
    assert_eq!(
        found,
        [["P1(input[t-1])", "'=1+1"], ["P1(input[t-2])", names[2]], ["P1(input[t-3])", "'@a;=2&b"]]
    );

    let svg = fs::read_to_string(folder.path().join("traces.svg")).unwrap();
    assert!(svg.contains("&lt;img") && svg.contains("=2&amp;b") && !svg.contains("<img"));
    assert!(svg.starts_with(r#"<svg width="620""#));
    // Nothing here oscillates, so there is no such chart.
    assert!(
        folder.path().join("memory.svg").exists() && !folder.path().join("spectrum.svg").exists()
    );
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(
            &fs::read(folder.path().join("report.json")).unwrap()
        )
        .unwrap(),
        report.0
    );
    let methods = fs::read_to_string(folder.path().join("methods.txt")).unwrap();
    assert!(
        ["doi:10.1103/PhysRevResearch.3.043135", "1:5", "rank 3", "was 3.000"]
            .iter()
            .all(|words| methods.contains(words)),
        "{methods}"
    );
}

#[test]
fn the_methods_paragraph_names_warnings_and_reading_options() {
    let (u, folder) = (uniform(2000, 1), tempfile::tempdir().unwrap());
    let twice = |values: &[f64]| values.iter().flat_map(|&x| [x, x]).collect::<Vec<_>>();
    let states = [twice(&delayed(&u, 3)), vec![1.0; 4000]];
    Recording::of(&twice(&u), states).analyze(&format!(
        "--search 1:5 --stride 2 --decimal point --shift 1 --method paper --alpha 0.07 --export {}",
        folder.path().display()
    ));
    let methods = fs::read_to_string(folder.path().join("methods.txt")).unwrap();
    for words in [
        "read with a decimal point.",
        "Only the last of every 2 rows was kept.",
        "the input 1 row below it.",
        "the top 3.5% of",
        "Left out (constant): x2.",
    ] {
        assert!(methods.contains(words), "{methods}");
    }
}

#[test]
fn a_sweep_exports_its_table_and_charts() {
    let folder = tempfile::tempdir().unwrap();
    let words = "sweep esn --activation linear --spectral-radius 0.3 --search 1:20 --task delay:1 --vary nodes --values 1,3 --export";
    success(caplab(words, &[folder.path()]));
    let table = rows(&folder.path().join("sweep.csv"));
    assert_eq!(table[0][..5], ["value", "runs", "failed", "rank", "total"]);
    // One linear node with feedback ρ holds 1 − ρ² of the newest input.
    near(table[1][7].parse().unwrap(), 0.3, 0.02);
    near(table[2][4].parse().unwrap(), 3.0, 1e-3);
    assert!(
        fs::read_to_string(folder.path().join("sweep-errors.svg"))
            .unwrap()
            .contains("Held-out NRMSE")
    );
}
