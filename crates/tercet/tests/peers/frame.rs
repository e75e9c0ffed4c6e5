//! Frame programs as Windows executables.

use std::path::Path;

use crate::frame_programs::{assert_cases, assert_reports, cases, programs, random, report};
use crate::support::{Folder, Ran, TERCET};
use crate::wine;

fn execute(folder: &Folder, source: &Path) -> Ran {
    wine::run(folder, source, &[], "")
}

fn execute_checked(folder: &Folder, source: &Path) -> Ran {
    let mut build = folder.command(TERCET, "build --checked -o program.exe");
    Ran::from(build.arg(source).output().unwrap()).ok();
    wine::execute(folder, "program.exe", &[], "")
}

#[test]
#[ignore = "needs Wine"]
fn the_cases_of_the_definition_pass_as_executables() {
    assert_cases(&cases(), execute);
}

#[test]
#[ignore = "needs Wine"]
fn every_production_works_in_an_executable() {
    assert_cases(&programs(), execute);
}

#[test]
#[ignore = "needs Wine"]
fn random_executables_agree_with_the_evaluator() {
    random::compare(300, execute);
}

#[test]
#[ignore = "needs Wine"]
fn the_reported_programs_print_what_they_should() {
    assert_reports(execute);
    let folder = Folder::new();
    assert_eq!(execute(&folder, &report("installer-title")).ok(), "hello\n");
    let source = std::fs::read_to_string(report("ctrl-z-input")).unwrap();
    folder.write("bytes.frame", source.replace("read_char", "read_byte"));
    assert_eq!(wine::run(&folder, report("ctrl-z-input"), &[], "a\r\n\x1Acd").ok(), "2\n");
    assert_eq!(wine::run(&folder, "bytes.frame", &[], "a\r\n\x1Acd").ok(), "6\n");
}

#[test]
#[ignore = "needs Wine"]
fn checks_change_nothing_in_a_right_executable() {
    assert_cases(&programs(), execute_checked);
}

#[test]
#[ignore = "needs Wine"]
fn a_crash_keeps_the_output_and_when_checked_names_its_line() {
    let folder = Folder::new();
    execute_checked(&folder, &report("array-overrun"))
        .fails(1, "(0 to 2) at array-overrun.frame:6");
    assert_eq!(execute(&folder, &report("crash-loses-output")).stdout, "before\n");
    for (statement, message) in [
        ("^p := 1;", "access violation"),
        ("n := ^(p + 4);", "access violation"),
        ("s := p + 1;", "access violation"),
        ("print(p + 1);", "access violation"),
        ("p();", "access violation"),
        ("f(n + 1); f(n);", "stack overflow"),
    ] {
        let source = format!(
            "application CUI; library console; ptr p; char[9] s; frame f(int n); begin\n{statement}\nend;
             begin p := getchar() + 1; println(\"before\"); f(0); print(s); end."
        );
        let source = folder.write("a.frame", source).path("a.frame");
        let ran = execute_checked(&folder, &source);
        assert_eq!(ran.stdout, "before\n", "{statement}");
        ran.fails(1, &format!("error: {message} at a.frame:2\n"));
    }
    let ran = execute(&folder, &folder.path("a.frame"));
    assert!(ran.stdout == "before\n" && ran.status != Some(0), "{ran:#?}");
}

#[test]
#[ignore = "needs Wine"]
fn there_is_room_for_many_threads_and_for_deep_recursion() {
    let deep = "frame deep(int n); int[8] a; begin a[n & 7] := n; if (n) { deep(n - 1); } return(a[0]); end;";
    let source = std::fs::read_to_string(report("many-threads")).unwrap();
    let source = source.replace("\nbegin\n", &format!("\n{deep}\nbegin deep(200000);\n"));
    let folder = Folder::new();
    assert!(source.contains(deep));
    let ran = execute(&folder, &folder.write("a.frame", source).path("a.frame"));
    // On a busy machine, Wine's server kills a process that is slow to end so many threads.
    assert!(ran.stdout == "500\n" && matches!(ran.status, Some(0) | None), "{ran:#?}");
}
