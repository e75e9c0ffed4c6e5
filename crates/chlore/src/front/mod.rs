//! Text to a control-flow graph: lex, parse, splice imports, resolve names, warn, lower.

mod comments;
mod import;
mod index;
mod keyword;
mod lex;
mod lint;
mod lower;
mod parse;
mod resolve;
mod structs;
mod suggest;
mod words;

use std::collections::HashSet;

use tercet_source::{Diagnostic, Diagnostics, FileId, Loader, Sources};

use crate::graph::Graph;
pub use index::{index, is_name};

/// What some files are read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Program,
    /// Part of a program. Whoever imports it brings `main`, and perhaps the standard headers.
    Header,
}

/// The errors and warnings, and the graph if the files are a program without errors.
pub(crate) fn read(
    sources: &mut Sources,
    files: &[FileId],
    extent: Extent,
    loader: &dyn Loader,
) -> (Vec<Diagnostic>, Option<Graph>) {
    let mut diagnostics = Diagnostics::default();
    let mut graph = None;
    if let Some(units) = import::read_units(sources, files, extent, loader, &mut diagnostics) {
        let mut names = resolve::Names::collect(sources, &units, &mut diagnostics);
        if !names.has_several_programs {
            lint::lint(sources, &units, &mut names, &mut diagnostics);
            graph = lower::lower(sources, &units, names, extent, &mut diagnostics);
        }
    }
    let graph = graph.filter(|_| !diagnostics.has_errors());
    (comments::explain_errors(diagnostics.into_vec()), graph)
}

/// Those of `files` that none of them imports. If they all import each other, it is the first.
pub(crate) fn outermost(sources: &Sources, files: &[FileId], loader: &dyn Loader) -> Vec<FileId> {
    if files.len() < 2 {
        return files.to_vec();
    }
    let mut scratch = sources.clone();
    let mut muted = Diagnostics::muted();
    let units = import::read_units(&mut scratch, files, Extent::Program, loader, &mut muted);
    let imported: HashSet<_> = units.iter().flatten().flat_map(|unit| &unit.imported).collect();
    let mut outermost = files.to_vec();
    outermost.retain(|&file| {
        let identity = loader.identify(sources[file].path());
        !identity.is_some_and(|identity| imported.contains(&identity))
    });
    if outermost.is_empty() { vec![files[0]] } else { outermost }
}
