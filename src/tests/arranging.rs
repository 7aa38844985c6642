//! What several tables are taken to be does not depend on the order in which they are given.

use crate::arrange::{Arranged, arrange};
use crate::memory::Memory;
use crate::numeric::random::{Purpose, stream};
use crate::read::reader::Reader;
use crate::read::reading::Reading;
use crate::table::overview::{Holds, Kind};
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

/// The files' names and texts, and their kind or some words of the question about them.
type Case = (Vec<(String, String)>, Result<Kind, &'static str>);

fn text(heading: Option<&str>, columns: &[Vec<f64>]) -> String {
    let row = |row: usize| {
        columns.iter().map(|column| format!("{:.5}", column[row])).collect::<Vec<_>>().join(",")
    };
    heading
        .map(String::from)
        .into_iter()
        .chain((0..columns[0].len()).map(row))
        .map(|line| line + "\n")
        .collect()
}

fn cases(random: &mut impl Rng) -> Vec<Case> {
    let (steps, count) = (random.random_range(300..500), random.random_range(2..6));
    let mut noise =
        |size: f64| (0..steps).map(|_| size * random.random_range(-1.0..1.0)).collect::<Vec<f64>>();
    let drives: Vec<_> = (0..count).map(|_| noise(1.0)).collect();
    let mut states = |run: usize, first: usize, width: usize| -> Vec<Vec<f64>> {
        let late = |delay: usize| drives[run].iter().cycle().skip(steps - delay);
        (first..first + width)
            .map(|delay| late(delay).zip(noise(0.2)).map(|(u, e)| u + e).collect())
            .collect()
    };
    let files = |name: &dyn Fn(usize) -> String, text: &mut dyn FnMut(usize) -> String| {
        (0..count).map(|run| (name(run), text(run))).collect::<Vec<_>>()
    };
    let word = |run: usize| format!("{}.csv", ["pear", "fig", "plum", "lime", "date"][run]);
    let numbered = |stem: &'static str| move |run: usize| format!("{stem}{}.csv", run + 8);
    let input = |name: &str| vec![(name.to_owned(), text(None, &drives[..1]))];
    let inputs = files(&numbered("u"), &mut |run| text(None, &drives[run..=run]));
    let responses = files(&numbered("X"), &mut |run| text(None, &states(run, 1, 3)));
    let mut whole =
        |run: usize| text(Some("input,a,b"), &[&drives[run..=run], &states(run, 1, 2)].concat());
    let [trials, unnumbered] =
        [&numbered("run") as &dyn Fn(usize) -> String, &word].map(|name| files(name, &mut whole));
    let scan = files(&numbered("gain_"), &mut whole);
    let repeats = files(&word, &mut |_| text(None, &states(0, 1, 4)));
    let channels = files(&numbered("ch"), &mut |run| text(None, &states(0, 3 * run + 1, 3)));
    let singles = files(&numbered("y"), &mut |run| text(None, &states(run, 1, 1)));
    let odd = vec![("odd.csv".to_owned(), text(Some("input,a,c"), &states(0, 0, 3)))];
    let all = states(0, 1, 3);
    let step = |step: usize| {
        (format!("scan_{step}.csv"), text(None, &[all.iter().map(|state| state[step]).collect()]))
    };
    vec![
        (trials.clone(), Ok(Kind::Trials)),
        (unnumbered, Ok(Kind::Trials)),
        ([&inputs[..], &responses].concat(), Ok(Kind::Trials)),
        ([input("first.csv"), repeats].concat(), Ok(Kind::Repeats)),
        ([input("drive.csv"), channels].concat(), Ok(Kind::Channels)),
        ([input("input.csv"), (0..steps).map(step).collect()].concat(), Ok(Kind::Steps)),
        (scan, Err("differ in a parameter (gain)")),
        ([&inputs[..], &responses[1..]].concat(), Err("u8.csv has no partner")),
        ([inputs, singles].concat(), Err("runs with one input each")),
        ([trials, odd].concat(), Err("odd.csv has 3 columns")),
    ]
}

/// The kind, each table with what it holds and its run, and the numbers.
type Outcome = (Kind, Vec<(String, bool, Option<usize>)>, Vec<Vec<f64>>);

fn arranged(files: &[(String, String)]) -> Result<Outcome, String> {
    let (reading, memory) = (Reading::default(), Memory::default());
    let mut reader = Reader::new(&reading, memory);
    for (name, text) in files {
        reader.begin_file(name, 0).unwrap();
        formats::read_pipe(&mut text.as_bytes(), &mut reader).unwrap();
        reader.end_file().unwrap();
    }
    let arranged = arrange(reader.finish().unwrap(), (&reading).into(), memory);
    let Arranged::Recording(table) = arranged.map_err(|error| error.to_string())? else {
        panic!("spikes")
    };
    let overview = table.overview.unwrap();
    let tables = overview
        .tables
        .into_iter()
        .map(|table| (table.title, table.holds == Holds::Input, table.run));
    Ok((
        overview.kind,
        tables.collect(),
        table.columns.into_iter().map(|column| column.values).collect(),
    ))
}

#[test]
fn the_order_of_the_files_counts_only_where_their_names_give_none() {
    for seed in 0..12 {
        let random = &mut stream(seed, Purpose::Input);
        for (mut files, right) in cases(random) {
            let first = arranged(&files);
            match (&first, right) {
                (Ok((kind, ..)), Ok(right)) => assert_eq!(*kind, right, "seed {seed}"),
                (Err(message), Err(words)) => assert!(message.contains(words), "{message}"),
                _ => panic!("seed {seed}, {right:?}: {:?}", first.map(|found| found.1)),
            }
            for _ in 0..3 {
                files.shuffle(random);
                let (again, mut expected) = (arranged(&files), first.clone());
                // Runs that are called after fruit stay in the order given.
                if let (Ok(again), Ok(expected)) = (&again, &mut expected)
                    && files.iter().any(|file| file.0 == "pear.csv")
                {
                    let runs =
                        files.iter().map(|file| file.0.clone()).filter(|name| name != "first.csv");
                    expected.1.retain(|table| table.1);
                    expected.1.extend(runs.zip(1..).map(|(name, run)| (name, false, Some(run))));
                    expected.2.clone_from(&again.2);
                }
                assert!(
                    again == expected,
                    "seed {seed}, {right:?}: {:?}",
                    again.map(|found| found.1)
                );
            }
        }
    }
}
