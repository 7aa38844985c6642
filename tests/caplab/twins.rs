//! Writing one recording in many forms, and comparing their reports.

use crate::common::*;
use std::fs;
use std::path::PathBuf;
use std::process::Output;
use tempfile::TempDir;

pub const FLAGS: &str = "--json --search 1:12,2:4 --washout 50 --threads 1";

/// Runs `caplab analyze` on files with these names and contents.
pub fn run(flags: &str, files: &[(&str, &str)]) -> Output {
    let folder = TempDir::new().unwrap();
    let paths: Vec<_> = files.iter().map(|file| folder.path().join(file.0)).collect();
    paths.iter().zip(files).for_each(|(path, file)| fs::write(path, file.1).unwrap());
    caplab(&format!("analyze {flags}"), &paths.iter().map(PathBuf::as_path).collect::<Vec<_>>())
}

pub fn analyze(flags: &str, files: &[(&str, &str)]) -> Report {
    Report::of(run(&format!("{FLAGS} {flags}"), files))
}

/// The same samples, and the same terms with the same coefficients for every state.
#[track_caller]
pub fn assert_twins(form: &str, ours: &Report, clean: &Report) {
    let figures = |report: &Report| {
        let terms = report.list("terms").iter();
        let terms = terms.flat_map(|term| [vec![capacity(term)], numbers(&term["coefficients"])]);
        let whole = ["samples", "rank", "total"].map(|field| report.number(field));
        whole.into_iter().chain(terms.flatten()).collect::<Vec<_>>()
    };
    let (found, expected) = (figures(ours), figures(clean));
    let agree = found.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= 1e-5 * b.abs().max(1.0));
    assert!(agree && found.len() == expected.len(), "{form}: {}", ours.0["notes"]);
}

pub type Grid = Vec<Vec<String>>;

pub fn grid(text: &str, separator: char) -> Grid {
    text.lines().map(|line| line.trim().split(separator).map(str::to_owned).collect()).collect()
}

pub fn joined(grid: &[Vec<String>], separator: &str) -> String {
    grid.iter().map(|line| line.join(separator) + "\n").collect()
}

pub fn columns(grid: &[Vec<String>], wanted: impl Iterator<Item = usize> + Clone) -> Grid {
    grid.iter().map(|line| wanted.clone().map(|at| line[at].clone()).collect()).collect()
}

pub fn turned(grid: &[Vec<String>]) -> Grid {
    (0..grid[0].len()).map(|at| grid.iter().map(|line| line[at].clone()).collect()).collect()
}

pub fn simulated(steps: usize) -> Grid {
    let csv = success(caplab(&format!("simulate esn --nodes 6 --bias 0.1 --steps {steps}"), &[]));
    grid(&String::from_utf8(csv).unwrap(), ',')
}

pub fn check_text(whole: &Grid, clean: &Grid) {
    let expected = analyze("", &[("clean.csv", &joined(clean, ","))]);
    let (names, rows) = whole.split_at(1);
    let respelled = |spell: &dyn Fn(&str) -> String| -> Grid {
        let rows = rows.iter().map(|row| row.iter().map(|cell| spell(cell)).collect());
        names.iter().cloned().chain(rows).collect()
    };
    let csv = joined(whole, ",");
    let dated = whole.iter().enumerate().map(|(t, line)| {
        let [hour, minute, second] = [t / 3600, t / 60 % 60, t % 60];
        let date = format!("02/01/2024 {hour:02}:{minute:02}:{second:02}");
        let ends = if t == 0 { ["Date", "Remark"] } else { [&date, "\"ok, fine\""] };
        format!("{},{},{}\n", ends[0], line.join(","), ends[1])
    });
    let units = vec!["(V)"; names[0].len()].join("\t");
    let exponents = respelled(&|cell| format!("{:.17E}", cell.parse::<f64>().unwrap()));
    let quoted = respelled(&|cell| format!("\"{}\"", cell.replace('.', ",")));
    let utf16 = format!("\u{feff}{}", joined(whole, "\t").replace('\n', "\r\n"));
    let latin1 = format!("Température 21 °C\n{csv}");
    let forms: [(&str, Vec<u8>); 14] = [
        ("semicolons", joined(&respelled(&|cell| cell.replace('.', ",")), ";").into()),
        ("quoted commas", joined(&quoted, ",").into()),
        ("runs of spaces", joined(&exponents, "    ").into()),
        ("byte-order mark", format!("\u{feff}{}", csv.replace('\n', "\r")).into()),
        ("UTF-16", utf16.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Latin-1", latin1.chars().map(|c| c as u8).collect()),
        (
            "units",
            format!("Rig 7\nGain\t3\n\n{}{units}\n{}", joined(names, "\t"), joined(rows, "\t"))
                .into(),
        ),
        ("comments", format!("# today\n{}", csv.replacen('\n', "\n# note\n\n", 40)).into()),
        ("trailing", (csv.replace("nan", "").replace('\n', ",,\n") + ",,,\n,,,\n").into()),
        ("dates", dated.collect::<String>().replace("nan", "NA").into()),
        ("no header", joined(&clean[1..], ",").into()),
        (
            "one name",
            format!("{}\n{}", vec!["V"; clean[0].len()].join(","), joined(&clean[1..], ",")).into(),
        ),
        ("named rows", joined(&turned(whole), ",").into()),
        ("bare rows", joined(&turned(&clean[1..]), " ").into()),
    ];
    for (form, bytes) in forms {
        assert_twins(form, &Recording::of_bytes(bytes).analyze(&FLAGS[7..]), &expected);
    }

    let (input, states) = (columns(clean, 0..1), columns(clean, 1..clean[0].len()));
    let commas = |grid: &[Vec<String>]| joined(grid, ";").replace('.', ",");
    for (form, a, b) in [
        ("two files", joined(&states, ","), joined(&input, ",")),
        ("two bare files", joined(&input[1..], ","), joined(&states[1..], " ")),
        (
            "two files of rows",
            joined(&turned(&input[1..]), ","),
            joined(&turned(&states[1..]), ","),
        ),
        ("two files with commas", commas(&input[1..]), commas(&states)),
    ] {
        assert_twins(form, &analyze("", &[("a.csv", &a), ("b.csv", &b)]), &expected);
    }
}
