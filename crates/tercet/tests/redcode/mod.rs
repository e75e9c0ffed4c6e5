//! What pMARS printed for the files in `cases`, and for battles between the example warriors.
//!
//! `tests/cli` holds Tercet to these records, and `tests/peers` holds the records to pMARS. To make
//! them anew, run the latter with `RECORD=1`.

use std::path::{Path, PathBuf};

use crate::support::{Folder, Ran, files_in, repository};

/// Runs a pMARS of the dialect, or its stand-in, in the folder and with the command line.
pub type Pmars<'a> = &'a dyn Fn(&Folder, &str, &str) -> Ran;

/// Each dialect, and the release of pMARS that it follows.
const DIALECTS: [(&str, &str); 2] = [("0.9.2", "0.9.2"), ("standard", "0.9.5")];

/// Cases that pMARS misreads for their form, which Tercet forgives. They have no record.
pub const FORGIVEN: [&str; 2] = ["ctrl-z-without-end", "long-comment-spills"];

/// The cases in which `standard` is not 0.9.5: it has another `VERSION`, loses no `==`, and groups a
/// chain of comparisons as the grammar does.
pub const UNLIKE_0_9_5: [&str; 3] =
    ["predefined-constants.red", "expr-equality-after-product.red", "expr-signs-and-logic.red"];

/// One kind of battle a line.
const FIGHT_FLAGS: [&str; 4] = ["-r 6 -F 4000", "-r 6 -f", "-r 6 -F 777 -p 8", "-r 6 -F 383236 -P"];

pub fn path(name: &str) -> PathBuf {
    repository("crates/tercet/tests/redcode").join(name)
}

pub fn recorded_cases() -> Vec<PathBuf> {
    let mut cases = files_in(&path("cases"), "red");
    cases.retain(|case| !FORGIVEN.iter().any(|name| case.file_stem().unwrap() == *name));
    cases
}

/// The listing and the status in each dialect. A case named `run-...` also fights.
pub fn transcript(case: &Path, pmars: Pmars) -> String {
    let folder = Folder::new();
    folder.write("case.red", std::fs::read(case).unwrap()).write("idle.red", "jmp 0\n");
    let mut lines = vec!["-r 0 case.red"];
    if case.file_name().unwrap().to_str().unwrap().starts_with("run-") {
        lines.push("-b -r 5 -F 4000 case.red idle.red");
    }
    let mut transcript = String::new();
    for (dialect, release) in DIALECTS {
        for line in &lines {
            let Ran { status, stdout, .. } = pmars(&folder, dialect, line);
            transcript += &format!("$ pmars-{release} {line}\n{stdout}[{}]\n", status.unwrap());
        }
    }
    transcript
}

/// Every pair of example warriors, with the first one's wins, losses and ties in each dialect.
pub fn fights(pmars: Pmars) -> String {
    let folder = Folder::with_warriors();
    let examples = files_in(&repository("examples/redcode"), "red");
    let names: Vec<_> = examples.iter().map(|it| it.file_name().unwrap().display()).collect();
    let mut flags = FIGHT_FLAGS.iter().cycle();
    let mut table = "arguments\t0.9.2\t0.9.5\n".to_owned();
    for (index, first) in names.iter().enumerate() {
        for second in &names[..index] {
            let line = format!("-b {} {first} {second}", flags.next().unwrap());
            table += &line;
            for (dialect, _) in DIALECTS {
                let printed = pmars(&folder, dialect, &line).ok();
                table += &format!("\t{}", printed.split_once("Results: ").unwrap().1.trim());
            }
            table += "\n";
        }
    }
    table
}
