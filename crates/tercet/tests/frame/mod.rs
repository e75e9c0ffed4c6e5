//! Frame programs with known results, for `tercet run` and for executables alike.

pub mod random;

use std::path::{Path, PathBuf};

use crate::support::{Folder, Ran, files_in, repository};

/// Runs a source file, with a folder as the working directory.
pub type Runner = fn(&Folder, &Path) -> Ran;

/// The folder of programs that cover the grammar and the reference.
pub fn programs() -> PathBuf {
    repository("crates/tercet/tests/frame/programs")
}

/// The folder of cases whose results were derived from the language's definition, not from a compiler.
pub fn cases() -> PathBuf {
    repository("crates/tercet/tests/frame/cases")
}

/// A small program that was once got wrong. Those with a `.stdout` must print that.
pub fn report(name: &str) -> PathBuf {
    repository("crates/tercet/tests/frame/reports").join(name).with_extension("frame")
}

/// Asserts that the reports which have a `.stdout` print it.
pub fn assert_reports(runner: Runner) {
    let outputs = files_in(report("any").parent().unwrap(), "stdout");
    assert_each(outputs.iter().map(|output| output.with_extension("frame")).collect(), runner);
}

/// Asserts that each `NAME.frame` prints `NAME.stdout`, and exits with `NAME.exit` or else 0.
pub fn assert_cases(cases: &Path, runner: Runner) {
    assert_each(files_in(cases, "frame"), runner);
}

fn assert_each(cases: Vec<PathBuf>, runner: Runner) {
    let mut failures = Vec::new();
    for case in cases {
        let beside = |extension| std::fs::read_to_string(case.with_extension(extension));
        let status = beside("exit").map_or(0, |text| text.trim().parse().unwrap());
        let (ran, expected) = (runner(&Folder::new(), &case), beside("stdout").unwrap());
        if let Some(difference) = difference(&ran, status, &expected) {
            failures.push(format!("{}: {difference}", case.display()));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The first thing that is not as expected, line ends aside.
fn difference(ran: &Ran, status: i32, stdout: &str) -> Option<String> {
    let lines = |text: &str| text.replace("\r\n", "\n").split('\n').map(String::from).collect();
    let (found, expected): (Vec<_>, Vec<_>) = (lines(&ran.stdout), lines(stdout));
    if ran.status != Some(status) {
        let errors = ran.stderr.lines().skip_while(|line| !line.contains("error"));
        let errors: Vec<_> = errors.take(30).collect();
        return Some(format!("status {:?}, not {status}\n{}", ran.status, errors.join("\n")));
    }
    let line = (0..found.len().max(expected.len())).find(|&i| found.get(i) != expected.get(i))?;
    Some(format!("line {} is {:?}, not {:?}", line + 1, found.get(line), expected.get(line)))
}
