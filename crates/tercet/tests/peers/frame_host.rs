//! The programs that test the Win32 routines of `tercet run`, as executables under Wine.

use crate::support::{Folder, files_in, repository};
use crate::wine;

#[test]
#[ignore = "needs Wine"]
fn wine_prints_what_run_does() {
    for source in files_in(&repository("crates/tercet/tests/frame_host"), "frame") {
        let read = |extension| std::fs::read_to_string(source.with_extension(extension));
        let output =
            wine::run(&Folder::new(), &source, &[], &read("stdin").unwrap_or_default()).ok();
        assert_eq!(output, read("stdout").unwrap(), "{}", source.display());
    }
}
