//! What release 0.1.0 stored, or printed for programs. The files in `tests/released` are its own, and
//! are never made again.

use crate::support::{Folder, files_in, repository};

fn stored(name: &str) -> String {
    let path = repository("crates/tercet/tests/released").join(name);
    std::fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

fn with_its_warriors() -> Folder {
    let folder = Folder::new();
    for file in files_in(&repository("crates/tercet/tests/released/warriors"), "red") {
        let name = format!("warriors/{}", file.file_name().unwrap().display());
        folder.write(&name, stored(&name));
    }
    folder
}

#[test]
fn results_and_traces_are_printed_alike() {
    let folder = with_its_warriors();
    for line in stored("commands.txt").lines() {
        let (file, command) = line.split_once(' ').unwrap();
        // A file that was found in a folder has the system's separator in its name.
        let printed = folder.tercet(command).ok().replace(r"\\", "/").replace('\\', "/");
        assert_eq!(printed, stored(file), "{command}");
    }
}

#[test]
fn a_journal_is_resumed() {
    let folder = with_its_warriors();
    folder.write("nano.journal", stored("nano.journal"));
    let ran = folder.tercet("tournament warriors --preset nano --journal nano.journal");
    assert!(ran.stderr.contains("played 0 pairings, and took 3"), "{ran:?}");
    assert_eq!(ran.ok(), folder.tercet("tournament warriors --preset nano").ok());
}

#[test]
fn a_replay_holds_the_same_data() {
    let line =
        "replay warriors/bomber.red warriors/paper.red --preset nano -c 20 -F 33 --round 2 -o -";
    assert!(with_its_warriors().tercet(line).ok().contains(stored("replay.json").trim_end()));
}
