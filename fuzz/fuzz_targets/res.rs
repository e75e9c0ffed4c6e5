//! The reader of `.res` files, and the linking of those that it accepts.
#![no_main]

use libfuzzer_sys::fuzz_target;
use tercet_frame::analyze;
use tercet_fuzz::{Files, check_diagnostics, open_main};

/// The title adds a version resource, which the file may have too.
const PROGRAM: &str = r#"application "Title", CUI; resources true; begin end."#;

fuzz_target!(|input: &[u8]| {
    let files = Files::from([("main".into(), PROGRAM.into()), ("main.res".into(), input.into())]);
    let (mut sources, main) = open_main(&files);
    let analysis = analyze(&mut sources, main, &files);
    check_diagnostics(&sources, &analysis.diagnostics, analysis.program.is_some());
    match analysis.program {
        Some(program) => {
            assert!(tercet_frame_x86::executable(program, &sources).starts_with(b"MZ"))
        }
        None => assert_eq!(analysis.diagnostics[0].code, "invalid-resources"),
    }
});
