use super::bars::{Bar, Bars, Digest};
use super::intake::Offer;
use super::measure::Measure;
use super::points::points;
use super::ranking::Ranking;
use super::roster::Roster;
use crate::naming::dimension::Dimension;
use crate::numeric::random::{Purpose, stream};
use crate::report::Breakdown;
use rand::RngExt;
use rand_distr::StandardNormal;

const WIDE: &str = "1,2,3\n4,5,6\n7,8,9\n";

fn offered(roster: &mut Roster, files: &[(&str, &str)]) -> bool {
    let offer = |&(name, text): &(&str, &str)| Offer { name: name.into(), text: Some(text.into()) };
    roster.extend(&files.iter().map(offer).collect::<Vec<_>>()).is_scan
}

fn of_names(names: &str) -> (Roster, bool) {
    let text = |name: &str| {
        if name.contains("input.") || name.starts_with("input") { "1\n2\n3\n" } else { WIDE }
    };
    let mut roster = Roster::default();
    let is_scan =
        offered(&mut roster, &names.split('|').map(|name| (name, text(name))).collect::<Vec<_>>());
    (roster, is_scan)
}

/// Each point's values in words, with its numbers of recordings and of inputs.
fn worded(roster: &Roster) -> String {
    let points = points(roster, true, true);
    let dimensions =
        Dimension::all(&roster.titles(), &points.iter().map(|p| &p.values[..]).collect::<Vec<_>>());
    let each = points.iter().enumerate().map(|(index, point)| {
        let values: Vec<_> =
            dimensions.iter().filter_map(|d| Some(d.worded(d.level(index)?))).collect();
        format!("{} [{}+{}]", values.join(", "), point.recordings.len(), point.inputs.len())
    });
    each.collect::<Vec<_>>().join("; ")
}

#[test]
fn names_give_parameters_however_they_are_spelt() {
    let cases = [
        (
            "bias_0.4V_gain_1.25_rep2.csv|bias_0.4V_gain_1.25_rep1.csv|bias_-0.4V_gain_1.25_rep1.csv",
            "bias −0.4 V, gain 1.25 [1+0]; bias 0.4 V, gain 1.25 [2+0]",
        ),
        (
            "gain_0.5.csv|gain_10.csv|gain_0.25.csv|Gain_3.CSV",
            "gain 0.25 [1+0]; gain 0.5 [1+0]; gain 3 [1+0]; gain 10 [1+0]",
        ),
        (
            "bias_1V.npy|bias_500mV.npy|bias_0.npy",
            "bias 0 V [1+0]; bias 0.5 V [1+0]; bias 1 V [1+0]",
        ),
        ("N50g0p5rep1.mat|N50g0p5rep2.mat|N20g1p5rep1.mat", "N 20, g 1.5 [1+0]; N 50, g 0.5 [2+0]"),
        (
            "Vg=0,5 V T=300 K.txt|Vg=-1,5 V T=300 K.txt",
            "Vg −1.5 V, T 300 K [1+0]; Vg 0.5 V, T 300 K [1+0]",
        ),
        ("bias-0.4.csv|bias-0.2.csv", "bias 0.2 [1+0]; bias 0.4 [1+0]"),
        ("bias-0.4.csv|bias0.2.csv", "bias −0.4 [1+0]; bias 0.2 [1+0]"),
        ("bias_m0p4.csv|bias_p0p4.csv", "bias −0.4 [1+0]; bias 0.4 [1+0]"),
        (
            "0.4V_bias_2_gain.csv|0.5V_bias_3_gain.csv",
            "bias 0.4 V, gain 2 [1+0]; bias 0.5 V, gain 3 [1+0]",
        ),
        (
            "gold_300K.csv|silver_77K.csv",
            "temperature 77 K, name silver [1+0]; temperature 300 K, name gold [1+0]",
        ),
        ("leak_1e-3.csv.gz|leak_1e-2.csv.gz", "leak 0.001 [1+0]; leak 0.01 [1+0]"),
        ("steps_10k.csv|steps_500.csv", "steps 500 [1+0]; steps 10000 [1+0]"),
        (
            "2026-12-01_1530_gain_0.5_rep1.csv|2026-12-02_0915_gain_0.5_rep2.csv|2026-12-02_0920_gain_2_rep1.csv",
            "gain 0.5 [2+0]; gain 2 [1+0]",
        ),
        (
            "scan7/T_300K/run1.csv|scan7/T_300K/run2.csv|scan7/T_77K/run1.csv|scan7/photo.jpg",
            "T 77 K [1+0]; T 300 K [2+0]",
        ),
        (
            "input.csv|gain_0.5_rep1.csv|gain_0.5_rep2.csv|gain_2_rep1.csv",
            "gain 0.5 [2+1]; gain 2 [1+1]",
        ),
        (
            "gain_0.5_input.csv|gain_0.5_states.csv|gain_2_input.csv|gain_2_states.csv",
            "gain 0.5 [1+1]; gain 2 [1+1]",
        ),
        (
            "input_300K.csv|states_300K.csv|input_77K.csv|states_77K.csv",
            "temperature 77 K [1+1]; temperature 300 K [1+1]",
        ),
        ("drive_0.5V.csv|drive_1V.csv", "drive 0.5 V [1+0]; drive 1 V [1+0]"),
    ];
    let wrong: Vec<_> = cases
        .iter()
        .map(|(names, right)| (of_names(names), names, right))
        .filter(|((roster, is_scan), _, right)| !is_scan || worded(roster) != **right)
        .map(|((roster, is_scan), names, _)| format!("{names}: {is_scan} {}", worded(&roster)))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_parts_of_one_recording_are_no_scan() {
    let steps: Vec<_> =
        (0..60).map(|step| format!("t_{}ms.csv", 5 * step)).chain(["input.csv".into()]).collect();
    for names in [
        "a_rep1.csv|a_rep2.csv|a_rep7.csv",
        "input.csv|states.csv",
        "u1.npy|X1.npy|u2.npy|X2.npy",
        "ch1.csv|ch4.csv|input.csv",
        "capture (2).csv|capture (5).csv",
        "tek0003.csv|tek0007.csv",
        "2026-12-01.csv|2026-12-03.csv",
        "gain_2_trial1.csv|gain_2_trial3.csv",
        &steps.join("|"),
    ] {
        assert!(!of_names(names).1, "{names}");
    }
}

#[test]
fn a_list_gives_the_parameters_also_to_files_that_come_later() {
    let list = "Scan of Tuesday;;;\n\nFile;Bias (mV);Repeat;Notes\nC:\\data\\A.CSV;0,5;1;first\nb;0,5;2;\nc.csv;-2;1;\nd.csv;7;1;\n";
    let mut roster = Roster::default();
    assert!(offered(
        &mut roster,
        &[("a.csv", WIDE), ("log.csv", list), ("b.csv", WIDE), ("c.csv", WIDE)]
    ));
    assert_eq!(worded(&roster), "Bias −2 mV [1+0]; Bias 0.5 mV [2+0]");
    assert!(offered(&mut roster, &[("d.csv", WIDE)]));
    assert!(worded(&roster).ends_with("; Bias 7 mV [1+0]"));
}

#[test]
fn a_list_from_pandas_may_name_each_input_and_notes_are_left_out() {
    let list =
        ",filename,input,gain\n0,raw/out0.txt,raw/seq0.txt,10\n1,raw/out1.txt,raw/seq1.txt,2\n";
    let mut files =
        ["out0", "out1", "seq0", "seq1"].map(|name| format!("d/raw/{name}.txt")).to_vec();
    files.extend(["d/index.csv".into(), "d/README.txt".into()]);
    let texts = [WIDE, WIDE, "1\n2\n3\n", "1\n2\n3\n", list, "Measured on Tuesday.\n"];
    let mut roster = Roster::default();
    assert!(offered(&mut roster, &files.iter().map(String::as_str).zip(texts).collect::<Vec<_>>()));
    assert_eq!(worded(&roster), "gain 2 [1+1]; gain 10 [1+1]");
    assert_eq!(points(&roster, true, true)[0].inputs, [3]);
}

#[test]
fn what_the_user_typed_outlasts_new_files() {
    let (mut roster, _) = of_names("scan/gain_0.5.csv|scan/gain_2.csv");
    roster.parameters[0].name = "Input gain".into();
    (roster.rows[0].values[0], roster.rows[0].typed) = ("0.6".into(), true);
    assert!(offered(&mut roster, &[("gain_1.csv", WIDE), ("gain_2.csv", WIDE)]));
    assert_eq!(worded(&roster), "Input gain 0.6 [1+0]; Input gain 1 [1+0]; Input gain 2 [1+0]");
    assert!(!offered(&mut roster.clone(), &[("nanowire.txt", WIDE)]));
    assert!(!offered(&mut roster, &[("bias_3.csv", WIDE)]));
}

#[test]
fn no_name_or_list_makes_the_table_panic() {
    let pieces = [
        "20", "26", "-", "_", ".", ",", "0", "1e", "p", "m", "V", "k", "µ", "温", "rep", "input",
        "/", " ", "−", "\n", "a.csv", ";", "(", ")",
    ];
    let mut random = stream(1, Purpose::Input);
    for _ in 0..3000 {
        let mut text = || {
            (0..random.random_range(0..14))
                .map(|_| pieces[random.random_range(0..pieces.len())])
                .collect::<String>()
        };
        let files: Vec<_> = (0..4).map(|_| (text(), text())).collect();
        let mut roster = Roster::default();
        offered(
            &mut roster,
            &files.iter().map(|file| (&file.0[..], &file.1[..])).collect::<Vec<_>>(),
        );
        let placed: usize =
            points(&roster, true, true).iter().map(|point| point.recordings.len()).sum();
        assert!(placed <= files.len() && worded(&roster).matches('[').count() <= placed);
    }
}

/// Points whose totals have a standard error of 1.
fn measured(totals: impl Iterator<Item = f64>) -> Bars {
    let bar = |total: f64| {
        let states = Breakdown {
            total,
            total_interval: Some([total - 1.96, total + 1.96]),
            ..Breakdown::exact(Vec::new())
        };
        let run = Digest::bare(states);
        Bar { runs: vec![run], ..Bar::default() }
    };
    Bars { bars: totals.map(bar).collect(), ..Bars::default() }
}

#[test]
fn a_point_as_good_as_any_is_seldom_marked_as_beaten() {
    let mut random = stream(2, Purpose::Input);
    for count in [2, 10, 200] {
        let mut is_beaten = || {
            let noise: Vec<f64> = (0..count).map(|_| random.sample(StandardNormal)).collect();
            let ranking = Ranking::of(&measured(noise.into_iter()), Measure::Total).unwrap();
            ranking.best != 0 && !ranking.ties.contains(&0)
        };
        let beaten = (0..1000).filter(|_| is_beaten()).count();
        assert!(beaten <= 50, "{beaten} of 1,000 among {count}");
    }
    let ranking =
        Ranking::of(&measured([0.0, 9.0, 10.0, 5.0].into_iter()), Measure::Total).unwrap();
    assert_eq!((ranking.best, ranking.ties), (2, vec![1]));
}
