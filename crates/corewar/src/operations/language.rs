//! Redcode as a language server sees it: single files, for which no battle is known.

use tercet_mars::Settings;
use tercet_redcode::Options;
pub use tercet_redcode::is_name;
use tercet_source::{Diagnostic, FileId, Index, Sources};

/// The errors and warnings of a file. `default` holds unless the file names its hill.
pub fn check(sources: &Sources, file: FileId, default: Settings) -> Vec<Diagnostic> {
    tercet_redcode::assemble(sources, file, &options(sources[file].text(), default)).diagnostics
}

/// Its words and names, for colours, hover, completion and renaming.
pub fn index(sources: &Sources, file: FileId, default: Settings) -> Index {
    tercet_redcode::index(sources, file, &options(sources[file].text(), default))
}

/// A first `;redcode` line may name a hill, whose settings then hold, but for the dialect.
fn options(text: &str, default: Settings) -> Options {
    let settings = tercet_redcode::hill(text).map_or(default, |hill| hill.settings);
    Options::new(Settings { dialect: default.dialect, ..settings })
}
