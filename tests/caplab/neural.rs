//! The neural pipeline, from raw voltages or spike times to capacities.

use crate::common::*;
use std::fmt::Write;

struct Culture {
    counts: Recording,
    stimuli: Recording,
    spikes: Recording,
    voltages: Recording,
}

fn culture(options: &str) -> Culture {
    let [stimuli, spikes, voltages] = [(); 3].map(|()| Recording::of_bytes(""));
    let [a, b, c] = [&stimuli, &spikes, &voltages].map(|file| file.path.display());
    let counts = Recording::simulated(&format!(
        "culture {options} --stimuli {a} --spikes {b} --voltages {c}"
    ));
    Culture { counts, stimuli, spikes, voltages }
}

fn count(recording: &Recording, stimuli: &Recording, flags: &str) -> std::process::Output {
    caplab(&format!("spikes {flags} --stimuli"), &[&stimuli.path, &recording.path])
}

fn rows(csv: &[u8]) -> Vec<Vec<f64>> {
    let lines = str::from_utf8(csv).unwrap().lines().skip(1);
    lines.map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}

/// The share of counts that differ from the planted ones.
fn miscounted(culture: &Culture, counted: &[u8]) -> f64 {
    let (planted, counted) = (rows(&std::fs::read(&culture.counts.path).unwrap()), rows(counted));
    assert_eq!(counted.len() + 1, planted.len());
    let pairs: Vec<_> = counted
        .iter()
        .zip(&planted[1..])
        .flat_map(|(ours, theirs)| ours[2..].iter().zip(&theirs[1..]))
        .collect();
    pairs.iter().filter(|(a, b)| a != b).count() as f64 / pairs.len() as f64
}

#[test]
fn planted_spikes_come_through_the_whole_pipeline_with_their_capacities() {
    let culture = culture("--channels 8 --steps 12000 --interval 20 --strength 400 --depth 0.8");
    assert_eq!(miscounted(&culture, &success(count(&culture.spikes, &culture.stimuli, ""))), 0.0);
    let counted = success(count(&culture.voltages, &culture.stimuli, "--channels 8 --rate 20000"));
    println!("miscounted: {}", miscounted(&culture, &counted));
    assert!(miscounted(&culture, &counted) < 0.01);

    // Two channels for each delay, each a binomial count over 16 bins, with a gain of mean square
    // 1.32.
    let report = Recording::of_bytes(counted).analyze("--temporal");
    let planted = |delay: i32| {
        let swing = 1.32 * (0.05 * 4.0 / 3.0 * 0.6f64.powi(delay - 1)).powi(2);
        32.0 * swing / (32.0 * swing + 0.21 - swing)
    };
    (1..=4).for_each(|delay| near(report.term(&[(1, delay as u64)]), planted(delay), 0.025));
    let total: f64 = (1..=4).map(planted).sum();
    println!("total {} for a planted {total}", report.total());
    near(report.total(), total, 0.04);
    near(report.0["temporal"]["varying"].as_f64().unwrap(), total * 0.32 / 1.32, 0.03);
    assert_eq!(
        (
            report.term(&[(1, 0)]),
            report.0["temporal"]["steps_per_second"].as_f64().unwrap().round()
        ),
        (0.0, 50.0)
    );
}

#[test]
fn voltages_as_text_stream_through_like_binary_ones() {
    let culture = culture("--channels 3 --steps 1500 --interval 10");
    let (bytes, mut text) =
        (std::fs::read(&culture.voltages.path).unwrap(), String::from("time [ms];a;b;c\r\n"));
    for (sample, frame) in bytes.chunks(6).enumerate() {
        let [a, b, c] = [0, 2, 4].map(|at| i16::from_le_bytes([frame[at], frame[at + 1]]));
        write!(text, "{:.2};{a};{b};{c}\r\n", sample as f64 / 20.0).unwrap();
    }
    assert!(text.len() > 6_000_000, "it has to span pieces");
    let binary = success(count(&culture.voltages, &culture.stimuli, "--channels 3 --rate 20000"));
    assert_eq!(
        rows(&success(count(&Recording::of_bytes(&text), &culture.stimuli, ""))),
        rows(&binary)
    );

    let damaged = Recording::of_bytes(text.replacen("\n14000.00;", "\n14000.00;oops", 1));
    assert!(refusal(count(&damaged, &culture.stimuli, "")).contains("Line 280002: “oops"));
    let skipping = Recording::of_bytes(text.replacen("\n14000.00;", "\n14005.00;", 1));
    assert!(
        refusal(count(&skipping, &culture.stimuli, "")).contains("Line 280002: the time stamps")
    );
}

#[test]
fn polarity_and_dead_time_change_what_counts() {
    let culture = culture("--channels 2 --steps 300 --interval 30");
    let total = |flags: &str| -> f64 {
        let counted = success(count(
            &culture.voltages,
            &culture.stimuli,
            &format!("--channels 2 --rate 20000 {flags}"),
        ));
        rows(&counted).iter().map(|row| row[2] + row[3]).sum()
    };
    // The spikes point down. With a dead time of 1.5 ms, one in every 1.3 gets through.
    let high = total("--threshold 5");
    assert!(high > 3000.0 && total("--threshold 5 --polarity negative") == high);
    assert!(total("--threshold 5 --polarity positive") < 0.3 * high);
    near(total("--dead-time 1.5") / total(""), 1.0 / 1.3, 0.03);
}

#[test]
fn spikes_are_binned_blanked_and_put_in_the_next_row() {
    let stimuli = Recording::of_bytes("time [ms],amplitude\n100,5\n110,6\n120,7\n130,8\n");
    // Blanked; two in one bin; another bin; blanked again; and channel 9 out of order.
    let spikes = Recording::of_bytes(
        "unit,time\n4,0.1019\n4,0.1031\n4,0.1039\n4,0.1041\n4,0.1081\n9,0.125\n9,0.112\n",
    );
    let counted = success(count(&spikes, &stimuli, ""));
    assert!(counted.starts_with(b"time [s],input,ch4,ch9\n"));
    assert_eq!(
        rows(&counted),
        [[0.11, 6.0, 2.0, 0.0], [0.12, 7.0, 0.0, 1.0], [0.13, 8.0, 0.0, 1.0]]
    );
}

#[test]
fn mismatched_files_are_refused_with_the_cause() {
    let Culture { stimuli, spikes, voltages, .. } = culture("--channels 3 --steps 100");
    for (output, cause) in [
        (count(&voltages, &stimuli, ""), "give the number of channels"),
        (count(&voltages, &stimuli, "--channels 3"), "sample rate"),
        (count(&voltages, &stimuli, "--channels 0 --rate 20000"), "no channel"),
        (count(&voltages, &stimuli, "--channels 7 --rate 20000"), "whole frames"),
        (count(&voltages, &stimuli, "--channels 3 --rate 200000"), "one clock"),
        (count(&voltages, &stimuli, "--channels 3 --rate 5000"), "upper edge"),
        (count(&spikes, &stimuli, "--blank 10"), "no time outside the blanking"),
        (count(&spikes, &Recording::of_bytes("time,amplitude\n1,1\n3,2\n2,3"), ""), "Stimulus 3"),
        (count(&spikes, &Recording::of_bytes("time,amplitude\n1,1\n2,1\n3,1"), ""), "must vary"),
        (count(&Recording::of_bytes("time,channel\n0.1,1\n0.2,1.5"), &stimuli, ""), "whole number"),
    ] {
        let message = refusal(output);
        assert!(message.contains(cause), "expected “{cause}” in: {message}");
    }
}
