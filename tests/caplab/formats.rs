//! Untidy text gives the result of its clean twin.

use crate::common::*;
use crate::twins::*;

#[test]
fn untidy_text_of_a_simulation_gives_the_clean_result() {
    // The longer one has more steps than a table can have columns.
    for steps in [700, 5200] {
        check_text(&simulated(steps), &simulated(steps));
    }
}

fn table(header: &str, rows: impl Iterator<Item = Vec<f64>>) -> String {
    let lines = rows.map(|row| row.iter().map(f64::to_string).collect::<Vec<_>>().join(","));
    [header.to_owned()].into_iter().chain(lines).map(|line| line + "\n").collect()
}

#[test]
fn states_sampled_faster_than_the_input_become_virtual_nodes() {
    // The four samples of each step hold the inputs of 0, 1, 2 and 3 steps before.
    let u = uniform(600, 1);
    let x = |row: usize| u[(row / 4).saturating_sub(row % 4)];
    let input = table("time,input", (0..600).map(|t| vec![0.1 * t as f64, u[t]]));
    let stamped = |rows: std::ops::Range<usize>| {
        table("t [ms],x", rows.map(|row| vec![25.0 * row as f64, x(row)]))
    };
    let bare = table("x", (0..2400).map(|row| vec![x(row)]));
    let delays = |report: &Report| {
        (0..4).map(|delay| report.term(&[(1, delay)]).round()).collect::<Vec<_>>()
    };
    for states in [&bare, &stamped(0..2400), &stamped(41..2390)] {
        let report = analyze("", &[("states.csv", states), ("input.csv", &input)]);
        assert_eq!(report.list("states"), ["x#1", "x#2", "x#3", "x#4"]);
        assert_eq!(delays(&report), [1.0; 4]);
        assert!(!report.codes().contains(&"uneven-time"));
    }
    let files = [("input.csv", &input[..]), ("states.csv", &bare)];
    assert_eq!(delays(&analyze("--stride 2", &files)), [0.0, 1.0, 0.0, 1.0]);
    assert!(refusal(run("--stride 3", &files)).contains("divides the 4 rows"));
}

#[test]
fn pairs_of_input_and_state_files_are_trials() {
    let [u, v] = [1, 2].map(|seed| uniform(400, seed));
    let input = |u: &[f64]| table("drive", u.iter().map(|&u| vec![u]));
    let states =
        |u: &[f64]| table("a,b", (0..400).map(|t| vec![u[(t + 399) % 400], u[(t + 398) % 400]]));
    let files = [("u2", input(&v)), ("X1", states(&u)), ("X2", states(&v)), ("u1", input(&u))];
    let report = analyze("", &files.each_ref().map(|(name, text)| (*name, &text[..])));
    assert_eq!((report.number("trials"), report.number("samples")), (2.0, 700.0));
    near(report.total(), 2.0, 1e-4);
}

#[test]
fn an_input_file_that_could_have_one_column_or_two_is_not_guessed_at() {
    let u: Vec<f64> =
        uniform(400, 6).iter().map(|u| (2.0 + u).floor() + 0.1 + u.abs() / 2.0).collect();
    let input: String = u.iter().map(|u| format!("{u:.4}\n").replace('.', ",")).collect();
    let files =
        [("u", &input[..]), ("x", &table("x", delayed(&u, 1).into_iter().map(|x| vec![x])))];
    assert!(refusal(run("", &files)).contains("(--decimal)"));
    near(analyze("--decimal comma", &files).term(&[(1, 1)]), 1.0, 1e-4);
}

#[test]
fn a_gap_never_shifts_time() {
    let u = uniform(1000, 3);
    let x = delayed(&u, 3);
    let lost = |t: &usize| (500..503).contains(t) || *t == 700;
    let rows = |stamped: bool| {
        (0..1000)
            .map(|t| [0.25 * t as f64, u[t], x[t]][usize::from(!stamped)..].to_vec())
            .collect::<Vec<_>>()
    };
    let emptied = |text: String, blank: &str| -> String {
        let lines = text.lines().enumerate();
        lines
            .map(|(at, line)| format!("{}\n", if lost(&at.wrapping_sub(1)) { blank } else { line }))
            .collect()
    };
    let plain = table("input,x", rows(false).into_iter());
    let expected = analyze("", &[("a", &emptied(plain.clone(), "NA,NA"))]);
    near(expected.term(&[(1, 3)]), 1.0, 1e-5);
    let single =
        |name: &str, values: &[f64]| emptied(table(name, values.iter().map(|&x| vec![x])), "");
    for (form, report) in [
        ("separators", analyze("", &[("a", &emptied(plain, ","))])),
        (
            "lost lines",
            analyze("", &[("a", &emptied(table("time,input,x", rows(true).into_iter()), ""))]),
        ),
        ("blank lines", analyze("", &[("a", &single("input", &u)), ("b", &single("x", &x))])),
    ] {
        assert_twins(form, &report, &expected);
        assert!(report.0["warnings"].to_string().contains("4 rows with missing values"), "{form}");
    }
}

#[test]
fn uneven_time_stamps_are_reported() {
    let u = uniform(400, 4);
    let warnings = |stamp: &dyn Fn(usize) -> String| {
        let rows = (0..400).map(|t| format!("{},{},{}\n", stamp(t), u[t], u[t.saturating_sub(1)]));
        analyze("", &[("a", &format!("time,input,x\n{}", rows.collect::<String>()))]).0["warnings"]
            .to_string()
    };
    assert_eq!(warnings(&|t| format!("{:.3}", t as f64 / 30.0)), "[]");
    let late = warnings(&|t| (t as f64 + if t < 100 { 0.0 } else { 0.6 }).to_string());
    assert!(late.contains("uneven-time") && late.contains("1 row, first at row 101"), "{late}");
    let clock = |minutes: usize| format!("{:02}:{:02}:00", (22 + minutes / 60) % 24, minutes % 60);
    assert_eq!(warnings(&clock), "[]");
    assert!(warnings(&|t| clock(t + t / 300 * 5)).contains("from 60 to 360 s"));
}

#[test]
fn a_close_call_about_the_layout_is_said() {
    let u = uniform(100, 5);
    let channels = (0..40).map(|delay| delayed(&u, delay % 3)).collect::<Vec<_>>();
    let rows = table("", channels.into_iter());
    let report = analyze("--layout rows", &[("a", &rows)]);
    assert_eq!((report.list("inputs")[0].as_str(), report.number("rank")), (Some("row 1"), 3.0));
    let tall = table("", (0..400).map(|t| (0..500).map(|j| uniform(2, t)[j % 2]).collect()));
    assert!(analyze("", &[("a", &tall)]).codes().contains(&"layout-guessed"));
}

#[test]
fn an_encoding_can_be_named() {
    let rows = joined(&columns(&simulated(600)[1..], 0..2), ",");
    // 入力 and 電圧 in Shift-JIS.
    let file =
        Recording::of_bytes([b"\x93\xFC\x97\xCD,\x93\x64\x88\xB3\n", rows.as_bytes()].concat());
    let report = file.analyze("--encoding Shift_JIS --search 1:3 --input 入力");
    assert_eq!(report.list("states"), ["電圧"]);
    assert_eq!(report.0["source"]["reading"]["encoding"], "Shift_JIS");
    assert!(file.refuse("--encoding japanese").contains("shift_jis, gbk or euc-kr (--encoding)"));
}
