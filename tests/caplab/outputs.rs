//! No output destroys a recording, leaves half a file, or commands the terminal.
#![cfg(unix)]

use crate::common::*;
use std::collections::BTreeMap;
use std::fs;
use std::process::{Command, Output};
use tempfile::TempDir;

/// A folder with `run1.csv` to `run3.csv`, in which a shell runs the command as `caplab`.
struct Lab(TempDir);

impl Lab {
    fn new() -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        success(lab.run(
            "for n in 1 2 3; do caplab simulate esn --nodes 3 --steps 600 --seed $n > run$n.csv; done",
        ));
        lab
    }

    fn run(&self, line: &str) -> Output {
        let script = format!("caplab() {{ \"$CAPLAB\" \"$@\"; }}; {line}");
        let mut shell = Command::new("bash");
        shell.args(["-c", &script]).env("CAPLAB", env!("CARGO_BIN_EXE_caplab"));
        shell.current_dir(&self.0).output().unwrap()
    }

    fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = fs::read_dir(self.0.path().join(folder)).unwrap().map(Result::unwrap);
        let file = |entry: fs::DirEntry| {
            (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap_or_default())
        };
        entries.map(file).collect()
    }

    /// The line must be refused before any result, with every file left as it was.
    #[track_caller]
    fn check_refused(&self, line: &str, words: &str) {
        let (before, message) = (self.files("."), refusal(self.run(line)));
        assert!(message.contains(words), "{line}: {message}");
        assert!(self.files(".") == before, "{line}");
    }
}

#[test]
fn no_output_replaces_a_recording() {
    let lab = Lab::new();
    success(lab.run(
        "ln run1.csv hard.csv; ln -s run1.csv soft.csv; cp run1.csv terms.csv; cp run1.csv sweep.csv
         for n in 1 2; do awk '{ print (NR == 1 ? \"step\" : NR + 99 \".0\") \",\" $0 }' run$n.csv > cut$n.csv; done
         printf 'time [s],channel\\n0.0123,1\\n' > spikes.csv
         printf 'time [s],amplitude [mV]\\n0,312.5\\n' > stimuli.csv",
    ));
    for (line, words) in [
        ("analyze --rebuild run*.csv", "run1.csv, which is not earlier output"),
        ("analyze --rebuild cut*.csv", "cut1.csv, which is not earlier output"),
        ("analyze - --rebuild run1.csv < run1.csv", "overwrite the recording"),
        ("analyze <(cat run1.csv) --rebuild run1.csv", "not earlier output"),
        ("analyze run1.csv --rebuild hard.csv", "overwrite the recording"),
        ("analyze run1.csv --rebuild soft.csv", "overwrite the recording"),
        ("analyze terms.csv --export .", "overwrite the recording"),
        ("analyze run2.csv --export .", "terms.csv, which is not earlier output"),
        ("sweep files run2.csv run3.csv --export .", "sweep.csv, which is not earlier output"),
        ("analyze run1.csv >> run1.csv", "redirected into the recording"),
        ("simulate culture --stimuli new.csv --spikes spikes.csv", "not earlier output"),
        ("simulate culture --stimuli stimuli.csv", "not earlier output"),
        ("simulate culture --voltages run1.csv", "not earlier output"),
        ("simulate culture --stimuli same.csv --spikes ./same.csv", "Two outputs"),
    ] {
        lab.check_refused(&format!("caplab {line}"), words);
    }
}

#[test]
fn no_output_replaces_a_users_own_document_or_picture() {
    let lab = Lab::new();
    success(lab.run(
        "set -e; caplab analyze run1.csv --search 1:3 --json > r.json
         for kind in svg pdf png; do for turn in 1 2; do caplab figure r.json:memory -o ours.$kind; done; done
         printf '%%PDF-1.5\\nmine' > mine.pdf; printf '\\211PNG mine' > mine.png; echo '<svg>mine</svg>' > mine.svg",
    ));
    for kind in ["svg", "pdf", "png"] {
        lab.check_refused(
            &format!("caplab figure r.json:memory -o mine.{kind}"),
            "not earlier output",
        );
    }
    for (name, content) in [("report.json", r#"{"format": "mine"}"#), ("memory.svg", "<svg/>")] {
        fs::write(lab.0.path().join(name), content).unwrap();
        lab.check_refused("caplab analyze run1.csv --export .", &format!("{name}, which is not"));
        fs::remove_file(lab.0.path().join(name)).unwrap();
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupt_leaves_no_temporary_file() {
    let lab = Lab::new();
    // The pipe is written after all the folder's files, and the command waits until it is emptied.
    let output = lab.run(
        "set -m; caplab simulate esn --nodes 8 --steps 3000 > long.csv; mkfifo pipe
         \"$CAPLAB\" analyze long.csv --search 1:3 --export out --rebuild pipe > /dev/null &
         exec 3< pipe; kill -INT $!; wait $!; echo $?",
    );
    assert_eq!((success(output), lab.files("out").len()), (b"130\n".to_vec(), 0));
}

#[test]
fn earlier_output_is_replaced_unless_it_is_being_read() {
    let lab = Lab::new();
    let write = |seed: u32| {
        success(lab.run(&format!(
            "set -e; mkdir -p out; caplab simulate esn --nodes {seed} --steps 600 |
               caplab analyze - --search 1:5 --rebuild out/rebuilt.csv
             caplab simulate culture --steps 50 --channels {seed} --seed {seed} \
               --stimuli out/a.csv --spikes out/b.csv --voltages out/c.bin"
        )));
        lab.files("out")
    };
    let (first, second) = (write(2), write(5));
    assert!(first.len() == 4 && first.iter().all(|(name, bytes)| second[name] != *bytes));
    assert!(write(2) == first);
    let own = "caplab analyze out/rebuilt.csv --rebuild out/rebuilt.csv";
    lab.check_refused(own, "overwrite the recording");

    let piped = success(lab.run("caplab analyze run1.csv --search 1:5 --rebuild /dev/stdout"));
    let kept = "caplab analyze run1.csv --search 1:5 --rebuild /dev/stdout > all.txt; cat all.txt";
    assert!(String::from_utf8_lossy(&piped).contains("\nstep,x1,x2,x3\n"));
    assert!(success(lab.run(kept)) == piped);
}

#[test]
fn a_bad_destination_is_refused_before_the_analysis() {
    let lab = Lab::new();
    success(lab.run("mkdir -p taken/total.svg"));
    lab.check_refused(
        "caplab analyze run1.csv --rebuild absent/x.csv",
        "Cannot write absent/x.csv",
    );
    lab.check_refused("caplab analyze run1.csv --rebuild taken", "Cannot write taken");
    lab.check_refused("caplab analyze run1.csv --export taken", "Cannot write taken/total.svg");
    lab.check_refused("caplab analyze run1.csv --export run2.csv", "Cannot make the folder");
}

#[test]
fn an_export_is_whole_or_leaves_the_previous_one() {
    let lab = Lab::new();
    success(lab.run("caplab analyze run1.csv --search 1:5,2:3 --task delay:1 --export out"));
    success(lab.run("cp out/task-needs.svg out/mine.svg; echo '%PDF' > out/spectrum.pdf"));
    let before = lab.files("out");
    // The limit on a file's size stands for a full disk. With 60 KB, only the last file meets it.
    for (kilobytes, more) in [(4, ""), (60, "run1.csv run3.csv --rebuild out/rebuilt.csv")] {
        let output = lab.run(&format!(
            "trap '' XFSZ; ulimit -f {kilobytes}; caplab analyze run2.csv {more} --search 1:2 --export out"
        ));
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("Cannot write out/re"));
        assert!(lab.files("out") == before);
    }

    success(
        lab.run("for to in out new; do caplab analyze run2.csv --search 1:2 --export $to; done"),
    );
    let mut expected = lab.files("new");
    assert!(before.contains_key("task-needs.svg") && !expected.contains_key("task-needs.svg"));
    expected.extend(["mine.svg", "spectrum.pdf"].map(|name| (name.into(), before[name].clone())));
    assert!(lab.files("out") == expected);

    let sweep = "caplab sweep files run1.csv run2.csv --search 1:2 --export scan";
    success(
        lab.run(&format!("{sweep} --task delay:1 && test -e scan/sweep-errors.svg && {sweep}")),
    );
    let left = lab.files("scan");
    assert!(left.contains_key("sweep-degrees.svg"));
    assert!(
        !left.keys().any(|name| ["errors", "output", "nrmse"].iter().any(|of| name.contains(of)))
    );
}

#[test]
fn a_closed_standard_error_changes_no_outcome() {
    let lab = Lab::new();
    let status = |words: &str| {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_caplab"));
        command.args(words.split(' ')).current_dir(&lab.0).stderr(writer);
        command.output().unwrap().status.code()
    };
    // The family does not fit, which gives a warning.
    assert_eq!(status("analyze run1.csv --search 1:3 --family hermite"), Some(0));
    assert_eq!(status("sweep files run1.csv absent.csv --search 1:3"), Some(0));
    assert_eq!([status("analyze absent.csv"), status("analyze --nonsense")], [Some(2); 2]);
}

#[test]
fn escapes_in_a_files_name_reach_neither_the_terminal_nor_a_table() {
    let (lab, name) = (Lab::new(), "a\u{1b}[2J\u{9b}31m\u{7}\r.csv");
    fs::rename(lab.0.path().join("run1.csv"), lab.0.path().join(name)).unwrap();
    success(lab.run("for a in a*; do cut -d, -f1 $a > u$a; cut -d, -f2- $a > x$a; done"));
    for words in [
        "sweep files a* u* run2.csv --search 1:3 --family hermite --export out; cat out/*",
        "analyze u* x* --search 1:3",
        "analyze a* --search 1:3 --json",
        "analyze u*",
        "analyze --$(echo a*)",
    ] {
        let output = lab.run(&format!("caplab {words}"));
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            text.contains("31m") && !text.contains(|c: char| c.is_control() && c != '\n'),
            "{words}"
        );
    }
    let report = Report::of(lab.run("caplab analyze a* --search 1:3 --json"));
    assert_eq!(report.0["source"]["files"][0], name);
}
