//! `pmars -T`. `redcode/reports/trace.txt` is what CodeClash's pMARS wrote.

use std::fs;

use crate::redcode_records::path;
use crate::support::Folder;

const BATTLE: &str = "-b -r 2 -F 4000 trace-a.red trace-b.red";

fn folder() -> Folder {
    let folder = Folder::new();
    for name in ["trace-a.red", "trace-b.red"] {
        folder.write(name, fs::read(path("reports").join(name)).unwrap());
    }
    folder
}

#[test]
fn the_trace_is_codeclashs_and_the_results_stay() {
    let folder = folder();
    let results = folder.tercet(&format!("pmars {BATTLE}")).ok();
    let recorded = fs::read_to_string(path("reports/trace.txt")).unwrap();
    assert_eq!(folder.tercet(&format!("pmars {BATTLE} -T out")).ok(), results);
    assert_eq!(folder.read("out"), recorded);
    assert_eq!(folder.tercet(&format!("-T - {BATTLE}")).ok(), recorded.clone() + &results);
    folder.feed(&format!("pmars -e -T watched {BATTLE}"), "step\ncontinue\n").ok();
    assert_eq!(folder.read("watched"), recorded);
}

#[test]
fn a_division_is_written_once_for_each_number() {
    let folder = Folder::new();
    folder.write("a.red", b";name Zo\xeb\ndiv.f 2, 3\nmod.x 2, 1\ndat 2, 2\ndat 0, 4\n");
    folder.tercet("pmars -b -T out a.red").ok();
    let expected = b"V 1 8000 1 80000\ns 0 0 1\nW 0 0 4 Zo\xeb\nR 1\n\
        e 1 0 0\nw 1 0 3\nw 1 0 3\ne 2 0 1\nw 2 0 2\nx 2 0 1 1\nD 2 0\n";
    assert_eq!(fs::read(folder.path("out")).unwrap(), expected);
}

#[test]
fn without_a_battle_there_is_no_trace() {
    let folder = folder();
    for flags in ["-r 0", "-A", "gone.red"] {
        folder.tercet(&format!("pmars -T out {BATTLE} {flags}"));
        assert!(!folder.path("out").exists(), "{flags}");
    }
}

#[test]
fn a_trace_that_cannot_be_written_costs_no_result() {
    let folder = folder();
    let source = folder.read("trace-a.red");
    for (file, message) in [("gone/out", "cannot write"), ("trace-a.red", "is an input")] {
        let ran = folder.tercet(&format!("pmars -T {file} {BATTLE}"));
        assert!(ran.stdout.ends_with("Results: 2 0 0\n"), "{ran:?}");
        ran.fails(0, message);
    }
    assert_eq!(folder.read("trace-a.red"), source);
}
