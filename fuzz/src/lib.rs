//! What the targets for the front ends share.

use std::collections::HashMap;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use tercet_source::{Diagnostic, FileId, Report, Source, Sources, render};

/// Files in memory, which serve as a loader.
pub type Files = HashMap<PathBuf, Vec<u8>>;

/// Cuts an input at its form feeds, into the files `main`, `a` and `b`.
pub fn files(input: &[u8]) -> Files {
    let parts = input.splitn(3, |&byte| byte == b'\x0c').map(<[u8]>::to_vec);
    ["main", "a", "b"].map(PathBuf::from).into_iter().zip(parts).collect()
}

/// Sources that hold the file `main`.
pub fn open_main(files: &Files) -> (Sources, FileId) {
    let (mut sources, path) = (Sources::default(), Path::new("main"));
    let file = sources.add(Source::from_file(path, &files[path]));
    (sources, file)
}

/// Shows the diagnostics in both forms. Each must point at real text, and there must be an error
/// exactly if the source was refused.
pub fn check_diagnostics(sources: &Sources, diagnostics: &[Diagnostic], accepted: bool) {
    assert_eq!(diagnostics.iter().any(Diagnostic::is_error), !accepted, "{diagnostics:?}");
    for diagnostic in diagnostics {
        for span in diagnostic.related.iter().map(|(span, _)| span).chain([&diagnostic.span]) {
            assert!(sources[span.file].text().get(span.range()).is_some(), "{diagnostic:?}");
        }
        black_box(render(sources, diagnostic));
        black_box(Report::new(sources, diagnostic));
    }
}
