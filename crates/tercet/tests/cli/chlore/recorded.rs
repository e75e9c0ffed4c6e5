//! The project's own programs, whose output was recorded from the original Chlore.
//!
//! Beside each `NAME.chlore` are its `.stdout`, its `.stdin` if it reads, and its `.exit` unless
//! the status is 0.

use crate::support::{Folder, TERCET, files_in, repository};

#[test]
fn each_case_gives_the_output_and_the_status_of_the_original() {
    let folder = Folder::new();
    let mut failures = Vec::new();
    for case in files_in(&repository("crates/tercet/tests/chlore/recorded"), "chlore") {
        let beside = |extension| std::fs::read(case.with_extension(extension));
        let status = match beside("exit") {
            Ok(text) => str::from_utf8(&text).unwrap().trim().parse().unwrap(),
            Err(_) => 0,
        };
        let mut command = folder.command(TERCET, "run");
        command.arg(&case).write_stdin(beside("stdin").unwrap_or_default());
        let ran = command.output().unwrap();
        if ran.status.code() != Some(status) || ran.stdout != beside("stdout").unwrap() {
            failures.push(format!("{}: {ran:?}", case.display()));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
