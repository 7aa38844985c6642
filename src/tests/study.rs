//! The study of the ceiling and of comparisons. `npm run study` runs it in full and prints the tables of `docs/noise.md`.

use super::analyzed;
use super::devices::{Device, TUNED, gaussian, log_uniform};
use super::rates::{assert_rate, percent, share};
use crate::data::Data;
use crate::numeric::random::{Purpose, stream};
use crate::numeric::stats::median;
use crate::report::{Report, compare};
use crate::settings::Settings;
use rand::RngExt;
use rayon::prelude::*;

/// The first kinds of device are networks, which forget their start.
const NETWORKS: usize = 4;

struct Tried {
    kind: usize,
    truth: f64,
    /// One recording of any length, and another of 2,000 steps.
    single: [Report; 2],
    /// Two repeats of 2,000 steps, on two inputs.
    paired: [Report; 2],
}

fn try_device(seed: u32, long: usize, longest: f64) -> Tried {
    let kind = seed as usize % NETWORKS;
    let device = Device::new(TUNED[kind], seed / NETWORKS as u32 + 200 * kind as u32);
    let steps = log_uniform(&mut stream(seed, Purpose::Input), 1000.0, longest) as usize;
    let report = |number: u32, steps, runs| {
        let (seed, settings) = (4 * seed + number, Settings::default());
        analyzed(&device.record(&vec![device.law.draw(steps, seed); runs], seed), &settings).report
    };
    Tried {
        kind,
        truth: device.truth(long, false).whole,
        single: [report(0, steps, 1), report(1, 2000, 1)],
        paired: [report(2, 2000, 2), report(3, 2000, 2)],
    }
}

/// The truth is itself a little uncertain, by rounding if by nothing else.
fn covers([low, high]: [f64; 2], truth: f64) -> bool {
    (low - 1e-4..=high + 1e-4).contains(&truth)
}

/// The coverage of the ceiling and of the projection, and the rate of resolved totals that are too high;
/// then the medians of the ceiling's error, the projection's error and its width, as shares of the rank.
fn measures(devices: &[&Tried]) -> ([Vec<bool>; 3], [f64; 3]) {
    let each = devices.iter().map(|Tried { truth, single: [one, _], paired: [two, _], .. }| {
        let (ceiling, projected) = (two.ceiling.as_ref().unwrap(), one.projected.as_ref().unwrap());
        let is_above = one.total_interval.unwrap()[0] > truth + 1e-4;
        let sizes = [
            ceiling.total - truth,
            projected.total - truth,
            projected.interval[1] - projected.interval[0],
        ];
        let hits = [covers(ceiling.interval, *truth), covers(projected.interval, *truth), is_above];
        (hits, sizes.map(|size| size.abs() / one.rank as f64))
    });
    let each: Vec<_> = each.collect();
    (
        [0, 1, 2].map(|i| each.iter().map(|device| device.0[i]).collect()),
        [0, 1, 2].map(|i| median(each.iter().map(|device| device.1[i]).collect()).unwrap()),
    )
}

/// The sign of the difference that a comparison claims, or 0.
fn claim(pinned: &Report, present: &Report) -> f64 {
    let sentence = compare::sentence([pinned, present]);
    f64::from(sentence.contains("more, which is beyond"))
        - f64::from(sentence.contains("less, which is beyond"))
}

/// Returns the rates that have targets, for a large study to hold exactly.
fn dense_devices(count: u32, long: usize, longest: f64) -> [f64; 3] {
    let devices: Vec<_> =
        (0..count).into_par_iter().map(|seed| try_device(seed, long, longest)).collect();
    println!(
        "| Devices | Ceiling covers | Its error | Projection covers | Its error | Its width | Resolved too high |\n\
         |---|---|---|---|---|---|---|"
    );
    let row = |name: &str, chosen: &dyn Fn(&&Tried) -> bool| {
        let (hits, sizes) = measures(&devices.iter().filter(chosen).collect::<Vec<_>>());
        let [ceiling, projection, above] =
            [0, 1, 2].map(|i| format!("{:.1}%", 100.0 * share(&hits[i])));
        let [a, b, width] = sizes.map(|size| format!("{:.2}%", 100.0 * size));
        println!(
            "| {} {name} | {ceiling} | {a} | {projection} | {b} | {width} | {above} |",
            hits[0].len()
        );
        (hits, sizes)
    };
    (0..NETWORKS).for_each(|kind| drop(row(TUNED[kind].0, &|device| device.kind == kind)));
    let (hits, [ceiling_error, projected_error, width]) = row("in all", &|_| true);

    let with_itself = |pair: fn(&Tried) -> [&Report; 2]| -> Vec<bool> {
        devices.iter().map(pair).map(|[a, b]| claim(a, b) != 0.0).collect()
    };
    let pairs = (0..devices.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    let pairs = pairs.map(|(i, j)| [&devices[i], &devices[j]]);
    let close = pairs.filter(|[a, b]| (a.truth - b.truth).abs() < 1.0);
    let claims = |report: fn(&Tried) -> &Report| -> Vec<f64> {
        close.clone().map(|[a, b]| claim(report(a), report(b)) * (b.truth - a.truth)).collect()
    };
    let (single, paired) = (claims(|d| &d.single[0]), claims(|d| &d.paired[0]));
    let signed =
        |claims: &[f64], sign: f64| claims.iter().map(|claim| claim * sign > 0.0).collect();
    let differ = |report: &Report| report.warnings.iter().any(|w| w.code == "repeats-differ");
    let errors: [(&str, Vec<bool>); 6] = [
        (
            "A device differs from itself, in two single recordings",
            with_itself(|d| d.single.each_ref()),
        ),
        ("The same, in two pairs of repeats", with_itself(|d| d.paired.each_ref())),
        (
            "The same, in a single recording and a pair",
            with_itself(|d| [&d.single[0], &d.paired[0]]),
        ),
        (
            "The wrong one of two devices within 1 is better, in single recordings",
            signed(&single, -1.0),
        ),
        ("The same, in pairs of repeats", signed(&paired, -1.0)),
        (
            "Repeats differ by more than noise",
            devices.iter().map(|d| differ(&d.paired[0])).collect(),
        ),
    ];
    println!("\n| False claim | Rate |\n|---|---|");
    errors.iter().for_each(|(label, hits)| println!("| {label} | {} |", percent(hits)));
    println!("Of devices within 1, repeats find the better in {}.", percent(&signed(&paired, 1.0)));

    assert!(ceiling_error < 0.01 && projected_error <= 0.015 && width <= 0.1);
    let ceilings = devices.iter().flat_map(|Tried { paired, truth, .. }| {
        paired.iter().map(|report| covers(report.ceiling.as_ref().unwrap().interval, *truth))
    });
    // From the rate in the manual to the nominal one. Only the full study can tell those apart.
    assert_rate(&ceilings.collect::<Vec<_>>(), [0.928, 0.95]);
    assert_rate(&hits[1], [0.93, 1.0]);
    assert_rate(&hits[2], [0.0, 0.025]);
    errors.iter().for_each(|(_, hits)| assert_rate(hits, [0.0, 0.035]));
    assert!(share(&signed(&paired, 1.0)) > 0.4);
    hits.map(|hits| share(&hits))
}

/// The same waveform in every repeat, with nothing of the input in it. A third are analysed as temporal.
fn input_blind_repeats(count: u32) -> f64 {
    let has_terms = |seed: u32| {
        let random = &mut stream(seed, Purpose::Weights);
        let (steps, repeats) =
            (log_uniform(random, 600.0, 4000.0) as usize, random.random_range(2..=8));
        let (memory, noise) = ([0.0, 0.9][seed as usize % 2], log_uniform(random, 0.01, 1.0));
        let input: Vec<f64> = (0..steps).map(|_| random.random_range(-1.0..1.0)).collect();
        let mut states = Vec::new();
        for _ in 0..random.random_range(1..=12) {
            let mut waveform = vec![0.0; steps];
            (1..steps).for_each(|t| waveform[t] = memory * waveform[t - 1] + gaussian(random));
            let runs = waveform.repeat(repeats).into_iter();
            states.push(runs.map(|x| x + noise * gaussian(random)).collect::<Vec<_>>());
        }
        // No trials are marked, so these are loops.
        let data = Data::from_series(&input.repeat(repeats), &states).unwrap();
        let settings =
            Settings { temporal: seed.is_multiple_of(3).then_some(true), ..Settings::default() };
        let report = analyzed(&data, &settings).report;
        assert_eq!(report.ceiling.unwrap().repeats, repeats);
        !report.terms.is_empty()
    };
    let alarms: Vec<bool> = (0..count).into_par_iter().map(has_terms).collect();
    println!("| Input-blind repeats have a term | {} |", percent(&alarms));
    assert_rate(&alarms, [0.0, 0.01]);
    share(&alarms)
}

#[test]
fn a_small_study_of_dense_devices_finds_their_whole_capacity() {
    dense_devices(32, 40_000, 4000.0);
}

#[test]
fn a_small_study_finds_next_to_nothing_in_input_blind_repeats() {
    input_blind_repeats(40);
}

/// These switching networks have terms with heavy tails, and their records count as long.
#[test]
fn the_convergence_plot_of_a_switching_device_shows_what_an_eighth_of_the_record_gives() {
    for seed in [86, 230] {
        let device = Device::new(TUNED[2], seed / NETWORKS as u32 + 400);
        let steps = log_uniform(&mut stream(seed, Purpose::Input), 1000.0, 20_000.0) as usize;
        let input = device.law.draw(steps, 4 * seed);
        let [whole, eighth] = [steps, steps / 8].map(|steps| {
            let data = device.record(&[input[..steps].to_vec()], 4 * seed);
            analyzed(&data, &Settings::default()).report
        });
        let point = whole.convergence.unwrap().points[1].total;
        assert!(
            (point - eighth.total).abs() < 0.05 * whole.rank as f64,
            "{point}, {}",
            eighth.total
        );
    }
}

#[test]
#[ignore = "takes minutes: npm run study"]
fn the_full_study() {
    let [ceiling, projection, above] = dense_devices(400, 150_000, 20_000.0);
    assert!(input_blind_repeats(400) <= 0.02);
    assert!((0.92..=0.98).contains(&ceiling) && projection >= 0.9 && above <= 0.04);
}
