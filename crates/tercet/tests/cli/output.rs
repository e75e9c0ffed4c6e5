//! A write that does not finish leaves the earlier file, and nothing else.
#![cfg(unix)]

use std::process::{Command, Stdio};

use crate::support::{Folder, Ran, TERCET};

fn has_temporary(folder: &Folder) -> bool {
    let mut entries = std::fs::read_dir(folder.path("")).unwrap();
    entries.any(|entry| entry.unwrap().metadata().is_ok_and(|found| found.len() > 100_000))
}

#[test]
fn a_signal_removes_the_unfinished_file() {
    let folder = Folder::with_warriors();
    folder.write("trace", "earlier");
    let line = "battle imp.red imp.red -r 1000 --trace trace".split(' ');
    let mut process = Command::new(TERCET)
        .args(line)
        .current_dir(folder.path(""))
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while !has_temporary(&folder) {
        assert!(process.try_wait().unwrap().is_none());
    }
    folder.command("sh", "-c").arg(format!("kill {}", process.id())).assert().success();
    assert!(!process.wait().unwrap().success());
    assert!(!has_temporary(&folder));
    assert_eq!(folder.read("trace"), "earlier");
}

#[test]
fn a_file_that_cannot_grow_is_a_clean_error() {
    let folder = Folder::with_warriors();
    folder.write("trace", "earlier");
    let script = format!("ulimit -f 500; '{TERCET}' battle imp.red imp.red -r 1 --trace trace");
    Ran::from(folder.command("sh", "-c").arg(script).output().unwrap())
        .fails(1, "cannot write `trace`");
    assert!(!has_temporary(&folder));
    assert_eq!(folder.read("trace"), "earlier");
}
