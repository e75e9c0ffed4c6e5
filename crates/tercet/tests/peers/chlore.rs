//! Programs whose output was recorded from the original Chlore.

use crate::shared;
use crate::support::{Folder, TERCET, files_in};

#[test]
#[ignore = "needs ../shared"]
fn the_recorded_cases_give_the_same_output_and_status() {
    let folder = Folder::new();
    let mut failures = Vec::new();
    for case in files_in(&shared("chlore/cases"), "chlore") {
        let beside = |extension| std::fs::read(case.with_extension(extension));
        let status =
            beside("exit").map_or(0, |text| str::from_utf8(&text).unwrap().trim().parse().unwrap());
        let mut command = folder.command(TERCET, "run");
        let ran = command.arg(&case).write_stdin(beside("stdin").unwrap_or_default());
        let ran = ran.output().unwrap();
        if ran.status.code() != Some(status) || ran.stdout != beside("stdout").unwrap() {
            failures.push(format!("{}: {ran:?}", case.display()));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
