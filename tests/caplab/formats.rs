//! Untidy and binary forms of a recording give the result of its clean twin. The binary files are
//! written by `tests/data/forms.py`.

use crate::common::*;
use rand::{RngExt, seq::IndexedRandom};
use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::{OnceLock, mpsc};
use std::time::Duration;
use tempfile::TempDir;

const FLAGS: &str = "--json --search 1:12,2:4 --washout 50 --threads 1";

/// Runs `forms.py`, if its libraries are installed.
fn written(name: &str, table: Option<&Path>) -> Option<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let python = root.join("target/python/bin/python");
    if !python.exists() {
        // The test runner would hide `eprintln!`.
        let message = "SKIPPED: binary formats need `node scripts/setup.js --browser`\n";
        std::io::stderr().write_all(message.as_bytes()).unwrap();
        return None;
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("forms").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    let mut command = Command::new(python);
    success(
        command.arg(root.join("tests/data/forms.py")).args(table).arg(&folder).output().unwrap(),
    );
    Some(folder)
}

fn rarities() -> Option<&'static Path> {
    static FOLDER: OnceLock<Option<PathBuf>> = OnceLock::new();
    FOLDER.get_or_init(|| written("rarities", None)).as_deref()
}

fn listing(folder: &Path) -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let mut files: Vec<_> =
        entries.map(|e| (e.file_name().into_string().unwrap(), e.path())).collect();
    files.sort();
    files
}

/// Runs `caplab analyze` on files with these names and contents.
fn run(flags: &str, files: &[(&str, &str)]) -> Output {
    let folder = TempDir::new().unwrap();
    let paths: Vec<_> = files.iter().map(|file| folder.path().join(file.0)).collect();
    paths.iter().zip(files).for_each(|(path, file)| fs::write(path, file.1).unwrap());
    caplab(&format!("analyze {flags}"), &paths.iter().map(PathBuf::as_path).collect::<Vec<_>>())
}

fn analyze(flags: &str, files: &[(&str, &str)]) -> Report {
    Report::of(run(&format!("{FLAGS} {flags}"), files))
}

/// The same samples, and the same terms with the same coefficients for every state.
#[track_caller]
fn assert_twins(form: &str, ours: &Report, clean: &Report) {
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

type Grid = Vec<Vec<String>>;

fn grid(text: &str, separator: char) -> Grid {
    text.lines().map(|line| line.trim().split(separator).map(str::to_owned).collect()).collect()
}

fn joined(grid: &[Vec<String>], separator: &str) -> String {
    grid.iter().map(|line| line.join(separator) + "\n").collect()
}

fn columns(grid: &[Vec<String>], wanted: impl Iterator<Item = usize> + Clone) -> Grid {
    grid.iter().map(|line| wanted.clone().map(|at| line[at].clone()).collect()).collect()
}

fn turned(grid: &[Vec<String>]) -> Grid {
    (0..grid[0].len()).map(|at| grid.iter().map(|line| line[at].clone()).collect()).collect()
}

fn simulated(steps: usize) -> Grid {
    let csv = success(caplab(&format!("simulate esn --nodes 6 --bias 0.1 --steps {steps}"), &[]));
    grid(&String::from_utf8(csv).unwrap(), ',')
}

/// The file as it is, and only its input and states.
fn nanowire() -> Option<(Grid, Grid)> {
    let whole = grid(&fs::read_to_string(Recording::shared("nanowire.txt")?.path).unwrap(), ' ');
    let clean = columns(&whole, (1..33).step_by(2).filter(|&at| whole[0][at] != "17_V[V]"));
    Some((whole, clean))
}

fn check_text(whole: &Grid, clean: &Grid) {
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

fn check_binary(name: &str, clean: &Grid) {
    let clean = Recording::of_bytes(joined(clean, ","));
    let Some(folder) = written(name, Some(&clean.path)) else { return };
    let expected = clean.analyze(&FLAGS[7..]);
    let mut forms: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
    for (name, path) in listing(&folder) {
        forms.entry(name.split('+').next().unwrap().to_owned()).or_default().push(path);
    }
    assert!(forms.len() > 20);
    for (form, paths) in &forms {
        let output = caplab(
            &format!("analyze {FLAGS}"),
            &paths.iter().map(PathBuf::as_path).collect::<Vec<_>>(),
        );
        assert_twins(form, &Report::of(output), &expected);
    }
    for form in ["numpy.txt.gz", "rows.npz"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_caplab"));
        command.args(["analyze", "-"]).args(FLAGS.split(' '));
        let output = command.stdin(fs::File::open(folder.join(form)).unwrap()).output().unwrap();
        assert_twins("standard input", &Report::of(output), &expected);
    }
    fs::remove_dir_all(folder).unwrap();
}

#[test]
fn untidy_text_of_a_simulation_gives_the_clean_result() {
    // The longer one has more steps than a table can have columns.
    for steps in [700, 5200] {
        check_text(&simulated(steps), &simulated(steps));
    }
}

#[test]
fn untidy_text_of_the_nanowire_gives_the_clean_result() {
    let Some((whole, clean)) = nanowire() else { return };
    check_text(&whole, &clean);
}

#[test]
fn binary_forms_of_a_simulation_give_the_clean_result() {
    check_binary("simulation", &simulated(700));
}

#[test]
fn binary_forms_of_the_nanowire_give_the_clean_result() {
    let Some((_, clean)) = nanowire() else { return };
    check_binary("nanowire", &clean);
}

#[test]
fn every_type_of_number_keeps_its_value() {
    let Some(folder) = rarities() else { return };
    let files: Vec<_> =
        listing(folder).into_iter().filter(|file| file.0.starts_with("type-")).collect();
    assert!(files.len() > 20);
    let report = |path: &Path| Report::of(caplab(&format!("analyze {FLAGS}"), &[path]));
    let scale = |report: &Report| report.list("input_profiles")[0]["polynomials"]["scale"].as_f64();
    let usual = scale(&report(&folder.join("type-i8.npy"))).unwrap();
    assert!((50.0..65.0).contains(&usual), "whole numbers from −100 to 100 have a deviation of 58");
    for (name, path) in files {
        let report = report(&path);
        assert!((report.term(&[(1, 2)]) - 1.0).abs() < 1e-4, "{name}");
        let is_same = (scale(&report).unwrap() - usual).abs() < 1e-9;
        assert!(is_same || name.contains("bool") || name.contains("text"), "{name}");
    }
}

#[test]
fn arrays_and_sheets_are_joined_as_they_belong_or_as_the_user_says() {
    let Some(folder) = rarities() else { return };
    let run = |name: &str, flags: &str| {
        caplab(&format!("analyze {FLAGS} {flags}"), &[&folder.join(name)])
    };
    for (name, flags, trials, states) in [
        ("trials.mat", "", 2.0, 2),
        ("trials.xlsx", "", 2.0, 2),
        ("trials.xlsx", "--arrays B", 1.0, 2),
        ("gap.xlsx", "", 1.0, 2),
        ("held.npz", "", 1.0, 2),
        ("washed.npz", "--join end", 1.0, 2),
        ("choice.npz", "--arrays u,X", 1.0, 2),
        ("wide.npz", "--states X_1,X_400", 1.0, 2),
    ] {
        let report = Report::of(run(name, flags));
        assert_eq!(
            (report.number("trials"), report.list("states").len()),
            (trials, states),
            "{name}"
        );
        near(report.term(&[(1, 2)]) + report.term(&[(1, 3)]), 2.0, 1e-4);
    }
    let settled = Report::of(run("washed.npz", "--join end"));
    assert_eq!(settled.0["source"]["reading"], serde_json::json!({ "join": "end" }));

    for (name, flags, words) in [
        ("washed.npz", "", "X has 260 rows and u has 300"),
        (
            "choice.npz",
            "--arrays u,Z",
            "no array or sheet “Z”. Choose (--arrays) among u, X and X_noisy",
        ),
        ("error.xlsx", "", "In “Data”: Line 152, column “a”: “#DIV/0!”"),
        ("complex.npy", "", "complex: save its real and imaginary parts"),
        ("objects.npy", "", "dtype=float"),
        ("cube.npy", "", "3 × 100 × 4, not a matrix"),
        ("sparse.mat", "", "X (sparse: save full() of it)"),
        ("v4.mat", "", ".mat (version 5 or later)"),
        ("lying.npy", "", "too short for its 10000000 × 10 numbers"),
        ("vast.h5", "", "limit of 200,000,000 cells"),
        ("bomb.csv.gz", "", "limit of 50,000,000 rows"),
    ] {
        let message = refusal(run(name, flags));
        assert!(message.contains(words), "expected “{words}” in: {message}");
    }
}

fn table(header: &str, rows: impl Iterator<Item = Vec<f64>>) -> String {
    let lines = rows.map(|row| row.iter().map(f64::to_string).collect::<Vec<_>>().join(","));
    [header.to_owned()].into_iter().chain(lines).map(|line| line + "\n").collect()
}

#[test]
fn states_sampled_faster_than_the_input_become_virtual_nodes() {
    // The four samples of each step hold the inputs of 0, 1, 2 and 3 steps before.
    let u = uniform(600, 1);
    let x = |row: usize| u[(row / 4).saturating_sub(row % 4)];
    let input = table("time,input", (0..600).map(|t| vec![0.1 * t as f64, u[t]]));
    let stamped = |rows: std::ops::Range<usize>| {
        table("t [ms],x", rows.map(|row| vec![25.0 * row as f64, x(row)]))
    };
    let bare = table("x", (0..2400).map(|row| vec![x(row)]));
    let delays = |report: &Report| {
        (0..4).map(|delay| report.term(&[(1, delay)]).round()).collect::<Vec<_>>()
    };
    for states in [&bare, &stamped(0..2400), &stamped(41..2390)] {
        let report = analyze("", &[("states.csv", states), ("input.csv", &input)]);
        assert_eq!(report.list("states"), ["x#1", "x#2", "x#3", "x#4"]);
        assert_eq!(delays(&report), [1.0; 4]);
        assert!(!report.codes().contains(&"uneven-time"));
    }
    let files = [("input.csv", &input[..]), ("states.csv", &bare)];
    assert_eq!(delays(&analyze("--stride 2", &files)), [0.0, 1.0, 0.0, 1.0]);
    assert!(refusal(run("--stride 3", &files)).contains("divides the 4 rows"));
}

#[test]
fn pairs_of_input_and_state_files_are_trials() {
    let [u, v] = [1, 2].map(|seed| uniform(400, seed));
    let input = |u: &[f64]| table("drive", u.iter().map(|&u| vec![u]));
    let states =
        |u: &[f64]| table("a,b", (0..400).map(|t| vec![u[(t + 399) % 400], u[(t + 398) % 400]]));
    let files = [("u2", input(&v)), ("X1", states(&u)), ("X2", states(&v)), ("u1", input(&u))];
    let report = analyze("", &files.each_ref().map(|(name, text)| (*name, &text[..])));
    assert_eq!((report.number("trials"), report.number("samples")), (2.0, 700.0));
    near(report.total(), 2.0, 1e-4);
}

#[test]
fn an_input_file_that_could_have_one_column_or_two_is_not_guessed_at() {
    let u: Vec<f64> =
        uniform(400, 6).iter().map(|u| (2.0 + u).floor() + 0.1 + u.abs() / 2.0).collect();
    let input: String = u.iter().map(|u| format!("{u:.4}\n").replace('.', ",")).collect();
    let files =
        [("u", &input[..]), ("x", &table("x", delayed(&u, 1).into_iter().map(|x| vec![x])))];
    assert!(refusal(run("", &files)).contains("(--decimal)"));
    near(analyze("--decimal comma", &files).term(&[(1, 1)]), 1.0, 1e-4);
}

#[test]
fn a_gap_never_shifts_time() {
    let u = uniform(1000, 3);
    let x = delayed(&u, 3);
    let lost = |t: &usize| (500..503).contains(t) || *t == 700;
    let rows = |stamped: bool| {
        (0..1000)
            .map(|t| [0.25 * t as f64, u[t], x[t]][usize::from(!stamped)..].to_vec())
            .collect::<Vec<_>>()
    };
    let emptied = |text: String, blank: &str| -> String {
        let lines = text.lines().enumerate();
        lines
            .map(|(at, line)| format!("{}\n", if lost(&at.wrapping_sub(1)) { blank } else { line }))
            .collect()
    };
    let plain = table("input,x", rows(false).into_iter());
    let expected = analyze("", &[("a", &emptied(plain.clone(), "NA,NA"))]);
    near(expected.term(&[(1, 3)]), 1.0, 1e-5);
    let single =
        |name: &str, values: &[f64]| emptied(table(name, values.iter().map(|&x| vec![x])), "");
    for (form, report) in [
        ("separators", analyze("", &[("a", &emptied(plain, ","))])),
        (
            "lost lines",
            analyze("", &[("a", &emptied(table("time,input,x", rows(true).into_iter()), ""))]),
        ),
        ("blank lines", analyze("", &[("a", &single("input", &u)), ("b", &single("x", &x))])),
    ] {
        assert_twins(form, &report, &expected);
        assert!(report.0["warnings"].to_string().contains("4 rows with missing values"), "{form}");
    }
}

#[test]
fn uneven_time_stamps_are_reported() {
    let u = uniform(400, 4);
    let warnings = |stamp: &dyn Fn(usize) -> String| {
        let rows = (0..400).map(|t| format!("{},{},{}\n", stamp(t), u[t], u[t.saturating_sub(1)]));
        analyze("", &[("a", &format!("time,input,x\n{}", rows.collect::<String>()))]).0["warnings"]
            .to_string()
    };
    assert_eq!(warnings(&|t| format!("{:.3}", t as f64 / 30.0)), "[]");
    let late = warnings(&|t| (t as f64 + if t < 100 { 0.0 } else { 0.6 }).to_string());
    assert!(late.contains("uneven-time") && late.contains("1 row, first at row 101"), "{late}");
    let clock = |minutes: usize| format!("{:02}:{:02}:00", (22 + minutes / 60) % 24, minutes % 60);
    assert_eq!(warnings(&clock), "[]");
    assert!(warnings(&|t| clock(t + t / 300 * 5)).contains("from 60 to 360 s"));
}

#[test]
fn a_close_call_about_the_layout_is_said() {
    let u = uniform(100, 5);
    let channels = (0..40).map(|delay| delayed(&u, delay % 3)).collect::<Vec<_>>();
    let rows = table("", channels.into_iter());
    let report = analyze("--layout rows", &[("a", &rows)]);
    assert_eq!((report.list("inputs")[0].as_str(), report.number("rank")), (Some("row 1"), 3.0));
    let tall = table("", (0..400).map(|t| (0..500).map(|j| uniform(2, t)[j % 2]).collect()));
    assert!(analyze("", &[("a", &tall)]).codes().contains(&"layout-guessed"));
}

/// Damages a file in a few places. In an archive the damage goes inside, behind sound checksums.
fn damaged(mut bytes: Vec<u8>, random: &mut Random) -> Vec<u8> {
    if bytes.starts_with(b"PK") && random.random_bool(0.7) {
        let mut old = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let (mut new, victim) =
            (zip::ZipWriter::new(Cursor::new(Vec::new())), random.random_range(0..old.len()));
        for index in 0..old.len() {
            let (mut member, mut content) = (old.by_index(index).unwrap(), Vec::new());
            member.read_to_end(&mut content).unwrap();
            let stored = zip::write::SimpleFileOptions::default()
                .compression_method(zip::CompressionMethod::Stored);
            new.start_file(member.name().unwrap(), stored).unwrap();
            new.write_all(&if index == victim { damaged(content, random) } else { content })
                .unwrap();
        }
        return new.finish().unwrap().into_inner();
    }
    for _ in 0..random.random_range(1..5) {
        // The structure is mostly at the start.
        let reach = bytes.len().min(*[128, 256, 2048, usize::MAX].choose(random).unwrap());
        let at = random.random_range(0..reach);
        match random.random_range(0..10) {
            0 => bytes.truncate(at + 1),
            1 => drop(bytes.splice(at..at, *b"99999999")),
            2 => bytes.iter_mut().skip(at).take(4).for_each(|byte| *byte = 0xFF),
            3..6 => bytes[at] = *b"\x00\x01\x02\x0E\x7F09(,\"\n".choose(random).unwrap(),
            _ => bytes[at] ^= 1 << random.random_range(0..8),
        }
    }
    bytes
}

/// `FUZZ_RUNS` sets the number of files.
#[test]
fn no_damaged_file_makes_the_command_panic_or_hang() {
    let Some(folder) = rarities() else { return };
    let names = [
        "type-f4.npy",
        "type-i2.npy.gz",
        "type-i4.mat",
        "type-struct.mat",
        "trials.mat",
        "washed.npz",
        "type-bool.npz",
        "gap.xlsx",
        "type-text.xlsx",
        "type-i2.h5",
    ];
    let (runs, mut tables) =
        (std::env::var("FUZZ_RUNS").map_or(500, |runs| runs.parse().unwrap()), 0);
    for (seed, name) in (0..runs).zip(names.iter().cycle()) {
        let file =
            Recording::of_bytes(damaged(fs::read(folder.join(name)).unwrap(), &mut random(seed)));
        // The missing column ends the run as soon as the file is read.
        let mut command = Command::new(env!("CARGO_BIN_EXE_caplab"));
        command.args(["analyze", "--input", "absent"]).arg(&file.path).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut errors, (send, ended)) = (child.stderr.take().unwrap(), mpsc::channel());
        std::thread::spawn(move || send.send(std::io::read_to_string(&mut errors).unwrap()));
        let message = ended.recv_timeout(Duration::from_secs(120)).unwrap_or_else(|_| {
            child.kill().unwrap();
            "a hang".to_owned()
        });
        let is_refusal = child.wait().unwrap().code() == Some(2) && message.starts_with("error: ");
        assert!(is_refusal, "{name}, seed {seed}: {message}");
        tables += u64::from(message.contains("no column “absent”"));
    }
    assert!((runs / 10..runs / 10 * 9).contains(&tables), "{tables} of {runs} could be read");
}
