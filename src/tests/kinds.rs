//! The study of the whole capacity on many kinds of device. `npm run study` runs it in full and prints the
//! tables of `docs/noise.md`.

use super::analyzed;
use super::devices::truth::Truth;
use super::devices::{Device, Kind, TUNED, UNSEEN};
use super::rates::{assert_rate, share};
use crate::numeric::stats::{mean, median};
use crate::report::{Cause, Report};
use crate::settings::Settings;
use crate::systems::drive;
use rayon::prelude::*;

const STEPS: usize = 3000;

/// One recording, held against the truth. Sizes are shares of the rank.
struct Tried {
    /// Whether the ranges of the whole capacity, and of degrees 1 to 3, cover it.
    covers: Vec<bool>,
    error: f64,
    width: f64,
    blames_noise: bool,
}

fn compared(report: &Report, truth: &Truth) -> Tried {
    let (whole, rank) = (report.whole.unwrap(), report.rank as f64);
    let of_degree = |degree| report.by_degree.iter().find(|share| share.degree == degree).unwrap();
    let ranges = (1..=3).map(|degree| of_degree(degree).whole.unwrap().interval);
    let truths = [truth.whole].into_iter().chain(truth.degrees.iter().copied());
    let pairs = [whole.interval].into_iter().chain(ranges).zip(truths);
    Tried {
        covers: pairs
            .map(|([low, high], truth)| (low - 1e-4..=high + 1e-4).contains(&truth.max(0.0)))
            .collect(),
        error: (whole.total - truth.whole).abs() / rank,
        width: (whole.interval[1] - whole.interval[0]) / rank,
        blames_noise: report.taken_by(Cause::Noise) > truth.noise + 0.03 * rank,
    }
}

/// So many `recordings` of one device.
fn try_device(
    kind: Kind,
    seed: u32,
    recordings: u32,
    long: usize,
    with_degrees: bool,
) -> Vec<Tried> {
    let device = Device::new(kind, seed);
    let truth =
        device.truth(if kind.0.starts_with("wide") { long / 2 } else { long }, with_degrees);
    let recording = |number: u32| {
        let seed = seed + 1000 * number;
        let data = device.record(&[device.law.draw(STEPS, seed)], seed);
        compared(&analyzed(&data, &Settings::default()).report, &truth)
    };
    (0..recordings).map(recording).collect()
}

fn hits(runs: &[&Tried], range: usize) -> Vec<bool> {
    runs.iter().map(|run| run.covers[range]).collect()
}

fn mean_error(runs: &[&Tried]) -> f64 {
    mean(&runs.iter().map(|run| run.error).collect::<Vec<_>>())
}

fn blames(runs: &[&Tried]) -> Vec<bool> {
    runs.iter().map(|run| run.blames_noise).collect()
}

fn print_row(name: &str, runs: &[&Tried]) {
    let covers = (0..4).map(|range| format!("{:.0}%", 100.0 * share(&hits(runs, range))));
    println!(
        "| {name} | {} | {:.1}% | {:.1}% | {:.0}% |",
        covers.collect::<Vec<_>>().join(" | "),
        100.0 * mean_error(runs),
        100.0 * median(runs.iter().map(|run| run.width).collect()).unwrap(),
        100.0 * share(&blames(runs))
    );
}

/// The largest error of the odd and the even capacity, as a share of the rank.
fn paired_error(kind: Kind, seed: u32, long: usize) -> f64 {
    let device = Device::new(kind, seed);
    let inputs = drive::trials(device.law, device.law.draw(STEPS, seed), 1, true, seed).unwrap();
    let (report, truth) = (
        analyzed(&device.record(&inputs, seed), &Settings::default()).report,
        device.truth(long, false),
    );
    let paired = report.paired.unwrap();
    let errors = [paired.odd - truth.odd, paired.even - (truth.whole - truth.odd)];
    errors[0].abs().max(errors[1].abs()) / report.rank as f64
}

/// Thresholds, and two kinds of hysteresis.
const SHARP: [Kind; 3] = [TUNED[2], TUNED[6], UNSEEN[4]];

#[test]
fn a_small_study_of_every_kind_covers_the_whole_capacity_and_spares_noise() {
    let kinds = [TUNED, UNSEEN].concat().into_par_iter().zip(50..78);
    let runs: Vec<_> =
        kinds.flat_map(|(kind, seed)| try_device(kind, seed, 1, 40_000, false)).collect();
    let runs: Vec<_> = runs.iter().collect();
    assert_rate(&hits(&runs, 0), [0.9, 1.0]);
    assert_rate(&blames(&runs), [0.0, 0.05]);
    assert!(mean_error(&runs) < 0.09, "{}", mean_error(&runs));
}

#[test]
fn a_paired_drive_measures_each_parity_behind_thresholds_and_hysteresis() {
    for (kind, seed) in SHARP.into_iter().zip(60..) {
        let error = paired_error(kind, seed, 40_000);
        assert!(error < 0.04, "{}: {error}", kind.0);
    }
}

#[test]
#[ignore = "takes minutes: npm run study"]
fn the_full_study() {
    // The factors were chosen on the seeds below 300.
    let seeds = 300..310;
    println!(
        "| Kind | Whole | Degree 1 | Degree 2 | Degree 3 | Error | Width | Noise overblamed |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let halves = [("All unseen", UNSEEN), ("All tuned on", TUNED)].map(|(title, kinds)| {
        let of_kind = |kind: Kind| {
            let devices = seeds.clone().into_par_iter();
            let runs: Vec<_> =
                devices.flat_map(|seed| try_device(kind, seed, 3, 131_000, true)).collect();
            print_row(kind.0, &runs.iter().collect::<Vec<_>>());
            runs
        };
        let runs: Vec<Tried> = kinds.into_iter().flat_map(of_kind).collect();
        print_row(title, &runs.iter().collect::<Vec<_>>());
        runs
    });
    println!("\n| Paired drive | Mean error | Largest |\n|---|---|---|");
    let largest = SHARP.map(|kind| {
        let errors: Vec<_> =
            seeds.clone().into_par_iter().map(|seed| paired_error(kind, seed, 131_000)).collect();
        let largest = errors.iter().copied().fold(0.0, f64::max);
        println!("| {} | {:.1}% | {:.1}% |", kind.0, 100.0 * mean(&errors), 100.0 * largest);
        largest
    });

    let unseen: Vec<_> = halves[0].iter().collect();
    assert!((0..4).all(|range| share(&hits(&unseen, range)) >= 0.9));
    assert!(mean_error(&unseen) < 0.05 && share(&blames(&unseen)) <= 0.05);
    assert!(largest.iter().all(|&error| error < 0.03));
}
