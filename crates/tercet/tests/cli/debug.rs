//! What `tercet debug` refuses before it takes the terminal.

use crate::support::Folder;

#[test]
fn bad_starts_are_explained() {
    let folder = Folder::with_warriors();
    folder.write("bad.red", "jmp nowhere\n");
    folder.tercet("debug imp.red").fails(1, "needs a terminal");
    folder.tercet("debug imp.red bad.red").fails(1, "bad.red:1:5");
    folder.tercet("debug imp.red missing.red").fails(1, "cannot read `missing.red`");
    folder.tercet("debug imp.red --round 6 --rounds 5").fails(2, "no round 6");
}

#[test]
fn a_program_of_another_language_is_sent_to_trace() {
    for file in ["x.chlore", "x.frame"] {
        Folder::new()
            .write(file, "")
            .tercet(&format!("debug {file}"))
            .fails(2, "tercet run --trace");
    }
}
