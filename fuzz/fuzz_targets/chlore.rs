//! The Chlore compiler, from text to WebAssembly. Nothing is run.
#![no_main]

use std::hint::black_box;
use std::path::Path;

use libfuzzer_sys::fuzz_target;
use tercet_chlore::{Limits, Program, analyze};
use tercet_fuzz::{check_diagnostics, files, open_main};
use tercet_source::Source;

fuzz_target!(|input: &[u8]| {
    let files = files(input);
    let (mut sources, main) = open_main(&files);
    let mut units = vec![main];
    // `a` is there to be imported, and `b` is a second unit.
    if let Some((path, bytes)) = files.get_key_value(Path::new("b")) {
        units.push(sources.add(Source::from_file(path, bytes)));
    }
    let analysis = analyze(&mut sources, &units, &files);
    check_diagnostics(&sources, &analysis.diagnostics, analysis.program.is_some());
    if let Some(program) = analysis.program {
        let compile =
            if input.len().is_multiple_of(2) { Program::compile } else { Program::compile_traced };
        black_box(compile(program, Limits::default()).wasm());
    }
});
