//! Text to IR: lex, parse, load what is included, then check and lower in one pass.

mod ast;
mod editor;
mod lex;
mod load;
mod lower;
mod parse;

use tercet_source::{Diagnostics, FileId, Loader, Sources};

use crate::Options;
use crate::ir::Program;

pub use editor::{check, index, is_name};

/// The program with all its frames, used or not.
pub(crate) fn read(
    sources: &mut Sources,
    file: FileId,
    loader: &dyn Loader,
    options: Options,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let loaded = load::load(sources, file, true, loader, diagnostics)?;
    Some(lower::lower(sources, loaded, options, diagnostics))
}
