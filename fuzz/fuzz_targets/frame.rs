//! The Frame compiler, from text to WebAssembly and to an executable. Nothing is run.
#![no_main]

use std::hint::black_box;

use libfuzzer_sys::fuzz_target;
use tercet_frame::{Options, analyze, analyze_with};
use tercet_fuzz::{check_diagnostics, files, open_main};

fuzz_target!(|input: &[u8]| {
    let files = files(input);
    let (mut sources, main) = open_main(&files);
    // The length picks the checks, so that an input is a plain source file.
    let options = Options { checked: input.len() % 2 == 1, trace: input.len() % 4 == 3 };
    let analysis = analyze_with(&mut sources, main, &files, options);
    check_diagnostics(&sources, &analysis.diagnostics, analysis.program.is_some());
    let Some(program) = analysis.program else { return };
    black_box(program.runnable().module.bytes());

    // A back end uses its program up.
    let program = analyze(&mut sources, main, &files).program.unwrap();
    assert!(tercet_frame_x86::executable(program, &sources).starts_with(b"MZ"));
});
