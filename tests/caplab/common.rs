//! Runs the real `caplab` on files, as a user would.
#![allow(dead_code, reason = "each of the two test programs uses a part")]

use rand::{RngExt, SeedableRng};
pub use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::Value;
use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::NamedTempFile;

/// A file and some flags in, a report or a refusal out.
pub struct Recording {
    pub path: PathBuf,
    _file: Option<NamedTempFile>,
}

pub struct Report(pub Value);

pub fn caplab(words: &str, files: &[&Path]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_caplab"));
    command.args(words.split_whitespace()).args(files).output().unwrap()
}

/// The message of a run that must end as bad input.
#[track_caller]
pub fn refusal(output: Output) -> String {
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{message}");
    message
}

#[track_caller]
pub fn success(output: Output) -> Vec<u8> {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

impl Recording {
    pub fn of_bytes(bytes: impl AsRef<[u8]>) -> Self {
        // Digits or capitals would cut a random name into words, and one such as `u` means something.
        let is_one_word = |file: &NamedTempFile| {
            !file
                .path()
                .file_name()
                .unwrap()
                .to_string_lossy()
                .contains(|c: char| c.is_ascii_digit() || c.is_ascii_uppercase())
        };
        let mut files = std::iter::repeat_with(|| NamedTempFile::with_suffix(".csv").unwrap());
        let file = files.find(is_one_word).unwrap();
        std::fs::write(&file, bytes).unwrap();
        Self { path: file.path().to_owned(), _file: Some(file) }
    }

    pub fn of_columns<S: AsRef<str>>(columns: &[(S, Vec<f64>)]) -> Self {
        let mut text = columns.iter().map(|column| column.0.as_ref()).collect::<Vec<_>>().join(",");
        for row in 0..columns[0].1.len() {
            for (index, column) in columns.iter().enumerate() {
                write!(text, "{}{:?}", if index == 0 { '\n' } else { ',' }, column.1[row]).unwrap();
            }
        }
        Self::of_bytes(text)
    }

    /// The columns `input`, `x1`, `x2`, …
    pub fn of(input: &[f64], states: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let states = states
            .into_iter()
            .enumerate()
            .map(|(index, values)| (format!("x{}", index + 1), values));
        Self::of_columns(
            &[("input".to_owned(), input.to_vec())].into_iter().chain(states).collect::<Vec<_>>(),
        )
    }

    pub fn simulated(words: &str) -> Self {
        Self::of_bytes(success(caplab(&format!("simulate {words}"), &[])))
    }

    pub fn at(path: PathBuf) -> Self {
        Self { path, _file: None }
    }

    pub fn run(&self, flags: &str) -> Output {
        caplab(&format!("analyze {flags}"), &[&self.path])
    }

    #[track_caller]
    pub fn analyze(&self, flags: &str) -> Report {
        Report::of(self.run(&format!("--json {flags}")))
    }

    #[track_caller]
    pub fn refuse(&self, flags: &str) -> String {
        refusal(self.run(flags))
    }
}

/// Several files in one analysis.
#[track_caller]
pub fn together(files: &[Recording], flags: &str) -> Report {
    let paths: Vec<_> = files.iter().map(|file| file.path.as_path()).collect();
    Report::of(caplab(&format!("analyze --json {flags}"), &paths))
}

impl Report {
    pub fn ceiling(&self) -> f64 {
        self.0["ceiling"]["total"].as_f64().unwrap()
    }

    #[track_caller]
    pub fn of(output: Output) -> Self {
        Self(serde_json::from_slice(&success(output)).unwrap())
    }

    pub fn number(&self, field: &str) -> f64 {
        self.0[field].as_f64().unwrap()
    }

    pub fn list(&self, field: &str) -> &[Value] {
        self.0[field].as_array().unwrap()
    }

    pub fn total(&self) -> f64 {
        self.number("total")
    }

    pub fn degree(&self, degree: u64) -> f64 {
        self.list("by_degree").iter().find(|share| share["degree"] == degree).map_or(0.0, capacity)
    }

    /// The capacity of these (degree, delay) factors, at all frequencies.
    pub fn term(&self, wanted: &[(u64, u64)]) -> f64 {
        self.list("terms").iter().filter(|term| factors(term) == wanted).map(capacity).sum()
    }

    pub fn codes(&self) -> Vec<&str> {
        self.list("warnings").iter().map(|warning| warning["code"].as_str().unwrap()).collect()
    }

    /// The cure of a warning, as flags.
    #[track_caller]
    pub fn cure(&self, code: &str) -> String {
        let warning = self.list("warnings").iter().find(|warning| warning["code"] == code);
        let settings = &warning.unwrap_or_else(|| panic!("no {code} in {:?}", self.codes()))["cure"]
            ["settings"];
        let flags = settings.as_object().unwrap().iter().map(|(name, value)| {
            let value = value.to_string().replace(['"', '[', ']'], "");
            format!("--{} {}", name.replace('_', "-"), value.replace("true", ""))
        });
        flags.collect::<Vec<_>>().join(" ")
    }
}

pub fn capacity(entry: &Value) -> f64 {
    entry["capacity"].as_f64().unwrap()
}

pub fn factors(term: &Value) -> Vec<(u64, u64)> {
    let pair =
        |factor: &Value| (factor["degree"].as_u64().unwrap(), factor["delay"].as_u64().unwrap());
    term["factors"].as_array().unwrap().iter().map(pair).collect()
}

pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// Uniform on [−1, 1].
pub fn uniform(count: usize, seed: u64) -> Vec<f64> {
    let mut random = random(seed);
    (0..count).map(|_| random.random_range(-1.0..1.0)).collect()
}

pub fn normal(count: usize, seed: u64) -> Vec<f64> {
    random(seed).sample_iter(rand_distr::StandardNormal).take(count).collect()
}

/// Zero before the series starts.
pub fn delayed(series: &[f64], delay: usize) -> Vec<f64> {
    [&vec![0.0; delay], &series[..series.len() - delay]].concat()
}

pub fn combined(a: &[f64], b: &[f64], join: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    a.iter().zip(b).map(|(&a, &b)| join(a, b)).collect()
}

/// y[t] = weight·y[t − 1] + series[t].
pub fn filtered(series: &[f64], weight: f64) -> Vec<f64> {
    let step = |y: &mut f64, x: &f64| {
        *y = weight * *y + x;
        Some(*y)
    };
    series.iter().scan(0.0, step).collect()
}

#[track_caller]
pub fn near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}

/// A random network with `nodes` states, each of which passes through `shape` and keeps so much of its last value.
pub struct Network {
    pub nodes: usize,
    pub gain: f64,
    pub kept: f64,
    pub shape: fn(f64) -> f64,
    pub seed: u64,
}

impl Network {
    pub fn tanh(nodes: usize, seed: u64) -> Self {
        Self { nodes, gain: 0.5, kept: 0.0, shape: f64::tanh, seed }
    }

    /// The states at each step.
    pub fn run(&self, input: &[f64]) -> Vec<Vec<f64>> {
        let Self { nodes, gain, kept, shape, seed } = *self;
        let (weights, mask) = (normal(nodes * nodes, seed), uniform(2 * nodes, seed + 1));
        // No row's squares add up to more than this, which keeps a linear network stable too.
        let norm = |row: &[f64]| {
            row.iter().map(|w| w * w).sum::<f64>().sqrt() / if nodes < 6 { 0.55 } else { 0.7 }
        };
        let step = |x: &mut Vec<f64>, u: &f64| {
            let next = weights.chunks(nodes).enumerate().map(|(i, row)| {
                let past = row.iter().zip(&*x).map(|(w, x)| w * x).sum::<f64>() / norm(row);
                kept * x[i]
                    + (1.0 - kept) * shape(past + gain * mask[i] * u + 0.3 * mask[nodes + i])
            });
            *x = next.collect();
            Some(x.clone())
        };
        input.iter().scan(vec![0.0; nodes], step).collect()
    }
}

/// Rows as columns.
pub fn turned(rows: &[Vec<f64>]) -> Vec<Vec<f64>> {
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}
