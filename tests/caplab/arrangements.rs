//! Files that could be taken in several ways are taken rightly, or give a question.

use crate::common::*;
use std::fs;
use std::process::{Command, Output};
use tempfile::TempDir;

const STEPS: usize = 1200;

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, content)).unwrap();
        self
    }

    /// A recording of a device that remembers the last input.
    fn recording(&self, name: &str, seed: u64) -> &Self {
        let u = uniform(400, seed);
        self.write(name, table("input,x", &[&u, &delayed(&u, 1)]))
    }

    fn run(&self, words: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_caplab"));
        command.args(words.split_whitespace()).current_dir(&self.0).output().unwrap()
    }

    #[track_caller]
    fn analyze(&self, words: &str) -> Report {
        Report::of(self.run(&format!("analyze --json --search 1:32,2:2 {words}")))
    }

    /// The values of each point of a sweep.
    #[track_caller]
    fn swept(&self, words: &str) -> Vec<String> {
        let sweep = Report::of(self.run(&format!("sweep files --json --search 1:2 {words}")));
        sweep
            .list("points")
            .iter()
            .map(|point| point["values"].to_string().replace(['"', '[', ']'], ""))
            .collect()
    }
}

/// NaN is an empty cell.
fn table(heading: &str, columns: &[&[f64]]) -> String {
    let cells =
        |row: usize| columns.iter().map(move |column| column[row].to_string().replace("NaN", ""));
    let rows = (0..columns[0].len()).map(|row| cells(row).collect::<Vec<_>>().join(",") + "\n");
    format!("{heading}{}{}", if heading.is_empty() { "" } else { "\n" }, rows.collect::<String>())
}

#[test]
fn a_setting_beside_each_spectrum_is_no_state_and_quantities_are_never_summed() {
    let (folder, field) = (Folder::new(), uniform(120, 1));
    let axis: Vec<f64> = (0..1100).map(f64::from).collect();
    for (step, &value) in field.iter().enumerate() {
        let [set, a, b] = [vec![value; 1100], normal(1100, step as u64), vec![0.0; 1099]];
        let phase = [&b[..], &[field[step.saturating_sub(1)]]].concat();
        // The value in the name has either sign, and comes before the count.
        folder.write(
            &format!("s/{value:.2}mA_scan_{step}.csv"),
            table("set,f,noise,phase", &[&set, &axis, &a, &phase]),
        );
    }
    folder.write("s/input.csv", table("", &[&field]));
    let data = capacity_lab::read(&[folder.0.path().join("s")], &Default::default()).unwrap();
    let columns: Vec<&[f64]> = data.columns().map(|column| column.1).collect();
    assert_eq!((columns[0], &columns[columns.len() - 1][1..]), (&field[..], &field[..119]));
    let likeness = |column: &[f64]| {
        column.iter().zip(&field).map(|(x, u)| x * u).sum::<f64>()
            / column.iter().map(|x| x * x).sum::<f64>().sqrt().max(1e-9)
    };
    assert!(columns[1..].iter().all(|column| likeness(column).abs() < 3.5));
}

#[test]
fn a_flag_says_which_table_is_the_input_and_that_runs_are_trials() {
    let (folder, u, v) = (Folder::new(), uniform(3 * STEPS, 1), uniform(STEPS, 2));
    for delay in 1..4 {
        folder
            .write(&format!("nodes/{delay}.csv"), table("volts", &[&delayed(&u[..STEPS], delay)]));
    }
    folder.write("chaos.csv", table("", &[&u]));
    for flag in ["--input chaos", "--drive chaos.csv"] {
        near(folder.analyze(&format!("nodes chaos.csv --join start {flag}")).degree(1), 3.0, 1e-3);
    }
    assert!(
        refusal(folder.run("analyze nodes chaos.csv --drive chaso"))
            .contains("among chaos, 1, 2 and 3 (--drive)")
    );

    let u = &u[..STEPS];
    folder
        .write("u.csv", table("", &[u, &v]))
        .write("y.csv", table("", &[&delayed(u, 1), &delayed(&v, 1)]));
    let question = refusal(folder.run("analyze u.csv y.csv"));
    assert!(
        question.contains("(--join trials)") && question.contains("(--join start)"),
        "{question}"
    );
    for (join, total) in [("trials", 1.0), ("start", 2.0)] {
        near(folder.analyze(&format!("u.csv y.csv --join {join}")).total(), total, 1e-3);
    }
    // A state that follows the other input shows that they drove one run.
    folder.write("y.csv", table("", &[&delayed(&v, 1), &delayed(u, 1)]));
    assert_eq!(folder.analyze("u.csv y.csv").list("inputs").len(), 2);
}

#[test]
fn columns_that_are_named_alike_are_several_inputs_only_if_they_are_independent() {
    let [u, v] = [1, 2].map(|seed| uniform(STEPS, seed));
    let x = combined(&delayed(&u, 1), &delayed(&v, 2), |a, b| a * b);
    for heading in ["u1,u2,x", "Vin 1 (V),Vin 2 (V),x", "input_a [mV],input_b [mV],x"] {
        let report = Recording::of_bytes(table(heading, &[&u, &v, &x])).analyze("--search 1:3,2:3");
        assert_eq!(report.list("inputs").len(), 2, "{heading}");
        near(report.total(), 1.0, 1e-3);
    }
    let echo = combined(&delayed(&u, 1), &v, |a, b| a + 0.3 * b);
    assert_eq!(
        Recording::of_bytes(table("u1,u2,x", &[&u, &echo, &delayed(&u, 2)]))
            .analyze("--search 1:3")
            .list("inputs"),
        ["u1"]
    );
}

#[test]
fn a_smooth_drive_is_preferred_to_noise_that_neighbours_share() {
    let u = filtered(&filtered(&normal(STEPS, 1), 0.85), 0.85);
    let noise = |channel: u64| {
        combined(&normal(STEPS, 10 + channel), &normal(STEPS, 11 + channel), |a, b| a + b)
    };
    let channel =
        |n: u64| combined(&noise(n), &delayed(&u, 3), |e, u| e + if n < 5 { u } else { 0.0 });
    let columns: Vec<Vec<f64>> = [u.clone()].into_iter().chain((0..14).map(channel)).collect();
    let file =
        Recording::of_bytes(table("", &columns.iter().map(Vec::as_slice).collect::<Vec<_>>()));
    let scores = Report::of(caplab("score --json --task delay:3", &[&file.path]));
    assert_eq!(scores.list("inputs"), ["column 1"]);
}

#[test]
fn outcomes_may_be_named_by_bits_and_left_empty_where_they_never_came_up() {
    let (folder, u, chances) = (Folder::new(), uniform(STEPS, 1), uniform(20 * STEPS, 2));
    let mut counts = vec![vec![0.0; STEPS]; 4];
    for (shot, pair) in chances.chunks(2).enumerate() {
        let step = shot / 10;
        counts[2 * usize::from(pair[0] < u[step])
            + usize::from(pair[1] < u[step.saturating_sub(1)])][step] += 1.0;
    }
    let write = |name: &str, heading: &str, zero: f64| {
        let counts: Vec<Vec<f64>> = counts
            .iter()
            .map(|n| n.iter().map(|&n| if n > 0.0 { n } else { zero }).collect())
            .collect();
        folder.write(name, table(heading, &counts.iter().map(Vec::as_slice).collect::<Vec<_>>()));
    };
    write("plain.csv", "a,b,c,d", 0.0);
    write("bits.csv", "00,01,10,11", f64::NAN);
    folder.write("u.csv", table("", &[&u]));
    let [plain, bits] =
        ["plain.csv", "bits.csv"].map(|name| folder.analyze(&format!("{name} u.csv")));
    assert_eq!((bits.total(), bits.number("samples")), (plain.total(), plain.number("samples")));
    assert_eq!(bits.list("states"), ["00", "01", "10", "11"]);
    // Counts with no fixed sum may really be missing.
    counts[0].iter_mut().zip(&u).for_each(|(n, u)| *n *= (2.0 + u).ceil());
    let gaps: Vec<f64> = counts[0].iter().map(|&n| if n > 0.0 { n } else { f64::NAN }).collect();
    folder.write("lost.csv", table("a,b", &[&gaps, &counts[1]]));
    let says = |report: &Report| report.0["notes"].to_string().contains("count as 0");
    assert!(says(&bits) && !says(&folder.analyze("lost.csv u.csv")));
}

#[test]
fn rows_that_were_dropped_at_random_are_gaps_under_a_clock_of_any_name() {
    let (u, lots) = (uniform(2 * STEPS, 1), uniform(2 * STEPS, 2));
    let kept = |series: Vec<f64>| {
        series
            .into_iter()
            .zip(&lots)
            .filter(|pair| *pair.1 > -0.8)
            .map(|pair| pair.0)
            .collect::<Vec<_>>()
    };
    for (name, step) in [("step", 1.0), ("shot no", 1.0), ("time (msec)", 2.5), ("Zeit", 0.125)] {
        let clock = kept((0..u.len()).map(|row| step * row as f64).collect());
        let text =
            table(&format!("{name},input,x"), &[&clock, &kept(u.clone()), &kept(delayed(&u, 3))]);
        let report = Recording::of_bytes(text).analyze("--search 1:4 --temporal");
        near(report.term(&[(1, 3)]), 1.0, 1e-3);
        assert_eq!(
            report.0["temporal"]["steps_per_second"].as_f64().map(f64::round),
            name.contains("msec").then_some(400.0)
        );
    }
}

#[test]
fn segments_are_one_run_if_their_headings_show_that_time_runs_on() {
    let u = uniform(STEPS, 1);
    let text = |pause: usize| -> String {
        let segment = |start: usize| {
            let rows =
                table("input,x", &[&u[start..start + 200], &delayed(&u, 30)[start..start + 200]]);
            format!(
                "Segment,{}\nX0,{}\nDelta_X,0.01\n{rows}",
                start / 200,
                (start + start / 200 * pause) as f64 / 100.0
            )
        };
        (0..STEPS).step_by(200).map(segment).collect()
    };
    assert_eq!(
        [0, 70].map(|pause| Recording::of_bytes(text(pause))
            .analyze("--search 1:32")
            .number("trials")),
        [1.0, 6.0]
    );
}

#[test]
fn stimulus_times_without_amplitudes_are_named_as_the_cause() {
    let times = filtered(&uniform(900, 1).iter().map(|x| x + 1.0).collect::<Vec<_>>(), 1.0);
    let onsets: Vec<f64> = (0..100).map(|k| 9.0 * f64::from(k)).collect();
    let folder = Folder::new();
    folder
        .write("a.csv", table("time,channel", &[&times, &[1.0, 2.0, 2.0].repeat(300)]))
        .write("b.csv", table("", &[&onsets]));
    assert!(refusal(folder.run("analyze a.csv b.csv")).contains("amplitudes"));
}

#[test]
fn files_whose_names_differ_in_a_parameter_are_never_pooled_unasked() {
    for (names, values) in [
        ("bias_1_gain_1 bias_1_gain_2 bias_2_gain_1", "1,1 1,2 2,1"),
        ("gain_3 gain_1 gain_2", "1 2 3"),
        ("tau_1s tau_2min tau_500ms", "500ms 1s 2min"),
        ("f_1kHz f_2KHz f_500Hz", "500Hz 1kHz 2KHz"),
        ("ток_1А ток_500мкА ток_5мА", "500мкА 5мА 1А"),
        ("k_0_5 k_1_0 k_1_5", "0.5 1.0 1.5"),
        ("k_.5 k_1.5 k_5", ".5 1.5 5"),
        ("b_–0.4V b_0.2V b_0.4V", "-0.4V 0.2V 0.4V"),
        ("f_1,000Hz f_20,000Hz f_500Hz", "500Hz 1,000Hz 20,000Hz"),
        ("cold hot warm", "cold hot warm"),
    ] {
        let folder = Folder::new();
        names
            .split(' ')
            .zip(1..)
            .for_each(|(name, seed)| _ = folder.recording(&format!("scan/{name}.csv"), seed));
        assert_eq!(folder.swept("scan --group").join(" "), values);
        assert!(refusal(folder.run("analyze scan")).contains("(caplab sweep files)"), "{names}");
        assert_eq!(folder.analyze("scan --join trials").number("trials"), 3.0);
    }
    // Other words may name runs or devices, so what is asked for decides.
    let folder = Folder::new();
    folder.recording("days/monday.csv", 1).recording("days/friday.csv", 2);
    assert_eq!((folder.swept("days").len(), folder.analyze("days").number("trials")), (2, 2.0));
}

#[test]
fn a_list_may_have_thousands_and_an_export_may_lie_in_its_scan() {
    let folder = Folder::new();
    folder.recording("s/a.csv", 1).recording("s/b.csv", 2).recording("s/c.csv", 3);
    folder.write("s/list.csv", "file,f\na.csv,\"1,250\"\nb.csv,50\nc.csv,\"20,500\"\n");
    for _ in 0..2 {
        assert_eq!(folder.swept("s --export s/figures"), ["50", "1250", "20500"]);
    }
    folder.write("s/list.csv", "file,f\na.csv,1\nb.csv,2\nc.csv,3\na.csv,4\n");
    assert_eq!(folder.swept("s"), ["", "2", "3"]);
    assert!(
        String::from_utf8_lossy(&folder.run("sweep files s --search 1:2").stderr)
            .contains("[listed-twice]")
    );
    fs::remove_file(folder.0.path().join("s/list.csv")).unwrap();
    assert_eq!(folder.analyze("s").number("trials"), 3.0);
}

#[test]
fn names_of_two_levels_are_joined_and_garbled_ones_are_said_to_be() {
    let u = uniform(STEPS, 1);
    let rows = table("", &[&delayed(&u, 1), &u, &delayed(&u, 2), &delayed(&u, 3)]);
    let report = Recording::of_bytes(format!("left,set,right,right\na,input,a,b\n{rows}"))
        .analyze("--search 1:4");
    assert_eq!(report.list("states"), ["left a", "right a", "right b"]);
    for (heading, is_garbled) in [
        (&b"\x93\x64\x88\xB3,input,b,c\n"[..], true),
        (b"\xF2\xEE\xEA,input,b,c\n", true),
        (b"V1 [\xB5V],input,V2 [\xB5V],Gr\xF6\xDFe (\xB0C)\n", false),
    ] {
        let report =
            Recording::of_bytes([heading, rows.as_bytes()].concat()).analyze("--search 1:4");
        assert_eq!(
            report.codes().contains(&"names-garbled"),
            is_garbled,
            "{:?}",
            report.list("states")
        );
    }
}

#[test]
fn saved_results_and_raw_voltages_may_be_utf16() {
    let wide = |bytes: Vec<u8>| -> Vec<u8> {
        format!("\u{feff}{}", String::from_utf8(bytes).unwrap().replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let folder = Folder::new();
    folder.recording("µ_1V.csv", 1).recording("µ_2V.csv", 2);
    let saved = success(folder.run("sweep files µ_1V.csv µ_2V.csv --search 1:2 --json"));
    folder.write("plain.json", &saved).write("wide.json", wide(saved));
    assert_eq!(success(folder.run("study wide.json")), success(folder.run("study plain.json")));

    success(
        folder.run("simulate culture --steps 60 --channels 1 --stimuli s.csv --voltages v.bin"),
    );
    let samples = fs::read(folder.0.path().join("v.bin")).unwrap();
    let lines = samples.as_chunks().0.iter().map(|&pair| format!("{}\n", i16::from_le_bytes(pair)));
    let text = "V (µV)\n".to_owned() + &lines.collect::<String>();
    folder.write("plain.csv", &text).write("wide.csv", wide(text.into()));
    let [plain, wide] = ["plain", "wide"].map(|name| {
        success(folder.run(&format!("spikes {name}.csv --stimuli s.csv --rate 20000")))
    });
    assert!(plain == wide && plain.len() > 500);
}
