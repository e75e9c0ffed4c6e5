//! A write that does not finish leaves the earlier file, and nothing else. A closed pipe is no error.
#![cfg(unix)]

use std::process::{Command, Stdio};

use crate::support::{Folder, Ran, TERCET, repository};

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

#[test]
fn a_reader_that_has_gone_gets_no_message() {
    let folder = Folder::with_warriors();
    let mut lines = vec![
        "battle imp.red stone.red -r 1",
        "battle imp.red stone.red -r 1 --trace -",
        "replay imp.red stone.red -o /dev/stdout",
        "tournament imp.red stone.red -r 1",
        "score imp.red --against stone.red -r 1 --format json",
        "check imp.red --format json",
        "build imp.red",
        "pmars imp.red",
        "pmars -b -e imp.red",
        "completions bash",
        "man",
        "--help",
    ];
    let chlore = repository("examples/chlore/hanoi.chlore");
    let frame = repository("examples/frame/queens.frame");
    folder.write("a.chlore", std::fs::read(chlore).unwrap());
    folder.write("a.frame", std::fs::read(frame).unwrap());
    lines.extend(cfg!(feature = "chlore").then_some("run a.chlore"));
    lines.extend(cfg!(feature = "frame").then_some("run a.frame"));
    for line in lines {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(TERCET);
        command.args(line.split(' ')).current_dir(folder.path("")).stdout(writer);
        let ran = Ran::from(command.stdin(Stdio::null()).output().unwrap());
        assert!(!ran.stderr.contains("error") && !ran.stderr.contains("pipe"), "{line}: {ran:?}");
        assert!(matches!(ran.status, Some(0 | 141)), "{line}: {ran:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_still_reported() {
    let script = format!("'{TERCET}' build imp.red >/dev/full");
    Ran::from(Folder::with_warriors().command("sh", "-c").arg(script).output().unwrap())
        .fails(1, "cannot write to standard output");
}
