//! `--timeout`, and little address space.

use std::process::{Command, Stdio};

use super::*;

/// Runs with pipes that are never written to or read from, and gives the status and standard error.
fn stopped(source: &str) -> Ran {
    let folder = program(source);
    let mut child = Command::new(TERCET)
        .args(["run", "--timeout", "0.3", "a.frame"])
        .current_dir(folder.path(""))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let _open_pipes = (child.stdin.take(), child.stdout.take());
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_program_is_stopped_at_its_line_whatever_it_does() {
    for statement in [
        "while (true) { }",
        "label top; goto top;",
        "while (true) { n++; a[n & 7] := n; }",
        "Sleep(INFINITE);",
        "read_int();",
        "ReadFile(GetStdHandle(STD_INPUT_HANDLE), a, 1, @n, null);",
        "while (true) { puts(\"more\"); }",
    ] {
        let source = format!(
            "library console; library windows; int n; int[8] a; frame f(); begin n := 1;
             {statement}
             n := 2; end; begin
             f(); end."
        );
        let ran = stopped(&source);
        assert!(ran.stderr.contains("--> a.frame:3"), "{statement}: {ran:#?}");
        ran.fails(124, "after 0.3 seconds");
    }
}

#[test]
fn a_recursion_without_a_loop_is_stopped() {
    let source = "frame f(int n);\nbegin if (n) { f(n - 1); f(n - 1); } end;\nbegin f(99); end.";
    stopped(source).fails(124, "--> a.frame:3");
}

#[test]
fn what_was_printed_is_kept_and_a_quick_program_is_left_alone() {
    let ran = program("begin puts(\"before\"); while (true) { } end.")
        .tercet("run --timeout 0.2 a.frame");
    assert_eq!((ran.status, &*ran.stdout), (Some(124), "before\n"));
    let folder = program("begin puts(\"done\"); end.");
    assert_eq!(folder.tercet("run --timeout 1e15 a.frame").ok(), "done\n");
    for wrong in ["0", "x", "nan", "inf"] {
        folder.tercet(&format!("run --timeout {wrong} a.frame")).fails(2, "a number above 0");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_program_runs_and_faults_alike_in_little_address_space() {
    let folder = program(
        "alias malloc in \"msvcrt\"; ptr p; int n; begin
         p := malloc(200000000); p[199999999] := 1; while (malloc(100000000)) { n++; }
         puts(\"full\"); p := null; n := ^p; end.",
    );
    for kibibytes in [1 << 20, 2 << 20, 6 << 20] {
        let script = format!("ulimit -v {kibibytes}; '{TERCET}' run a.frame");
        let ran = Ran::from(folder.command("sh", "-c").arg(script).output().unwrap());
        assert_eq!(ran.stdout, "full\n", "{ran:#?}");
        ran.fails(1, "access violation");
    }
}
