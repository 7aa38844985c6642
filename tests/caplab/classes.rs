//! Classification, against the error rates of Gaussian classes.

use crate::common::*;
use crate::scores::{figure, score, task};
use std::fmt::Write;

/// Two classes whose means are two deviations apart are told with the chance Φ(1).
const BEST: f64 = 0.8413;

fn two_classes(names: [&str; 2], class_of: impl Fn(usize) -> usize, seed: u64) -> Recording {
    let (noise, mut text) = (normal(6000, seed), "a,b,label".to_owned());
    for (row, noise) in noise.chunks(2).enumerate() {
        let class = class_of(row);
        write!(text, "\n{},{},{}", noise[0] + 2.0 * class as f64, noise[1], names[class]).unwrap();
    }
    Recording::of_bytes(text)
}

#[test]
fn labels_need_no_input_in_any_order_and_under_any_name() {
    let orders: [fn(usize) -> usize; 2] = [|row| row % 2, |row| row / 1500];
    for (seed, (names, order)) in
        (1..).zip([(["0", "1"], 0), (["0", "1"], 1), (["none", "tap"], 0), (["tap", "none"], 1)])
    {
        let scores = score(&two_classes(names, orders[order], seed), "");
        let found = task(&scores, "classes:label");
        near(figure(&scores, "classes:label", "accuracy"), BEST, 0.025);
        assert_eq!((&found["chance"], &found["beats_baseline"]), (&0.5.into(), &true.into()));
        let rows =
            found["confusion"].as_array().unwrap().iter().map(|row| numbers(row).iter().sum());
        assert_eq!(rows.collect::<Vec<f64>>(), [1500.0; 2]);
    }
}

#[test]
fn the_interval_covers_the_true_accuracy() {
    let covers = |&seed: &u64| {
        let scores = score(&two_classes(["a", "b"], |row| row % 2, seed), "");
        let ends = numbers(&task(&scores, "classes:label")["accuracy_interval"]);
        ends[0] < BEST && BEST < ends[1] && ends[1] - ends[0] < 0.04
    };
    assert!((10..40).filter(covers).count() >= 25);
}

#[test]
fn a_label_that_is_spelt_two_ways_is_questioned() {
    let recording = two_classes(["Sine wave", "sine_wave"], |row| row % 2, 5);
    let message =
        String::from_utf8(caplab("score --task classes:label", &[&recording.path]).stderr).unwrap();
    assert!(message.contains("may be one class"), "{message}");
}

#[test]
fn groups_keep_a_readout_from_knowing_the_subject() {
    // Each subject has one class and a signature of its own, and the classes have nothing in common.
    let (subjects, width) = (40, 60);
    let subject: Vec<usize> = (0..1200).map(|row| row % subjects).collect();
    let feature = |at: u64| {
        let (own, noise) = (normal(subjects, at), normal(1200, 100 + at));
        (format!("f{at}"), subject.iter().zip(noise).map(|(&who, e)| own[who] + 0.3 * e).collect())
    };
    let of = |share: usize| subject.iter().map(|who| (who % share) as f64).collect::<Vec<_>>();
    let columns = [("subject".into(), of(subjects)), ("label".into(), of(2))];
    let recording = Recording::of_columns(
        &columns.into_iter().chain((0..width).map(feature)).collect::<Vec<_>>(),
    );
    assert!(figure(&score(&recording, "--task classes:label"), "classes:label", "accuracy") > 0.95);
    let grouped = score(&recording, "--task classes:label --group subject");
    assert_ne!(task(&grouped, "classes:label")["beats_baseline"], true);
    near(figure(&grouped, "classes:label", "accuracy"), 0.5, 0.25);
}

#[test]
fn a_segment_is_one_sample_and_blocks_are_not_told_from_drift() {
    // Each row says little, and the hundred rows of a segment say all.
    let of = |value: fn(usize) -> f64| (0..6000).map(value).collect::<Vec<_>>();
    let label = of(|row| (row / 100 % 2) as f64);
    let state = combined(&label, &normal(6000, 1), |class, e| class + e);
    let columns = [("take", of(|row| (row / 100) as f64)), ("label", label), ("x", state)];
    let scores = score(&Recording::of_columns(&columns), "--task classes:label --per take");
    assert_eq!(scores.number("samples"), 60.0);
    assert!(figure(&scores, "classes:label", "accuracy") > 0.9);

    let drift = combined(&of(|row| row as f64 / 1000.0), &normal(6000, 2), |t, e| t + 0.2 * e);
    let columns = [("label", of(|row| (row / 2000) as f64)), ("x", drift), ("z", normal(6000, 3))];
    let scores = score(&Recording::of_columns(&columns), "--task classes:label");
    assert_eq!(scores.codes()[0], "classes-in-blocks");
    assert!(task(&scores, "classes:label")["beats_baseline"].is_null());
}

#[test]
fn a_row_without_a_label_does_not_take_that_of_the_row_above() {
    let (mut text, draws) = ("x,z,species".to_owned(), uniform(2000, 1));
    for (row, pair) in draws.chunks(2).enumerate() {
        let label = [["cat", "dog"][usize::from(pair[0] > 0.0)], ""][usize::from(row % 5 == 2)];
        write!(text, "\n{},{},{label}", pair[0] + pair[0].signum(), pair[1]).unwrap();
    }
    let scores = score(&Recording::of_bytes(text), "");
    assert_eq!(
        (scores.number("samples"), figure(&scores, "classes:species", "accuracy")),
        (800.0, 1.0)
    );
}
