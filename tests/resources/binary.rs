//! Binary forms of a recording give the result of its clean twin. `tests/data/forms.py` writes them.

use crate::common::*;
use crate::twins::*;
use rand::{RngExt, seq::IndexedRandom};
use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{OnceLock, mpsc};
use std::time::Duration;

pub fn written(script: &str, name: &str, table: Option<&Path>) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("forms").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    let mut command = Command::new(crate::PYTHON);
    success(
        command
            .arg(Path::new("tests/data").join(script))
            .args(table)
            .arg(&folder)
            .output()
            .unwrap(),
    );
    folder
}

fn rarities() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| written("forms.py", "rarities", None))
}

pub fn listing(folder: &Path) -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let mut files: Vec<_> =
        entries.map(|e| (e.file_name().into_string().unwrap(), e.path())).collect();
    files.sort();
    files
}

pub fn check_binary(name: &str, clean: &Grid) {
    let clean = Recording::of_bytes(joined(clean, ","));
    let folder = written("forms.py", name, Some(&clean.path));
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

pub fn binary_forms_of_a_simulation_give_the_clean_result() {
    check_binary("simulation", &simulated(700));
}

pub fn every_type_of_number_keeps_its_value() {
    let folder = rarities();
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

pub fn arrays_and_sheets_are_joined_as_they_belong_or_as_the_user_says() {
    let folder = rarities();
    let run = |name: &str, flags: &str| {
        caplab(&format!("analyze {FLAGS} {flags}"), &[&folder.join(name)])
    };
    for (name, flags, trials, states) in [
        ("trials.mat", "", 2.0, 2),
        ("trials.xlsx", "", 2.0, 2),
        ("trials.xlsx", "--arrays B", 1.0, 2),
        ("halves.npz", "", 2.0, 2),
        ("camel.npz", "", 2.0, 2),
        ("noted.zip", "", 1.0, 2),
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
            "no array or sheet “Z”. Choose among u, X and X_noisy (--arrays)",
        ),
        ("error.xlsx", "", "In “Data”: Line 152, column “a”: “#DIV/0!”"),
        ("objects.npy", "", "dtype=float"),
        ("tesseract.npy", "", "3 × 100 × 4 × 2, which is more dimensions than are supported"),
        ("virtual.h5", "", "a virtual dataset that is not supported"),
        ("blosc.h5", "", "a compression (filter id 32001) that is not supported"),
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
pub fn no_damaged_file_makes_the_command_panic_or_hang() {
    let folder = rarities();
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
    let others = [
        "layout-1.h5",
        "layout-2.h5",
        "layout-6.h5",
        "records.h5",
        "records.npy",
        "fixed.h5",
        "table.h5",
        "repeats-last.mat",
        "complex.mat",
        "complex.txt",
        "cells73.mat",
    ];
    let paths = names.iter().map(|name| folder.join(name));
    let paths: Vec<_> =
        paths.chain(others.iter().map(|name| crate::shapes::folder().join(name))).collect();
    let (runs, mut tables) =
        (std::env::var("FUZZ_RUNS").map_or(900, |runs| runs.parse().unwrap()), 0);
    for (seed, path) in (0..runs).zip(paths.iter().cycle()) {
        let file = Recording::of_bytes(damaged(fs::read(path).unwrap(), &mut random(seed)));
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
        assert!(is_refusal, "{path:?}, seed {seed}: {message}");
        tables += u64::from(message.contains("no column “absent”"));
    }
    assert!((runs / 10..runs / 10 * 9).contains(&tables), "{tables} of {runs} could be read");
}
