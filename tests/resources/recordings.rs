//! Real recordings from `../shared/data`.

use crate::binary::check_binary;
use crate::common::*;
use crate::twins::*;
use std::fs;
use std::path::Path;

fn shared(name: &str) -> Recording {
    Recording::at(Path::new(crate::SHARED).join(name))
}

pub fn nanowire_gives_its_reference_values() {
    let file = shared("nanowire.txt");
    let states: Vec<_> = (9..=23).filter(|&n| n != 17).map(|n| format!("{n}_V[V]")).collect();
    let report = file.analyze(&format!(
        "--input 8_V[V] --states {} --washout 100 --search 1:30,2:15,3:10",
        states.join(",")
    ));
    assert_eq!(
        ["rank", "samples", "targets_searched"].map(|field| report.number(field)),
        [14.0, 2900.0, 453.0]
    );
    near(report.total(), 3.95, 0.1);
    (1..)
        .zip([3.25, 0.25, 0.45])
        .for_each(|(degree, expected)| near(report.degree(degree), expected, 0.05));
    let memory = [0.995, 0.994, 0.736, 0.233, 0.132, 0.086];
    (0..)
        .zip(memory)
        .for_each(|(delay, expected)| near(report.term(&[(1, delay)]), expected, 0.02));
    assert_eq!(report.list("states")[5], "14_V[V]");
    assert!(numbers(&report.list("channels")[5]["lost"])[2] > 0.9 * report.degree(3));

    let unaided = file.analyze("");
    assert_eq!(
        (unaided.list("inputs"), unaided.list("states")),
        (report.list("inputs"), report.list("states"))
    );
    assert!(unaided.codes().contains(&"columns-dropped"));
    near((1..=3).map(|degree| unaided.degree(degree)).sum(), 3.95, 0.1);
}

pub fn the_input_is_found_without_the_help_of_names() {
    let file = shared("nanowire.txt");
    let text = fs::read_to_string(file.path).unwrap();
    let nameless = Recording::of_bytes(text.split_once('\n').unwrap().1);
    assert_eq!(nameless.analyze("--search 1:5").list("inputs"), ["column 2"]);
}

pub fn a_sine_drive_has_no_capacity_to_report() {
    let file = shared("sine_drive.csv");
    let message = file.refuse("");
    assert!(
        message.contains("not defined")
            && message.contains("SRC_13_V[V]")
            && message.contains("caplab score")
    );
    let scores = Report::of(caplab("score --json", &[&file.path]));
    let names: Vec<_> =
        scores.list("tasks").iter().map(|task| task["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["square", "saw", "double"]);
    // A linear filter of a sine has only the fundamental, which is 8/π² of a square wave.
    near(scores.list("tasks")[0]["baseline_nmse"].as_f64().unwrap(), 0.19, 0.02);
}

pub fn the_culture_remembers_its_held_temperature() {
    let file = shared("tetrahymena.csv");
    for (state, total, delays) in [("temperature", 2.85, 0..3), ("density_rel_resid10", 0.5, 1..3)]
    {
        let report = file.analyze(&format!("--states {state} --search 1:8,2:3"));
        assert!(report.codes().contains(&"input-held") && report.0["settings"]["hold"] == 5);
        near(report.total(), total, 0.05);
        near(delays.map(|delay| report.term(&[(1, delay)])).sum(), total, 0.08);
    }
    assert!(file.analyze("--states density").codes().contains(&"drift"));

    // The thermometer is not the culture.
    let cure = file.analyze("--states temperature,density_rel_resid10").cure("state-copies-input");
    assert_eq!(cure, "--states density_rel_resid10");
}

pub fn two_cultures_under_one_input_give_their_ceilings() {
    let files = ["tetrahymena.csv", "tetrahymena_repeat.csv"].map(shared);
    let report =
        |state| together(&files, &format!("--states {state} --search 1:8,2:3 --washout 50"));
    let (density, temperature) = (report("density_rel_resid10"), report("temperature"));
    near(density.ceiling(), 1.1, 0.1);
    near(temperature.ceiling(), 2.2, 0.05);
    assert!(temperature.codes().contains(&"repeats-differ"));
}

/// The file as it is, and only its input and states.
fn nanowire() -> (Grid, Grid) {
    let whole = grid(&fs::read_to_string(shared("nanowire.txt").path).unwrap(), ' ');
    let clean = columns(&whole, (1..33).step_by(2).filter(|&at| whole[0][at] != "17_V[V]"));
    (whole, clean)
}

pub fn untidy_text_of_the_nanowire_gives_the_clean_result() {
    let (whole, clean) = nanowire();
    check_text(&whole, &clean);
}

pub fn binary_forms_of_the_nanowire_give_the_clean_result() {
    let (_, clean) = nanowire();
    check_binary("nanowire", &clean);
}
