//! What is different on Windows.
#![cfg(windows)]

use std::fs::File;
use std::os::windows::fs::OpenOptionsExt;

use crate::support::Folder;

const SHARE_READ: u32 = 1;
const SHARE_WRITE: u32 = 2;
const SHARE_DELETE: u32 = 4;

fn held_open(folder: &Folder, name: &str, sharing: u32) -> File {
    File::options().read(true).share_mode(sharing).open(folder.path(name)).unwrap()
}

fn has_temporary(folder: &Folder) -> bool {
    let mut entries = std::fs::read_dir(folder.path("")).unwrap();
    entries.any(|entry| entry.unwrap().file_name().to_string_lossy().starts_with(".tercet"))
}

#[test]
fn a_file_that_another_program_reads_is_replaced() {
    let folder = Folder::with_warriors();
    let expected = folder.tercet("build imp.red").ok();
    for sharing in [SHARE_READ | SHARE_WRITE, SHARE_READ | SHARE_WRITE | SHARE_DELETE] {
        folder.write("out.rc", "a longer, earlier text\n".repeat(100));
        let reader = held_open(&folder, "out.rc", sharing);
        folder.tercet("build imp.red -o out.rc").ok();
        drop(reader);
        assert_eq!(folder.read("out.rc"), expected);
        assert!(!has_temporary(&folder));
    }
}

#[test]
fn a_file_that_another_program_has_locked_stays_as_it_was() {
    let folder = Folder::with_warriors();
    folder.write("out.rc", "earlier");
    let _reader = held_open(&folder, "out.rc", SHARE_READ);
    folder.tercet("build imp.red -o out.rc").fails(1, "cannot write `out.rc`");
    assert_eq!(folder.read("out.rc"), "earlier");
    assert!(!has_temporary(&folder));
}

#[test]
fn nul_takes_an_output() {
    Folder::with_warriors().tercet("replay imp.red stone.red -o NUL").ok();
}

#[test]
fn wildcards_are_expanded() {
    let folder = Folder::new();
    folder.write("hill/café.red", ";name Café\njmp 0").write("hill/b.red", ";name Bee\ndat 0");
    let scores = folder.tercet(r"pmars -b hill\*.red").ok();
    assert!(scores.contains("Café by") && scores.contains("Bee by"), "{scores}");
}
