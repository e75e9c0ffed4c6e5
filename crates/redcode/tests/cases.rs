//! Assembles each `cases/NAME.red`, and compares its messages and listing with `cases/NAME.snap`.
//!
//! A name that ends in `-092` selects that dialect, and one that ends in `-88` selects ICWS'88.
//! `INSTA_UPDATE=always cargo test` rewrites the snapshots.
#![allow(clippy::disallowed_methods, reason = "the cases are files")]

mod common;

use std::fs;
use std::path::Path;

use common::Run;
use tercet_mars::{Dialect, Settings};
use tercet_redcode::{Options, listing};
use tercet_source::render;

fn outcome(name: &str, text: &str) -> String {
    let dialect = if name.ends_with("-092") { Dialect::Pmars092 } else { Dialect::Standard };
    let settings = Settings { dialect, icws88: name.ends_with("-88"), ..Settings::default() };
    let Run { sources, assembly, .. } = Run::with(text, &Options::new(settings));
    let mut shown = String::new();
    for diagnostic in &assembly.diagnostics {
        shown += &format!("{}\n\n", anstream::adapter::strip_str(&render(&sources, diagnostic)));
    }
    shown.extend(assembly.warrior.map(|warrior| listing(&warrior, &assembly.marks, &settings)));
    shown
}

#[test]
fn cases_match_their_snapshots() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "red"));
    assert!(!paths.is_empty());
    for path in paths {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let shown = outcome(name, &fs::read_to_string(&path).unwrap());
        insta::with_settings!(
            { snapshot_path => "cases", prepend_module_to_snapshot => false, omit_expression => true },
            { insta::assert_snapshot!(name, shown) }
        );
    }
}
