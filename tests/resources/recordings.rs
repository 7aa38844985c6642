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

pub fn the_nanowire_with_its_states_a_row_early_keeps_its_input() {
    let lines = grid(&fs::read_to_string(shared("nanowire.txt").path).unwrap(), ' ');
    let early = lines[1..].windows(2).map(|pair| [&pair[0][..3], &pair[1][3..]].concat());
    let file = Recording::of_bytes(joined(
        &[lines[0].clone()].into_iter().chain(early).collect::<Vec<_>>(),
        " ",
    ));
    let report = file.analyze("");
    assert_eq!(report.list("inputs"), ["8_V[V]"]);
    assert_eq!(report.list("repairs")[0]["code"], "offset");
    near(report.total(), shared("nanowire.txt").analyze("").total(), 0.1);
}

pub fn the_grasshopper_is_read_as_it_is() {
    let report =
        together(&["grasshopper_stimulus.txt.gz", "grasshopper_spikes.txt"].map(shared), "");
    near(report.total(), 0.33, 0.03);
    near(report.number("step"), 0.002, 1e-9);
    assert!(report.codes().contains(&"input-not-independent"));
}

pub fn instruments_give_their_channels_with_names_and_values() {
    for (file, name, rows, first, last) in [
        ("DS1102E-B.csv", "CH1", 600, 4.4, -1.36),
        ("DS2072A-7.csv", "CH2", 1400, 0.016, 0.296),
        ("multi_time_column.lvm", "Acceleration", 3, 0.532608, 0.467541),
        ("short.lvm", "Excitation (Trigger)", 10, 0.914018, 0.680572),
        ("with_empty_fields.lvm", "Dev0/Ai0 1", 7, -0.011923, -0.020074),
    ] {
        let path = shared(&format!("instruments/{file}")).path;
        let data = capacity_lab::read(&[path], &Default::default()).unwrap();
        let values = data
            .columns()
            .find(|column| column.0 == name)
            .unwrap_or_else(|| panic!("{file}: {data:?}"))
            .1;
        assert_eq!(
            (values.len(), values[0], values[values.len() - 1]),
            (rows, first, last),
            "{file}"
        );
    }
}

pub fn each_bad_twin_of_the_shared_cases_equals_its_good_one() {
    let folder = tempfile::TempDir::new().unwrap();
    let mut python = std::process::Command::new(crate::PYTHON);
    success(python.arg("../shared/cases/files.py").arg(folder.path()).output().unwrap());
    let files = crate::binary::listing(folder.path());
    let report = |start: &str| {
        let chosen = files.iter().filter(|(name, _)| {
            name.starts_with(start) || start.starts_with("series") && name.contains("states")
        });
        together(
            &chosen.map(|file| Recording::at(file.1.clone())).collect::<Vec<_>>(),
            "--search 1:5",
        )
    };
    let cases: Vec<_> =
        files.iter().filter_map(|(name, _)| Some(name.split_once(".bad.")?.0)).collect();
    assert_eq!(cases.len(), 28);
    for case in cases {
        let [bad, good] = ["bad", "good"].map(|kind| report(&format!("{case}.{kind}.")));
        near(bad.total(), good.total(), 1e-4);
        assert!(!bad.0["states"].to_string().contains("\"column"), "{case}");
    }
}
