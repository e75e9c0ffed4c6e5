//! Text to a control-flow graph: lex, parse, splice imports, resolve names, lower.

mod import;
mod index;
mod keyword;
mod lex;
mod lower;
mod parse;
mod resolve;
mod words;

use tercet_source::{Diagnostics, FileId, Loader, Sources};

use crate::graph::Graph;
pub use index::{index, is_name};

pub(crate) fn read(
    sources: &mut Sources,
    units: &[FileId],
    loader: &dyn Loader,
    diagnostics: &mut Diagnostics,
) -> Option<Graph> {
    let units = import::read_units(sources, units, loader, diagnostics)?;
    let names = resolve::Names::collect(sources, &units, diagnostics);
    lower::lower(sources, &units, names, diagnostics)
}
