//! The study of mending: recordings of many kinds of device with random faults, each against its clean twin.
//! `npm run study` runs it in full and prints the table of `docs/faults.md`.

use super::analyzed;
use super::devices::{Device, Kind, Run, States, TUNED, UNSEEN, gaussian, log_uniform};
use super::rates::{assert_rate, share};
use crate::compute::threads::Threads;
use crate::data::Data;
use crate::numeric::random::{Purpose, Random, stream};
use crate::numeric::stats::Spread;
use crate::pipeline::{self, outcome::Outcome};
use crate::recording::prepare::prepare_any;
use crate::settings::Settings;
use rand::RngExt;
use rayon::prelude::*;

const STEPS: usize = 4000;

/// One run as a logger holds it.
#[derive(Clone)]
struct Log {
    time: Vec<f64>,
    input: Vec<f64>,
    states: States,
}

type Fault = (&'static str, fn(&mut Log, &mut Random));

fn somewhere(log: &Log, random: &mut Random) -> usize {
    random.random_range(log.input.len() / 50..log.input.len() * 49 / 50)
}

/// Gives each row the states of another, and cuts the log where they run out.
fn take_states(log: &mut Log, rows: impl Iterator<Item = usize>) {
    let rows: Vec<usize> = rows.take(log.input.len()).collect();
    log.states.iter_mut().for_each(|state| *state = rows.iter().map(|&row| state[row]).collect());
    log.time.truncate(rows.len());
    log.input.truncate(rows.len());
}

fn take_rows(log: &mut Log, rows: &[usize]) {
    for series in log.states.iter_mut().chain([&mut log.time, &mut log.input]) {
        *series = rows.iter().map(|&row| series[row]).collect();
    }
}

/// In the order in which they can befall a recording. The last two need a second run.
const FAULTS: [Fault; 10] = [
    ("glitches", |log, random| {
        for _ in 0..random.random_range(1..12) {
            let (row, channel) = (somewhere(log, random), random.random_range(0..log.states.len()));
            let size =
                Spread::of_slice(&log.states[channel]).map_or(1.0, |spread| spread.deviation);
            log.states[channel][row] +=
                size * log_uniform(random, 10.0, 300.0) * gaussian(random).signum();
        }
    }),
    ("frozen", |log, random| {
        let (row, rows) = (somewhere(log, random), random.random_range(50..STEPS / 4));
        let channels = if random.random_bool(0.7) { log.states.len() } else { 1 };
        for state in &mut log.states[..channels] {
            let (last, end) = (state[row], state.len().min(row + rows));
            state[row..end].fill(last);
        }
    }),
    ("lost rows", |log, random| {
        let (row, lost) = (somewhere(log, random), [1, 1, 1, 2, 7, 50][random.random_range(0..6)]);
        take_states(log, (0..row).chain(row + lost..log.input.len()));
    }),
    ("a doubled row", |log, random| {
        let row = somewhere(log, random);
        take_states(log, (0..=row).chain(row..log.input.len()));
    }),
    ("a late start", |log, random| {
        take_states(log, log_uniform(random, 2.0, 400.0) as usize..log.input.len());
    }),
    ("an early start", |log, random| {
        let (early, rows) = (log_uniform(random, 2.0, 400.0) as usize, log.input.len());
        take_states(log, (rows - early..rows).chain(0..rows));
    }),
    ("rows saved twice", |log, random| {
        let chance = log_uniform(random, 0.001, 0.1);
        let copies = |row| vec![row; 1 + usize::from(random.random_bool(chance))];
        take_rows(log, &(0..log.input.len()).flat_map(copies).collect::<Vec<_>>());
    }),
    ("newest first", |log, _| take_rows(log, &(0..log.input.len()).rev().collect::<Vec<_>>())),
    ("another unit", |log, random| {
        let factor = [1e3, 1e-3, 2.0, 3.7][random.random_range(0..4)];
        log.states.iter_mut().flatten().for_each(|x| *x *= factor);
    }),
    ("a late run", |log, random| {
        let (late, rows) = (random.random_range(1..4), log.input.len());
        take_states(log, std::iter::repeat_n(0, late).chain(0..rows));
    }),
];

fn data(logs: &[Log]) -> Data {
    let joined =
        |series: &dyn Fn(&Log) -> &Vec<f64>| logs.iter().flat_map(series).copied().collect();
    let mut columns = vec![
        ("time".to_owned(), joined(&|log| &log.time)),
        ("input".into(), joined(&|log| &log.input)),
    ];
    columns.extend(
        (0..logs[0].states.len()).map(|at| (format!("v{at}"), joined(&|log| &log.states[at]))),
    );
    let mut data = Data::from_columns(columns).unwrap();
    data.table.joins.extend((logs.len() > 1).then_some(logs[0].input.len()));
    data
}

/// One run, or for every fourth seed two repeats.
fn clean(kind: Kind, seed: u32) -> Vec<Log> {
    let device = Device::new(kind, seed);
    let (time, input) =
        ((0..STEPS).map(|row| row as f64 / 8.0).collect::<Vec<_>>(), device.law.draw(STEPS, seed));
    let log = |n| Log {
        time: time.clone(),
        input: input.clone(),
        states: device.run(&input, &Run { start: n, noise: n }),
    };
    (100 * seed..).take(if seed.is_multiple_of(4) { 2 } else { 1 }).map(log).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Right,
    Flagged,
    SilentlyOff,
}

/// Right is within 3% of the rank of the clean twin. Flagged is refused, or with a warning that the twin lacks,
/// or with a range that holds the twin's figure.
fn fate(kind: Kind, seed: u32) -> Fate {
    let (mut logs, random) = (clean(kind, seed), &mut stream(seed, Purpose::Run(8, 0)));
    let twin = analyzed(&data(&logs), &Settings::default()).report;
    let choices = FAULTS.len() - if logs.len() > 1 { 0 } else { 2 };
    let mut chosen: Vec<usize> =
        (0..random.random_range(1..=3)).map(|_| random.random_range(0..choices)).collect();
    chosen.sort_unstable();
    chosen.dedup_by(|a, b| a == b && FAULTS[*a].0 == "newest first");
    chosen.iter().for_each(|&fault| FAULTS[fault].1(logs.last_mut().unwrap(), random));
    let (workers, faulty, settings) = (Threads::new(1), data(&logs), Settings::default());
    let Ok(Outcome { report, .. }) =
        pollster::block_on(pipeline::run(&workers, &faulty, &settings, &()))
    else {
        return Fate::Flagged;
    };
    let off = (report.whole.unwrap().total - twin.whole.unwrap().total) / twin.rank as f64;
    let is_new = |code: &&String| {
        !code.ends_with("-dropped")
            && *code != "total-still-rising"
            && twin.warnings.iter().all(|old| old.code != **code)
    };
    let warned: Vec<_> =
        report.warnings.iter().map(|warning| &warning.code).filter(is_new).collect();
    if off.abs() <= 0.03 {
        return Fate::Right;
    }
    let faults: Vec<_> = chosen.iter().map(|&fault| FAULTS[fault].0).collect();
    let repairs: Vec<_> = report.repairs.iter().map(|repair| &repair.code).collect();
    println!(
        "{}, seed {seed}, {faults:?}: off by {off:.3} of rank {}, mended {repairs:?}, warned {warned:?}",
        kind.0, twin.rank
    );
    let [low, high] = report.whole.unwrap().interval;
    let is_covered = (low..=high).contains(&twin.whole.unwrap().total);
    if warned.is_empty() && !is_covered { Fate::SilentlyOff } else { Fate::Flagged }
}

/// Whether a clean recording gets a repair, and whether its device is said to have changed.
fn alarms(kind: Kind, seed: u32) -> [bool; 2] {
    let data = data(&clean(kind, seed));
    let prepared = prepare_any(&data.table, &Settings::default(), true).unwrap();
    let doubt = prepared.warnings.iter().find(|warning| warning.code == "device-changed");
    let said = prepared
        .repairs
        .iter()
        .map(|repair| &repair.message)
        .chain(doubt.map(|doubt| &doubt.message));
    said.for_each(|message| println!("Clean {}, seed {seed}: {message:.120}", kind.0));
    [!prepared.repairs.is_empty(), doubt.is_some()]
}

/// Each kind with so many seeds of its own.
fn tried<T: Send>(kinds: &[Kind], first: u32, each: usize, try_one: fn(Kind, u32) -> T) -> Vec<T> {
    let cases: Vec<_> =
        kinds.iter().flat_map(|&kind| std::iter::repeat_n(kind, each)).zip(first..).collect();
    cases.into_par_iter().map(|(kind, seed)| try_one(kind, seed)).collect()
}

fn are(fates: &[Fate], fate: Fate) -> Vec<bool> {
    fates.iter().map(|&one| one == fate).collect()
}

#[test]
fn a_small_study_mends_random_faults_and_leaves_clean_recordings_alone() {
    let kinds = [TUNED, UNSEEN].concat();
    assert_rate(&are(&tried(&kinds, 500, 1, fate), Fate::Right), [0.9, 1.0]);
    let repaired: Vec<bool> =
        tried(&kinds, 600, 2, alarms).iter().map(|alarms| alarms[0]).collect();
    assert_rate(&repaired, [0.0, 0.01]);
}

/// The shares that are right, silently off, and repaired although clean.
fn print_row(title: &str, kinds: &[Kind], first: u32, each: usize) -> [f64; 3] {
    let (fates, alarms) =
        (tried(kinds, first, each, fate), tried(kinds, first + 1000, 3 * each, alarms));
    let [right, flagged, off] =
        [Fate::Right, Fate::Flagged, Fate::SilentlyOff].map(|fate| share(&are(&fates, fate)));
    let [repaired, doubted] =
        [0, 1].map(|at| share(&alarms.iter().map(|one| one[at]).collect::<Vec<_>>()));
    let cells =
        [right, flagged, off, repaired, doubted].map(|share| format!("{:.1}%", 100.0 * share));
    println!("| {title} | {} | {} |", fates.len(), cells.join(" | "));
    [right, off, repaired]
}

#[test]
#[ignore = "takes minutes: npm run study"]
fn the_full_study() {
    let halves =
        [print_row("Tuned on", &TUNED, 10_000, 22), print_row("Unseen", &UNSEEN, 20_000, 22)];
    let [right, off, repaired] = [0, 1, 2].map(|at| halves[0][at].midpoint(halves[1][at]));
    assert!(right.min(halves[1][0]) >= 0.95 && off <= 0.01 && repaired <= 0.01);
}
