//! The statistical study: estimators and intervals against systems whose capacities are known.
//! `npm run study` runs it in full and prints the table of `docs/method.md`.

use crate::common::*;
use nalgebra::DMatrix;
use rand::RngExt;
use rand_distr::{Distribution, Pareto, StandardNormal, StudentT};
use rayon::prelude::*;
use std::collections::BTreeMap;

const SEARCH: &str = "--search 1:20,2:10,3:6";
const LONGEST: [u64; 3] = [20, 10, 6];

type Factors = Vec<(u64, u64)>;

struct Planted {
    recording: Recording,
    truth: BTreeMap<Factors, f64>,
    noisy: bool,
    flags: &'static str,
}

fn normal(random: &mut Random) -> f64 {
    StandardNormal.sample(random)
}

fn length(random: &mut Random) -> usize {
    (1000.0 * 20f64.powf(random.random())) as usize
}

/// Orthonormal Legendre or Hermite polynomials in closed form.
fn polynomial(gaussian: bool, degree: u64, x: f64) -> f64 {
    match (gaussian, degree) {
        (false, 1) => 3f64.sqrt() * x,
        (false, 2) => 5f64.sqrt() * (1.5 * x * x - 0.5),
        (false, _) => 7f64.sqrt() * (2.5 * x.powi(3) - 1.5 * x),
        (true, 1) => x,
        (true, 2) => (x * x - 1.0) / 2f64.sqrt(),
        (true, _) => (x.powi(3) - 3.0 * x) / 6f64.sqrt(),
    }
}

/// Random mixtures of random terms, whose sizes span a factor of four, plus noise in three of four. With a
/// `widest`, there are from 50 to so many channels, far more than terms, and there is always noise.
fn plant(seed: u64, widest: Option<f64>) -> Planted {
    let mut random = random(seed);
    let (rows, gaussian, noisy) =
        (length(&mut random), seed.is_multiple_of(3), !seed.is_multiple_of(4));
    let wide = widest.map(|widest| (50.0 * (widest / 50.0).powf(random.random())) as usize);
    let rows = wide.map_or(rows, |width| rows.min(6000).max(4 * width));
    let noisy = noisy || wide.is_some();
    let draw = |random: &mut Random| {
        if gaussian { normal(random) } else { random.random_range(-1.0..1.0) }
    };
    let input: Vec<f64> = (0..rows + 20).map(|_| draw(&mut random)).collect();

    let (width, mut terms) = (random.random_range(1..=20), Vec::<Factors>::new());
    let count = random.random_range(width + 1..=3 * width + 2);
    while terms.len() < count {
        let (degree, mut powers) = (random.random_range(1..=3), BTreeMap::new());
        (0..degree).for_each(|_| {
            *powers.entry(random.random_range(0..=LONGEST[degree - 1])).or_insert(0) += 1
        });
        let term = powers.into_iter().map(|(delay, degree)| (degree, delay)).collect();
        if !terms.contains(&term) {
            terms.push(term);
        }
    }
    let width = wide.unwrap_or(width);
    let size = wide.map_or(1.0 / count as f64, |width| 1.0 / width as f64).sqrt();
    let mut a = DMatrix::from_fn(count, width, |_, _| size * normal(&mut random));
    a.row_iter_mut().for_each(|mut row| row *= 2f64.powf(random.random_range(-1.0..1.0)));
    let z = DMatrix::from_fn(rows, count, |t, i| {
        terms[i]
            .iter()
            .map(|&(degree, delay)| polynomial(gaussian, degree, input[t + 20 - delay as usize]))
            .product()
    });

    // The noise is white, coloured, or heavy-tailed, always with variance `level`².
    let level = if noisy { random.random_range(0.1..1.2) } else { 0.0 };
    let weight = if seed % 5 == 1 { 0.7f64 } else { 0.0 };
    let signal = z * &a;
    let states = signal.column_iter().map(|signal| {
        let student = StudentT::new(6.0).unwrap();
        let shock = |_| {
            if seed % 5 == 2 {
                student.sample(&mut random) / 1.5f64.sqrt()
            } else {
                normal(&mut random)
            }
        };
        let noise = filtered(&(0..rows).map(shock).collect::<Vec<_>>(), weight);
        combined(signal.as_slice(), &noise, |x, e| x + level * (1.0 - weight * weight).sqrt() * e)
    });
    let recording = Recording::of(&input[20..], states);
    let covariance = a.transpose() * &a + DMatrix::identity(width, width) * level * level;
    let capacities = (&a * covariance.try_inverse().unwrap() * a.transpose()).diagonal();
    let truth = terms.into_iter().zip(capacities.iter().copied()).collect();
    Planted { recording, truth, noisy, flags: if seed % 7 < 3 { "" } else { SEARCH } }
}

/// Hits and tries.
#[derive(Default, Clone, Copy)]
struct Rate(usize, usize);

impl Rate {
    fn add(&mut self, hit: bool) {
        *self = Self(self.0 + usize::from(hit), self.1 + 1);
    }

    fn share(self) -> f64 {
        self.0 as f64 / self.1 as f64
    }

    /// Whether it is no further from the `nominal` rate than chance explains once in a hundred. Tries
    /// from one system are not independent, so only so many `systems` count.
    fn agrees_with(self, nominal: f64, systems: usize) -> bool {
        let error = (nominal * (1.0 - nominal) / systems as f64).sqrt();
        (self.share() - nominal).abs() <= 2.58 * error + 0.5 / systems as f64
    }

    fn print(self, label: &str) {
        println!("| {label} | {:.1}% of {} |", 100.0 * self.share(), self.1);
    }
}

fn covers(interval: &serde_json::Value, truth: f64) -> bool {
    (numbers(interval)[0]..=numbers(interval)[1]).contains(&truth)
}

fn summed_error(report: &Report, truth: &BTreeMap<Factors, f64>) -> f64 {
    let mut errors = truth.clone();
    report
        .list("terms")
        .iter()
        .for_each(|term| *errors.entry(factors(term)).or_default() -= capacity(term));
    errors.values().map(|error| error.abs()).sum()
}

/// `ratio` bounds the error of `fit` over that of `paper`.
fn planted_systems(count: u64, ratio: f64) {
    let runs = (0..count).into_par_iter().map(|seed| {
        let system = plant(seed, None);
        let [fit, paper] = ["fit", "paper"].map(|method| {
            system.recording.analyze(&format!("{} --threads 1 --method {method}", system.flags))
        });
        (system.truth, system.noisy, system.flags == SEARCH, fit, paper)
    });
    let [mut totals, mut degrees, mut terms, mut excess, mut paper_excess] = [Rate::default(); 5];
    // For each kind of search: the runs, and the errors of the two estimators.
    let mut errors = [[0.0; 3]; 2];
    for (truth, noisy, given, fit, paper) in runs.collect::<Vec<_>>() {
        excess.add(fit.total() > fit.number("rank"));
        paper_excess.add(paper.total() > paper.number("rank"));
        let added = [1.0, summed_error(&fit, &truth), summed_error(&paper, &truth)];
        errors[usize::from(given)].iter_mut().zip(added).for_each(|(sum, added)| *sum += added);
        if !noisy {
            continue;
        }
        totals.add(covers(&fit.0["total_interval"], truth.values().sum()));
        for share in fit.list("by_degree") {
            let planted = truth
                .iter()
                .filter(|(term, _)| share["degree"] == term.iter().map(|f| f.0).sum::<u64>());
            let planted: f64 = planted.map(|term| term.1).sum();
            if planted > 0.0 {
                degrees.add(covers(&share["interval"], planted));
            }
        }
        for term in fit.list("terms") {
            terms.add(covers(&term["interval"], truth.get(&factors(term)).copied().unwrap_or(0.0)));
        }
    }
    totals.print("Noisy systems whose total's interval covers the truth");
    degrees.print("The same, for each planted degree");
    terms.print("The same, for each reported term");
    excess.print("Totals above the rank, `fit`");
    paper_excess.print("Totals above the rank, `paper`");
    for ([runs, fit, paper], search) in errors.into_iter().zip(["automatic", "given"]) {
        let [fit, paper] = [fit / runs, paper / runs];
        println!(
            "| Summed absolute error of a run, {search} search: `fit`, `paper` | {fit:.2}, {paper:.2} |"
        );
        assert!(fit < ratio * paper);
    }
    assert_eq!(excess.0, 0);
    assert!(totals.agrees_with(0.95, totals.1) && degrees.agrees_with(0.95, 2 * totals.1));
    assert!(terms.agrees_with(0.95, 5 * totals.1));
}

/// Returns how often a term's interval covers its truth.
fn wide_systems(count: u64, widest: f64) -> f64 {
    let runs = (0..count).into_par_iter().map(|seed| {
        let system = plant(seed, Some(widest));
        (system.recording.analyze(&format!("{} --threads 1", system.flags)), system.truth)
    });
    let [mut terms, mut wholes] = [Rate::default(); 2];
    for (report, truth) in runs.collect::<Vec<_>>() {
        wholes.add(covers(&report.0["whole"]["interval"], truth.values().sum()));
        for term in report.list("terms") {
            terms.add(covers(&term["interval"], truth.get(&factors(term)).copied().unwrap_or(0.0)));
        }
    }
    terms.print(&format!("Terms whose interval covers the truth, with 50 to {widest} channels"));
    wholes.print("The same, for the whole capacity");
    assert!(terms.agrees_with(0.95, 5 * wholes.1));
    assert!(wholes.share() >= 0.95 || wholes.agrees_with(0.95, wholes.1));
    terms.share()
}

/// Returns the highest rate of false terms among the kinds of state, and the rate over all.
fn unrelated_states(count: u64) -> (f64, f64) {
    let kinds = ["white", "drifting", "heavy-tailed", "heavy-tailed, with Pareto input"];
    let rates = kinds.iter().zip(0..).map(|(label, kind)| {
        let alarms = (0..count).into_par_iter().filter(|&seed| {
            let mut random = random(1_000_000 * (kind + 1) + seed);
            let (rows, width) = (length(&mut random), random.random_range(1..=20));
            let input: Vec<f64> = match kind {
                3 => Pareto::new(1.0, 3.0).unwrap().sample_iter(&mut random).take(rows).collect(),
                _ => uniform(rows, random.random()),
            };
            let states = (0..width).map(|_| match kind {
                0 | 1 => filtered(
                    &(0..rows).map(|_| normal(&mut random)).collect::<Vec<_>>(),
                    kind as f64,
                ),
                _ => StudentT::new(2.0).unwrap().sample_iter(&mut random).take(rows).collect(),
            });
            let flags = if seed.is_multiple_of(2) { "" } else { SEARCH };
            !Recording::of(&input, states)
                .analyze(&format!("{flags} --threads 1"))
                .list("terms")
                .is_empty()
        });
        let rate = Rate(alarms.count(), count as usize);
        rate.print(&format!("Runs with any term, for unrelated states: {label}"));
        rate.share()
    });
    rates
        .fold((0.0, 0.0), |(worst, mean), rate| (rate.max(worst), mean + rate / kinds.len() as f64))
}

#[test]
fn a_small_study_shows_honest_intervals_and_smaller_errors() {
    planted_systems(80, 0.6);
}

#[test]
fn a_small_study_of_wide_systems_shows_honest_intervals() {
    wide_systems(16, 200.0);
}

#[test]
fn a_small_study_finds_next_to_nothing_in_unrelated_states() {
    assert!(unrelated_states(30).1 <= 0.03);
}

#[test]
#[ignore = "takes minutes: npm run study"]
fn the_full_study() {
    println!("| Measure | Result |\n|---|---|");
    planted_systems(800, 0.5);
    assert!((0.92..=0.98).contains(&wide_systems(120, 800.0)));
    // At the level of 1%, chance passes these bounds about once in a hundred.
    let (worst, overall) = unrelated_states(300);
    assert!(worst <= 0.027 && overall <= 0.017);
}
