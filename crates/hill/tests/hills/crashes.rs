//! Processes that die while they write, and readers that may not write.
//!
//! Both need a second process. So each test starts a copy of this program, which runs the same test,
//! finds a hill's path in its environment, and does the second process's part.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;
use tercet_hill::{Error, HillFile};

use super::{Place, add_bombers, everything};

const HILL_VARIABLE: &str = "TERCET_TEST_HILL";
const KILL_TEST: &str = "crashes::a_kill_during_a_migration_loses_nothing";
const READ_TEST: &str = "crashes::a_hill_that_may_not_be_written_is_read_whole";

fn hill_of_second_process() -> Option<PathBuf> {
    std::env::var_os(HILL_VARIABLE).map(PathBuf::from)
}

fn second_process(program: &Path, test: &str, file_limit: &str, hill: &Path) -> Command {
    // `.ci/cross` names an emulator if this machine cannot run the program by itself.
    let script = format!(
        "ulimit -c 0; ulimit -f {file_limit}; exec $TERCET_TEST_RUNNER \"$0\" --exact {test} --nocapture"
    );
    let mut command = Command::new("sh");
    command.arg("-c").arg(script).arg(program).env(HILL_VARIABLE, hill).current_dir("/");
    command
}

/// The system kills a process at its first write beyond the limit on the size of files. Raising that
/// limit moves the kill through the writing of the journal, and then through the hill's own pages.
fn migrate_within(blocks: u64, place: &Place) -> Output {
    let program = std::env::current_exe().unwrap();
    second_process(&program, KILL_TEST, &blocks.to_string(), &place.path).output().unwrap()
}

/// A hill of schema 1, of which a killed migration has changed a part.
fn half_migrated() -> Place {
    let killed = |blocks| {
        let place = Place::with_stored("sd");
        let before = place.bytes();
        migrate_within(blocks, &place);
        (place.bytes() != before && place.path.with_extension("hill-journal").exists())
            .then_some(place)
    };
    (0..120).step_by(4).find_map(killed).expect("a kill falls between two pages")
}

#[test]
fn a_kill_during_a_migration_loses_nothing() {
    if let Some(path) = hill_of_second_process() {
        HillFile::open(&path).unwrap().remove(&[]).unwrap();
        return;
    }
    let expected = everything(&Place::with_stored("sd").open());
    let mut half_written = 0;
    for blocks in (0..1000).step_by(4) {
        let place = Place::with_stored("sd");
        let before = place.bytes();
        let status = migrate_within(blocks, &place).status;
        let has_journal = place.path.with_extension("hill-journal").exists();
        half_written += u32::from(has_journal && place.bytes() != before);

        assert_eq!(everything(&place.open()), expected, "killed at {blocks} blocks");
        place.open().remove(&[]).unwrap();
        assert_eq!(everything(&place.open()), expected, "killed at {blocks} blocks");
        if status.signal().is_none() {
            assert!(status.success() && half_written > 0);
            return;
        }
    }
    panic!("the migration never ends");
}

#[test]
fn a_hill_that_may_not_be_written_is_read_whole() {
    if let Some(path) = hill_of_second_process() {
        let mut file = HillFile::open(&path).unwrap();
        println!("{}", everything(&file));
        assert!(matches!(file.remove(&["id:2".to_owned()]), Err(Error::Storage(_))));
        return;
    }
    // Root may write anything, so its second process runs as nobody, who must reach the program.
    let programs = TempDir::new().unwrap();
    let program = programs.path().join("test");
    let copied = Command::new("cp").arg(std::env::current_exe().unwrap()).arg(&program).status();
    assert!(copied.unwrap().success());
    set_mode(programs.path(), 0o755);
    let is_root = program.metadata().unwrap().uid() == 0;

    let assert_read = |place: &Place, expected: &str| {
        for (folder_mode, file_mode) in [(0o555, 0o444), (0o777, 0o444), (0o555, 0o666)] {
            // Where it may, the reader undoes a crash in the file itself, so each gets a copy.
            let copy = Place::new();
            for entry in place.folder.path().read_dir().unwrap().map(Result::unwrap) {
                let target = copy.folder.path().join(entry.file_name());
                fs::copy(entry.path(), &target).unwrap();
                set_mode(&target, 0o444);
            }
            set_mode(&copy.path, file_mode);
            set_mode(copy.folder.path(), folder_mode);
            let mut command = second_process(&program, READ_TEST, "unlimited", &copy.path);
            if is_root {
                command.uid(65534).gid(65534);
            }
            let output = command.output().unwrap();
            set_mode(copy.folder.path(), 0o755);
            let modes = format!("{folder_mode:o} and {file_mode:o}");
            assert!(
                output.status.success(),
                "{modes}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
            assert!(String::from_utf8_lossy(&output.stdout).contains(expected), "{modes}");
            assert_eq!(copy.file_count(), place.file_count(), "{modes}");
        }
    };

    let place = Place::with_stored("sd");
    let expected = everything(&place.open());
    assert_read(&place, &expected);
    assert_read(&half_migrated(), &expected);
    place.open().remove(&[]).unwrap();
    assert_read(&place, &expected);

    // While another connection is open, the newest challenge stays in the log.
    let other = place.sqlite();
    other.query_row("SELECT 1 FROM hill", [], |_| Ok(())).unwrap();
    let before = place.path.metadata().unwrap().modified().unwrap();
    add_bombers(&mut place.open(), &[3044]);
    assert_eq!(place.path.metadata().unwrap().modified().unwrap(), before);
    assert_read(&place, &everything(&place.open()));
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}
