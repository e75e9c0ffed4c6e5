//! The Frame compiler, from text to WebAssembly and to an executable. Nothing is run.
#![no_main]

use std::hint::black_box;

use libfuzzer_sys::fuzz_target;
use tercet_frame::analyze;
use tercet_fuzz::{check_diagnostics, files, open_main};

fuzz_target!(|input: &[u8]| {
    let files = files(input);
    let (mut sources, main) = open_main(&files);
    let analysis = analyze(&mut sources, main, &files);
    check_diagnostics(&sources, &analysis.diagnostics, analysis.program.is_some());
    let Some(program) = analysis.program else { return };
    black_box(program.runnable().wasm());

    // A back end uses its program up.
    let program = analyze(&mut sources, main, &files).program.unwrap();
    assert!(program.executable(&sources).starts_with(b"MZ"));
});
