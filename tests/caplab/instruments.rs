//! Text as instruments and programs write it gives the result of the plain table, under its own names.

use crate::common::*;
use crate::twins::{analyze, assert_twins, run};
use std::fs;
use std::ops::Range;

const STEPS: usize = 600;

/// The time, the input and two states.
fn row(step: usize) -> [f64; 4] {
    let u = |step: usize| (uniform(1, step as u64)[0] * 1e4).round() / 1e4;
    [step as f64 / 500.0, u(step + 9), u(step + 8), u(step + 7) - u(step + 9) / 2.0]
}

/// These rows in a `form`, in which T, U, A and B stand for the values and N for the row's number.
fn rows(form: &str, steps: Range<usize>) -> String {
    let line = |step: usize| {
        let cell = |letter: char| match "TUAB".find(letter) {
            Some(column) => row(step)[column].to_string(),
            None if letter == 'N' => (step + 41).to_string(),
            None => letter.to_string(),
        };
        form.chars().map(cell).collect::<String>() + "\n"
    };
    steps.map(line).collect()
}

#[test]
fn headings_of_every_make_keep_their_names() {
    let all = |form: &str| rows(form, 0..STEPS);
    let clean = analyze("", &[("a", &format!("t,u,a,b\n{}", all("T,U,A,B")))]);
    let panel = ["Points,600", "Interval,2e-3", ",", "Source,MATH", "Units,V", "Scale,0.5"];
    let beside = |step: usize| {
        format!("{},,{}", panel.get(step).unwrap_or(&","), rows("T,U,A,B", step..step + 1))
    };
    let segment = |steps| {
        format!(
            "\t\nChannels\t3\t\t\t\nDelta_X\t0.002\t0.002\t0.002\t\n***End***\t\t\t\t\nX_Value\tdrive\tleft\tright\tComment\n{}",
            rows("T\tU\tA\tB", steps)
        )
    };
    for (text, name) in [
        (format!("Logger\t\nVersion\t2\n{}{}", segment(0..250), segment(250..STEPS)), "right"),
        (
            format!(
                "X,CH1,CH2,CH3,Start,Increment,\nSequence,Volt,Volt,Volt,-1e-3,2e-3,\n{}",
                all("N,U,A,B,")
            ),
            "CH3",
        ),
        (
            format!(
                "Model,S4\nUnits,V,V,V\nScale,0.5,2,1\nLabel,,,\nTIME,CH1,CH2,CH3\n{}",
                all("T,U,A,B")
            ),
            "CH3",
        ),
        (
            format!(
                "Units,V,V,V\nCoupling,DC,AC,DC\nScale,0.5,2,1\nTIME,CH1,CH2,CH3\n{}",
                all("T,U,A,B")
            ),
            "CH3",
        ),
        (
            format!(
                "Units,A:V,B:V,C:V\nModel,S\nSource,CH1,CH2,CH3\nSecond,Value,Value,Value\n{}",
                all("T,U,A,B")
            ),
            "CH3",
        ),
        (
            format!(
                "Trace,A,B,C\nSize,6,6,6\nDate,1/2,1/2,1/2\nV,V,V,V\nStep,1,1,1\nH,s,s,s\n\n{}",
                all(",U,A,B")
            ),
            "C",
        ),
        (
            [0..300, 300..STEPS]
                .map(|page| format!("t   v(in)  v(a)  v(b)\n-------\n{}", rows("T\tU\tA\tB", page)))
                .concat(),
            "v(b)",
        ),
        ((0..STEPS).map(beside).collect(), "MATH"),
        (
            format!(
                "S2,1,Waveform,x\nSegment,Trigger,Since,Size\n#1,09:00:00,0,600\nTime,C1,C2,C3\n{}",
                all("T,U,A,B")
            ),
            "C3",
        ),
        (
            format!(
                "Setup, x, 1, 2, 3\nSize, 600, 600, 600, 600\nName, Time, Vg, Id, Is\n{}",
                all("row, T, U, A, B")
            ),
            "Is",
        ),
        (
            format!(
                "Time\tBias\tI\tI\nms\tV\tµA\tµA\n\tsupply\tpad 1\tpad 2\n{}",
                all("T\tU\tA\tB")
            ),
            "I (column 4)",
        ),
        (
            format!(
                "% Model: a.mph\n% Time (s)     Bias (V)    T (K), Point: (0, 1) T (K), Point: (0, 2)\n{}",
                all("T   U   A   B")
            ),
            "T (K), Point: (0, 2)",
        ),
        (
            format!(
                "# Table Start\n# Columns: {{Sim time}} Bx {{m x}} {{m y}}\n# Units: s mT {{}} {{}}\n{}# Table End\n",
                all(" T U A B")
            ),
            "m y",
        ),
        (format!("# t;bias;left;right\n{}", all("T U A B")), "right"),
        (format!("# t bias left right\n# s V mV mV\n{}", all("T U A B")), "right"),
        (format!("\"u\" \"left\" \"right\"\n{}", all("\"N\" U A B")), "right"),
        (
            format!(
                "# Created by Octave\n# name: gain\n# type: scalar\n3\n\n\n# name: run\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 3\n# name: note\n# type: string\n# elements: 1\n# length: 2\nok\n\n# name: u\n# type: matrix\n# rows: 600\n# columns: 1\n{}\n\n# name: X\n# type: matrix\n# rows: 600\n# columns: 2\n{}",
                all(" U"),
                all(" A B")
            ),
            "run.X_2",
        ),
    ] {
        let report = analyze("", &[("a", &text)]);
        assert_twins(name, &report, &clean);
        assert_eq!(report.list("states")[1], name);
    }
    let series = [
        ("u.csv", &format!("0\n{}", all("U"))[..]),
        ("x.csv", &format!("0,1,2\n{}", all("A,B,0"))),
    ];
    assert_twins("a series headed 0", &analyze("", &series), &clean);
}

#[test]
fn blocks_are_trials_where_time_starts_again() {
    let block = |title: &str, form: &str, steps| format!("{title}\n{}", rows(form, steps));
    let steps = [
        block("Step Information: R=500 (Run: 1/2)", "U\tA\tB", 0..300),
        block("Step Information: R=1K (Run: 2/2)", "U\tA\tB", 400..700),
    ];
    let report = analyze("", &[("a", &format!("V(in)\tV(a)\tV(b)\n{}", steps.concat()))]);
    assert_eq!(report.number("trials"), 2.0);
    near(report.total(), 2.0, 1e-4);
    let swapped = block("u,a,b", "U,A,B", 0..300) + &block("u,b,a", "U,B,A", 300..600);
    assert!(refusal(run("", &[("a", &swapped)])).contains("Line 302"));
    let torn = block("t,I (A, rms),u,a", "T,U,A,B", 0..300);
    assert!(refusal(run("", &[("a", &torn)])).contains("5 names"));
}

#[test]
fn a_folder_with_a_spectrum_for_each_step_is_one_recording() {
    let folder = tempfile::TempDir::new().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    for step in (0..STEPS).filter(|&step| step != 300) {
        let [_, _, a, b] = row(step);
        write(
            &format!("spectrum_{}.txt", step + 1),
            &format!("nm\tcounts\n1550\t{a}\n1550.5\t{b}\n1551\t{}\n", a + b),
        );
    }
    write("drive.csv", &format!("input\n{}", rows("U", 0..STEPS)));
    write("README.txt", "Run of 3 May\nSample 12 at 300 K\nBias 2 V\n");
    write("setup.png", "not a table");
    let analyze = || caplab("analyze --json --search 1:4", &[folder.path()]);
    let report = Report::of(analyze());
    assert_eq!(report.list("states"), ["counts at 1550", "counts at 1550.5", "counts at 1551"]);
    near(report.term(&[(1, 1)]), 1.0, 1e-4);
    near(report.total(), 2.0, 1e-4);
    let said = report.0["warnings"].to_string();
    assert!(
        said.contains("README.txt")
            && said.contains("setup.png")
            && said.contains("1 row with missing"),
        "{said}"
    );
    write("spectrum_301.txt", "nm\tcounts\n1550\t1\n1550.5\t2\n");
    assert!(refusal(analyze()).contains("spectrum_301.txt (2 × 2) differs in size"));
}

#[test]
fn spike_times_are_read_bare_or_with_labels_and_in_any_unit() {
    let u: Vec<f64> = uniform(3000, 1).iter().map(|u| u.signum()).collect();
    let chances = uniform(8 * u.len(), 2);
    let times =
        (0..chances.len()).filter(|&bin| (chances[bin] + 1.0) / 2.0 < 0.3 + 0.15 * u[bin / 8]);
    let list = |line: &dyn Fn(usize) -> String| times.clone().map(line).collect::<String>();
    let frames = |head: &str, step: f64| {
        head.to_owned()
            + &(0..u.len()).map(|k| format!("{},{}\n", step * k as f64, u[k])).collect::<String>()
    };
    let counts = |spikes: &str, frames: &str, flags: &str| {
        let files = [spikes, frames].map(Recording::of_bytes);
        caplab(&format!("spikes {flags} --stimuli"), &[&files[1].path, &files[0].path])
    };
    let total =
        |output| Recording::of_bytes(success(output)).analyze("--search 1:3").term(&[(1, 1)]);
    // Eight coins of 0.3 ± 0.15 have a signal of 1.2² and a noise of 8 × 0.1875.
    let truth = 1.44 / (1.44 + 1.5);
    let seconds = list(&|bin| format!("{:.4}\n", (bin as f64 + 0.5) / 1000.0));
    let named = frames("time,amplitude\n", 0.008);
    near(total(counts(&seconds, &named, "--blank 0")), truth, 0.03);
    let micro = list(&|bin| format!("{}\n", 1000 * bin + 500));
    for frames in [frames("", 8000.0), frames("time [ms],amplitude\n", 8.0)] {
        let output = counts(&micro, &frames, "--blank 0");
        assert!(String::from_utf8_lossy(&output.stderr).contains("taken for microseconds"));
        near(total(output), truth, 0.03);
    }
    let labelled = "electrode,time\n".to_owned()
        + &list(&|bin| format!("{},{}\n", ["B10", "B2"][bin % 2], (bin as f64 + 0.5) / 1000.0));
    assert!(
        success(counts(&labelled, &named, "--blank 0")).starts_with(b"time [s],input,B2,B10\n")
    );

    let blanked = counts(&seconds, &named, "").stderr;
    assert!(String::from_utf8_lossy(&blanked).contains("set the blanking to 0 (--blank 0)"));
    assert!(
        analyze("", &[("frames", &named), ("spikes", &seconds)])
            .codes()
            .contains(&"spikes-blanked")
    );
    assert!(refusal(run("", &[("a", &seconds)])).contains("spike times"));

    let dense: String =
        (0..16 * u.len()).map(|k| format!("{},{}\n", k as f64 / 2000.0, u[k / 16])).collect();
    near(total(counts(&seconds, &dense, "--bin 8")), truth, 0.03);
}

#[test]
fn tables_that_only_resemble_spikes_stay_recordings() {
    let trial = |steps| format!("t,input,a,unit\n{}", rows("T,U,A,1", steps));
    assert_eq!(
        analyze("", &[("a", &trial(0..300)), ("b", &trial(400..750))]).number("trials"),
        2.0
    );
    let fast: String = (0..2 * STEPS)
        .map(|half| format!("{},{}\n", half as f64 / 1000.0, row(half / 2)[2]))
        .collect();
    let files = [
        ("a", &format!("t,input\n{}", rows("T,U", 0..STEPS))[..]),
        ("b", &format!("Time,Channel A\n{fast}")),
    ];
    near(analyze("", &files).term(&[(1, 1)]), 1.0, 1e-4);
}
