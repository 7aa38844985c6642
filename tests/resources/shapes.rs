//! Arrays of other shapes than a matrix, and HDF5 in its many layouts. `tests/data/shapes.py` writes them.

use crate::binary::{listing, written};
use crate::common::*;
use capacity_lab::{Join, Reading};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub fn folder() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| written("shapes.py", "shapes", None))
}

fn analyze(name: &str, flags: &str) -> Report {
    Recording::at(folder().join(name)).analyze(&format!("--search 1:5,2:2 {flags}"))
}

pub fn every_layout_of_hdf5_gives_the_numbers_that_were_written() {
    let mut reading = Reading::default();
    reading.join = Some(Join::Trials);
    // A lone series is no recording, so it comes twice.
    let values = |path: &Path| -> Vec<Vec<f64>> {
        let beside = || {
            let mut reading = Reading::default();
            reading.join = Some(Join::Start);
            capacity_lab::read(&[path, path], &reading)
        };
        let data = capacity_lab::read(&[path], &reading).or_else(|_| beside());
        data.unwrap_or_else(|error| panic!("{error}"))
            .columns()
            .map(|column| column.1.to_vec())
            .collect()
    };
    let files = listing(folder());
    let layouts: Vec<_> = files
        .iter()
        .filter(|(name, _)| name.starts_with("layout-") && name.ends_with(".h5"))
        .collect();
    assert_eq!(layouts.len(), 81);
    for (name, path) in layouts {
        assert!(values(path) == values(&path.with_extension("npy")), "{name}");
    }
}

pub fn records_and_frames_of_pandas_keep_their_fields_and_names() {
    for (file, names) in [
        ("records.npy", &["I_µA", "probe.X_1", "probe.X_2"][..]),
        ("records.h5", &["I_µA", "probe.X_1", "probe.X_2"]),
        ("volts.h5", &["i"]),
        ("fixed.h5", &["Δa", "b", "c"]),
        ("table.h5", &["Δa", "b", "c"]),
        ("series.h5", &["0", "1", "2"]),
        ("levels.h5", &["left a", "right a", "right b"]),
        ("levels-table.h5", &["left a", "right a", "right b"]),
        ("levels.xlsx", &["left a", "right a", "right b"]),
        ("dates.h5", &["a"]),
        ("dates-index.h5", &["a"]),
        ("categories.h5", &["a"]),
        ("padded.csv.gz", &["a"]),
    ] {
        let report = analyze(file, "");
        assert_eq!(report.list("states"), names, "{file}");
        near(report.degree(1), names.len() as f64, 1e-4);
        let is_noted = ["records.npy", "records.h5", "fixed.h5", "table.h5"].contains(&file);
        assert_eq!(
            report.0["warnings"].to_string().contains("holds no numbers"),
            is_noted,
            "{file}"
        );
    }
}

pub fn a_third_side_counts_repeats_trials_or_pixels() {
    for file in ["repeats.npz", "repeats-copied.npz", "repeats-whole.npy", "repeats-last.mat"] {
        let report = analyze(file, "");
        assert_eq!(
            (report.number("rank"), report.0["ceiling"]["repeats"].as_u64()),
            (3.0, Some(4)),
            "{file}"
        );
        near(report.total(), 3.0 * 0.75, 0.06);
    }
    assert_eq!(analyze("repeats-last.mat", "--join start").number("rank"), 12.0);
    for (file, trials, states) in [
        ("trials.npz", 5.0, 3),
        ("frames.npz", 1.0, 36),
        ("frames-large.npz", 1.0, 400),
        ("frames-last.mat", 1.0, 30),
    ] {
        let report = analyze(file, "");
        assert_eq!(
            (report.number("trials"), report.list("states").len()),
            (trials, states),
            "{file}"
        );
        near(report.total(), 3.0, 1e-4);
        assert_eq!(report.codes().contains(&"pixels-binned"), states == 400);
    }
}

pub fn complex_arrays_give_both_parts_or_the_intensity() {
    let parts = analyze("complex.npz", "").total();
    for file in ["complex.npz", "complex.mat", "complex.h5", "complex.txt"] {
        let both = analyze(file, "");
        assert_eq!(both.list("states"), ["E_1 re", "E_1 im"], "{file}");
        near(both.total(), parts, 1e-4);
        near(analyze(file, "--complex intensity").term(&[(2, 1)]), 1.0, 1e-4);
    }
}

pub fn spikes_in_cells_are_units() {
    for file in ["cells.mat", "cells73.mat"] {
        let files = [file, "stimuli.csv"].map(|name| Recording::at(folder().join(name)));
        let report = together(&files, "--search 1:3");
        assert_eq!(report.list("states"), ["spikes{1}", "spikes{2}"]);
        near(report.term(&[(1, 1)]), 1.0, 1e-4);
    }
}

/// scipy ships a file that MATLAB 7.4 wrote, with nine angles from 0 to 2π.
pub fn an_old_file_from_matlab_itself_is_read() {
    let mut python = std::process::Command::new(crate::PYTHON);
    let found = success(
        python.args(["-c", "import scipy.io.matlab as m; print(m.__path__[0])"]).output().unwrap(),
    );
    let path = Path::new(str::from_utf8(&found).unwrap().trim())
        .join("tests/data/testhdf5_7.4_GLNX86.mat");
    let data = capacity_lab::read(&[&path, &path], &Reading::default()).unwrap();
    let angles = data.columns().next().unwrap().1;
    assert_eq!(angles.len(), 9);
    (0..)
        .zip(angles)
        .for_each(|(k, &angle)| near(angle, f64::from(k) * std::f64::consts::FRAC_PI_4, 1e-12));
}
