//! The public Rust API.

use crate::common::*;
use capacity_lab::{Data, Reading, Setting, Settings, Simulation, Variation};
use capacity_lab::{analyze, read, simulate, sweep};

fn searching(search: &str) -> Settings {
    let mut settings = Settings::default();
    settings.search = Some(search.into());
    settings
}

#[test]
fn a_file_gives_the_commands_report_with_its_task() {
    let file = Recording::simulated("esn --nodes 5 --steps 1500");
    let mut settings = searching("1:20,3:5");
    settings.task = Some("delay:2".into());
    let report = analyze(&read(&[&file.path], &Reading::default()).unwrap(), &settings).unwrap();
    let mut expected = file.analyze("--search 1:20,3:5 --task delay:2").0;
    expected.as_object_mut().unwrap().remove("excerpt");
    assert!(report.task.is_some() && serde_json::to_value(&report).unwrap() == expected);

    let simulation = Simulation::new("esn").with("nodes", 5).with("steps", 1500);
    assert_eq!(analyze(&simulate(&simulation).unwrap(), &settings).unwrap().total, report.total);
}

#[test]
fn two_arrays_give_their_closed_form() {
    let u = uniform(4000, 1);
    let mut product = combined(&delayed(&u, 1), &delayed(&u, 3), |a, b| a * b);
    product[2000] = f64::INFINITY;
    let data = Data::from_series(&u, &[delayed(&u, 2), product]).unwrap();
    let report = analyze(&data, &searching("1:5,2:5")).unwrap();
    assert_eq!((&report.inputs[0][..], report.samples), ("input", 3899));
    report.by_degree.iter().for_each(|share| near(share.capacity, 1.0, 0.01));
}

#[test]
fn a_sweep_keeps_the_errors_of_its_runs() {
    let mut variation = Variation::new("sigma");
    variation.values = Some("0.2,2".into());
    let points = sweep(&Simulation::new("narma10"), &variation, &searching("1:12")).unwrap().points;
    let counts = points.iter().map(|point| (point.reports.len(), point.errors.len()));
    assert_eq!(counts.collect::<Vec<_>>(), [(1, 0), (0, 1)]);
    assert!(points[1].errors[0].cause().contains("diverged"));
}

#[test]
fn a_simulator_without_gain_is_refused_in_its_own_terms() {
    let data = simulate(&Simulation::new("esn").with("gain", 0)).unwrap();
    let message = analyze(&data, &Settings::default()).unwrap_err().to_string();
    assert!(message.contains("network never change. Raise the gain"), "{message}");
}

#[test]
fn each_front_end_words_a_remedy_its_own_way() {
    let file = Recording::of_bytes("u,x\n1,2\n3\n5,6\n");
    let error = read(&[&file.path], &Reading::default()).unwrap_err();
    assert_eq!((error.place().line, error.remedies()[1].setting), (Some(3), Some(Setting::Header)));
    assert!(error.to_string().ends_with("set the header line."), "{error}");
    assert!(file.refuse("").ends_with("set the header line (--header).\n"));
}

#[test]
fn arrays_that_cannot_be_analysed_are_refused() {
    let (u, none) = (uniform(500, 1), [[0.0; 0]; 0]);
    for data in [
        Data::from_series(&u, &[&u[1..]]),
        Data::from_series(&u, &none),
        Data::from_series(&[], &[[0.0; 0]]),
        Data::from_series(&u, &[[f64::NAN; 500]]),
        Data::from_series(&[1.0; 500], &[&u]),
        Data::from_columns(Vec::<(String, _)>::new()),
        read(&[""; 0], &Reading::default()),
        simulate(&Simulation::new("lorenz")),
    ] {
        let error = data.and_then(|data| analyze(&data, &Settings::default())).unwrap_err();
        assert!(!error.remedies().is_empty(), "{error}");
    }
}

#[test]
fn a_long_simulation_has_the_whole_capacity_that_two_of_its_runs_share() {
    let whole = |simulation: &Simulation| {
        let report = analyze(&simulate(simulation).unwrap(), &searching("1:5")).unwrap();
        let report = serde_json::to_value(report).unwrap();
        assert_eq!(report["whole"]["basis"], "reruns");
        report["whole"]["total"].as_f64().unwrap()
    };
    let network = Simulation::new("esn").with("nodes", 50).with("gain", 1).with("steps", 40_000);
    near(whole(&network), 50.0, 1e-3);
    let twice = "esn --nodes 50 --gain 1 --steps 20000 --readout-noise 0.01 --repeats 2";
    let ceiling = Recording::simulated(twice).analyze("--search 1:5").ceiling();
    near(whole(&network.with("readout-noise", 0.01)), ceiling, 0.3);
}
