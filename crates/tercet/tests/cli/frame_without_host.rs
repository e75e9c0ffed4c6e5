//! Frame in a build with no Wasmtime.

use crate::support::Folder;

#[test]
fn a_program_is_checked_and_built_and_running_it_says_what_is_missing() {
    let folder = Folder::new();
    folder.write("a.frame", "application CUI; begin end.");
    for line in ["check a.frame", "build a.frame", "build a.frame --emit wasm"] {
        folder.tercet(line).ok();
    }
    assert!(std::fs::read(folder.path("a.exe")).unwrap().starts_with(b"MZ"));
    for line in ["run a.frame", "build a.frame --target host"] {
        folder.tercet(line).fails(1, "`--features frame`");
    }
}
