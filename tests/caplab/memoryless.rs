//! Systems without memory, with capacities planted on several designs of points.

use crate::common::*;

const PRIMES: [usize; 32] = [
    2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97,
    101, 103, 107, 109, 113, 127, 131,
];
/// The degree, the inner coefficients and the first numbers of Sobol's polynomials, after Joe and Kuo.
const SOBOL: [(usize, u32, &[u32]); 7] = [
    (1, 0, &[1]),
    (2, 1, &[1, 3]),
    (3, 1, &[1, 3, 1]),
    (3, 2, &[1, 1, 1]),
    (4, 1, &[1, 1, 3, 3]),
    (4, 4, &[1, 3, 5, 13]),
    (5, 2, &[1, 1, 5, 5, 17]),
];
const POINTS: usize = 8192;

fn halton(input: usize) -> Vec<f64> {
    let base = PRIMES[input];
    let mirrored = |index: usize| {
        let digits = std::iter::successors(Some(index), |rest| Some(rest / base)).take(14);
        (1..)
            .zip(digits)
            .map(|(place, rest)| (rest % base) as f64 / (base as f64).powi(place))
            .sum::<f64>()
    };
    (1..=POINTS).map(|index| 2.0 * mirrored(index) - 1.0).collect()
}

fn sobol(input: usize) -> Vec<f64> {
    let Some(&(degree, inner, first)) = SOBOL.get(input.wrapping_sub(1)) else { return halton(0) };
    let mut m = first.to_vec();
    for k in degree..16 {
        let taps = (1..degree).filter(|j| inner >> (degree - 1 - j) & 1 == 1);
        m.push(taps.fold(m[k - degree] ^ m[k - degree] << degree, |sum, j| sum ^ m[k - j] << j));
    }
    let point = |index: usize| {
        (0..16).filter(|k| index >> k & 1 == 1).fold(0, |sum, k| sum ^ m[k] << (15 - k))
    };
    (1..=POINTS).map(|index| f64::from(point(index)) / 32768.0 - 1.0).collect()
}

fn grid(input: usize, inputs: usize) -> Vec<f64> {
    let side = (POINTS as f64).powf(1.0 / inputs as f64).round() as usize;
    let level = |index: usize| index / side.pow(input as u32) % side;
    (0..side.pow(inputs as u32))
        .map(|index| 2.0 * level(index) as f64 / (side - 1) as f64 - 1.0)
        .collect()
}

fn unit(values: Vec<f64>) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares = values.iter().map(|x| (x - mean).powi(2)).sum::<f64>();
    values.iter().map(|x| (x - mean) * (values.len() as f64 / squares).sqrt()).collect()
}

/// For each of three planted terms, its error and whether its interval covers it.
fn planted(design: &str, inputs: usize, seed: u64) -> [(f64, bool); 3] {
    let points = |input: usize| match design {
        "grid" => grid(input, inputs),
        "sobol" => sobol(input),
        "halton" => halton(input),
        _ => uniform(POINTS, 100 * seed + input as u64),
    };
    let u: Vec<Vec<f64>> = (0..inputs).map(points).collect();
    let (first, last) = (&u[0], &u[inputs - 1]);
    let signals = [
        (first.clone(), 0.9, vec![(0, 1)]),
        (combined(first, last, |a, b| a * b), 0.8, vec![(0, 1), (inputs - 1, 1)]),
        (combined(last, last, |a, b| a * b), 0.7, vec![(inputs - 1, 2)]),
    ];
    let states = (0..).zip(&signals).map(|(at, (signal, share, _))| {
        let noise = normal(first.len(), 100 * seed + 50 + at);
        let mixed = |x: f64, e: f64| x * f64::sqrt(*share) + e * f64::sqrt(1.0 - share);
        (format!("x{at}"), combined(&unit(signal.clone()), &noise, mixed))
    });
    let columns =
        (1..).zip(&u).map(|(at, values)| (format!("u{at}"), values.clone())).chain(states);
    let report = Recording::of_columns(&columns.collect::<Vec<_>>()).analyze("");
    assert_eq!(report.number("samples"), first.len() as f64, "{design} {inputs}");
    assert_eq!(report.codes(), [""; 0], "{design} {inputs}");
    signals.map(|(_, share, wanted)| {
        let is_it = |term: &&serde_json::Value| {
            let factors = term["factors"].as_array().unwrap().iter();
            let factors = factors
                .map(|f| (f["input"].as_u64().unwrap() as usize, f["degree"].as_i64().unwrap()));
            factors.eq(wanted.iter().copied())
        };
        let term =
            report.list("terms").iter().find(is_it).unwrap_or_else(|| panic!("{design} {inputs}"));
        let ends = numbers(&term["interval"]);
        ((capacity(term) - share).abs(), ends[0] <= share && share <= ends[1])
    })
}

const DESIGNS: [(&str, usize); 12] = [
    ("grid", 2),
    ("sobol", 8),
    ("halton", 32),
    ("random", 20),
    ("grid", 3),
    ("grid", 6),
    ("sobol", 2),
    ("sobol", 5),
    ("halton", 2),
    ("halton", 12),
    ("random", 2),
    ("random", 32),
];

/// The largest error, and the share of the intervals that cover.
fn over(designs: &[(&str, usize)], seeds: u64) -> (f64, f64) {
    let runs = (1..).zip(designs.repeat(seeds as usize));
    let all: Vec<_> =
        runs.flat_map(|(seed, (design, inputs))| planted(design, inputs, seed)).collect();
    let covered = all.iter().filter(|one| one.1).count() as f64 / all.len() as f64;
    (all.iter().map(|one| one.0).fold(0.0, f64::max), covered)
}

#[test]
fn every_row_of_a_design_counts_and_planted_capacities_are_found() {
    let (worst, covered) = over(&DESIGNS[..4], 1);
    assert!(worst < 0.02 && covered > 0.7, "{worst} {covered}");
}

#[test]
#[ignore = "a study"]
fn a_study_finds_honest_intervals_on_every_design() {
    let (worst, covered) = over(&DESIGNS, 6);
    println!(
        "Without memory, the largest error is {worst:.4}, and {:.1}% are covered.",
        100.0 * covered
    );
    assert!(worst < 0.02 && covered >= 0.9);
}

#[test]
fn a_swept_input_is_not_taken_for_a_clock() {
    let input: Vec<f64> = (0..500).map(|row| f64::from(row) / 250.0 - 1.0).collect();
    let recording =
        Recording::of(&input, [combined(&input, &input, |a, b| a * b), uniform(500, 1)]);
    near(recording.analyze("--memoryless").degree(2), 1.0, 0.02);
}
