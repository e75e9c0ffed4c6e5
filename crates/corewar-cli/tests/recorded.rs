//! The program behind `cargo corewar` passes `tercet`'s tests against the records of pMARS. It is
//! quick to build, so this is also what runs on an emulated ARM processor.

#[path = "../../tercet/tests/cli/recorded.rs"]
mod recorded;
#[path = "../../tercet/tests/redcode/mod.rs"]
mod redcode_records;
#[path = "../../tercet/tests/support/mod.rs"]
mod support;

use support::Folder;

#[test]
fn a_command_that_is_left_out_says_how_to_get_it() {
    let ran = Folder::new().tercet("run hello.chlore");
    assert_eq!(ran.status, Some(1));
    assert!(ran.stderr.contains("cargo run --release"), "{ran:#?}");
}
