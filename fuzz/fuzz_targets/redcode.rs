//! The assembler, its messages and its listings. A load file must read back as the same code.
#![no_main]

use std::hint::black_box;

use libfuzzer_sys::fuzz_target;
use tercet_fuzz::check_diagnostics;
use tercet_mars::{Dialect, Settings};
use tercet_redcode::{Options, assemble, listing, load_file, pmars_messages, split_warriors};
use tercet_source::{Source, Sources};

fuzz_target!(|input: &[u8]| {
    // The length picks the settings, so that an input is a plain source file.
    let dialect = [Dialect::Standard, Dialect::Pmars092][input.len() % 2];
    let preset = ["94", "94", "88", "nano"][input.len() / 2 % 4];
    let settings = Settings { dialect, ..Settings::preset(preset).unwrap() };
    let options = Options::new(settings);

    let mut sources = Sources::default();
    let file = sources.add(Source::new("main", input));
    black_box(split_warriors(sources[file].text()));
    let assembly = assemble(&sources, file, &options);
    check_diagnostics(&sources, &assembly.diagnostics, assembly.warrior.is_some());
    black_box(pmars_messages(&sources, file, &assembly, false));

    let Some(warrior) = assembly.warrior else { return };
    settings.admit(&[&warrior]).unwrap();
    black_box(listing(&warrior, &assembly.marks, &settings));
    let file = sources.add(Source::new("load", load_file(&warrior, &settings)));
    let again = assemble(&sources, file, &options);
    assert_eq!(
        again.warrior.map(|again| again.code),
        Some(warrior.code),
        "{:?}",
        again.diagnostics
    );
});
