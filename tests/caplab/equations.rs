//! Typed equations beside the built-in systems, and beside a recording.

use crate::common::*;
use std::process::Command;

fn simulate(model: &str, flags: &str, like: Option<&Recording>) -> Recording {
    let mut command = Command::new(env!("CARGO_BIN_EXE_caplab"));
    command.args(["simulate", "equations", "--equations", model]).args(flags.split_whitespace());
    if let Some(recording) = like {
        command.arg("--like").arg(&recording.path);
    }
    Recording::of_bytes(success(command.output().unwrap()))
}

#[test]
fn typed_systems_have_the_capacities_of_the_built_in_ones() {
    let narma = "index m = 0 .. 9; set amplitude = 0.2; set bias = 0.2
        next y = 0.3*y + 0.05*y*sum(m, y(t - m)) + 1.5*u*u(t - 9) + 0.1";
    let cycle = "next r = r + 0.1*(r - r^3 + 0.2 + 1.5*u); start r = 1
        observe x = r*cos(2*pi*t/30), y = r*sin(2*pi*t/30)";
    for (model, system, flags) in
        [(narma, "narma10 --sigma 0.4", ""), (cycle, "limit-cycle --sigma 1.5", "--temporal")]
    {
        let typed = simulate(model, "--steps 6000", None).analyze(flags);
        let own = Recording::simulated(&format!("{system} --steps 6000")).analyze(flags);
        assert!(own.total() > 0.9);
        near(typed.total(), own.total(), 1e-4);
        own.list("terms")
            .iter()
            .map(factors)
            .for_each(|term| near(typed.term(&term), own.term(&term), 1e-4));
    }
}

#[test]
fn the_right_model_matches_a_noisy_recording_once_it_has_its_noise() {
    let model =
        "x' = v; v' = -v - x - 0.3*x^3 + u; set interval = 2; set nodes = 3; set bias = 0.4";
    let recording = simulate(model, "--readout-noise 0.03 --steps 4000 --seed 7", None);
    let measured = recording.analyze("").total();
    assert!(simulate(model, "--steps 4000", None).analyze("").total() > measured + 1.5);
    near(simulate(model, "", Some(&recording)).analyze("").total(), measured, 0.05 * measured);
}
